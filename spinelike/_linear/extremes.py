"""The numbers that are too small or too large for a solver even when scaled, by index of row and column."""

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.magnitudes import Groups
from spinelike._linear.problem import Problem
from spinelike._linear.scaling import Scaling
from spinelike._linear.solution import Extreme

# Solvers drop a coefficient below the first, and cannot tell a cost or an amount below the second from zero.
_LEAST_COEFFICIENT, _LEAST_SEEN = 1e-9, 1e-6
# Beside numbers above these, rounding outweighs a solver's tolerances.
_MOST_COEFFICIENT, _MOST_COST, _MOST_AMOUNT = 1e9, 1e15, 1e15
_MOST_NAMED = 5


def suspects(scaled: Problem) -> list[Extreme]:
    """What may be why a solve failed: of each kind, the number furthest out."""
    found, matrix = [], scaled.matrix
    for is_small, entry in _furthest(matrix.data, _LEAST_COEFFICIENT, _MOST_COEFFICIENT):
        row = int(np.searchsorted(matrix.indptr, entry, "right")) - 1
        found.append(Extreme("coefficient", is_small, row, int(matrix.indices[entry])))
    found += [Extreme("cost", small, column=at) for small, at in _furthest(scaled.cost, _LEAST_SEEN, _MOST_COST)]
    sides = np.where(np.isfinite(scaled.row_lower), scaled.row_lower, scaled.row_upper)
    found += [Extreme("side", small, row=at) for small, at in _furthest(sides, 0, _MOST_AMOUNT)]
    bounds = np.where(np.isfinite(scaled.upper), scaled.upper, scaled.lower)
    return found + [Extreme("bound", small, column=at) for small, at in _furthest(bounds, 0, _MOST_AMOUNT)]


def spoils_coefficients(scaling: Scaling, problem: Problem) -> bool:
    """Whether scaling takes a coefficient out of range, as it can where the numbers of one block lie far apart."""
    before, after = np.abs(problem.matrix.data), np.abs(scaling.apply(problem).matrix.data)
    return bool(((after < _LEAST_COEFFICIENT) & (after < before)).any())


def overlooked(scaled: Problem, values: Floats, rows: Groups, columns: Groups) -> list[Extreme]:
    """What a solution passed over: series of costs too small to count, and of demands or limits that it misses."""
    found = []
    costs = np.abs(scaled.cost)
    for column in _tiny_throughout(costs, columns):
        if scaled.lower[column] < scaled.upper[column]:
            found.append(Extreme("cost", True, column=column))
    sides = np.abs(np.where(np.isfinite(scaled.row_lower), scaled.row_lower, scaled.row_upper))
    for row in _tiny_throughout(sides, rows):
        level = (scaled.matrix[[row]] @ values)[0]
        if max(scaled.row_lower[row] - level, level - scaled.row_upper[row]) > 0.01 * sides[row]:
            found.append(Extreme("side", True, row=row))
    return found


def _tiny_throughout(sizes: Floats, groups: Groups) -> list[int]:
    """Where the largest number lies, of the first few groups in which even that is too small."""
    largest = groups.largest(sizes)
    tiny = np.flatnonzero(np.isfinite(largest) & (largest < np.log2(_LEAST_SEEN)))[:_MOST_NAMED]
    spans = zip(groups.firsts[tiny].tolist(), groups.sizes[tiny].tolist(), strict=True)
    return [first + int(np.nan_to_num(sizes[first : first + size], posinf=0).argmax()) for first, size in spans]


def _furthest(numbers: Floats, least: float, most: float) -> list[tuple[bool, int]]:
    """The position of the largest number if it is above `most`, and of the smallest if it is below `least`."""
    places = np.flatnonzero(np.isfinite(numbers) & (numbers != 0))
    sizes = np.abs(numbers[places])
    large = [(False, int(places[sizes.argmax()]))] if sizes.max(initial=0) > most else []
    return large + ([(True, int(places[sizes.argmin()]))] if sizes.min(initial=np.inf) < least else [])
