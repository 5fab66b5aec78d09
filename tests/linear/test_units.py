"""The answer does not depend on the units that a model is written in."""

from dataclasses import replace

import numpy as np
import pytest
from cases import Case, series
from linear_problems import INF, assert_optimal, make, power_system, solve_plainly, solver_or_skip
from scipy.sparse import csr_array, diags_array

from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.live import LiveProblem
from spinelike._linear.scaling import scaling_of
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._runner.run import run_scenario

ROUTES = [("highs", "matrix"), ("highs", "pulp"), ("cbc", "auto"), ("glpk", "auto")]


def run(case, solver="highs", backend="matrix"):
    solver_or_skip(solver)
    return run_scenario(case.dataset, "Base", SolveOptions(solver, backend, mip_gap=0))


def prices(outcome):
    return next(
        values
        for chunk in outcome.results
        for key, values in zip(chunk.series, chunk.values, strict=True)
        if key == ("node_price", ("power",))
    )


def random_system(seed, mw=1.0, fuel=1.0, tonne=1.0, euro=1.0):
    """Each argument is how many of the model's units make one MW of power, MW of fuel, tonne or euro."""
    random = np.random.default_rng(seed)
    draw, hours, is_mip = random.uniform, 6, seed % 2
    case = Case(hours, **({"roll_forward": "3h"} if seed % 5 == 4 else {})).source()
    penalty = 10 ** draw(3, 9) * euro / mw
    case.node(demand=series(*draw(40, 330, hours) * mw), node_slack_penalty=penalty)
    cap = {"max_annual_emission": draw(150, 400) * 8760 / hours * tonne} if seed % 3 == 0 and seed % 5 != 4 else {}
    case.node("co2", is_emission_node=True, emission_price=draw(5, 50) * euro / tonne, **cap)
    for name in ("a", "b", "c"):
        limit = {"minimum_operating_point": draw(0.2, 0.5)} if is_mip else {}
        case.output(name, unit_capacity=draw(60, 120) * mw, vom_cost=10 ** draw(-2, 1) * euro / mw, **limit)
        case.input(name, fuel_cost=draw(10, 30) * euro / fuel).output(name, "co2")
        case.ratio("power", "gas", name, fix_ratio_out_in_unit_flow=draw(0.3, 0.6) * mw / fuel)
        case.ratio("co2", "gas", name, fix_ratio_out_in_unit_flow=draw(0.1, 0.3) * tonne / fuel)
        if is_mip:
            case.unit(name, online_variable_type="binary", start_up_cost=draw(50, 900) * euro)
    case.store("store", node_state_cap=draw(20, 90) * mw, initial_node_state=draw(0, 20) * mw)
    case.line("in", "power", "store", draw(0.8, 0.95), connection_capacity=draw(10, 30) * mw)
    case.line("out", "store", "power", draw(0.8, 0.95), connection_capacity=10 ** draw(1, 9) * mw)
    if seed % 5 < 2:
        case.output("wind", unit_capacity=draw(10, 40) * mw).investment_block(resolution="6h")
        kind = "integer" if is_mip else "continuous"
        case.unit("wind", number_of_units=0, candidate_units=4, unit_investment_variable_type=kind)
        case.unit("wind", unit_investment_cost=draw(2e3, 9e3) * euro)
        case.unit("wind", unit_availability_factor=series(*draw(0, 1, hours)))
    return case


def check_units(seed, route):
    random = np.random.default_rng([seed, 1])
    mw, fuel, tonne, euro = (
        10.0 ** random.choice(powers) for powers in 3 * [(-9, -6, -3, 0, 3, 6)] + [(-12, -9, -6, 0, 6)]
    )
    plain, other = run(random_system(seed)), run(random_system(seed, mw, fuel, tonne, euro), *route)
    assert (plain.status, other.status) == ("optimal", "optimal"), other.message
    assert other.objective / euro == pytest.approx(plain.objective, rel=1e-6)
    assert prices(other) * mw / euro == pytest.approx(prices(plain), rel=1e-5, abs=1e-6)
    assert [each.where for each in other.warnings] == [each.where for each in plain.warnings]


