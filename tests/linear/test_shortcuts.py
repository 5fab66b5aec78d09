"""Each way of speeding up a large LP ends at the optimum of the plain solve, with duals that prove it."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from linear_problems import INF, assert_optimal, hours, make, power_system, solve_plainly, solver_or_skip

from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs, highs_engine
from spinelike._linear.problem import Block
from spinelike._linear.shortcuts import expansion
from spinelike._linear.shortcuts.reduction import Reduction
from spinelike._linear.shortcuts.steps import coarsened, steps_of
from spinelike._linear.shortcuts.weeks import basis_from_weeks
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._linear.solver import Solver

WEEK = 168


class Run(NamedTuple):
    method: str
    rows: int
    iterations: int


@pytest.fixture
def runs(monkeypatch):
    """What HiGHS was asked to do, in order."""
    seen, run = [], highs.run

    def record(model, deadline, **named):
        run(model, deadline, **named)
        seen.append(Run(model.getOptions().solver, model.getNumRow(), model.getInfo().simplex_iteration_count))

    monkeypatch.setattr(highs, "run", record)
    monkeypatch.setattr(highs_engine, "_SHORTCUTS_FROM_NONZEROS", 1000)
    monkeypatch.setattr(expansion, "_INTERIOR_FROM_ROWS", 400)
    return seen


def solve(problem, backend="matrix", **options):
    return solver_or_skip(backend=backend, **options).solve(problem)


def solve_and_prove(problem, **options):
    solution = solve(problem, **options)
    assert_optimal(problem, solution)
    assert solution.objective == pytest.approx(solve_plainly(problem).objective, rel=1e-9)
    return solution


def block_of(blocks, name):
    return next(block.span for block in blocks if block.name == name)


@pytest.mark.parametrize("seed", range(6))
def test_weeks_leave_little_to_do(runs, seed):
    solve_and_prove(power_system(seed, 4 * WEEK + 20 * seed - 50))
    *weeks, whole = runs
    assert len(weeks) == 4
    assert whole.iterations < 0.5 * sum(week.iterations for week in weeks)


def test_prices_after_weeks_are_the_cost_of_more_demand(runs):
    problem = power_system(0, 3 * WEEK)
    prices = solve(problem).duals
    for step in (0, WEEK - 1, WEEK, 3 * WEEK - 1):
        more = np.zeros_like(problem.row_lower)
        more[step] = 1e-3
        raised = replace(problem, row_lower=problem.row_lower + more, row_upper=problem.row_upper + more)
        added = solve_plainly(raised).objective - solve_plainly(problem).objective
        assert prices[step] == pytest.approx(added / 1e-3, rel=1e-4)


def test_the_answer_does_not_depend_on_the_threads(runs):
    problem = power_system(1, 4 * WEEK)
    assert (solve(problem, threads=1).values == solve(problem, threads=3).values).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_rolling_window_starts_from_the_last(runs, seed):
    solver, random = Solver(SolveOptions(), runs=100), np.random.default_rng(seed)
    for window in range(5):
        problem = power_system(seed, 100 if window < 4 else 90)
        balance, output = block_of(problem.row_blocks, "balance"), block_of(problem.column_blocks, "output1")
        problem.row_lower[balance] = problem.row_upper[balance] = problem.row_upper[balance] + random.random()
        # Outages make each window reduce to other rows and columns.
        problem.upper[random.integers(output.start, output.stop, 3)] = 0
        solution = solver.solve(problem)
        assert_optimal(problem, solution)
        assert solution.objective == pytest.approx(solve_plainly(problem).objective, rel=1e-9)
    cold, *warm, _shorter = runs
    assert len(warm) == 3
    assert sum(run.iterations for run in warm) < 0.5 * 3 * cold.iterations


def test_a_week_that_is_unbounded_alone_gives_a_cold_start(runs):
    steps = 3 * WEEK
    # Each step may sell, and only a limit on the total stops it.
    rising = [(row, 0, INF) for row in np.diff(np.eye(steps), axis=0)]
    problem = make(-np.arange(steps), [*rising, (np.ones(steps), -INF, 5)])
    assert basis_from_weeks(problem, np.arange(steps), 1, Deadline(None)) is None
    assert solve_and_prove(problem).objective == pytest.approx(-5 * (steps - 1))


@pytest.mark.parametrize("expand", [False, True])
def test_infeasible_is_said_of_the_whole_problem(runs, expand):
    problem = power_system(0, 3 * WEEK, expand=expand, spike=5000)
    assert solve(problem).status == "infeasible"
    assert runs[-1].rows == len(problem.row_lower)


@pytest.mark.parametrize("expand", [False, True])
def test_a_time_limit_in_a_shortcut_is_not_optimal(runs, expand):
    solution = solve(power_system(0, 3 * WEEK, expand=expand), time_limit=1e-6)
    assert (solution.status, solution.values) == ("failed", None)
    assert "time limit" in solution.message


@pytest.mark.parametrize("seed", range(6))
def test_interior_point_leaves_simplex_little_to_do(runs, seed):
    solve_and_prove(power_system(seed, 200, expand=True))
    (run,) = runs
    assert run.method == "simplex"
    assert run.iterations < run.rows / 20


def test_a_limit_that_interior_point_leaves_out_is_kept(runs, monkeypatch):
    monkeypatch.setattr(expansion, "_NO_LIMIT", 1e-3)
    solve_and_prove(power_system(0, 200, expand=True, spike=30))


def test_highs_takes_over_where_interior_point_fails(runs, monkeypatch):
    monkeypatch.setattr(expansion, "_MOST_ITERATIONS", 1)
    solve_and_prove(power_system(0, 200, expand=True))
    assert [run.method for run in runs] == ["ipm"]


def test_highs_wins_the_race_where_interior_point_is_slow(runs, monkeypatch):
    def dawdle(_problem, _threads, deadline):
        while not deadline.passed:
            time.sleep(0.01)
        return Solution("failed")

    monkeypatch.setattr(highs_engine, "by_interior_point", dawdle)
    monkeypatch.setattr(highs_engine, "_HEAD_START_SECONDS", 0)
    solve_and_prove(power_system(0, 200, expand=True))
    assert [run.method for run in runs] == ["ipm"]


def test_a_large_expansion_is_solved_in_a_process_that_can_be_ended(runs, monkeypatch):
    monkeypatch.setattr(expansion, "_APART_FROM_NONZEROS", 0)
    solve_and_prove(power_system(0, 200, expand=True))
    assert not runs


def test_huge_limits_are_scaled_without_changing_the_answer(runs):
    problem = power_system(0, 200, expand=True)
    large = replace(problem, **{side: 1e4 * getattr(problem, side) for side in ("upper", "row_lower", "row_upper")})
    assert solve(large).objective == pytest.approx(1e4 * solve_plainly(problem).objective, rel=1e-9)
    assert len(runs) == 1


@pytest.mark.parametrize(("expand", "method"), [(True, "simplex"), (True, "ipm"), (False, "ipm")])
def test_the_user_chooses_the_method(runs, expand, method):
    solve_and_prove(power_system(0, 3 * WEEK, expand=expand), method=method)
    assert [run.method for run in runs] == [method]


@pytest.mark.parametrize("expand", [False, True])
def test_the_back_ends_agree(runs, expand):
    solve_and_prove(power_system(2, 3 * WEEK, expand=expand), backend="pulp")
    assert [run.method for run in runs] == ["simplex" if expand else "choose"]


@pytest.mark.parametrize("fault", ["values", "duals"])
def test_a_shortcut_that_misses_the_optimum_is_not_believed(runs, monkeypatch, fault):
    problem, restore = power_system(0, WEEK), Reduction.restore
    dearest = solve_plainly(replace(problem, cost=-problem.cost)).values

    def spoil(*arguments):
        values, duals = restore(*arguments)
        return (dearest, duals) if fault == "values" else (values, 1.001 * duals)

    monkeypatch.setattr(Reduction, "restore", spoil)
    solve_and_prove(problem)
    assert [run.rows < len(problem.row_lower) for run in runs] == [True, False]


def test_a_coarse_copy_averages_within_blocks():
    problem = make([1, 2, 3, 4, 5], [([1, 0, 0, 0, -1], -INF, 2), ([0, 1, 0, 0, -1], -INF, 4)], upper=[1, 3, 5, INF, 9])
    problem.column_blocks = [Block("x", (), hours(4), 0, 4), Block("size", (), hours(1), 4, 1)]
    assert steps_of(problem.column_blocks, problem).tolist() == [0, 1, 2, 3, 0]
    coarse, columns = coarsened(problem, 2)
    assert columns.tolist() == [0, 0, 1, 1, 2]
    assert (coarse.cost.tolist(), coarse.upper.tolist()) == ([3, 7, 5], [2, INF, 9])
    assert (coarse.matrix.toarray().tolist(), coarse.row_upper.tolist()) == ([[1, 0, -1]], [3])
