"""What the diagram and the Sankey chart share: vertices, folding small units together, and finding loops."""

from collections import Counter
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from spinelike._report.case import Case
from spinelike._report.text import listed, natural_order, plain
from spinelike._system.flows import FlowName

_MOST_UNITS, _NAMED_WHEN_FOLDING = 36, 12


class Vertex(NamedTuple):
    """A unit, a node, or an end: where energy enters or leaves the system."""

    kind: str
    name: str
    # What tells it from others of the name.
    role: str = ""
    # The units that it stands for, if it is several.
    folded: tuple[str, ...] = ()

    def label(self, most: int = 26) -> str:
        return plain(self.name, most) + (f" {self.role}" if self.role else "")

    def description(self) -> str:
        return listed(list(self.folded)) if self.folded else self.label(200)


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
            vertices |= dict.fromkeys(units, Vertex("unit", f"{len(units):,} units", folded=tuple(units)))
    return vertices


def folding_note(vertices: Iterable[Vertex]) -> str:
    return " Smaller units that join the same nodes are drawn as one, in grey." * any(each.folded for each in vertices)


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
