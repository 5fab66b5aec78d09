"""Writing a run and its results."""

import math
import platform
import time
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from itertools import repeat
from typing import Any

import numpy as np
from sqlalchemy import Connection, delete, func, insert, select, update

from spinelike._data.dataset import Elements
from spinelike._data.outcome import Iteration, Outcome, ResultChunk, TotalKey
from spinelike._data.result_clock import ClockChanges, ResultClock
from spinelike._data.values import HOUR, Floats, format_time
from spinelike._store import tables
from spinelike._store.rows import add_numbers, add_rows, padded
from spinelike._store.shadow_prices import write_shadow_prices
from spinelike._version import __version__

PHASES = ("read", "build", "solve", "write")
# With fewer values than this that are not 0, it is quicker to write only those, each with its id.
_DENSE = 0.6
# A series of this many points is worth a choice of its own between the two ways.
_LONG = 1000
_COPIED_FIELDS = (
    *("scenario", "status", "objective", "gap", "message", "solver", "solver_version", "backend"),
    *("rows", "columns", "nonzeros", "max_violation", "price_method", "solution_of"),
)


@dataclass(frozen=True)
class Provenance:
    """When a solve started, and from which input. The several solutions of one solve share one of these."""

    started_at: str
    input_hash: str
    input_revision: int
    # Tells apart two solves of the same input that started in the same second.
    token: str = ""
    clock_changes: ClockChanges = ()


def write_outcome(connection: Connection, outcome: Outcome, origin: Provenance) -> int:
    """Add the run and return its id. A solved run's results replace all that earlier solves of its scenario left."""
    started = time.perf_counter()
    run_id = add_run(connection, _run_row(outcome, origin), solved=outcome.solved)
    add_rows(connection, tables.run_warning, ((run_id, w.where, w.cause, w.fix) for w in outcome.warnings))
    add_rows(connection, tables.run_finding, ((run_id, *finding) for finding in outcome.findings))
    clock = ResultClock(outcome.utc_offset, origin.clock_changes)
    closing = _write_results(connection, run_id, outcome, clock) if outcome.solved else {}
    outcome.seconds["write"] = closing["write_seconds"] = time.perf_counter() - started
    connection.execute(update(tables.run).where(tables.run.c.id == run_id).values(closing))
    return run_id


def _write_results(connection: Connection, run_id: int, outcome: Outcome, clock: ResultClock) -> dict[str, Any]:
    """Returns what the run's row says about them."""
    # These keep the model's own offset, which is how `clock_of` finds it.
    windows = ((run_id, format_time(start, outcome.utc_offset), value) for start, value in outcome.windows)
    add_rows(connection, tables.result_window, windows)
    add_rows(connection, tables.result_cost, ((run_id, *cost) for cost in outcome.costs.items()))
    add_rows(connection, tables.result_iteration, (_iteration_row(run_id, each) for each in outcome.iterations))
    costs = outcome.entity_costs.items()
    rows = ((run_id, name, *padded(elements), kind, value) for (name, elements, kind), value in costs if value)
    add_rows(connection, tables.result_entity_cost, rows)
    write_shadow_prices(connection, run_id, outcome.shadow_prices, clock)
    writer = _ChunkWriter(connection, run_id, clock)
    first_value = writer.next_value
    for chunk in outcome.results:
        writer.write(chunk)
    totals = (
        (run_id, name, *padded(elements), statistic, measure, value + 0.0)
        for (statistic, name, elements, measure), value in (writer.summary_basis | outcome.totals).items()
    )
    add_rows(connection, tables.result_total, totals)
    return {"first_value": first_value, "last_value": writer.next_value - 1, "duration_unit": writer.duration_unit}


def _iteration_row(run_id: int, iteration: Iteration) -> tuple[Any, ...]:
    """A bound that is not known yet is NULL."""
    number, *bounds, seconds = iteration
    return run_id, int(number), *(b if b is not None and math.isfinite(b) else None for b in bounds), seconds


