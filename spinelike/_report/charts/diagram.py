"""The system as a diagram. It needs no results."""

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import Case
from spinelike._report.chart import PAGE_WIDTH, Chart, Json
from spinelike._report.charts.network import (
    Edge,
    Vertex,
    View,
    details_key,
    find_loop,
    folding_note,
    sources_of,
    unit_colour,
    view_of,
)
from spinelike._report.charts.placement import centres, depths, routes_of
from spinelike._report.colours import ACCENT, MUTED, NODE
from spinelike._report.text import listed, natural_order, pixels
from spinelike._system.flows import FlowName

_MOST_VERTICES = 600
# A row, a further line of a label, and the margins to the left and right.
_ROW_PIXELS, _LINE_PIXELS, _SIDES = 46, 14, 26
# The most letters in a label, for a chart that fits the page and for ever wider ones.
_LETTERS = (26, 20, 16)
# An edge that passes through a column needs less of a row than a vertex with its label.
_PASSAGE_ROWS = 0.3
_MARKERS = {
    "unit": {"symbol": "square", "size": 19},
    "node": {"symbol": "circle", "size": 15, "color": NODE},
    "node with demand": {"symbol": "circle", "size": 15, "color": NODE, "line": {"color": "#aab7c4", "width": 5}},
    "node without balance": {"symbol": "circle", "size": 14, "color": "#fff", "line": {"color": NODE, "width": 2}},
    "store": {"symbol": "hexagon", "size": 20, "color": ACCENT},
    "emission": {"symbol": "diamond", "size": 14, "color": "#9aa5b1"},
    "reserve": {"symbol": "star-diamond", "size": 15, "color": "#9aa5b1"},
}
_LINES = {
    "flow": {"color": "#98a3af", "width": 1.4},
    "emission or reserve flow": {"color": "#c5ccd3", "width": 1.2, "dash": "dot"},
    "connection": {"color": ACCENT, "width": 2},
    "diffusion": {"color": ACCENT, "width": 1.2, "dash": "dash"},
}

# A column and a row.
Position = tuple[float, float]


def diagram(case: Case) -> Iterator[Chart]:
    """A large system is drawn by its groups first, and then in full if that can be read."""
    flows, groups = list(_flows(case, "unit")), case.groups
    note = "Units are squares, in the colours they have throughout."
    if groups.is_overview:
        grouped = "A square is a technology, and a node stands for its commodity or network." + groups.note
        chart = Chart("system", "The system", [], {}, grouped, tab="overview")
        yield from _drawn(case, chart, flows, view_of(case, flows, is_grouped=True))
    chart = Chart("system", "The system", [], {}, note, "all" * groups.is_overview, tab="all nodes and units")
    for each in _drawn(case, chart, flows, view_of(case, flows, is_grouped=False)):
        if each.data or not groups.is_overview:
            yield each


def _drawn(case: Case, chart: Chart, flows: list[FlowName], view: View) -> Iterator[Chart]:
    units = view.units
    nodes = {node.name for node in case.system.all("node") if not (node.members or case.is_throughput(node.name))}
    vertices = list(dict.fromkeys(map(view.node, sorted(nodes, key=natural_order))))
    vertices += dict.fromkeys(units[name] for name in sorted(units, key=natural_order))
    if not vertices:
        return
    if len(vertices) > _MOST_VERTICES:
        chart.note = f"With {len(vertices):,} nodes and units it is too large to draw."
        yield chart
        return

    laid_backwards = _discharging(case, flows)
    arrows: dict[tuple[Edge, bool], str] = {}
    for flow in flows:
        node, unit, backwards = view.node(flow.node), units[flow.owner], flow in laid_backwards
        style = "flow" if case.carries_energy(flow.node) else "emission or reserve flow"
        arrows[(unit, node) if (flow.direction == "to_node") != backwards else (node, unit), backwards] = style
    lines = list(dict.fromkeys(_between_nodes(case, view)))
    # Nodes that no unit touches have only their connections to place them.
    touched = {view.node(flow.node) for flow in flows}
    guides = [edge for edge, _ in lines if not touched.issuperset(edge)]
    where, routes = _place(vertices, [*dict.fromkeys(edge for edge, _ in arrows), *guides])

    paths: dict[str, list[Floats]] = {style: [] for style in _LINES}
    for (edge, backwards), style in arrows.items():
        paths[style].append(_path(routes[edge][:: -1 if backwards else 1]))
    for edge, style in lines:
        paths[style].append(_path(routes.get(edge) or [where[edge[0]], where[edge[1]]]))
    data = [trace for style, own in paths.items() if own for trace in _line_traces(style, own)]
    everywhere = np.concatenate([np.array(list(where.values())), *(path for own in paths.values() for path in own)])
    chart.note += folding_note(vertices)
    chart.layout = _layout(everywhere, 1 + any(map(_count, vertices)))
    columns = float(np.ptp(chart.layout["xaxis"]["range"]))
    for letters in _LETTERS:
        labels = {vertex: _label(vertex, letters) for vertex in where}
        chart.least_width = round(_SIDES + columns * _column_pixels(where, labels))
        if chart.least_width <= PAGE_WIDTH:
            break
    for trace, own in _marker_traces(case, where, labels):
        chart.leads_to[len(data)] = [details_key(vertex) for vertex in own]
        data.append(trace)
    chart.data = data
    yield chart


