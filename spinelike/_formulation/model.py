"""One window of a system: its components, and the rows and costs that rules have stated about them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._data.dataset import Elements
from spinelike._data.values import Floats, Ints
from spinelike._errors import Mistake
from spinelike._formulation.assignments import Assignments
from spinelike._formulation.carry import Account, Carry
from spinelike._formulation.coverage import Coverage
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import ConnectionFlow, Flow, UnitFlow
from spinelike._formulation.parts.network import Network
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Budget, Cost, NumberedRows, Rule
from spinelike._linear.builder import Builder
from spinelike._linear.expression import Expr
from spinelike._system.entities import Entity, System
from spinelike._timeline.grid import Grid
from spinelike._timeline.timeline import Timeline


@dataclass(slots=True)
class RowOrigin:
    """Where a block of rows comes from. `points` are the grid's points that have a row; None for all."""

    rule: Rule
    component: Component
    grid: Grid
    points: Ints | None
    is_balance: bool
    budget: Budget | None


@dataclass(slots=True)
class Charge:
    """A cost with the weight of each of its points in the objective."""

    rule: Rule
    component: Component
    cost: Cost
    weights: Floats

    @property
    def kept_weights(self) -> Floats:
        """The weights, less the look-ahead."""
        kept = self.cost.t.kept
        return self.weights if kept is None else self.weights * (kept if self.cost.per == "time" else kept > 0)

    def amount(self, values: Floats) -> float:
        """What it comes to in a solution, less the look-ahead."""
        return float(self.cost.amount.evaluate(values, self.cost.t.size) @ self.kept_weights)

    def whole_amount(self, values: Floats) -> float:
        """With the look-ahead."""
        return float(self.cost.amount.evaluate(values, self.cost.t.size) @ self.weights)


@dataclass
class Derived:
    """A result that is no variable of its own."""

    name: str
    key: Elements
    grid: Grid
    expression: Expr = field(default_factory=Expr)


