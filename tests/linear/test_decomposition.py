"""Decomposition against the whole problem's optimum, on systems of two days cut into "weeks" of 12 hours."""

from threading import current_thread

import numpy as np
import pytest
from cases import Case, Solved, at, mapped, near, series

from spinelike._linear import solver
from spinelike._linear.decomposition import benders, calendar, choice, crew, layout, proof, week
from spinelike._linear.solution import SolveOptions
from spinelike._runner.context import prepare
from spinelike._runner.run import outcomes_of, run_scenario, start_run
from spinelike._runner.sweep import sweep

HOURS = 48


@pytest.fixture(autouse=True)
def short_weeks(monkeypatch):
    for module in (calendar, choice):
        monkeypatch.setattr(module, "STEPS_IN_A_WEEK", 12)


def profile(seed, low, high):
    return series(*np.random.default_rng(seed).uniform(low, high, HOURS).round(3).tolist())


def expansion():
    """Gas and wind are built from nothing, and all demand must be met. The wind blows mostly on the first day."""
    case = (
        Case(HOURS).investment_block(resolution="2D").block("hours", resolution="1h").node(demand=profile(1, 40, 100))
    )
    built = {"candidate_units": 100, "number_of_units": 0}
    case.unit(unit_investment_cost=4000, **built).output(unit_capacity=10, vom_cost=50)
    wind = series(*(np.random.default_rng(2).uniform(0.3, 1, HOURS) * np.repeat([1, 0.2], 24)).round(3).tolist())
    case.unit("wind", unit_investment_cost=4500, unit_availability_factor=wind, **built)
    return case.output("wind", unit_capacity=10)


def seasonal_store():
    case = expansion().store("lake", node_state_cap=10, frac_state_loss=0.001).cyclic("hours", "lake")
    case.node("lake", candidate_storages=1000, number_of_storages=0, storage_investment_cost=20)
    case.node("lake", storage_investment_variable_type="continuous")
    return case.line("pump", "power", "lake", 0.9, connection_capacity=60).line("turbine", "lake", "power")


def budget():
    return expansion().output(max_total_cumulated_unit_flow_to_node=1000)


def ramps():
    return expansion().output(ramp_up_limit=0.15, ramp_down_limit=0.15).backup(400)


def whole_units():
    case = seasonal_store().output(unit_capacity=35).unit(unit_investment_cost=6000)
    return case.unit(unit_investment_variable_type="integer").unit("wind", unit_investment_variable_type="integer")


def branches():
    demand = mapped({"now": profile(1, 40, 100), "low": profile(3, 20, 60), "high": profile(4, 80, 150)})
    case = seasonal_store().fan("6h").node(demand=demand)
    return case.add("model__default_investment_stochastic_structure", "m", "certain")


def revenue():
    return seasonal_store().input("market", "power", unit_capacity=300, vom_cost=profile(5, -120, -20))


def dispatch():
    case = Case(HOURS).store(demand=profile(1, 40, 100), initial_node_state=500, node_state_cap=900)
    return case.output(unit_capacity=70, vom_cost=profile(2, 10, 90)).backup(200)


def representative_days():
    """Two half days stand for eight, and a lake carries the wind of the first kind over to the second."""
    case = Case(96).investment_block(resolution="4D").node(demand=profile(1, 40, 100)).backup(300)
    case.block("windy", block_end="12h", weight=4).block("calm", block_start="36h", block_end="48h", weight=4)
    days = {at(12 * number): "windy" if number < 3 or number == 7 else "calm" for number in range(8)}
    case.block("all", resolution="12h", representative_periods_mapping=mapped(days, "date_time"))
    wind = series(*np.repeat([0.9, 0.1], 24).tolist())
    case.unit("wind", candidate_units=100, number_of_units=0, unit_investment_cost=9000, unit_availability_factor=wind)
    case.output("wind", unit_capacity=10).store("lake", is_longterm_storage=True, initial_node_state=0)
    return case.line("pump", "power", "lake", 0.9).line("turbine", "lake", "power")


def decomposed(case, **options):
    return run_scenario(case.dataset, "Base", SolveOptions.given(**{"method": "decomposition", "threads": 1} | options))


