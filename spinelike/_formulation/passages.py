"""The ways by which energy goes between a node and others, through a unit or a connection."""

from collections.abc import Iterator
from typing import NamedTuple

from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit

_NOT_ENERGY = ("is_reserve_node", "is_emission_node", "is_throughput_node")


class Passage(NamedTuple):
    """A flow at a node, and its owner's flow the other way at another node."""

    near: Flow
    far: Flow


def carries_energy(flow: Flow) -> bool:
    return not any(map(flow.node.is_nonzero, _NOT_ENERGY))


def passages(node: Node, direction: str) -> list[Passage]:
    """Those into the node for "to_node", and those out of it for "from_node"."""
    return [
        Passage(near, far)
        for leaf in node.leaves
        for near in leaf.own_flows
        if near.direction == direction
        for far in single_flows(near.owner)
        if far.direction != direction and far.node not in node.leaves and carries_energy(far)
    ]


def single_flows(owner: Asset) -> Iterator[Flow]:
    """The flows of a unit or a connection that have a variable."""
    flows: list[Flow] = []
    if isinstance(owner, Unit):
        flows += owner.flows
    elif isinstance(owner, Connection):
        for direction in ("from_node", "to_node"):
            names = owner.ends if owner.is_two_way else owner.nodes(direction)
            flows += [owner.model.flow(owner, name, direction) for name in names]
    return (flow for flow in flows if not flow.is_group)
