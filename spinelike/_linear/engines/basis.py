"""A simplex basis as two arrays, so that it can be joined from pieces and carried between problems."""

from typing import NamedTuple, TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats
from spinelike._linear.engines.highs import Highs, is_optimal
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Reduction

Statuses: TypeAlias = NDArray[np.int8]
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)
_STATUS = highspy.HighsBasisStatus
_FOR_HIGHS = np.array([_STATUS.kLower, _STATUS.kBasic, _STATUS.kUpper, _STATUS.kZero], dtype=object)


class Basis(NamedTuple):
    columns: Statuses
    rows: Statuses


def slack_basis(problem: Problem) -> Basis:
    """Every column at a bound and no row binding."""
    columns = _nearest_bound(np.zeros_like(problem.cost), problem.lower, problem.upper)
    return Basis(columns, np.full(len(problem.row_lower), BASIC, dtype=np.int8))


def optimal_basis(highs: Highs, problem: Problem) -> Basis | None:
    """The basis at which a run ended, if that is optimal. `getBasis` would make a Python object for each entry."""
    if not is_optimal(highs):
        return None
    status, basic = highs.getBasicVariables()
    if status == highspy.HighsStatus.kError:
        return None
    values = np.array(highs.getSolution().col_value)
    columns = _nearest_bound(values, problem.lower, problem.upper)
    rows = _nearest_bound(problem.matrix @ values, problem.row_lower, problem.row_upper)
    columns[basic[basic >= 0]] = BASIC
    rows[-1 - basic[basic < 0]] = BASIC
    return Basis(columns, rows)


def start_from(highs: Highs, basis: Basis) -> None:
    """Make the next run start from this basis. HiGHS mends one that is singular or has a wrong number of members."""
    start = highspy.HighsBasis()
    start.col_status, start.row_status = _FOR_HIGHS[basis.columns].tolist(), _FOR_HIGHS[basis.rows].tolist()
    members = np.count_nonzero(basis.columns == BASIC) + np.count_nonzero(basis.rows == BASIC)
    start.valid, start.alien = True, bool(members != len(basis.rows))
    highs.setBasis(start)


class LastBasis:
    """Carries a basis from one rolling window to the next. The two are laid out alike, but may reduce differently."""

    def __init__(self) -> None:
        self._whole: Basis | None = None

    def keep(self, basis: Basis | None, original: Problem, reduction: Reduction) -> None:
        self._whole = basis and slack_basis(original)
        if basis and self._whole:
            self._whole.columns[reduction.columns], self._whole.rows[reduction.rows] = basis

    def fitted(self, original: Problem, reduction: Reduction) -> Basis | None:
        if self._whole is None or (len(self._whole.rows), len(self._whole.columns)) != original.matrix.shape:
            return None
        return Basis(self._whole.columns[reduction.columns], self._whole.rows[reduction.rows])


def _nearest_bound(levels: Floats, lower: Floats, upper: Floats) -> Statuses:
    statuses = np.where(upper - levels < levels - lower, AT_UPPER, AT_LOWER).astype(np.int8)
    statuses[(lower == -np.inf) & (upper == np.inf)] = AT_ZERO
    return statuses
