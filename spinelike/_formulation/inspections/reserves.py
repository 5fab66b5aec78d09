"""Reserve that a unit offers and could not deliver."""

from collections.abc import Iterator

from spinelike._formulation.inspections.stakes import Inspected, Stake
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.unit import Unit

_LIMITS = ("unit_capacity", "fix_unit_flow")


def offers_without_capacity(unit: Unit, window: Inspected) -> Iterator[Stake]:
    """A unit with nothing but reserve flows is a purchase of reserve, which needs no capacity."""
    offers = [flow for flow in unit.flows if not flow.is_group and flow.node.is_nonzero("is_reserve_node")]
    if not offers or not any("unit_capacity" in flow and flow not in offers for flow in unit.flows):
        return
    limited = {part for flow in unit.flows if any(name in flow for name in _LIMITS) for part in flow.parts}
    tied = {name.node for tie in window.wiring.ties.get(unit.name, ()) for name in (tie.first, tie.second)}
    limited |= {flow for flow in offers if any(flow.node in window.model.nodes[name].leaves for name in tied)}
    for offer in offers:
        if offer not in limited and offer.entity not in window.wiring.constrained and _is_raising(offer):
            t = offer.grid
            energy = window.rate(offer, t) * t.duration
            what = f"of reserve for '{offer.node.name}' are offered on top of its capacity, as nothing limits the offer"
            fix = (
                "Put the reserve node and the unit's own node into a group, and set unit_capacity on its flow to that."
            )
            yield window.stake(unit, "", t, energy, energy, what, fix)


def _is_raising(offer: UnitFlow) -> bool:
    return offer.node.is_nonzero("upward_reserve" if offer.direction == "to_node" else "downward_reserve")


def offers_beyond_the_flow(unit: Unit, window: Inspected) -> Iterator[Stake]:
    """As in SpineOpt, only a minimum load ties the reserve that would lower a flow to that flow."""
    for flow in unit.flows:
        if flow.is_group and "unit_capacity" in flow and not flow.is_nonzero("minimum_operating_point"):
            t = flow.grid
            if (lowering := flow.reserve(t, raising=False)).terms:
                offered = window(lowering, t) * t.duration
                beyond = offered - window(flow.energy(t), t) * t.duration
                what = "of reserve are offered by lowering this flow further than to zero"
                fix = "Set a minimum_operating_point above 0, however small."
                yield window.stake(flow, "", t, beyond, offered, what, fix)
