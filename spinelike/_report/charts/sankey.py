"""The energy-flow charts: of the whole system, and of each network in it."""

from collections.abc import Iterator
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from spinelike._report.case import OUTSIDE, Case
from spinelike._report.chart import DIGITS, PAGE_WIDTH, Chart, Json
from spinelike._report.charts.energy import LOSSES, energy_links, network_links
from spinelike._report.charts.network import Edge, Vertex, details_key, folding_note, sources_of, unit_colour
from spinelike._report.charts.placement import Stop, centres, depths, routes_of
from spinelike._report.colours import ALARM, MUTED, NODE, OTHERS, translucent
from spinelike._report.text import energy_amount, pixels, plain

_MOST_LINKS = 300
# More links to the losses than this would cross everything else.
_MOST_LOSSES = 4
# In pixels: round the chart, between links that pass by, a line of a label, and a vertex with its margins.
_MARGIN, _PASSAGE_GAP, _LINE, _BAR = 16, 4, 15, 26
# Ways to label, the best first: the most letters of a name, and whether even a thin vertex has two lines.
_LABELLINGS = ((32, False), (32, True), (22, True), (16, True))


def sankey(case: Case) -> Iterator[Chart]:
    links, groups = energy_links(case), case.groups
    sizes = _sizes(links)
    note = "Energy over the horizon, without emissions and reserves."
    if groups.is_overview:
        note += " Units are summed by technology, and nodes by commodity or network." + groups.note
    if sum(target == LOSSES for _, target in links) > _MOST_LOSSES:
        links = {edge: energy for edge, energy in links.items() if edge[1] != LOSSES}
        note += " What a unit takes and does not give is lost."
    if any(source.is_node and target.is_node for source, target in links):
        note += " Between two nodes, the net energy that arrives is shown."
    if len(links) > _MOST_LINKS:
        note += f" These are the {_MOST_LINKS} largest of {len(links):,} flows."
        links = dict(islice(links.items(), _MOST_LINKS))
    if links:
        yield _drawn(case, Chart("energy_flow", "Energy flow", [], {}, note, tab="whole system"), links, sizes)
    for name, nodes in case.networks() if groups.is_overview else ():
        if case.balances(nodes) and not all(map(case.is_store, nodes)) and (links := network_links(case, nodes)):
            note = "What enters and leaves each node over the horizon. A node's connections are netted together."
            yield _drawn(case, Chart("energy_flow", f"Energy flow in {name}", [], {}, note, name), links, _sizes(links))


class _Labelling(NamedTuple):
    labels: dict[Vertex, str]
    # In pixels: between two vertices of a column, the chart's height, a MWh, and from each column to the next.
    gap: int
    height: int
    scale: float
    widths: list[float]


def _labelling(column: dict[Stop, int], size: dict[Stop, float], shown: dict[Vertex, float]) -> _Labelling:
    """The first that fits the page. A label stands to the right of its vertex, and in the last column to the left."""
    stacks = [[stop for stop in column if column[stop] == number] for number in range(max(column.values()) + 1)]
    for letters, is_always_tall in _LABELLINGS:
        gap = 3 + _LINE * (1 + is_always_tall)
        height = 220 + (12 + gap) * max(map(len, stacks))
        # Plotly's own scale, at which the fullest column just fits.
        scale = min((height - gap * (len(stack) - 1)) / sum(map(size.__getitem__, stack)) for stack in stacks)
        labels = {
            stop: _label(stop, shown[stop], letters, is_tall=is_always_tall or size[stop] * scale > 2 * _LINE)
            for stop in column
            if isinstance(stop, Vertex)
        }
        *widths, last = (_BAR + max(pixels(labels[stop]) for stop in stack if stop in labels) for stack in stacks)
        widths[-1] += last - _BAR / 2
        if sum(widths) + 2 * _BAR <= PAGE_WIDTH:
            break
    return _Labelling(labels, gap, height, scale, widths)


