"""Problems made straight from arrays, and checks of a solution that rest on duality alone."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.sparse import csr_array

from spinelike._errors import InputError
from spinelike._linear.problem import Block, Problem
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import Solver

INF = np.inf


@dataclass
class Hours:
    start: np.ndarray
    end: np.ndarray

    def texts(self):
        return [str(time) for time in self.start.astype("datetime64[s]").astype("datetime64[m]")]


def hours(count):
    return Hours(np.arange(count) * 3600, np.arange(1, count + 1) * 3600)


def make(cost, rows=(), lower=0.0, upper=INF, integer=False, offset=0.0):
    """A problem from rows given as (coefficients, lower, upper)."""
    columns = len(cost)
    return Problem(
        cost=np.array(cost, dtype=float),
        offset=offset,
        lower=np.full(columns, lower, dtype=float),
        upper=np.full(columns, upper, dtype=float),
        integer=np.full(columns, integer, dtype=bool),
        matrix=csr_array(np.array([row[0] for row in rows], dtype=float).reshape(len(rows), columns)),
        row_lower=np.array([row[1] for row in rows], dtype=float),
        row_upper=np.array([row[2] for row in rows], dtype=float),
        column_blocks=[Block("x", ("a",), hours(columns), 0, columns)],
        row_blocks=[Block("row", ("a",), hours(len(rows)), 0, len(rows))],
    )


def solver_or_skip(solver="highs", backend="auto", **options):
    try:
        Solver(SolveOptions(solver=solver))
    except InputError:
        pytest.skip(f"{solver} is not installed")
    return Solver(SolveOptions(solver=solver, backend=backend, **options))


def assert_optimal(problem, solution, tolerance=1e-6):
    """The values are feasible and the duals prove a bound equal to their cost."""
    assert solution.status == "optimal"
    values, duals = solution.values, solution.duals
    activity = problem.matrix @ values
    reduced = problem.cost - problem.matrix.T @ duals
    bound = problem.offset
    for level, price, lower, upper in (
        (activity, duals, problem.row_lower, problem.row_upper),
        (values, reduced, problem.lower, problem.upper),
    ):
        assert (level >= lower - tolerance).all()
        assert (level <= upper + tolerance).all()
        bound += price @ np.where(price > tolerance, lower, np.where(price < -tolerance, upper, level))
    assert solution.objective == pytest.approx(problem.cost @ values + problem.offset)
    assert bound == pytest.approx(solution.objective, rel=tolerance, abs=tolerance)


def market_split(rows=5, columns=40, slack=False):
    """A small MILP that no solver finishes soon. With slack, solutions are easy to find and hard to prove."""
    weights = np.random.default_rng(1).integers(0, 100, (rows, columns))
    sides = weights.sum(axis=1) // 2
    extra = 2 * rows if slack else 0
    matrix = np.hstack([weights, np.eye(rows), -np.eye(rows)])[:, : columns + extra]
    is_choice = np.arange(columns + extra) < columns
    rows = list(zip(matrix, sides, sides, strict=True))
    return make(1.0 * ~is_choice, rows, upper=np.where(is_choice, 1, INF), integer=is_choice)


def random_problem(seed, integer=False):
    """A feasible, bounded problem with many rows of one or two terms, among them repeats and chains."""
    random = np.random.default_rng(seed)
    columns = int(random.integers(3, 14))
    point = random.integers(-3, 8, columns).astype(float)
    rows = []
    for _ in range(random.integers(2, 16)):
        row = np.zeros(columns)
        used = random.choice(columns, random.choice([1, 2, 2, 3, columns]), replace=False)
        row[used] = random.choice([-2, -1, -0.4, 0.5, 1, 3], len(used))
        level, room = row @ point, random.choice([0, 1, 4])
        sides = [(level, level), (level - room, INF), (-INF, level + room), (-INF, INF)]
        rows.append((row, *sides[random.choice(4, p=[0.35, 0.3, 0.3, 0.05])]))
    cost = random.integers(-5, 6, columns)
    lower = np.where((cost <= 0) & (random.random(columns) < 0.5), -INF, point - random.integers(0, 4, columns))
    upper = np.where((cost >= 0) & (random.random(columns) < 0.5), INF, point + random.integers(0, 4, columns))
    return make(cost, rows, lower, upper, integer & (random.random(columns) < 0.4), offset=7.5)
