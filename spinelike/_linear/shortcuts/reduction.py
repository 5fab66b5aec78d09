"""Makes a problem smaller in a few passes over its arrays, and carries the smaller one's solution back.

HiGHS's presolve finds the same, but slowly, in several times the memory, and not at all when it is given a basis.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from spinelike._data.values import Floats, Ints
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.memory import NO_MEMORY, Memory

_ROUNDS = 3
# A round that finds less than this share of the columns to substitute is not worth a copy of the matrix.
_LEAST_SHARE = 0.01
# Dividing by a coefficient much smaller or larger than its neighbour would distort the solver's tolerances.
_LARGEST_RATIO = 1e3
_NOISE = 1e-9
_CRUMB = 1e-13

Mask: TypeAlias = NDArray[np.bool_]


class Point(NamedTuple):
    values: Floats
    duals: Floats
    reduced_costs: Floats


Undo: TypeAlias = Callable[[Point], Point]


class Step(NamedTuple):
    """A smaller problem, and the rows and columns that it keeps."""

    problem: Problem
    undo: Undo
    rows: Mask | slice = slice(None)
    columns: Mask | slice = slice(None)


@dataclass
class Reduction:
    """The smaller `problem` has the same optimum. Its rows may have two finite sides."""

    problem: Problem
    # The original index of each row and column that is left.
    rows: Ints
    columns: Ints
    undo: list[Undo]

    def restore(self, values: Floats, duals: Floats | None) -> tuple[Floats, Floats | None]:
        """The values and duals of all the original columns and rows."""
        known = np.zeros_like(self.problem.row_lower) if duals is None else duals
        point = Point(values, known, self.problem.cost - known @ self.problem.matrix)
        for undo in reversed(self.undo):
            point = undo(point)
        return point.values, None if duals is None else point.duals

    def apply(self, step: Step) -> None:
        self.problem, self.rows, self.columns = step.problem, self.rows[step.rows], self.columns[step.columns]
        self.undo.append(step.undo)


def reduce(
    problem: Problem, spared_rows: Mask | None = None, spared_columns: Mask | None = None, memory: Memory = NO_MEMORY
) -> Reduction:
    """Spared columns are not substituted, and spared rows substitute none. Integer columns must be spared."""
    rows, columns = (np.arange(count, dtype=np.int32) for count in problem.matrix.shape)
    reduction = Reduction(
        replace(problem, matrix=memory.begin(problem.matrix), column_blocks=[], row_blocks=[]), rows, columns, []
    )
    for last in [False] * _ROUNDS + [True]:
        if step := _without_fixed_columns(reduction.problem, memory):
            reduction.apply(step)
        if step := _rows_as_bounds(reduction.problem, memory):
            reduction.apply(step)
        if last:
            break
        matrix = reduction.problem.matrix
        unusable = memory.widened("inequalities", matrix, reduction.problem.row_lower != reduction.problem.row_upper)
        usable = ~unusable if spared_rows is None else ~unusable & ~spared_rows[reduction.rows]
        spared = None if spared_columns is None else spared_columns[reduction.columns]
        key = usable if spared is None else np.append(usable, spared)
        pivots = memory.recall("pivots", matrix, key, partial(_pivots, matrix, usable, spared))
        if len(pivots[0]) <= _LEAST_SHARE * len(reduction.columns):
            break
        reduction.apply(substitution(reduction.problem, *pivots, memory))
    return reduction


class _Sides(NamedTuple):
    """A matrix to multiply from either side. SciPy takes longer to transpose a small one than to multiply by it."""

    plain: csr_array
    transposed: csr_array

    @classmethod
    def of(cls, matrix: csr_array) -> "_Sides":
        return cls(matrix, matrix.T)


def _spread(kept: Mask, of_kept: Floats, of_others: Floats | float) -> Floats:
    result = np.empty(len(kept))
    result[kept], result[~kept] = of_kept, of_others
    return result


def _with_columns(problem: Problem, kept: Mask, matrix: csr_array) -> Problem:
    return replace(
        problem,
        cost=problem.cost[kept],
        lower=problem.lower[kept],
        upper=problem.upper[kept],
        integer=problem.integer[kept],
        matrix=matrix,
    )


def _without_fixed_columns(problem: Problem, memory: Memory) -> Step | None:
    matrix = problem.matrix
    kept = memory.widened("free columns", matrix, problem.lower != problem.upper)
    if kept.all():
        return None
    values, cost = problem.lower[~kept], problem.cost[~kept]
    rest, entries = memory.recall("fixed", matrix, kept, lambda: (matrix[:, kept], _Sides.of(matrix[:, ~kept].tocsc())))
    shift = entries.plain @ values

    def undo(point: Point) -> Point:
        reduced_costs = _spread(kept, point.reduced_costs, cost - entries.transposed @ point.duals)
        return Point(_spread(kept, point.values, values), point.duals, reduced_costs)

    smaller = replace(
        _with_columns(problem, kept, rest),
        offset=problem.offset + float(cost @ values),
        row_lower=problem.row_lower - shift,
        row_upper=problem.row_upper - shift,
    )
    return Step(smaller, undo, columns=kept)


def _rows_as_bounds(problem: Problem, memory: Memory) -> Step | None:
    """Turn rows of one term into bounds, and drop the rows that the bounds imply."""
    matrix = problem.matrix
    single, rows, columns, factors = memory.recall("single", matrix, None, partial(_rows_of_one_term, matrix))
    ends = problem.row_lower[rows] / factors, problem.row_upper[rows] / factors
    floors, ceilings = np.minimum(*ends), np.maximum(*ends)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, columns, floors)
    np.minimum.at(upper, columns, ceilings)
    if (lower > upper + _NOISE).any():
        # Whether this is infeasible or within tolerance is for the solver to say.
        return None
    # The row that sets a bound earns the column's reduced cost, when that presses against the bound.
    setters = []
    for sign, limits, bounds in ((1, floors, lower), (-1, ceilings, upper)):
        binding = np.flatnonzero((limits == bounds[columns]) & np.isfinite(limits))
        earliest = np.full(len(bounds), len(rows))
        np.minimum.at(earliest, columns[binding], binding)
        first = earliest[earliest < len(rows)]
        setters.append((sign, rows[first].astype(np.int32), columns[first], factors[first]))
    tighter = replace(problem, lower=np.minimum(lower, upper), upper=upper)
    kept = memory.widened("needed rows", matrix, ~(single | _implied(tighter, memory)))
    if kept.all():
        return None

    def undo(point: Point) -> Point:
        duals, reduced_costs = _spread(kept, point.duals, 0.0), point.reduced_costs.copy()
        for sign, rows, columns, factors in setters:
            earned = sign * np.maximum(sign * point.reduced_costs[columns], 0)
            duals[rows] += earned / factors
            reduced_costs[columns] -= earned
        return Point(point.values, duals, reduced_costs)

    row_lower, row_upper = problem.row_lower[kept], problem.row_upper[kept]
    rest = memory.recall("rows", matrix, kept, lambda: matrix[kept])
    return Step(replace(tighter, matrix=rest, row_lower=row_lower, row_upper=row_upper), undo, rows=kept)


def _rows_of_one_term(matrix: csr_array) -> tuple[Mask, Ints, Ints, Floats]:
    """Which they are, as a mask and by number, with their columns and coefficients."""
    single = np.diff(matrix.indptr) == 1
    rows = np.flatnonzero(single)
    entries = matrix.indptr[rows]
    return single, rows, matrix.indices[entries], matrix.data[entries]


def _by_sign(matrix: csr_array) -> csr_array:
    """Negative coefficients move to a second set of columns, which takes the opposite bounds."""
    rows, columns = matrix.shape
    indices = np.where(matrix.data < 0, matrix.indices + columns, matrix.indices)
    return csr_array((matrix.data, indices, matrix.indptr), shape=(rows, 2 * columns))


def _implied(problem: Problem, memory: Memory) -> Mask:
    by_sign = memory.recall("by sign", problem.matrix, None, partial(_by_sign, problem.matrix))
    least, most = by_sign @ np.append(problem.lower, problem.upper), by_sign @ np.append(problem.upper, problem.lower)
    return np.asarray((least >= problem.row_lower) & (most <= problem.row_upper))


def _pivots(matrix: csr_array, usable: Mask, spared: Mask | None) -> tuple[Ints, Ints, Floats]:
    """Usable equalities, each with a column that it determines and that is in none of the others.

    Rows of two terms qualify, and rows whose column appears nowhere else: neither adds non-zeros.
    """
    count = matrix.shape[1]
    equalities = np.flatnonzero((np.diff(matrix.indptr) > 1) & usable)
    part = matrix[equalities]
    if not part.nnz:
        return equalities, equalities, part.data
    lengths, sizes = np.diff(part.indptr), np.abs(part.data)
    row = np.repeat(np.arange(len(equalities), dtype=np.int32), lengths)
    uses = np.bincount(matrix.indices, minlength=count)[part.indices]
    fits = (uses == 1) | (lengths == 2)[row]
    if spared is not None:
        fits &= ~spared[part.indices]
    fits &= (sizes * _LARGEST_RATIO >= np.maximum.reduceat(sizes, part.indptr[:-1])[row]) & (
        sizes <= _LARGEST_RATIO * np.minimum.reduceat(sizes, part.indptr[:-1])[row]
    )
    is_candidate = np.bincount(row[fits], minlength=len(equalities)) > 0
    fits &= np.bincount(part.indices[is_candidate[row]], minlength=count)[part.indices] == 1
    entries = np.flatnonzero(fits)
    entries = entries[np.lexsort((uses[entries], row[entries]))]
    entries = entries[np.diff(row[entries], prepend=-1) > 0]
    entries = entries[np.argsort(part.indices[entries])]
    return equalities[row[entries]], part.indices[entries], part.data[entries]


def substitution(problem: Problem, rows: Ints, columns: Ints, pivots: Floats, memory: Memory = NO_MEMORY) -> Step:
    """Replace each pivot column by `base + formula · others`. Its row stays, to hold the column's bounds.

    The columns are in rising order, and each of the rows holds only its own.
    """
    kept = np.ones(len(problem.cost), dtype=bool)
    kept[columns] = False
    make = partial(_substituted, problem.matrix, rows, kept, pivots)
    matrix, formula, entries = memory.recall("substituted", problem.matrix, np.append(rows, columns), make)
    rest = _with_columns(problem, kept, matrix)
    base, cost = problem.row_lower[rows] / pivots, problem.cost[columns]
    shift = entries.plain @ base
    row_lower, row_upper = problem.row_lower - shift, problem.row_upper - shift
    row_lower[rows], row_upper[rows] = problem.lower[columns] - base, problem.upper[columns] - base

    def undo(point: Point) -> Point:
        duals = point.duals.copy()
        duals[rows] = (cost - entries.transposed @ point.duals) / pivots
        values = _spread(kept, point.values, base + formula.plain @ point.values)
        return Point(values, duals, _spread(kept, point.reduced_costs, point.duals[rows]))

    smaller = replace(
        rest,
        cost=rest.cost + formula.transposed @ cost,
        offset=problem.offset + float(cost @ base),
        row_lower=row_lower,
        row_upper=row_upper,
    )
    return Step(smaller, undo, columns=kept)


def _substituted(matrix: csr_array, rows: Ints, kept: Mask, pivots: Floats) -> tuple[csr_array, _Sides, _Sides]:
    """The matrix of the kept columns, the formula for the others, and the others' entries."""
    rest, entries = matrix[:, kept], matrix[:, ~kept]
    formula = csr_array(diags_array(-1 / pivots) @ rest[rows])
    # A pivot row becomes the pivot column alone, so that substituting leaves the formula there.
    entries.data[entries.indptr[rows]] = 1
    in_pivot_row = np.zeros(matrix.shape[0], dtype=bool)
    in_pivot_row[rows] = True
    rest.data[np.repeat(in_pivot_row, np.diff(rest.indptr))] = 0
    return _sum(rest, entries @ formula), _Sides.of(formula), _Sides.of(entries)


def _sum(first: csr_array, second: csr_array) -> csr_array:
    """The sum, without the crumbs that rounding leaves where terms cancel."""
    total = first + second
    if np.abs(total.data).min(initial=np.inf) > _CRUMB * np.abs(first.data).max(initial=0):
        return total
    return csr_array(total.multiply(abs(total) > _CRUMB * abs(first)))