def _count(vertex: Vertex) -> str:
    """How many a group has, unless its name says so."""
    count = f"{len(vertex.folded):,} {'nodes' if vertex.is_node else 'units'}"
    return count if len(vertex.folded) > 1 and count not in vertex.name else ""


def _label(vertex: Vertex, letters: int) -> str:
    return vertex.label(letters) + (
        f'<br><span style="color:{MUTED}">{count}</span>' if (count := _count(vertex)) else ""
    )


def _column_pixels(where: dict[Vertex, Position], labels: dict[Vertex, str]) -> float:
    """The width of a column at which no label reaches another, or the edge of the chart."""
    (x, y), half = np.array(list(where.values())).T, np.array([pixels(labels[vertex]) / 2 + 3 for vertex in where])
    apart = np.abs(x - x[:, None])
    is_beside = (apart > 0) & (np.abs(y - y[:, None]) < 0.7)
    between = ((half + half[:, None])[is_beside] / apart[is_beside]).max(initial=0)
    outermost = half[(x == x.min()) | (x == x.max())].max() - _SIDES / 2
    return float(max(between, outermost / _margin(np.ptp(x))))


def _margin(columns: float) -> float:
    """A small system is not stretched over the whole page."""
    return max(0.5, (4 - columns) / 2)


def _flows(case: Case, owner_class: str) -> Iterator[FlowName]:
    for direction in ("from_node", "to_node"):
        for entity in case.system.all(f"{owner_class}__{direction}"):
            owner, node = entity.elements
            is_sum = case.leaves(owner_class, owner) != [owner] or case.leaves("node", node) != [node]
            if not (is_sum or case.is_throughput(node)):
                yield FlowName(owner_class, owner, node, direction)


def _discharging(case: Case, flows: list[FlowName]) -> set[FlowName]:
    """The flows by which a store gives back to where it is filled from. They are laid out beside those that fill it."""
    inputs: dict[str, list[FlowName]] = {}
    outputs: dict[str, list[FlowName]] = {}
    for flow in flows:
        (outputs if flow.direction == "to_node" else inputs).setdefault(flow.owner, []).append(flow)
    passages = [(taken, given) for unit in inputs for taken in inputs[unit] for given in outputs.get(unit, ())]
    filling = {(taken.node, given.node) for taken, given in passages if case.is_store(given.node)}
    return {flow for pair in passages if (pair[1].node, pair[0].node) in filling for flow in pair}


def _between_nodes(case: Case, view: View) -> Iterator[tuple[Edge, str]]:
    ends: dict[str, dict[str, list[str]]] = {}
    for flow in _flows(case, "connection"):
        ends.setdefault(flow.owner, {"from_node": [], "to_node": []})[flow.direction].append(flow.node)
    pairs: dict[tuple[str, str], str] = {}
    for name, sides in ends.items():
        if case.system.get("connection", name).peek("connection_type") == "lossless_bidirectional":
            for one, other in combinations(sides["from_node"] + sides["to_node"], 2):
                pairs[one, other] = pairs[other, one] = "connection"
        pairs |= {(one, other): "connection" for one in sides["from_node"] for other in sides["to_node"]}
    for link in case.system.all("node__node"):
        if "diff_coeff" in link and all(case.leaves("node", name) == [name] for name in link.elements):
            pairs.setdefault((link.elements[0], link.elements[1]), "diffusion")
    for (one, other), style in pairs.items():
        if view.node(one) != view.node(other):
            yield (view.node(one), view.node(other)), style


