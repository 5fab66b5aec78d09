"""Which flows exist, and which ones a ratio or a term refers to."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from spinelike._system.entities import Entity, System

SENSES = ("fix", "min", "max")
_DIRECTIONS = {"in": "from_node", "out": "to_node"}


class FlowName(NamedTuple):
    owner_class: str
    owner: str
    node: str
    direction: str

    @property
    def entity_class(self) -> str:
        return f"{self.owner_class}__{self.direction}"

    def __str__(self) -> str:
        return f"{self.entity_class} ({self.owner}, {self.node})"


class Tie(NamedTuple):
    """A parameter that relates two unit flows. `ratio` is the ratio that it is, or adds to."""

    entity: Entity
    parameter: str
    ratio: str
    first: FlowName
    second: FlowName


def _ratio_parameters() -> dict[str, tuple[str, str, str]]:
    table = {}
    for sense, first, second in product(SENSES, _DIRECTIONS, _DIRECTIONS):
        ratio = f"{sense}_ratio_{first}_{second}_unit_flow"
        for parameter in (ratio, f"{sense}_units_on_coefficient_{first}_{second}"):
            table[parameter] = ratio, _DIRECTIONS[first], _DIRECTIONS[second]
    return table


# Each ratio and coefficient of unit__node__node, with its ratio and the directions at node1 and node2.
RATIO_PARAMETERS = _ratio_parameters()


def paired_flows(entity: Entity) -> tuple[FlowName, FlowName]:
    """The flows of a unit_flow__unit_flow."""
    return FlowName("unit", *entity.elements[:3]), FlowName("unit", *entity.elements[3:])


def _ties(system: System) -> Iterator[Tie]:
    for entity in system.all("unit__node__node"):
        unit, node1, node2 = entity.elements
        for parameter in sorted(entity.values.keys() & RATIO_PARAMETERS.keys()):
            ratio, first, second = RATIO_PARAMETERS[parameter]
            yield Tie(
                entity, parameter, ratio, FlowName("unit", unit, node1, first), FlowName("unit", unit, node2, second)
            )
    for entity in system.all("unit_flow__unit_flow"):
        for ratio in (f"{sense}_ratio" for sense in SENSES):
            if ratio in entity:
                yield Tie(entity, ratio, ratio, *paired_flows(entity))


def terms(system: System, owner_class: str, target: str) -> Iterator[tuple[Entity, FlowName]]:
    """The relationships that put a flow into a user_constraint or an investment_group, each with its flow."""
    for direction in _DIRECTIONS.values():
        for entity in system.all(f"{owner_class}__{direction}__{target}"):
            yield entity, FlowName(owner_class, entity.elements[0], entity.elements[1], direction)


class Flows:
    """Finds flow entities, also through groups of nodes and of their owners."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._ties = list(_ties(system))
        self._families: dict[tuple[str, str], set[str]] = {}
        self._by_owner: dict[tuple[str, str, str], dict[str, Entity]] = {}
        for owner_class, direction in product(("unit", "connection"), _DIRECTIONS.values()):
            for flow in system.all(f"{owner_class}__{direction}"):
                self._by_owner.setdefault((owner_class, flow.elements[0], direction), {})[flow.elements[1]] = flow

    def _family(self, entity_class: str, name: str) -> set[str]:
        """The entity's name and those of its members at any depth."""
        if (family := self._families.get((entity_class, name))) is None:
            members = self._system.get(entity_class, name).members
            family = {name}.union(*(self._family(entity_class, member.name) for member in members))
            self._families[entity_class, name] = family
        return family

    def ties(self) -> list[Tie]:
        """Those that no check has left out so far."""
        pairs = self._system.entities["unit_flow__unit_flow"]
        return [
            tie
            for tie in self._ties
            if tie.parameter in tie.entity.values
            and (tie.entity.entity_class == "unit__node__node" or tie.entity.elements in pairs)
        ]

    def own(self, name: FlowName) -> Entity | None:
        """The entity of exactly this name."""
        return self._by_owner.get((name.owner_class, name.owner, name.direction), {}).get(name.node)

    def under(self, name: FlowName) -> list[Entity]:
        """The flow's own entity and its members'."""
        nodes, owners = self._family("node", name.node), self._family(name.owner_class, name.owner)
        if len(nodes) == len(owners) == 1:
            return [] if (own := self.own(name)) is None else [own]
        found = []
        for owner in sorted(owners):
            flows = self._by_owner.get((name.owner_class, owner, name.direction), {})
            fewer = flows.keys() if len(flows) < len(nodes) else nodes
            found += [flows[node] for node in sorted(fewer) if node in flows and node in nodes]
        return found

    def exists(self, name: FlowName) -> bool:
        if self.own(name) is not None:
            return True
        if name.owner_class == "connection" and self._is_bidirectional(name.owner):
            return any(self.under(name._replace(direction=direction)) for direction in _DIRECTIONS.values())
        return bool(self.under(name))

    def _is_bidirectional(self, connection: str) -> bool:
        return bool(self._system.get("connection", connection).peek("connection_type") == "lossless_bidirectional")
