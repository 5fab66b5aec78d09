"""Where the energy comes from and where it goes, over the whole horizon."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from spinelike._report.case import NOISE, OUTSIDE, Case
from spinelike._report.chart import DIGITS, Chart
from spinelike._report.charts.network import Edge, Vertex, find_loop, folding_note, sources_of, unit_vertices
from spinelike._report.colours import ALARM, NODE, OTHERS, translucent

_MOST_LINKS = 300
_LOSSES = Vertex("end", "losses")

_Links = defaultdict[Edge, float]


def sankey(case: Case) -> Iterator[Chart]:
    found: _Links = defaultdict(float)
    for edge, energy in (*_through_units(case), *_through_connections(case), *_at_nodes(case)):
        # A negative flow runs the other way.
        found[edge if energy > 0 else (edge[1], edge[0])] += abs(energy)
    scale = max(found.values(), default=0.0)
    seen = sorted((edge for edge in found if found[edge] > NOISE * max(scale, 1.0)), key=lambda edge: -found[edge])
    links = {edge: found[edge] for edge in seen[:_MOST_LINKS]}
    if not links:
        return
    _open_loops(case, links)

    sources = sources_of(links)
    numbers = {vertex: number for number, vertex in enumerate(sources)}
    note = "Widths are energy over the horizon, in MWh. Emissions and reserves are left out."
    if any(source.kind == target.kind == "node" for source, target in links):
        note += " Between two nodes, the net energy that arrives is shown."
    if len(seen) > len(links):
        note += f" These are the {len(links)} largest of {len(seen):,} flows."
    trace = {
        "type": "sankey",
        "valueformat": DIGITS,
        "valuesuffix": " MWh",
        "textfont": {"shadow": "0 0 3px #fff, 0 0 3px #fff"},
        "node": {
            "label": [vertex.label() for vertex in numbers],
            "customdata": [vertex.description() for vertex in numbers],
            "hovertemplate": "%{customdata}<extra>%{value}</extra>",
            "color": [_colour(case, vertex) for vertex in numbers],
            "line": {"width": 0},
            "thickness": 14,
            "pad": 16,
        },
        "link": {
            "source": [numbers[source] for source, _ in links],
            "target": [numbers[target] for _, target in links],
            "value": list(links.values()),
            "color": [_link_colour(case, edge) for edge in links],
            "hovertemplate": "%{source.label} → %{target.label}<extra>%{value}</extra>",
        },
    }
    layout = {"height": min(max(340, 140 + 36 * _tallest_column(sources)), 2400), "margin": {"b": 20}}
    yield Chart("energy_flow", "Energy flow", [trace], layout, note + folding_note(numbers))


def _through_units(case: Case) -> Iterator[tuple[Edge, float]]:
    flows = [flow for flow in case.flows if flow.name.owner_class == "unit" and case.carries_energy(flow.name.node)]
    units = unit_vertices(case, (flow.name for flow in flows))
    taken: defaultdict[str, float] = defaultdict(float)
    given: defaultdict[str, float] = defaultdict(float)
    for flow in flows:
        unit, node = units[flow.name.owner], Vertex("node", flow.name.node)
        (given if flow.is_output else taken)[flow.name.owner] += flow.energy
        yield (unit, node) if flow.is_output else (node, unit), flow.energy
    for name, vertex in units.items():
        if taken[name] > given[name] > 0:
            yield (vertex, _LOSSES), taken[name] - given[name]


def _through_connections(case: Case) -> Iterator[tuple[Edge, float]]:
    """Connections between the same nodes are netted together, whichever way they run."""
    nets: dict[frozenset[str], defaultdict[str, float]] = {}
    for (owner_class, _), flows in case.flows_of.items():
        if owner_class == "connection":
            carried = [flow for flow in flows if case.carries_energy(flow.name.node)]
            net = nets.setdefault(frozenset(flow.name.node for flow in carried), defaultdict(float))
            for flow in carried:
                net[flow.name.node] += flow.sign * flow.energy
    for net in nets.values():
        sent = {node: -energy for node, energy in net.items() if energy < 0}
        for target, arrived in net.items():
            for source, energy in sent.items() if arrived > 0 else ():
                yield (Vertex("node", source), Vertex("node", target)), arrived * energy / sum(sent.values())


def _at_nodes(case: Case) -> Iterator[tuple[Edge, float]]:
    for entity in case.system.all("node"):
        name, node = entity.name, Vertex("node", entity.name)
        # A group that balances on top of its members would count their energy twice.
        is_pool = bool(entity.members) and entity.peek("balance_type") == "group" and case.is_balanced(name)
        if not case.carries_energy(name) or (entity.members and not is_pool):
            continue
        for member in filter(case.carries_energy, case.leaves("node", name) if is_pool else ()):
            yield (Vertex("node", member), node), sum(flow.sign * flow.energy for flow in case.flows_at.get(member, ()))
        demand = case.demand(name)
        yield (node, Vertex("end", name, "demand" if demand > 0 else "inflow")), demand
        for result, (sign, label) in OUTSIDE.items():
            if track := case.track(result, name):
                yield (Vertex("end", name, label), node), sign * track.energy


def _open_loops(case: Case, links: dict[Edge, float]) -> None:
    """Energy that comes round again ends at a copy of its node, so that all runs from left to right."""

    def reluctance(edge: Edge) -> tuple[bool, bool, bool, float]:
        target = edge[1]
        return target.kind != "node", not case.is_store(target.name), case.is_balanced(target.name), links[edge]

    while loop := find_loop(links):
        source, target = edge = min(loop, key=reluctance)
        copy = target._replace(role="(charged)" if case.is_store(target.name) else "(returned)")
        links[source, copy] = links.pop(edge)


def _tallest_column(sources: dict[Vertex, list[Vertex]]) -> int:
    depth: dict[Vertex, int] = {}
    for vertex in TopologicalSorter(sources).static_order():
        depth[vertex] = max((depth[source] + 1 for source in sources[vertex]), default=0)
    feeding = {source for own in sources.values() for source in own}
    return max(Counter(depth[vertex] if vertex in feeding else -1 for vertex in depth).values())


def _colour(case: Case, vertex: Vertex) -> str:
    if vertex.kind == "unit" and not vertex.folded:
        return case.palette[vertex.name]
    if vertex.role == OUTSIDE["node_slack_pos"][1]:
        return ALARM
    return OTHERS if vertex.folded or vertex == _LOSSES else NODE


def _link_colour(case: Case, edge: Edge) -> str:
    if edge[1] == _LOSSES:
        return translucent(OTHERS, 0.25)
    unit = next((vertex for vertex in edge if vertex.kind == "unit"), None)
    return translucent(_colour(case, unit), 0.45) if unit else translucent(_colour(case, edge[0]), 0.22)