@pytest.mark.parametrize("seed", range(16))
def test_cost_and_prices_are_the_same_in_any_units(seed):
    check_units(seed, ROUTES[seed // 2 % 4])


@pytest.mark.parametrize("route", ROUTES, ids="-".join)
@pytest.mark.parametrize(("euro", "penalty"), [(1e-9, 1e3), (1e-9, 1e12), (1, 1e12), (1e-4, 1e17), (1e15, 1e6)])
def test_the_cheapest_plants_run_beside_any_penalty(route, euro, penalty):
    case = Case(2).node(demand=150, node_slack_penalty=penalty * euro)
    for name, cost in (("peaker", 90), ("hydro", 5), ("gas", 60), ("coal", 35)):
        case.output(name, unit_capacity=100, vom_cost=cost * euro)
    outcome = run(case, *route)
    assert outcome.objective / euro == pytest.approx(2 * (100 * 5 + 50 * 35))
    assert prices(outcome) / euro == pytest.approx([35, 35])
    assert not outcome.warnings


@pytest.mark.parametrize("route", ROUTES, ids="-".join)
@pytest.mark.parametrize("mw", [1e-12, 1e-9, 1e9])
def test_a_shortage_is_found_and_explained_in_any_units(route, mw):
    case = Case(2).node(demand=series(90 * mw, 100.5 * mw)).output(unit_capacity=100 * mw, vom_cost=1)
    outcome = run(case, *route)
    assert outcome.status == "infeasible"
    shortfall, limit = outcome.findings
    assert (shortfall.amount / mw, shortfall.time) == (pytest.approx(0.5), "2030-01-01T01:00:00")
    assert limit.parameter == "unit_capacity"


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_a_tiny_demand_that_nothing_supplies_is_infeasible(backend):
    assert run(Case().node(demand=1e-10), backend=backend).status == "infeasible"


def test_a_tiny_profit_without_end_is_unbounded():
    outcome = run(Case().source().input(fuel_cost=-1e-12))
    assert (outcome.status, outcome.findings[0].parameter) == ("unbounded", "fuel_cost")


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_a_cost_that_is_lost_beside_a_paid_penalty_is_named(backend):
    case = Case().node(demand=150, node_slack_penalty=1e12).output(unit_capacity=100, vom_cost=1e-9)
    (warning,) = run(case, backend=backend).warnings
    assert "plant" in warning.where and "vom_cost" in warning.where
    assert "1e-09 is too small" in warning.cause


def test_a_demand_that_is_lost_beside_the_others_is_named():
    case = (
        Case().node(demand=1e6).backup().node("hut", demand=1e-13).line("line", "power", "hut", connection_capacity=0)
    )
    (warning,) = (each for each in run(case).warnings if "too small" in each.cause)
    assert "hut" in warning.where and "demand" in warning.where


def test_a_value_that_makes_the_solver_fail_is_named():
    case = Case().node(demand=50).backup().output(unit_capacity=1e25, minimum_operating_point=1e-24)
    outcome = run(case.unit(online_variable_type="binary", start_up_cost=1))
    assert (outcome.status, outcome.findings[0].parameter) == ("failed", "unit_capacity")


def test_suitable_units_are_left_alone():
    problem = power_system(0, 24, expand=True)
    assert scaling_of(problem).apply(problem) is problem


def in_other_units(problem, seed):
    """Each block in a unit of its own, and the factors of the columns."""
    random = np.random.default_rng(seed)
    rows, columns = (
        np.repeat(10.0 ** random.integers(-9, 9, len(blocks)), [block.size for block in blocks])
        for blocks in (problem.row_blocks, problem.column_blocks)
    )
    matrix = csr_array(diags_array(rows) @ problem.matrix @ diags_array(1 / columns))
    sides = {"row_lower": problem.row_lower * rows, "row_upper": problem.row_upper * rows}
    bounds = {"lower": problem.lower * columns, "upper": problem.upper * columns}
    return replace(problem, cost=1e-9 * problem.cost / columns, matrix=matrix, **sides, **bounds), rows, columns


@pytest.mark.parametrize("seed", range(6))
def test_large_problems_with_and_without_names(seed):
    problem = power_system(seed, 430, expand=seed % 3 == 0)
    other, rows, columns = in_other_units(problem, seed)
    other = replace(other, row_blocks=[], column_blocks=[]) if seed % 2 else other
    solution = solver_or_skip(backend="matrix").solve(other)
    values, duals = solution.values / columns, 1e9 * solution.duals * rows
    assert_optimal(problem, replace(solution, objective=1e9 * solution.objective, values=values, duals=duals), 1e-5)
    assert 1e9 * solution.objective == pytest.approx(solve_plainly(problem).objective, rel=1e-8)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_a_live_problem_whose_first_numbers_say_nothing_of_its_units(unit):
    live = LiveProblem(make([1e-9, 3e-9]), SolveOptions())
    assert live.solve().objective == 0
    (demand,) = live.add_rows("demand", csr_array([[1.0, 1.0]]), lower=100 * unit)
    assert live.solve().values / unit == pytest.approx([100, 0])
    (cap,) = live.add_rows("cap", csr_array([[4e-10, 0.0]]), upper=80 * 4e-10 * unit)
    solution = live.solve()
    assert solution.values / unit == pytest.approx([80, 20])
    assert solution.duals[[demand, cap]] * [1e9, 1] == pytest.approx([3, -2e-9 / 4e-10])


@pytest.mark.parametrize(("mends", "status"), [(True, "optimal"), (False, "feasible")])
def test_a_false_optimum_is_tried_again_or_not_called_one(monkeypatch, mends, status):
    def lie(_self, _problem, _deadline, careful=False):
        values, price = ([10.0, 0.0], 2.0) if careful and mends else ([0.0, 10.0], 5.0)
        return Solution("optimal", values=np.array(values), duals=np.array([price]))

    monkeypatch.setattr(HighsEngine, "solve", lie)
    solution = solver_or_skip(backend="matrix").solve(make([2, 5], [([1, 1], 10, INF)]))
    assert (solution.status, solution.gap) == (status, 0 if mends else None)


def test_what_rounding_leaves_of_a_zero_is_no_demand():
    case = Case().node(demand=50).backup().node("idle", demand=0.1 + 0.2 - 0.3)
    assert run(case).status == "optimal"


def test_a_tiny_ceiling_does_not_make_all_other_numbers_large():
    problem = make([1], [([1], 1000, 1000)], upper=1e-8)
    assert scaling_of(problem).apply(problem) is problem
