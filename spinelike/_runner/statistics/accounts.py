"""The energy, revenue and cost of each unit, store and connection."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from spinelike._data.outcome import TotalKey
from spinelike._data.values import Floats
from spinelike._formulation.parts.component import Component, structural
from spinelike._formulation.parts.flow import Flow, UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.rules.storage import released
from spinelike._runner.statistics.costs import Payments
from spinelike._runner.statistics.earnings import Earnings, at_node_prices, at_shadow_prices
from spinelike._runner.statistics.solved import SolvedWindow

Totals = Iterator[tuple[TotalKey, float]]
_Measures = Iterator[tuple[str, float]]

# The node of a store may also pay for stock or slack, which the store does not cause.
_STORE_COSTS = frozenset({"storage_investment_costs", "fixed_om_costs", "variable_om_costs"})


def accounts(solved: SolvedWindow, paid: Payments) -> Totals:
    """A measure that needs prices is NaN where the solution has none."""
    books = _Books(solved, paid)
    for unit in solved.model.units.values():
        if any(not flow.is_group for flow in unit.flows):
            yield from _totals("unit", unit, books.of_unit(unit))
    for node in solved.model.nodes.values():
        if node.is_nonzero("has_state") and node.is_balanced:
            yield from _totals("storage", node, books.of_store(node))
    flows: dict[Component, list[Flow]] = defaultdict(list)
    for flow in solved.model.flows.values():
        if not (flow.is_group or isinstance(flow, UnitFlow)):
            flows[flow.owner].append(flow)
    for connection, own in flows.items():
        yield from _totals("connection", connection, books.of_connection(connection, own))


def _totals(statistic: str, owner: Component, measures: _Measures) -> Totals:
    entity = owner.entity
    return ((TotalKey(statistic, entity.entity_class, entity.elements, name), value) for name, value in measures)


class _Books:
    def __init__(self, solved: SolvedWindow, paid: Payments) -> None:
        self._solved = solved
        self._earned: Earnings = defaultdict(lambda: np.nan)
        self._limit_costs: dict[Component, float] = defaultdict(lambda: np.nan)
        if solved.duals is not None:
            self._earned, self._limit_costs = at_node_prices(solved, solved.duals), defaultdict(float)
            for variable, amount in at_shadow_prices(solved, solved.duals).items():
                owner = variable.owner
                if not (isinstance(owner, Node) and variable in owner.trades.values()):
                    self._limit_costs[owner.asset or owner] -= amount
        self._costs: dict[Component, float] = defaultdict(float)
        for (payer, cost_type), amount in paid.items():
            if not isinstance(payer, Node) or cost_type in _STORE_COSTS:
                self._costs[payer] += amount

    def of_unit(self, unit: Unit) -> _Measures:
        outputs, sold, bought = _trade(unit)
        energy = [(flow, self._energy(flow)) for flow in sold]
        yield "energy", sum(float(amounts.sum()) for _, amounts in energy)
        if self._solved.is_discounted:
            discounted = (amounts * self._solved.discount(flow, flow.grid) for flow, amounts in energy)
            yield "discounted_energy", sum(float(amounts.sum()) for amounts in discounted)
        yield "revenue", sum(self._earned[flow.variable] for flow in outputs)
        yield "cost", self._costs[unit] - sum(self._earned[flow.variable] for flow in bought)
        yield "limit_cost", self._limit_costs[unit]

    def of_store(self, node: Node) -> _Measures:
        t, values = node.grid, self._solved.values
        assert node.state
        given = released(node, t).evaluate(values, t.size) * self._solved.hours(t)
        discharged = np.maximum(given, 0.0)
        yield "charged", float(np.sum(discharged - given))
        yield "discharged", float(discharged.sum())
        if "node_state_cap" in node:
            size = node.limit("node_state_cap", t) * node.count(t).evaluate(values, t.size)
            yield "cycles", float(np.sum(discharged / np.where(size > 0, size, np.inf)))
        yield "revenue", self._earned[node.state]
        yield "cost", self._costs[node]
        yield "limit_cost", self._limit_costs[node]

    def of_connection(self, connection: Component, flows: list[Flow]) -> _Measures:
        # A lossless line may send energy both ways at once, so only the net flow into each node is delivered.
        net: dict[Node, Floats | float] = defaultdict(float)
        for flow in flows:
            net[flow.node] = net[flow.node] + flow.sign * self._energy(flow)
        yield "energy", sum(float(np.maximum(amounts, 0.0).sum()) for amounts in net.values())
        yield "congestion_rent", sum(self._earned[flow.variable] for flow in flows)
        yield "cost", self._costs[connection]
        yield "limit_cost", self._limit_costs[connection]

    def _energy(self, flow: Flow) -> Floats:
        t, first = flow.grid, flow.variable.first
        return self._solved.values[
            slice(first, first + t.size) if t.paths == 1 else first + t.decision
        ] * self._solved.hours(t)


@structural
def _trade(unit: Unit) -> tuple[list[UnitFlow], list[UnitFlow], list[UnitFlow]]:
    """Its outputs, those of them that are energy sold, and the flows that it pays for."""
    flows = [flow for flow in unit.flows if not flow.is_group]
    outputs = [flow for flow in flows if flow.is_product]
    # What goes to a node without a price, beside an output that has one, is waste such as CO2.
    sold = [flow for flow in outputs if _has_price(flow.node)] or outputs
    bought = [flow for flow in flows if flow not in outputs and _has_price(flow.node)]
    return outputs, [flow for flow in sold if not flow.node.is_nonzero("is_reserve_node")], bought


def _has_price(node: Node) -> bool:
    assignments = node.model.assignments
    groups = (node.model.nodes[group.name] for group in assignments.groups(node.entity))
    return node.is_balanced or any(group.is_balanced for group in groups)
