"""Stores: their level, its bounds, and cycles."""

import numpy as np

from spinelike._formulation.parts.asset import capacity_grids
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, check, rule
from spinelike._linear.expression import Expr, Numbers, all_finite, at_most, finite_or, total
from spinelike._system.entities import Entity
from spinelike._timeline.blocks import MAPPING
from spinelike._timeline.grid import Grid


def released(node: Node, t: Grid) -> Expr:
    """The rate at which a node's store feeds its balance. The level is that at the end of a slice."""
    state = node.state
    diffused = total(_diffusion(link, t) for link in node.model.links("node__node", node.name, 1))
    if state is None:
        return diffused
    kept = (1 - node.value("self_discharge", t)) ** t.duration if "self_discharge" in node else 1.0
    drawn = kept * node.value("state_coeff", t.before) * state(t.before) - node.value("state_coeff", t) * state(t)
    diffused -= total(_diffusion(link, t) for link in node.model.links("node__node", node.name, 0))
    return drawn / t.duration - node.value("frac_state_loss", t) * state(t) + diffused


def _diffusion(link: Component, t: Grid) -> Expr:
    source = link.model.nodes[link.entity.elements[0]]
    if source.state is None:
        return Expr()
    own = source.grid
    return link.model.timeline.moved(link.value("diff_coeff", own) * source.state(own), own, t)


@rule(
    "node",
    when="has_state",
    uses=(
        "node_state_cap",
        "node_availability_factor",
        "node_state_min",
        "node_state_min_factor",
        "number_of_storages",
    ),
)
def level_bounds(node: Node) -> Statements:
    """A store's level stays within the size of the existing and added stores.

    state ≤ node_state_cap × node_availability_factor × stores
    state ≥ max(node_state_min, node_state_min_factor × node_state_cap) × stores
    """
    for state in filter(None, (node.state, node.longterm_state)):
        t = node.cut_at_investments(state.grid)
        if "node_state_cap" in node:
            yield Rows(t, at_most(state(t), node.highest_level(t), node.count(t)), "node_state_cap")
        if node.has_lowest_level:
            lowest = node.lowest_level(t)
            if np.any(lowest > 0) or not node.is_nonzero("node_state_min"):
                name = "node_state_min" if node.is_nonzero("node_state_min") else "node_state_min_factor"
                yield Rows(t, state(t) >= node.count(t) * lowest, name)
            else:
                node.warn("node_state_min", "it has no effect: a level is never below 0", "Use fix_node_state.")


@rule("node", when="node_state_cap", uses="node_availability_factor")
def level_at_free_start(node: Node) -> Statements:
    """If a store's starting level is not given, it is at most the store's size in the first slice.

    state before the first slice ≤ node_state_cap × node_availability_factor × stores
    """
    # Otherwise the bounds of the level before the first slice say it all.
    size_varies = node.count_varies or node.varies("node_state_cap") or node.varies("node_availability_factor")
    if not (size_varies and node.is_balanced) or "initial_node_state_share" in node:
        return
    for state in filter(None, (node.state, node.longterm_state)):
        own, cut = state.grid, node.cut_at_investments(state.grid)
        is_free = (own.starts_afresh & np.isnan(state.given_before(own)))[own.opens_stretch]
        if is_free.any():
            t, before = cut.part(cut.stretch_starts), own.before_slices(own.stretch_starts)
            count = node.count(t) + np.maximum(node.existing(before) - node.existing(t), 0)
            yield Rows(t, at_most(state(before), node.highest_level(before), count).where(is_free))


@check("node", when="has_state")
def first_level(node: Node) -> None:
    if not (state := node.state):
        return
    if not (node.is_balanced or node.ptdf_commodities):
        cause = "the node has no balance of its own, so its level is tied to no flow"
        node.warn("has_state", cause, "Change its balance_type, or that of its group.")
    if node.model.is_rolling and state.grid.straddles_roll:
        cause = "a slice of this store spans the start of the next window, so its level then is not known"
        raise node.entity.error("has_state", cause, "Make roll_forward a multiple of its resolution.")
    level = node.longterm_state or state
    if "initial_node_state_share" in node or not (free := level.free_starts - _cycle_starts(node, level)):
        return
    if min(free) in level.grid.restarts:
        cause = f"the store starts afresh at {level.grid.clock.text(min(free))}, as full as it likes, for free"
        node.warn("has_state", cause, "Set is_cyclic, or cyclic_condition on node__temporal_block for that block.")
    else:
        cause = "the store starts as full as it likes, for free"
        if "fix_node_state" in node:
            cause += ": fix_node_state fixes the level at the end of a slice, and has no value before the first"
        node.warn(
            "initial_node_state",
            cause,
            "Set initial_node_state, or is_cyclic, or cyclic_condition on node__temporal_block.",
        )


