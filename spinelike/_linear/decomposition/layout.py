"""The reduced problem, with the time step, the week and the series of each column."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import bmat
from scipy.sparse.csgraph import connected_components

from spinelike._data.values import Ints
from spinelike._linear import verify
from spinelike._linear.decomposition.implied import with_implied_bounds
from spinelike._linear.decomposition.intervals import label_range
from spinelike._linear.problem import Block, Problem
from spinelike._linear.shortcuts.reduction import Mask, Reduction, reduce
from spinelike._linear.shortcuts.steps import steps_of

STEPS_IN_A_WEEK = 168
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


def week_length(steps: int) -> int:
    """A horizon of less than two weeks is cut in half."""
    return min(STEPS_IN_A_WEEK, -(-steps // 2))


def shared_columns(problem: Problem, steps: Ints) -> Mask:
    """Investments, and what else lasts longer than a week."""
    blocks = problem.column_blocks
    starts, ends = (np.concatenate([getattr(block.labels, side) for block in blocks]) for side in ("start", "end"))
    times = np.unique(starts[steps > 0])
    spanned = np.searchsorted(times, ends) - np.searchsorted(times, starts, side="right") + 1
    is_investment = np.array([block.is_investment for block in blocks])[block_numbers(blocks)]
    return np.asarray(is_investment | (spanned > week_length(int(steps.max()) + 1)))


def lay_out(problem: Problem) -> Layout:
    steps = steps_of(problem.column_blocks, problem)
    shared, count = shared_columns(problem, steps), int(steps.max()) + 1
    lower, upper = verify.whole_bounds(problem)
    operates = np.diff(problem.matrix[:, ~shared].indptr) > 0
    is_read = np.bincount(problem.matrix[operates].indices, minlength=len(shared)) > 0
    spared = shared & is_read | problem.integer
    reduction = reduce(replace(problem, lower=lower, upper=upper), _demand_rows(problem), spared)
    reduction.problem.matrix.eliminate_zeros()
    steps, length = np.where(shared, -1, steps)[reduction.columns], week_length(count)
    weeks = np.where(steps < 0, -1, np.minimum(steps // length, max(round(count / length), 1) - 1))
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


def block_numbers(blocks: list[Block]) -> Ints:
    return np.repeat(np.arange(len(blocks), dtype=np.int32), [block.size for block in blocks])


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