def _place(vertices: list[Vertex], edges: list[Edge]) -> tuple[dict[Vertex, Position], dict[Edge, list[Position]]]:
    """Where each vertex stands, and what each edge passes through. Most edges run rightward."""
    forward = dict.fromkeys(edges)
    while loop := find_loop(forward):
        del forward[loop[-1]]
    depth = depths(forward)
    sources, targets = sources_of(forward), sources_of((target, source) for source, target in forward)
    # A source stands next to what it feeds, not at the far left.
    for vertex in reversed(depth):
        if len(targets[vertex]) > len(sources[vertex]):
            depth[vertex] = min(depth[target] for target in targets[vertex]) - 1
    routes, column = routes_of(edges, dict.fromkeys(vertices, 0) | depth)
    row = centres(routes.values(), column, {stop: 1 if isinstance(stop, Vertex) else _PASSAGE_ROWS for stop in column})
    return (
        {vertex: (column[vertex], row[vertex]) for vertex in vertices},
        {edge: [(column[stop], row[stop]) for stop in route] for edge, route in routes.items()},
    )


def _path(route: list[Position]) -> Floats:
    """A smooth line through the positions. One within a column bows out to the right."""
    share = np.linspace(0, 1, 17)
    pieces = []
    for (x0, y0), (x1, y1) in pairwise(route):
        if x0 == x1:
            bow = min(0.22 + 0.04 * abs(y1 - y0), 0.7)
            pieces.append([x0 + bow * np.sin(np.pi * share), y0 + (y1 - y0) * (1 - np.cos(np.pi * share)) / 2])
        else:
            pieces.append([x0 + (x1 - x0) * share, y0 + (y1 - y0) * share**2 * (3 - 2 * share)])
    return np.concatenate(pieces, axis=1).T


def _line_traces(style: str, paths: list[Floats]) -> Iterator[Json]:
    look = {"type": "scatter", "name": style, "legendgroup": style, "hoverinfo": "skip"}
    x, y = np.concatenate([part for path in paths for part in (path, [[np.nan, np.nan]])]).T
    yield {**look, "x": x, "y": y, "mode": "lines", "line": _LINES[style], "legendrank": 2000}
    # An arrow takes its angle from an unseen point just before it.
    x, y = np.concatenate([path[-8:-6] for path in paths]).T
    head = {"symbol": "arrow", "angleref": "previous", "size": [0, 11] * len(paths), "line": {"width": 0}}
    marker = {**head, "color": _LINES[style]["color"], "opacity": 1}
    yield {**look, "x": x, "y": y, "mode": "markers", "marker": marker, "showlegend": False}


def _kind(case: Case, vertex: Vertex) -> str:
    if vertex.is_unit:
        return "unit"
    name, nodes = vertex.first, [case.system.get("node", each) for each in vertex.folded or [vertex.name]]
    kinds = {
        "emission": case.is_emission(name),
        "reserve": case.is_reserve(name),
        "store": all(node.peek("has_state") for node in nodes),
        "node without balance": not case.is_balanced(name) and name not in case.pooled_nodes,
        "node with demand": any(node.peek("demand") or node.peek("fractional_demand") for node in nodes),
    }
    return next((kind for kind, holds in kinds.items() if holds), "node")


def _marker_traces(
    case: Case, where: dict[Vertex, Position], labels: dict[Vertex, str]
) -> Iterator[tuple[Json, list[Vertex]]]:
    kinds = {vertex: _kind(case, vertex) for vertex in where}
    for kind, marker in _MARKERS.items():
        if own := [vertex for vertex in where if kinds[vertex] == kind]:
            colours = [unit_colour(case, vertex) for vertex in own]
            trace = {
                "type": "scatter",
                "name": kind,
                "mode": "markers+text",
                "x": [where[vertex][0] for vertex in own],
                "y": [where[vertex][1] for vertex in own],
                "text": [labels[vertex] for vertex in own],
                "textposition": "top center",
                "textfont": {"shadow": "0 0 3px #fff, 0 0 3px #fff, 0 0 3px #fff"},
                "hovertext": [listed(list(vertex.folded)) or vertex.description() for vertex in own],
                "hoverinfo": "text+name",
                "marker": {"color": colours, **marker},
                "cliponaxis": False,
                "showlegend": kind != "unit",
            }
            yield trace, own


def _layout(positions: Floats, lines: int) -> Json:
    (left, top), (right, bottom) = positions.min(axis=0), positions.max(axis=0)
    margin = _margin(right - left)
    rows = bottom - top + 1.4
    return {
        "height": round(60 + rows * (_ROW_PIXELS * (1 if rows > 6 else 1.4) + _LINE_PIXELS * (lines - 1))),
        "hovermode": "closest",
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top"},
        "xaxis": {"visible": False, "range": [left - margin, right + margin]},
        "yaxis": {"visible": False, "range": [bottom + 0.6, top - 0.8]},
    }
