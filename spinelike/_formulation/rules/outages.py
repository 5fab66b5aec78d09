"""Maintenance outages, placed where they cost least."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, all_finite
from spinelike._timeline.calendar import after

_DURATION, _BUILT_ONLY = "scheduled_outage_duration", "outages_of_built_units_only"
_TOLERANCE = 1e-6


@rule("unit", when="outage_variable_type", uses=(_DURATION, "units_unavailable"))
def outage_in_one_piece(unit: Unit) -> Statements:
    """A unit that is taken out of service stays out for the whole outage, and cannot be online.

        units_out_of_service − units_out_of_service before = units_taken_out_of_service − units_returned_to_service
        units_out_of_service ≥ Σ units_taken_out_of_service less than scheduled_outage_duration ago
        units_on + units_out_of_service ≤ number_of_units + units_invested_available

    Where units_unavailable is above 0, it takes the place of units_out_of_service in the last row.
    """
    if not (out := unit.out_of_service):
        return
    t = unit.grid
    taken, returned = (unit.whole_units(f"units_{event}_service", t) for event in ("taken_out_of", "returned_to"))
    yield Rows(t, out(t) - out(t.before) == taken(t) - returned(t), "units_out_of_service_transition")
    if length := unit[_DURATION]:
        yield Rows(t, out(t) >= taken.sum_starting_in(t.recent(length)), _DURATION)
    if not unit.on:
        yield Rows(t, unit.available(t) >= 0, "number_of_units")
    if unit.is_nonzero("units_unavailable"):
        unit.model.inspections.append(partial(_online_though_out, unit, out))


@rule("unit", when=_DURATION, uses=("outage_variable_type", "number_of_units", "candidate_units", _BUILT_ONLY))
def outage_time(unit: Unit) -> Statements:
    """Each window, with its look-ahead, has one outage for each of N units, on every branch.

        scheduled_outage_duration × N ≤ Σ units_out_of_service × Δ ≤ scheduled_outage_duration × N + the longest Δ

    N is number_of_units + candidate_units. With outages_of_built_units_only, the N on the left is the most units
    that are in service at any time.
    """
    if not (out := unit.out_of_service):
        return
    t, whole = unit.grid, unit.grid.whole
    start = t.clock.window.start
    length, span = (after(start, unit[_DURATION]) - start) / t.clock.unit, t.duration.sum() / t.paths
    most = unit.existing(t) + (unit.limit("candidate_units", t) if unit.investment else 0.0)
    number = np.round(t.sum(Expr(constant=most * t.duration)).constant / span)
    is_by_built = unit.investment is not None and unit[_BUILT_ONLY]
    if not (is_by_built or all_finite(number)):
        cause = "every candidate needs an outage, and their number has no limit"
        raise unit.entity.error(_DURATION, cause, f"Set {_BUILT_ONLY}, or give a finite candidate_units.")
    if length > span and np.any(number > 0) and not unit.investment:
        cause = (
            f"{unit[_DURATION]} does not fit into a window, whose slices last {span * t.clock.unit / 3600:g}h in all"
        )
        raise unit.entity.error(_DURATION, cause, "Shorten it, or give the outage's time in fix_units_out_of_service.")
    time_out = t.sum(out(t) * t.duration)
    if unit.investment and is_by_built:
        periods = unit.model.timeline.restructured(unit.investment.grid, t.structures + unit.investment.grid.structures)
        points = np.arange(periods.size)
        for_each = time_out.combined(points, points // len(periods.slices), np.ones(periods.size), periods.size)
        yield Rows(periods, for_each >= length * unit.count(periods), _DURATION)
    else:
        # A unit that retires at once needs no outage.
        closed = unit.retirement.retired(t.part(np.array([0]))) if unit.retirement else Expr()
        yield Rows(whole, time_out >= length * (number - closed), _DURATION)
    yield Rows(whole, time_out <= length * number + t.duration.max(), _DURATION)
    if not length:
        return
    if unit.model.is_rolling:
        cause = "as in SpineOpt, every window needs an outage of its own"
        cause += ", and can put it off into its look-ahead, where it never happens" if t.kept is not None else ""
        unit.warn(
            _DURATION,
            cause,
            "Schedule the outages in a stage that has one window, and pass on its units_out_of_service.",
        )
    unit.model.inspections.append(partial(_split, unit, out))
    if unit.investment and not is_by_built:
        unit.model.inspections.append(partial(_outages_of_unbuilt, unit, float(np.max(number))))


def _split(unit: Unit, out: Variable, values: Floats) -> Iterator[Mistake]:
    t = unit.grid
    if t.start[0] not in out.free_starts:
        return
    number = out(t).evaluate(values, t.size)
    returns = (t.start < after(t.start[0], unit[_DURATION])) & (number < number[0] - _TOLERANCE)
    if returns.any():
        cause = (
            f"an outage counts as begun before the first slice and ends at {t.clock.text(t.start[np.argmax(returns)])}"
            ", so it is split between the two ends of the horizon"
        )
        yield unit.entity.mistake(_DURATION, cause, "Set initial_units_out_of_service to 0 to keep it in one piece.")


def _outages_of_unbuilt(unit: Unit, number: float, values: Floats) -> Iterator[Mistake]:
    built = unit.count(unit.grid).evaluate(values, unit.grid.size).max()
    if built < number - _TOLERANCE:
        cause = (
            f"as in SpineOpt, the {built:.4g} units in service take the outages of all {number:g} existing and "
            "candidate units"
        )
    else:
        cause = (
            "as in SpineOpt, candidates need their outage, built or not, which can be the reason that they are built"
        )
    yield unit.entity.mistake(_DURATION, cause, f"Set {_BUILT_ONLY}.")


def _online_though_out(unit: Unit, out: Variable, values: Floats) -> Iterator[Mistake]:
    t = unit.grid
    excess = (unit.online(t) + out(t) - unit.count(t)).evaluate(values, t.size)
    if excess.max() > _TOLERANCE:
        cause = (
            "as in SpineOpt, it is subtracted instead of units_out_of_service, "
            f"so {excess.max():.4g} units on outage are online at "
            f"{t.clock.text(t.start[np.argmax(excess)])}"
        )
        yield unit.entity.mistake("units_unavailable", cause, "Lower number_of_units at those times instead.")
