"""What the diagram and the Sankey chart share: vertices, folding small units together, and finding loops."""

from collections import Counter
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from spinelike._report.case import Case
from spinelike._report.colours import OTHERS
from spinelike._report.text import listed, natural_order, plain
from spinelike._system.flows import FlowName

_MOST_UNITS, _NAMED_WHEN_FOLDING = 36, 12


class Vertex(NamedTuple):
    """A unit, some units, a technology, a node, a network, or an end: where energy enters or leaves the system."""

    kind: str
    name: str
    # What tells it from others of the name.
    role: str = ""
    # The units or nodes that it stands for, if it is a group or several.
    folded: tuple[str, ...] = ()

    @property
    def is_unit(self) -> bool:
        return self.kind in ("unit", "units", "technology")

    @property
    def is_node(self) -> bool:
        return self.kind in ("node", "network")

    @property
    def first(self) -> str:
        """One of the units or nodes that it stands for."""
        return self.folded[0] if self.folded else self.name

    def label(self, most: int = 26) -> str:
        return plain(self.name, most) + (f" {self.role}" if self.role else "")

    def description(self) -> str:
        return listed(list(self.folded)) if self.kind == "units" else self.label(200)


Edge = tuple[Vertex, Vertex]


def unit_vertices(case: Case, flows: Iterable[FlowName]) -> dict[str, Vertex]:
    """A vertex for each unit. Of many, all but the largest are folded with those that join the same nodes."""
    ends: dict[str, set[tuple[str, str]]] = {}
    for flow in flows:
        ends.setdefault(flow.owner, set()).add((flow.node, flow.direction))
    vertices = {unit: Vertex("unit", unit) for unit in ends}
    if len(ends) <= _MOST_UNITS:
        return vertices
    output: Counter[str] = Counter()
    for solved in case.flows:
        if solved.name.owner_class == "unit" and solved.is_output and case.carries_energy(solved.name.node):
            output[solved.name.owner] += round(solved.energy)
    largest = {unit for unit, _ in output.most_common(_NAMED_WHEN_FOLDING)}
    alike: dict[frozenset[tuple[str, str]], list[str]] = {}
    for unit in sorted(ends.keys() - largest, key=natural_order):
        alike.setdefault(frozenset(ends[unit]), []).append(unit)
    for units in alike.values():
        if len(units) > 1:
            vertices |= dict.fromkeys(units, Vertex("units", f"{len(units):,} units", folded=tuple(units)))
    return vertices


class View(NamedTuple):
    """The vertices that stand for the units and nodes in a chart. A node that is not listed stands for itself."""

    units: dict[str, Vertex]
    nodes: dict[str, Vertex]

    def node(self, name: str) -> Vertex:
        return self.nodes.get(name) or Vertex("node", name)


def view_of(case: Case, flows: Iterable[FlowName], *, is_grouped: bool) -> View:
    if not is_grouped:
        return View(unit_vertices(case, flows), {})
    groups = case.groups
    technologies = {name: Vertex("technology", name, folded=tuple(own)) for name, own in groups.technologies.items()}
    networks = [Vertex("network", name, folded=tuple(own)) for name, own in groups.networks.items()]
    names = {flow.owner: groups.technology(flow.owner) for flow in flows}
    return View(
        {unit: technologies.get(name) or Vertex("unit", unit) for unit, name in names.items()},
        {node: network for network in networks for node in network.folded},
    )


def unit_colour(case: Case, vertex: Vertex) -> str:
    if vertex.kind == "technology":
        return case.technology_colour(vertex.name)
    return OTHERS if vertex.kind == "units" else case.palette[vertex.name]


def details_key(vertex: Vertex) -> str:
    """The chart that a click on it opens."""
    if vertex.kind == "technology" and len(vertex.folded) > 1:
        return f"capacity/{vertex.name}"
    if vertex.kind == "network" and len(vertex.folded) > 1:
        return f"network_dispatch/{vertex.name}"
    return f"dispatch/{vertex.first}" if vertex.is_node else ""


def folding_note(vertices: Iterable[Vertex]) -> str:
    note = " Smaller units that join the same nodes are drawn as one, in grey."
    return note * any(each.kind == "units" for each in vertices)


def sources_of(edges: Iterable[Edge]) -> dict[Vertex, list[Vertex]]:
    sources: dict[Vertex, list[Vertex]] = {}
    for source, target in edges:
        sources.setdefault(source, [])
        sources.setdefault(target, []).append(source)
    return sources


def find_loop(edges: Iterable[Edge]) -> list[Edge]:
    """The edges of one loop, if there is any."""
    try:
        TopologicalSorter(sources_of(edges)).prepare()
    except CycleError as error:
        return list(zip(error.args[1], error.args[1][1:], strict=False))
    return []
