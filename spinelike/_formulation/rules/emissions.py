"""Emissions: their price, their limits, and minimising them."""

from spinelike._formulation.economics.conventions import has_milestone_years
from spinelike._formulation.economics.discounting import period_weight
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Budget, Goal, Rows, Spending, Statements, rule
from spinelike._formulation.rules.costs import levy
from spinelike._formulation.rules.trade import annual_limit
from spinelike._linear.expression import Expr, at_most, total


@rule(
    "node",
    when="is_emission_node",
    uses=("emission_price", "max_emission_rate", "max_annual_emission", "max_total_emission"),
)
def emission(node: Node) -> Statements:
    """The net flow to the node, or to a group's members, is priced and limited.

    emission = Σ flows in − Σ flows out,  cost = emission_price × emission × Δ

    emission ≤ max_emission_rate
    Σ emission × Δ × weight in a year ≤ max_annual_emission × years
    Σ emission × Δ × weight ≤ max_total_emission
    """
    if not node["is_emission_node"]:
        return
    t, emitted = node.grid, _net_inflow(node)
    if not node.entity.members:
        node.model.derived.append(Derived("node_emission", node.key, t, emitted))
    # With no flow the price still counts as used: a region may well have no emitter.
    node.entity.read.add("emission_price")
    yield from levy(node, "emission_costs", "emission_price", _flows(node), inward=1.0, outward=-1.0)
    if "max_emission_rate" in node:
        yield Rows(t, at_most(emitted, node.limit("max_emission_rate", t)), "max_emission_rate")
    yield from annual_limit(node, "max_annual_emission", emitted)
    if "max_total_emission" in node:
        _require_plain_total(node, "max_total_emission")
        weights = t.duration * t.on_every_path(t.slice_weights) * period_weight(node, t)
        yield Budget("max_total_emission", t, [Spending(t, emitted * weights)])


@rule("node", when="minimise_emission")
def least_emission(node: Node) -> Statements:
    """The objective is the expected emission, not the cost. Costs are still worked out, and there are no prices.

    objective = Σ emission × Δ × weight
    """
    if node.is_nonzero("is_emission_node") and node["minimise_emission"]:
        _require_plain_total(node, "minimise_emission")
        if "max_total_cost" not in node.model.system.model:
            cause = "costs are not minimised, so what is built and spent may be far more than needed"
            node.warn("minimise_emission", cause, "Set max_total_cost on the model.")
        yield Goal("emission", "minimise_emission", node.grid, _net_inflow(node))


def _flows(node: Node) -> list[Flow]:
    return node.flows("unit") + node.flows("connection")


def _net_inflow(node: Node) -> Expr:
    return total(flow.sign * flow.rate(node.grid) for flow in _flows(node))


def _require_plain_total(node: Node, parameter: str) -> None:
    if has_milestone_years(node):
        cause = "it cannot be combined with milestone_years, which repeats costs but not emissions"
        raise node.entity.error(parameter, cause, "Use intertemporal_discount_rate, or max_annual_emission.")
