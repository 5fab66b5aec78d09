"""What each variable earns at the solution's prices.

A column earns its share of each balance times that balance's dual. This holds whatever the groups, resolutions,
weights and discounts, as they are all in the coefficients and the duals.
"""

from collections.abc import Callable

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.model import RowOrigin
from spinelike._formulation.parts.node import Node
from spinelike._runner.statistics.solved import SolvedWindow, on_points
from spinelike._runner.statistics.sums import Variables


def at_node_prices(solved: SolvedWindow, duals: Floats, variables: Variables) -> Floats:
    """Negative for what is taken from a node."""
    prices = _kept_duals(solved, duals, lambda origin: origin.is_balance)
    earnings = variables.sums(solved.values * (prices @ solved.problem.matrix))
    # Under PTDF the balance that has a node's price holds its injection, in place of the lines' flows.
    for origin, block in zip(solved.model.origins, solved.model.builder.row_blocks, strict=True):
        if origin.is_balance and block.name == "node_injection" and isinstance(origin.component, Node):
            t, price = origin.grid, on_points(origin, prices[block.span])
            for flow in origin.component.flows("connection"):
                rate = flow.rate(t).evaluate(solved.values, t.size)
                earnings[variables.numbers[flow.variable]] += flow.sign * float(rate @ price)
    return earnings


def at_shadow_prices(solved: SolvedWindow, duals: Floats, variables: Variables) -> Floats:
    """Negative for what is taken of a shared limit that binds."""
    prices = _kept_duals(solved, duals, _is_shared_limit)
    if not prices.any():
        return np.zeros(len(variables.numbers))
    earned = solved.values * (prices @ solved.problem.matrix)
    if (keep_until := solved.model.timeline.clock.window.keep_until) is not None:
        # A budget's one row spans the look-ahead too.
        starts = np.concatenate([block.labels.start for block in solved.model.builder.column_blocks])
        earned[starts >= keep_until] = 0.0
    return variables.sums(earned)


def _is_shared_limit(origin: RowOrigin) -> bool:
    """Whether the rows tie several units, stores or connections together, other than by a balance."""
    is_of_several = origin.component.entity.entity_class in ("user_constraint", "investment_group")
    return origin.budget is not None or is_of_several or "energy_to_power_ratio" in origin.rule.when


def _kept_duals(solved: SolvedWindow, duals: Floats, is_wanted: Callable[[RowOrigin], bool]) -> Floats:
    kept = np.zeros(len(duals))
    for origin, block in zip(solved.model.origins, solved.model.builder.row_blocks, strict=True):
        if is_wanted(origin):
            kept[block.span] = duals[block.span]
            if not origin.budget and (share := origin.grid.kept) is not None:
                kept[block.span] *= share if origin.points is None else share[origin.points]
    return kept