def _run_row(outcome: Outcome, origin: Provenance) -> dict[str, Any]:
    return {
        **{name: getattr(outcome, name) for name in _COPIED_FIELDS},
        **{f"{phase}_seconds": outcome.seconds.get(phase) for phase in PHASES},
        **{name: getattr(origin, name) for name in ("started_at", "input_hash", "input_revision")},
        "solve_id": f"{origin.started_at} {origin.input_hash[:16]} {origin.token}",
        "spinelike_version": __version__,
        "pulp_version": version("pulp"),
        "python_version": platform.python_version(),
    }


def add_run(connection: Connection, row: Mapping[str, Any], *, solved: bool) -> int:
    """Add a run's row, after removing what it supersedes."""
    run = tables.run.c
    of_the_same_input = func.coalesce(run.solution_of, run.scenario) == (row["solution_of"] or row["scenario"])
    superseded = (run.scenario == row["scenario"]) | (
        of_the_same_input & run.solve_id.is_distinct_from(row["solve_id"])
    )
    if solved:
        # The first solution of a solve removes all of the solve before, so that the two never stand side by side.
        connection.execute(delete(tables.run).where(superseded & run.solution_of.is_not(None)))
        # A trigger deletes the results along with their run's claim to them.
        holder = superseded & run.first_value.is_not(None)
        connection.execute(update(tables.run).where(holder).values(first_value=None, last_value=None))
    without_results = select(run.id).where(superseded & run.first_value.is_(None))
    for table in (tables.run_warning, tables.run_finding):
        connection.execute(delete(table).where(table.c.run_id.in_(without_results)))
    return connection.execute(insert(tables.run).values(dict(row))).lastrowid


def next_ids(connection: Connection) -> tuple[int, int]:
    """The first free grid and the first free value id."""
    grid, value = (
        connection.scalar(select(func.max(column))) or 0
        for column in (tables.result_series.c.grid, tables.result_value.c.id)
    )
    return grid + 1, value + 1


class _ChunkWriter:
    """Appends chunks one at a time. The windows of a rolling run share the rows that name their series."""

    def __init__(self, connection: Connection, run_id: int, clock: ResultClock) -> None:
        self._connection = connection
        self._run_id = run_id
        self._clock = clock
        self._grids: dict[tuple[tuple[str, Elements], ...], int] = {}
        self._first_grid, self.next_value = next_ids(connection)
        self.duration_unit = "hour"
        self.summary_basis: dict[TotalKey, float] = {}

    def write(self, chunk: ResultChunk) -> None:
        points = len(chunk.start)
        if not points or not chunk.series:
            return
        rows = zip(
            repeat(self._grid(chunk), points),
            self._clock.texts(chunk.start),
            range(self.next_value, self.next_value + points),
            repeat(points, points),
            chunk.stochastic_scenario,
            ((chunk.end - chunk.start) / HOUR).tolist(),
            chunk.weight.tolist(),
            strict=True,
        )
        add_rows(self._connection, tables.result_point, rows)
        is_dense = np.count_nonzero(chunk.values, axis=1) > _DENSE * points
        for alike in np.split(chunk.values, np.flatnonzero(np.diff(is_dense)) + 1 if points >= _LONG else []):
            self._append(alike.ravel())
        self.duration_unit = chunk.duration_unit
        self.summary_basis.update(dict.fromkeys(chunk.summary_basis, 1.0))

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
        # Adding zero turns a solver's -0.0 into 0.0.
        if np.count_nonzero(values) > _DENSE * len(values):
            add_numbers(self._connection, "_result_value (value)", values + 0.0)
        else:
            # The last is kept, so that SQLite goes on numbering from it.
            kept = np.append(np.flatnonzero(values[:-1]), len(values) - 1)
            add_numbers(self._connection, "_result_value (id, value)", kept + self.next_value, values[kept] + 0.0)
        self.next_value += len(values)
