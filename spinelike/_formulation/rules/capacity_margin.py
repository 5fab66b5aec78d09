"""Spare capacity over a node's demand."""

from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Rows, Statements, rule
from spinelike._linear.expression import Expr, total
from spinelike._timeline.grid import Grid

_PENALTY = "min_capacity_margin_penalty"


@rule("node", when="min_capacity_margin", uses="min_capacity_margin_penalty")
def capacity_margin(node: Node) -> Statements:
    """Online capacity exceeds demand by a margin. A unit that draws on a store counts with its net flow.

    Σ capacity × units_on + Σ net flow of storage units − demand + slack ≥ min_capacity_margin
    """
    t = node.grid
    firm = total(_firm(flow, t) for flow in node.flows("unit") if isinstance(flow, UnitFlow))
    if _PENALTY in node:
        missing = Variable(node, "min_capacity_margin_slack", t)(t)
        firm += missing
        yield Cost("min_capacity_margin_penalties", _PENALTY, t, node.value(_PENALTY, t) * missing)
    yield Rows(t, firm - node.demand(t) >= node.value("min_capacity_margin", t))


def _firm(flow: UnitFlow, t: Grid) -> Expr:
    if any(other.direction == "from_node" and other.node.is_nonzero("has_state") for other in flow.unit.flows):
        return flow.sign * flow.rate(t)
    if flow.direction == "to_node" and "unit_capacity" in flow:
        return flow.finite(flow.capacity(t), "min_capacity_margin") * flow.unit.online(t)
    return Expr()
