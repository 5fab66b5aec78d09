"""Lossless DC power flow, by voltage angles or by power transfer distribution factors (PTDF)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from spinelike._data.values import Floats
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, at_most, total
from spinelike._timeline.calendar import after
from spinelike._timeline.grid import Grid

_FIXED_RATIO = "fix_ratio_out_in_connection_flow"


@rule("node", when=("min_voltage_angle", "max_voltage_angle"))
def angle_bounds(node: Node) -> Statements:
    """A voltage angle stays within its bounds.

    min_voltage_angle ≤ angle ≤ max_voltage_angle
    """
    for parameter, sense in (("min_voltage_angle", ">="), ("max_voltage_angle", "<=")):
        if node.voltage_angle and parameter in node:
            t = node.grid
            yield Rows(t, node.voltage_angle(t).compared(sense, node.value(parameter, t)), parameter)


@rule(
    "connection",
    when="connection_reactance",
    uses=("has_voltage_angle", "connection_reactance_base", "max_angle_difference", "connection_availability_factor"),
)
def flow_by_angles(line: Connection) -> Statements:
    """The net flow of a line with a fixed ratio, between two nodes with voltage angles, follows their difference.

    flow from a − flow from b = connection_reactance_base / connection_reactance × (angle at a − angle at b)
    |angle at a − angle at b| ≤ max_angle_difference
    """
    model = line.model
    for a, b in _joined_pairs(line):
        if a.voltage_angle and b.voltage_angle:
            t = model.timeline.coarsest([a.grid, b.grid])
            susceptance = line.value("connection_reactance_base", t) / line.value("connection_reactance", t)
            net = _rate(line, a, "from_node", t) - _rate(line, b, "from_node", t)
            difference = a.voltage_angle(t) - b.voltage_angle(t)
            yield Rows(t, net == susceptance * difference)
            model.angles[a, "nodal_balance"], model.angles[b, "nodal_balance"] = a.voltage_angle, b.voltage_angle
            _check_presence(line, t)
            for signed in (difference, -difference) if "max_angle_difference" in line else ():
                yield Rows(t, at_most(signed, line.limit("max_angle_difference", t)), "max_angle_difference")


def _check_presence(line: Connection, t: Grid) -> None:
    may_be_unbuilt = line.investment and line.investment.integer and np.any(line.existing(t) == 0)
    is_out = "connection_availability_factor" in line and np.any(
        line.value_or_nan("connection_availability_factor", t) == 0
    )
    if may_be_unbuilt or is_out:
        cause = "as in SpineOpt, the line holds the angles at its ends equal while it is not built or not available"
        line.warn("connection_reactance", cause, "Compare scenarios with and without the line.")


class _Line(NamedTuple):
    connection: Connection
    start: Node
    end: Node


@rule(
    "commodity",
    when="commodity_physics",
    uses=(
        "connection_monitored",
        "connection_reactance",
        "connection_reactance_base",
        "connection_availability_factor",
        "node_opf_type",
        "commodity_physics_duration",
        "commodity_ptdf_threshold",
        "use_connection_intact_flow",
    ),
)
def flow_by_ptdf(commodity: Component) -> Statements:
    """The net flow of a monitored line follows what each node injects into the lossless two-way lines.

        net flow = Σ ptdf[line, node] × (injection at the node + net flow from other connections)

    The factors come from connection_reactance. A line whose availability is 0 is out of the network.
    """
    model = commodity.model
    nodes = [node for node in model.nodes.values() if commodity.entity in node.ptdf_commodities]
    nodes = [node for node in nodes if not node.entity.members]
    lines = _lossless_lines(commodity, nodes)
    monitored = [number for number, line in enumerate(lines) if line.connection["connection_monitored"]]
    if not monitored or commodity["commodity_physics"] == "none":
        return
    for line in lines:
        if line.connection.investment and model.system.model["use_connection_intact_flow"]:
            cause = "spinelike lacks SpineOpt's intact flows, which a candidate line needs under PTDF"
            fix = "Set use_connection_intact_flow to false on the model to treat the line as built."
            raise line.connection.entity.error("candidate_connections", cause, fix)
    t = model.timeline.coarsest(node.grid for node in nodes)
    injections = [_into_lines(node, {line.connection for line in lines}, t) for node in nodes]
    availability = [line.connection.value("connection_availability_factor", t) for line in lines]
    in_service = np.array([np.broadcast_to(share, t.size) > 0 for share in availability])
    networks, network_at = np.unique(in_service, axis=1, return_inverse=True)
    factors = np.array([_factors(nodes, lines, network) for network in networks.T])
    factors[np.abs(factors) <= commodity["commodity_ptdf_threshold"]] = 0.0
    length = commodity["commodity_physics_duration"]
    holds = t.end <= after(t.clock.window.start, length) if length is not None else True
    for number in monitored:
        connection, _, end = lines[number]
        own = factors[:, number]
        physical = total(own[network_at.ravel(), i] * injections[i] for i in np.flatnonzero(own.any(axis=0)))
        net = _rate(connection, end, "to_node", t) - _rate(connection, end, "from_node", t)
        yield Rows(t, (net == physical).where(holds), "connection_monitored", connection)


def _joined_pairs(connection: Connection) -> list[tuple[Node, Node]]:
    """The pairs of nodes, each once, between which the connection has a fixed ratio."""
    links = connection.model.links("connection__node__node", connection.name)
    pairs = {tuple(sorted(link.key[1:])) for link in links if _FIXED_RATIO in link}
    nodes = connection.model.nodes
    return [(nodes[a], nodes[b]) for a, b in ([connection.ends] if connection.is_two_way else sorted(pairs))]


def _rate(connection: Connection, node: Node, direction: str, t: Grid) -> Expr:
    flow = connection.model.flows.get((f"connection__{direction}", (connection.name, node.name)))
    return flow.rate(t) if flow else Expr()


def _lossless_lines(commodity: Component, nodes: list[Node]) -> list[_Line]:
    lines, members = [], set(nodes)
    for connection in commodity.model.connections.values():
        ratios = [
            link.entity.peek(_FIXED_RATIO) for link in commodity.model.links("connection__node__node", connection.name)
        ]
        both_ways = len(connection.nodes("from_node")) == 2 and connection.nodes("from_node") == connection.nodes(
            "to_node"
        )
        if connection.is_two_way or (both_ways and 1 in ratios and set(ratios) <= {1, None}):
            lines += [_Line(connection, a, b) for a, b in _joined_pairs(connection) if {a, b} <= members]
    return lines


def _into_lines(node: Node, lines: set[Connection], t: Grid) -> Expr:
    others = (flow for flow in node.flows("connection") if flow.owner not in lines)
    return node.injection(t) + total(flow.sign * flow.rate(t) for flow in others)


def _factors(nodes: list[Node], lines: list[_Line], in_service: NDArray[np.bool_]) -> Floats:
    """By line and node: the share of an injection there, taken out at the island's reference, that the line carries."""
    from scipy.sparse.csgraph import connected_components

    number = {node: position for position, node in enumerate(nodes)}
    incidence = np.zeros((len(lines), len(nodes)))
    for row, line in enumerate(lines):
        incidence[row, [number[line.start], number[line.end]]] = 1, -1
    susceptance = [
        line.connection.constant("connection_reactance_base") / line.connection.constant("connection_reactance")
        for line in lines
    ]
    flow_by_angle = (np.array(susceptance) * in_service)[:, None] * incidence
    laplacian = incidence.T @ flow_by_angle
    _, island = connected_components(coo_array(laplacian != 0), directed=False)
    references: dict[int, int] = {}
    for node in sorted(nodes, key=lambda node: node["node_opf_type"] != "reference"):
        references.setdefault(island[number[node]], number[node])
    free = np.setdiff1d(np.arange(len(nodes)), list(references.values()))
    factors = np.zeros_like(incidence)
    factors[:, free] = np.linalg.solve(laplacian[np.ix_(free, free)], flow_by_angle[:, free].T).T
    return factors