@pytest.mark.parametrize("make", [expansion, seasonal_store, budget, ramps, whole_units, branches, revenue, dispatch])
def test_every_bound_holds_the_optimum_and_the_last_are_within_the_gap(make):
    optimum, outcome = make().cost(), decomposed(make())
    assert (outcome.status, outcome.price_method) == ("optimal", "decomposition")
    assert outcome.max_violation < 1e-7
    numbers, lowers, uppers, _ = np.array(outcome.iterations).T
    rounding = 1e-7 * abs(optimum)
    assert (lowers <= optimum + rounding).all() and (uppers >= optimum - rounding).all()
    assert list(numbers) == list(range(1, len(numbers) + 1))
    assert list(lowers) == sorted(lowers) and list(uppers) == sorted(uppers, reverse=True)
    assert outcome.objective == near(uppers[-1])
    assert outcome.gap == near((uppers[-1] - lowers[-1]) / abs(uppers[-1])) and outcome.gap <= 1e-3


def test_investments_are_whole_numbers():
    solved = Solved(decomposed(whole_units()))
    for unit in ("plant", "wind"):
        (count,) = solved("units_invested", unit)
        assert count == round(count) > 0


def test_branches_of_a_week_are_pieces_of_their_own(monkeypatch):
    monkeypatch.setattr(layout, "_LEAST_COLUMNS", 10)
    problem = prepare(branches().dataset, "Base")[1].problem
    # The first week holds the common root, and the other three have two branches each.
    assert layout.lay_out(problem).pieces.max() + 1 == 1 + 3 * 2
    assert decomposed(branches()).objective == pytest.approx(branches().cost(), rel=1e-3)


def test_representative_days_are_pieces_and_the_levels_between_them_are_the_masters():
    case = representative_days()
    problem = prepare(case.dataset, "Base")[1].problem
    found = calendar.calendar_of(problem)
    assert len(found.first_steps) == 2
    for block in problem.column_blocks:
        if block.name == "node_state_longterm" and block.size > 1:
            assert (found.steps[block.span] == -1).all()
    outcome = decomposed(case)
    assert (outcome.price_method, outcome.objective) == ("decomposition", pytest.approx(case.cost(), rel=1e-3))


def test_a_gap_of_zero_is_exact_and_so_are_its_prices():
    whole, outcome = budget().solve(), decomposed(budget(), mip_gap=0)
    assert outcome.iterations and outcome.objective == pytest.approx(whole.objective, rel=1e-7)
    assert Solved(outcome)("node_price", "power") == pytest.approx(whole("node_price", "power"), abs=0.01)


def test_demand_pays_for_everything_at_the_prices():
    """With nothing built yet and no limit reached, the whole cost is the demand at its prices."""
    solved, demand = (
        Solved(decomposed(seasonal_store().line("pump", "power", "lake", 0.9, connection_capacity=1e4))),
        profile(1, 40, 100),
    )
    assert np.dot(solved("node_price", "power"), demand.values) == pytest.approx(solved.objective, rel=1e-3)


def test_prices_that_are_wrong_prove_nothing():
    problem = prepare(expansion().dataset, "Base")[1].problem
    exact = solver.Solver(SolveOptions(backend="matrix")).solve(problem)
    assert proof.dual_bound(problem, exact.duals, exact.values) == near(exact.objective)
    assert proof.dual_bound(problem, 1.01 * exact.duals, exact.values) < exact.objective


@pytest.mark.parametrize(
    ("case", "options", "reason"),
    [
        (dispatch().unit(online_variable_type="binary"), {}, "units_on of 'plant'"),
        (Case().node(demand=1).output(vom_cost=1), {}, "only one time step"),
        (dispatch(), {"backend": "pulp"}, "needs HiGHS on the matrix back end"),
    ],
)
def test_it_says_why_it_does_not_apply(case, options, reason):
    outcome = decomposed(case, **options)
    assert (outcome.status, outcome.objective, outcome.iterations) == ("optimal", near(case.cost()), [])
    assert reason in Solved(outcome).warnings and outcome.price_method != "decomposition"


def test_only_the_whole_problem_says_that_there_is_no_solution():
    short = expansion().unit(candidate_units=1).unit("wind", candidate_units=1)
    outcome = decomposed(short)
    assert (outcome.status, outcome.findings[0].kind) == ("infeasible", "shortfall")
    endless = expansion().unit(candidate_units=float("inf")).input("market", "power", vom_cost=-500)
    assert decomposed(endless).status == "unbounded"


