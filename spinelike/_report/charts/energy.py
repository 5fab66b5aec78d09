"""Where the energy comes from and where it goes over the whole horizon, as links without loops."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from spinelike._report.case import NOISE, OUTSIDE, Case, Flow
from spinelike._report.charts.network import Edge, Vertex, View, find_loop, sources_of, view_of

LOSSES = Vertex("end", "", "losses")
_MOST_NAMED = 12
_CHARGING, _DISCHARGING = "(charging)", "(discharging)"
_TRADES = {label for result, (_, label) in OUTSIDE.items() if "slack" not in result}


def energy_links(case: Case) -> dict[Edge, float]:
    """Those of the whole system, the largest first."""
    flows = [flow for flow in case.flows if flow.name.owner_class == "unit" and case.carries_energy(flow.name.node)]
    view = view_of(case, (flow.name for flow in flows), is_grouped=case.groups.is_overview)
    links = _summed((*_through_units(case, flows, view), *_through_connections(case, view), *_at_nodes(case, view)))
    _open_loops(case, links)
    _drop_repeats(case, links)
    return dict(sorted(links.items(), key=lambda link: -link[1]))


def network_links(case: Case, nodes: list[str]) -> dict[Edge, float]:
    """What enters and leaves each node of one network. The smaller of many nodes are drawn as one."""
    flows = [flow for node in nodes for flow in case.flows_at.get(node, ())]
    of_units = [flow.name for flow in flows if flow.name.owner_class == "unit"]
    units = view_of(case, of_units, is_grouped=len({name.owner for name in of_units}) > _MOST_NAMED).units
    net: defaultdict[str, float] = defaultdict(float)
    turnover = {node: abs(case.demand(node)) for node in nodes}
    for flow in flows:
        if flow.name.owner_class == "unit":
            turnover[flow.name.node] += abs(flow.energy)
        else:
            net[flow.name.node] += flow.sign * flow.energy
    smaller = sorted(nodes, key=lambda node: -turnover[node])[_MOST_NAMED:]
    others = Vertex("nodes", f"{len(smaller):,} other nodes", folded=tuple(smaller))
    view = View(units, dict.fromkeys(smaller, others) if len(smaller) > 1 else {})

    def parts() -> Iterator[tuple[Edge, float]]:
        """Each with the energy that enters the node."""
        for flow in flows:
            if flow.name.owner_class == "unit":
                yield (units[flow.name.owner], view.node(flow.name.node)), flow.sign * flow.energy
        for name in nodes:
            node = view.node(name)
            yield (Vertex("end", "", "from connections" if net[name] > 0 else "to connections"), node), net[name]
            for (source, target), energy in _ends(case, name, "", node):
                yield ((source, target), energy) if target == node else ((target, source), -energy)

    # What both gives and takes stands on both sides.
    return _summed(
        ((outer if energy > 0 or outer.role else outer._replace(role="(use)"), node), energy)
        for (outer, node), energy in parts()
    )


def _summed(parts: Iterable[tuple[Edge, float]]) -> dict[Edge, float]:
    found: defaultdict[Edge, float] = defaultdict(float)
    for (source, target), energy in parts:
        if source != target:
            # A negative flow runs the other way.
            found[(source, target) if energy > 0 else (target, source)] += abs(energy)
    smallest = NOISE * max(1.0, *found.values(), 0.0)
    return {edge: energy for edge, energy in found.items() if energy > smallest}


def _through_units(case: Case, flows: list[Flow], view: View) -> Iterator[tuple[Edge, float]]:
    at_stores = Counter((flow.name.owner, flow.name.node) for flow in flows if case.is_store(flow.name.node))
    two_way = {unit for (unit, _), count in at_stores.items() if count == 2}
    taken: defaultdict[tuple[str, Vertex], float] = defaultdict(float)
    given: defaultdict[tuple[str, Vertex], float] = defaultdict(float)
    for flow in flows:
        name, node = flow.name.owner, view.node(flow.name.node)
        unit = view.units[name]
        if name in two_way:
            unit = unit._replace(role=_CHARGING if flow.is_output == case.is_store(flow.name.node) else _DISCHARGING)
        (given if flow.is_output else taken)[name, unit] += flow.energy
        yield (unit, node) if flow.is_output else (node, unit), flow.energy
    for key, energy in taken.items():
        # The two halves of a two-way unit stand at the chart's edges, where a link onward has no room.
        if energy > given[key] > 0 and key[0] not in two_way:
            yield (key[1], LOSSES), energy - given[key]


def _through_connections(case: Case, view: View) -> Iterator[tuple[Edge, float]]:
    """Connections between the same nodes are netted together, whichever way they run."""
    nets: dict[frozenset[Vertex], defaultdict[Vertex, float]] = {}
    for (owner_class, _), flows in case.flows_of.items():
        if owner_class == "connection":
            carried = [(view.node(flow.name.node), flow) for flow in flows if case.carries_energy(flow.name.node)]
            net = nets.setdefault(frozenset(node for node, _ in carried), defaultdict(float))
            for node, flow in carried:
                net[node] += flow.sign * flow.energy
    for net in nets.values():
        sent = {node: -energy for node, energy in net.items() if energy < 0}
        if len(net) == 1:
            yield from (((node, LOSSES), energy) for node, energy in sent.items() if node.kind == "network")
        for target, arrived in net.items():
            for source, energy in sent.items() if arrived > 0 else ():
                yield (source, target), arrived * energy / sum(sent.values())


def _at_nodes(case: Case, view: View) -> Iterator[tuple[Edge, float]]:
    for entity in case.system.all("node"):
        name, node = entity.name, view.node(entity.name)
        # A group that balances on top of its members would count their energy twice.
        is_pool = bool(entity.members) and entity.peek("balance_type") == "group" and case.is_balanced(name)
        if not case.carries_energy(name) or (entity.members and not is_pool):
            continue
        for member in filter(case.carries_energy, case.leaves("node", name) if is_pool else ()):
            yield (view.node(member), node), sum(flow.sign * flow.energy for flow in case.flows_at.get(member, ()))
        yield from _ends(case, name, node.name, node)


def _ends(case: Case, name: str, label: str, node: Vertex) -> Iterator[tuple[Edge, float]]:
    """A node's demand, and what it gets from outside the system."""
    demand = case.demand(name)
    yield (node, Vertex("end", label, "demand" if demand > 0 else "inflow")), demand
    for result, (sign, role) in OUTSIDE.items():
        if track := case.track(result, name):
            yield (Vertex("end", label, role), node), sign * track.energy


def _open_loops(case: Case, links: dict[Edge, float]) -> None:
    """Energy that comes round again ends at a copy of its node, so that all runs from left to right."""

    def reluctance(edge: Edge) -> tuple[bool, bool, bool, float]:
        target = edge[1]
        return not target.is_node, case.is_balanced(target.first), not case.is_store(target.first), links[edge]

    while loop := find_loop(links):
        source, target = edge = min(loop, key=reluctance)
        copy = target._replace(role="(charged)" if case.is_store(target.first) else "(returned)")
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
