"""Lets the nodes' balances be missed, as little as possible, and finds what keeps each from being met."""

from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._explain.pieces import Piece, Pieces
from spinelike._explain.reasons import Members, Miss
from spinelike._explain.terms import Glossary
from spinelike._linear.conflicts import Relaxed, conflict, is_feasible, relax, simplest_duals
from spinelike._linear.deadline import Deadline
from spinelike._linear.problem import Problem

# Blame goes to a node with a demand rather than to one upstream, and to the time when the want is felt.
_WEIGHT_WITHOUT_DEMAND = 20.0
_WEIGHT_OF_EARLINESS = 0.01
# Of a longer sum, such as a year's emissions, an even sample is followed.
_MOST_ROWS_FOLLOWED, _MOST_TERMS_FOLLOWED = 20_000, 5_000
# The slices on either side of a missed balance in which its cause is looked for first, up to so many non-zeros.
_REACHES, _LARGEST_PROOF = (0, 3, 24), 200_000
# A proof may fall short of the amount by this share, and weights below the noise are no part of it.
_SLACK, _NOISE = 1e-9, 1e-6


class Imbalances:
    """`misses` are in order of time, and empty if the piece has a solution."""

    def __init__(self, pieces: Pieces, piece: Piece, rows: Ints, relaxed: Relaxed) -> None:
        self._pieces = pieces
        self.piece = piece
        self._duals = relaxed.duals
        missed = np.flatnonzero(relaxed.amounts)
        self._rows, self._amounts = rows[missed], relaxed.amounts[missed]
        own_rows = piece.rows[self._rows]
        self.misses = list(map(Miss, own_rows.tolist(), (self._amounts * pieces.scaling.rows[own_rows]).tolist()))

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
        return None if relaxed is None else cls(pieces, piece, rows, relaxed)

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
        # The solver's duals are one proof of many, and may go a long way round. A local one is plainer.
        others = [each.row for each in self.misses if each != miss]
        for reach in _REACHES:
            near = self._pieces.around(int(self._pieces.start[miss.row]), reach)
            if near.problem.matrix.nnz > _LARGEST_PROOF or deadline.passed:
                break
            row = int(np.flatnonzero(near.rows == miss.row)[0])
            problem = _without(near.problem, np.flatnonzero(np.isin(near.rows, others)))
            duals = simplest_duals(problem, row, self._amounts[position] * (1 - _SLACK), deadline.remaining)
            if duals is not None:
                return _holding_back(near, row, duals)
            if near.is_whole:
                break
        return _holding_back(self.piece, int(self._rows[position]), self._duals)

    def _shifted(self, problem: Problem, amounts: Floats) -> Problem:
        lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
        lower[self._rows] -= amounts
        upper[self._rows] -= amounts
        return replace(problem, row_lower=lower, row_upper=upper)

    def _contradiction(self, position: int, deadline: Deadline) -> Members:
        """With the other missed balances left out, or failing that eased, any conflict is this one's."""
        problem, others = self.piece.problem, np.delete(self._rows, position)
        eased = self._shifted(problem, self._amounts * (np.arange(len(self._rows)) != position))
        for trial in (_without(problem, others), eased):
            if found := conflict(trial, deadline.remaining):
                return _members(self.piece, found)
        return Members([], [])


def _without(problem: Problem, rows: Ints) -> Problem:
    lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
    lower[rows], upper[rows] = -np.inf, np.inf
    return replace(problem, row_lower=lower, row_upper=upper)


def _holding_back(piece: Piece, first: int, duals: Floats) -> Members:
    """Each variable that would ease a row is stopped by a bound or by other rows, which have variables in turn."""
    matrix, by_column = piece.problem.matrix, piece.problem.matrix.tocsc()
    queue, seen_rows, seen_columns, bounds = [first], {first}, set(), []
    for row in queue:
        first_entry, stop = matrix.indptr[row : row + 2]
        span = slice(first_entry, stop, 1 + (stop - first_entry) // _MOST_TERMS_FOLLOWED)
        for column, gain in zip(matrix.indices[span].tolist(), matrix.data[span] * duals[row], strict=True):
            if (column, gain > 0) in seen_columns:
                continue
            seen_columns.add((column, gain > 0))
            down = slice(by_column.indptr[column], by_column.indptr[column + 1])
            rows = by_column.indices[down]
            gains = by_column.data[down] * duals[rows] * np.sign(gain)
            if gains.sum() > _NOISE:
                bounds.append((int(piece.columns[column]), bool(gain > 0)))
            if len(queue) < _MOST_ROWS_FOLLOWED:
                blocking = [each for each in rows[gains < -_NOISE].tolist() if each not in seen_rows]
                seen_rows.update(blocking)
                queue += blocking
    return Members(piece.rows[queue].tolist(), bounds)


def inherent_conflict(glossary: Glossary, piece: Piece, deadline: Deadline) -> Members | None:
    """Rows and bounds that cannot all hold, whatever the balances do."""
    found = conflict(_without(piece.problem, np.flatnonzero(_weights(glossary)[piece.rows])), deadline.remaining)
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
