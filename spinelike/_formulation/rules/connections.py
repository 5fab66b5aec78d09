"""Limits on the flows of connections, and the ratios between their two ends."""

import numpy as np

from spinelike._catalogue.definitions import CONNECTION_FLOWS
from spinelike._data.values import Duration
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import ConnectionFlow, Flow
from spinelike._formulation.registry import Rows, Statements, check, rule
from spinelike._linear.expression import Expr, Numbers, at_most
from spinelike._timeline.grid import Grid

_RATIOS = {
    f"{kind}_ratio_out_in_connection_flow": sense for kind, sense in (("fix", "=="), ("min", ">="), ("max", "<="))
}
_ON_FINEST = "use_highest_resolution_constraint_ratio_out_in_connection_flow"


@rule(
    *CONNECTION_FLOWS,
    uses=(
        "connection_capacity",
        "connection_conv_cap_to_flow",
        "connection_availability_factor",
        "connection_min_factor",
        "number_of_connections",
    ),
)
def connection_capacity(flow: ConnectionFlow) -> Statements:
    """A connection's flow stays within its capacity, on the side where that is given and on its finest slices.

    flow ≤ connection_capacity × connection_conv_cap_to_flow × connection_availability_factor × connections
    flow ≥ connection_capacity × connection_conv_cap_to_flow × connection_min_factor × connections
    """
    if flow.rated_by is None:
        return
    connection, t = flow.owner, flow.owner.cut_at_investments(flow.grid)
    yield Rows(t, at_most(flow.rate(t), flow.capacity(t), connection.count(t)))
    if connection.is_nonzero("connection_min_factor"):
        least = flow.finite(flow.rating(t), "connection_min_factor") * connection.value("connection_min_factor", t)
        is_alone = np.equal(flow.sharing_with.rating(t), 0) if flow.sharing_with else True
        yield Rows(t, (flow.rate(t) >= least * connection.count(t)).where(is_alone), "connection_min_factor")


@rule("connection__node__node", when=_RATIOS, uses=("connection_flow_delay", _ON_FINEST))
def connection_ratio(link: Component) -> Statements:
    """What reaches node1 is a share of what left node2, a delay earlier.

    flow to node1  (=, ≥, ≤)  ratio_out_in_connection_flow × flow from node2, connection_flow_delay before
    """
    connection = link.model.connections[link.key[0]]
    for parameter, sense in _ratios(link).items():
        arriving, leaving, t = _ends(connection, *link.key[1:])
        then = t.delayed(link["connection_flow_delay"])
        yield Rows(t, arriving.rate(t).compared(sense, link.value(parameter, then) * leaving.rate(then)), parameter)


@rule("connection__node__node", when="connection_flow_delay", uses="connection_capacity")
def capacity_under_way(link: Component) -> Statements:
    """With a delay, energy can be in transit when the model starts. It is limited by the connections' capacity.

    flow from node2, connection_flow_delay before ≤ capacity × connections
    """
    connection = link.model.connections[link.key[0]]
    if not ((_ratios(link) or connection.is_two_way) and link["connection_flow_delay"]):
        return
    _, leaving, t = _ends(connection, *link.key[1:])
    assert isinstance(leaving, ConnectionFlow)
    given = ("fix_connection_flow", "initial_connection_flow")
    if leaving.rated_by is None or any(name in part for part in leaving.parts for name in given):
        return
    then = t.delayed(link["connection_flow_delay"])
    if connection.count_varies or leaving.is_group or isinstance(leaving.capacity(then), np.ndarray):
        first = t.slices.start[t.stretch_starts][t.stretch]
        start = np.where(np.isin(first, t.restarts), first, link.model.system.model["model_start"].seconds)
        # A slice may reach back only in part, and the rest of it must not make up for too much before.
        moved, own = link.model.timeline.moved, leaving.grid
        earlier = leaving.rate(then) - moved(leaving.rate(own), own, then)
        share = 1 - moved(Expr(constant=1.0), own, then).constant
        cut = connection.cut_at_investments(t)

        def on_cut(numbers: Numbers) -> Numbers:
            return moved(Expr(constant=numbers), t, cut).constant

        within = at_most(moved(earlier, t, cut), on_cut(leaving.capacity(then)), connection.count(cut) * on_cut(share))
        is_under_way = np.asarray(on_cut((then.start < t.on_every_path(start)).astype(np.float64))) > 0
        yield Rows(cut, within.where(is_under_way), "connection_capacity")


def _ratios(link: Component) -> dict[str, str]:
    is_two_way = link.model.connections[link.key[0]].is_two_way
    return {name: sense for name, sense in _RATIOS.items() if name in link and not (is_two_way and sense == "==")}


@rule("connection", when="connection_type", uses="connection_flow_delay")
def lossless_both_ways(connection: Connection) -> Statements:
    """A lossless bidirectional connection delivers all that it takes, in each direction.

    flow to one node = flow from the other, connection_flow_delay before
    """
    if not connection.is_two_way:
        return
    for node1, node2 in (connection.ends, connection.ends[::-1]):
        link = connection.model.system.find("connection__node__node", connection.name, node1, node2)
        arriving, leaving, t = _ends(connection, node1, node2)
        yield Rows(
            t, arriving.rate(t) == leaving.rate(t.delayed(link["connection_flow_delay"] if link else Duration()))
        )
        if link and link.peek("fix_ratio_out_in_connection_flow") == 1:
            link.read.add("fix_ratio_out_in_connection_flow")


def _ends(connection: Connection, node1: str, node2: str) -> tuple[Flow, Flow, Grid]:
    model = connection.model
    arriving, leaving = model.flow(connection, node1, "to_node"), model.flow(connection, node2, "from_node")
    if arriving.grid is leaving.grid or model.system.model[_ON_FINEST]:
        return arriving, leaving, model.timeline.finest([arriving.grid, leaving.grid])
    return arriving, leaving, model.timeline.coarsest(arriving.grids)


@check("connection__node__node", when="connection_flow_delay")
def flow_under_way(link: Component) -> None:
    if not (_ratios(link) and link["connection_flow_delay"]):
        return
    leaving = link.model.flow(link.model.connections[link.key[0]], link.key[2], "from_node")
    if any(part.variable.free_starts for part in leaving.parts):
        cause = "energy in transit at the start arrives for free, as the flow before the first slice is not given"
        link.warn("connection_flow_delay", cause, "Give fix_connection_flow values before model_start.")
