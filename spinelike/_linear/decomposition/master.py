"""The master of a Benders decomposition: the shared decisions, and cuts that bound the cost of each piece."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from spinelike._data.values import Floats, Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.intervals import largest_coefficients
from spinelike._linear.decomposition.projection import nearest, nearest_vertex
from spinelike._linear.decomposition.warm import load_to_keep, solve_again
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution

# The objective is about this large in the master's units, so that the solver's tolerances are far below any gap.
_OBJECTIVE_SIZE = 1e4
# A cut that has not bound for this many rounds is left out of the projection, though never out of the lower bound.
_IDLE_ROUNDS = 20
_BINDING = 1e-4
_NO_PIECE = -1
# The solver's own tolerance for a reduced cost.
_NO_SLOPE = 1e-7


class Cut(NamedTuple):
    """At the point where it was made the piece costs `value`, and elsewhere at least what the gradient predicts."""

    piece: int
    value: float
    # The master's columns on which the piece depends, and the slope of its cost in each.
    columns: Ints
    gradient: Floats


class Optimum(NamedTuple):
    """The lowest cost that the cuts allow. Duals come only where no integer is free."""

    bound: float
    point: Floats | None = None
    row_duals: Floats | None = None
    # For each cut and limit in the order added. Those of one piece sum to 1, unless its floor binds.
    cut_weights: Floats | None = None
    # Whether the cuts allow a lower cost beyond the reach that was given. Then the bound proves nothing.
    is_confined: bool = False


class Master:
    """Minimises the problem's own cost plus that of the pieces, of which it knows only their `floors` and cuts.

    `scales` is the rough size of each column, and `cost_scale` that of the objective.
    """

    def __init__(self, problem: Problem, floors: Floats, scales: Floats, cost_scale: float) -> None:
        self.problem, self.cost_scale = problem, cost_scale
        self._size, self._pieces, self._own_rows = len(problem.cost), len(floors), len(problem.row_lower)
        self._units = units = np.where(problem.integer, 1.0, 2.0 ** np.round(np.log2(scales)))
        self._money = cost_scale / _OBJECTIVE_SIZE
        matrix = csr_array(problem.matrix @ diags_array(units))
        self._row_units = largest_coefficients(matrix)
        matrix = diags_array(1 / self._row_units) @ matrix
        self._scaled = Problem(
            cost=np.append(problem.cost * units / self._money, np.ones(self._pieces)),
            offset=problem.offset / self._money,
            lower=np.append(problem.lower / units, floors / self._money),
            upper=np.append(problem.upper / units, np.full(self._pieces, np.inf)),
            integer=np.zeros(self._size + self._pieces, dtype=bool),
            matrix=csr_array(hstack([matrix, csr_array((self._own_rows, self._pieces))])),
            row_lower=problem.row_lower / self._row_units,
            row_upper=problem.row_upper / self._row_units,
            column_blocks=[],
            row_blocks=[],
        )
        self._model = load_to_keep(self._scaled)
        self._cut_pieces = np.zeros(0, dtype=np.int64)
        self._idle = np.zeros(0, dtype=np.int64)

    def add_cuts(self, point: Floats, cuts: list[Cut]) -> None:
        """The cuts that the pieces made at this point."""
        indices = np.concatenate([np.append(cut.columns, self._size + cut.piece) for cut in cuts]).astype(np.int32)
        data = np.concatenate([np.append(-c.gradient * self._units[c.columns] / self._money, 1.0) for c in cuts])
        starts = np.cumsum([0, *(len(cut.columns) + 1 for cut in cuts)], dtype=np.int32)
        rows = csr_array((data, indices, starts), shape=(len(cuts), self._size + self._pieces))
        lower = np.array([cut.value - cut.gradient @ point[cut.columns] for cut in cuts]) / self._money
        self._add_rows(rows, lower, [cut.piece for cut in cuts])

    def add_limit(self, columns: Ints, coefficients: Floats, least: float) -> None:
        """Require coefficients · x[columns] ≥ least, as a feasibility cut does."""
        data = coefficients * self._units[columns]
        size = np.abs(data).max(initial=0) or 1.0
        row = csr_array((data / size, columns, [0, len(columns)]), shape=(1, self._size + self._pieces))
        self._add_rows(row, np.array([least / size]), [_NO_PIECE])
        own, limit = self.problem, csr_array((coefficients, columns, [0, len(columns)]), shape=(1, self._size))
        self.problem = _with_rows(own, limit, np.array([least]))

    def _add_rows(self, rows: csr_array, lower: Floats, pieces: list[int]) -> None:
        rows.sum_duplicates()
        rows.eliminate_zeros()
        highs.add_rows(self._model, rows, lower, np.full(len(lower), np.inf))
        self._scaled = _with_rows(self._scaled, rows, lower)
        self._cut_pieces = np.append(self._cut_pieces, pieces)
        self._idle = np.append(self._idle + 1, np.zeros(len(lower), dtype=np.int64))

    def hold_integers(self, point: Floats | None) -> None:
        """Hold the integer columns at this point's values. With None they are continuous, as they are at first."""
        columns = np.flatnonzero(self.problem.integer)
        lower, upper = (self.problem.lower, self.problem.upper) if point is None else (point, point)
        self._scaled.lower[columns], self._scaled.upper[columns] = lower[columns], upper[columns]

    def minimum(self, deadline: Deadline, centre: Floats | None = None, reach: Floats | float = np.inf) -> Optimum:
        """Within `reach` of the centre, and with the integers held or continuous.

        The bound is ∞ if no point is allowed, and −∞ if there is no least.
        """
        own_lower, own_upper = self._scaled.lower[: self._size], self._scaled.upper[: self._size]
        middle = np.clip(0 if centre is None else centre / self._units, own_lower, own_upper)
        lower = np.maximum(own_lower, middle - reach / self._units)
        upper = np.minimum(own_upper, middle + reach / self._units)
        self._model.changeColsBounds(self._size, np.arange(self._size, dtype=np.int32), lower, upper)
        solve_again(self._model, deadline)
        found = highs.answer(self._model, is_mip=False)
        if found.values is None or found.duals is None:
            return _without_point(found)
        weights = found.duals[self._own_rows :]
        self._idle[weights > 0] = 0
        row_duals = found.duals[: self._own_rows] * self._money / self._row_units
        pressing = np.array(self._model.getSolution().col_dual)[: self._size]
        is_confined = (
            (pressing > _NO_SLOPE) & (lower > own_lower) | (pressing < -_NO_SLOPE) & (upper < own_upper)
        ).any()
        return Optimum(self._cost(found.values), self._point(found.values), row_duals, weights, bool(is_confined))

    def integer_minimum(self, gap: float, deadline: Deadline) -> Optimum:
        """With the integers free and whole."""
        scaled, integer = self._scaled, np.append(self.problem.integer, np.zeros(self._pieces, dtype=bool))
        lower, upper = scaled.lower.copy(), scaled.upper.copy()
        lower[integer], upper[integer] = (
            side[self.problem.integer] for side in (self.problem.lower, self.problem.upper)
        )
        model = highs.load(replace(scaled, lower=lower, upper=upper, integer=integer), mip_rel_gap=gap, threads=1)
        highs.run(model, deadline)
        found = highs.answer(model, is_mip=True)
        if found.values is None or found.bound is None:
            return _without_point(found)
        return Optimum(found.bound * self._money, self._point(np.where(integer, np.round(found.values), found.values)))

    def predicted(self, point: Floats) -> float:
        """The least that the point can cost, by the cuts."""
        return self._cost(self._with_estimates(point))

    def allowed_near(self, point: Floats) -> Floats | None:
        """The nearest point that keeps the master's own rows and bounds. None if there is none."""
        scaled, size = self._scaled, self._size
        own = replace(self.problem, lower=scaled.lower[:size] * self._units, upper=scaled.upper[:size] * self._units)
        return nearest_vertex(own, point, self._units) if own.row_lower.size else np.clip(point, own.lower, own.upper)

    def project(self, centre: Floats, level: float, scales: Floats) -> Floats | None:
        """The point nearest to the centre, in units of `scales`, that the cuts allow to cost no more than `level`."""
        scaled, origin = self._scaled, self._with_estimates(centre)
        kept = (self._idle <= _IDLE_ROUNDS) | (self._cut_pieces == _NO_PIECE)
        rows = np.append(np.arange(self._own_rows), self._own_rows + np.flatnonzero(kept))
        level_set = replace(
            scaled,
            matrix=vstack([scaled.matrix[rows], csr_array(scaled.cost[None, :])], format="csr"),
            row_lower=np.append(scaled.row_lower[rows], -np.inf),
            row_upper=np.append(scaled.row_upper[rows], level / self._money - scaled.offset),
        )
        found = nearest(level_set, origin, np.append((self._units / scales) ** 2, np.zeros(self._pieces)))
        if found is None:
            return None
        room = (scaled.matrix @ found - scaled.row_lower)[self._own_rows :]
        self._idle[room <= _BINDING] = 0
        return self.allowed_near(self._point(found))

    def _with_estimates(self, point: Floats) -> Floats:
        """The point in the master's units, followed by the least cost of each piece there."""
        scaled, values = self._scaled, np.append(point / self._units, np.zeros(self._pieces))
        estimates = scaled.lower[self._size :].copy()
        least, is_cut = (scaled.row_lower - scaled.matrix @ values)[self._own_rows :], self._cut_pieces != _NO_PIECE
        np.maximum.at(estimates, self._cut_pieces[is_cut], least[is_cut])
        values[self._size :] = estimates
        return values

    def _cost(self, values: Floats) -> float:
        return float(self._scaled.cost @ values + self._scaled.offset) * self._money

    def _point(self, values: Floats) -> Floats:
        return np.clip(values[: self._size] * self._units, self.problem.lower, self.problem.upper)


def _without_point(found: Solution) -> Optimum:
    return Optimum(np.inf if found.status == "infeasible" else -np.inf)


def _with_rows(problem: Problem, rows: csr_array, lower: Floats) -> Problem:
    return replace(
        problem,
        matrix=vstack([problem.matrix, rows], format="csr"),
        row_lower=np.append(problem.row_lower, lower),
        row_upper=np.append(problem.row_upper, np.full(len(lower), np.inf)),
    )
