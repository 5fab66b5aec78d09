"""Hot, warm and cold starts: a start's cost by the time that the unit has been offline."""

from itertools import pairwise

import numpy as np

from spinelike._data.values import Duration, Floats, Ints
from spinelike._formulation.earlier_switches import still_offline, switches_before
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Rows, Statements, rule
from spinelike._formulation.rules.commitment import minimum_time
from spinelike._limits import require_within
from spinelike._linear.expression import Expr, Numbers, total
from spinelike._system.flaws import within
from spinelike._timeline.calendar import longest, shift

_TIMES, _COSTS = "start_up_offline_times", "start_up_offline_costs"

# A time offline, and what a start costs more from then on.
_Step = tuple[Duration, Numbers]


@rule("unit", when=(_TIMES, _COSTS), uses=("start_up_cost", "min_down_time"))
def start_cost_by_time_offline(unit: Unit) -> Statements:
    """A start costs more once the unit has been offline for each of start_up_offline_times.

        cost = Σ (start_up_offline_costs − the cost before it in the list) × (units_started_up − quick starts)
        quick starts ≤ units_started_up,  quick starts ≤ Σ units_shut_down less than that time ago

    This comes on top of start_up_cost, which is the cost of a hot start. With 100 for that, [8h, 48h] and [150, 300], a
    start after 10 hours offline costs 150. Where there are several units, each stop is matched with one start at most.
    A unit that is offline before the first slice is cold, unless fix_units_on shows when it stopped.
    """
    if not unit.stops:
        return
    t, steps = unit.grid, _steps(unit)
    is_single = unit.is_discrete and np.all(unit.max_count(t) <= 1)
    rows, saved = (_savings_of_one if is_single else _savings_of_fleet)(unit, unit.stops, steps)
    yield from rows
    yield Cost("start_up_costs", _COSTS, t, total(rise * unit.started(t) for _, rise in steps) - saved, "event")


def _steps(unit: Unit) -> list[_Step]:
    for name, other in ((_TIMES, _COSTS), (_COSTS, _TIMES)):
        if name not in unit:
            raise unit.entity.error(name, f"it is not set, and {other} needs it", "Give a cost for each time.")
    times, t = unit[_TIMES], unit.grid
    if wrong := ({len(each) for each in within(unit[_COSTS]) if isinstance(each, tuple)} or {1}) - {len(times)}:
        cause = f"it has {min(wrong)} items, and {_TIMES} has {len(times)}"
        raise unit.entity.error(_COSTS, cause, "Give a cost for each time. That of a hot start is start_up_cost.")
    if any(longest(later) <= longest(earlier) for earlier, later in pairwise(times)):
        raise unit.entity.error(_TIMES, "the times do not rise", "Give the shortest first, as in [8h, 48h].")
    costs = [unit.value("start_up_cost", t, 0.0), *(unit.value(_COSTS, t, segment=i) for i in range(len(times)))]
    rises = [later - earlier for earlier, later in pairwise(costs)]
    if any(np.any(rise < 0) for rise in rises):
        cause = "a start after a longer time offline costs less than one after a shorter time"
        raise unit.entity.error(_COSTS, cause, "Give the whole cost of each start, rising from start_up_cost.")
    if longest(times[0]) <= longest(minimum_time(unit, "min_down_time")) and unit.is_nonzero("start_up_cost"):
        cause = f"it is never the price of a start, as no unit can start again in less than {times[0]}"
        unit.warn("start_up_cost", cause, f"Make the first of {_TIMES} longer than min_down_time.")
    return list(zip(times, rises, strict=True))


def _savings_of_one(unit: Unit, stops: Variable, steps: list[_Step]) -> tuple[list[Rows], Expr]:
    t, since = unit.grid, unit.model.system.model["model_start"].seconds
    rows, saved = [], Expr()
    for number, (time, rise) in enumerate(steps):
        quick = Variable(unit, "units_started_quickly", t, segment=number)(t)
        stopped = stops.sum_starting_in(t.recent(time, since))
        if "fix_units_on" in unit:
            stopped += switches_before(unit, t, time, -1)
        rows += [Rows(t, quick <= unit.started(t), _TIMES), Rows(t, quick <= stopped, _TIMES)]
        saved += rise * quick
    return rows, saved


def _savings_of_fleet(unit: Unit, stops: Variable, steps: list[_Step]) -> tuple[list[Rows], Expr]:
    """The units that stopped in one slice are followed as a cohort, which can only shrink."""
    t, reach = unit.grid, steps[-1][0]
    count = -(-longest(reach) // int(np.min(t.end - t.start)))
    count = count if unit.model.is_rolling else min(count, len(t.slices))
    require_within("problem_size", count * t.size, unit.entity.mistake(_TIMES, "").where)
    starts = np.append(t.history(0, 0).latest(count).start[::-1], t.slices.start)
    # For each cohort, the units of it that start in each slice, and when they had stopped.
    restarts: list[tuple[Expr, Ints]] = []
    offline = stops(t.before) * (~t.starts_afresh).astype(np.float64)
    for age in range(1, count + 1):
        cohort = Variable(unit, "units_offline_for", t, segment=age - 1, history_bounds=_none)
        cohort.lookback = longest(reach)
        restarts.append((offline - cohort(t), t.on_every_path(starts[count - age : -age])))
        offline = cohort(t.before)
    for number, (time, units) in enumerate(still_offline(unit, t, reach) if "fix_units_on" in unit else ()):
        cohort = Variable(unit, "units_offline_at_first", t, segment=number, initial=units, history_bounds=_none)
        restarts.append((cohort(t.before) - cohort(t), np.full(t.size, time)))
    rows = [Rows(t, restarted >= 0, _TIMES) for restarted, _ in restarts]
    rows.append(Rows(t, total(restarted for restarted, _ in restarts) <= unit.started(t), _TIMES))
    return rows, total(restarted * _saving(unit, steps, stopped_at) for restarted, stopped_at in restarts)


def _none(_: object) -> tuple[float, float]:
    return 0.0, 0.0


def _saving(unit: Unit, steps: list[_Step], stopped_at: Ints) -> Floats:
    """Against a cold start. There is none within min_down_time, when the unit that starts must be another."""
    now = unit.grid.start
    saving = np.sum([rise * (now < shift(stopped_at, time)) for time, rise in steps], axis=0)
    return np.asarray(saving * (now >= shift(stopped_at, minimum_time(unit, "min_down_time"))))
