"""A simplex basis as two arrays, so that it can be joined from pieces and carried between problems."""

from typing import NamedTuple, TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats
from spinelike._linear import verify
from spinelike._linear.engines.highs import Highs, is_error, is_optimal
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Reduction

# Before it, crossover can crash the process. Installing another package may have brought such a version in.
_CROSSOVER_WORKS_FROM = (1, 16, 1)
Statuses: TypeAlias = NDArray[np.int8]
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)
_STATUS = highspy.HighsBasisStatus
_FOR_HIGHS = np.array([_STATUS.kLower, _STATUS.kBasic, _STATUS.kUpper, _STATUS.kZero], dtype=object)


class Basis(NamedTuple):
    columns: Statuses
    rows: Statuses


class Members(NamedTuple):
    columns: NDArray[np.bool_]
    rows: NDArray[np.bool_]


def slack_basis(problem: Problem) -> Basis:
    """Every column at a bound and no row binding."""
    columns = _nearest_bound(np.zeros_like(problem.cost), problem.lower, problem.upper)
    return Basis(columns, np.full(len(problem.row_lower), BASIC, dtype=np.int8))


def optimal_basis(highs: Highs, problem: Problem) -> Basis | None:
    """The basis at which a run ended, if that is optimal."""
    basic = basic_members(highs)
    if basic is None:
        return None
    basis = nearest_bounds(problem, np.array(highs.getSolution().col_value))
    basis.columns[basic.columns] = basis.rows[basic.rows] = BASIC
    return basis


def basic_members(highs: Highs) -> Members | None:
    """What is basic where a run ended, if that is optimal. `getBasis` would make a Python object for each entry."""
    if not is_optimal(highs):
        return None
    status, basic = highs.getBasicVariables()
    if is_error(status):
        return None
    members = Members(np.zeros(highs.getNumCol(), dtype=bool), np.zeros(highs.getNumRow(), dtype=bool))
    members.columns[basic[basic >= 0]] = members.rows[-1 - basic[basic < 0]] = True
    return members


def nearest_bounds(problem: Problem, values: Floats) -> Basis:
    """Every column and row at the limit that it is nearest to, and none basic yet."""
    rows = _nearest_bound(problem.matrix @ values, problem.row_lower, problem.row_upper)
    return Basis(_nearest_bound(values, problem.lower, problem.upper), rows)


def start_from(highs: Highs, basis: Basis) -> None:
    """Make the next run start from this basis. HiGHS mends one that is singular or has a wrong number of members."""
    start = highspy.HighsBasis()
    start.col_status, start.row_status = _FOR_HIGHS[basis.columns].tolist(), _FOR_HIGHS[basis.rows].tolist()
    members = np.count_nonzero(basis.columns == BASIC) + np.count_nonzero(basis.rows == BASIC)
    start.valid, start.alien = True, bool(members != len(basis.rows))
    highs.setBasis(start)


def start_at_optimum(highs: Highs, problem: Problem, values: Floats, duals: Floats, room_per_price: float = 0) -> None:
    """Give HiGHS the basis of an optimum that was found elsewhere. Should crossover fail, the next run starts cold.

    An interior point stops short of its limits. It touches those that are nearer than `room_per_price` × their price.
    """
    if (highs.versionMajor(), highs.versionMinor(), highs.versionPatch()) < _CROSSOVER_WORKS_FROM:
        return
    point = highspy.HighsSolution()
    reduced_costs = problem.cost - duals @ problem.matrix
    point.col_value, point.col_dual = _complementary(
        values, reduced_costs, problem.lower, problem.upper, room_per_price
    )
    point.row_value, point.row_dual = _complementary(
        problem.matrix @ values, duals, problem.row_lower, problem.row_upper, room_per_price
    )
    point.value_valid = point.dual_valid = True
    if is_error(highs.crossover(point)):
        highs.clearSolver()
    # HiGHS would keep this thread's workers, and then refuse another number of threads.
    highs.resetGlobalScheduler(False)


def _complementary(
    levels: Floats, prices: Floats, lower: Floats, upper: Floats, room_per_price: float
) -> tuple[Floats, Floats]:
    """Crossover wants levels exactly at the limits that they touch, and a price only where it presses against one."""
    rounding, pull = verify.ROUNDING * (1 + np.abs(levels)), prices * room_per_price
    is_low, is_high = levels <= lower + np.maximum(rounding, pull), levels >= upper - np.maximum(rounding, -pull)
    levels = np.where(is_low, lower, np.where(is_high, upper, levels))
    return levels, np.where(levels == np.where(prices > 0, lower, upper), prices, 0.0)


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
