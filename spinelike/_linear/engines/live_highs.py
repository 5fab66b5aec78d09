"""HiGHS for a live problem: it stays loaded, is told only what changed, and goes on from its last basis."""

import numpy as np

from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import start_at_optimum
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions

# Primal simplex after a change of costs, and dual after one of limits.
_CHOOSE = 0


class LiveHighsEngine(HighsEngine):
    """Each problem must have the rows and columns of the one before, and may have more after them."""

    def __init__(self, options: SolveOptions) -> None:
        super().__init__(options)
        self._model: highs.Highs | None = None
        # The latest LP that was solved, and its solution until a model holds that.
        self._problem: Problem | None = None
        self._first = Solution("failed")

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        if careful or problem.integer.any():
            return super().solve(problem, deadline, careful)
        if self._problem and self._first.values is not None and self._first.duals is not None:
            self._model = highs.load(self._problem, solver="simplex", simplex_strategy=_CHOOSE, threads=self._threads)
            start_at_optimum(self._model, self._problem, self._first.values, self._first.duals)
            self._first = Solution("failed")
        before, self._problem = self._problem, problem
        if self._model is not None and before and _update(self._model, before, problem):
            highs.run(self._model, deadline)
            return highs.answer(self._model, is_mip=False)
        # With no basis to start from, the shortcuts gain more.
        self._model, self._first = None, super().solve(problem, deadline)
        return self._first


def _update(model: highs.Highs, old: Problem, new: Problem) -> bool:
    """Make the model that holds the old problem hold the new one. False if HiGHS does not take a change."""
    rows, columns = old.matrix.shape
    kept = (new.matrix.data, old.matrix.data), (new.row_lower, old.row_lower), (new.row_upper, old.row_upper)
    if not all(now is then or np.array_equal(now[: len(then)], then) for now, then in kept):
        # The problem has been scaled anew.
        return False
    repriced = np.flatnonzero(new.cost[:columns] != old.cost).astype(np.int32)
    moved = np.flatnonzero((new.lower[:columns] != old.lower) | (new.upper[:columns] != old.upper)).astype(np.int32)
    statuses = [
        model.changeObjectiveOffset(new.offset),
        model.changeColsCost(len(repriced), repriced, new.cost[repriced]),
        model.changeColsBounds(len(moved), moved, new.lower[moved], new.upper[moved]),
    ]
    if count := len(new.cost) - columns:
        added = new.cost[columns:], new.lower[columns:], new.upper[columns:]
        statuses.append(model.addCols(count, *added, 0, np.zeros(count, np.int32), np.zeros(0, np.int32), np.zeros(0)))
    if count := len(new.row_lower) - rows:
        matrix, sides = new.matrix[rows:], (new.row_lower[rows:], new.row_upper[rows:])
        entries = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        statuses.append(model.addRows(count, *sides, matrix.nnz, *entries))
    return not any(map(highs.is_error, statuses))
