"""Each node's supply and use, stacked against its demand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import OUTSIDE, Case, Flow, is_visible
from spinelike._report.chart import DIGITS, Chart, Json, axis, held, over_time
from spinelike._report.colours import ALARM, INK, NEUTRALS, OTHERS, in_turn, translucent
from spinelike._report.text import natural_order, plain
from spinelike._report.tracks import Branch, Steps, finest

_MOST_UNITS = 25
_STORE, _UNNAMED = "#7f97a8", "#d9dee3"
# Smaller differences between supply and demand are the solver's tolerance.
_UNSEEN_SHARE = 1e-5


class _Layer(NamedTuple):
    """Values are positive into the node. A layer's two signs may have different names."""

    name: str
    colour: str
    values: Floats
    name_when_negative: str = ""


def nodes_by_interest(case: Case) -> list[str]:
    """Nodes with demand first, then those where most units meet. Fuels, reserves and stores come late."""
    names = {*case.flows_at, *(key[0] for result in ("node_demand", "node_price") for key in case.tracks(result))}

    def rank(node: str) -> tuple[object, ...]:
        sides = {flow.name.direction for flow in case.flows_at.get(node, ())}
        is_main = case.demand(node) > 0
        return not is_main, case.is_reserve(node), case.is_store(node), not is_main and len(sides) < 2

    shown = (node for node in names if not (case.is_emission(node) or case.is_throughput(node)))
    return sorted(shown, key=lambda node: (rank(node), natural_order(node)))


def dispatch(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    for node in nodes_by_interest(case):
        flows = [flow for leaf in case.leaves("node", node) for flow in case.flows_at.get(leaf, ())]
        # A group balances on its own slices, which may be coarser than its members'.
        own = [track for result in ("node_demand", "node_price") if (track := case.track(result, node))]
        if tracks := own or [flow.track for flow in flows]:
            yield from _of_node(case, node, flows, finest(tracks).at_most(most_steps), branch)


def _of_node(case: Case, node: str, flows: list[Flow], steps: Steps, branch: Branch | None) -> Iterator[Chart]:
    def result(name: str) -> Floats:
        track = case.track(name, node)
        return track.on(steps, branch) if track else np.zeros(len(steps))

    unshifted = result("node_demand")
    demand = unshifted + result("dsm_up") - result("dsm_down")
    layers = _unit_layers(case, flows, steps, branch)
    neutrals = in_turn(NEUTRALS)
    for name, (sign, label) in OUTSIDE.items():
        if case.track(name, node):
            layers.append(_Layer(label, ALARM if name == "node_slack_pos" else next(neutrals), sign * result(name)))
    for far_end, values in _imports(case, node, flows, steps, branch).items():
        layers.append(_Layer(f"from {far_end}", next(neutrals), values, f"to {far_end}"))
    scale = max(float(np.abs(values).max()) for values in (demand, *(layer.values for layer in layers)))
    if case.is_balanced(node):
        rest = demand - sum(layer.values for layer in layers)
        layers.append(_remainder(case, node, np.where(np.abs(rest) > _UNSEEN_SHARE * scale, rest, 0.0)))

    # A fuel's use reads better upwards.
    is_source = not case.is_balanced(node) and not any(is_visible(each.values.clip(min=0), scale) for each in layers)
    if is_source:
        layers = [_Layer(each.name_when_negative or each.name, each.colour, -each.values) for each in layers]

    data = [trace for layer in layers for trace in _areas(layer, scale)]
    has_use = any(trace["stackgroup"] == "use" for trace in data)
    note = "Supply is above zero and other use below; together they equal the demand." if has_use else ""
    if is_visible(demand - unshifted, scale):
        data.append(_line("demand before shifting", unshifted, {"width": 1.2, "dash": "dot"}))
    if is_visible(demand, scale):
        data.append(_line("demand", demand, {"width": 1.8}))
    elif case.is_balanced(node):
        note = "Supply is above zero and use below. The node has no demand."
    elif is_source:
        note = "What is drawn from the node, which has no balance of its own."
    else:
        note = "Flows to the node are above zero and flows from it below. It has no balance of its own."
    if data:
        quantity = "Reserve held" if case.is_reserve(node) else "Flow"
        layout = {
            "height": max(340, 130 + 19 * sum(trace.get("showlegend", True) for trace in data)),
            "yaxis": axis(f"{quantity} (MW)", hoverformat=DIGITS, rangemode="tozero", fixedrange=True),
            "showlegend": True,
            "legend": {"traceorder": "reversed"},
        }
        yield over_time(Chart("dispatch", f"Dispatch at {node}", data, layout, note, node), steps)


def _unit_layers(case: Case, flows: list[Flow], steps: Steps, branch: Branch | None) -> list[_Layer]:
    """The steadiest at the bottom, in the same order on every branch."""
    by_unit: dict[str, list[Flow]] = {}
    for flow in flows:
        if flow.name.owner_class == "unit":
            by_unit.setdefault(flow.name.owner, []).append(flow)
    energy = {unit: sum(abs(flow.energy) for flow in own) for unit, own in by_unit.items()}
    ranked = sorted(by_unit, key=lambda unit: -energy[unit])
    named, others = (
        (ranked, []) if len(ranked) <= _MOST_UNITS else (ranked[: _MOST_UNITS - 1], ranked[_MOST_UNITS - 1 :])
    )

    def net(unit: str) -> Floats:
        return np.sum([flow.sign * flow.track.on(steps, branch) for flow in by_unit[unit]], axis=0)  # type: ignore[no-any-return]

    def steadiness(unit: str) -> float:
        return energy[unit] / max(*(float(np.abs(flow.track.values).max()) for flow in by_unit[unit]), 1e-9)

    layers = [
        _Layer(plain(unit), case.palette[unit], net(unit)) for unit in sorted(named, key=steadiness, reverse=True)
    ]
    if others:
        nets = np.array([net(unit) for unit in others])
        parts = nets.clip(min=0).sum(axis=0), nets.clip(max=0).sum(axis=0)
        layers += [_Layer(f"{len(others):,} other units", OTHERS, part) for part in parts]
    return layers


def _imports(case: Case, node: str, flows: list[Flow], steps: Steps, branch: Branch | None) -> dict[str, Floats]:
    """The net flow from connections, by where they lead. Those within a group are no part of its balance."""
    inside = set(case.leaves("node", node))
    imports: dict[str, Floats] = {}
    for flow in flows:
        if flow.name.owner_class == "connection":
            ends = {other.name.node for other in case.flows_of[flow.name[:2]]}
            if ends - inside or len(ends) == 1:
                far_end = plain(", ".join(sorted(ends - inside)) or flow.name.owner)
                imports[far_end] = imports.get(far_end, 0.0) + flow.sign * flow.track.on(steps, branch)
    return imports


def _remainder(case: Case, node: str, values: Floats) -> _Layer:
    """The part of the balance that no result names."""
    if case.is_store(node):
        return _Layer("out of the store", _STORE, values, "into the store")
    if any(link.elements[1] == node for link in case.system.all("node__node")):
        return _Layer("diffusion", _STORE, values)
    if case.node_value(node, "nodal_balance_sense") != "==":
        return _Layer("shortfall (allowed)", _UNNAMED, values, "surplus (allowed)")
    return _Layer("other", _UNNAMED, values)


def _areas(layer: _Layer, scale: float) -> Iterator[Json]:
    sides = [
        (stack, name, values)
        for stack, name, values in (
            ("supply", layer.name, layer.values.clip(min=0)),
            ("use", layer.name_when_negative or layer.name, layer.values.clip(max=0)),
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
