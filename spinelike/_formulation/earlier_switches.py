"""The starts and stops that fix_units_on shows before the first slice."""

import numpy as np

from spinelike._data.values import Duration, Floats, Ints, Series, Value
from spinelike._formulation.parts.unit import Unit
from spinelike._limits import require_within
from spinelike._system.flaws import within
from spinelike._timeline.calendar import after, shift
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample


def earlier_switches(unit: Unit, t: Grid, length: Duration, sign: int) -> Floats:
    """For each slice, the starts (sign 1) or stops (−1) before its stretch that are less than this long ago.

    They are read at the series' own times, which may be finer than the slices. A fixed slice keeps its value.
    """
    counts = np.zeros(t.size)
    stretch = np.cumsum(t.opens_stretch) - 1
    for number, first in enumerate(np.flatnonzero(t.opens_stretch).tolist()):
        pieces = _pieces_before(unit, t, first, length)
        times, steps = _steps(unit, pieces, has_initial=t.start[first] not in t.restarts)
        own = np.flatnonzero(stretch == number)
        # A unit that has switched back since no longer counts.
        net_since = np.maximum.accumulate(np.append(0.0, np.cumsum(sign * steps[::-1])))[::-1]
        counts[own] = net_since[np.searchsorted(shift(times, length), t.start[own], "right")]
    return np.where(np.isnan(sample(unit["fix_units_on"], t)), counts, 0.0)


def _pieces_before(unit: Unit, t: Grid, first: int, length: Duration) -> Points:
    """The time before a stretch or before the first window, cut like the first slice and at the series' times."""
    end, step = int(t.start[first]), int(t.end[first] - t.start[first])
    if not t.starts_afresh[first]:
        end += unit.model.system.model["model_start"].seconds - t.clock.window.start
    start = after(end, length, -1) - step
    require_within("time_slices", (end - start) // step, unit.entity.mistake("fix_units_on", "").where)
    edges = np.unique(np.concatenate([np.arange(end, start - 1, -step), *_stamps(unit["fix_units_on"])]))
    edges = edges[(edges >= start) & (edges <= end)]
    return Points(t.clock, edges[:-1], edges[1:], np.full(len(edges) - 1, t.scenario[first]))


def _stamps(value: Value) -> list[Ints]:
    return [each.times for each in within(value) if isinstance(each, Series)]


def _steps(unit: Unit, pieces: Points, *, has_initial: bool) -> tuple[Ints, Floats]:
    """When the number online changed, and by how much. Across a gap it changed as early as it can have."""
    online = np.zeros(pieces.size) + sample(unit["fix_units_on"], pieces)
    if has_initial and isinstance(initial := unit.entity.peek("initial_units_on"), float):
        online[-1] = initial
    known = np.flatnonzero(~np.isnan(online))
    return pieces.end[known[:-1]], np.diff(online[known])
