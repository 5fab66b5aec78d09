"""The energy-flow chart."""

from collections.abc import Iterator
from itertools import islice, pairwise

from spinelike._report.case import OUTSIDE, Case
from spinelike._report.chart import DIGITS, Chart, Json
from spinelike._report.charts.energy import LOSSES, energy_links
from spinelike._report.charts.network import Edge, Vertex, folding_note, sources_of
from spinelike._report.charts.placement import Stop, centres, depths, routes_of
from spinelike._report.colours import ALARM, MUTED, NODE, OTHERS, translucent
from spinelike._report.text import energy_amount, plain

_MOST_LINKS = 300
# More links to the losses than this would cross everything else.
_MOST_LOSSES = 4
_LETTERS_ACROSS = 160
# In pixels: round the chart, between vertices, between links that pass by, and what a label of two lines needs.
_MARGIN, _GAP, _PASSAGE_GAP, _TALL = 16, 18, 4, 26


def sankey(case: Case) -> Iterator[Chart]:
    links = energy_links(case)
    sizes = _sizes(links)
    note = "Energy over the horizon, without emissions and reserves."
    if sum(target == LOSSES for _, target in links) > _MOST_LOSSES:
        links = {edge: energy for edge, energy in links.items() if edge[1] != LOSSES}
        note += " What a unit takes and does not give is lost."
    if any(source.kind == target.kind == "node" for source, target in links):
        note += " Between two nodes, the net energy that arrives is shown."
    if len(links) > _MOST_LINKS:
        note += f" These are the {_MOST_LINKS} largest of {len(links):,} flows."
        links = dict(islice(links.items(), _MOST_LINKS))
    if links:
        trace, height = _trace(case, links, sizes)
        layout = {"height": height + 2 * _MARGIN, "margin": {"t": _MARGIN, "b": _MARGIN}}
        yield Chart("energy_flow", "Energy flow", [trace], layout, note + folding_note(sizes))


def _trace(case: Case, links: dict[Edge, float], sizes: dict[Vertex, float]) -> tuple[Json, int]:
    """Plotly would let a long link run behind a vertex as if it entered it, so links are cut at every column."""
    routes, column = routes_of(links, depths(links))
    drawn = _sizes(links)
    size = {stop: drawn[stop] if isinstance(stop, Vertex) else links[stop.edge] for stop in column}
    stacks = [[size[stop] for stop in column if column[stop] == number] for number in range(max(column.values()) + 1)]
    height = 220 + 30 * max(map(len, stacks))
    # Plotly's own scale, at which the fullest column just fits.
    pixels = min((height - _GAP * (len(stack) - 1)) / sum(stack) for stack in stacks)
    room = {stop: size[stop] * pixels + (_GAP if isinstance(stop, Vertex) else _PASSAGE_GAP) for stop in column}
    centre = centres(routes.values(), column, room, height + _GAP)

    def described(edge: Edge) -> str:
        return " → ".join(vertex.description().strip() for vertex in edge)

    def look(stop: Stop) -> tuple[str, str, str]:
        if not isinstance(stop, Vertex):
            return "", described(stop.edge), _link_colour(case, stop.edge)
        label = _label(stop, sizes[stop], _LETTERS_ACROSS // len(stacks), is_tall=size[stop] * pixels > _TALL)
        return label, stop.description().strip(), _colour(case, stop)

    labels, descriptions, colours = zip(*map(look, column), strict=True)
    numbers = {stop: index for index, stop in enumerate(column)}
    pieces = [(edge, *pair) for edge, route in routes.items() for pair in pairwise(route)]
    hover = {"hovertemplate": "%{customdata}<extra>%{value}</extra>"}
    # The last gap is wider, as it holds the labels of two columns. Plotly takes a position of 0 for none.
    last = len(stacks) - 1
    across = [0.006 + 0.988 * (number + 0.3 * (number == last)) / (last + 0.3) for number in column.values()]
    node: Json = {
        "label": labels,
        "customdata": descriptions,
        "color": colours,
        "line": {"width": 0},
        "x": across,
        **hover,
    }
    node |= {
        "y": [0.5 + centre[stop] / height + 1e-6 for stop in column],
        "align": "left",
        "thickness": 12,
        "pad": _GAP,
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
    return {"type": "sankey", "arrangement": "fixed", "node": node, "link": link, **text}, height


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
    name = vertex.role if vertex.kind == "end" else plain(vertex.name, max(letters - 8 * (not is_tall), 16))
    return f'{name}{"<br>" if is_tall else " "}<span style="color:{MUTED}">{energy_amount(size)}</span>'


def _colour(case: Case, vertex: Vertex) -> str:
    if vertex.kind == "unit" and not vertex.folded:
        return case.palette[vertex.name]
    if vertex.role == OUTSIDE["node_slack_pos"][1]:
        return ALARM
    return OTHERS if vertex.folded or vertex == LOSSES else NODE


def _link_colour(case: Case, edge: Edge) -> str:
    if edge[1] == LOSSES:
        return translucent(OTHERS, 0.25)
    unit = next((vertex for vertex in edge if vertex.kind == "unit"), None)
    return translucent(_colour(case, unit), 0.45) if unit else translucent(_colour(case, edge[0]), 0.22)
