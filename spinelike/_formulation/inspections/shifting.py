"""Demand that is handed on from slice to slice, and so moves further than it may."""

from collections.abc import Iterator

import numpy as np

from spinelike._formulation.inspections.stakes import Inspected, Stake
from spinelike._formulation.parts.node import Node
from spinelike._linear.expression import Expr, total


def past_delay(node: Node, window: Inspected) -> Iterator[Stake]:
    """As in urbs, a slice may shed more than its own demand, and so what was shifted into it as well."""
    if not node.shifts:
        return
    t = node.grid
    up, down = (window(shift(t), t) * t.duration for shift in node.shifts)
    load = Expr(constant=node.demand(t))
    if not (node.is_nonzero("demand") or node.is_nonzero("fractional_demand")):
        load = total(flow.rate(t) for leaf in node.leaves for flow in leaf.own_flows if flow.sign < 0)
    excess = np.maximum(down - np.maximum(window(load, t), 0) * t.duration, 0)
    efficiency, delay = node.value("dsm_efficiency", t), node["dsm_delay"].seconds // (t.end - t.start)
    # Adding and shedding in one slice may just cancel out. Then the shifts hold without that too.
    spared, delay = efficiency * up - excess, np.maximum(delay, 1)
    backlog = np.cumsum((efficiency * up - down).reshape(t.paths, -1), axis=1).ravel()
    earlier, later = (window(t.around(Expr(constant=spared), *ends), t) for ends in ((1 - delay, 0), (1, delay)))
    is_needed = np.max([-spared, backlog - earlier, -backlog - later]) > window.noise(down)
    what = (
        "more are shifted away than there is demand in the slice, "
        "so load moves further than dsm_delay or turns into supply"
    )
    fix = "Give dsm_max_down as a series that is never above the demand."
    yield window.stake(node, "dsm_max_down", t, excess * is_needed, down, what, fix)