def _drawn(case: Case, chart: Chart, links: dict[Edge, float], sizes: dict[Vertex, float]) -> Chart:
    """Plotly would let a long link run behind a vertex as if it entered it, so links are cut at every column."""
    routes, column = routes_of(links, depths(links))
    drawn = _sizes(links)
    size = {stop: drawn[stop] if isinstance(stop, Vertex) else links[stop.edge] for stop in column}
    labels, gap, height, scale, widths = _labelling(column, size, sizes)
    room = {stop: size[stop] * scale + (gap if isinstance(stop, Vertex) else _PASSAGE_GAP) for stop in column}
    centre = centres(routes.values(), column, room, height + gap)

    def described(edge: Edge) -> str:
        return " → ".join(vertex.description().strip() for vertex in edge)

    def look(stop: Stop) -> tuple[str, str, str, str]:
        if not isinstance(stop, Vertex):
            return "", described(stop.edge), _link_colour(case, stop.edge), ""
        return labels[stop], stop.description().strip(), _colour(case, stop), details_key(stop)

    texts, descriptions, colours, keys = zip(*map(look, column), strict=True)
    numbers = {stop: index for index, stop in enumerate(column)}
    pieces = [(edge, *pair) for edge, route in routes.items() for pair in pairwise(route)]
    hover = {"hovertemplate": "%{customdata}<extra>%{value}</extra>"}
    # Room to spare is shared evenly. Plotly takes a position of 0 for none.
    spare = max(PAGE_WIDTH - 2 * _BAR - sum(widths), 0) / len(widths)
    lefts = [0.0, *accumulate(width + spare for width in widths)]
    node: Json = {
        "label": texts,
        "customdata": descriptions,
        "color": colours,
        "line": {"width": 0},
        "x": [0.006 + 0.988 * lefts[number] / lefts[-1] for number in column.values()],
        "y": [0.5 + centre[stop] / height + 1e-6 for stop in column],
        "align": "left",
        "thickness": 12,
        "pad": gap,
        **hover,
    }
    link = {
        "source": [numbers[source] for _, source, _ in pieces],
        "target": [numbers[target] for *_, target in pieces],
        "value": [links[edge] for edge, *_ in pieces],
        "color": [_link_colour(case, edge) for edge, *_ in pieces],
        "customdata": [described(edge) for edge, *_ in pieces],
        **hover,
    }
    text = {"valueformat": DIGITS, "valuesuffix": " MWh", "textfont": {"shadow": "none"}}
    chart.data = [{"type": "sankey", "arrangement": "fixed", "node": node, "link": link, **text}]
    chart.layout = {"height": height + 2 * _MARGIN, "margin": {"t": _MARGIN, "b": _MARGIN}}
    chart.note += folding_note(sizes)
    chart.leads_to = {0: list(keys)}
    chart.least_width = round(2 * _BAR + lefts[-1] * max(width / (width + spare) for width in widths))
    return chart


def _sizes(links: dict[Edge, float]) -> dict[Vertex, float]:
    given = dict.fromkeys(sources_of(links), 0.0)
    taken = dict(given)
    for (source, target), energy in links.items():
        given[source] += energy
        taken[target] += energy
    return {vertex: max(given[vertex], taken[vertex]) for vertex in given}


def _label(vertex: Vertex, size: float, letters: int, *, is_tall: bool) -> str:
    """In about so many letters. The whole name is in the hover label."""
    # An end stands right beside its node, which names it.
    name = vertex.role if vertex.kind == "end" else plain(vertex.name, letters)
    return f'{name}{"<br>" if is_tall else " "}<span style="color:{MUTED}">{energy_amount(size)}</span>'


def _colour(case: Case, vertex: Vertex) -> str:
    if vertex.is_unit:
        return unit_colour(case, vertex)
    if vertex.role == OUTSIDE["node_slack_pos"][1]:
        return ALARM
    return OTHERS if vertex.kind == "nodes" or vertex == LOSSES else NODE


def _link_colour(case: Case, edge: Edge) -> str:
    if edge[1] == LOSSES:
        return translucent(OTHERS, 0.25)
    unit = next((vertex for vertex in edge if vertex.is_unit), None)
    return translucent(_colour(case, unit), 0.45) if unit else translucent(_colour(case, edge[0]), 0.22)