def _cycle_starts(node: Node, level: Variable) -> set[int]:
    """The times at which a cyclic condition makes the store give back what it starts with."""
    model = node.model
    if node.is_nonzero("is_cyclic"):
        return set(level.grid.slices.start[level.grid.stretch_starts].tolist())
    return {
        min(int(model.timeline.blocks.slices[block].start[0]) for block in _blocks_of(link))
        for link in model.links("node__temporal_block", node.name)
        if link.is_nonzero("cyclic_condition")
        and link.entity.peek("cyclic_condition_sense") != "<="
        and _cycled_level(link) is level
    }


def _cycled_level(link: Component) -> Variable | None:
    node = link.model.nodes[link.key[0]]
    return node.longterm_state if all(MAPPING in block for block in _blocks_of(link)) else node.state


def _blocks_of(link: Component) -> list[Entity]:
    return link.model.system.get("temporal_block", link.key[1]).leaves()


@rule("node__temporal_block", when="cyclic_condition", uses="cyclic_condition_sense")
def cyclic_level(link: Component) -> Statements:
    """A store ends a block no lower than it began it. cyclic_condition_sense can change that comparison.

    last state of the block  (cyclic_condition_sense)  state before the block
    """
    state, blocks = _cycled_level(link), _blocks_of(link)
    if state is None or not link["cyclic_condition"]:
        return
    t = state.grid
    own = np.concatenate([t.slices.matching(link.model.timeline.blocks.slices[block]) for block in blocks])
    first, last = np.array([own[own >= 0].min()]), np.array([own.max()])
    end = t.part(last)
    yield Rows(end, state(end).compared(link["cyclic_condition_sense"], state(t.before_slices(first))))


@rule("node", when="is_cyclic")
def cyclic_store(node: Node) -> Statements:
    """A store ends no lower than it began: over the horizon, or in each window or separate representative period.

    last state ≥ state before the first slice
    """
    state = node.longterm_state or node.state
    if state is None or not node["is_cyclic"]:
        return
    t = state.grid
    end = t.part(np.append(t.stretch_starts[1:], len(t.slices)) - 1)
    yield Rows(end, state(end) >= state(t.before_slices(t.stretch_starts)))


@rule("node", when="initial_node_state_share", uses="node_state_cap")
def initial_share(node: Node) -> Statements:
    """A store whose size is still to be chosen starts at a share of it.

    state before the first slice = initial_node_state_share × node_state_cap × stores
    """
    parameter = "initial_node_state_share"
    if "initial_node_state" in node:
        raise node.entity.error(parameter, "initial_node_state is set too", "Remove one of the two.")
    for state in filter(None, [node.longterm_state or node.state]):
        firsts = [i for i in state.grid.stretch_starts if not _follows_window(state.grid, i)]
        if firsts:
            t, before = state.grid.part(np.array(firsts)), state.grid.before_slices(np.array(firsts))
            share = node.limit(parameter, t)
            level = finite_or(share, 0.0) * _size(node, t, parameter) * node.count(t)
            yield Rows(t, (state(before) == level).where(np.isfinite(share)))


def _follows_window(t: Grid, number: int) -> bool:
    return not t.clock.window.is_first and t.slices.start[number] not in t.restarts


@rule("unit__from_node", when="energy_to_power_ratio", uses=("node_state_cap", "unit_capacity"))
def energy_to_power(flow: UnitFlow) -> Statements:
    """A store's size is tied to the capacity of the unit that empties it.

    node_state_cap × stores = energy_to_power_ratio × unit_capacity × units
    """
    parameter, store, unit = "energy_to_power_ratio", flow.node, flow.unit
    if store.state:
        t = flow.model.timeline.finest(capacity_grids([store, unit]))
        rated, ratio = flow if "unit_capacity" in flow else unit.rated_flow(parameter), flow.limit(parameter, t)
        power = rated.finite(rated.rating(t), parameter) * unit.count(t)
        size = _size(store, t, parameter) * store.count(t)
        yield Rows(t, (size == finite_or(ratio, 0.0) * power).where(np.isfinite(ratio)))


def _size(store: Node, t: Grid, parameter: str) -> Numbers:
    size = store.limit("node_state_cap", t)
    if not all_finite(size):
        raise store.entity.error("node_state_cap", f"{parameter} needs a finite size", "Give a number.")
    return size
