"""Placing a directed graph in columns, with few crossings."""

from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

from spinelike._report.charts.network import Edge, Vertex, find_loop, sources_of

Position = tuple[float, float]

_SWEEPS = 12
# An edge that passes through a column needs less room than a vertex with its label.
_PASSING_HEIGHT = 0.3


def place(vertices: list[Vertex], edges: list[Edge]) -> tuple[dict[Vertex, Position], dict[Edge, list[Position]]]:
    """Each vertex's column and row, and the positions that each edge passes through. Most edges run rightward."""
    forward = dict.fromkeys(edges)
    while loop := find_loop(forward):
        del forward[loop[-1]]
    column: dict[Hashable, int] = dict.fromkeys(vertices, 0)
    sources = sources_of(forward)
    order = list(TopologicalSorter(sources).static_order())
    for vertex in order:
        column[vertex] = max((column[source] + 1 for source in sources[vertex]), default=0)
    # A source stands next to what it feeds, not at the far left.
    targets = sources_of((target, source) for source, target in forward)
    for vertex in reversed(order):
        if len(targets[vertex]) > len(sources[vertex]):
            column[vertex] = min(column[target] for target in targets[vertex]) - 1

    chains: dict[Edge, list[Hashable]] = {}
    for edge in edges:
        first, last = column[edge[0]], column[edge[1]]
        between = range(first + 1, last) if first < last else range(first - 1, last, -1)
        column |= {(edge, number): number for number in between}
        chains[edge] = [edge[0], *((edge, number) for number in between), edge[1]]
    row = _rows(column, [pair for chain in chains.values() for pair in pairwise(chain)])
    return (
        {vertex: (column[vertex], row[vertex]) for vertex in vertices},
        {edge: [(column[each], row[each]) for each in chain] for edge, chain in chains.items()},
    )


def _rows(column: dict[Hashable, int], links: list[tuple[Hashable, Hashable]]) -> dict[Hashable, float]:
    """Sweep to and fro, moving everything as near to the mean of its neighbours as there is room for."""
    neighbours: dict[Hashable, list[Hashable]] = {each: [] for each in column}
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    columns: dict[int, list[Hashable]] = {number: [] for number in sorted(set(column.values()))}
    for each, number in column.items():
        columns[number].append(each)
    row = {each: index - len(members) / 2 for members in columns.values() for index, each in enumerate(members)}
    for sweep in range(_SWEEPS):
        for _, members in sorted(columns.items(), reverse=bool(sweep % 2)):
            # A neighbour that is joined to everything says little about where to stand.
            wish = {
                each: fmean([row[other] for other in near], [len(neighbours[other]) ** -2 for other in near])
                if (near := neighbours[each])
                else row[each]
                for each in members
            }
            members.sort(key=wish.__getitem__)
            heights = np.array([1.0 if isinstance(each, Vertex) else _PASSING_HEIGHT for each in members])
            packed = np.cumsum(heights) - heights / 2
            spread = isotonic_regression([wish[each] for each in members] - packed).x + packed
            row |= zip(members, spread.tolist(), strict=True)
    return row
