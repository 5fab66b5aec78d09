"""Checks that trust no solver. They are for a scaled problem, in which 1 is a small amount whatever the units."""

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._linear.problem import Problem

# Ten times what solvers allow themselves, and above the eight digits that CBC reports.
TOLERANCE = 1e-5
# Solvers take a smaller difference for rounding, and so must we.
ROUNDING = 1e-7
# Ten times the reduced cost that solvers take for none.
_LEAST_PRICE = 1e-6


def violation(problem: Problem, values: Floats) -> float:
    """The largest breach of a row, a bound or integrality.

    A row's breach is a share of the size of its terms and a bound's a share of the value, once those exceed 1.
    """
    if not np.isfinite(values).all():
        return np.inf
    activity = problem.matrix @ values
    size = np.maximum(abs(problem.matrix) @ np.abs(values), 1)
    rows = np.maximum(problem.row_lower - activity, activity - problem.row_upper) / size
    bounds = np.maximum(problem.lower - values, values - problem.upper) / np.maximum(np.abs(values), 1)
    whole = values[problem.integer]
    return float(max(part.max(initial=0) for part in (rows, bounds, np.abs(whole - np.round(whole))))) + 0.0


def proves_optimal(problem: Problem, values: Floats, duals: Floats) -> bool:
    """Whether every price and reduced cost presses against a limit that is reached, as at an optimum and only there.

    Those that do not may together promise a saving no larger than the rounding of the costs.
    """
    matrix, sizes = problem.matrix, abs(problem.matrix)
    rows = duals, 0.0, matrix @ values, sizes @ np.abs(values), problem.row_lower, problem.row_upper
    terms = np.abs(problem.cost) + np.abs(duals) @ sizes
    columns = problem.cost - duals @ matrix, terms, values, np.abs(values), problem.lower, problem.upper
    return _saving(*rows) + _saving(*columns) <= ROUNDING * turnover(problem, values)


def _saving(
    prices: Floats, terms: Floats | float, levels: Floats, sizes: Floats, lower: Floats, upper: Floats
) -> float:
    """What moving to the limits would save at these prices, each no further than the largest level."""
    room = np.where(prices > 0, levels - lower, upper - levels)
    is_loose = (np.abs(prices) > _LEAST_PRICE + _LEAST_PRICE * terms) & (room > TOLERANCE * np.maximum(sizes, 1))
    return float(np.abs(prices[is_loose]) @ np.minimum(room[is_loose], sizes.max(initial=1)))


def turnover(problem: Problem, values: Floats) -> float:
    """Costs plus revenues: the measure for differences in the objective, in which the two may cancel."""
    return float(np.abs(problem.cost) @ np.abs(values))


def whole_bounds(problem: Problem) -> tuple[Floats, Floats]:
    """The columns' bounds, those of integer columns moved inwards to whole numbers."""
    if not problem.integer.any():
        return problem.lower, problem.upper
    return (
        np.where(problem.integer, np.ceil(problem.lower - ROUNDING), problem.lower),
        np.where(problem.integer, np.floor(problem.upper + ROUNDING), problem.upper),
    )


def crossed(lower: Floats, upper: Floats) -> Ints:
    """Where no number lies between the two."""
    return np.flatnonzero((lower > upper + ROUNDING) | (lower == np.inf) | (upper == -np.inf))


def impossible_rows(problem: Problem) -> Ints:
    """The rows that fail whatever the columns' values."""
    empty = np.diff(problem.matrix.indptr) == 0
    excludes_zero = (problem.row_lower > ROUNDING) | (problem.row_upper < -ROUNDING)
    return np.union1d(np.flatnonzero(empty & excludes_zero), crossed(problem.row_lower, problem.row_upper))
