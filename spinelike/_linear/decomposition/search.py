"""Which point to try next: the level method, which keeps Benders from leaping between extremes."""

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.master import Cut, Master, Optimum

# The gain that a step aims at, as a share of the best cost.
_FIRST_STEP, _LEAST_STEP = 0.03, 5e-4
_LONGER, _SHORTER = 1.5, 0.7
# Where the projection fails, the next point lies this far towards the master's optimum.
_TOWARDS_OPTIMUM = 0.1


class LevelSearch:
    """Tell it what a point costs with `record`, and ask for the `next_point`, until the bounds are near enough.

    Integers are continuous at first. Once that has converged, the master chooses whole numbers, and the other
    columns are searched with those held, until they have converged too or cannot beat the best point.
    """

    def __init__(self, master: Master, scales: Floats, gap: float) -> None:
        self.master, self.scales, self.gap = master, scales, gap
        self.lower = -np.inf
        # The cheapest point with whole integers, and its cost.
        self.best: Floats | None = None
        self.upper = np.inf
        # The same with the integers as they are now held, and the master's optimum there.
        self.centre: Floats | None = None
        self.centre_cost = np.inf
        self.optimum = Optimum(-np.inf)
        self._is_held = False
        self._step, self._aim = _FIRST_STEP, 0.0

    def record(self, point: Floats, cuts: list[Cut], deadline: Deadline) -> float:
        """Take a cut from every piece at this point, and return the point's whole cost."""
        problem = self.master.problem
        cost = float(problem.cost @ point) + problem.offset + sum(cut.value for cut in cuts)
        self.master.add_cuts(point, cuts)
        if self._aim and self.centre_cost - cost >= self._aim / 2:
            self._step *= _LONGER
        elif self._aim and cost - self.centre_cost > self._aim:
            self._step = max(self._step * _SHORTER, _LEAST_STEP)
        if cost < self.centre_cost:
            self.centre, self.centre_cost = point, cost
        if cost < self.upper and (self._is_held or not problem.integer.any()):
            self.best, self.upper = point, cost
        self.optimum = self.master.minimum(deadline)
        if not self._is_held:
            self.lower = max(self.lower, self.optimum.bound)
        return cost

    def forget_costs(self) -> None:
        """The pieces have become dearer, so the cuts still hold and the costs recorded do not."""
        self.upper = self.centre_cost = np.inf
        self._aim = 0.0

    def next_point(self, deadline: Deadline) -> Floats | None:
        """None if the master has none to offer."""
        assert self.centre is not None
        if self.master.problem.integer.any() and self._has_settled():
            return self.whole_point(deadline)
        self._aim = min((self.centre_cost - self.optimum.bound) / 2, self._step * abs(self.centre_cost))
        self._step = max(min(self._step, self._aim / max(abs(self.centre_cost), 1e-300) * _LONGER), _LEAST_STEP)
        point = self.master.project(self.centre, self.centre_cost - self._aim, self.scales)
        if point is None and self.optimum.point is not None:
            self._aim = 0.0
            return self.master.allowed_near(self.centre + _TOWARDS_OPTIMUM * (self.optimum.point - self.centre))
        return point

    def whole_point(self, deadline: Deadline) -> Floats | None:
        """Let the master choose the integers anew, and start near the centre with those."""
        assert self.centre is not None
        found = self.master.integer_minimum(self.gap / 10, deadline)
        if found.point is None:
            return None
        self.lower = max(self.lower, found.bound)
        self.master.hold_integers(found.point)
        level = self.master.predicted(found.point)
        point = self.master.project(self.centre, level + self.gap / 4 * abs(level), self.scales)
        self._is_held, self.centre_cost, self._aim = True, np.inf, 0.0
        return self.master.allowed_near(found.point) if point is None else point

    def _has_settled(self) -> bool:
        room = self.gap / 2 * abs(self.centre_cost)
        return bool(min(self.centre_cost, self.upper) - self.optimum.bound <= room)
