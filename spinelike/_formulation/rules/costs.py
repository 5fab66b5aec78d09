"""Operating costs. Each is multiplied by its slice's block weight, scenario weight and discount."""

from spinelike._catalogue.definitions import ASSET_CLASSES, CONNECTION_FLOWS, UNIT_FLOWS, of_assets
from spinelike._formulation.economics.discounting import milestone_share
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow, UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.registry import Budget, Cost, Phase, Spending, Statements, rule
from spinelike._linear.expression import Expr, Numbers, total
from spinelike._timeline.grid import Grid

_FLOW_COSTS = {
    "fuel_cost": "fuel_costs",
    "vom_cost": "variable_om_costs",
    "reserve_procurement_cost": "res_proc_costs",
    "connection_flow_cost": "connection_flow_costs",
}
# What each tax takes of a flow to the node, and of one from it.
_TAXES = {"tax_in_unit_flow": (1.0, 0.0), "tax_out_unit_flow": (0.0, 1.0), "tax_net_unit_flow": (1.0, -1.0)}


@rule(
    *UNIT_FLOWS,
    *CONNECTION_FLOWS,
    when=_FLOW_COSTS,
    uses=("multiyear_economic_discounting", "discount_rate", "discount_year", "intertemporal_discount_rate"),
)
def flow_cost(flow: Flow) -> Statements:
    """A flow is paid for by its energy.

        cost = (fuel_cost + vom_cost + reserve_procurement_cost + connection_flow_cost) × flow × Δ

    Like every operating cost, it is discounted under multiyear_economic_discounting:

        discounted cost = cost × (1 + discount_rate)^−(year − discount_year)

    With milestone_years or intertemporal_discount_rate, it is paid and discounted in each year of its period.
    """
    for parameter, cost_type in _FLOW_COSTS.items():
        for part in flow.parts if parameter in flow else ():
            yield Cost(cost_type, parameter, part.grid, flow.value(parameter, part.grid) * part.rate(part.grid))


@rule("node", when=_TAXES)
def taxes(node: Node) -> Statements:
    """Taxes fall on the flows of units at a node.

    cost = (tax_in_unit_flow × in + tax_out_unit_flow × out + tax_net_unit_flow × (in − out)) × Δ
    """
    for parameter, (inward, outward) in _TAXES.items():
        yield from levy(node, "taxes", parameter, node.flows("unit"), inward, outward)


def levy(node: Node, cost_type: str, parameter: str, flows: list[Flow], inward: float, outward: float) -> Statements:
    """The node's price on these flows, each in its own slices, times a factor for those to it and those from it."""
    by_grid: dict[Grid, list[Expr]] = {}
    for flow in flows if parameter in node else ():
        if share := inward if flow.direction == "to_node" else outward:
            by_grid.setdefault(flow.grid, []).append(share * flow.rate(flow.grid))
    for t, amounts in by_grid.items():
        yield Cost(cost_type, parameter, t, node.value(parameter, t) * total(amounts))


@rule("unit", when=("units_on_cost", "start_up_cost", "shut_down_cost"))
def commitment_cost(unit: Unit) -> Statements:
    """Being online is paid for by time, and each start and stop once.

    cost = units_on_cost × units_on × Δ + start_up_cost × units_started_up + shut_down_cost × units_shut_down
    """
    t = unit.grid
    if "units_on_cost" in unit and unit.on:
        yield Cost("units_on_costs", "units_on_cost", t, unit.value("units_on_cost", t) * unit.online(t))
    if "start_up_cost" in unit and unit.switches:
        yield Cost("start_up_costs", "start_up_cost", t, unit.value("start_up_cost", t) * unit.started(t), "event")
    if "shut_down_cost" in unit and unit.switches:
        yield Cost("shut_down_costs", "shut_down_cost", t, unit.value("shut_down_cost", t) * unit.stopped(t), "event")


@rule(*UNIT_FLOWS, when="unit_capacity", uses="fom_cost")
def fixed_cost(flow: UnitFlow) -> Statements:
    """Existing and added capacity is paid for by time, for each flow that has a capacity.

    cost = fom_cost × unit_capacity × (number_of_units − units_retired + units_invested_available) × Δ
    """
    unit = flow.unit
    if "fom_cost" in unit:
        t = unit.investment.grid if unit.investment and unit.investment_blocks else flow.grid
        price = unit.value("fom_cost", t) * flow.finite(flow.limit("unit_capacity", t), "fom_cost")
        yield _fixed_cost(unit, "fom_cost", t, price * milestone_share(flow, t))


@rule(*ASSET_CLASSES, when=of_assets("{}_annual_cost"))
def annual_cost(asset: Asset) -> Statements:
    """Each existing or added unit, store or connection has a fixed cost per year.

    cost = annual_cost × (existing + invested_available) × Δ / year
    """
    t, parameter = asset.grid, f"{asset.noun}_annual_cost"
    yield _fixed_cost(asset, parameter, t, asset.value(parameter, t) / asset.model.timeline.years.length(t))


def _fixed_cost(asset: Asset, parameter: str, t: Grid, price: Numbers) -> Cost:
    """The price is for one unit, store or connection, and one duration unit."""
    return Cost("fixed_om_costs", parameter, t, price * asset.count(t))


@rule(*UNIT_FLOWS, when="unit_capacity", uses="curtailment_cost")
def curtailment_cost(flow: UnitFlow) -> Statements:
    """Online capacity that is left unused is paid for.

    cost = curtailment_cost × (capacity × units_on − flow) × Δ
    """
    unit, t = flow.unit, flow.grid
    if "curtailment_cost" in unit:
        unused = flow.finite(flow.capacity(t), "curtailment_cost") * unit.online(t) - flow.rate(t)
        yield Cost("renewable_curtailment_costs", "curtailment_cost", t, unit.value("curtailment_cost", t) * unused)


@rule("node", when="node_state_cost")
def holding_cost(node: Node) -> Statements:
    """Energy in a store is paid for by time.

    cost = node_state_cost × state × Δ
    """
    if node.state:
        t = node.grid
        yield Cost("variable_om_costs", "node_state_cost", t, node.value("node_state_cost", t) * node.state(t))


@rule("model", when="max_total_cost", phase=Phase.AGGREGATE)
def cost_limit(study: Component) -> Statements:
    """The total cost stays within a limit. With stochastic scenarios, it is the expected cost.

    Σ costs ≤ max_total_cost
    """
    spent = [
        Spending(charge.cost.t, charge.cost.amount * charge.weights, is_at_start=charge.cost.per != "time")
        for charge in study.model.charges
    ]
    yield Budget("max_total_cost", study.model.timeline.grid((), None, unbroken=True), spent, over="expected")
