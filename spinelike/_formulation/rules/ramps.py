"""How fast a flow may change."""

import numpy as np

from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._data.values import HOUR
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.ramping import Ramp, follows_known
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, Numbers, all_finite
from spinelike._timeline.grid import Grid

_UP, _DOWN = ("ramp_up_limit", "start_up_limit"), ("ramp_down_limit", "shut_down_limit")


@rule(*UNIT_FLOWS, when=_UP, uses="minimum_operating_point")
def ramp_up(flow: UnitFlow) -> Statements:
    """A flow rises no faster than its ramp allows, and a starting unit jumps by its start-up limit and half a ramp.

        flow − flow before + raising reserve ≤ capacity × [(start_up_limit − m) × units_started_up
            + m × (units_on − units_on before) + ramp_up_limit × (units_on before × Δ before + units_on × Δ) / 2]

    Here m is minimum_operating_point, and a limit that is not set is 1. It holds on the finer of the flow's slices
    and the commitment's. For start_up_limit as a hard limit, set use_tight_compact_formulations.
    """
    yield _within_ramp(Ramp(flow, _slices(flow), is_up=True), *_UP)


@rule(*UNIT_FLOWS, when=_DOWN, uses="minimum_operating_point")
def ramp_down(flow: UnitFlow) -> Statements:
    """A flow falls no faster than its ramp allows, and a stopping unit drops by its shut-down limit and half a ramp.

        flow before − flow + lowering reserve ≤ capacity × [(shut_down_limit − m) × units_shut_down
            + m × (units_on before − units_on) + ramp_down_limit × (units_on before × Δ before + units_on × Δ) / 2]

    Here m is minimum_operating_point, and a limit that is not set is 1. It holds on the finer of the flow's slices
    and the commitment's. Where the capacity drops, as in an outage, that of the slice before counts.
    """
    yield _within_ramp(Ramp(flow, _slices(flow), is_up=False), *_DOWN)


@rule(*UNIT_FLOWS, when=(*_UP, *_DOWN))
def ramp_from_history(flow: UnitFlow) -> Statements:
    """If only the flow or only units_on is given before the first slice, the other must be consistent with it.

    flow before ≤ capacity × units_on before,  units_on before ≤ existing and added units
    """
    unit, t = flow.unit, _slices(flow)
    parts = [part for part in flow.parts if not part.node.is_nonzero("is_reserve_node")]
    if not (unit.on and parts and t.starts_afresh.any() and all_finite(flow.rating(t))):
        return
    given = np.array([part.variable.given_before(t) for part in parts])
    has_flow, has_status = ~np.isnan(given).all(axis=0), ~np.isnan(unit.on.given_before(t))
    rating = flow.rating(t.before)
    only_status, only_flow = t.starts_afresh & has_status & ~has_flow, t.starts_afresh & has_flow & ~has_status
    if only_status.any() and not any(part.is_nonzero("min_unit_flow") for part in parts):
        yield Rows(t, (flow.energy(t.before) <= rating * unit.on(t.before)).where(only_status), "initial_units_on")
    if only_flow.any():
        existing = np.floor(unit.existing(t)) if unit.is_discrete else unit.existing(t)
        most = np.minimum(existing, 1.0) if unit.entity.peek("online_variable_type") == "binary" else existing
        needed = np.minimum(np.nansum(given, axis=0) / np.where(rating > 0, rating, np.inf), most)
        yield Rows(t, (unit.on(t.before) >= needed).where(only_flow & (needed > 0)), "initial_unit_flow")
        if unit.count_varies:
            before = unit.count(t) + (unit.retirement.retired(t) if unit.retirement else 0.0)
            yield Rows(t, (unit.on(t.before) <= before).where(only_flow), "initial_unit_flow")


@rule(*UNIT_FLOWS, when=("max_gradient_up", "max_gradient_down"))
def gradient(flow: UnitFlow) -> Statements:
    """A flow changes by at most a share of the capacity of all units, online or not.

    flow − flow before ≤ max_gradient_up × capacity × units × (Δ before + Δ) / 2
    flow before − flow ≤ max_gradient_down × capacity × units before × (Δ before + Δ) / 2

    The first slice is not limited if the flow before it is not given.
    """
    t = flow.grid
    for parameter, is_up in (("max_gradient_up", True), ("max_gradient_down", False)):
        if parameter in flow:
            ramp = Ramp(flow, t, is_up)
            capacity_time = flow.finite(ramp.size(flow.rating), parameter) * ramp.fleet_time(flow.unit.count)
            limited = ramp.limited(ramp.change(flow.load), flow.limit(parameter, t), capacity_time)
            yield Rows(t, limited.where(follows_known(flow, t)), parameter)


def _slices(flow: UnitFlow) -> Grid:
    return flow.model.timeline.finest([flow.grid, flow.unit.grid]) if flow.unit.on else flow.grid


def _within_ramp(ramp: Ramp, rate_name: str, jump_name: str) -> Rows:
    flow, t, unit = ramp.flow, ramp.t, ramp.flow.unit
    minimum = flow.value("minimum_operating_point", t, default=0.0)
    rate = flow.value(rate_name, t, default=1.0)
    capacity = flow.finite(ramp.size(flow.capacity), rate_name if rate_name in flow else jump_name)
    least = minimum * (capacity if ramp.is_up else np.minimum(capacity, np.maximum(flow.rating(t), flow.capacity(t))))
    jump: Expr = least * ramp.change(unit.online)
    if unit.switches:
        time = ramp.unit_time(unit.online(t.before), unit.online(t))
        if (share := _jump(flow, t, rate_name, jump_name, minimum, rate)) is not None:
            jump += (share * capacity - least) * (unit.started(t) if ramp.is_up else unit.stopped(t))
    else:
        time = ramp.fleet_time(unit.online)
    change = ramp.change(flow.energy) + flow.reserve(t, raising=ramp.is_up)
    return Rows(t, ramp.limited(change, rate, capacity * time, jump))


def _jump(flow: UnitFlow, t: Grid, rate_name: str, jump_name: str, minimum: Numbers, rate: Numbers) -> Numbers | None:
    """The share of its capacity that a unit may jump by as it starts or stops. None for just its minimum load.

    A continuous unit can start and stop in the same slice, and so gain its jump without limit.
    """
    unit = flow.unit
    jump = flow.value(jump_name, t, default=1.0)
    if unit.is_discrete:
        return jump
    # In minutes, a ramp that is free from one hour to the next must not count as slow.
    span = np.clip(t.duration, 1, HOUR / t.clock.unit)
    if jump_name not in flow and np.any(minimum + rate * span < 1 - 1e-9):
        # SpineOpt refuses this data. A jump to 1 would undo the one limit that was given.
        return None
    is_hindered = any(map(unit.is_nonzero, ("min_up_time", "min_down_time", "start_up_cost", "shut_down_cost")))
    if not is_hindered and np.any((jump > minimum) & (minimum + rate * t.duration < 1)):
        cause = (
            "as in SpineOpt, this linear unit gets round the limit by starting and stopping in the same "
            "slice, at no cost"
        )
        flow.warn(rate_name, cause, "Make online_variable_type 'binary', 'integer' or 'none'.")
    return jump
