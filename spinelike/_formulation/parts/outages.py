"""The flows of a network after each single outage, and the limits on them.

A network of 1,000 lines has a million such limits in each slice. So they are numbered, and stated only when asked for.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.network import AfterOutage, Flags, Network
from spinelike._formulation.registry import Rows
from spinelike._linear.expression import Expr, total

EMERGENCY = "connection_emergency_capacity"
# The share of a limit by which a solver may miss it.
TOLERANCE = 1e-6
# Once some limit is broken, those with less than this share to spare are likely to be next.
_NEARLY = 0.05


class Outage(NamedTuple):
    """Each line's flow changes by Σ factor × cause. The factors are by topology, line and cause."""

    line: int
    causes: list[Expr]
    factors: Floats


class Rating(NamedTuple):
    """A line's limit after an outage, in each slice, and the flow that it is set on."""

    limit: Floats
    flow: Flow


class OutageLimits:
    """A limit's number is its place in an array by outage, line, direction and slice."""

    def __init__(self, network: Network, outages: list[Outage], ratings: dict[int, Rating]) -> None:
        self.network, self.outages, self.ratings = network, outages, ratings
        self._shape = len(outages), len(network.lines), 2, network.grid.size
        self.limits = np.full((len(network.lines), network.grid.size), np.inf)
        for number, rating in ratings.items():
            self.limits[number] = rating.limit
        self._flows = {number: network.net_flow(number) for number in ratings}
        # By outage and line: the largest factor, and 0 where the line has no limit.
        self.effects = np.array([np.abs(outage.factors).max(axis=(0, 2)) for outage in outages])
        self.effects[:, ~np.isfinite(self.limits).any(axis=1)] = 0
        self.effects[np.arange(len(outages)), [outage.line for outage in outages]] = 0
        # By outage and line: the limits that hold and are not in the problem from the start.
        self.is_lazy: Flags = np.zeros(self.effects.shape, dtype=bool)

    @property
    def size(self) -> int:
        return int(np.prod(self._shape))

    def flow_after(self, outage: Outage, line: int) -> Expr:
        network = self.network
        changes = (network.over_time(outage.factors[:, line, i]) * cause for i, cause in enumerate(outage.causes))
        return total([self._flows[line] if line in self._flows else network.net_flow(line), *changes])

    def flows_after(self, values: Floats) -> Iterator[Floats]:
        """For each outage, by line and slice. 0 where the line has no limit, or the outage does not reach it."""
        size, at = self.network.grid.size, self.network.topology_at
        before = np.zeros_like(self.limits)
        for number, flow in self._flows.items():
            before[number] = flow.evaluate(values, size)
        for outage, effects in zip(self.outages, self.effects, strict=True):
            causes, after = np.array([cause.evaluate(values, size) for cause in outage.causes]), before.copy()
            for topology, factors in enumerate(outage.factors):
                points = at == topology if len(outage.factors) > 1 else slice(None)
                after[:, points] += factors @ causes[:, points]
                if len(outage.factors) > 1:
                    after[np.ix_(~factors.any(axis=1), at == topology)] = 0
            after[effects == 0] = 0
            yield after

    def numbers_of(self, pairs: Flags) -> Ints:
        """The limits of these pairs of an outage and a line, in both directions and all slices."""
        each = 2 * self.network.grid.size
        return (np.flatnonzero(pairs)[:, None] * each + np.arange(each)).ravel()

    @property
    def lazy_terms(self) -> int:
        terms = [2 + 2 * len(outage.causes) for outage in self.outages]
        return int(self.is_lazy.sum(axis=1) @ terms) * 2 * self.network.grid.size

    def lazy_numbers(self) -> Ints:
        return self.numbers_of(self.is_lazy)

    def broken(self, values: Floats) -> Ints:
        """If any lazy limit is broken: for each line and slice that is at its limit or near it, the worst outage's."""
        worst, culprit = np.zeros_like(self.limits), np.zeros(self.limits.shape, dtype=np.int64)
        sizes = np.zeros_like(worst)
        for number, after in enumerate(self.flows_after(values)):
            after[~self.is_lazy[number]] = 0
            is_worse = np.nonzero(np.abs(after) > sizes)
            worst[is_worse], sizes[is_worse], culprit[is_worse] = after[is_worse], np.abs(after[is_worse]), number
        if not np.any(sizes > self.limits * (1 + TOLERANCE)):
            return np.zeros(0, dtype=np.int64)
        lines, points = near = np.nonzero(sizes > self.limits * (1 - _NEARLY))
        return np.sort(np.ravel_multi_index((culprit[near], lines, 1 * (worst[near] < 0), points), self._shape))

    def statements(self, numbers: Ints) -> Iterator[Rows]:
        """The rows of these limits, which are in rising order."""
        network, t = self.network, self.network.grid
        runs, points = np.divmod(numbers, t.size)
        runs, firsts = np.unique(runs, return_index=True)
        for run, own in zip(runs.tolist(), np.split(points, firsts[1:]), strict=False):
            pair, is_back = divmod(run, 2)
            outage, line = self.outages[pair // len(network.lines)], pair % len(network.lines)
            holds = np.zeros(t.size, dtype=bool)
            holds[own] = True
            holds &= np.isfinite(self.limits[line]) & outage.factors[:, line].any(axis=1)[network.topology_at]
            flow = self.flow_after(outage, line)
            about = AfterOutage(self.ratings[line].flow, network.lines[outage.line].connection)
            yield Rows(t, ((-flow if is_back else flow) <= self.limits[line]).where(holds), EMERGENCY, about)
