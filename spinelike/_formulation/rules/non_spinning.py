"""Reserve from units that would start or stop if it were called on."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.registry import Rows, Statements, check, rule
from spinelike._formulation.rules.commitment import free_to_start, free_to_stop
from spinelike._linear.expression import Expr, total
from spinelike._timeline.grid import Grid

_LIMITS = ("start_up_limit", "shut_down_limit")


@rule(*UNIT_FLOWS, when="unit_capacity", uses=("is_non_spinning", "minimum_operating_point", *_LIMITS))
def non_spinning_offer(flow: UnitFlow) -> Statements:
    """A non-spinning reserve offer lies between the minimum load and the start-up or shut-down limit of its units.

        minimum_operating_point × unit_capacity × N ≤ offer ≤ min(start_up_limit, shut_down_limit) × unit_capacity × N

    N is nonspin_units_started_up for an offer that would raise the flow, and nonspin_units_shut_down for one that
    would lower it. The capacity is the offer's own, or that of a node group that contains its node.
    """
    for offers in filter(None, (flow.non_spinning(raising=True), flow.non_spinning(raising=False))):
        t = flow.model.timeline.finest(offer.grid for offer in offers)
        offered, units = total(offer.rate(t) for offer in offers), total(offer.standing_by(t) for offer in offers)
        size = flow.finite(flow.limit("unit_capacity", t), "unit_capacity")
        up, down = (flow.value(name, t, default=1.0) for name in _LIMITS)
        yield Rows(t, offered <= units * np.minimum(up, down) * size, "unit_capacity")
        if flow.is_nonzero("minimum_operating_point"):
            least = flow.value("minimum_operating_point", t) * size
            yield Rows(t, offered >= least * units, "minimum_operating_point")


@rule("unit", uses=("is_non_spinning", "min_up_time", "min_down_time"))
def units_standing_by(unit: Unit) -> Statements:
    """Only offline units that may start can offer to start, and only online units that may stop can offer to stop.

    Σ nonspin_units_started_up ≤ units available − units_on, less those within their min_down_time
    Σ nonspin_units_shut_down ≤ units_on, less those within their min_up_time
    """
    for raising in (True, False):
        if not (offers := unit.non_spinning(raising=raising)):
            continue
        t = unit.model.timeline.finest([unit.grid, *(offer.grid for offer in offers)])
        units = total(offer.standing_by(t) for offer in offers)
        yield Rows(t, units <= (unit.available(t) - unit.online(t) if raising else unit.online(t)), "number_of_units")
        if (free := free_to_start(unit, t) if raising else free_to_stop(unit, t)) is not None:
            yield Rows(t, units <= free, "min_down_time" if raising else "min_up_time")


@check("node", when="is_non_spinning")
def offers_are_limited(node: Node) -> None:
    for offer in node.own_flows:
        if not (isinstance(offer, UnitFlow) and offer.is_non_spinning):
            continue
        unit, raising = offer.unit, offer.would_raise
        rated = [flow for flow in unit.flows if "unit_capacity" in flow and offer in flow.parts]
        if not rated:
            cause = "no unit_capacity covers this non-spinning offer, so it has no limit, online or not"
            offer.warn("", cause, "Set unit_capacity on it, or on a node group that contains its node.")
        elif raising and not unit.on:
            cause = f"with 'none' it is never offline, so it cannot offer to start for '{node.name}'"
            unit.warn("online_variable_type", cause, "Choose another type.")
        elif not raising:
            flows = (flow for flow in unit.flows if flow.direction == offer.direction and not flow.is_group)
            running = total(flow.energy(offer.grid) for flow in flows)
            node.model.inspections.append(partial(_beyond_flow, offer, offer.grid, running))


def _beyond_flow(offer: UnitFlow, t: Grid, running: Expr, values: Floats) -> Iterator[Mistake]:
    excess = (offer.rate(t) - running).evaluate(values, t.size)
    if excess.max() > 1e-6:
        cause = (
            f"as in SpineOpt, it offers to shed {excess.max():.4g} MW more than the unit's flow at "
            f"{t.clock.text(t.start[np.argmax(excess)])}"
        )
        yield offer.entity.mistake("", cause, "Set minimum_operating_point on a node group of the flow and the offer.")
