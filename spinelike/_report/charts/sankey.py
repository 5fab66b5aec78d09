"""The energy-flow chart."""

from collections import Counter
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import islice

from spinelike._report.case import OUTSIDE, Case
from spinelike._report.chart import DIGITS, Chart
from spinelike._report.charts.energy import LOSSES, energy_links
from spinelike._report.charts.network import Edge, Vertex, folding_note, sources_of
from spinelike._report.colours import ALARM, MUTED, NODE, OTHERS, translucent
from spinelike._report.text import energy_amount, plain

_MOST_LINKS = 300
_LETTERS_ACROSS = 160
# More links to the losses than this would cross everything else.
_MOST_LOSSES = 6


def sankey(case: Case) -> Iterator[Chart]:
    links = energy_links(case)
    note = "Energy over the horizon, without emissions and reserves."
    if sum(target == LOSSES for _, target in links) > _MOST_LOSSES:
        links = {edge: energy for edge, energy in links.items() if edge[1] != LOSSES}
        note += " What a unit takes and does not give is lost."
    if any(source.kind == target.kind == "node" for source, target in links):
        note += " Between two nodes, the net energy that arrives is shown."
    if len(links) > _MOST_LINKS:
        note += f" These are the {_MOST_LINKS} largest of {len(links):,} flows."
        links = dict(islice(links.items(), _MOST_LINKS))
    if not links:
        return

    sizes, columns = _sizes(links), _columns(links)
    letters = _LETTERS_ACROSS // len(columns)
    numbers, largest = {vertex: index for index, vertex in enumerate(sizes)}, max(sizes.values())
    trace = {
        "type": "sankey",
        "valueformat": DIGITS,
        "valuesuffix": " MWh",
        "textfont": {"shadow": "none"},
        "node": {
            "label": [_label(vertex, size, letters, is_tall=size > largest / 6) for vertex, size in sizes.items()],
            "customdata": [vertex.description().strip() for vertex in sizes],
            "hovertemplate": "%{customdata}<extra>%{value}</extra>",
            "color": [_colour(case, vertex) for vertex in sizes],
            "align": "left",
            "line": {"width": 0},
            "thickness": 12,
            "pad": 20,
        },
        "link": {
            "source": [numbers[source] for source, _ in links],
            "target": [numbers[target] for _, target in links],
            "value": list(links.values()),
            "color": [_link_colour(case, edge) for edge in links],
            "hovertemplate": "%{source.customdata} → %{target.customdata}<extra>%{value}</extra>",
        },
    }
    layout = {"height": min(240 + 38 * max(columns.values()), 2400), "margin": {"b": 20}}
    yield Chart("energy_flow", "Energy flow", [trace], layout, note + folding_note(sizes))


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


def _columns(links: dict[Edge, float]) -> Counter[int]:
    """How many vertices each column has."""
    sources = sources_of(links)
    depth: dict[Vertex, int] = {}
    for vertex in TopologicalSorter(sources).static_order():
        depth[vertex] = max((depth[source] + 1 for source in sources[vertex]), default=0)
    return Counter(depth.values())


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
