"""The supply and use of each network and of each node, stacked against the demand."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import OUTSIDE, Case, Flow, is_visible
from spinelike._report.chart import DIGITS, Chart, Json, axis, held, over_time
from spinelike._report.colours import ALARM, INK, NEUTRALS, OTHERS, in_turn, translucent
from spinelike._report.text import natural_order, plain
from spinelike._report.tracks import Branch, Steps, Track, finest, total

_MOST_UNITS = 25
_STORE, _UNNAMED = "#7f97a8", "#d9dee3"
# Smaller differences between supply and demand are the solver's tolerance.
_UNSEEN_SHARE = 1e-5


class _Layer(NamedTuple):
    """Values are positive into the node. A layer's two signs may have different names.

    A layer of several units has a row of values for each.
    """

    name: str
    colour: str
    values: Floats
    name_when_negative: str = ""


class _Scope(NamedTuple):
    """What a chart sums: a node with the members that it has as a group, or a network."""

    nodes: list[str]
    leaves: list[str]
    # The layer of each unit, that layer's colour, and what several layers are called.
    layer_of: Callable[[str], str]
    colour_of: Callable[[str], str]
    plural: str
    # What the far end of a connection is called.
    place_of: Callable[[str], str]


def nodes_by_interest(case: Case) -> list[str]:
    """Nodes with demand first, then those where most units meet. Fuels, reserves and stores come late."""
    names = {*case.flows_at, *(key[0] for result in ("node_demand", "node_price") for key in case.tracks(result))}

    def rank(node: str) -> tuple[object, ...]:
        sides = {flow.name.direction for flow in case.flows_at.get(node, ())}
        is_main = case.demand(node) > 0
        return not is_main, case.is_reserve(node), case.is_store(node), not is_main and len(sides) < 2

    shown = (node for node in names if not (case.is_emission(node) or case.is_throughput(node)))
    return sorted(shown, key=lambda node: (rank(node), natural_order(node)))


def network_dispatch(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    groups = case.groups
    plural = "technologies" if groups.joins_units else "units"
    for name, nodes in case.networks():
        scope = _Scope(nodes, nodes, groups.technology, case.technology_colour, plural, groups.network)
        note = f"The sum of {len(nodes):,} nodes. " * (len(nodes) > 1)
        chart = Chart("network_dispatch", f"Dispatch in {name}", [], {}, note, name)
        yield from _drawn(case, chart, scope, branch, most_steps)


def dispatch(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    for node in nodes_by_interest(case):
        scope = _Scope([node], case.leaves("node", node), str, case.palette.__getitem__, "units", str)
        network = case.groups.network(node)
        heading = network if len(case.groups.networks.get(network, ())) > 1 else ""
        chart = Chart("dispatch", f"Dispatch at {node}", [], {}, "", node, heading=heading)
        yield from _drawn(case, chart, scope, branch, most_steps)


def _drawn(case: Case, chart: Chart, scope: _Scope, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    def tracks(result: str) -> list[Track]:
        return [track for node in scope.nodes if (track := case.track(result, node))]

    def result(name: str) -> Floats:
        return total(tracks(name), steps, branch)

    flows = [flow for leaf in scope.leaves for flow in case.flows_at.get(leaf, ())]
    # A group balances on its own slices, which may be coarser than its members'.
    if not (timing := [*tracks("node_demand"), *tracks("node_price")] or [flow.track for flow in flows]):
        return
    steps, is_balanced = finest(timing).at_most(most_steps), case.balances(scope.nodes)
    unshifted = result("node_demand")
    demand = unshifted + result("dsm_up") - result("dsm_down")
    layers = _unit_layers(scope, flows, steps, branch)
    neutrals = in_turn(NEUTRALS)
    for name, (sign, label) in OUTSIDE.items():
        if tracks(name):
            layers.append(_Layer(label, ALARM if name == "node_slack_pos" else next(neutrals), sign * result(name)))
    for far_end, values in _imports(case, scope, flows, steps, branch).items():
        if far_end:
            layers.append(_Layer(f"from {far_end}", next(neutrals), values, f"to {far_end}"))
        elif len(scope.nodes) > 1:
            layers.append(_Layer("out of connections", _UNNAMED, values, "lost in connections"))
    scale = max(float(np.abs(values).max()) for values in (demand, *(layer.values for layer in layers)))
    if is_balanced:
        rest = demand - sum(_summed(layer.values) for layer in layers)
        layers.append(_remainder(case, scope.nodes, np.where(np.abs(rest) > _UNSEEN_SHARE * scale, rest, 0.0)))

    # A fuel's use reads better upwards.
    is_source = not is_balanced and not any(is_visible(each.values.clip(min=0), scale) for each in layers)
    if is_source:
        layers = [_Layer(each.name_when_negative or each.name, each.colour, -each.values) for each in layers]

    data = [trace for layer in layers for trace in _areas(layer, scale)]
    has_use = any(trace["stackgroup"] == "use" for trace in data)
    note = "Supply is above zero and other use below; together they equal the demand." if has_use else ""
    if is_visible(demand - unshifted, scale):
        data.append(_line("demand before shifting", unshifted, {"width": 1.2, "dash": "dot"}))
    if is_visible(demand, scale):
        data.append(_line("demand", demand, {"width": 1.8}))
    elif is_balanced:
        note = "Supply is above zero and use below. There is no demand."
    elif is_source:
        note = "What is drawn from the node, which has no balance of its own."
    else:
        note = "Flows to the node are above zero and flows from it below. It has no balance of its own."
    if data:
        quantity = "Reserve held" if case.is_reserve(scope.nodes[0]) else "Flow"
        chart.data, chart.note = data, chart.note + note
        chart.layout = {
            "height": max(340, 130 + 19 * sum(trace.get("showlegend", True) for trace in data)),
            "yaxis": axis(f"{quantity} (MW)", hoverformat=DIGITS, rangemode="tozero", fixedrange=True),
            "showlegend": True,
            "legend": {"traceorder": "reversed"},
        }
        yield over_time(chart, steps)


def _unit_layers(scope: _Scope, flows: list[Flow], steps: Steps, branch: Branch | None) -> list[_Layer]:
    """The steadiest at the bottom, in the same order on every branch."""
    by_unit: dict[str, list[Flow]] = {}
    for flow in flows:
        if flow.name.owner_class == "unit":
            by_unit.setdefault(scope.layer_of(flow.name.owner), []).append(flow)
    energy = {unit: sum(abs(flow.energy) for flow in own) for unit, own in by_unit.items()}
    ranked = sorted(by_unit, key=lambda unit: -energy[unit])
    named, others = (
        (ranked, []) if len(ranked) <= _MOST_UNITS else (ranked[: _MOST_UNITS - 1], ranked[_MOST_UNITS - 1 :])
    )

    def layer(name: str, colour: str, labels: list[str]) -> _Layer:
        """What one unit takes is not set off against what another gives."""
        own: dict[str, list[Track]] = {}
        for flow in (flow for label in labels for flow in by_unit[label]):
            own.setdefault(flow.name.owner, []).append(flow.signed)
        nets = np.array([total(tracks, steps, branch) for tracks in own.values()])
        return _Layer(name, colour, nets)

    def steadiness(label: str) -> float:
        return energy[label] / max(sum(float(np.abs(flow.track.values).max()) for flow in by_unit[label]), 1e-9)

    found = [layer(plain(each), scope.colour_of(each), [each]) for each in sorted(named, key=steadiness, reverse=True)]
    return found + ([layer(f"{len(others):,} other {scope.plural}", OTHERS, others)] if others else [])


def _imports(case: Case, scope: _Scope, flows: list[Flow], steps: Steps, branch: Branch | None) -> dict[str, Floats]:
    """The net flow from connections, by where they lead. Those that stay inside lead to ''."""
    inside = set(scope.leaves)
    imports: dict[str, list[Track]] = {}
    for flow in flows:
        if flow.name.owner_class == "connection":
            ends = {other.name.node for other in case.flows_of[flow.name[:2]]}
            far_end = ", ".join(sorted(set(map(scope.place_of, ends - inside)))) if len(ends) > 1 else flow.name.owner
            imports.setdefault(plain(far_end), []).append(flow.signed)
    return {far_end: total(tracks, steps, branch) for far_end, tracks in imports.items()}


def _remainder(case: Case, nodes: list[str], values: Floats) -> _Layer:
    """The part of the balance that no result names."""
    if any(map(case.is_store, nodes)):
        return _Layer("out of the store", _STORE, values, "into the store")
    if any(link.elements[1] in nodes for link in case.system.all("node__node")):
        return _Layer("diffusion", _STORE, values)
    if any(case.node_value(node, "nodal_balance_sense") != "==" for node in nodes):
        return _Layer("shortfall (allowed)", _UNNAMED, values, "surplus (allowed)")
    return _Layer("other", _UNNAMED, values)


def _summed(rows: Floats) -> Floats:
    return np.asarray(np.atleast_2d(rows).sum(axis=0))


def _areas(layer: _Layer, scale: float) -> Iterator[Json]:
    sides = [
        (stack, name, values)
        for stack, name, values in (
            ("supply", layer.name, _summed(layer.values.clip(min=0))),
            ("use", layer.name_when_negative or layer.name, _summed(layer.values.clip(max=0))),
        )
        if is_visible(values, scale)
    ]
    for stack, name, values in sides:
        yield {
            "type": "scatter",
            "name": name,
            "y": held(values),
            "stackgroup": stack,
            "mode": "lines",
            "line": {"shape": "hv", "width": 0, "color": layer.colour},
            "fillcolor": translucent(layer.colour, 0.9),
            "legendgroup": name,
            "showlegend": stack == sides[0][0] or name != sides[0][1],
        }


def _line(name: str, values: Floats, look: Json) -> Json:
    line = {"shape": "hv", "color": INK, **look}
    return {"type": "scatter", "name": name, "y": held(values), "mode": "lines", "line": line}