@pytest.mark.parametrize("make", [seasonal_store, whole_units])
def test_a_time_limit_keeps_the_best_verified_solution(monkeypatch, make):
    """The clock moves 1,000 s with each round of weeks, so the search ends long before the gap is reached."""
    now, evaluate = [0.0], crew.Threads.evaluate

    def slowly(*arguments):
        now[0] += 1000
        return evaluate(*arguments)

    monkeypatch.setattr("spinelike._linear.deadline.time", type("Clock", (), {"monotonic": lambda: now[0]}))
    monkeypatch.setattr(crew.Threads, "evaluate", slowly)
    optimum, outcome = make().cost(), decomposed(make(), time_limit=7000, mip_gap=1e-6)
    assert (outcome.status, outcome.message) == ("feasible", "time limit reached")
    assert outcome.max_violation < 1e-7 and outcome.objective > optimum * (1 - 1e-9)
    assert outcome.iterations[-1].lower_bound <= optimum


def test_progress_shows_the_gap():
    told = []
    next(outcomes_of(start_run(budget().dataset, "Base", SolveOptions(method="decomposition"), listener=told.append)))
    assert any(each.detail.startswith("iteration 2, gap ") for each in told)


def test_a_search_that_stalls_hands_over_to_the_whole_problem(monkeypatch):
    monkeypatch.setattr(benders.LevelSearch, "has_stalled", True)
    outcome = decomposed(budget())
    assert (outcome.objective, outcome.price_method) == (near(budget().cost()), "duals")
    assert "its bounds stopped closing" in Solved(outcome).warnings


@pytest.mark.parametrize(
    ("case", "options", "gap"),
    [
        (expansion(), {}, 1e-3),
        (expansion(), {"mip_gap": 1e-4}, 1e-4),
        (expansion(), {"mip_gap": 0}, None),
        (expansion(), {"method": "simplex"}, None),
        (expansion().unit(fix_units_invested=10).unit("wind", fix_units_invested=3), {}, None),
        (dispatch(), {}, None),
    ],
)
def test_auto_decomposes_only_many_capacity_terms(monkeypatch, case, options, gap):
    assert not decomposed(case, method="auto", backend="matrix").iterations
    monkeypatch.setattr(solver, "_DECOMPOSITION_FROM_NONZEROS", 0)
    monkeypatch.setattr(choice, "SLOW_FROM_CAPACITY_TERMS", 2 * HOURS)
    monkeypatch.setattr(choice, "_FEWEST_WEEKS", 4)
    outcome = decomposed(case, **{"method": "auto", "backend": "matrix"} | options)
    assert (outcome.price_method == "decomposition") == (gap is not None)
    assert outcome.gap <= (gap or 0) and not Solved(outcome).warnings


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, processes=False, **settings) as local:
        yield local


def test_workers_keep_their_weeks_and_losing_them_loses_nothing(monkeypatch, cluster, caplog):
    loads, load, details = [], week.load_to_keep, []
    monkeypatch.setattr(week, "load_to_keep", lambda each: loads.append(current_thread().name) or load(each))

    def lose_workers(progress):
        details.append((progress.detail, len(loads)))
        for number, worker in zip((3, 5), cluster.workers.values(), strict=True):
            if progress.detail.startswith(f"iteration {number}, gap"):
                cluster.sync(worker.close)

    options = SolveOptions(method="decomposition", threads=1)
    (outcome,) = sweep(revenue().dataset, ["Base"], options, scheduler=cluster.scheduler_address, progress=lose_workers)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(revenue().cost(), rel=1e-3))
    # Four weeks are loaded once, two again by the worker that is left, and all four here when that is gone too.
    assert [count for detail, count in details if "gap" in detail][:7] == [4, 4, 4, 6, 6, 10, 10]
    assert ["Dask" in name for name in loads] == [True] * 6 + [False] * 4
    assert "the weeks are solved here" in caplog.text


def test_auto_spreads_the_weeks_of_one_large_scenario_over_a_cluster(monkeypatch, cluster):
    monkeypatch.setattr(solver, "_DECOMPOSITION_FROM_NONZEROS", 0)
    monkeypatch.setattr(choice, "SLOW_FROM_CAPACITY_TERMS", 2 * HOURS)
    monkeypatch.setattr(choice, "_FEWEST_WEEKS", 4)
    monkeypatch.delattr(crew.Threads, "evaluate")
    options = SolveOptions(backend="matrix")
    (outcome,) = sweep(expansion().dataset, ["Base"], options, scheduler=cluster.scheduler_address)
    assert (outcome.status, outcome.price_method) == ("optimal", "decomposition")
