"""The tight formulation: hard limits at a start and a stop, and connections whose two directions share a capacity."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.parts.flow import TIGHT, ConnectionFlow, UnitFlow
from spinelike._formulation.registry import Rows, Statements, check, rule
from spinelike._formulation.rules.commitment import minimum_time
from spinelike._linear.expression import Expr, Numbers, finite_or, total
from spinelike._timeline.calendar import shift
from spinelike._timeline.grid import Grid

_START, _STOP = "start_up_limit", "shut_down_limit"


@rule(*UNIT_FLOWS, when=(_START, _STOP), uses=(TIGHT, "min_up_time", "is_reserve_node"))
def hard_start_and_stop(flow: UnitFlow) -> Statements:
    """With use_tight_compact_formulations, a unit stays within its limits in its first and last slice online.

        flow + raising reserve ≤ capacity × [units_on − (1 − start_up_limit) × units_started_up
            − (1 − shut_down_limit) × (units_shut_down in the next slice + nonspin_units_shut_down)]

    Where min_up_time lets a unit run for just one slice, two rows take this one's place, so that the lower of the two
    limits holds. A stop in the first slice is limited by the flow before it, if that is known.
    """
    unit = flow.unit
    if not (unit.switches and flow.model.system.model[TIGHT]):
        return
    t = _slices(flow)
    load = flow.online_load(t) + flow.reserve(t, raising=True)
    if not load.terms:
        return
    capacity = flow.finite(flow.capacity(t), _START if _START in flow else _STOP)
    up, down = flow.value(_START, t, default=1.0), flow.value(_STOP, t, default=1.0)
    starting, stopping = _switching(flow, t)
    stopping += total(offer.standing_by(t) for offer in unit.non_spinning(raising=False))
    is_brief = _can_run_for_one_slice(flow, t)
    # What a unit that both starts and stops loses by its start, beyond what its stop takes; and the reverse.
    start_loss, stop_loss = np.where(is_brief, np.maximum(down - up, 0), 1 - up), np.maximum(up - down, 0)
    first = load <= capacity * (unit.online(t) - (1 - down) * stopping - start_loss * starting)
    second = load <= capacity * (unit.online(t) - stop_loss * stopping - (1 - up) * starting)
    yield Rows(t, first, _STOP if _STOP in flow else _START)
    yield Rows(t, second.where(is_brief), _START if _START in flow else _STOP)
    energy = [part.variable for part in flow.parts if not part.node["is_reserve_node"]]
    if _STOP in flow and energy:
        is_known = t.opens_stretch & np.all([each.known_before(t) for each in energy], axis=0)
        before = flow.capacity(t.before)
        staying = np.maximum(before, flow.rating(t.before)) * (unit.online(t.before) - unit.stopped(t))
        yield Rows(t, (flow.energy(t.before) <= staying + down * before * unit.stopped(t)).where(is_known), _STOP)


def _slices(flow: UnitFlow) -> Grid:
    return flow.model.timeline.finest([flow.grid, flow.unit.grid])


def _switching(flow: UnitFlow, t: Grid) -> tuple[Expr, Expr]:
    """The units that are in their first slice of commitment, and those in their last."""
    unit, own, moved = flow.unit, flow.unit.grid, flow.model.timeline.moved
    return moved(unit.started(own), own, t), moved(own.around(unit.stopped(own), 1, 1), own, t)


def _can_run_for_one_slice(flow: UnitFlow, t: Grid) -> NDArray[np.bool_]:
    own, length = flow.unit.grid, minimum_time(flow.unit, "min_up_time")
    is_brief = (shift(own.start, length) <= own.end) & bool(length)
    return np.asarray(flow.model.timeline.moved(Expr(constant=is_brief.astype(np.float64)), own, t).constant > 0)


@check(*UNIT_FLOWS, when=(_START, _STOP))
def soft_start_and_stop(flow: UnitFlow) -> None:
    if flow.unit.switches and flow.unit.is_discrete and not flow.model.system.model.peek(TIGHT):
        t = _slices(flow)
        capacity = finite_or(flow.capacity(t), np.nan)
        for parameter, switching in zip((_START, _STOP), _switching(flow, t), strict=True):
            if parameter in flow:
                limit = capacity * (flow.unit.online(t) - (1 - flow.value(parameter, t)) * switching)
                flow.model.inspections.append(partial(_exceeded, flow, parameter, t, flow.energy(t) - limit))


def _exceeded(flow: UnitFlow, parameter: str, t: Grid, excess: Expr, values: Floats) -> Iterator[Mistake]:
    amounts = np.nan_to_num(excess.evaluate(values, t.size)) * (True if t.kept is None else t.kept > 0)
    if amounts.max() > 1e-4:
        cause = (
            f"the flow is {amounts.max():.4g} MW above it at {t.clock.text(t.start[np.argmax(amounts)])}, "
            "because as in SpineOpt half a slice's ramp is added to it"
        )
        yield flow.entity.mistake(parameter, cause, f"Set {TIGHT} on the model to make it a hard limit.")


@rule(CONNECTION_FLOWS[0], uses=(TIGHT, "connection_capacity", "connection_min_factor"))
def shared_capacity(flow: ConnectionFlow) -> Statements:
    """With use_tight_compact_formulations, a connection's flows from and to a node share its capacity.

        flow from / its capacity + flow to / its capacity ≤ connections
        flow from / its least flow + flow to / its least flow ≥ connections

    This holds where both have a capacity, for a candidate connection or at a node group. The second row replaces the
    two that connection_min_factor gives otherwise.
    """
    if not (other := flow.sharing_with):
        return
    connection = flow.owner
    t = connection.cut_at_investments(flow.model.timeline.finest([flow.grid, other.grid]))

    def joined(own: Numbers, others: Numbers, sense: str, name: str) -> Rows:
        holds = np.isfinite(own * others) & (own * others > 0)
        own, others = np.where(holds, own, np.ones(t.size)), np.where(holds, others, np.ones(t.size))
        both = flow.rate(t) + other.rate(t) * (own / others)
        return Rows(t, both.compared(sense, own * connection.count(t)).where(holds), name)

    yield joined(flow.capacity(t), other.capacity(t), "<=", "connection_capacity")
    if connection.is_nonzero("connection_min_factor"):
        share = connection.value("connection_min_factor", t)
        yield joined(share * flow.rating(t), share * other.rating(t), ">=", "connection_min_factor")
