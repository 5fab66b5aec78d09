"""Moving between grids: sparse matrices from the points of one to the points of another."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._limits import require_within
from spinelike._linear.expression import ranges
from spinelike._timeline.blocks import Slices
from spinelike._timeline.grid import Grid
from spinelike._timeline.history import History

# How the values of source slices make that of a target slice. The mean is weighted by time.
How = Literal["mean", "sum_starting_in", "sum_overlapping"]


class Links(NamedTuple):
    rows: Ints
    sources: Ints
    weights: Floats


@dataclass(frozen=True)
class Mapping:
    """Sources are the source grid's points in `window`, and each history's slice numbers in `history`."""

    window: Links
    history: list[tuple[History, Links]]


def map_between(source: Grid, target: Grid, how: How) -> Mapping:
    wanted = target.slices
    stretch = np.full(len(wanted), -1)
    earliest = np.zeros(len(wanted), dtype=np.int64)
    if target.origin is not None:
        begins = source.slices.start[source.stretch_starts]
        stretch = np.searchsorted(begins, target.origin.slices.start, "right") - 1
        earliest = source.stretch_starts[np.maximum(stretch, 0)]
    links = _overlaps(source.slices, wanted, how, earliest, source.paths)
    if source.paths > 1:
        path = np.repeat(np.arange(source.paths), len(links.rows))
        links = Links(
            source.on_every_path(links.rows) + path * len(wanted),
            source.on_every_path(links.sources) + path * len(source.slices),
            source.on_every_path(links.weights),
        )
    looks_back = (stretch >= 0) & (wanted.start < source.slices.start[earliest])
    history = [
        _into_history(source.history(number, path), wanted, np.flatnonzero(looks_back & (stretch == number)), how, path)
        for number in np.unique(stretch[looks_back]).tolist()
        for path in range(source.paths)
    ]
    return Mapping(links, history)


def _into_history(history: History, wanted: Slices, rows: Ints, how: How, path: int) -> tuple[History, Links]:
    earlier = history.back_to(int(wanted.start[rows].min()))
    rising = Slices(earlier.start[::-1], earlier.end[::-1])
    links = _overlaps(rising, Slices(wanted.start[rows], wanted.end[rows]), how, 0, 1)
    return history, Links(rows[links.rows] + path * len(wanted), earlier.size - 1 - links.sources, links.weights)


def _overlaps(source: Slices, target: Slices, how: How, earliest: Ints | int, copies: int) -> Links:
    if how == "sum_starting_in":
        first = np.searchsorted(source.start, target.start)
    else:
        first = np.searchsorted(source.end, target.start, "right")
    first = np.maximum(first, earliest)
    stop = np.searchsorted(source.start, target.end)
    require_within("problem_size", copies * int(np.maximum(stop - first, 0).sum()), "a sum over time slices")
    rows, sources = ranges(first, stop)
    if how != "mean":
        return Links(rows, sources, np.ones(len(rows)))
    start, end = target.start[rows], target.end[rows]
    overlap = np.minimum(source.end[sources], end) - np.maximum(source.start[sources], start)
    return Links(rows, sources, overlap / (end - start))
