"""Energy that is sent there and back at once, to be lost on the way."""

from collections.abc import Iterator

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.inspections.stakes import Inspected, Stake
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import structural
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.node import Node
from spinelike._formulation.passages import Passage, passages
from spinelike._timeline.grid import Grid


def round_trips(node: Node, window: Inspected) -> Iterator[Stake]:
    """Through a store, or along the lines between two other nodes."""
    is_store = node.is_nonzero("has_state")
    for other, there, back, t in _trips(node):
        (arrived, sent), (left, returned) = _energies(there, t, window), _energies(back, t, window)
        twice = np.minimum(arrived, left)
        # The first window's stakes, if only of 0, say which nodes to look at in later ones.
        if not (twice.any() or t.clock.window.is_first):
            continue
        lost = twice * (sent / np.where(arrived > 0, arrived, 1.0) - returned / np.where(left > 0, left, 1.0))
        if is_store:
            how, fix = "as the store charges and discharges at once", "Set forbid_simultaneous_charging on the store."
        else:
            # At a price of 0 this is one of many ways to curtail, and changes no cost.
            if np.any(lost > window.noise(sent)) and not window.may_pay_for_losses(other):
                lost = np.minimum(lost, 0.0)
            how = f"as it flows to and from '{node.name}' at once"
            fix = "Let the surplus be spilt instead, for example with a nodal_balance_sense of '>='."
        yield window.stake(node, "", t, lost, sent, f"from '{other.name}' are burnt in losses, {how}", fix)
        what = f"at '{other.name}' come from nowhere, {how} and gives back more than it takes"
        yield window.stake(node, "", t, -lost, sent, what, "Check the ratios: their product is above 1.")


@structural
def _trips(node: Node) -> list[tuple[Node, list[Passage], list[Passage], Grid]]:
    """Each other node with the ways from it and back to it, and the finest slices of those."""
    if node.entity.members or not (
        node.is_nonzero("has_state") or any(_is_lossy_line(flow.owner) for flow in node.own_flows)
    ):
        return []
    into, out_of = (
        [way for way in passages(node, direction) if _counts(node, way)] for direction in ("to_node", "from_node")
    )
    trips = []
    for other in dict.fromkeys(way.far.node for way in into):
        there, back = ([way for way in ways if way.far.node is other] for ways in (into, out_of))
        if back:
            t = node.model.timeline.finest(flow.grid for way in (*there, *back) for flow in way)
            trips.append((other, there, back, t))
    return trips


def _is_lossy_line(owner: Asset) -> bool:
    return isinstance(owner, Connection) and not owner.is_two_way


def _counts(node: Node, way: Passage) -> bool:
    owner, other = way.near.owner, way.far.node
    if isinstance(owner, Connection):
        links = owner.model.assignments.links("connection__node__node", owner.name)
        ends = (node.name, other.name) if way.near.sign > 0 else (other.name, node.name)
        link = next((link for link in links if link.elements[1:] == ends), None)
        is_tied = owner.is_two_way or (link is not None and "fix_ratio_out_in_connection_flow" in link)
        if not is_tied or (link is not None and link.peek("connection_flow_delay")):
            return False
    if node.is_nonzero("has_state"):
        return True
    return isinstance(owner, Connection) and not other.is_nonzero("has_state") and node.name < other.name


def _energies(ways: list[Passage], t: Grid, window: Inspected) -> tuple[Floats, Floats]:
    """At the node, and at the other."""
    near = sum(window.following(way.near, way.far, t) for way in ways)
    far = sum(window.following(way.far, way.near, t) for way in ways)
    return near * t.duration, far * t.duration
