"""Makes the weeks' joined solution feasible, by solving again the steps around each row that it breaks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.intervals import label_range, largest_coefficients
from spinelike._linear.decomposition.layout import Layout
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import reduce


class _Pass(NamedTuple):
    """The steps either side of a broken row, the penalties' factor, and which investments may change."""

    reach: int
    factor: float
    invests: bool = False
    in_whole_units: bool = False


_PASSES = (
    _Pass(36, 2),
    _Pass(36, 1e2, True),
    _Pass(84, 1e3, True),
    _Pass(84, 1e4, True, True),
    _Pass(250, 1e5, True, True),
)
# A tenth of what verification allows.
_BROKEN = verify.TOLERANCE / 10
_NOISE = 1e-11


class Repair:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._problem = layout, layout.problem
        self._by_column, self._sizes = layout.problem.matrix.tocsc(), abs(layout.problem.matrix)
        self._earliest, self._latest = label_range(layout.problem.matrix, layout.steps)

    def broken_rows(self, values: Floats) -> Ints:
        problem, activity = self._problem, self._problem.matrix @ values
        breach = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
        return np.flatnonzero(breach > _BROKEN + _NOISE * (self._sizes @ np.abs(values)))

    def __call__(self, values: Floats, penalties: Floats, deadline: Deadline) -> Floats:
        """Values that break fewer rows, and mostly none. No row is broken by more than it was."""
        values, steps = values.copy(), self._layout.steps
        for reach, factor, may_invest, in_whole_units in _PASSES:
            capacities = (steps < 0) & (~self._problem.integer | in_whole_units)
            broken = self.broken_rows(values)
            for first, last in self._windows(broken, reach):
                if deadline.passed:
                    return values
                if may_invest:
                    # More capacity for one window often mends the others too.
                    broken = self.broken_rows(values)
                    if not ((self._latest[broken] >= first) & (self._earliest[broken] <= last)).any():
                        continue
                free = np.flatnonzero((steps >= max(first, 0)) & (steps <= last) | capacities & may_invest)
                self._solve_again(values, free, penalties * factor, deadline)
        return values

    def _windows(self, rows: Ints, reach: int) -> Iterator[tuple[int, int]]:
        """Stretches of steps that cover the rows. Those of a row over the whole horizon come last."""
        earliest, latest = self._earliest[rows], self._latest[rows]
        is_local = latest - earliest <= 2 * reach
        middles, covered = np.unique((earliest + latest)[is_local] // 2), -np.inf
        for middle in middles.tolist():
            if middle > covered:
                covered = middles[middles <= middle + reach].max()
                yield middle - reach, int(covered) + reach
        if not is_local.all():
            for first in range(earliest[~is_local].min(), latest[~is_local].max() + 1, 2 * reach):
                yield first, first + 2 * reach

    def _solve_again(self, values: Floats, free: Ints, penalties: Floats, deadline: Deadline) -> None:
        """Choose these columns anew, and leave them as they are if the solver fails."""
        problem, entries = self._problem, self._by_column[:, free].tocsr()
        rows = np.flatnonzero(np.diff(entries.indptr))
        if not rows.size:
            return
        matrix, activity = entries[rows], (problem.matrix @ values)[rows]
        lower, upper = problem.row_lower[rows] - activity, problem.row_upper[rows] - activity
        breach = np.maximum(lower, 0) + np.minimum(upper, 0)
        elastic = np.flatnonzero(np.abs(breach) > _BROKEN / 10)
        # What is broken by no more than rounding stays so.
        rounding = np.abs(breach) <= _BROKEN / 10
        lower, upper = np.where(rounding, lower - breach, lower), np.where(rounding, upper - breach, upper)
        sizes, count = largest_coefficients(matrix)[elastic], len(elastic)
        slacks = coo_array((np.sign(breach[elastic]) * sizes, (elastic, np.arange(count))), shape=(len(rows), count))
        own = matrix @ values[free]
        window = Problem(
            cost=np.append(problem.cost[free], penalties[self._layout.families[rows[elastic]]]),
            offset=0.0,
            lower=np.append(problem.lower[free], np.zeros(count)),
            upper=np.append(problem.upper[free], np.abs(breach[elastic]) / sizes),
            integer=np.append(problem.integer[free], np.zeros(count, dtype=bool)),
            matrix=csr_array(hstack([matrix, slacks], format="csr")),
            row_lower=lower + own,
            row_upper=upper + own,
            column_blocks=[],
            row_blocks=[],
        )
        reduction = reduce(window, spared_columns=window.integer)
        for presolve in ("on", "off"):
            model = highs.load(replace(reduction.problem, offset=0.0), presolve=presolve, threads=1)
            highs.run(model, deadline)
            if highs.is_optimal(model):
                found = reduction.restore(np.array(model.getSolution().col_value), None)[0][: len(free)]
                found = np.where(problem.integer[free], np.round(found), found)
                values[free] = np.clip(found, problem.lower[free], problem.upper[free])
                return
