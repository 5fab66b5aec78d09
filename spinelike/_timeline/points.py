"""Points in time and uncertainty: what values are sampled at and rows are named after."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol
from weakref import WeakSet

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats, Ints, format_time, format_times
from spinelike._timeline.blocks import Slices
from spinelike._timeline.tree import Tree
from spinelike._timeline.windows import Window


class Movable(Protocol):
    def move(self, seconds: int) -> None:
        """Make all its times that much later. Arrays are replaced and not changed, as results may share them."""


@dataclass(eq=False)
class Clock:
    """What all the points of a window share."""

    window: Window
    tree: Tree
    # The seconds in one duration_unit.
    unit: int
    utc_offset: int | None
    # By grid key, the slices that earlier windows have solved.
    past: dict[Hashable, Slices] = field(default_factory=dict)
    # All that holds times of this window, if the window may be moved.
    movables: WeakSet[Movable] | None = None

    def note(self, movable: Movable) -> None:
        if self.movables is not None:
            self.movables.add(movable)

    def text(self, time: int) -> str:
        return format_time(time, self.utc_offset)


class Points:
    """Time slices, each in a stochastic scenario."""

    def __init__(self, clock: Clock, start: Ints, end: Ints, scenario: Ints) -> None:
        self.clock = clock
        self.start = start
        self.end = end
        self.scenario = scenario
        self.size = len(start)
        clock.note(self)

    def move(self, seconds: int) -> None:
        self.start, self.end = self.start + seconds, self.end + seconds
        self.__dict__.pop("_texts", None)

    @cached_property
    def duration(self) -> Floats:
        """Δ, in duration units."""
        return (self.end - self.start) / self.clock.unit

    def select(self, chosen: NDArray[np.bool_] | Ints) -> "Points":
        return Points(self.clock, self.start[chosen], self.end[chosen], self.scenario[chosen])

    def scenario_names(self) -> list[str]:
        names = self.clock.tree.names
        return [names[number] for number in self.scenario.tolist()]

    def texts(self) -> Sequence[str]:
        return self._texts

    @cached_property
    def _texts(self) -> list[str]:
        times = format_times(self.start, self.clock.utc_offset)
        if len(self.clock.tree.names) == 1:
            return times
        return [f"{time} {name}" for time, name in zip(times, self.scenario_names(), strict=True)]