class WindowModel:
    def __init__(self, system: System, assignments: Assignments, timeline: Timeline, carry: Carry) -> None:
        self.system = system
        self.assignments = assignments
        self.timeline = timeline
        self.carry = carry
        self.builder = Builder()
        self.coverage = Coverage(timeline)
        self.variables: list[Variable] = []
        # One for each of the builder's blocks of columns, and of rows.
        self.column_variables: list[Variable] = []
        self.origins: list[RowOrigin] = []
        self.charges: list[Charge] = []
        # What is minimised in place of the charges, if anything.
        self.goals: list[Charge] = []
        # What is minimised beside either, and is no cost.
        self.penalties: list[Charge] = []
        # The angle that a node's rows of this name determine. A solver can then leave the network out.
        self.angles: dict[tuple[Component, str], Variable] = {}
        # By commodity, for the rules that share them.
        self.networks: dict[str, Network] = {}
        self.lazy: list[tuple[Rule, NumberedRows]] = []
        # Under Benders, the master's column that fixes each decision of a variable. -1 fixes it at 0.
        self.given: dict[Variable, Ints] = {}
        self.derived: list[Derived] = []
        # Each works out more results from a solution.
        self.readings: list[Callable[[Floats], Iterable[Derived]]] = []
        self.warnings: list[Mistake] = timeline.warnings
        # Each looks at a solution and says what is surprising in it.
        self.inspections: list[Callable[[Floats], Iterable[Mistake]]] = []
        # The same, for those that need the reduced costs too.
        self.marginal_inspections: list[Callable[[Floats, Floats | None], Iterable[Mistake]]] = []
        # What a solution adds to each account, less its look-ahead. Later windows find the sums in their carry.
        self.ledger: dict[Account, Callable[[Floats], float]] = {}
        self.nodes = {entity.name: Node(self, entity) for entity in system.all("node")}
        self.units = {entity.name: Unit(self, entity) for entity in system.all("unit")}
        self.connections = {entity.name: Connection(self, entity) for entity in system.all("connection")}
        self.flows: dict[tuple[str, Elements], Flow] = {}
        self._components: dict[str, list[Component]] = {
            "node": [*self.nodes.values()],
            "unit": [*self.units.values()],
            "connection": [*self.connections.values()],
        }
        self._add_flows()

    @property
    def is_rolling(self) -> bool:
        window = self.timeline.clock.window
        return window.keep_until is not None and not (window.is_first and window.end >= self.horizon_end)

    @property
    def horizon_end(self) -> int:
        return int(self.system.model["model_end"].seconds)

    @cached_property
    def periods(self) -> Grid | None:
        """The periods of an intertemporal model."""
        study, default = self.system.model, "model__default_investment_temporal_block"
        if "intertemporal_discount_rate" not in study:
            return None
        return self.timeline.grid(self.assignments.blocks(study, default, default), None, unbroken=True)

    @cached_property
    def variables_by_name(self) -> dict[tuple[str, Elements], Variable]:
        """For a model that is finished."""
        return {(variable.name, variable.key): variable for variable in self.variables}

    def components(self, entity_class: str, having: tuple[str, ...] = ()) -> list[Component]:
        """Those of a class; with `having`, only those on which any of these parameters is set."""
        if having:
            return [self.components(entity_class)[place] for place in self.assignments.holders(entity_class, having)]
        if entity_class not in self._components:
            self._components[entity_class] = [Component(self, entity) for entity in self.system.all(entity_class)]
        return self._components[entity_class]

    def links(self, entity_class: str, name: str, position: int = 0) -> list[Component]:
        """The relationships of a class that have this name in that position."""
        return [Component(self, entity) for entity in self.assignments.links(entity_class, name, position)]

    @property
    def assets(self) -> list[Asset]:
        return [*self.units.values(), *self.nodes.values(), *self.connections.values()]

    def asset(self, entity_class: str, name: str) -> Asset:
        assets: dict[str, dict[str, Node] | dict[str, Unit] | dict[str, Connection]]
        assets = {"node": self.nodes, "unit": self.units, "connection": self.connections}
        return assets[entity_class][name]

    def flow(self, owner: Asset, node: str, direction: str) -> Flow:
        """A flow of the owner. That of a group needs no row of its own."""
        key = (f"{owner.entity.entity_class}__{direction}", (owner.name, node))
        if key not in self.flows:
            flow = self._new_flow(self._implied(*key))
            if not flow.is_group:
                raise flow.entity.error(
                    "", "another relationship refers to this flow, but it does not exist", f"Add it to {key[0]}."
                )
            return flow
        return self.flows[key]

    def unit_flow(self, unit: str, node: str, direction: str) -> UnitFlow:
        flow = self.flow(self.units[unit], node, direction)
        assert isinstance(flow, UnitFlow)
        return flow

    def _add_flows(self) -> None:
        entities = {name: dict(self.system.entities.get(name, {})) for name in UNIT_FLOWS + CONNECTION_FLOWS}
        for connection in self.connections.values():
            for node in connection.ends if connection.is_two_way else ():
                for name in CONNECTION_FLOWS:
                    entities[name].setdefault((connection.name, node), self._implied(name, (connection.name, node)))
        for name, by_elements in entities.items():
            flows = [self._new_flow(entity) for entity in by_elements.values()]
            self._components[name] = [*flows]
            for flow in flows:
                self.flows[name, flow.entity.elements] = flow
                if isinstance(flow, UnitFlow):
                    flow.unit.flows.append(flow)
                if not flow.is_group:
                    flow.node.own_flows.append(flow)

    def _new_flow(self, entity: Entity) -> Flow:
        if entity.entity_class in UNIT_FLOWS:
            return UnitFlow(self, entity, self.units[entity.elements[0]])
        return ConnectionFlow(self, entity, self.connections[entity.elements[0]])

    def _implied(self, entity_class: str, elements: Elements) -> Entity:
        sibling = next(iter(self.system.all(entity_class)), None)
        return Entity(entity_class, elements, sibling.defaults if sibling else {})
