"""A connection and its two ends."""

from functools import cached_property

from spinelike._catalogue.definitions import CONNECTION_FLOWS
from spinelike._formulation.parts.asset import Asset
from spinelike._timeline.grid import Grid


class Connection(Asset):
    noun = "connection"

    @cached_property
    def grid(self) -> Grid:
        names = self.nodes("from_node") + self.nodes("to_node")
        if not names:
            raise self.entity.error("", "it has no flow", "Add one to connection__from_node or connection__to_node.")
        return self.model.timeline.finest(leaf.grid for name in names for leaf in self.model.nodes[name].leaves)

    @cached_property
    def is_two_way(self) -> bool:
        return bool(self["connection_type"] == "lossless_bidirectional")

    @property
    def has_capacity(self) -> bool:
        flows = (flow for name in CONNECTION_FLOWS for flow in self.model.assignments.links(name, self.name))
        return any("connection_capacity" in flow for flow in flows)

    def nodes(self, direction: str) -> list[str]:
        """The nodes that the data gives it a flow from, or to."""
        return [link.elements[1] for link in self.model.assignments.links(f"connection__{direction}", self.name)]

    @cached_property
    def ends(self) -> tuple[str, str]:
        """The two nodes of a lossless bidirectional connection."""
        nodes = sorted({*self.nodes("from_node"), *self.nodes("to_node")})
        if len(nodes) != 2 or not self.nodes("from_node") or not self.nodes("to_node"):
            cause = f"a lossless bidirectional connection joins two nodes, and this has {', '.join(nodes) or 'none'}"
            fix = "Give it one connection__from_node, and one connection__to_node at another node."
            raise self.entity.error("connection_type", cause, fix)
        return nodes[0], nodes[1]
