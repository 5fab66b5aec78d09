"""N-1 security, against a power flow that is run again with each line taken out."""

from dataclasses import replace

import numpy as np
import pytest
from cases import Case, near, series
from meshed_grids import MeshedGrid

from spinelike._formulation.rules import security
from spinelike._linear.live import LiveProblem
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import Solver
from spinelike._runner.context import prepare

EMERGENCY = "connection_emergency_capacity"


@pytest.fixture
def lazy(monkeypatch):
    """As in a large network, each line starts with the limits of one outage."""
    monkeypatch.setattr(security, "_FIRST_OUTAGES", 1)


def twin_lines(emergency=60, may_fail=True, **commodity):
    """100 MW are wanted at b. Either line alone may carry 60 from the cheap plant at a."""
    case = Case().node("b", demand=100).output("cheap", "a", vom_cost=10).output("dear", "b", vom_cost=50)
    case.add("commodity", "ac", **{"commodity_physics": "lodf", **commodity})
    for node in "ab":
        case.add("node__commodity", node, "ac")
    for name in ("east", "west"):
        case.two_way(name, "a", "b", 50, connection_reactance=0.1, connection_monitored=True)
        case.add("connection", name, connection_contingency=may_fail)
        case.add("connection__from_node", name, "a", connection_emergency_capacity=emergency)
    return case


def test_each_line_must_be_able_to_take_over():
    solved = twin_lines().solve()
    assert (solved.objective, solved.warnings) == (near(60 * 10 + 40 * 50), "")
    assert solved("contingency_is_binding", "east", "west") == [1]
    assert solved("node_price", "a") + solved("node_price", "b") == near([10, 50])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_no_outage_overloads_a_line_and_no_cheaper_dispatch_does_that(lazy, seed, backend):
    grid = MeshedGrid.random(seed, buses=7, chords=4, emergency=1.1)
    solved = grid.case().solve(backend)
    assert solved.objective == near(grid.least_cost())
    assert solved.objective > replace(grid, emergency=None).least_cost() + 1
    for lines, limits in grid.states(list(range(len(grid.ends)))):
        assert np.all(np.abs(grid.power_flow(lines) @ grid.injections(solved)) <= limits[:, None] + 1e-5)


def test_the_outages_follow_the_lines_in_service(lazy):
    grid = MeshedGrid.random(4, hours=3, emergency=1.05, absent={0: [1], 3: [1, 2], 7: [2]})
    assert grid.case().cost() == near(grid.least_cost())
    assert grid.case(roll_forward="1h").cost() == near(grid.least_cost())


def test_lazy_rows_give_the_prices_of_the_whole_problem(lazy):
    window = prepare(MeshedGrid.random(0, buses=7, chords=4, emergency=1.1).case().dataset, "Base")[1]
    whole = window.whole().problem
    lazily, at_once = (Solver(SolveOptions(backend="matrix")).solve(each) for each in (window.problem, whole))
    assert np.abs(lazily.added.duals).max() > 1
    assert len(window.problem.row_lower) + len(lazily.added.duals) < len(whole.row_lower) / 2
    assert lazily.objective == near(at_once.objective)
    plants = [block.span for block in whole.column_blocks if block.name == "unit_flow"]
    assert all(lazily.reduced_costs[span] == near(at_once.reduced_costs[span]) for span in plants)


def test_the_shadow_price_is_what_more_emergency_capacity_saves(lazy):
    grid = MeshedGrid.random(0, buses=7, chords=4, emergency=1.1)
    solved = grid.case().solve()
    prices = [each for each in solved.outcome.shadow_prices if each.parameter == EMERGENCY]
    worth = sum(each.values.sum() * grid.capacity[int(each.elements[0][1:])] for each in prices)
    assert worth == pytest.approx((grid.least_cost() - replace(grid, emergency=1.1001).least_cost()) / 1e-4, rel=1e-4)


def test_a_live_problem_keeps_its_lazy_rows(lazy):
    grid = MeshedGrid.random(0, buses=7, chords=4, emergency=1.1)
    problem = prepare(grid.case().dataset, "Base")[1].problem
    live = LiveProblem(problem, SolveOptions())
    assert live.solve().objective == near(grid.least_cost())
    live.add_columns("more", np.ones(1), lower=7.0)
    cheapest = int(np.argmin(grid.cost))
    block = next(each for each in problem.column_blocks if each.owner[0] == f"plant{cheapest}")
    live.set_bounds(np.arange(block.first, block.first + block.size), 0.0, 0.0)
    grid.size[cheapest] = 0
    assert live.solve().objective == near(grid.least_cost() + 7)


def test_whole_numbers_meet_lazy_rows_too(lazy):
    grid = MeshedGrid.random(1, buses=7, chords=4, emergency=1.1)
    case = grid.case()
    for bus in range(7):
        case.unit(f"plant{bus}", online_variable_type="binary").output(
            f"plant{bus}", f"n{bus}", minimum_operating_point=0.5
        )
    whole = prepare(case.dataset, "Base")[1].whole().problem
    assert case.cost() == near(Solver(SolveOptions(mip_gap=0)).solve(whole).objective)


@pytest.mark.parametrize("seed", range(4))
def test_outages_are_those_of_the_network_that_is_built(lazy, seed):
    """Line 0 is in the ring, so without it and the chords other lines are the only links."""
    grid = MeshedGrid.random(seed, buses=5, chords=2, emergency=1.2, candidates={0: 900.0, 5: 300.0, 6: 2000.0})
    assert grid.case().cost() == near(grid.least_cost())


def test_a_contingency_line_need_not_be_monitored():
    case = twin_lines().add("connection", "east", connection_monitored=False)
    assert case.cost() == near(60 * 10 + 40 * 50)


def test_a_dropped_factor_is_reported_with_the_overload_that_it_lets_through():
    solved = twin_lines(commodity_lodf_tolerance=1.5).solve()
    assert solved.objective == near(100 * 10)
    assert "would put east 40 above its connection_emergency_capacity of 60, the worst of 2" in solved.warnings


def test_a_report_of_binding_outages_only_screens_them():
    case = twin_lines().add("report", "r").add("output", "contingency_is_binding")
    solved = case.add("report__output", "r", "contingency_is_binding").solve()
    assert (solved.objective, solved("contingency_is_binding", "west", "east")) == (near(100 * 10), [1])
    assert "40 above" in solved.warnings


def test_the_limits_end_with_the_physics():
    case = twin_lines(commodity_physics_duration="1h").add("model", "m", model_end="2030-01-01T02:00")
    assert case.solve().output("cheap", "a") == near([60, 100])


def test_an_emergency_capacity_may_vary():
    case = twin_lines(series(70, 55)).add("model", "m", model_end="2030-01-01T02:00")
    assert case.solve().output("cheap", "a") == near([70, 55])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (
            lambda case: case.add("commodity", "ac", commodity_physics="ptdf"),
            "connection_contingency: it has no effect",
        ),
        (lambda case: case.add("connection", "west", number_of_connections=0), "would split the network"),
        (lambda _: twin_lines(None), "nothing limits its flow after an outage; the same holds for 1 more line"),
        (lambda _: twin_lines(may_fail=False), "checks no outage"),
    ],
)
def test_a_set_up_that_does_nothing_is_reported(change, said):
    assert said in change(twin_lines()).warnings()


def test_the_diagnosis_names_the_outage():
    outcome = twin_lines().output("dear", "b", unit_capacity=10).run()
    assert "node b is short of 30" in outcome.findings[0].message
    assert "connection_emergency_capacity" in outcome.findings[0].message
    assert "after the outage of" in outcome.findings[0].message
