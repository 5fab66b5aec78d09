"""Which point to try next: the level method, which keeps Benders from leaping between extremes."""

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.course import relative_gap
from spinelike._linear.decomposition.master import Cut, Master, Optimum

# The gain that a step aims at, as a share of the best cost, and the most of the room down to the lower bound.
_FIRST_STEP, _MOST_OF_ROOM = 0.03, 0.8
_LONGER, _SHORTER, _MUCH_SHORTER = 1.5, 0.7, 0.5
# Where the projection fails, the next point lies at least this far towards the master's optimum.
_LEAST_SHARE = 1e-3
# Far from the points tried, the cuts say little. So the master looks only this many scales away, until that is done.
_REACHES = (3.0, 30.0, 1e3, np.inf)
# The search has stalled when this many iterations have neither gained the gap nor closed this share of the room.
_PATIENCE, _LEAST_PROGRESS = 60, 0.05


class LevelSearch:
    """Tell it what a point costs with `record`, and ask for the `next_point`, until it `is_done`.

    Integers are continuous at first. Once that has converged, the master chooses whole numbers, and the other
    columns are searched with those held, until they have converged too or cannot beat the best point.
    """

    def __init__(self, master: Master, scales: Floats, gap: float) -> None:
        self.master, self.scales, self.gap = master, scales, gap
        # A proven bound, and one that holds within the present reach.
        self.lower = self.near_lower = -np.inf
        self._widened = 0
        # The cheapest point with whole integers, and its cost.
        self.best: Floats | None = None
        self.upper = np.inf
        # The same with the integers as they are now held, and the master's optimum there.
        self.centre: Floats | None = None
        self.centre_cost = np.inf
        self.optimum = Optimum(-np.inf)
        self._held: Floats | None = None
        self._step, self._aim = _FIRST_STEP, 0.0
        self._history: list[tuple[float, float]] = []

    @property
    def leader(self) -> tuple[Floats | None, float]:
        """The best point and its cost. Until there is one with whole integers, the centre."""
        return (self.centre, self.centre_cost) if self.best is None else (self.best, self.upper)

    @property
    def is_done(self) -> bool:
        return relative_gap(self.lower, self.upper) <= self.gap

    @property
    def has_stalled(self) -> bool:
        if len(self._history) <= _PATIENCE:
            return False
        (old_lower, old_cost), (lower, cost) = self._history[-_PATIENCE], self._history[-1]
        return old_cost - cost <= self.gap * abs(cost) and cost - lower >= (1 - _LEAST_PROGRESS) * (
            old_cost - old_lower
        )

    def record(self, point: Floats, cuts: list[Cut], deadline: Deadline) -> float:
        """Take a cut from every piece at this point, and return the point's whole cost."""
        problem = self.master.problem
        cost = float(problem.cost @ point) + problem.offset + sum(cut.value for cut in cuts)
        self.master.add_cuts(point, cuts)
        if self._aim > 0:
            loss = (cost - self.centre_cost) / self._aim
            self._step *= _LONGER if loss <= -0.5 else 1 if loss <= 1 else _SHORTER if loss <= 4 else _MUCH_SHORTER
        if cost < self.centre_cost:
            self.centre, self.centre_cost = point, cost
        if cost < self.upper and (self._held is not None or not problem.integer.any()):
            if self.best is None:
                self._history.clear()
            self.best, self.upper = point, cost
        self._find_optimum(deadline)
        self._history.append((self.near_lower, self.leader[1]))
        return cost

    def after_costs_rose(self) -> Floats | None:
        """The point to try when the pieces have become dearer. The cuts still hold, and the costs recorded do not."""
        self.upper = self.centre_cost = np.inf
        self._step, self._aim = _FIRST_STEP, 0.0
        self._history.clear()
        return self.centre

    def next_point(self, deadline: Deadline, hurry: bool = False) -> Floats | None:
        """None if the master has none to offer. In a `hurry`, whole numbers are chosen now if they never were."""
        assert self.centre is not None
        if self.master.problem.integer.any() and (self._has_settled() or (hurry and self._held is None)):
            return self._whole_point(deadline)
        size, room = max(abs(self.centre_cost), self.master.cost_scale), self.centre_cost - self.optimum.bound
        # The gap is proven when no point is left that the cuts allow to gain that much. So no step aims at less.
        aim = max(min(self._step * size, room / 2), self.gap * abs(self.centre_cost))
        self._aim = min(aim, _MOST_OF_ROOM * room)
        self._step = max(self._aim / size, self.gap / 100)
        return self._point_at(self.centre_cost - self._aim, self._aim / 4)

    def _point_at(self, level: float, leeway: float) -> Floats | None:
        """A point near the centre that the cuts allow to cost only this much."""
        assert self.centre is not None
        point = self.centre
        # The first try wakes the idle cuts that it breaks.
        for _ in range(2):
            if (found := self.master.project(self.centre, level, self.scales)) is None:
                break
            if self.master.predicted(point := found) <= level + leeway:
                return point
        if self.optimum.point is None:
            return None if point is self.centre else point
        # The cuts are convex, so this share of the way to their optimum reaches the level.
        predicted = self.master.predicted(point)
        share = (predicted - level) / max(predicted - self.optimum.bound, 1e-300)
        return self.master.allowed_near(point + np.clip(share, _LEAST_SHARE, 1) * (self.optimum.point - point))

    def optimum_at_best(self, deadline: Deadline) -> Optimum:
        """The master's optimum with the integers of the best point, whose duals are the prices there."""
        if self._held is None and self.optimum.point is not None and not self.optimum.is_confined:
            return self.optimum
        self.master.hold_integers(self.best)
        optimum = self.master.minimum(deadline)
        self.master.hold_integers(self._held)
        return optimum

    def _find_optimum(self, deadline: Deadline) -> None:
        assert self.centre is not None
        # A column that has outgrown its scale may go on growing by a factor.
        sizes = np.maximum(self.scales, np.abs(self.centre) / _REACHES[0])
        while True:
            self.optimum = found = self.master.minimum(deadline, self.centre, _REACHES[self._widened] * sizes)
            if not (found.is_confined and self._has_settled()):
                break
            self._widened += 1
            self._history.clear()
        if self._held is None and found.point is not None:
            self.lower = self.lower if found.is_confined else max(self.lower, found.bound)
            self.near_lower = max(self.lower, found.bound)

    def _whole_point(self, deadline: Deadline) -> Floats | None:
        """Let the master choose the integers anew, and start near the centre with those."""
        assert self.centre is not None
        found = self.master.integer_minimum(self.gap / 10, deadline)
        if found.point is None:
            return None
        self.near_lower = self.lower = max(self.lower, found.bound)
        self._held = found.point
        self.master.hold_integers(found.point)
        level = self.master.predicted(found.point)
        # As near as the cuts let a point be that still promises most of what can be gained.
        level += max(self.gap / 4 * abs(level), (min(self.upper, self.centre_cost) - level) / 2)
        point = self.master.project(self.centre, level, self.scales)
        self.centre_cost, self._aim = np.inf, 0.0
        return self.master.allowed_near(found.point) if point is None else point

    def _has_settled(self) -> bool:
        """With integers, some of the gap is left for the master's own."""
        share = 0.8 if self.master.problem.integer.any() else 1.0
        return bool(min(self.centre_cost, self.upper) - self.optimum.bound <= share * self.gap * abs(self.centre_cost))
