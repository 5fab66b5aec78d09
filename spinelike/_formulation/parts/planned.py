"""The bounds that hold an asset's investments at those of a plan."""

import numpy as np

from spinelike._data.plan import PlannedAsset, Schedule
from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.variable import Bounds
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid


def planned_bounds(entity: Entity, planned: PlannedAsset, t: Grid) -> list[Bounds]:
    """Those of the number added and of the number in service. The slices must be cut where the plan changes."""
    branches = t.scenario_names()

    def value(schedule: Schedule, time: int, branch: str) -> float:
        values = schedule[time]
        if branch in values:
            return values[branch]
        lowest, highest = min(values.values()), max(values.values())
        if highest - lowest > 1e-9 * highest:
            cause = f"the capacities of --capacities-from differ between the stochastic scenarios {', '.join(values)}"
            raise entity.error("", cause, "Give this scenario the same investment stochastic structure.")
        return highest

    def in_service(times: Ints) -> Floats:
        starts = np.fromiter(planned.available, np.int64)
        holding = starts[np.maximum(np.searchsorted(starts, times, "right") - 1, 0)].tolist()
        return np.array([value(planned.available, *point) for point in zip(holding, branches, strict=True)])

    available = in_service(t.start)
    at_start = 0.0 if t.clock.window.is_first else in_service(t.start - 1)
    before = np.where(t.opens_stretch, at_start, np.roll(available, 1))
    points = zip(t.start.tolist(), branches, strict=True)
    added = np.array([value(planned.added, time, branch) if time in planned.added else 0.0 for time, branch in points])
    # What the plan added outside these slices is added in the first slice that has it in service.
    return [(added, np.maximum(added, available - before)), (available, available)]
