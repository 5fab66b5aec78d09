"""Energy that a store gives and never took."""

from collections.abc import Iterator

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.inspections.stakes import Inspected, Stake, where
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.expression import finite_or
from spinelike._timeline.grid import Grid


def level_without_store(node: Node, window: Inspected) -> Iterator[Stake]:
    state = node.longterm_state or node.state
    if not (state and state.lookback and node.count_varies and "node_state_cap" in node):
        return
    t = state.grid
    level, size = _energy(node, state, t.before, window), node.highest_level(t.before)
    room = finite_or(size, 0.0) * window(node.count(t), t) * node.value("state_coeff", t.before)
    excess = np.where(np.isfinite(size), level - room, 0.0)
    is_given = t.starts_afresh & ~np.isnan(state.given_before(t))
    parameter = state.initial_parameter if state.initial_parameter in node else state.fix_parameter
    what = "of the level before the first slice lie in a store that is not built"
    fix = "Use initial_node_state_share instead, which scales with the size that is built."
    yield window.stake(node, parameter, t, excess * is_given, level, what, fix)
    what = "are drawn from a store that has just been retired"
    fix = "Use shorter slices, or let fix_node_state empty it in time."
    yield window.stake(node, "node_state_cap", t, excess * ~t.starts_afresh, level, what, fix)


def cycle_in_windows(node: Node, window: Inspected) -> Iterator[Stake]:
    """Each window closes the cycle at its own end, which a later window may never reach."""
    state, model = node.state, window.model
    if not (state and state.lookback and model.is_rolling and (parameter := _cycle(node))):
        return
    t = state.grid
    before, level = _energy(node, state, t.before, window), _energy(node, state, t, window)
    probability = _without_block_weights(t, window.weights(t))
    what = (
        "more are in the store at the start than at the end, "
        "as the cyclic condition holds only within each rolling window"
    )
    fix = "Set initial_node_state, and fix_node_state for the end; or solve without roll_forward."
    yield Stake(where(node, parameter), what, fix, float((before - level) @ probability), window.noise(before))
    courses = np.column_stack([before[:: len(t.slices)], level.reshape(t.paths, -1)])
    closes = (courses[:, -1] <= courses[:, 0] + window.noise(courses)) & (t.clock.window.end < model.horizon_end)
    refilled = float(np.max(np.where(closes, courses[:, -1] - courses.min(axis=1), 0.0)))
    what = (
        "are recharged only because the cyclic condition applies at the end of each rolling window, not of the horizon"
    )
    yield Stake(where(node, parameter), what, fix, refilled * (t.kept is None), window.noise(courses))


def _cycle(node: Node) -> str:
    """The parameter that makes the store end no lower than it began, if any."""
    if node.is_nonzero("is_cyclic"):
        return "is_cyclic"
    links = node.model.links("node__temporal_block", node.name)
    is_cyclic = any(
        link.is_nonzero("cyclic_condition") and link.entity.peek("cyclic_condition_sense") != "<=" for link in links
    )
    return "cyclic_condition" if is_cyclic else ""


def release_multiplied(node: Node, window: Inspected) -> Iterator[Stake]:
    """A block's weight multiplies what a store gives in it, but not what its level loses."""
    state = node.state
    if not (state and state.lookback) or node.longterm_state or np.all(state.grid.slice_weights == 1):
        return
    t = state.grid
    before, weights = _energy(node, state, t.before, window), window.weights(t)
    released = before - _energy(node, state, t, window)
    weighted, plain = float(released @ weights), float(released @ _without_block_weights(t, weights))
    what = (
        "more leave the store than it had, as a block's weight multiplies the discharge but not the fall in the level"
    )
    fix = "Make it cyclic in each weighted block, or use representative periods with is_longterm_storage."
    energy = weighted - plain if window.model.is_rolling else weighted - max(plain, 0.0)
    yield Stake(where(node, "has_state"), what, fix, energy, window.noise(before) * float(t.slice_weights.max()))


def _energy(node: Node, state: Variable, t: Grid, window: Inspected) -> Floats:
    return window(node.value("state_coeff", t) * state(t), t)


def _without_block_weights(t: Grid, weights: Floats) -> Floats:
    return np.asarray(weights / t.on_every_path(np.where(t.slice_weights > 0, t.slice_weights, 1.0)))
