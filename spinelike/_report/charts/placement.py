"""Placing a directed graph in columns, with few crossings."""

import math
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from spinelike._report.charts.network import Edge, Vertex, sources_of

_SWEEPS = 12


class Passage(NamedTuple):
    """The room that a long edge takes in a column on its way, so that it runs behind no vertex."""

    edge: Edge
    column: int


Stop = Vertex | Passage


def depths(edges: Iterable[Edge]) -> dict[Vertex, int]:
    """Each vertex as far left as its sources allow, sources first. The edges have no loop."""
    sources = sources_of(edges)
    depth: dict[Vertex, int] = {}
    for vertex in TopologicalSorter(sources).static_order():
        depth[vertex] = max((depth[source] + 1 for source in sources[vertex]), default=0)
    return depth


def routes_of(edges: Iterable[Edge], column: dict[Vertex, int]) -> tuple[dict[Edge, list[Stop]], dict[Stop, int]]:
    """Each edge's stops, and the column of every stop."""
    routes: dict[Edge, list[Stop]] = {}
    columns: dict[Stop, int] = dict(column.items())
    for edge in edges:
        first, last = column[edge[0]], column[edge[1]]
        step = 1 if first < last else -1
        passages = [Passage(edge, number) for number in range(first + step, last, step)]
        columns |= {passage: passage.column for passage in passages}
        routes[edge] = [edge[0], *passages, edge[1]]
    return routes, columns


def centres(
    routes: Iterable[list[Stop]], column: dict[Stop, int], height: Mapping[Stop, float], room: float = math.inf
) -> dict[Stop, float]:
    """Sweep to and fro, moving each stop as near to its neighbours as there is space for. `room` is centred on 0."""
    neighbours: dict[Stop, list[Stop]] = {stop: [] for stop in column}
    for route in routes:
        for one, other in pairwise(route):
            neighbours[one].append(other)
            neighbours[other].append(one)
    columns: dict[int, list[Stop]] = {number: [] for number in sorted(set(column.values()))}
    for stop, number in column.items():
        columns[number].append(stop)
    centre: dict[Stop, float] = {}

    def pack(members: list[Stop], wishes: list[float]) -> None:
        heights = np.array([height[stop] for stop in members])
        packed = np.cumsum(heights) - heights / 2
        tops = isotonic_regression(wishes - packed).x.clip(-room / 2, room / 2 - heights.sum())
        centre.update(zip(members, (tops + packed).tolist(), strict=True))

    def wish(stop: Stop) -> float:
        # A neighbour that is joined to everything says little about where to stand.
        near = neighbours[stop] or [stop]
        return fmean([centre[other] for other in near], [max(len(neighbours[other]), 1) ** -2 for other in near])

    for members in columns.values():
        pack(members, [0.0] * len(members))
    for sweep in range(_SWEEPS):
        for _, members in sorted(columns.items(), reverse=bool(sweep % 2)):
            members.sort(key=wish)
            pack(members, [wish(stop) for stop in members])
    return centre
