"""A map of the connections' loading and the nodes' prices. It has no background, so nothing is fetched."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from spinelike._errors import counted
from spinelike._report.case import Case
from spinelike._report.chart import LEGEND_ABOVE, PAGE_WIDTH, Chart, Json, axis
from spinelike._report.charts.loading import FULL, loadings
from spinelike._report.colours import ALARM, INK, NODE, RULE
from spinelike._report.text import listed, moment, number, percent, pixels, plain
from spinelike._report.tracks import Steps, Track, finest

# From which loading on a connection has which name, colour and width. The fullest are drawn last.
_CLASSES = (
    (-math.inf, "no limit", "#c9ced6", 1.0),
    (0.0, "below 50%", "#aab4c0", 1.2),
    (0.5, "50–75%", "#e9b949", 2.0),
    (0.75, "75–100%", "#e8772e", 2.8),
    (FULL, "full", ALARM, 3.8),
)
# Blue and green, to stand apart from the connections.
_PRICES = [[0, "#e3f3b5"], [0.25, "#8fd0b0"], [0.5, "#35a6bd"], [0.75, "#22589f"], [1, "#131c52"]]
_MOST_LABELLED, _MOST_HEIGHT = 40, 820

# A longitude and a latitude.
_Place = tuple[float, float]


class _Reading(NamedTuple):
    """One of the things that a map can show: how to get a number from a loading, and from a price."""

    name: str
    loading: Callable[[Track], float]
    price: Callable[[Track], float]


def maps(case: Case) -> Iterator[Chart]:
    if len(set((places := _places(case)).values())) < 2:
        return
    pairs = _pairs(case)
    parts = [
        (name, nodes) for name, nodes in _parts(case, pairs, places) if len(set(map(places.get, nodes)) - {None}) > 1
    ]
    for position, (name, nodes) in enumerate(parts):
        chart = Chart("map", f"Map of {name}", [], {}, "", name if position else "", tab=name)
        if missing := sum(node not in places for node in nodes):
            chart.note = f" Left out for lack of a latitude or longitude: {counted(missing, 'node')}."
        yield _drawn(case, chart, {node: places[node] for node in nodes if node in places}, pairs, loadings(case))


def _parts(case: Case, pairs: Iterable[tuple[str, str]], places: dict[str, _Place]) -> list[tuple[str, list[str]]]:
    """Networks that no connection joins have their own maps, as those of heat and power often share their places."""
    groups = case.groups
    joined = DisjointSet(groups.networks)
    for pair in pairs:
        if all(node in places and groups.network(node) in joined for node in pair):
            joined.merge(*map(groups.network, pair))
    members: dict[str, list[str]] = {}
    for name, nodes in groups.networks.items():
        largest = next(each for each in groups.networks if joined.connected(each, name))
        members.setdefault(largest, []).extend(nodes)
    located = {name: [node for node in nodes if node in places] for name, nodes in members.items()}
    parts = [
        (name, members[name]) for name in sorted(members, key=lambda name: -len(located[name])) if located[name][1:]
    ]
    lone = [nodes[0] for nodes in located.values() if len(nodes) == 1]
    return [*parts, ("other nodes" if parts else "the nodes", lone)]


def _places(case: Case) -> dict[str, _Place]:
    found = {node.name: (node.peek("longitude"), node.peek("latitude")) for node in case.system.all("node")}
    places = {node: place for node, place in found.items() if None not in place}
    east = np.array([longitude for longitude, _ in places.values()])
    # A system that lies across the date line stays in one piece.
    if len(east) and np.ptp(east % 360) < np.ptp(east) - 1e-6:
        return {node: (longitude % 360, latitude) for node, (longitude, latitude) in places.items()}
    return places


def _pairs(case: Case) -> dict[tuple[str, str], list[str]]:
    """The connections between each two nodes."""
    pairs: dict[tuple[str, str], list[str]] = {}
    for connection, nodes in case.groups.connected_nodes.items():
        for pair in combinations(nodes, 2):
            pairs.setdefault(pair, []).append(connection)
    return pairs


def _drawn(
    case: Case,
    chart: Chart,
    places: dict[str, _Place],
    pairs: dict[tuple[str, str], list[str]],
    loading: dict[str, Track],
) -> Chart:
    corridors: dict[tuple[_Place, _Place], list[str]] = {}
    for (one, other), connections in pairs.items():
        if one in places and other in places:
            first, second = sorted((places[one], places[other]))
            corridors.setdefault((first, second), []).extend(connections)
    found = ((node, case.track("node_price", node)) for node in places)
    prices = {node: track for node, track in found if track and np.isfinite(track.values).any()}
    chart.layout, pixels_a_degree = _layout(places)
    labels = _labels(places, pixels_a_degree)
    readings = list(_readings(list(prices.values())))[: None if case.flows else 1]
    starts = [0]
    for reading in readings:
        shares = {name: reading.loading(loading[name]) for own in corridors.values() for name in own if name in loading}
        traces = [
            *_connection_traces(corridors, shares, is_solved=bool(case.flows)),
            _node_trace(places, {node: reading.price(track) for node, track in prices.items()}, labels),
        ]
        chart.data += [trace | {"visible": reading is readings[0]} for trace in traces]
        starts.append(len(chart.data))
        chart.leads_to[len(chart.data) - 1] = [f"dispatch/{node}" for node in places]
    if len(readings) > 1:
        buttons = [
            {"label": each.name, "method": "restyle", "args": ["visible", [a <= n < b for n in range(starts[-1])]]}
            for each, (a, b) in zip(readings, pairwise(starts), strict=True)
        ]
        place = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom", "pad": {"b": 34}, "bordercolor": RULE}
        chart.layout["updatemenus"] = [{"type": "buttons", "direction": "right", "buttons": buttons, **place}]
    note = "Loading is a connection's net flow ÷ its available capacity." * bool(corridors and case.flows)
    note += " Of parallel connections, the fullest is drawn." * any(len(own) > 1 for own in corridors.values())
    note += " A square is a connection within one place, such as a transformer." * any(a == b for a, b in corridors)
    note += " The lowest and the highest 1% of prices lie beyond the colour scale." * (len(prices) > _MOST_LABELLED)
    chart.note = (note + chart.note).strip()
    return chart


def _readings(prices: list[Track]) -> Iterator[_Reading]:
    def mean(track: Track) -> float:
        return track.mean

    yield _Reading("Highest loading, mean price", lambda track: track.highest, mean)
    yield _Reading("Mean loading, mean price", mean, mean)
    if len(prices) > 1 and len(steps := finest(prices)) > 1:
        spread = np.ma.masked_invalid([track.on(steps, None, np.nan) for track in prices]).std(axis=0).filled(0)
        if spread.max() > 1e-6:
            step = int(spread.argmax())
            then = Steps(steps.start[step : step + 1], steps.end[step : step + 1])

            def at_that_time(track: Track) -> float:
                return float(track.on(then, None, np.nan)[0])

            yield _Reading(f"When prices differ most: {moment(then.start[0])}", at_that_time, at_that_time)


def _connection_traces(
    corridors: dict[tuple[_Place, _Place], list[str]], shares: dict[str, float], *, is_solved: bool
) -> Iterator[Json]:
    known = {name: share for name, share in shares.items() if not math.isnan(share)}
    fullest = np.array([max(known.get(name, -1.0) for name in own) for own in corridors.values()])
    classes = np.searchsorted([least for least, *_ in _CLASSES], fullest, "right") - 1
    ends = np.array(list(corridors)).reshape(-1, 2, 2)
    is_point = (ends[:, 0] == ends[:, 1]).all(axis=1)

    def described(own: list[str]) -> str:
        ranked = sorted(own, key=lambda name: -known.get(name, -1.0))
        return listed([f"{name}: {percent(known[name])}" if name in known else name for name in ranked], 6)

    texts = [described(own) for own in corridors.values()]
    thickness = 1.0 if len(corridors) > 100 else 1.8
    for position, (_, name, colour, width) in enumerate(_CLASSES):
        if len(chosen := np.flatnonzero(classes == position)):
            label = name if is_solved else "connection"
            look = {"type": "scatter", "name": label, "legendgroup": label}
            x, y = np.pad(ends[chosen], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
            line = {"color": colour, "width": width * thickness}
            yield {**look, "x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"}
            # A line has no hover label of its own, so an unseen point at its middle carries it.
            x, y = ends[chosen].mean(axis=1).T
            marker = {
                "symbol": "square-open",
                "size": 12 * thickness,
                "color": colour,
                "opacity": 1.0 * is_point[chosen],
            }
            hover = {"hovertext": [texts[each] for each in chosen], "hoverinfo": "text", "showlegend": False}
            yield {
                **look,
                "x": x,
                "y": y,
                "mode": "markers",
                "marker": {**marker, "line": {"width": width / 2}},
                **hover,
            }


def _node_trace(places: dict[str, _Place], prices: dict[str, float], labels: list[str]) -> Json:
    x, y = np.array(list(places.values())).T
    values = np.array([prices.get(node, np.nan) for node in places])
    is_crowded = len(places) > _MOST_LABELLED
    marker: Json = {"size": 7 if is_crowded else 16, "color": NODE, "line": {"color": INK, "width": 0.4}}
    if np.isfinite(values).any():
        low, high = np.nanpercentile(values, [1, 99] if len(prices) > _MOST_LABELLED else [0, 100]).tolist()
        room = max(0.01 * max(abs(low), abs(high), 1e-3) - (high - low), 0)
        bar = {"title": {"text": "Price (money/MWh)", "side": "right"}, "thickness": 12, "len": 0.7, "outlinewidth": 0}
        marker |= {"color": values, "colorscale": _PRICES, "cmin": low - room, "cmax": high + room, "colorbar": bar}
    return {
        "type": "scatter",
        "name": "nodes",
        "mode": "markers+text",
        "x": x,
        "y": y,
        "marker": marker,
        "text": labels or "",
        "textposition": "top center",
        "textfont": {"shadow": "0 0 3px #fff, 0 0 3px #fff, 0 0 3px #fff"},
        "hovertext": [
            plain(node, 80) + (f"<br>price {number(prices[node])}" if node in prices else "") for node in places
        ],
        "hoverinfo": "text",
        "showlegend": False,
        "cliponaxis": is_crowded,
    }


def _labels(places: dict[str, _Place], pixels_a_degree: tuple[float, float]) -> list[str]:
    """The names of few nodes, except those that would lie on another's."""
    taken: list[tuple[float, float, float]] = []
    labels = []
    for node, place in places.items() if len(places) <= _MOST_LABELLED else ():
        (x, y), half = np.multiply(place, pixels_a_degree), pixels(plain(node, 20)) / 2
        is_free = all(abs(x - a) > half + reach or abs(y - b) > 16 for a, b, reach in taken)
        taken += [(x, y, half)] * is_free
        labels.append(plain(node, 20) * is_free)
    return labels


