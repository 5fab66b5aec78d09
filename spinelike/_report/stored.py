"""What a database holds about each scenario: its runs, and their results as arrays."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection

from spinelike._catalogue import statistics
from spinelike._data.dataset import BASE, Elements
from spinelike._data.outcome import Finding, Iteration
from spinelike._data.result_clock import ResultClock
from spinelike._data.values import HOUR, Floats
from spinelike._errors import Mistake
from spinelike._report.accounts import Account, account_of
from spinelike._report.text import natural_order
from spinelike._report.tracks import Points, Track
from spinelike._store import tables
from spinelike._store.connection import driver
from spinelike._store.results import clock_of, missing_figures

# By the result's name, then by its key columns.
Tracks = dict[str, dict[Elements, Track]]
# By the statistic's name, then by the entity.
Accounts = dict[str, dict[Elements, Account]]


class Limit(NamedTuple):
    """A limit that binds, and its prices. One on the whole horizon has no steps."""

    entity_class: str
    entity: str
    parameter: str
    steps: int
    mean: float
    # The sum of price × hours, whatever the sign.
    stake: float
    # The price that is furthest from zero, and its time.
    highest: float
    when: str


class Figures(NamedTuple):
    """What a run stored besides its series."""

    accounts: Accounts
    limits: list[Limit]
    iterations: list[Iteration]
    # False if a release that stored none of these solved it.
    are_stored: bool


@dataclass
class Run:
    # The columns of the view `run`.
    row: dict[str, Any]
    costs: dict[str, float]
    warnings: list[Mistake]
    findings: list[Finding]


@dataclass
class History:
    """A scenario's last run, and the one that holds its results. They differ after a failure."""

    scenario: str
    last: Run | None = None
    solved: Run | None = None

    @property
    def input_scenario(self) -> str:
        """The scenario whose inputs these are the results of: Base for Base/mga_1."""
        return (self.last.row["solution_of"] if self.last else None) or self.scenario


def read_histories(connection: Connection) -> dict[str, History]:
    """Each scenario that has been run, with Base first."""
    last = "id IN (SELECT max(id) FROM run GROUP BY scenario) AND status NOT IN ('optimal', 'feasible')"
    query = f"SELECT * FROM run WHERE has_results OR {last} ORDER BY id"
    rows = [dict(row) for row in connection.exec_driver_sql(query).mappings()]
    names = sorted({row["scenario"] for row in rows}, key=lambda name: (name != BASE, natural_order(name)))
    histories = {name: History(name) for name in names}
    for row in rows:
        history = histories[row["scenario"]]
        history.last = _run(connection, row)
        if row["has_results"]:
            history.solved = history.last
    return histories


def _run(connection: Connection, row: dict[str, Any]) -> Run:
    def select(columns: str, view: str) -> Iterator[Any]:
        return driver(connection).execute(f"SELECT {columns} FROM {view} WHERE run = ?", (row["id"],))

    return Run(
        row,
        {cost_type: value for cost_type, value in select("cost_type, value", "result_cost") if value},
        [Mistake(*warning) for warning in select("place, cause, fix", "run_warning")],
        [Finding(*finding) for finding in select(", ".join(Finding._fields), "run_finding")],
    )


def read_figures(connection: Connection, run: Run) -> Figures:
    def select(columns: Iterable[str], view: str, ending: str = "") -> Iterator[Any]:
        query = f"SELECT {', '.join(columns)} FROM {view} WHERE run = ? {ending}"
        return driver(connection).execute(query, (run.row["id"],))

    accounts: Accounts = {}
    for statistic in statistics.ALL:
        keys = {"unit__to_node": ["unit", "node"]}.get(statistic.entity_class, [statistic.entity_class])
        measures = [measure.name for measure in statistic.measures if measure.is_shown]
        accounts[statistic.name] = {
            row[: len(keys)]: account_of(dict(zip(measures, row[len(keys) :], strict=True)))
            for row in select([*keys, *measures], f"summary_{statistic.name}")
        }
    hours, named = "coalesce(duration, 1)", "class, entity, parameter"
    # SQLite takes the bare columns from the row that has the maximum.
    totals = (f"total(value * {hours}) / total({hours})", f"total(abs(value) * {hours})", "value", "coalesce(time, '')")
    limits = select(
        (named, "count(DISTINCT time)", *totals, "max(abs(value))"), "result_shadow_price", f"GROUP BY {named}"
    )
    return Figures(
        accounts,
        [Limit(*row[:-1]) for row in limits],
        [Iteration(*row) for row in select(Iteration._fields, "result_iteration", "ORDER BY iteration")],
        not missing_figures(connection, run.row["scenario"]),
    )


def read_tracks(connection: Connection, run: Run, only: Container[str] | None = None) -> Tracks:
    """A run's series, or those of some results.

    The views would repeat each time stamp for every series, at ten times the cost.
    """
    execute, run_id = driver(connection).execute, (run.row["id"],)
    first, last = execute("SELECT first_value, last_value FROM _run WHERE id = ?", run_id).fetchone()
    # A value without a row is 0, and NULL becomes NaN.
    values: Floats = np.zeros(last + 1 - first)

    def read(lowest: int, highest: int) -> None:
        cursor = execute("SELECT id, value FROM _result_value WHERE id BETWEEN ? AND ?", (lowest, highest))
        stored = np.fromiter(cursor, [("id", np.int64), ("value", np.float64)])
        values[stored["id"] - first] = stored["value"]

    if only is None:
        read(first, last)

    # A rolling run's series may lie in several grids, one after the other.
    places: dict[tuple[str, Elements], dict[int, int]] = {}
    query = f"SELECT grid, position, name, {', '.join(tables.RESULT_KEYS)} FROM _result_series WHERE run_id = ?"
    for grid, position, name, *keys in execute(query + " ORDER BY grid", run_id):
        if only is None or name in only:
            places.setdefault((name, tuple(key for key in keys if key is not None)), {})[grid] = position

    unit = 60 if run.row["duration_unit"] == "minute" else HOUR
    clock = clock_of(connection, run.row["id"])
    layouts = {grids: _layout(connection, grids, unit, clock) for grids in set(map(tuple, places.values()))}
    tracks: Tracks = {}
    for (name, key), place in sorted(places.items()):
        points, grid_number, first_id, stride = layouts[tuple(place)]
        ids = first_id + np.array(list(place.values()))[grid_number] * stride
        for stretch in np.split(np.sort(ids), np.flatnonzero(np.diff(np.sort(ids)) > 1) + 1) if only else ():
            read(int(stretch[0]), int(stretch[-1]))
        tracks.setdefault(name, {})[key] = Track(points, values[ids - first])
    return tracks


def _layout(
    connection: Connection, grids: tuple[int, ...], unit: int, clock: ResultClock
) -> tuple[Points, Any, Any, Any]:
    """The grids' points, and for each which of the grids it is in, its first value's id and its stride."""
    query = (
        "SELECT time, duration, stochastic_scenario, weight, grid, first_value, stride FROM _result_point "
        f"WHERE grid IN ({', '.join('?' * len(grids))}) ORDER BY julianday(time), first_value"
    )
    time, duration, scenario, weight, grid, first_id, stride = zip(
        *driver(connection).execute(query, grids), strict=True
    )
    start = clock.seconds(time)
    end = start + np.rint(np.array(duration) * HOUR).astype(np.int64)
    points = Points(start, end, np.array(scenario), np.array(weight), unit)
    return points, np.searchsorted(grids, grid), np.array(first_id), np.array(stride)
