"""What is known of the whole problem without trust in the weeks: a verified solution, and prices that bound it."""

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear import verify
from spinelike._linear.decomposition.course import relative_gap
from spinelike._linear.decomposition.master import Optimum
from spinelike._linear.decomposition.split import Split
from spinelike._linear.decomposition.week import unpacked
from spinelike._linear.magnitudes import Groups, groups_of
from spinelike._linear.problem import Problem

# A limit counts as lying no further from a value than this many times the largest value of its series.
_REACH = 100.0


class Proof:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.values: Floats | None = None
        self.duals: Floats | None = None
        self.lower, self.upper = -np.inf, np.inf

    @property
    def gap(self) -> float:
        return relative_gap(self.lower, self.upper)

    def examine(self, values: Floats, duals: Floats | None, master_bound: float) -> None:
        """Keep what is better. Prices cannot prove a bound on whole numbers, so there the master's stands."""
        problem = self._problem
        objective = float(problem.cost @ values + problem.offset)
        is_better = objective < self.upper and verify.violation(problem, values) <= verify.TOLERANCE
        if is_better:
            self.values, self.upper = values, objective
        if problem.integer.any():
            self.lower, self.duals = max(self.lower, master_bound), duals if is_better else self.duals
        elif duals is not None and (bound := dual_bound(problem, duals, values)) > self.lower:
            self.lower, self.duals = bound, duals


def joined_duals(parts: Split, rows: int, optimum: Optimum, cut_duals: list[bytes]) -> Floats | None:
    """The weeks' duals, averaged over their cuts with the master's weights. Cuts came a week at a time, in turn."""
    if optimum.row_duals is None or optimum.cut_weights is None:
        return None
    duals = np.zeros(rows)
    for cut in np.flatnonzero(optimum.cut_weights):
        duals[parts.places[cut % len(parts.places)].rows] += optimum.cut_weights[cut] * unpacked(cut_duals[cut])
    own = len(parts.master_rows)
    duals[parts.master_rows] = optimum.row_duals[:own]
    duals[np.unique(parts.share_rows)] = optimum.row_duals[own:]
    return duals


def dual_bound(problem: Problem, duals: Floats, values: Floats) -> float:
    """By weak duality, no solution costs less than this.

    Rounding leaves some prices pressing against a limit that is infinite, or as good as. Such a limit is brought
    within reach, where rounding costs nothing and a real error spoils the bound.
    """
    rows, columns = groups_of(problem)
    of_rows = _least(duals, problem.row_lower, problem.row_upper, problem.matrix @ values, rows)
    of_columns = _least(problem.cost - duals @ problem.matrix, problem.lower, problem.upper, values, columns)
    return problem.offset + of_rows + of_columns


def _least(prices: Floats, lower: Floats, upper: Floats, levels: Floats, series: Groups) -> float:
    sizes = np.exp2(series.largest(np.abs(levels)))
    # A series that the solution leaves at zero could be as large as the others.
    usual = np.median(sizes[sizes > 1]) if (sizes > 1).any() else 1.0
    reach = _REACH * np.repeat(np.maximum(sizes, usual), series.sizes)
    return float(prices @ np.clip(np.where(prices > 0, lower, upper), levels - reach, levels + reach))
