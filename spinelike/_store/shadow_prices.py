"""Writing a run's shadow prices, and the view that shows them.

Most are zero, so only the others have a row. Its id names both the limit and the point, which makes it as cheap to
write as two numbers.
"""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np
from sqlalchemy import Connection, func, select

from spinelike._data.dataset import Elements
from spinelike._data.outcome import ShadowPrices
from spinelike._data.result_clock import ResultClock
from spinelike._data.values import HOUR, Ints
from spinelike._store import tables
from spinelike._store.rows import add_numbers, add_rows, padded
from spinelike._store.sql import Definition, entity_name, view

# A price's id is its limit's id times this, plus its point's number.
POINTS_PER_LIMIT = 1 << 32

_Point = tuple[int | None, int | None, str | None]


def definition() -> Definition:
    first = f"l.id * {POINTS_PER_LIMIT}"
    return view(
        "result_shadow_price",
        f"SELECT l.class, {entity_name('l')} AS entity, l.parameter, p.time, v.value, r.scenario,\n"
        "  p.stochastic_scenario, p.duration, r.id AS run\n"
        "FROM _result_limit l JOIN _run r ON r.id = l.run_id\n"
        f"CROSS JOIN _result_shadow_price v ON v.id >= {first} AND v.id < {first} + {POINTS_PER_LIMIT}\n"
        f"CROSS JOIN _result_limit_point p ON p.run_id = l.run_id AND p.number = v.id - {first}",
    )


def ids_of_run(run_id: str) -> str:
    """The condition that finds a run's prices. The ids of its limits follow one another."""
    limits = f"FROM _result_limit WHERE run_id = {run_id}"
    first, beyond = (f"(SELECT {limit} {limits}) * {POINTS_PER_LIMIT}" for limit in ("min(id)", "max(id) + 1"))
    return f"id >= {first} AND id < {beyond}"


def next_limit_id(connection: Connection) -> int:
    return (connection.scalar(select(func.max(tables.result_limit.c.id))) or 0) + 1


def write_shadow_prices(
    connection: Connection, run_id: int, prices: Sequence[ShadowPrices], clock: ResultClock
) -> None:
    first_limit, points = next_limit_id(connection), _Points()
    limits: dict[tuple[str, Elements, str], int] = {}
    ids, values = [], []
    for each in prices:
        (kept,) = np.nonzero(np.abs(each.values) > 0)
        if len(kept):
            limit = limits.setdefault((each.entity_class, each.elements, each.parameter), first_limit + len(limits))
            ids.append(limit * POINTS_PER_LIMIT + points.numbers(each)[kept])
            values.append(each.values[kept])
    if not limits:
        return
    rows = ((id_, run_id, name, *padded(elements), parameter) for (name, elements, parameter), id_ in limits.items())
    add_rows(connection, tables.result_limit, rows)
    add_rows(connection, tables.result_limit_point, points.rows(run_id, clock))
    # A limit that is in several rows of the problem at one point is relaxed in all of them together.
    distinct, place = np.unique(np.concatenate(ids), return_inverse=True)
    sums = np.bincount(place, np.concatenate(values))
    add_numbers(connection, "_result_shadow_price (id, value)", distinct[sums != 0], sums[sums != 0])


class _Points:
    """Numbers each distinct slice and stochastic scenario. Most limits share the same arrays of them."""

    def __init__(self) -> None:
        self._numbers: dict[_Point, int] = {}
        self._of_grid: dict[object, Ints] = {}

    def numbers(self, prices: ShadowPrices) -> Ints:
        count, times = len(prices.values), (prices.start, prices.end)
        # By identity, as comparing a year of points for each limit would take as long as writing its prices.
        grid = (*map(id, times), id(prices.stochastic_scenario), count)
        if (found := self._of_grid.get(grid)) is None:
            start, end = (repeat(None, count) if each is None else each.tolist() for each in times)
            branches = repeat(None, count) if prices.stochastic_scenario is None else prices.stochastic_scenario
            known = self._numbers
            numbers = [known.setdefault(point, len(known)) for point in zip(start, end, branches, strict=True)]
            found = self._of_grid[grid] = np.array(numbers, np.int64)
        return found

    def rows(self, run_id: int, clock: ResultClock) -> Iterator[tuple[object, ...]]:
        stamps = clock.texts(np.array([start or 0 for start, _, _ in self._numbers], np.int64))
        for number, ((start, end, branch), stamp) in enumerate(zip(self._numbers, stamps, strict=True)):
            duration = None if start is None or end is None else (end - start) / HOUR
            yield run_id, number, None if start is None else stamp, branch, duration
