"""A grid is the index of a variable or of an equation: the same slices on every path of the scenario tree."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Duration, Floats, Ints
from spinelike._limits import require_within
from spinelike._linear.expression import Expr, Numbers, ranges, sums_by
from spinelike._timeline.blocks import Slices
from spinelike._timeline.calendar import longest, shift
from spinelike._timeline.history import History
from spinelike._timeline.points import Clock, Points

_Item = TypeVar("_Item", bound=np.generic)


class Grid(Points):
    """Its points run path after path. Paths that are still in the same scenario share one decision.

    A grid falls into stretches, each with a history of its own: see `restarts`. A grid that looks back from
    another (`before`, `delayed`, `last`, `recent`) has that one as its `origin`. Only such a grid reaches into history.
    """

    def __init__(
        self,
        clock: Clock,
        slices: Slices,
        structures: tuple[str | None, ...],
        *,
        key: Hashable = None,
        weights: Floats | None = None,
        restarts: tuple[int, ...] = (),
        origin: "Grid | None" = None,
        lookback: int = 0,
        finest_of: "tuple[Grid, ...]" = (),
    ) -> None:
        self.paths = len(clock.tree.paths)
        self.slices = slices
        self.structures = structures
        # The same in every window.
        self.key = key
        self.slice_weights = np.ones(len(slices)) if weights is None else weights
        # The times at which the grid starts afresh, owing nothing to the slices before.
        self.restarts = restarts
        self.origin = origin
        # How many seconds before its origin's start a slice can begin.
        self.lookback = lookback
        self._finest_of = finest_of
        scenario, self.probability = clock.tree.scenarios(structures[0], slices.start)
        for structure in structures[1:]:
            other, probability = clock.tree.scenarios(structure, slices.start)
            self.probability = np.where(other > scenario, probability, self.probability)
            scenario = np.maximum(scenario, other)
        super().__init__(clock, self.on_every_path(slices.start), self.on_every_path(slices.end), scenario)
        self._derived: dict[Hashable, Grid] = {}
        self._histories: dict[tuple[int, int], History] = {}

    def move(self, seconds: int) -> None:
        super().move(seconds)
        self.slices = self.slices.moved(seconds)
        self.restarts = tuple(time + seconds for time in self.restarts)

    def on_every_path(self, per_slice: NDArray[_Item]) -> NDArray[_Item]:
        return per_slice if self.paths == 1 else np.tile(per_slice, self.paths)

    @cached_property
    def _sharing(self) -> tuple[Ints, Ints]:
        slices = self.on_every_path(np.arange(len(self.slices)))
        if self.paths == 1:
            return slices, slices
        _, first, decision = np.unique(self.scenario * len(self.slices) + slices, True, True)
        return first, decision

    @property
    def decision(self) -> Ints:
        """For each point, the number of its decision."""
        return self._sharing[1]

    @cached_property
    def decisions(self) -> Points:
        """Each pair of scenario and slice once: what a variable has a column for."""
        return self if self.paths == 1 else self.select(self._sharing[0])

    def slices_at(self, times: Ints) -> Ints:
        """The slice that each time lies in, or -1. One that reaches its window's end also serves all later times."""
        last = self.slices.end[-1]
        return self.slices.holding(np.minimum(times, last - 1) if last >= self.clock.window.end else times)

    def decisions_at(self, points: Points) -> Ints:
        """The decision in force at the start of each point, or -1. Where it branches, that of the point's scenario."""
        slices, own = self.slices_at(points.start), self.decisions
        if own.size == len(self.slices):
            return np.where(slices >= 0, self.decision[slices], -1)
        numbers = {
            pair: number for number, pair in enumerate(zip(self.slices.holding(own.start), own.scenario, strict=True))
        }
        return np.array([numbers.get(pair, -1) for pair in zip(slices, points.scenario, strict=True)])

    def per_decision(self, numbers: Numbers) -> Numbers:
        return numbers[self._sharing[0]] if self.paths > 1 and isinstance(numbers, np.ndarray) else numbers

    @cached_property
    def weight(self) -> Floats:
        """What each point counts for in an expected total: block weight × probability, once for each decision."""
        weight = np.zeros(self.size)
        first = self._sharing[0]
        weight[first] = (self.on_every_path(self.slice_weights) * self.probability)[first]
        return weight

    @cached_property
    def weight_by_path(self) -> Floats:
        """The same weight, shared out among a decision's paths: for an amount that differs between them."""
        likelihood = np.repeat(self.clock.tree.path_weights(), len(self.slices))
        in_all = self.sum_per_decision(likelihood)[self.decision]
        return self.sum_per_decision(self.weight)[self.decision] * likelihood / np.where(in_all > 0, in_all, 1.0)

    def sum_per_decision(self, numbers: Floats) -> Floats:
        return sums_by(self.decision, numbers, self.decisions.size)

    def branches_before(self, time: float) -> bool:
        """Whether paths differ in some slice that starts before this time."""
        return bool(np.sum(self.decisions.start < time) > np.sum(self.slices.start < time))

    @cached_property
    def kept(self) -> Floats | None:
        """For each point, the share that is no look-ahead. None if there is no look-ahead."""
        roll = self.clock.window.keep_until
        if roll is None or self.slices.end[-1] <= roll:
            return None
        return np.clip((roll - self.start) / (self.end - self.start), 0, 1)

    @property
    def straddles_roll(self) -> bool:
        """Whether a slice is partly kept and partly look-ahead."""
        return self.kept is not None and bool(np.any((self.kept > 0) & (self.kept < 1)))

    @cached_property
    def stretch_starts(self) -> Ints:
        """The first slice of each stretch."""
        return np.unique(np.searchsorted(self.slices.start, [self.slices.start[0], *self.restarts]))

    def history(self, stretch: int, path: int) -> History:
        first = int(self.stretch_starts[stretch])
        scenario = int(self.scenario[path * len(self.slices) + first])
        if (stretch, scenario) not in self._histories:
            stop = self.stretch_starts[stretch + 1] if stretch + 1 < len(self.stretch_starts) else None
            own = Slices(self.slices.start[first:stop], self.slices.end[first:stop])
            follows_on = own.start[0] not in self.restarts
            past = self.clock.past.get(self.key) if follows_on else None
            self._histories[stretch, scenario] = History(self.clock, own, scenario, past, follows_on)
        return self._histories[stretch, scenario]

    @cached_property
    def before(self) -> "Grid":
        """For each slice, the one before it."""
        start, end = np.roll(self.slices.start, 1), np.roll(self.slices.end, 1)
        for stretch, first in enumerate(self.stretch_starts):
            start[first], end[first] = self._slice_before(stretch)
        return self._looking_back(Slices(start, end), int(np.max(end - start)))

    def _slice_before(self, stretch: int) -> tuple[int, int]:
        """Only a variable's grid has a solved past, so the finest of several takes the shortest of theirs."""
        time = self.slices.start[self.stretch_starts[stretch]]
        of_parts = [
            part._slice_before(number)
            for part in self._finest_of
            for number in np.flatnonzero(part.slices.start[part.stretch_starts] == time).tolist()
        ]
        latest = self.history(stretch, 0).latest(1)
        return max(of_parts, default=(int(latest.start[0]), int(latest.end[0])))

    def delayed(self, delay: Duration) -> "Grid":
        """Each slice, that much earlier."""
        if not delay:
            return self
        start, end = self.slices.start, self.slices.end
        return self._remember(
            ("delayed", delay),
            lambda: self._looking_back(Slices(shift(start, delay, -1), shift(end, delay, -1)), longest(delay)),
        )

    def last(self, length: Duration, since: int | None = None) -> "Grid":
        """For each slice, the time of this length that ends with it, cut off before `since`."""

        def make() -> Grid:
            start = shift(self.slices.end, length, -1)
            start = start if since is None else np.maximum(start, since)
            return self._looking_back(Slices(start, self.slices.end), longest(length))

        return self._remember(("last", length, since), make)

    def recent(self, length: Duration, since: int | None = None) -> "Grid":
        """For each slice, the time in which whatever begins and lasts this long is still going on at its start."""

        def make() -> Grid:
            start = shift(self.slices.start, length, -1) + 1
            start = start if since is None else np.maximum(start, since)
            return self._looking_back(Slices(start, self.slices.start + 1), longest(length))

        return self._remember(("recent", length, since), make)

    def part(self, chosen: Ints) -> "Grid":
        """Some of the slices."""
        slices = Slices(self.slices.start[chosen], self.slices.end[chosen])
        return Grid(self.clock, slices, self.structures, weights=self.slice_weights[chosen])

    def before_slices(self, chosen: Ints) -> "Grid":
        """For some of the slices, the one before."""
        earlier = self.before.part(chosen).slices
        return Grid(self.clock, earlier, self.structures, origin=self.part(chosen), lookback=self.before.lookback)

    @cached_property
    def whole(self) -> "Grid":
        """One slice from the first start to the last end."""
        return Grid(self.clock, Slices(self.slices.start[:1], self.slices.end[-1:]), self.structures)

    def sum(self, expression: Expr) -> Expr:
        """The sum along each path: an expression on `whole`."""
        points = np.arange(self.size)
        return expression.combined(points // len(self.slices), points, np.ones(self.size), self.paths)

    @cached_property
    def stretch(self) -> Ints:
        """For each slice, the number of its stretch."""
        return np.searchsorted(self.stretch_starts, np.arange(len(self.slices)), "right") - 1

    @cached_property
    def opens_stretch(self) -> NDArray[np.bool_]:
        return self.on_every_path(np.diff(self.stretch, prepend=-1) > 0)

    @cached_property
    def starts_afresh(self) -> NDArray[np.bool_]:
        """Whether no slice before it is modelled, in this window or an earlier one."""
        return self.opens_stretch & (self.clock.window.is_first | np.isin(self.start, self.restarts))

    @cached_property
    def closes_stretch(self) -> NDArray[np.bool_]:
        return np.roll(self.opens_stretch, -1)

    def around(self, expression: Expr, first: Ints | int, last: Ints | int) -> Expr:
        """For each slice, the sum from `first` to `last` slices later, as far as its stretch reaches."""
        points, opening = np.arange(self.size), np.flatnonzero(self.opens_stretch)
        own = np.cumsum(self.opens_stretch) - 1
        start = np.maximum(points + first, opening[own])
        stop = np.minimum(points + last + 1, np.append(opening[1:], self.size)[own])
        require_within("problem_size", int(np.maximum(stop - start, 0).sum()), "a sum over time slices")
        rows, sources = ranges(start, stop)
        return expression.combined(rows, sources, np.ones(len(rows)), self.size)

    def _looking_back(self, slices: Slices, lookback: int) -> "Grid":
        return Grid(self.clock, slices, self.structures, origin=self, lookback=lookback)

    def _remember(self, key: Hashable, make: Callable[[], "Grid"]) -> "Grid":
        if key not in self._derived:
            self._derived[key] = make()
        return self._derived[key]
