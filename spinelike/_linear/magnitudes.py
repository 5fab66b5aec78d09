"""How large a problem's rows and columns are likely to be, judged from its numbers alone. All sizes are powers of two.

A coefficient ties the unit of its row to that of its column: 1 says that they are the same, and 4e-10 that one is in
MWh and the other in megatonnes. Demands and limits then tell how large things are in each family of tied units.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints
from spinelike._linear.problem import Block, Problem
from spinelike._linear.shortcuts.memory import Memory

# Up to 2³, a coefficient is an efficiency and no change of unit. Else losses would add up along a chain of steps.
_SAME_UNIT = 3
# A number this far below the largest demand, and below 2⁻¹⁰ as it stands, is what rounding left of a zero.
_NOISE_BELOW, _SMALL = 40, -10
# A limit this far below it, such as a solar plant's at night, is not worth making all other numbers large.
_LIMITS_BELOW = 20


class Groups(NamedTuple):
    """Runs of rows or columns that share a unit: the blocks, or without names each alone."""

    firsts: Ints
    sizes: Ints

    @classmethod
    def of(cls, blocks: list[Block], count: int) -> "Groups":
        firsts = np.array([block.first for block in blocks if block.size], np.int64) if blocks else np.arange(count)
        return cls(firsts, np.diff(firsts, append=count))

    @classmethod
    def runs(cls, numbers: Ints) -> "Groups":
        """Neighbours with the same number go together, and each with -1 stands alone."""
        firsts = np.flatnonzero((np.diff(numbers, prepend=-1) != 0) | (numbers < 0))
        return cls(firsts, np.diff(firsts, append=len(numbers)))

    @property
    def numbers(self) -> Ints:
        """Each member's group."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)

    def largest(self, numbers: Floats) -> Floats:
        """The exponent of each group's largest finite number, or -inf if none is above 0."""
        if not numbers.size:
            return np.zeros(0)
        with np.errstate(divide="ignore"):
            largest: Floats = np.maximum.reduceat(np.where(np.isfinite(numbers), numbers, 0), self.firsts).clip(0)
            return np.log2(largest)


def groups_of(problem: Problem) -> tuple[Groups, Groups]:
    return Groups.of(problem.row_blocks, len(problem.row_lower)), Groups.of(problem.column_blocks, len(problem.cost))


def each_alone(problem: Problem) -> tuple[Groups, Groups]:
    return Groups.of([], len(problem.row_lower)), Groups.of([], len(problem.cost))


class Magnitudes(NamedTuple):
    """For the groups of rows and then of columns: the smallest and largest amount that matters, in their own unit."""

    low: Floats
    high: Floats


class _Ties(NamedTuple):
    """What the matrix alone says of the groups."""

    family: Ints
    unit: Floats
    # The groups of rows that meet integer columns, each with the exponent of its coefficient.
    counting_rows: Ints
    per_count: Floats
    is_empty_row: NDArray[np.bool_]


def _ties(problem: Problem, rows: Groups, columns: Groups) -> _Ties:
    count = len(rows.firsts)
    row, column, exponent = _coefficients(problem.matrix, rows, columns)
    counts = (columns.largest(problem.integer.astype(np.float64)) == 0)[column]
    family, unit = _families(count + len(columns.firsts), row[~counts], count + column[~counts], exponent[~counts])
    return _Ties(family, unit, row[counts], exponent[counts], np.bincount(row, minlength=count) == 0)


