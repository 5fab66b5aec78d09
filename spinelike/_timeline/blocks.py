"""Cutting a window's temporal blocks into slices."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from spinelike._data.values import HOUR, Duration, Floats, Instant, Ints, format_time
from spinelike._errors import Mistake
from spinelike._limits import require_within
from spinelike._system.entities import Entity, System
from spinelike._timeline.calendar import after, count_steps, steps
from spinelike._timeline.windows import Window

MAPPING = "representative_periods_mapping"
_WEIGHING = frozenset({"weight", "represents_year"})


@dataclass(frozen=True)
class Slices:
    """Rising stretches of time that do not overlap."""

    start: Ints
    end: Ints

    def __len__(self) -> int:
        return len(self.start)

    @property
    def length(self) -> int:
        """The seconds in all of them."""
        return int(np.sum(self.end - self.start))

    def moved(self, seconds: int) -> "Slices":
        return Slices(self.start + seconds, self.end + seconds)

    def equals(self, other: "Slices") -> bool:
        return np.array_equal(self.start, other.start) and np.array_equal(self.end, other.end)

    @staticmethod
    def between(starts: Ints, end: int) -> "Slices":
        return Slices(starts, np.append(starts[1:], end)[: len(starts)])

    def holding(self, times: Ints) -> Ints:
        """The slice that each time lies in, or -1."""
        if not len(self):
            return np.full(len(times), -1)
        index = np.searchsorted(self.start, times, "right") - 1
        return np.where(times < self.end[index], index, -1)

    def matching(self, other: "Slices") -> Ints:
        """For each of the other's slices, the number of the same slice here, or -1."""
        index = self.holding(other.start)
        if not len(self):
            return index
        return np.where((self.start[index] == other.start) & (self.end[index] == other.end), index, -1)


class Blocks:
    """The slices of every temporal block in one window. `copies` is how often they will be made in all."""

    def __init__(self, system: System, window: Window, copies: int) -> None:
        self._system = system
        self._window = window
        self._copies = copies
        self.warnings: list[Mistake] = []
        blocks = [block for block in system.all("temporal_block") if not block.members]
        ends = {block: self._moment(block, "block_end") for block in blocks}
        self._end = max((window.end if end is None else end for end in ends.values()), default=window.end)
        self.slices: dict[Entity, Slices] = {}
        for block, end in ends.items():
            start = self._moment(block, "block_start")
            cut = self._periods if MAPPING in block else self._cut
            self.slices[block] = cut(block, window.start if start is None else start, self._end if end is None else end)
        self.has_representatives = any(MAPPING in block for block in blocks)

    def hourly(self) -> Slices:
        whole = self.whole()
        return self._regular(self._system.model, "model_end", whole.start[0], whole.end[0], Duration(seconds=HOUR))

    def whole(self) -> Slices:
        """The window and its look-ahead as one slice."""
        return Slices(np.array([self._window.start]), np.array([max(self._window.end, self._end)]))

    def weights(self, slices: Slices) -> Floats:
        """Each slice weighs the product of the weights of all blocks that have it."""
        weights = np.ones(len(slices))
        for block, own in self.slices.items():
            if not _WEIGHING.isdisjoint(block.values) and (shared := own.matching(slices) >= 0).any():
                repeats = block["hours_per_year"] * HOUR / self._length(own) if block["represents_year"] else 1.0
                weights[shared] *= block["weight"] * repeats
        return weights

    def _length(self, own: Slices) -> int:
        """The seconds that a block has in all. Rolling windows stand for its year together, and not each alone."""
        last_end = self._window.last_end
        return own.length if last_end is None else last_end - int(self._system.model["model_start"].seconds)

    def cover(self, start: int, end: int) -> bool:
        """Whether any block reaches into this stretch."""
        return any(own.start[0] < end and start < own.end[-1] for own in self.slices.values())

    def _moment(self, block: Entity, parameter: str) -> int | None:
        value = block[parameter]
        if not isinstance(value, Instant):
            return None if value is None else after(self._window.start, value)
        model_start = self._system.model["model_start"].seconds
        if not self._window.is_first:
            cause = "in a rolling model this date moves forward with each window, as in SpineOpt"
            self.warnings.append(
                block.mistake(
                    parameter, cause, "Give a duration from the window's start instead, which means the same."
                )
            )
        return self._window.start + max(value.seconds - int(model_start), 0)

    def _cut(self, block: Entity, start: int, end: int) -> Slices:
        if end <= start:
            cause = f"it starts at {self._time(start)} and ends at {self._time(end)}, so it has no slice"
            raise block.error("", cause, "Check block_start and block_end against model_start and model_end.")
        lengths = block["resolution"]
        if len(lengths) == 1:
            return self._regular(block, "resolution", start, end, lengths[0])
        edges = np.array(list(accumulate(lengths, after, initial=start)))
        if edges[-1] < end:
            cause = f"the list ends at {self._time(edges[-1])}, so the block ends there and not at {self._time(end)}"
            if self._window.is_first:
                self.warnings.append(block.mistake("resolution", cause, "Add durations to cover the rest."))
            end = int(edges[-1])
        return Slices.between(edges[edges < end], end)

    def _regular(self, entity: Entity, parameter: str, start: int, end: int, length: Duration) -> Slices:
        count = count_steps(start, end, length)
        require_within("time_slices", count * self._copies, entity.mistake(parameter, "").where)
        return Slices.between(steps(start, count, length), end)

    def _periods(self, block: Entity, start: int, end: int) -> Slices:
        """A represented block has a slice for each period that is mapped."""
        starts = np.array([key.seconds for key in block[MAPPING].keys if start <= key.seconds < end], dtype=np.int64)
        if not len(starts):
            cause = f"no period starts between {self._time(start)} and {self._time(end)}"
            raise block.error(MAPPING, cause, "Check its dates against block_start and block_end.")
        return Slices.between(starts, end)

    def _time(self, time: int) -> str:
        return format_time(time, self._system.utc_offset)
