"""Line limits that are added only when they are broken end at the whole problem's optimum, with its prices."""

from dataclasses import replace

import numpy as np
import pytest
from cases import near
from linear_problems import assert_optimal, solve_plainly
from meshed_grids import MeshedGrid

from spinelike._linear.engines import highs_engine
from spinelike._linear.shortcuts.network import days
from spinelike._linear.shortcuts.network.shortcut import NetworkShortcut
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import Solver
from spinelike._runner.context import prepare


@pytest.fixture
def answers(monkeypatch):
    """The statuses that the shortcut gave."""
    seen, solve = [], NetworkShortcut.solve

    def record(self, problem, deadline):
        solution = solve(self, problem, deadline)
        seen.append(solution.status)
        return solution

    monkeypatch.setattr(NetworkShortcut, "solve", record)
    monkeypatch.setattr(highs_engine, "_SHORTCUTS_FROM_NONZEROS", 100)
    return seen


def grid(seed=0, **more):
    return MeshedGrid.random(seed, buses=24, chords=8, **more)


def with_store(case):
    case.store("lake", node_state_cap=80, initial_node_state=0).line("pump", "n3", "lake", 0.9, connection_capacity=30)
    return case.line("turbine", "lake", "n3", 0.9, connection_capacity=30)


def solve_and_prove(case):
    problem = prepare(case.dataset, "Base")[1].problem
    solution = Solver(SolveOptions(backend="matrix")).solve(problem)
    assert_optimal(problem, solution)
    assert solution.objective == pytest.approx(solve_plainly(problem).objective, rel=1e-9)


@pytest.mark.parametrize("physics", ["angles", "ptdf"])
def test_the_cost_and_the_flows_are_those_of_the_power_flow(answers, physics):
    mesh = grid()
    solved = mesh.case(physics).solve()
    assert (solved.objective, answers) == (near(mesh.least_cost()), ["optimal"])
    assert mesh.flows(solved) == near(mesh.power_flow(list(range(32))) @ mesh.injections(solved))


@pytest.mark.parametrize("physics", ["angles", "ptdf"])
def test_shadow_prices_are_what_more_capacity_saves(answers, physics):
    mesh = grid(1)
    prices = [
        each for each in mesh.case(physics).solve().outcome.shadow_prices if each.parameter == "connection_capacity"
    ]
    assert (answers, bool(prices)) == (["optimal"], True)
    name = prices[0].elements[0]
    wider = replace(mesh, capacity=mesh.capacity + 1e-3 * (np.arange(32) == int(name[1:])))
    worth = sum(each.values.sum() for each in prices if each.elements[0] == name)
    assert worth == pytest.approx((mesh.least_cost() - wider.least_cost()) / 1e-3, rel=1e-5)


@pytest.mark.parametrize(
    "case",
    [
        lambda: with_store(grid(hours=4).case("angles")),
        lambda: (
            grid()
            .case("angles")
            .node("n0", fix_node_voltage_angle=0)
            .node("n9", min_voltage_angle=-1.0, max_voltage_angle=1.0)
        ),
        lambda: grid(hours=3, absent={2: [1], 30: [1, 2]}).case(),
        lambda: grid(hours=3).case().add("commodity", "ac", commodity_physics_duration="2h"),
        lambda: grid(emergency=1.2).case().add("commodity", "ac", commodity_lodf_tolerance=0.6),
    ],
)
def test_duals_and_reduced_costs_prove_the_optimum(answers, case):
    solve_and_prove(case())
    assert set(answers) == {"optimal"}


def test_a_long_horizon_starts_from_its_days(answers, monkeypatch):
    monkeypatch.setattr(days, "_KEPT_STEPS", 3)
    monkeypatch.setattr(days, "_STEPS_AHEAD", 1)
    solve_and_prove(with_store(grid(hours=10).case()))
    assert answers == ["optimal"]


def test_whole_numbers_end_at_the_optimum_of_the_whole_problem(answers):
    case = grid(2, hours=1).case()
    for bus in range(0, 24, 6):
        case.unit(f"plant{bus}", online_variable_type="binary")
        case.output(f"plant{bus}", f"n{bus}", minimum_operating_point=0.7)
    cost = case.cost()
    assert set(answers) == {"optimal"}
    assert cost == near(case.solve("pulp").objective)


def test_infeasible_is_said_of_the_whole_problem(answers):
    outcome = grid(hours=1).case().node("n5", demand=900).output("shed5", "n5", unit_capacity=0).run()
    assert (outcome.status, answers[0]) == ("infeasible", "failed")
    assert "node n5 is short" in outcome.findings[0].message
