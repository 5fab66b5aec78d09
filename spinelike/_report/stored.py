"""What a database holds about each scenario: its runs, and their results as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import Connection

from spinelike._data.dataset import BASE, Elements
from spinelike._data.outcome import Finding
from spinelike._data.result_clock import ResultClock
from spinelike._data.values import HOUR, Floats
from spinelike._errors import Mistake
from spinelike._report.text import natural_order
from spinelike._report.tracks import Points, Track
from spinelike._store import tables
from spinelike._store.connection import driver
from spinelike._store.results import clock_of

# By the result's name, then by its key columns.
Tracks = dict[str, dict[Elements, Track]]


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


def read_tracks(connection: Connection, run: Run) -> Tracks:
    """All of a run's series. The views would repeat each time stamp for every series, at ten times the cost."""
    execute, run_id = driver(connection).execute, (run.row["id"],)
    first, last = execute("SELECT first_value, last_value FROM _run WHERE id = ?", run_id).fetchone()
    cursor = execute("SELECT id, value FROM _result_value WHERE id BETWEEN ? AND ?", (first, last))
    stored = np.fromiter(cursor, [("id", np.int64), ("value", np.float64)])
    # A value without a row is 0, and NULL becomes NaN.
    values: Floats = np.zeros(last + 1 - first)
    values[stored["id"] - first] = stored["value"]

    # A rolling run's series may lie in several grids, one after the other.
    places: dict[tuple[str, Elements], dict[int, int]] = {}
    query = f"SELECT grid, position, name, {', '.join(tables.RESULT_KEYS)} FROM _result_series WHERE run_id = ?"
    for grid, position, name, *keys in execute(query + " ORDER BY grid", run_id):
        places.setdefault((name, tuple(key for key in keys if key is not None)), {})[grid] = position

    unit = 60 if run.row["duration_unit"] == "minute" else HOUR
    clock = clock_of(connection, run.row["id"])
    layouts = {grids: _layout(connection, grids, unit, clock) for grids in set(map(tuple, places.values()))}
    tracks: Tracks = {}
    for (name, key), place in sorted(places.items()):
        points, grid_number, first_id, stride = layouts[tuple(place)]
        ids = first_id + np.array(list(place.values()))[grid_number] * stride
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
