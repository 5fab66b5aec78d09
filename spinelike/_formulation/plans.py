"""What a window planned for its look-ahead, which the next one can be held to."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from spinelike._data.dataset import Elements
from spinelike._data.values import Floats, Ints
from spinelike._linear.expression import ranges, sums_by
from spinelike._timeline.points import Points

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel


@dataclass(frozen=True)
class Plan:
    """One variable's values. Within each stochastic scenario, the slices are in the order of time."""

    start: Ints
    end: Ints
    scenario: NDArray[np.str_]
    values: Floats

    def mean_over(self, points: Points) -> Floats:
        """Over as much of each slice as was planned in its stochastic scenario. NaN where none of it was."""
        planned, names = np.full(points.size, np.nan), np.array(points.scenario_names())
        for name in np.unique(self.scenario):
            own, wanted = self.scenario == name, np.flatnonzero(names == name)
            start, end, first, last = self.start[own], self.end[own], points.start[wanted], points.end[wanted]
            rows, sources = ranges(np.searchsorted(end, first, "right"), np.searchsorted(start, last))
            overlap = 1.0 * (np.minimum(end[sources], last[rows]) - np.maximum(start[sources], first[rows]))
            time = sums_by(rows, overlap, len(wanted))
            amount = sums_by(rows, overlap * self.values[own][sources], len(wanted))
            planned[wanted] = amount / np.where(time > 0, time, np.nan)
        return planned


def plans_of(model: "WindowModel", values: Floats) -> dict[tuple[str, Elements], Plan]:
    """By name and key, the look-ahead of each variable that has a non-anticipativity time."""
    plans = {}
    for variable in model.variables:
        if f"{variable.name}_non_anticipativity_time" in variable.owner:
            points = variable.grid.decisions
            ahead = points.end > (points.clock.window.keep_until or 0)
            later = points.select(ahead)
            names = np.array(later.scenario_names(), dtype=np.str_)
            plans[variable.name, variable.key] = Plan(later.start, later.end, names, variable.solved(values)[ahead])
    return plans
