"""The slices before a stretch of a grid."""

import numpy as np

from spinelike._limits import require_within
from spinelike._timeline.blocks import Slices
from spinelike._timeline.points import Clock, Points


class History:
    """Slices numbered backwards from 0: those that earlier windows solved, then copies of the stretch's own."""

    def __init__(self, clock: Clock, stretch: Slices, scenario: int, past: Slices | None, follows_on: bool) -> None:
        self._clock = clock
        self._scenario = scenario
        self._stretch = stretch
        self.end = int(stretch.start[0])
        # False after a restart, where neither initial values nor earlier windows apply.
        self.follows_on = follows_on
        self._past = past or Slices(stretch.start[:0], stretch.end[:0])
        self._solved_from = int(self._past.start[0] if len(self._past) else stretch.start[0])
        lengths = np.minimum(stretch.end, clock.window.end) - stretch.start
        self._lengths = (lengths[lengths > 0] if lengths[0] > 0 else stretch.end - stretch.start)[::-1]
        clock.note(self)

    def move(self, seconds: int) -> None:
        self._stretch, self._past = self._stretch.moved(seconds), self._past.moved(seconds)
        self.end += seconds
        self._solved_from += seconds

    def latest(self, count: int) -> Points:
        lengths = np.resize(self._lengths, max(count - len(self._past), 0))
        free_start = self._solved_from - np.cumsum(lengths)
        start = np.concatenate([self._past.start[::-1], free_start])[:count]
        end = np.concatenate([self._past.end[::-1], free_start + lengths])[:count]
        return Points(self._clock, start, end, np.full(count, self._scenario))

    def first_after(self, count: int) -> Points:
        """The stretch's first slice, so many times over."""
        start, end = self._stretch.start[0], self._stretch.end[0]
        return Points(self._clock, np.full(count, start), np.full(count, end), np.full(count, self._scenario))

    def back_to(self, time: int) -> Points:
        """At least all the slices that end after this time."""
        rounds, rest = divmod(max(self._solved_from - time, 0), int(self._lengths.sum()))
        count = len(self._past) + rounds * len(self._lengths) + int(np.searchsorted(np.cumsum(self._lengths), rest)) + 1
        require_within("time_slices", count, f"the history back to {self._clock.text(time)}")
        return self.latest(count)
