"""Lets the nodes' balances be missed, as little as possible, and finds what keeps each from being met."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from spinelike._data.values import Floats, Ints
from spinelike._explain.pieces import Piece, Pieces
from spinelike._explain.reasons import Members, Miss
from spinelike._explain.terms import Glossary
from spinelike._linear.conflicts import Relaxed, conflict, is_feasible, relax
from spinelike._linear.deadline import Deadline
from spinelike._linear.problem import Problem

# Blame goes to a node with a demand rather than to one upstream, and to the time when the want is felt.
_WEIGHT_WITHOUT_DEMAND = 20.0
_WEIGHT_OF_EARLINESS = 0.01
_MOST_ROWS_FOLLOWED = 20_000
_NOISE = 1e-8


class Imbalances:
    """`misses` are in order of time, and empty if the piece has a solution."""

    def __init__(self, piece: Piece, rows: Ints, relaxed: Relaxed) -> None:
        self.piece = piece
        self._duals = relaxed.duals
        missed = np.flatnonzero(relaxed.amounts)
        self._rows, self._amounts = rows[missed], relaxed.amounts[missed]
        self.misses = list(map(Miss, piece.rows[self._rows].tolist(), self._amounts.tolist()))

    @classmethod
    def least(cls, glossary: Glossary, pieces: Pieces, piece: Piece, deadline: Deadline) -> "Imbalances | None":
        """None if missing balances does not help, or if the time runs out."""
        weights = _weights(glossary)
        rows = np.flatnonzero(weights[piece.rows])
        if not rows.size:
            return None
        start, end = pieces.start[piece.rows[rows]], pieces.end[piece.rows[rows]]
        earliness = 1 + _WEIGHT_OF_EARLINESS * (start.max() - start) / max(int(np.ptp(start)), 1)
        weights = weights[piece.rows[rows]] * earliness * (end - start) / (end - start).min()
        relaxed = relax(piece.problem, rows, weights, deadline.remaining)
        return None if relaxed is None else cls(piece, rows, relaxed)

    @property
    def are_reached(self) -> bool:
        """Whether the causes are limits that a solution reaches, or else a contradiction among whole numbers."""
        return self._duals is not None

    def suffice_for(self, problem: Problem, seconds: float) -> bool:
        """Whether the same amounts mend the piece with its integers too."""
        return bool(is_feasible(self._shifted(problem, self._amounts), seconds))

    def causes(self, miss: Miss, deadline: Deadline) -> Members:
        position = self.misses.index(miss)
        if self._duals is None:
            return self._contradiction(position, deadline)
        return self._holding_back(int(self._rows[position]), self._duals)

    def _shifted(self, problem: Problem, amounts: Floats) -> Problem:
        lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
        lower[self._rows] -= amounts
        upper[self._rows] -= amounts
        return replace(problem, row_lower=lower, row_upper=upper)

    def _contradiction(self, position: int, deadline: Deadline) -> Members:
        """With the other missed balances left out, or failing that eased, any conflict is this one's."""
        problem, others = self.piece.problem, np.delete(self._rows, position)
        lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
        lower[others], upper[others] = -np.inf, np.inf
        eased = self._shifted(problem, self._amounts * (np.arange(len(self._rows)) != position))
        for trial in (replace(problem, row_lower=lower, row_upper=upper), eased):
            if found := conflict(trial, deadline.remaining):
                return _members(self.piece, found)
        return Members([], [])

    @cached_property
    def _by_column(self) -> csc_array:
        return self.piece.problem.matrix.tocsc()

    def _holding_back(self, first: int, duals: Floats) -> Members:
        """Each variable that would ease a row is stopped by a bound or by other rows, which have variables in turn."""
        matrix, by_column = self.piece.problem.matrix, self._by_column
        queue, seen_rows, seen_columns, bounds = [first], {first}, set(), []
        for row in queue:
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            for column, gain in zip(matrix.indices[span].tolist(), matrix.data[span] * duals[row], strict=True):
                if (column, gain > 0) in seen_columns:
                    continue
                seen_columns.add((column, gain > 0))
                down = slice(by_column.indptr[column], by_column.indptr[column + 1])
                rows = by_column.indices[down]
                gains = by_column.data[down] * duals[rows] * np.sign(gain)
                if gains.sum() > _NOISE:
                    bounds.append((int(self.piece.columns[column]), bool(gain > 0)))
                if len(queue) < _MOST_ROWS_FOLLOWED:
                    blocking = [each for each in rows[gains < -_NOISE].tolist() if each not in seen_rows]
                    seen_rows.update(blocking)
                    queue += blocking
        return Members(self.piece.rows[queue].tolist(), bounds)


def inherent_conflict(glossary: Glossary, piece: Piece, deadline: Deadline) -> Members | None:
    """Rows and bounds that cannot all hold, whatever the balances do."""
    problem, is_balance = piece.problem, _weights(glossary)[piece.rows] > 0
    lower, upper = np.where(is_balance, -np.inf, problem.row_lower), np.where(is_balance, np.inf, problem.row_upper)
    found = conflict(replace(problem, row_lower=lower, row_upper=upper), deadline.remaining)
    return _members(piece, found) if found else None


def _weights(glossary: Glossary) -> Floats:
    """For each row, how much missing it counts; 0 for all but balances."""
    problem, weights = glossary.problem, np.zeros(len(glossary.problem.row_lower))
    for block, origin in zip(problem.row_blocks, glossary.model.origins, strict=True):
        if origin.is_balance:
            has_demand = (problem.row_lower[block.span] > 0).any() or (problem.row_upper[block.span] < 0).any()
            weights[block.span] = 1.0 if has_demand else _WEIGHT_WITHOUT_DEMAND
    return weights


def _members(piece: Piece, found: tuple[Ints, Ints, Ints]) -> Members:
    rows, at_lower, at_upper = found
    sides = ((at_lower, False), (at_upper, True))
    bounds = [(column, upper) for columns, upper in sides for column in piece.columns[columns].tolist()]
    return Members(piece.rows[rows].tolist(), bounds)
