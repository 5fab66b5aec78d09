"""Problems made straight from arrays, and checks of a solution that rest on duality alone."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.sparse import block_array, csr_array, eye_array

from spinelike._errors import InputError
from spinelike._linear.engines import highs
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


def solve_plainly(problem):
    """HiGHS on the problem as it is."""
    model = highs.load(problem)
    model.run()
    solution = highs.answer(model, bool(problem.integer.any()))
    solution.objective = model.getObjectiveValue()
    return solution


def power_system(seed, steps, *, expand=False, spike=0.0):
    """Plants with fuel flows and a cyclic store, under a cap on all fuel. With `expand`, their sizes are chosen.

    The last plant is cheap to build and dear to run, so it pays only for a `spike` of demand in one step.
    """
    random = np.random.default_rng(seed)
    each, once, plants = eye_array(steps), csr_array(np.ones((steps, 1))), 4
    demand = 60 + 25 * np.sin(np.arange(steps) / 4) + random.uniform(0, 15, steps)
    demand[steps // 2] += spike
    efficiency = random.uniform(0.3, 0.6, plants)
    columns = {"charge": (0, 10), "discharge": (0, 10), "level": (0, random.uniform(20, 400))}
    previous = eye_array(steps, k=-1) + eye_array(steps, k=steps - 1)
    rows = {
        "balance": ({"charge": -each, "discharge": each}, demand, demand),
        "store": ({"level": each - previous, "charge": -0.9 * each, "discharge": each}, 0, 0),
        "cap": ({}, -INF, 1.3 * demand.sum() / efficiency.mean()),
    }
    for plant, (running, building) in enumerate([(10, 15 * steps), (25, 4 * steps), (30, 9 * steps), (900, 3 * steps)]):
        output, fuel, size = (f"{name}{plant}" for name in ("output", "fuel", "size"))
        columns |= {output: (random.uniform(0, 2), INF), fuel: (running * efficiency[plant], INF)}
        columns[size] = (building, 500)
        rows[f"ratio{plant}"] = ({output: each, fuel: -efficiency[plant] * each}, 0, 0)
        rows[f"limit{plant}"] = ({output: each, size: -once}, -INF, 0)
        rows["balance"][0][output], rows["cap"][0][fuel] = each, once.T
    widths = [1 if name.startswith("size") else steps for name in columns]
    heights = [1 if name == "cap" else steps for name in rows]
    cost, upper = (np.repeat(part, widths).astype(float) for part in zip(*columns.values(), strict=True))
    lower = np.zeros_like(cost)
    if not expand:
        is_size = np.repeat(widths, widths) == 1
        lower[is_size] = upper[is_size] = 40
    matrix = block_array([[terms.get(name) for name in columns] for terms, _, _ in rows.values()], format="csr")
    sides = [
        np.concatenate(
            [np.full(height, row[side], dtype=float) for row, height in zip(rows.values(), heights, strict=True)]
        )
        for side in (1, 2)
    ]
    integer = np.zeros(len(cost), dtype=bool)
    return Problem(cost, 0.0, lower, upper, integer, matrix, *sides, _blocks(columns, widths), _blocks(rows, heights))


def _blocks(names, sizes):
    firsts = np.cumsum([0, *sizes]).tolist()
    return [Block(name, (), hours(size), first, size) for name, size, first in zip(names, sizes, firsts, strict=False)]
