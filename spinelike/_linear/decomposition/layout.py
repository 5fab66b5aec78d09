"""The reduced problem, with the time step, the week and the series of each column."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import bmat
from scipy.sparse.csgraph import connected_components

from spinelike._data.values import Ints
from spinelike._linear import verify
from spinelike._linear.decomposition.calendar import block_numbers, calendar_of
from spinelike._linear.decomposition.implied import with_implied_bounds
from spinelike._linear.decomposition.intervals import label_range
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Mask, Reduction, reduce

# A part of a week that has fewer columns is not worth a solver and cuts of its own.
_LEAST_COLUMNS = 500


@dataclass
class Layout:
    """All arrays are over the rows or columns of `reduction.problem`."""

    reduction: Reduction
    week_length: int
    # Both are −1 for a column that belongs to no one week, such as a capacity.
    steps: Ints
    pieces: Ints
    # The number of each column's block, and of each row's.
    series: Ints
    families: Ints
    # The reduction turns a balance with a free spill into an inequality, which must still link its weeks.
    was_equality: Mask

    @property
    def problem(self) -> Problem:
        return self.reduction.problem


def lay_out(problem: Problem) -> Layout:
    calendar = calendar_of(problem)
    shared = calendar.steps < 0
    lower, upper = verify.whole_bounds(problem)
    operates = np.diff(problem.matrix[:, ~shared].indptr) > 0
    is_read = np.bincount(problem.matrix[operates].indices, minlength=len(shared)) > 0
    spared = shared & is_read | problem.integer
    reduction = reduce(replace(problem, lower=lower, upper=upper), _demand_rows(problem), spared)
    reduction.problem.matrix.eliminate_zeros()
    steps, length = calendar.steps[reduction.columns], calendar.week_length
    weeks = np.searchsorted(calendar.first_steps, steps, side="right") - 1
    # The columns that may go to the master are those of equalities across a border.
    first, last = label_range(reduction.problem.matrix, weeks)
    was_equality = (problem.row_lower == problem.row_upper)[reduction.rows]
    on_border = np.bincount(reduction.problem.matrix[(first < last) & was_equality].indices, minlength=len(weeks)) > 0
    reduction.apply(with_implied_bounds(reduction.problem, on_border & (weeks >= 0)))
    return Layout(
        reduction,
        length,
        steps,
        _branches(reduction.problem, weeks, steps, length),
        block_numbers(problem.column_blocks)[reduction.columns],
        block_numbers(problem.row_blocks)[reduction.rows],
        was_equality,
    )


def _demand_rows(problem: Problem) -> Mask:
    """Substituting a dear slack out of a balance with a demand would make the cost a difference of huge numbers."""
    families = block_numbers(problem.row_blocks)
    has_demand = (problem.row_lower != 0) & (np.diff(problem.matrix.indptr) > 2)
    return np.asarray(np.bincount(families, has_demand) > 0)[families]


def _branches(problem: Problem, weeks: Ints, steps: Ints, length: int) -> Ints:
    """Number the pieces: each week, or each of its parts that no row joins, such as stochastic branches."""
    first, last = label_range(problem.matrix, weeks)
    own = np.flatnonzero(weeks >= 0)
    inner = problem.matrix[(first == last) & (first >= 0)][:, own]
    count, parts = connected_components(bmat([[None, inner.T], [inner, None]]), directed=False)
    parts = parts[: len(own)]
    earliest, latest = np.full(count, np.iinfo(np.int32).max), np.full(count, -1)
    np.minimum.at(earliest, parts, steps[own])
    np.maximum.at(latest, parts, steps[own])
    sizes, largest = np.bincount(parts, minlength=count), np.zeros(weeks.max(initial=0) + 1, dtype=np.int64)
    np.maximum.at(largest, weeks[own], sizes[parts])
    is_apart = ((sizes >= _LEAST_COLUMNS) & (latest - earliest >= length // 2))[parts]
    is_apart &= 4 * sizes[parts] >= largest[weeks[own]]
    # The rest of a week joins one of its large parts.
    host = np.zeros_like(largest)
    host[weeks[own][is_apart]] = parts[is_apart]
    keys = weeks[own].astype(np.int64) * count + np.where(is_apart, parts, host[weeks[own]])
    pieces = np.full(len(weeks), -1)
    pieces[own] = np.unique(keys, return_inverse=True)[1]
    return pieces
