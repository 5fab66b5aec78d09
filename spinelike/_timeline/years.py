"""Which year a slice lies in, and how much of a year it stands for."""

import numpy as np

from spinelike._data.values import HOUR, Floats, Ints
from spinelike._timeline.blocks import Blocks, Slices
from spinelike._timeline.calendar import add_months, months_of
from spinelike._timeline.grid import Grid


class Years:
    """Years run from one anniversary of model_start to the next. A block that represents a year is one by itself."""

    def __init__(self, origin: int, blocks: Blocks) -> None:
        self._origin = origin
        self._represented = {block: own for block, own in blocks.slices.items() if block.peek("represents_year")}
        self._lengths: dict[Grid, Floats] = {}
        self._grids: dict[Grid, Grid] = {}

    def length(self, t: Grid) -> Floats:
        """For each point, the length of its year in duration units."""
        if t not in self._lengths:
            first = self._number(t.start)
            count = np.maximum(self._number(t.end) - first, 1)
            seconds = (self._anniversary(first + count) - self._anniversary(first)) / count
            for block, own in self._represented.items():
                seconds[own.holding(t.start) >= 0] = block.peek("hours_per_year") * HOUR
            self._lengths[t] = seconds / t.clock.unit
        return self._lengths[t]

    def share(self, t: Grid) -> Floats:
        """For each point, the years that it stands for."""
        return t.on_every_path(t.slice_weights) * t.duration / self.length(t)

    def grid(self, t: Grid) -> Grid:
        """One slice for each year in which the grid has any."""
        if t not in self._grids:
            year = self._number(t.slices.start)
            for own in self._represented.values():
                year[own.holding(t.slices.start) >= 0] = self._number(own.start[:1])[0]
            first = np.flatnonzero(np.diff(year, prepend=year[0] - 1))
            slices = Slices(t.slices.start[first], t.slices.end[np.append(first[1:] - 1, -1)])
            self._grids[t] = Grid(t.clock, slices, t.structures)
        return self._grids[t]

    def around(self, times: Ints) -> tuple[Ints, Ints]:
        """The start and the end of the year that each time lies in."""
        number = self._number(times)
        return self._anniversary(number), self._anniversary(number + 1)

    def _number(self, times: Ints) -> Ints:
        years = (months_of(times) - months_of(np.array([self._origin]))) // 12
        return np.asarray(years - (self._anniversary(years) > times))

    def _anniversary(self, years: Ints) -> Ints:
        return add_months(np.full(len(years), self._origin), 12 * years)
