"""Which units are online, and their starts and stops."""

import numpy as np

from spinelike._data.values import Duration
from spinelike._formulation.earlier_switches import earlier_switches
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, all_finite
from spinelike._timeline.calendar import longest
from spinelike._timeline.grid import Grid

# How many earlier times number_of_units is read at, for each slice.
_MOST_LAGS = 200
_WEEK_SECONDS = 7 * 24 * 3600


@rule("unit", uses=("number_of_units", "units_unavailable", "online_variable_type"))
def units_available(unit: Unit) -> Statements:
    """The units online are at most the existing units that have not retired, plus the added ones.

    units_on ≤ number_of_units + units_invested_available − units_unavailable − units_out_of_service
    """
    if unit.on:
        t = unit.grid
        if unit["online_variable_type"] == "binary" and np.any(unit.max_count(t) > 1):
            cause = "there can be several of this unit, and with 'binary' only one is ever online"
            unit.warn("online_variable_type", cause, "Use 'integer'.")
        if unit.varies("number_of_units") or unit.varies("units_unavailable"):
            # An outage of one hour must not be spread over a long slice, in which a finer flow would go on.
            t = unit.model.timeline.refined(t, unit.model.timeline.finest([t, *(flow.grid for flow in unit.flows)]))
        t = unit.cut_at_investments(t)
        yield Rows(t, unit.on(t) <= unit.available(t), "number_of_units")
    elif unit.investment and unit.has_capacity and unit["online_variable_type"] != "none":
        # SpineOpt reports units_on for every candidate. Here all are online, which is as good as any choice.
        unit.model.derived.append(Derived("units_on", unit.key, unit.grid, unit.available(unit.grid)))


@rule("unit", uses="online_variable_type")
def unit_state_transition(unit: Unit) -> Statements:
    """The number online changes by starts and stops.

    units_on − units_on before = units_started_up − units_shut_down
    """
    if unit.switches:
        t = unit.grid
        yield Rows(t, unit.online(t) - unit.online(t.before) == unit.started(t) - unit.stopped(t))


@rule("unit", when="units_switch_together", uses="candidate_units")
def one_status(unit: Unit) -> Statements:
    """All available units are online, or none. M is the most units that there can be, so this is exact.

    units available − M × (1 − status) ≤ units_on ≤ M × status,  status ∈ {0, 1}
    """
    if unit.on and unit["units_switch_together"]:
        t = unit.grid
        most = unit.existing(t) + (unit.limit("candidate_units", t) if unit.investment else 0.0)
        if not all_finite(most):
            cause = "units_switch_together needs a finite number of candidates, as the big M of its on/off constraint"
            raise unit.entity.error("candidate_units", cause, "Give the largest number that could be worth building.")
        status = Variable(unit, "unit_status", t, upper=1.0, integer=True)(t)
        if unit.count_grids or unit.out_of_service:
            yield Rows(t, unit.on(t) <= most * status)
            yield Rows(t, unit.on(t) >= unit.available(t) - most * (1 - status))
        else:
            yield Rows(t, unit.on(t) == unit.available(t).constant * status)


@rule("unit", when=("min_up_time", "online_variable_type"))
def min_up_time(unit: Unit) -> Statements:
    """A started unit stays online for min_up_time, rounded up to whole slices.

        units_on ≥ Σ units_started_up less than min_up_time before the slice begins

    For an integer or binary unit the default is one duration_unit, usually 1 h. Starts that fix_units_on shows before
    the first slice count too.
    """
    if unit.switches and (free := free_to_stop(unit, unit.grid)) is not None:
        yield Rows(unit.grid, free >= 0, "min_up_time")


def free_to_stop(unit: Unit, t: Grid) -> Expr | None:
    """The units that have been online for their minimum time. None if there is no such time."""
    if not (unit.starts and (length := minimum_time(unit, "min_up_time"))):
        return None
    started = _lately(unit.starts, t, length)
    if "fix_units_on" in unit:
        most = unit.available(t).constant
        started += np.clip(earlier_switches(unit, t, length, 1), 0, np.maximum(most, 0))
    return unit.online(t) - started


@rule("unit", when=("min_down_time", "online_variable_type"))
def min_down_time(unit: Unit) -> Statements:
    """A stopped unit stays offline for min_down_time, rounded up to whole slices.

        number_of_units + units_invested_available − units_on
            ≥ Σ units_shut_down less than min_down_time before the slice begins

    For an integer or binary unit the default is one duration_unit, usually 1 h. Stops that fix_units_on shows before
    the first slice count too. Units that have been removed since they stopped count as offline.
    """
    if unit.switches and (free := free_to_start(unit, t := unit.cut_at_investments(unit.grid))) is not None:
        yield Rows(t, free >= 0, "min_down_time")


def free_to_start(unit: Unit, t: Grid) -> Expr | None:
    """The units that have been offline for their minimum time. None if there is no such time."""
    if not (unit.stops and (length := minimum_time(unit, "min_down_time"))):
        return None
    stopped = _lately(unit.stops, t, length)
    if "fix_units_on" in unit:
        stopped += np.minimum(earlier_switches(unit, t, length, -1), unit.existing(t))
    return unit.count(t) + _gone(unit, t, length) - unit.online(t) - stopped


def _lately(switches: Variable, t: Grid, length: Duration) -> Expr:
    """Those of that last time. Before the model's start they are free to be none, so a week of that is enough."""
    if longest(length) <= _WEEK_SECONDS:
        return switches.sum_starting_in(t.recent(length))
    start = min(switches.owner.model.system.model["model_start"].seconds, int(switches.grid.start[0]))
    slices = switches.grid.slices
    return switches.sum_starting_in(
        t.recent(length, start - max(int(np.max(slices.end - slices.start)), _WEEK_SECONDS))
    )


def _gone(unit: Unit, t: Grid, length: Duration) -> Expr:
    """The units that have lately left. Without them, a unit would have to stop this long before it leaves."""
    gone = Expr()
    if unit.varies("number_of_units"):
        step, reach = int(np.min(t.end - t.start)), longest(length)
        lags = np.linspace(step, max(reach, step), min(-(-reach // step), _MOST_LAGS)).astype(int).tolist()
        most = np.array([unit.existing(t.delayed(Duration(seconds=lag))) for lag in lags]).max(axis=0)
        gone += np.maximum(most - unit.existing(t), 0)
    if unit.retirement:
        gone += unit.retirement.retiring.sum_starting_in(
            t.recent(length, unit.model.system.model["model_start"].seconds)
        )
    # Where an added unit can go and come back at will, that would be a way round the minimum time.
    is_bound = "unit_investment_tech_lifetime" in unit and unit.entity.peek("unit_investment_lifetime_sense") == "=="
    if unit.investment and is_bound:
        since = unit.model.system.model["model_start"].seconds + 1
        gone += unit.investment.retired.sum_starting_in(t.recent(length, since))
    return gone


def minimum_time(unit: Unit, parameter: str) -> Duration:
    return unit[parameter] or Duration(seconds=unit.grid.clock.unit if unit.is_discrete else 0)
