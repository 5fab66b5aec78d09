"""Units grouped by technology and nodes by network, so that a large system can be seen whole."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from spinelike._report.names import common_words, differing_words, stem, without_letter
from spinelike._report.text import natural_order
from spinelike._system.balances import is_balanced, pooled_nodes
from spinelike._system.entities import Entity, System

# Up to so many nodes and units are drawn one by one, and nothing is guessed from their names.
_MOST_UNGROUPED = 40
# Beyond so many groups, the names have not told enough, and the small groups are joined.
_MOST_GROUPS, _KEPT_NETWORKS = 30, 16
_MOST_LETTERS = 30


class _Key(NamedTuple):
    """Things of one name are grouped only if they are alike. `detail` tells the groups apart."""

    name: str
    detail: str = ""


class Groups:
    """A network is the nodes of a commodity, or those that connections join. A group may have one member."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._ends = {owner_class: _ends(system, owner_class) for owner_class in ("unit", "connection")}
        self._roles = _roles(system, self._ends["connection"].values())
        self._given = {unit.name: text for unit in system.all("unit") if (text := unit.peek("technology"))}
        self._is_large = len(self._roles) + len(self._ends["unit"]) > _MOST_UNGROUPED
        connected = self._connected()
        self._places = {word for nodes in connected for word in differing_words(nodes)}
        if self._ends["unit"]:
            self._places |= common_words((*self._roles, *self._ends["unit"]))
        self._network = _labels(self._network_keys(connected))
        self._technology = _labels(self._technology_keys())
        self.networks, self.technologies = _members(self._network), _members(self._technology)
        self.joins_units = len(self.technologies) < len(self._technology)
        # Whether the charts of the whole system show groups in place of nodes and units.
        self.is_overview = self.joins_units or (self._is_large and len(self.networks) < len(self._network))

    def network(self, node: str) -> str:
        return self._network.get(node, node)

    def technology(self, unit: str) -> str:
        return self._technology.get(unit, unit)

    @property
    def note(self) -> str:
        """Says so where units were grouped by a guess."""
        guessed = any(len(units) > 1 and not self._given.keys() >= set(units) for units in self.technologies.values())
        return " Units that have no technology are grouped by their names and by what they convert." * guessed

    @cached_property
    def connected_nodes(self) -> dict[str, list[str]]:
        """Each connection's nodes."""
        return {name: sorted({node for node, _ in ends}) for name, ends in self._ends["connection"].items()}

    def _connected(self) -> list[list[str]]:
        joined = DisjointSet(self._roles)
        pools = (
            [node.name, *(leaf.name for leaf in node.leaves())] for node in filter(_is_pool, self._system.all("node"))
        )
        for nodes in (*self.connected_nodes.values(), *pools):
            first: dict[str, str] = {}
            for node in filter(self._roles.__contains__, nodes):
                joined.merge(first.setdefault(self._roles[node], node), node)
        return sorted((sorted(nodes, key=natural_order) for nodes in joined.subsets()), key=lambda n: (-len(n), n))

    def _network_keys(self, connected: list[list[str]]) -> dict[str, _Key]:
        commodities = {link.elements[0]: link.elements[1] for link in self._system.all("node__commodity")}
        keys: dict[str, _Key] = {}
        for nodes in connected:
            role, own = self._roles[nodes[0]], {commodities[node] for node in nodes if node in commodities}
            common = next(iter(own)) if len(own) == 1 else ""
            if not common and (self._is_large or len(nodes) > 1):
                common = stem(nodes[0], self._places)
            if not (common or own) and len(nodes) > 1:
                keys |= dict.fromkeys(nodes, _Key(self._described(nodes), f"with {nodes[0]}"))
            else:
                keys |= {node: _Key(commodities.get(node) or common or node, role) for node in nodes}
        # A unit that leads from one lone node to another shows that they differ, whatever their names.
        lone = {nodes[0] for nodes in connected if len(nodes) == 1} - commodities.keys()
        converted = {
            keys[taken]
            for ends in self._ends["unit"].values()
            for (taken, one), (given, other) in combinations(ends, 2)
            if one != other and taken != given and {taken, given} <= lone and keys[taken] == keys[given]
        }
        keys |= {node: _Key(node, self._roles[node]) for node in lone if keys[node] in converted}
        sizes = Counter(keys.values())
        if len(sizes) > _MOST_GROUPS:
            ranked = sorted(sizes, key=lambda key: (-sizes[key], key.detail != "nodes"))
            kept = set(ranked[:_KEPT_NETWORKS]) - {key for key in sizes if sizes[key] == 1 and key.detail != "nodes"}
            keys = {node: key if key in kept else _Key(f"other {self._roles[node]}") for node, key in keys.items()}
            sizes = Counter(keys.values())
        return {node: key if sizes[key] > 1 or node in commodities else _Key(node) for node, key in keys.items()}

    def _described(self, nodes: list[str]) -> str:
        """A name for a network whose nodes have no word in common."""
        if len(listed := ", ".join(nodes)) <= _MOST_LETTERS:
            return listed
        if len(nodes) > _MOST_UNGROUPED:
            return f"network of {len(nodes):,} nodes"
        lines = Counter(node for ends in self.connected_nodes.values() for node in ends)
        return f"{max(nodes, key=lines.__getitem__)} and {len(nodes) - 1} more"

    def _technology_keys(self) -> dict[str, _Key]:
        sides = {unit: (self._side(unit, "from_node"), self._side(unit, "to_node")) for unit in self._ends["unit"]}
        # What no unit makes alone is a by-product, such as CO2 or inertia, even if nothing marks it as one.
        products = {name for _, given in sides.values() if len(given) == 1 for name in given}
        products |= {self.network(node) for node, role in self._roles.items() if role == "stores"}
        guessed = {}
        for unit in self._ends["unit"].keys() - self._given.keys() if self._is_large else ():
            taken, given = sides[unit]
            conversion = _conversion(taken, given & products or given)
            guessed[unit] = _Key(without_letter(stem(unit, self._places)) or conversion, conversion)
        sizes = Counter(guessed.values())
        if len(sizes) > _MOST_GROUPS:
            kept = {key for key, size in sizes.most_common(_MOST_GROUPS) if size > 1}
            guessed = {unit: key if key in kept else _Key(key.detail, key.detail) for unit, key in guessed.items()}
            sizes = Counter(guessed.values())
        keys = {unit: _Key(self._given.get(unit, unit)) for unit in self._ends["unit"]}
        return keys | {unit: key for unit, key in guessed.items() if sizes[key] > 1}

    def _side(self, unit: str, direction: str) -> set[str]:
        """The networks that it takes energy from, or gives it to."""
        nodes = (node for node, side in self._ends["unit"][unit] if side == direction and node in self._roles)
        return {self.network(node) for node in nodes if self._roles[node] not in ("emissions", "reserves")}


