"""Why a problem has no solution, by index of row and column. Each answer is None when the time runs out.

All but `runaway` are for a problem that has been scaled.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.parts import part_of
from spinelike._linear.problem import Problem
from spinelike._linear.scaling import scaling_of
from spinelike._linear.solution import Solution

_NOISE = 1e-9
_NONE = np.zeros(0, dtype=np.int64)


class Relaxed(NamedTuple):
    """`duals` are those of all rows: not zero where a row keeps the amounts from being less. None with integers."""

    amounts: Floats
    duals: Floats | None


def relax(problem: Problem, rows: Ints, weights: Floats, time_limit: float | None) -> Relaxed | None:
    """The amounts of least weighted sum that, added to the left sides of `rows`, make the problem feasible.

    None if no such amounts exist.
    """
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
    deadline = Deadline(time_limit)
    solution = _solve(elastic, deadline)
    if solution.status != "optimal" or solution.values is None:
        return None
    values = _polished(elastic, solution.values, deadline) if problem.integer.any() else solution.values
    amounts = values[columns : columns + count] - values[columns + count :]
    return Relaxed(np.where(np.abs(amounts) > verify.ROUNDING, amounts, 0.0), solution.duals)


def _polished(problem: Problem, values: Floats, deadline: Deadline) -> Floats:
    """A search for integers uses up its tolerances, and would report 9.999999 for 10."""
    lower, upper = (np.where(problem.integer, np.round(values), bound) for bound in (problem.lower, problem.upper))
    fixed = _solve(replace(problem, lower=lower, upper=upper, integer=np.zeros_like(problem.integer)), deadline)
    return fixed.values if fixed.status == "optimal" and fixed.values is not None else values


def is_feasible(problem: Problem, time_limit: float | None) -> bool | None:
    solution = _solve(replace(problem, cost=np.zeros_like(problem.cost)), Deadline(time_limit))
    return False if solution.status == "infeasible" else None if solution.values is None else True


def conflict(problem: Problem, time_limit: float | None) -> tuple[Ints, Ints, Ints] | None:
    """A few rows, lower bounds and upper bounds that cannot all hold. None if the problem is feasible.

    If only integrality makes it infeasible, the set is as small as the time allowed. Then it helps to have the rows
    in order of time: those of one conflict lie close together, and most others go in a few large cuts.
    """
    deadline = Deadline(time_limit)
    lower, upper = verify.whole_bounds(problem)
    if (columns := verify.crossed(lower, upper)[:1]).size:
        return _NONE, columns, columns
    if (rows := verify.impossible_rows(problem)[:1]).size:
        return rows, _NONE, _NONE
    problem = replace(problem, cost=np.zeros_like(problem.cost), lower=lower, upper=upper)
    try:
        model = highs.load(replace(problem, integer=np.zeros_like(problem.integer)), presolve="off", solver="simplex")
    except highs.RefusedError:
        return None
    highs.run(model, deadline)
    status, every_row = highs.answer(model, is_mip=False).status, np.arange(len(problem.row_lower))
    # Simplex may reach no verdict on a problem that is only just infeasible.
    if status == "failed" and not deadline.passed and (found := _farkas(problem, every_row, deadline)):
        return found
    if status == "infeasible":
        _, has_ray, ray = model.getDualRay()
        found = _farkas(problem, np.flatnonzero(ray), deadline) if has_ray else None
        return found or _farkas(problem, every_row, deadline)
    if problem.integer.any() and _solve(problem, deadline).status == "infeasible":
        return _integer_conflict(problem, deadline)
    return None


def _farkas(problem: Problem, rows: Ints, deadline: Deadline) -> tuple[Ints, Ints, Ints] | None:
    """Weights that add the rows and bounds up to 0 ≥ 1. At a vertex, none of those with a weight can be spared."""
    part, columns = _part(problem, rows)
    sums, finite = _weighted_sums(part)
    totals = np.append(np.zeros(len(columns)), 1.0)
    weights = _solve(_least_sum(sums, totals, totals), deadline).values
    if weights is None:
        return None
    is_upper, index = np.divmod(finite[weights > _NOISE * weights.max()], len(rows) + len(columns))
    is_row = index < len(rows)
    at_lower, at_upper = (columns[index[~is_row & (is_upper == side)] - len(rows)] for side in (0, 1))
    return np.unique(rows[index[is_row]]), at_lower, at_upper


def simplest_duals(problem: Problem, row: int, amount: float, time_limit: float | None) -> Floats | None:
    """Duals, as few and small as can be, that prove that the row must be missed by this amount. None if it need not."""
    sums, finite = _weighted_sums(problem)
    rows, columns = problem.matrix.shape
    is_upper, index = np.divmod(finite, rows + columns)
    totals = np.zeros(columns)
    search = _least_sum(sums, np.append(totals, abs(amount)), np.append(totals, np.inf))
    # A variable's own bound is a plainer reason than a row that leads to another variable's.
    search.cost[index >= rows] = 1e-3
    search.lower[index == row] = search.upper[index == row] = is_upper[index == row] == (amount < 0)
    weights = _solve(search, Deadline(time_limit)).values
    if weights is None:
        return None
    return np.bincount(index, np.where(is_upper, -weights, weights), rows + columns)[:rows].astype(np.float64)


def _weighted_sums(problem: Problem) -> tuple[csr_array, Ints]:
    """A column for each finite side of a row or bound, written as ≥: its coefficients, and under them the side.

    Also where those lie among the lower sides of the rows and columns, followed by their upper sides.
    """
    limits = vstack([problem.matrix, eye_array(len(problem.cost))], format="csr")
    sides = np.concatenate([problem.row_lower, problem.lower, -problem.row_upper, -problem.upper])
    finite = np.flatnonzero(np.isfinite(sides))
    signed = vstack([limits, -limits], format="csr")[finite]
    return vstack([signed.T, csr_array(sides[None, finite])], format="csr"), finite


def _integer_conflict(problem: Problem, deadline: Deadline) -> tuple[Ints, Ints, Ints]:
    def is_infeasible(trial: Problem) -> bool:
        return _solve(trial, deadline).status == "infeasible"

    rows = _needed(np.arange(len(problem.row_lower)), lambda rows: is_infeasible(_part(problem, rows)[0]), deadline)
    part, columns = _part(problem, rows)
    bounds = np.append(part.lower, part.upper)

    def with_only(kept: Ints) -> Problem:
        loose = np.repeat([-np.inf, np.inf], len(columns))
        loose[kept] = bounds[kept]
        return replace(part, lower=loose[: len(columns)], upper=loose[len(columns) :])

    def bounds_suffice(kept: Ints) -> bool:
        # A search over unbounded integers may never end, so each gets only a share of the time.
        return _solve(with_only(kept), Deadline(min(deadline.remaining / 4, 1))).status == "infeasible"

    kept = _needed(np.flatnonzero(np.isfinite(bounds)), bounds_suffice, deadline)
    return rows, columns[kept[kept < len(columns)]], columns[kept[kept >= len(columns)] - len(columns)]


def _needed(items: Ints, suffice: Callable[[Ints], bool], deadline: Deadline) -> Ints:
    """Drop ever shorter runs of items for as long as the rest suffice."""
    length = len(items) + 1
    while length > 1:
        length, first = (min(length, len(items)) + 1) // 2, 0
        while first < len(items) and not deadline.passed:
            rest = np.delete(items, slice(first, first + length))
            if suffice(rest):
                items = rest
            else:
                first += length
    return items


def _part(problem: Problem, rows: Ints) -> tuple[Problem, Ints]:
    """The rows alone, and the columns that appear in them."""
    columns = np.unique(problem.matrix[rows].indices).astype(np.int64)
    return part_of(problem, rows, columns), columns


def _least_sum(matrix: csr_array, row_lower: Floats, row_upper: Floats) -> Problem:
    """The non-negative columns of least sum, which tend to be few."""
    count = matrix.shape[1]
    lower, upper, integer = np.zeros(count), np.full(count, np.inf), np.zeros(count, dtype=bool)
    return Problem(np.ones(count), 0.0, lower, upper, integer, matrix, row_lower, row_upper, [], [])


def runaway(problem: Problem, time_limit: float | None) -> Floats | None:
    """A direction, with few non-zeros and 1 as its largest, in which the cost falls without end.

    Integrality is left out: a feasible MILP is unbounded exactly when its relaxation is.
    """
    scaling = scaling_of(problem)
    ray = _runaway(scaling.apply(problem), time_limit)
    return None if ray is None else ray * scaling.columns / np.abs(ray * scaling.columns).max()


def _runaway(problem: Problem, time_limit: float | None) -> Floats | None:
    # A column for each way in which a variable is free to go; the shortest mix that lowers the cost is sparse.
    up, down = np.flatnonzero(problem.upper == np.inf), np.flatnonzero(problem.lower == -np.inf)
    columns, signs = np.append(up, down), np.append(np.ones(len(up)), -np.ones(len(down)))
    gain = problem.cost[columns] * signs
    if not (gain < 0).any():
        return None
    moves = problem.matrix[:, columns] @ diags_array(signs)
    directions = _least_sum(
        vstack([moves, csr_array(gain[None, :])], format="csr"),
        np.append(np.where(np.isfinite(problem.row_lower), 0.0, -np.inf), -np.inf),
        np.append(np.where(np.isfinite(problem.row_upper), 0.0, np.inf), -1.0),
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
