"""Demand that is met earlier or later."""

import math

import numpy as np

from spinelike._data.values import Ints
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Numbers, at_most
from spinelike._timeline.grid import Grid


@rule(
    "node", when="dsm_delay", uses=("dsm_max_up", "dsm_max_down", "dsm_max_combined", "dsm_efficiency", "dsm_recovery")
)
def demand_shifting(node: Node) -> Statements:
    """Demand can be shifted earlier or later by up to L = dsm_delay, with the efficiency e = dsm_efficiency.

        backlog = backlog before + (e × up − down) × Δ,  starting and ending at 0
        −e × Σ up × Δ over the next L ≤ backlog ≤ e × Σ up × Δ over the last L

        up ≤ dsm_max_up,  down ≤ dsm_max_down,  up + down ≤ dsm_max_combined
        Σ up × Δ over dsm_recovery ≤ dsm_max_up × dsm_delay

    Up is demand added in a slice, and down is demand removed. The backlog is the shifted energy still outstanding:
    positive if demand was met early, and negative if it was postponed.
    """
    if not node.shifts:
        return
    t = node.grid
    _require_one_even_path(node, t)
    up, down = (shift(t) for shift in node.shifts)
    spared = _constant_in_stretches(node, "dsm_efficiency", node.value("dsm_efficiency", t)) * t.duration * up
    delay, bound = _slices(node, "dsm_delay"), np.where(t.closes_stretch, 0.0, np.inf)
    backlog = Variable(node, "dsm_backlog", t, lower=-bound, upper=bound)(t)
    yield Rows(t, backlog == t.around(backlog, -1, -1) + spared - t.duration * down, "dsm_backlog")
    yield Rows(t, backlog <= t.around(spared, 1 - delay, 0))
    yield Rows(t, -backlog <= t.around(spared, 1, delay))
    most_up, most_down = node.limit("dsm_max_up", t), node.limit("dsm_max_down", t)
    combined = node.limit("dsm_max_combined", t) if "dsm_max_combined" in node else np.maximum(most_up, most_down)
    yield Rows(t, at_most(up + down, combined), "dsm_max_combined")
    if "dsm_recovery" in node:
        if "dsm_max_up" not in node:
            raise node.entity.error("dsm_recovery", "it needs dsm_max_up", "Set that, or remove this.")
        added = t.around(t.duration * up, 0, _slices(node, "dsm_recovery") - 1)
        yield Rows(t, at_most(added, most_up * node["dsm_delay"].seconds / t.clock.unit), "dsm_recovery")


def _require_one_even_path(node: Node, t: Grid) -> None:
    node.refuse_rolling("dsm_delay", "shifted demand does not carry over to the next window")
    if t.branches_before(math.inf):
        cause = "demand shifting cannot be combined with a branching stochastic structure"
        raise node.entity.error("dsm_delay", cause, "Give the node a structure with one branch.")
    if np.any(((t.duration != np.roll(t.duration, 1)) | (t.start != np.roll(t.end, 1))) & ~t.opens_stretch):
        cause = "demand shifting needs slices of one length that follow each other"
        raise node.entity.error(
            "dsm_delay", cause, "Give the node one resolution, or set has_free_start on its blocks."
        )


def _constant_in_stretches(node: Node, parameter: str, numbers: Numbers) -> Numbers:
    if isinstance(numbers, np.ndarray) and np.any((numbers != np.roll(numbers, 1)) & ~node.grid.opens_stretch):
        raise node.entity.error(
            parameter,
            "it varies within a temporal block, but may change only where a block with has_free_start begins",
            "Give one number.",
        )
    return numbers


def _slices(node: Node, parameter: str) -> Ints:
    if node[parameter].months:
        raise node.entity.error(parameter, f"{node[parameter]} has no fixed length", "Give it in hours or days.")
    t = node.grid
    return np.maximum(int(node[parameter].seconds) // (t.end - t.start), 1)
