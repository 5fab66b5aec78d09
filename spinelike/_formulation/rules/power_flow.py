"""Lossless DC power flow, by voltage angles or by power transfer distribution factors (PTDF)."""

import numpy as np

from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.line import joined_pairs, rate_at
from spinelike._formulation.parts.network import Network
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import at_most, total
from spinelike._timeline.grid import Grid

# From so many terms, rows of distribution factors are most of the time that a solve takes.
_MANY_TERMS = 1_000_000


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
    for a, b in joined_pairs(line):
        if a.voltage_angle and b.voltage_angle:
            t = model.timeline.coarsest([a.grid, b.grid])
            susceptance = line.value("connection_reactance_base", t) / line.value("connection_reactance", t)
            net = rate_at(line, a, "from_node", t) - rate_at(line, b, "from_node", t)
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
        line.warn("connection_reactance", cause, "Use commodity_physics 'ptdf', under which it leaves the network.")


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
    ),
)
def flow_by_ptdf(commodity: Component) -> Statements:
    """The net flow of a monitored line follows what each node injects into the lossless two-way lines.

        net flow = Σ ptdf[line, node] × (injection at the node + net flow from other connections)

    A line whose availability or number is 0 is out of the network. Unless commodity_ptdf_threshold drops a factor,
    the same flows are stated with far fewer terms, through an angle at each node:

        net flow = connection_reactance_base / connection_reactance × (angle at the start − angle at the end)
        Σ such flows out of a node = injection at the node + net flow from other connections
    """
    if not (network := Network.of(commodity)):
        return
    t = network.grid
    for number in np.flatnonzero(network.is_monitored).tolist():
        line = network.lines[number]
        relation = line.net_flow(t) == network.physical_flow(number)
        yield Rows(t, relation.where(network.holds), "connection_monitored", line.connection)
    if network.thinned_factors is None:
        yield from _angle_balances(network)
    elif (terms := np.count_nonzero(network.thinned_factors[0, network.is_monitored]) * t.size) > _MANY_TERMS:
        cause = f"dropping small factors needs the dense PTDF matrix, with {terms:,} terms, which makes the solve slow"
        commodity.warn("commodity_ptdf_threshold", cause, "Set it to 0 for exact flows in far fewer terms.")


def _angle_balances(network: Network) -> Statements:
    """Where all of a node's lines follow the angles, its own balance says the same already."""
    t, lines = network.grid, network.lines
    follows = [line.delivers_at_once and line.start.grid is t and line.end.grid is t for line in lines]
    is_loose = ~(network.is_monitored & follows)
    has_loose_line = np.isin(np.arange(len(network.nodes)), [network.starts[is_loose], network.ends[is_loose]])
    for number, node in enumerate(network.nodes):
        name = "nodal_balance"
        if has_loose_line[number] or not node.is_balanced or node.entity.peek("nodal_balance_sense") != "==":
            name = "node_ptdf_balance"
            leaving, arriving = (np.flatnonzero(nodes == number).tolist() for nodes in (network.starts, network.ends))
            sent = total(map(network.physical_flow, leaving)) - total(map(network.physical_flow, arriving))
            is_free = ~network.is_reference[network.topology_at, number]
            yield Rows(t, (sent == network.injection(number)).where(network.holds & is_free), name, node)
        network.model.angles[node, name] = network.angles[number]
