"""A flow's change from one slice to the next: what every ramp limit and gradient is stated with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spinelike._formulation.parts.flow import UnitFlow
from spinelike._linear.expression import Expr, Numbers, Relation, finite_or
from spinelike._timeline.grid import Grid


@dataclass(frozen=True)
class Ramp:
    """The rise of a flow on the slices of `t`, or its fall."""

    flow: UnitFlow
    t: Grid
    is_up: bool

    def change(self, amount: Callable[[Grid], Expr]) -> Expr:
        """By how much it rises, or falls."""
        now, before = amount(self.t), amount(self.t.before)
        return now - before if self.is_up else before - now

    def size(self, capacity: Callable[[Grid], Numbers]) -> Numbers:
        """What the limit is a share of. A capacity that drops does not take the way down with it."""
        now = capacity(self.t)
        if self.is_up or not isinstance(now, np.ndarray):
            return now
        return np.maximum(now, finite_or(capacity(self.t.before), 0.0))

    def unit_time(self, before: Expr, now: Expr) -> Expr:
        """Units × time, from the middle of the slice before to the middle of this one."""
        t = self.t
        earlier = np.where(t.starts_afresh, t.duration, t.before.duration)
        return (before * earlier + now * t.duration) / 2

    def fleet_time(self, count: Callable[[Grid], Expr]) -> Expr:
        """The same without commitment: the units that there are after a rise, or before a fall."""
        t, unit = self.t, self.flow.unit
        units = count(t)
        if not self.is_up and (unit.count_varies or unit.varies("units_unavailable") or unit.out_of_service):
            afresh = t.starts_afresh.astype(float)
            units = units * afresh + count(t.before) * (1 - afresh)
        return self.unit_time(units, units)

    def limited(self, change: Expr, rate: Numbers, capacity_time: Expr, jump: Expr | float = 0.0) -> Relation:
        """change ≤ rate × capacity_time + jump, wherever the flow has a slice and the rate is finite."""
        relation = change <= finite_or(rate, 0.0) * capacity_time + jump
        own = self.flow.grid
        has_slice = True if own is self.t else own.slices.holding(self.t.start) >= 0
        return relation.where(np.isfinite(rate) & has_slice)


def follows_known(flow: UnitFlow, t: Grid) -> NDArray[np.bool_]:
    """Whether all of the flow is known in the slice before each slice."""
    return np.asarray(np.all([part.variable.known_before(t) for part in flow.parts], axis=0))