def _layout(places: dict[str, _Place]) -> tuple[Json, tuple[float, float]]:
    """With the pixels of a degree east and north. Distances are true at the middle latitude."""
    corners = np.array(list(places.values()))
    low, high = corners.min(axis=0), corners.max(axis=0)
    stretch = 1 / max(math.cos(math.radians((low[1] + high[1]) / 2)), 0.1)
    room = (0.03 if len(places) > _MOST_LABELLED else 0.1) * max((high - low) * [1, stretch]) / np.array([1, stretch])
    low, high = low - room, high + room
    across, up = (high - low) * [1, stretch]
    scale = min((PAGE_WIDTH - 180) / across, (_MOST_HEIGHT if len(places) > _MOST_LABELLED else 440) / up)
    look = {"zeroline": False, "ticksuffix": "°", "gridcolor": "#f1f3f5"}
    layout = {
        "height": round(max(up * scale, 240)) + 130,
        "margin": {"t": 76},
        "hovermode": "closest",
        "showlegend": True,
        "legend": LEGEND_ABOVE,
        "xaxis": axis("Longitude", range=[low[0], high[0]], **look),
        "yaxis": axis("Latitude", range=[low[1], high[1]], scaleanchor="x", scaleratio=stretch, **look),
    }
    return layout, (scale, scale * stretch)
