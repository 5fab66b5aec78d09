"""Which nodes have a balance of their own."""

from collections.abc import Container, Iterator

from spinelike._system.entities import Entity, System


def pooled_nodes(system: System) -> set[str]:
    """The nodes that a group balances for."""
    return {name for node in system.all("node") if node.peek("balance_type") == "group" for name in _below(node)}


def is_balanced(node: Entity, pooled: Container[str]) -> bool:
    if (node["is_emission_node"] | node["is_throughput_node"]) and "balance_type" not in node:
        return False
    return node["balance_type"] != "none" and node.name not in pooled


def _below(group: Entity) -> Iterator[str]:
    for member in group.members:
        yield member.name
        yield from _below(member)
