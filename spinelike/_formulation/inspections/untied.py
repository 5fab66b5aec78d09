"""Flows of units and connections that nothing ties to a source, or to a sink."""

from collections.abc import Iterator

import numpy as np

from spinelike._formulation.inspections.stakes import Inspected, Stake, quoted
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.passages import carries_energy, single_flows

_GIVEN_OUTPUT = ("intermittent_supply", "fix_unit_flow")
_DELIBERATE_IMPORT = ("connection_flow_cost", "fix_connection_flow")


def outputs_from_nothing(unit: Unit, window: Inspected) -> Iterator[Stake]:
    flows = list(single_flows(unit))
    inputs = [flow for flow in flows if flow.direction == "from_node" and not flow.node.is_nonzero("is_reserve_node")]
    inactive = window.wiring.inactive_flows.get(("unit__from_node", unit.name), [])
    if not (inputs or inactive or "deleted_input" in unit):
        return
    outputs = [flow for flow in flows if flow.direction == "to_node" and carries_energy(flow)]
    backed = _backed(unit, inputs, window)
    free = [flow for flow in outputs if flow not in backed and not any(name in flow for name in _GIVEN_OUTPUT)]
    if inactive and (free or (outputs and _lacks_needed_input(unit, inactive, inputs, window))):
        what = f"come out of it without its input from {quoted(inactive)}, which is inactive in this scenario"
        yield _sum(unit, free or outputs, window, what, "Make the unit inactive too, or the node active.")
    elif free and not inputs:
        what = f"come out of it with no input, as node '{unit.entity.peek('deleted_input')}' was deleted"
        yield _sum(unit, free, window, what, "Give it an input or delete it. Clear deleted_input if it needs none.")
    elif free:
        what = f"reach {quoted([flow.node.name for flow in free])} from nowhere: no ratio limits that by an input"
        yield _sum(unit, free, window, what, "Set fix_ratio_out_in_unit_flow on unit__node__node, or a max_ratio.")


def _backed(unit: Unit, inputs: list[Flow], window: Inspected) -> set[Flow]:
    """The flows that can only be positive if an input is."""
    model, bounds = window.model, []
    for tie in window.wiring.ties.get(unit.name, ()):
        first, second = (set(model.unit_flow(*name[1:]).parts) for name in (tie.first, tie.second))
        if not tie.ratio.startswith("min"):
            bounds.append((first, second))
        if not tie.ratio.startswith("max"):
            bounds.append((second, first))
    backed = {*inputs, *(flow for flow in single_flows(unit) if flow.entity in window.wiring.constrained)}
    # Another unit's flow is judged with that unit.
    backed |= {flow for _, limit in bounds for flow in limit if flow.owner is not unit}
    for _ in bounds:
        for bounded, limit in bounds:
            if all(flow in backed or flow.node.is_nonzero("is_reserve_node") for flow in limit):
                backed |= bounded
    return backed


def _lacks_needed_input(unit: Unit, inactive: list[str], inputs: list[Flow], window: Inspected) -> bool:
    """Whether an input with a fixed ratio is gone, and no other has been switched on in its place."""
    dataset = window.wiring.dataset
    switched = {name for entity_class, elements, _ in dataset.activity for name in elements if entity_class != "unit"}
    if any(flow.node.name in switched for flow in inputs):
        return False
    return any(
        key.parameter.startswith("fix_ratio") and key.elements[0] == unit.name and set(key.elements[1:]) & {*inactive}
        for key in dataset.values
        if key.entity_class == "unit__node__node"
    )


def inputs_to_nothing(unit: Unit, window: Inspected) -> Iterator[Stake]:
    if inactive := window.wiring.inactive_flows.get(("unit__to_node", unit.name)):
        flows = [flow for flow in single_flows(unit) if carries_energy(flow)]
        if flows and all(flow.direction == "from_node" for flow in flows):
            what = f"vanish in it, as its output to {quoted(inactive)} is inactive in this scenario"
            yield _sum(unit, flows, window, what, "Make the unit inactive too, or the node active.")


def _sum(unit: Unit, flows: list[Flow], window: Inspected, what: str, fix: str) -> Stake:
    t = window.model.timeline.finest(flow.grid for flow in flows)
    energy = sum(window.rate(flow, t) for flow in flows) * t.duration
    return window.stake(unit, "", t, energy, energy, what, fix)


def ends_without_ratio(connection: Connection, window: Inspected) -> Iterator[Stake]:
    if connection.is_two_way:
        return
    flows = [flow for flow in single_flows(connection) if not flow.node.is_nonzero("is_reserve_node")]
    if not flows or any(flow.entity in window.wiring.constrained for flow in flows):
        return
    links = window.model.links("connection__node__node", connection.name)
    inactive = [
        node
        for name in ("connection__from_node", "connection__to_node")
        for node in window.wiring.inactive_flows.get((name, connection.name), [])
    ]
    is_one_sided = len({flow.direction for flow in flows}) == 1
    is_deliberate = flows[0].sign < 0 or any(
        name in each for each in (connection, *flows) for name in _DELIBERATE_IMPORT
    )
    if is_one_sided and is_deliberate and not inactive:
        return
    exact = _in_ratio(connection, links, "fix")
    loose = [flow for flow in flows if flow not in exact]
    if not loose:
        return
    t = window.model.timeline.coarsest(flow.grid for flow in loose)
    energies = [flow.sign * window.rate(flow, t) * t.duration for flow in loose]
    surplus, scale = np.sum(energies, axis=0), np.abs(energies)
    if inactive:
        reason, fix = f"its end at {quoted(inactive)} is inactive in this scenario", "Make the connection inactive too."
    else:
        reason = "no ratio ties what arrives to what leaves"
        fix = "Give it both ends, and fix_ratio_out_in_connection_flow on connection__node__node: 1 for no losses."
    ceilings = _in_ratio(connection, links, "max")
    if any(flow.sign > 0 and flow not in ceilings for flow in loose):
        yield window.stake(connection, "", t, surplus, scale, f"come out of it from nowhere, as {reason}", fix)
    if any(flow.sign < 0 and flow not in ceilings | _in_ratio(connection, links, "min") for flow in loose):
        yield window.stake(connection, "", t, -surplus, scale, f"vanish in it, as {reason}", fix)


def _in_ratio(connection: Connection, links: list[Component], kind: str) -> set[Flow]:
    return {
        part
        for link in links
        if f"{kind}_ratio_out_in_connection_flow" in link
        for node, direction in zip(link.key[1:], ("to_node", "from_node"), strict=True)
        for part in connection.model.flow(connection, node, direction).parts
    }
