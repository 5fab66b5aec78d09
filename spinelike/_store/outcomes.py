"""Writing a run and its results."""

import platform
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from itertools import repeat
from typing import Any

from sqlalchemy import Connection, Table, delete, func, insert, select, update

from spinelike._data.dataset import Elements
from spinelike._data.outcome import Outcome, ResultChunk
from spinelike._data.values import HOUR, Floats, format_time, format_times
from spinelike._store import tables
from spinelike._store.connection import driver
from spinelike._version import __version__

PHASES = ("read", "build", "solve", "write")
# Values bound to one INSERT; every SQLite allows this many.
_BATCH = 500
_COPIED_FIELDS = (
    *("scenario", "status", "objective", "gap", "message", "solver", "solver_version", "backend"),
    *("rows", "columns", "nonzeros", "max_violation", "price_method"),
)


@dataclass(frozen=True)
class Provenance:
    """When a run started, and from which input."""

    started_at: str
    input_hash: str
    input_revision: int


def write_outcome(connection: Connection, outcome: Outcome, origin: Provenance) -> int:
    """Add the run and return its id. A solved run's results replace those of its scenario."""
    started = time.perf_counter()
    run_id = add_run(connection, _run_row(outcome, origin), solved=outcome.solved)
    add_rows(connection, tables.run_warning, ((run_id, w.where, w.cause, w.fix) for w in outcome.warnings))
    add_rows(connection, tables.run_finding, ((run_id, *finding) for finding in outcome.findings))
    closing: dict[str, Any] = {}
    if outcome.solved:
        windows = ((run_id, format_time(start, outcome.utc_offset), value) for start, value in outcome.windows)
        add_rows(connection, tables.result_window, windows)
        add_rows(connection, tables.result_cost, ((run_id, *cost) for cost in outcome.costs.items()))
        writer = _ChunkWriter(connection, run_id, outcome.utc_offset)
        closing["first_value"] = writer.next_value
        for chunk in outcome.results:
            writer.write(chunk)
        closing["last_value"] = writer.next_value - 1
    outcome.seconds["write"] = closing["write_seconds"] = time.perf_counter() - started
    connection.execute(update(tables.run).where(tables.run.c.id == run_id).values(closing))
    return run_id


def _run_row(outcome: Outcome, origin: Provenance) -> dict[str, Any]:
    return {
        **{name: getattr(outcome, name) for name in _COPIED_FIELDS},
        **{f"{phase}_seconds": outcome.seconds.get(phase) for phase in PHASES},
        **vars(origin),
        "spinelike_version": __version__,
        "pulp_version": version("pulp"),
        "python_version": platform.python_version(),
    }


def add_run(connection: Connection, row: Mapping[str, Any], *, solved: bool) -> int:
    """Add a run's row, after removing what it supersedes."""
    run = tables.run
    same_scenario = run.c.scenario == row["scenario"]
    if solved:
        # A trigger deletes the results along with their run's claim to them.
        holder = same_scenario & run.c.first_value.is_not(None)
        connection.execute(update(run).where(holder).values(first_value=None, last_value=None))
    without_results = select(run.c.id).where(same_scenario & run.c.first_value.is_(None))
    for table in (tables.run_warning, tables.run_finding):
        connection.execute(delete(table).where(table.c.run_id.in_(without_results)))
    return connection.execute(insert(run).values(dict(row))).lastrowid


def add_rows(connection: Connection, table: Table, rows: Iterable[tuple[Any, ...]]) -> None:
    driver(connection).executemany(f"INSERT INTO {table.name} VALUES ({', '.join('?' * len(table.columns))})", rows)


def next_ids(connection: Connection) -> tuple[int, int]:
    """The first free grid and the first free value id."""
    grid, value = (
        connection.scalar(select(func.max(column))) or 0
        for column in (tables.result_series.c.grid, tables.result_value.c.id)
    )
    return grid + 1, value + 1


class _ChunkWriter:
    """Appends chunks one at a time. The windows of a rolling run share the rows that name their series."""

    def __init__(self, connection: Connection, run_id: int, utc_offset: int | None) -> None:
        self._connection = connection
        self._run_id = run_id
        self._utc_offset = utc_offset
        self._grids: dict[tuple[tuple[str, Elements], ...], int] = {}
        self._first_grid, self.next_value = next_ids(connection)

    def write(self, chunk: ResultChunk) -> None:
        points = len(chunk.start)
        if not points or not chunk.series:
            return
        rows = zip(
            repeat(self._grid(chunk), points),
            format_times(chunk.start, self._utc_offset),
            range(self.next_value, self.next_value + points),
            repeat(points, points),
            chunk.stochastic_scenario,
            ((chunk.end - chunk.start) / HOUR).tolist(),
            chunk.weight.tolist(),
            strict=True,
        )
        add_rows(self._connection, tables.result_point, rows)
        self._append(chunk.values.reshape(len(chunk.series) * points))

    def _grid(self, chunk: ResultChunk) -> int:
        series = tuple(chunk.series)
        if (grid := self._grids.get(series)) is None:
            grid = self._grids[series] = self._first_grid + len(self._grids)
            rows = (
                (grid, position, self._run_id, name, *keys, *repeat(None, len(tables.RESULT_KEYS) - len(keys)))
                for position, (name, keys) in enumerate(series)
            )
            add_rows(self._connection, tables.result_series, rows)
        return grid

    def _append(self, values: Floats) -> None:
        """SQLite numbers the rows in turn, and stores NaN as NULL."""
        raw, add = driver(self._connection), "INSERT INTO _result_value (value) VALUES "
        whole = len(values) - len(values) % _BATCH
        # Adding zero turns a solver's -0.0 into 0.0.
        batches = ((batch + 0.0).tolist() for batch in values[:whole].reshape(-1, _BATCH))
        raw.executemany(add + ", ".join(["(?)"] * _BATCH), batches)
        raw.executemany(add + "(?)", zip((values[whole:] + 0.0).tolist()))
        self.next_value += len(values)
