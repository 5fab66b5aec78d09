"""A connection as a line between two nodes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.node import Node
from spinelike._linear.expression import Expr
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel

FIXED_RATIO = "fix_ratio_out_in_connection_flow"


def joined_pairs(connection: Connection) -> list[tuple[Node, Node]]:
    """The pairs of nodes, each once, between which the connection has a fixed ratio."""
    nodes = connection.model.nodes
    if connection.is_two_way:
        return [(nodes[connection.ends[0]], nodes[connection.ends[1]])]
    pairs = {tuple(sorted(link.elements[1:])) for link in _ratio_links(connection) if FIXED_RATIO in link}
    return [(nodes[a], nodes[b]) for a, b in sorted(pairs)]


def flow_at(connection: Connection, node: Node, direction: str) -> Flow | None:
    return connection.model.flows.get((f"connection__{direction}", (connection.name, node.name)))


def rate_at(connection: Connection, node: Node, direction: str, t: Grid) -> Expr:
    flow = flow_at(connection, node, direction)
    return flow.rate(t) if flow else Expr()


def _ratio_links(connection: Connection) -> list[Entity]:
    return list(connection.model.assignments.links("connection__node__node", connection.name))


class Line(NamedTuple):
    """Its flow counts from `start` to `end`."""

    connection: Connection
    start: Node
    end: Node

    @property
    def susceptance(self) -> float:
        return self.connection.constant("connection_reactance_base") / self.connection.constant("connection_reactance")

    @property
    def flows(self) -> list[Flow]:
        """Leaving the start and reaching the end, and then the same for the way back."""
        sides = (self.start, "from_node"), (self.end, "to_node"), (self.end, "from_node"), (self.start, "to_node")
        return [self.connection.model.flow(self.connection, node.name, direction) for node, direction in sides]

    @property
    def delivers_at_once(self) -> bool:
        """Whether all that enters at either end leaves at the other in the same slice."""
        links = _ratio_links(self.connection)
        has_ratios = self.connection.is_two_way or sum(FIXED_RATIO in link for link in links) == 2
        return has_ratios and not any(link.peek("connection_flow_delay") for link in links)

    def net_flow(self, t: Grid) -> Expr:
        return rate_at(self.connection, self.end, "to_node", t) - rate_at(self.connection, self.end, "from_node", t)


def lossless_lines(model: "WindowModel") -> Iterator[Line]:
    for connection in model.connections.values():
        if not connection.is_two_way:
            ratios = {link.peek(FIXED_RATIO) for link in _ratio_links(connection)} - {None}
            leaving = connection.nodes("from_node")
            if len(leaving) != 2 or leaving != connection.nodes("to_node") or ratios != {1}:
                continue
        yield from (Line(connection, a, b) for a, b in joined_pairs(connection))