def magnitudes(problem: Problem, rows: Groups, columns: Groups, memory: Memory) -> Magnitudes:
    count = len(rows.firsts)
    layout = np.concatenate(
        [rows.firsts, columns.firsts, np.flatnonzero(problem.integer), [count, len(columns.firsts)]]
    )
    ties = memory.recall("ties", memory.begin(problem.matrix), layout, partial(_ties, problem, rows, columns))
    family, unit = ties.family, ties.unit

    demands = rows.largest(np.maximum(problem.row_lower, -problem.row_upper))
    sides = np.maximum(rows.largest(np.abs(problem.row_lower)), rows.largest(np.abs(problem.row_upper)))
    # The past is fixed columns. It may hold rounding, or a store that stands for an endless supply.
    is_fixed = problem.lower == problem.upper
    bounds = np.maximum(
        *(columns.largest(np.abs(np.where(is_fixed, 0, each))) for each in (problem.lower, problem.upper))
    )
    fixed = columns.largest(np.abs(np.where(is_fixed, problem.lower, 0)))

    def in_family(where: Ints, exponents: Floats) -> tuple[Ints, Floats, Floats]:
        where, exponents = where[np.isfinite(exponents)], exponents[np.isfinite(exponents)]
        return family[where], exponents - unit[where], exponents

    # What one whole unit brings to a row, such as a plant's capacity, is a limit too.
    everyone = np.arange(len(family))
    limits = in_family(np.append(everyone, ties.counting_rows), np.concatenate([sides, bounds, ties.per_count]))
    high = np.full(len(family), -np.inf)
    wanted = in_family(everyone[:count], demands)
    np.maximum.at(high, *wanted[:2])
    for owners, sizes in (limits[:2], in_family(everyone[count:], fixed)[:2], (family, -unit)):
        members = np.bincount(owners, minlength=len(family))
        is_unknown = np.isinf(high) & (members > 0)
        high[is_unknown] = np.bincount(owners, sizes, len(family))[is_unknown] / members[is_unknown]
    low = high.copy()
    for (owners, sizes, plains), reach in ((limits, _LIMITS_BELOW), (wanted, _NOISE_BELOW)):
        matters = (sizes >= high[owners] - reach) | (plains >= _SMALL)
        np.minimum.at(low, owners[matters], sizes[matters])
    low, high = low[family] + unit, high[family] + unit
    # A row without columns has nothing to tell its unit by, so its side is held against all others.
    is_noise = ties.is_empty_row & (sides < min(limits[2].max(initial=-np.inf) - _NOISE_BELOW, _SMALL))
    low[:count][is_noise] = high[:count][is_noise] = 0
    return Magnitudes(low, high)


def _coefficients(matrix: csr_array, rows: Groups, columns: Groups) -> tuple[Ints, Ints, Floats]:
    """The groups that meet, and the exponent of their mean coefficient. A mean is blind to a few tiny ones."""
    height, width = len(rows.firsts), len(columns.firsts)
    starts = matrix.indptr[np.append(rows.firsts, matrix.shape[0])]
    group = columns.numbers[matrix.indices]
    if height * width <= 4 * matrix.nnz + 10_000:
        pair = np.repeat(np.arange(height) * width, np.diff(starts)) + group
        sums, members = np.bincount(pair, np.abs(matrix.data)), np.bincount(pair)
        pairs = np.flatnonzero(sums)
        return pairs // max(width, 1), pairs % max(width, 1), np.log2(sums[pairs] / members[pairs])
    # The imaginary part counts the coefficients.
    totals = csr_array((np.abs(matrix.data) + 1j, group, starts), shape=(height, width))
    totals.sum_duplicates()
    row, means = np.repeat(np.arange(height), np.diff(totals.indptr)), totals.data.real / totals.data.imag
    return row[means > 0], totals.indices[means > 0].astype(np.int64), np.log2(means[means > 0])


def _families(count: int, first: Ints, second: Ints, steps: Floats) -> tuple[Ints, Floats]:
    """Each group's family, and its unit there, so that unit[first] = unit[second] + step.

    Where ties disagree, those nearest to 1 count: they are Borůvka's minimum spanning forest.
    """
    steps = np.where(np.abs(steps) <= _SAME_UNIT, 0.0, np.round(steps))
    order = np.argsort(np.abs(steps), kind="stable")
    first, second, steps = first[order], second[order], steps[order]
    everyone = np.arange(count)
    family, unit = everyone, np.zeros(count)
    while (apart := family[first] != family[second]).any():
        first, second, steps = first[apart], second[apart], steps[apart]
        best = np.full(count, len(steps))
        for ends in (first, second):
            np.minimum.at(best, family[ends], np.arange(len(steps)))
        heads = np.flatnonzero(best < len(steps))
        one, other = first[best[heads]], second[best[heads]]
        is_first = family[one] == heads
        parent, above = everyone.copy(), np.zeros(count)
        parent[heads] = np.where(is_first, family[other], family[one])
        above[heads] = np.where(is_first, 1, -1) * (unit[other] + steps[best[heads]] - unit[one])
        # Of two that chose each other, the first stays the head.
        stays = (parent[parent] == everyone) & (everyone < parent)
        parent[stays], above[stays] = everyone[stays], 0
        while (parent[parent] != parent).any():
            parent, above = parent[parent], above + above[parent]
        family, unit = parent[family], unit + above[family]
    return family, unit
