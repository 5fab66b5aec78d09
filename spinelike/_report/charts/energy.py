"""Where the energy comes from and where it goes over the whole horizon, as links without loops."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from spinelike._report.case import NOISE, OUTSIDE, Case
from spinelike._report.charts.network import Edge, Vertex, find_loop, sources_of, unit_vertices

LOSSES = Vertex("end", "", "losses")
_CHARGING, _DISCHARGING = "(charging)", "(discharging)"
_TRADES = {label for result, (_, label) in OUTSIDE.items() if "slack" not in result}


def energy_links(case: Case) -> dict[Edge, float]:
    """The largest first."""
    found: defaultdict[Edge, float] = defaultdict(float)
    for edge, energy in (*_through_units(case), *_through_connections(case), *_at_nodes(case)):
        # A negative flow runs the other way.
        found[edge if energy > 0 else (edge[1], edge[0])] += abs(energy)
    smallest = NOISE * max(1.0, *found.values(), 0.0)
    links = {edge: energy for edge, energy in found.items() if energy > smallest}
    _open_loops(case, links)
    _drop_repeats(case, links)
    return dict(sorted(links.items(), key=lambda link: -link[1]))


def _through_units(case: Case) -> Iterator[tuple[Edge, float]]:
    flows = [flow for flow in case.flows if flow.name.owner_class == "unit" and case.carries_energy(flow.name.node)]
    units = unit_vertices(case, (flow.name for flow in flows))
    at_stores = Counter((flow.name.owner, flow.name.node) for flow in flows if case.is_store(flow.name.node))
    two_way = {unit for (unit, _), count in at_stores.items() if count == 2}
    taken: defaultdict[tuple[str, Vertex], float] = defaultdict(float)
    given: defaultdict[tuple[str, Vertex], float] = defaultdict(float)
    for flow in flows:
        name, node = flow.name.owner, Vertex("node", flow.name.node)
        unit = units[name]
        if name in two_way:
            unit = unit._replace(role=_CHARGING if flow.is_output == case.is_store(node.name) else _DISCHARGING)
        (given if flow.is_output else taken)[name, unit] += flow.energy
        yield (unit, node) if flow.is_output else (node, unit), flow.energy
    for key, energy in taken.items():
        # The two halves of a two-way unit stand at the chart's edges, where a link onward has no room.
        if energy > given[key] > 0 and key[0] not in two_way:
            yield (key[1], LOSSES), energy - given[key]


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
        return target.kind != "node", case.is_balanced(target.name), not case.is_store(target.name), links[edge]

    while loop := find_loop(links):
        source, target = edge = min(loop, key=reluctance)
        copy = target._replace(role="(charged)" if case.is_store(target.name) else "(returned)")
        links[source, copy] = links.pop(edge)


def _drop_repeats(case: Case, links: dict[Edge, float]) -> None:
    """Leave out an outermost link that only says its neighbour's figure again, as it would cost a column."""
    sources, targets = sources_of(links), sources_of((target, source) for source, target in links)
    for source, target in list(links):
        is_first = not sources[source] and targets[source] == [target] and sources[target] == [source]
        is_last = not targets[target] and targets[source] == [target] and sources[target] == [source]
        supplies = source.role in _TRADES or target.role == _DISCHARGING
        receives = target.role in _TRADES or source.role == _CHARGING
        if (is_first and supplies and targets[target]) or (is_last and receives and sources[source]):
            del links[source, target]
