"""One piece of the problem, solved again and again for the master's points, each time from its last basis."""

import zlib
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.intervals import activity_range, largest_coefficients
from spinelike._linear.decomposition.warm import load_to_keep, solve_again
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Mask

# Dual simplex gives up on prices far above this.
_LARGEST_COST = 2.0**27


class Evaluation(NamedTuple):
    """A week's optimum at one point. `cost` includes the penalties."""

    cost: float
    gradient: Floats
    values: Floats
    # The families of the rows that were broken, and what was paid for each row.
    broken: Ints
    paid: Floats
    # Compressed, because those of every iteration are kept.
    packed_duals: bytes


def unpacked(duals: bytes) -> Floats:
    return np.frombuffer(zlib.decompress(duals))


class _Bounds(NamedTuple):
    """What the rows of one term allow, and the columns' bounds that follow."""

    floors: Floats
    ceilings: Floats
    lower: Floats
    upper: Floats


class Week:
    """Its rows are row_lower ≤ matrix·x + coupling·point ≤ row_upper, for any point within `box`.

    A row that only limits one column, as a capacity does, is that column's bound, which makes simplex many times
    faster. Every row that could leave the week without a solution may be broken, at its family's penalty.
    """

    def __init__(self, problem: Problem, coupling: csr_array, box: tuple[Floats, Floats], families: Ints) -> None:
        matrix, is_bound = problem.matrix, np.diff(problem.matrix.indptr) == 1
        self._coupling, self._families, self._size = coupling, families, len(problem.cost)
        self._sides, self._own_bounds = (problem.row_lower, problem.row_upper), (problem.lower, problem.upper)
        self._bound_rows, self._rows = np.flatnonzero(is_bound), np.flatnonzero(~is_bound)
        firsts = matrix.indptr[self._bound_rows]
        self._bounded, self._factors = matrix.indices[firsts], matrix.data[firsts]
        self._moving_columns = np.unique(self._bounded).astype(np.int32)
        self._moving_rows = np.flatnonzero(np.diff(coupling.indptr)[self._rows]).astype(np.int32)

        least, most = activity_range(coupling, *box)
        # With the columns as near to zero as they can be, only these rows can fail. So it is enough that they may.
        lowest, highest = activity_range(matrix, *self._range_at_rest(least, most))
        with np.errstate(invalid="ignore"):
            is_safe = lowest + least >= problem.row_lower, highest + most <= problem.row_upper
        short, over = (np.flatnonzero(~each[self._rows]) for each in is_safe)
        kept, elastic, count = matrix[self._rows], np.append(short, over), len(short) + len(over)
        signs = np.append(np.ones(len(short)), -np.ones(len(over))) * largest_coefficients(kept)[elastic]
        slacks = coo_array((signs, (elastic, np.arange(count))), shape=(len(self._rows), count))
        self._slack_families = families[self._rows[elastic]]
        self._problem = Problem(
            cost=np.append(problem.cost, np.zeros(count)),
            offset=0.0,
            lower=np.append(problem.lower, np.zeros(count)),
            upper=np.append(problem.upper, np.full(count, np.inf)),
            integer=np.zeros(self._size + count, dtype=bool),
            matrix=csr_array(hstack([kept, slacks], format="csr")),
            row_lower=problem.row_lower[self._rows],
            row_upper=problem.row_upper[self._rows],
            column_blocks=[],
            row_blocks=[],
        )
        self._model: highs.Highs | None = None
        self._penalties, self._money = np.zeros(count), 1.0

    def __getstate__(self) -> dict[str, Any]:
        """A copy in another process loads a solver of its own."""
        return self.__dict__ | {"_model": None}

    def evaluate(self, point: Floats, penalties: Floats, deadline: Deadline) -> Evaluation | None:
        """None if the week has no optimum, or the time is up."""
        if deadline.passed:
            return None
        shift = self._coupling @ point
        row_lower, row_upper = self._sides[0] - shift, self._sides[1] - shift
        bounds, model = self._bounds(row_lower, row_upper), self._loaded(penalties[self._slack_families])
        columns, rows = self._moving_columns, self._rows[self._moving_rows]
        lower = np.minimum(bounds.lower, bounds.upper)
        model.changeColsBounds(len(columns), columns, lower[columns], bounds.upper[columns])
        model.changeRowsBounds(len(rows), self._moving_rows, row_lower[rows], row_upper[rows])
        if not solve_again(model, deadline):
            return None
        found = model.getSolution()
        values, duals = np.array(found.col_value), np.zeros(len(shift))
        duals[self._rows] = np.array(found.row_dual) * self._money
        reduced_costs = np.array(found.col_dual)[: self._size] * self._money

        # Where a column's bounds cross, it stays at the upper one, and the excess of the lower one is paid for.
        excess = np.maximum(bounds.lower - bounds.upper, 0)
        families = np.zeros(self._size, dtype=self._families.dtype)
        families[self._bounded] = self._families[self._bound_rows]
        is_crossed = excess > verify.ROUNDING * np.maximum(np.abs(lower), 1)
        of_lower = np.maximum(reduced_costs, np.where(is_crossed, penalties[families], 0))
        self._credit(duals, of_lower, bounds.floors == bounds.lower[self._bounded], bounds.floors)
        self._credit(duals, reduced_costs - of_lower, bounds.ceilings == bounds.upper[self._bounded], bounds.ceilings)

        paid = np.append(self._penalties * values[self._size :], (of_lower * excess)[is_crossed])
        broken = np.append(self._slack_families, families[is_crossed])
        return Evaluation(
            float(self._problem.cost @ values + paid.sum()),
            -(duals @ self._coupling),
            values[: self._size],
            broken[paid > 0],
            paid[paid > 0],
            zlib.compress(duals.tobytes(), level=1),
        )

    def _bounds(self, row_lower: Floats, row_upper: Floats) -> _Bounds:
        low, high = row_lower[self._bound_rows] / self._factors, row_upper[self._bound_rows] / self._factors
        floors, ceilings = np.where(self._factors > 0, (low, high), (high, low))
        lower, upper = (side.copy() for side in self._own_bounds)
        np.maximum.at(lower, self._bounded, floors)
        np.minimum.at(upper, self._bounded, ceilings)
        return _Bounds(floors, ceilings, lower, upper)

    def _range_at_rest(self, least: Floats, most: Floats) -> tuple[Floats, Floats]:
        """The range of each column's value nearest to zero, as the rows' coupled terms range from least to most."""
        row_lower, row_upper = self._sides
        with np.errstate(invalid="ignore"):
            widest = self._bounds(row_lower - most, row_upper - least)
            narrowest = self._bounds(
                np.where(np.isfinite(row_lower), row_lower - least, row_lower),
                np.where(np.isfinite(row_upper), row_upper - most, row_upper),
            )
        return np.clip(0, widest.lower, narrowest.upper), np.clip(0, narrowest.lower, widest.upper)

    def _credit(self, duals: Floats, prices: Floats, is_tightest: Mask, limits: Floats) -> None:
        """The first row that sets a column's bound earns that bound's price."""
        setters = np.flatnonzero(is_tightest & np.isfinite(limits) & (prices[self._bounded] != 0))
        setters = setters[np.unique(self._bounded[setters], return_index=True)[1]]
        duals[self._bound_rows[setters]] += prices[self._bounded[setters]] / self._factors[setters]

    def _loaded(self, penalties: Floats) -> highs.Highs:
        if self._model is None:
            self._model = load_to_keep(self._problem)
        elif np.array_equal(penalties, self._penalties):
            return self._model
        cost = np.append(self._problem.cost[: self._size], penalties)
        self._penalties, self._money = (
            penalties,
            2.0 ** np.ceil(np.log2(np.abs(cost).max(initial=_LARGEST_COST) / _LARGEST_COST)),
        )
        self._model.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost / self._money)
        return self._model
