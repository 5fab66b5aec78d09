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
    """Those that still bind in each slice. A fixed slice keeps its value."""
    counts = switches_before(unit, t, length, sign)
    return np.where(np.isnan(sample(unit["fix_units_on"], t)), counts, 0.0)


def switches_before(unit: Unit, t: Grid, length: Duration, sign: int) -> Floats:
    """For each slice, the starts (sign 1) or stops (−1) before its stretch that are less than this long ago.

    They are read at the series' own times, which may be finer than the slices.
    """
    counts = np.zeros(t.size)
    stretch = np.cumsum(t.opens_stretch) - 1
    for number, first in enumerate(np.flatnonzero(t.opens_stretch).tolist()):
        pieces = _pieces_before(unit, t, first, length)
        times, steps = _steps(unit, pieces, has_initial=t.start[first] not in t.restarts)
        own = np.flatnonzero(stretch == number)
        counts[own] = _net_since(sign * steps)[np.searchsorted(shift(times, length), t.start[own], "right")]
    return counts


def still_offline(unit: Unit, t: Grid, length: Duration) -> list[tuple[int, float]]:
    """When the units stopped that are offline at model_start and have been for at most this long, and how many."""
    times, steps = _steps(unit, _pieces_before(unit, t, 0, length), has_initial=True)
    stops = -np.diff(_net_since(-steps))
    return list(zip(times[stops > 0].tolist(), stops[stops > 0].tolist(), strict=True))


def _net_since(steps: Floats) -> Floats:
    """The switches from each step on. A unit that has switched back since no longer counts."""
    return np.maximum.accumulate(np.append(0.0, np.cumsum(steps[::-1])))[::-1]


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