def _conversion(inputs: set[str], outputs: set[str]) -> str:
    """Such as 'gas → heat, power'."""
    taken, given = (", ".join(sorted(names)) for names in (inputs, outputs))
    return f"{taken} → {given}" if taken and given else f"use of {taken}" if taken else f"supply to {given or '–'}"


def _ends(system: System, owner_class: str) -> dict[str, list[tuple[str, str]]]:
    """Each unit's or connection's nodes, with the direction."""
    ends: dict[str, list[tuple[str, str]]] = {}
    for direction in ("from_node", "to_node"):
        for flow in system.all(f"{owner_class}__{direction}"):
            if not system.get(owner_class, flow.elements[0]).members:
                ends.setdefault(flow.elements[0], []).append((flow.elements[1], direction))
    return ends


def _is_pool(node: Entity) -> bool:
    return bool(node.members) and node.peek("balance_type") == "group"


def _roles(system: System, connections: Iterable[list[tuple[str, str]]]) -> dict[str, str]:
    """What each node is one of. Nodes of different roles are never grouped."""
    neighbours: dict[str, set[str]] = {}
    for ends in connections:
        for node, _ in ends:
            neighbours.setdefault(node, set()).update(other for other, _ in ends if other != node)
    pooled = pooled_nodes(system)

    def role(node: Entity) -> str:
        # A node that holds a level and also has demand, or passes energy on, is part of its network.
        is_passed = node.name in pooled or "demand" in node or len(neighbours.get(node.name, ())) > 1
        roles = {
            "emissions": node.peek("is_emission_node"),
            "reserves": node.peek("is_reserve_node"),
            "stores": node.peek("has_state") and not is_passed,
            "sources and sinks": not is_balanced(node, ()) and node.name not in pooled,
        }
        return next((name for name, holds in roles.items() if holds), "nodes")

    nodes = (node for node in system.all("node") if not node.peek("is_throughput_node"))
    return {node.name: role(node) for node in nodes if not node.members or _is_pool(node)}


def _labels(keys: Mapping[str, _Key]) -> dict[str, str]:
    uses = Counter(key.name for key in set(keys.values()))
    return {
        member: f"{name} ({detail})" if uses[name] > 1 and detail else name for member, (name, detail) in keys.items()
    }


def _members(labels: Mapping[str, str]) -> dict[str, list[str]]:
    """The largest group first."""
    members: dict[str, list[str]] = {}
    for member in sorted(labels, key=natural_order):
        members.setdefault(labels[member], []).append(member)
    return dict(sorted(members.items(), key=lambda item: -len(item[1])))
