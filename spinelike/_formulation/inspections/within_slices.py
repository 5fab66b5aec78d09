"""Limits on coarse slices that finer flows, tied to them by a ratio, get round."""

from collections.abc import Iterator

import numpy as np

from spinelike._formulation.inspections.stakes import Inspected, Stake
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._linear.expression import finite_or


def capacity_in_finer_slices(owner: Unit | Connection, window: Inspected) -> Iterator[Stake]:
    for flow, finer in _tied_to_finer(owner, window).items():
        parameter = f"{flow.noun}_capacity"
        if parameter not in flow:
            continue
        t = window.model.timeline.refined(flow.grid, finer.grid)
        count = window(owner.online(t) if isinstance(owner, Unit) else owner.count(t), t)
        capacity, energy = flow.capacity(flow.grid), window.following(flow, finer, t) * t.duration
        limit = window.moved(finite_or(capacity, 0.0), flow.grid, t) * count * t.duration
        is_limited = window.moved(1.0 * np.isfinite(capacity), flow.grid, t) > 0
        what = (
            f"exceed it on the finer slices of node '{finer.node.name}', as it limits only the mean of each slice here"
        )
        fix = f"Set {parameter} on the flow at that node too."
        yield window.stake(flow, parameter, t, (energy - limit) * is_limited, energy, what, fix)


def level_in_finer_slices(node: Node, window: Inspected) -> Iterator[Stake]:
    """The level is known only at the end of the store's own slices."""
    state = node.state
    if not (state and state.lookback):
        return
    own, timeline = node.grid, window.model.timeline
    flows = [flow for leaf in node.leaves for flow in leaf.own_flows]
    shapes = {flow: _tied_to_finer(flow.owner, window).get(flow, flow) for flow in flows}
    t = timeline.refined(own, timeline.finest([own, *(shape.grid for shape in shapes.values())]))
    if t is own:
        return
    inflow = sum(flow.sign * window.following(flow, shape, t) for flow, shape in shapes.items()) * np.ones(t.size)
    # All else changes the level evenly within a slice.
    uneven = (inflow - window.moved(window.moved(inflow, t, own), own, t)) * t.duration
    slices = own.slices.holding(t.start)
    passed = (t.end - own.slices.start[slices]) / (own.slices.end - own.slices.start)[slices]
    before, after = (
        window.moved(window(node.value("state_coeff", at) * state(at), own), own, t) for at in (own.before, own)
    )
    level = before + passed * (after - before) + np.cumsum(uneven)
    size = node.highest_level(own) if "node_state_cap" in node else np.inf
    room = window.moved(finite_or(size, 0.0) * node.value("state_coeff", own) * window(node.count(own), own), own, t)
    has_size = window.moved(1.0 * np.isfinite(size), own, t) > 0
    beyond = np.maximum(-level, np.where(has_size, level - np.maximum(room, before), 0.0))
    worst = np.zeros(own.size)
    np.maximum.at(worst, slices + np.arange(t.size) // len(t.slices) * len(own.slices), beyond)
    what = (
        "pass through the store that it has no room for, or does not hold yet, "
        "as its level is checked on coarser slices than its flows have"
    )
    fix = "Give it the temporal block of the nodes that it charges from and discharges to."
    yield window.stake(node, "has_state", own, worst, np.abs(inflow) * t.duration, what, fix)


def _tied_to_finer(owner: Asset, window: Inspected) -> dict[Flow, Flow]:
    """Each flow with the finest one that a fixed ratio ties it to, where that is finer."""
    model, pairs = window.model, list[tuple[Flow, Flow]]()
    if isinstance(owner, Unit):
        ties = (tie for tie in window.wiring.ties.get(owner.name, ()) if tie.ratio.startswith("fix"))
        pairs += [(model.unit_flow(*tie.first[1:]), model.unit_flow(*tie.second[1:])) for tie in ties]
    elif isinstance(owner, Connection) and not owner.is_two_way:
        for link in model.assignments.links("connection__node__node", owner.name):
            if "fix_ratio_out_in_connection_flow" in link and not link.peek("connection_flow_delay"):
                pairs.append(
                    (model.flow(owner, link.elements[1], "to_node"), model.flow(owner, link.elements[2], "from_node"))
                )
    finer: dict[Flow, Flow] = {}
    for flow, other in (*pairs, *(pair[::-1] for pair in pairs)):
        if flow.owner is owner and len(other.grid.slices) > len(finer.get(flow, flow).grid.slices):
            finer[flow] = other
    return finer
