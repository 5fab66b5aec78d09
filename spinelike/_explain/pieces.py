"""Stretches of time cut out of a problem. If one has no solution, neither has the whole; and it is quick to study."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.parts import part_of
from spinelike._linear.problem import Problem
from spinelike._linear.scaling import scaling_of

_MOST_ROUNDS = 12


@dataclass(frozen=True)
class Piece:
    """`rows` and `columns` are the whole problem's numbers for those of `problem`. The rows are in order of time."""

    problem: Problem
    rows: Ints
    columns: Ints
    is_whole: bool
    # Whether no other row has any of its columns, so that what holds for it holds in the whole.
    is_separate: bool

    @property
    def without_integers(self) -> "Piece":
        return replace(self, problem=replace(self.problem, integer=np.zeros_like(self.problem.integer)))


class Pieces:
    """They are scaled, so that what is found in them does not depend on the model's units."""

    def __init__(self, problem: Problem) -> None:
        self.scaling = scaling_of(problem)
        self._problem = problem = self.scaling.apply(problem)
        none = np.zeros(0, dtype=np.int64)
        self.start: Ints = np.concatenate([none, *(block.labels.start for block in problem.row_blocks)])
        self.end: Ints = np.concatenate([none, *(block.labels.end for block in problem.row_blocks)])
        self.times = np.unique(self.start)
        self._entries = np.bincount(problem.matrix.indices, minlength=len(problem.cost))

    def whole(self) -> Piece:
        rows, columns = np.argsort(self.start, kind="stable"), np.arange(len(self._problem.cost))
        return Piece(part_of(self._problem, rows, columns), rows, columns, True, True)

    def around(self, time: int, reach: int) -> Piece:
        """The rows of the slice that starts at this time, and of so many slices on either side."""
        middle = max(int(np.searchsorted(self.times, time, "right")) - 1, 0)
        first, last = max(middle - reach, 0), min(middle + reach, len(self.times) - 1)
        if first == 0 and last == len(self.times) - 1:
            return self.whole()
        rows = np.flatnonzero((self.start <= self.times[last]) & (self.end > self.times[first]))
        rows = rows[np.argsort(self.start[rows], kind="stable")]
        columns = np.unique(self._problem.matrix[rows].indices).astype(np.int64)
        part = part_of(self._problem, rows, columns)
        return Piece(part, rows, columns, False, bool(self._entries[columns].sum() == part.matrix.nnz))

    def in_turn(self, reach: int) -> Iterator[Piece]:
        """Overlapping pieces from the first slice to the last."""
        for time in self.times[:: reach + reach // 2]:
            yield self.around(time, reach)

    def suspect_times(self, deadline: Deadline) -> Ints:
        """When rows fail by plain reasoning on bounds, which takes a fraction of a solver's time."""
        problem = self._problem
        lower, upper = (bound.copy() for bound in verify.whole_bounds(problem))
        matrix = problem.matrix
        row = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
        sides = []
        for sign, side in ((1.0, problem.row_upper), (-1.0, problem.row_lower)):
            entries = np.isfinite(side)[row]
            sides.append((row[entries], matrix.indices[entries], sign * matrix.data[entries], sign * side))
        for _ in range(_MOST_ROUNDS):
            before = lower.copy(), upper.copy()
            for rows, columns, coefficients, side in sides:
                failing = _tighten(rows, columns, coefficients, side, lower, upper)
                if failing.size:
                    return np.unique(self.start[failing])
                lower, upper = verify.whole_bounds(replace(problem, lower=lower, upper=upper))
                if (crossed := np.flatnonzero(lower > upper + verify.TOLERANCE)).size:
                    return np.unique(np.concatenate([each.labels.start for each in problem.column_blocks])[crossed])
            if deadline.passed or (np.array_equal(before[0], lower) and np.array_equal(before[1], upper)):
                break
        return self.times[:0]


def _tighten(rows: Ints, columns: Ints, coefficients: Floats, side: Floats, lower: Floats, upper: Floats) -> Ints:
    """For rows that read Σ ≤ side: narrow the bounds to what the other terms leave, and return the rows that fail."""
    rises = coefficients > 0
    least = coefficients * np.where(rises, lower[columns], upper[columns])
    is_endless = np.isinf(least)
    least[is_endless] = 0.0
    endless = np.bincount(rows[is_endless], minlength=len(side))
    room = side - np.bincount(rows, least, len(side))
    # A term is bounded if no other in its row is endless.
    is_bounded = endless[rows] == is_endless
    bound = (room[rows] + least) / coefficients
    np.minimum.at(upper, columns[is_bounded & rises], bound[is_bounded & rises])
    np.maximum.at(lower, columns[is_bounded & ~rises], bound[is_bounded & ~rises])
    return np.flatnonzero((endless == 0) & (room < -verify.TOLERANCE * np.maximum(np.abs(side), 1)) & np.isfinite(side))
