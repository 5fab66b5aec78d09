"""Results over time, and moving them onto the steps of a chart."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spinelike._data.values import DAY, HOUR, Floats, Ints

# The lengths that steps are averaged to, in seconds.
ROUND_LENGTHS = (
    *(minutes * 60 for minutes in (5, 15, 30)),
    *(hours * HOUR for hours in (1, 2, 3, 4, 6, 12)),
    *(days * DAY for days in (1, 2, 7, 14, 28, 91, 364)),
)


class Branch(NamedTuple):
    """A path through the stochastic scenarios."""

    name: str
    scenarios: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Steps:
    """Rising stretches of time that do not overlap, but may leave holes."""

    start: Ints
    end: Ints
    # The seconds that the model's own steps were averaged to, or 0.
    averaged_to: int = 0
    _means: dict[tuple["Points", Branch | None], csr_array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.start)

    @property
    def holes(self) -> Ints:
        """The steps that follow a hole."""
        return np.flatnonzero(self.start[1:] > self.end[:-1]) + 1

    def at_most(self, count: int) -> "Steps":
        """These steps, joined to a round length if there are more than so many. None spans a hole."""
        steps = self
        for length in ROUND_LENGTHS:
            if len(steps) <= count:
                break
            opens = np.diff((self.start - self.start[0]) // length, prepend=-1) > 0
            opens[self.holes] = True
            first = np.flatnonzero(opens)
            if len(first) < len(steps):
                steps = Steps(self.start[first], self.end[np.append(first[1:], 0) - 1], length)
        return steps

    def means_of(self, points: "Points", branch: Branch | None) -> csr_array:
        """The matrix from values at the points to their means over these steps."""
        if (points, branch) not in self._means:
            own = points.steps
            first = np.searchsorted(own.end, self.start, "right")
            counts = np.maximum(np.searchsorted(own.start, self.end) - first, 0)
            rows = np.repeat(np.arange(len(self)), counts)
            columns = np.arange(len(rows)) + np.repeat(first - np.cumsum(counts) + counts, counts)
            overlap = np.minimum(self.end[rows], own.end[columns]) - np.maximum(self.start[rows], own.start[columns])
            shares = overlap / (self.end - self.start)[rows]
            over_time = csr_array((shares, (rows, columns)), shape=(len(self), len(own)))
            self._means[points, branch] = over_time @ points.along(branch)
        return self._means[points, branch]


@dataclass(frozen=True, eq=False)
class Points:
    """Time slices, each in a stochastic scenario and with its weight."""

    start: Ints
    end: Ints
    scenario: NDArray[np.str_]
    weight: Floats
    # The seconds in the time unit of the rates.
    duration_unit: int = HOUR

    @cached_property
    def steps(self) -> Steps:
        start, first = np.unique(self.start, return_index=True)
        return Steps(start, self.end[first])

    @cached_property
    def hours(self) -> Floats:
        """What a rate at each point counts for in a total."""
        return (self.end - self.start) / self.duration_unit * self.weight

    @property
    def hours_by_step(self) -> Floats:
        return np.bincount(np.searchsorted(self.steps.start, self.start), self.hours).astype(np.float64)

    def along(self, branch: Branch | None) -> csr_array:
        """The matrix from points to steps: the branch's point, or with no branch the weighted mean of all."""
        step = np.searchsorted(self.steps.start, self.start)
        share = self.weight if branch is None else np.isin(self.scenario, branch.scenarios).astype(float)
        # A decision that all branches share is filed under one scenario, which need not be on this branch.
        share = np.where(np.bincount(step, share)[step] > 0, share, 1.0)
        kept = np.flatnonzero(share)
        share = share / np.bincount(step, share)[step]
        return csr_array((share[kept], (step[kept], kept)), shape=(len(self.steps), len(step)))


class Track(NamedTuple):
    """One entity's result over time. NaN is "no value here"."""

    points: Points
    values: Floats

    @property
    def energy(self) -> float:
        """The expected total of a rate: Σ value × duration × weight."""
        return float(np.nansum(self.values * self.points.hours))

    @property
    def mean(self) -> float:
        """Its expected mean over the time in which it has a value."""
        hours = self.points.hours[np.isfinite(self.values)].sum()
        return self.energy / float(hours) if hours else np.nan

    @property
    def highest(self) -> float:
        return float(np.fmax.reduce(self.values))

    @property
    def events(self) -> float:
        """The expected total of a count: Σ value × weight."""
        return float(np.nansum(self.values * self.points.weight))

    def on(self, steps: Steps, branch: Branch | None = None, blank: float = 0.0) -> Floats:
        """Its mean over each step; `blank` where it has no slice."""
        means = steps.means_of(self.points, branch)
        values: Floats = means @ self.values
        return values if blank == 0 else np.where(np.diff(means.indptr) > 0, values, blank)

    def where_known(self, steps: Steps) -> Floats:
        """Its mean over the part of each step that it has slices in, such as a year's representative days, or NaN."""
        known = Track(self.points, np.ones(len(self.values))).on(steps, blank=np.nan)
        return self.on(steps) / known


def total(tracks: Iterable[Track], steps: Steps, branch: Branch | None) -> Floats:
    """The sum of their means over each step."""
    sums: dict[Points, Floats] = {}
    for points, values in tracks:
        sums[points] = sums[points] + values if points in sums else values
    return sum((Track(*each).on(steps, branch) for each in sums.items()), np.zeros(len(steps)))


def finest(tracks: Iterable[Track]) -> Steps:
    """The steps that are cut wherever one of the tracks' is."""
    parts = list(dict.fromkeys(track.points.steps for track in tracks))
    if len(parts) == 1:
        return parts[0]
    edges = np.unique(np.concatenate([edge for part in parts for edge in (part.start, part.end)]))
    start, end = edges[:-1], edges[1:]
    covered = np.any(
        [np.searchsorted(part.start, start, "right") > np.searchsorted(part.end, start, "right") for part in parts],
        axis=0,
    )
    return Steps(start[covered], end[covered])
