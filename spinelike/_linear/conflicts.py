"""Why a problem has no solution, by index of row and column. Each answer is None when the time runs out."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from spinelike._data.values import Floats, Ints
from spinelike._linear import highs, verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution

_NOISE = 1e-9


def relax(problem: Problem, rows: Ints, weights: Floats, time_limit: float | None) -> tuple[Floats, Floats] | None:
    """The values, and the amounts to add to the left sides of `rows`, that are feasible at the least weighted sum.

    None if no such amounts exist. With integers, the best amounts found within the time limit.
    """
    return _relax(problem, rows, weights, Deadline(time_limit))


def _relax(problem: Problem, rows: Ints, weights: Floats, deadline: Deadline) -> tuple[Floats, Floats] | None:
    count, columns = len(rows), len(problem.cost)
    slacks = csr_array((np.ones(count), (rows, np.arange(count))), shape=(len(problem.row_lower), count))
    elastic = replace(
        problem,
        cost=np.concatenate([np.zeros(columns), weights, weights]),
        offset=0.0,
        lower=np.append(problem.lower, np.zeros(2 * count)),
        upper=np.append(problem.upper, np.full(2 * count, np.inf)),
        integer=np.append(problem.integer, np.zeros(2 * count, dtype=bool)),
        matrix=hstack([problem.matrix, slacks, -slacks], format="csr"),
    )
    values = _solve(elastic, deadline).values
    if values is None:
        return None
    slack = values[columns : columns + count] - values[columns + count :]
    return values[:columns], np.where(np.abs(slack) > verify.ROUNDING, slack, 0.0)


def runaway(problem: Problem, time_limit: float | None) -> Floats | None:
    """A direction, with few non-zeros and 1 as its largest, in which the cost falls without end.

    Integrality is left out: a feasible MILP is unbounded exactly when its relaxation is.
    """
    if not problem.cost.any():
        return None
    # A column for each way in which a variable is free to go; the shortest mix that lowers the cost is sparse.
    up, down = np.flatnonzero(problem.upper == np.inf), np.flatnonzero(problem.lower == -np.inf)
    columns, signs = np.append(up, down), np.append(np.ones(len(up)), -np.ones(len(down)))
    gain = problem.cost[columns] * signs
    if not (gain < 0).any():
        return None
    moves = problem.matrix[:, columns] @ diags_array(signs)
    directions = replace(
        problem,
        cost=np.ones(len(columns)),
        lower=np.zeros(len(columns)),
        upper=np.full(len(columns), np.inf),
        integer=np.zeros(len(columns), dtype=bool),
        matrix=vstack([moves, csr_array(gain[None, :] / -gain[gain < 0].max())], format="csr"),
        row_lower=np.append(np.where(np.isfinite(problem.row_lower), 0.0, -np.inf), -np.inf),
        row_upper=np.append(np.where(np.isfinite(problem.row_upper), 0.0, np.inf), -1.0),
    )
    steps = _solve(directions, Deadline(time_limit)).values
    if steps is None or not steps.any():
        return None
    ray = np.bincount(columns, signs * steps, len(problem.cost)) / steps.max()
    return np.where(np.abs(ray) > _NOISE, ray, 0.0)


def _solve(problem: Problem, deadline: Deadline) -> Solution:
    if verify.crossed(*verify.whole_bounds(problem)).size or verify.impossible_rows(problem).size:
        return Solution("infeasible")
    if not problem.cost.size:
        return Solution("optimal", values=np.zeros(0))
    try:
        model = highs.load(problem)
    except highs.RefusedError:
        return Solution("failed")
    highs.run(model, deadline)
    return highs.answer(model, bool(problem.integer.any()))
