"""A decision over time, which can be read on any grid."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats, Ints, Series
from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Expr, Numbers, Term
from spinelike._timeline.grid import Grid
from spinelike._timeline.history import History
from spinelike._timeline.mapping import How
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample

Bounds = tuple[Numbers, Numbers]


class Variable:
    """Its owner's `fix_<name>` and `initial_<name>` apply to it, or those of `fixed_as`. `fixed_less` is the part of a
    fixed amount that earlier windows have met.

    Before the window it has columns too, made when a rule first looks there. They hold what earlier windows
    solved, or else the fixed or initial value, and are otherwise free within `history_bounds`.
    """

    def __init__(
        self,
        owner: Component,
        name: str,
        grid: Grid,
        *,
        lower: Numbers = 0.0,
        upper: Numbers = np.inf,
        integer: bool = False,
        is_investment: bool = False,
        is_status: bool = False,
        segment: int | None = None,
        fixed_as: str = "",
        fixed_less: Numbers = 0.0,
        initial: float | None = None,
        history_bounds: Callable[[Points], Bounds] | None = None,
        lower_parameter: str = "",
        upper_parameter: str = "",
    ) -> None:
        self.owner = owner
        self.name = name
        self.grid = grid
        self.integer = integer
        self.is_investment = is_investment
        self.key = owner.key if segment is None else (*owner.key, str(segment + 1))
        self.fix_parameter = f"fix_{fixed_as or name}"
        self.initial_parameter = f"initial_{fixed_as or name}"
        # The parameters behind the bounds, for messages.
        self.lower_parameter = lower_parameter
        self.upper_parameter = upper_parameter
        # How many seconds back rules have looked.
        self.lookback = 0
        # The starts of the stretches before which a rule has read a value that nothing fixes. For checks.
        self.free_starts: set[int] = set()
        self.is_fixed_somewhere = False
        self._segment = segment or 0
        self._initial = initial
        self._is_status = is_status
        self._history_bounds = history_bounds
        self._bounds = lower, upper
        self._history: dict[History, Ints] = {}
        if self.fix_parameter in owner:
            fixed = self._fixed_values(grid)
            lower, upper = _fixed((lower, upper), np.where(fixed_less, np.maximum(fixed - fixed_less, 0.0), fixed))
        self.first = self._add_columns(grid.decisions, (grid.per_decision(lower), grid.per_decision(upper)))
        self._columns = grid.decision + self.first
        self._own = Expr((Term(None, self._columns, 1.0),))
        owner.model.variables.append(self)

    def __call__(self, t: Grid) -> Expr:
        """Its mean over each slice."""
        return self._own if t is self.grid else self._on(t, "mean")

    def sum_starting_in(self, t: Grid) -> Expr:
        """Its sum over the slices that begin in each slice: each event counts once."""
        return self._own if t is self.grid else self._on(t, "sum_starting_in")

    def sum_overlapping(self, t: Grid) -> Expr:
        """Its sum over the slices that overlap each slice."""
        return self._on(t, "sum_overlapping")

    def known_before(self, t: Grid) -> NDArray[np.bool_]:
        """Whether the slice before each slice is modelled, solved already, or given a value."""
        known = ~t.opens_stretch
        if not t.clock.window.is_first or self.initial_parameter in self.owner:
            known |= (t.start == t.start[0]) & (t.start[0] not in t.restarts)
        if self.fix_parameter in self.owner:
            known |= ~np.isnan(self._fixed_values(t.before))
        return known

    def given_before(self, t: Grid) -> Floats:
        """The fixed or initial value in the slice before each slice. NaN where there is none."""
        given = self._fixed_before(t.before)
        if self.initial_parameter in self.owner and t.clock.window.is_first and t.start[0] not in t.restarts:
            given[t.start == t.start[0]] = self._initial_value(t.before.select(np.array([0])), np.nan)
        return given

    def solved(self, values: Floats) -> Floats:
        """Its part of a solution, for each decision."""
        own = values[self.first : self.first + self.grid.decisions.size]
        return np.round(own) if self.integer else own

    def moving_bounds(self) -> Iterator[tuple[Ints, Bounds]]:
        """The columns whose bounds change when the window is moved, with their bounds as of now."""
        if self.fix_parameter in self.owner:
            self.is_fixed_somewhere, grid = False, self.grid
            lower, upper = _fixed(self._bounds, self._fixed_values(grid))
            yield self.first + np.arange(grid.decisions.size), (grid.per_decision(lower), grid.per_decision(upper))
        for history, columns in self._history.items():
            yield columns, self._bounds_before(history, history.latest(len(columns)))

    def _on(self, t: Grid, how: How) -> Expr:
        mapping = self.owner.model.timeline.mapping(self.grid, t, how)
        rows, sources, weights = mapping.window
        terms = [Term(rows, self._columns[sources], weights)]
        self.lookback = max(self.lookback, t.lookback)
        for history, (rows, sources, weights) in mapping.history:
            if len(rows):
                terms.append(Term(rows, self._history_columns(history, int(sources.max()) + 1)[sources], weights))
        return Expr(tuple(terms))

    def _history_columns(self, history: History, count: int) -> Ints:
        columns = self._history.get(history, self._columns[:0])
        if len(columns) < count:
            points = history.latest(count)
            lower, upper = (np.broadcast_to(bound, count) for bound in self._bounds_before(history, points))
            new = np.arange(len(columns), count)
            first = self._add_columns(points.select(new), (lower[new], upper[new]))
            columns = self._history[history] = np.append(columns, first + np.arange(len(new)))
        return columns

    def _bounds_before(self, history: History, points: Points) -> Bounds:
        owner = self.owner
        # Just before a support year lies another period, whose capacities say nothing of this one.
        bounded_at = history.first_after(points.size) if owner.model.periods else points
        lower, upper = self._history_bounds(bounded_at) if self._history_bounds else _plain(self._bounds)
        known = self._fixed_before(points)
        is_first = points.clock.window.is_first
        if history.follows_on:
            solved = owner.model.carry.history.get((self.name, self.key), known[:0])[::-1][: points.size]
            known[: len(solved)] = solved
            # A later window may still look back past all that has been solved.
            if len(solved) < points.size and (is_first or len(solved)):
                latest = len(solved)
                known[latest] = self._initial_value(points.select(np.array([latest])), known[latest])
        elif warning := owner.model.timeline.unasked_restarts.get(history.end):
            owner.model.warnings.append(warning)
        if is_first and np.isnan(known).any():
            self.free_starts.add(history.end)
        return _fixed((np.where(np.isnan(lower), 0.0, lower), np.where(np.isnan(upper), np.inf, upper)), known)

    def _fixed_values(self, points: Points) -> Floats:
        fixed = np.full(points.size, np.nan)
        if self.fix_parameter in self.owner:
            fixed[:] = self.owner.value_or_nan(self.fix_parameter, points, self._segment)
            self.is_fixed_somewhere |= not np.isnan(fixed).all()
        return fixed

    def _fixed_before(self, points: Points) -> Floats:
        """What counts of a status is the last that a slice had, not its mean."""
        fixed = self._fixed_values(points)
        if self._is_status and isinstance(series := self.owner.entity.values.get(self.fix_parameter), Series):
            stamps = series.times[np.maximum(np.searchsorted(series.times, points.end) - 1, 0)]
            start = np.clip(stamps, points.start, points.end - 1)
            last = sample(series, Points(points.clock, start, points.end, points.scenario))
            return np.where(np.isnan(last), fixed, last)
        return fixed

    def _initial_value(self, points: Points, fixed: float) -> float:
        """It overrules a fixed value. One that varies is read just before the first slice, or failing that in it."""
        if self.initial_parameter not in self.owner:
            if self._initial is None:
                return fixed
            if abs(fixed - self._initial) > 0 and not isinstance(self.owner[self.fix_parameter], float):
                cause = (
                    "as in SpineOpt, its value before the first slice is replaced by the default initial value, "
                    f"{self._initial:g}"
                )
                self.owner.warn(self.fix_parameter, cause, f"Set {self.initial_parameter}.")
            return self._initial
        for place in (points, self.grid):
            value = np.ravel(self.owner.value_or_nan(self.initial_parameter, place, self._segment))[0]
            if not np.isnan(value):
                return float(value)
        cause = f"it has no value at {points.clock.text(self.grid.start[0])}"
        raise self.owner.entity.error(self.initial_parameter, cause, "Give one number.")

    def _add_columns(self, points: Points, bounds: Bounds) -> int:
        model = self.owner.model
        model.column_variables.append(self)
        return model.builder.add_columns(self.name, self.key, points, *bounds, self.integer, self.is_investment).first


def _plain(bounds: Bounds) -> Bounds:
    """The bounds that do not vary; NaN for those that do."""
    lower, upper = (np.nan if np.ndim(bound) else bound for bound in bounds)
    return lower, upper


def _fixed(bounds: Bounds, fixed: Floats) -> Bounds:
    free = np.isnan(fixed)
    return np.where(free, bounds[0], fixed), np.where(free, bounds[1], fixed)
