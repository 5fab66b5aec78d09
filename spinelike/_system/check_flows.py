"""Ratios and terms on flows that do not exist."""

from collections.abc import Iterator
from itertools import product

from spinelike._system.entities import Entity, System
from spinelike._system.flaws import Flaw
from spinelike._system.flows import SENSES, FlowName, Flows, paired_flows, terms

_ROLES = {"from_node": "input from", "to_node": "output to"}


def _reversed(flow: FlowName) -> FlowName:
    return flow._replace(direction="to_node" if flow.direction == "from_node" else "from_node")


def _lack(flow: FlowName) -> str:
    return f"{flow.owner_class} '{flow.owner}' has no {_ROLES[flow.direction]} node '{flow.node}'"


def _missing(flows: Flows, entity: Entity, parameter: str, *needed: FlowName) -> Flaw | None:
    if all(map(flows.exists, needed)):
        return None
    missing = [flow for flow in dict.fromkeys(needed) if not flows.exists(flow)]
    fix = f"Add {' and '.join(map(str, missing))}, or remove this."
    if all(flows.exists(_reversed(flow)) for flow in missing):
        fix = f"The flow runs the other way: there is {' and '.join(str(_reversed(flow)) for flow in missing)}. {fix}"
    return Flaw(entity, parameter, ", and ".join(map(_lack, missing)), fix)


def _missing_pair(flows: Flows, entity: Entity, parameter: str, first: FlowName, second: FlowName) -> Flaw | None:
    flaw = _missing(flows, entity, parameter, first, second)
    if flaw and flows.exists(first._replace(node=second.node)) and flows.exists(second._replace(node=first.node)):
        return flaw._replace(
            fix=f"The nodes are swapped: this relates the {_ROLES[first.direction]} node1 to the "
            f"{_ROLES[second.direction]} node2, so the order is ({first.owner}, {second.node}, {first.node})."
        )
    return flaw


def _unit_ratios(flows: Flows) -> Iterator[Flaw]:
    for entity, parameter, ratio, first, second in flows.ties():
        if entity.entity_class == "unit__node__node" and (
            flaw := _missing_pair(flows, entity, parameter, first, second)
        ):
            is_news = parameter == ratio or (ratio not in entity and entity.peek(parameter) != 0)
            yield flaw if is_news else Flaw(entity, parameter)


def _start_flows(system: System, flows: Flows) -> Iterator[Flaw]:
    for entity in system.all("unit__node__node"):
        if entity.peek("unit_start_flow") == 0:
            continue
        unit, node1, node2 = entity.elements
        first, second = FlowName("unit", unit, node1, "from_node"), FlowName("unit", unit, node2, "to_node")
        flaw = _missing_pair(flows, entity, "unit_start_flow", first, second)
        if flaw and _missing(flows, entity, "", _reversed(first), _reversed(second)):
            has_ratio = "fix_ratio_in_out_unit_flow" in entity or "fix_ratio_out_in_unit_flow" in entity
            yield Flaw(entity, "unit_start_flow") if has_ratio else flaw


def _others(system: System, flows: Flows) -> Iterator[Flaw | None]:
    for entity in system.all("unit_flow__unit_flow"):
        yield _missing(flows, entity, "", *paired_flows(entity))
    for entity, sense in product(system.all("connection__node__node"), SENSES):
        if (ratio := f"{sense}_ratio_out_in_connection_flow") in entity:
            connection, node1, node2 = entity.elements
            out = FlowName("connection", connection, node1, "to_node")
            yield _missing_pair(flows, entity, ratio, out, FlowName("connection", connection, node2, "from_node"))
    for owner_class, target in product(("unit", "connection"), ("user_constraint", "investment_group")):
        for entity, flow in terms(system, owner_class, target):
            yield _missing(flows, entity, "", flow)


def missing_flows(system: System, flows: Flows) -> Iterator[Flaw]:
    yield from _unit_ratios(flows)
    yield from _start_flows(system, flows)
    yield from filter(None, _others(system, flows))
