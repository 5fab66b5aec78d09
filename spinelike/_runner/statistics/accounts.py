"""The energy, revenue and cost of each unit, store and connection."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spinelike._data.outcome import TotalKey
from spinelike._data.values import Floats, Ints
from spinelike._formulation.movable import has_series
from spinelike._formulation.parts.component import Component, structural
from spinelike._formulation.parts.flow import Flow, UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.rules.storage import released
from spinelike._linear.expression import Expr, sums_by
from spinelike._runner.statistics.costs import Payments
from spinelike._runner.statistics.earnings import at_node_prices, at_shadow_prices
from spinelike._runner.statistics.solved import SolvedWindow
from spinelike._runner.statistics.sums import Groups, Variables

Totals = Iterator[tuple[TotalKey, float]]
# For each measure, a number for each entity.
_Measures = dict[str, Floats]

# The node of a store may also pay for stock or slack, which the store does not cause.
_STORE_COSTS = frozenset({"storage_investment_costs", "fixed_om_costs", "variable_om_costs"})


def accounts(solved: SolvedWindow, paid: Payments) -> Totals:
    """A measure that needs prices is NaN where the solution has none."""
    variables, ledgers = _ledgers_of(solved.model.components("model")[0])
    books = _Books(solved, variables, paid)
    for ledger in ledgers:
        yield from ledger.totals(books)


class _Books:
    """What one solution gives each variable, and costs each payer."""

    def __init__(self, solved: SolvedWindow, variables: Variables, paid: Payments) -> None:
        self.solved = solved
        self.earned = np.full(len(variables.numbers), np.nan)
        self.earned_at_limits: Floats | None = None
        if solved.duals is not None:
            self.earned = at_node_prices(solved, solved.duals, variables)
            self.earned_at_limits = at_shadow_prices(solved, solved.duals, variables)
        self.costs: dict[Component, float] = defaultdict(float)
        for (payer, cost_type), amount in paid.items():
            if not isinstance(payer, Node) or cost_type in _STORE_COSTS:
                self.costs[payer] += amount


class _Ledger:
    """The accounts of all entities of one kind. It reads no series when it is set up, so it serves moved windows."""

    def __init__(self, statistic: str, owners: Sequence[Component], variables: Variables) -> None:
        self._statistic, self._owners = statistic, owners
        own: dict[Component, list[Variable]] = defaultdict(list)
        for variable in variables.numbers:
            owner = variable.owner
            if not (isinstance(owner, Node) and variable in owner.trades.values()):
                own[owner.asset or owner].append(variable)
        self._limited = Groups(variables, [own[owner] for owner in owners])
        self._keys: dict[str, list[TotalKey]] = {}

    def totals(self, books: _Books) -> Totals:
        for measure, amounts in self._measures(books).items():
            if measure not in self._keys:
                self._keys[measure] = [self._key(owner, measure) for owner in self._owners]
            yield from zip(self._keys[measure], amounts.tolist(), strict=True)

    def _key(self, owner: Component, measure: str) -> TotalKey:
        return TotalKey(self._statistic, owner.entity.entity_class, owner.entity.elements, measure)

    def _measures(self, books: _Books) -> _Measures:
        cost = np.array([books.costs[owner] for owner in self._owners])
        if books.earned_at_limits is None:
            return {"cost": cost, "limit_cost": np.full(len(cost), np.nan)}
        return {"cost": cost, "limit_cost": -self._limited.sums(books.earned_at_limits)}


class _Units(_Ledger):
    def __init__(self, units: list[Unit], variables: Variables) -> None:
        super().__init__("unit", units, variables)
        trades = [_trade(unit) for unit in units]
        self._outputs = Groups(variables, [_variables(trade.outputs) for trade in trades])
        self._bought = Groups(variables, [_variables(trade.bought) for trade in trades])
        self._sold = _Energies([flow for trade in trades for flow in trade.sold])
        self._seller = np.repeat(np.arange(len(units)), [sum(flow.grid.size for flow in each.sold) for each in trades])

    def _measures(self, books: _Books) -> _Measures:
        measures, solved, count = super()._measures(books), books.solved, len(self._owners)
        energy = self._sold.of(solved)
        measures["energy"] = sums_by(self._seller, energy, count)
        if solved.is_discounted:
            discounts = (np.broadcast_to(solved.discount(flow, flow.grid), flow.grid.size) for flow in self._sold.flows)
            measures["discounted_energy"] = sums_by(self._seller, energy * _joined(discounts), count)
        measures["revenue"] = self._outputs.sums(books.earned)
        measures["cost"] = measures["cost"] - self._bought.sums(books.earned)
        return measures


class _Connections(_Ledger):
    def __init__(self, flows: dict[Component, list[Flow]], variables: Variables) -> None:
        super().__init__("connection", list(flows), variables)
        self._flows = Groups(variables, [_variables(own) for own in flows.values()])
        self._energies = _Energies([flow for own in flows.values() for flow in own])
        # A delivery is what one connection brings to one node at one point.
        firsts: dict[tuple[Component, Node], int] = {}
        deliveries, counts, count = [], dict.fromkeys(flows, 0), 0
        for flow in self._energies.flows:
            if (end := (flow.owner, flow.node)) not in firsts:
                firsts[end], count = count, count + flow.grid.size
                counts[flow.owner] += flow.grid.size
            deliveries.append(firsts[end] + np.arange(flow.grid.size))
        self._delivery: Ints = _joined(deliveries).astype(np.int64)
        self._deliverer = np.repeat(np.arange(len(flows)), list(counts.values()))
        self._signs = _joined(np.full(flow.grid.size, flow.sign) for flow in self._energies.flows)

    def _measures(self, books: _Books) -> _Measures:
        # A lossless line may send energy both ways at once, so only the net flow into each node is delivered.
        net = sums_by(self._delivery, self._signs * self._energies.of(books.solved), len(self._deliverer))
        energy = sums_by(self._deliverer, np.maximum(net, 0.0), len(self._owners))
        return super()._measures(books) | {"energy": energy, "congestion_rent": self._flows.sums(books.earned)}


class _Stores(_Ledger):
    def __init__(self, nodes: list[Node], variables: Variables) -> None:
        super().__init__("storage", nodes, variables)
        self._nodes = nodes
        self._states = Groups(variables, [[node.state] if node.state else [] for node in nodes])

    def totals(self, books: _Books) -> Totals:
        yield from super().totals(books)
        values = books.solved.values
        for node in self._nodes:
            t = node.grid
            given = (_steady_release(node) or released(node, t)).evaluate(values, t.size) * books.solved.hours(t)
            discharged = np.maximum(given, 0.0)
            yield self._key(node, "charged"), float((discharged - given).sum())
            yield self._key(node, "discharged"), float(discharged.sum())
            if "node_state_cap" in node:
                size = node.limit("node_state_cap", t) * node.count(t).evaluate(values, t.size)
                yield self._key(node, "cycles"), float((discharged / np.where(size > 0, size, np.inf)).sum())

    def _measures(self, books: _Books) -> _Measures:
        return super()._measures(books) | {"revenue": self._states.sums(books.earned)}


@structural
def _ledgers_of(study: Component) -> tuple[Variables, list[_Ledger]]:
    model = study.model
    variables = Variables(model)
    units = [unit for unit in model.units.values() if any(not flow.is_group for flow in unit.flows)]
    stores = [node for node in model.nodes.values() if node.is_nonzero("has_state") and node.is_balanced]
    flows: dict[Component, list[Flow]] = defaultdict(list)
    for flow in model.flows.values():
        if not (flow.is_group or isinstance(flow, UnitFlow)):
            flows[flow.owner].append(flow)
    return variables, [_Units(units, variables), _Stores(stores, variables), _Connections(flows, variables)]


@structural
def _steady_release(node: Node) -> Expr | None:
    """What the store gives, if that is the same expression in every window."""
    links = (link for end in (0, 1) for link in node.model.links("node__node", node.name, end))
    return None if any(has_series(each.entity) for each in (node, *links)) else released(node, node.grid)


class _Energies:
    """The points of several flows, one after the other."""

    def __init__(self, flows: Sequence[Flow]) -> None:
        self.flows = flows
        self._columns = _joined(flow.variable.first + flow.grid.decision for flow in flows).astype(np.int64)
        self._hours: Floats | None = None

    def of(self, solved: SolvedWindow) -> Floats:
        if self._hours is None:
            self._hours = _joined(solved.hours(flow.grid) for flow in self.flows)
        return solved.values[self._columns] * self._hours


def _joined(parts: Iterable[Floats | Ints]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])


def _variables(flows: Iterable[Flow]) -> list[Variable]:
    return [flow.variable for flow in flows]


class _Trade(NamedTuple):
    """A unit's outputs, those of them that are energy sold, and the flows that it pays for."""

    outputs: list[UnitFlow]
    sold: list[UnitFlow]
    bought: list[UnitFlow]


def _trade(unit: Unit) -> _Trade:
    flows = [flow for flow in unit.flows if not flow.is_group]
    outputs = [flow for flow in flows if flow.is_product]
    # What goes to a node without a price, beside an output that has one, is waste such as CO2.
    sold = [flow for flow in outputs if _has_price(flow.node)] or outputs
    bought = [flow for flow in flows if flow not in outputs and _has_price(flow.node)]
    return _Trade(outputs, [flow for flow in sold if not flow.node.is_nonzero("is_reserve_node")], bought)


def _has_price(node: Node) -> bool:
    assignments = node.model.assignments
    groups = (node.model.nodes[group.name] for group in assignments.groups(node.entity))
    return node.is_balanced or any(group.is_balanced for group in groups)
