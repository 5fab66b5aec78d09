"""Keeping finished results that the database would not take, and bringing them in later."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, select, update

from spinelike._data.outcome import Outcome
from spinelike._errors import InputError, Mistake
from spinelike._store import files, shadow_prices, tables
from spinelike._store.connection import driver
from spinelike._store.inputs import Snapshot, input_hash, read_snapshot
from spinelike._store.outcomes import Provenance, add_run, next_ids, write_outcome
from spinelike._store.rows import add_rows


def save_outcome(path: Path, outcome: Outcome, origin: Provenance) -> int:
    """Write the run and return its id. Failing that, the error says where its results are."""
    try:
        with files.writing(path) as connection:
            if connection.scalar(select(tables.state.c.revision)) != origin.input_revision:
                # Edited during the solve, or replaced by a file whose count of edits is another.
                revision = _revision_of(read_snapshot(connection), outcome.input_scenario, origin.input_hash)
                origin = replace(origin, input_revision=revision)
            return write_outcome(connection, outcome, origin)
    except InputError as error:
        if not outcome.solved:
            raise
        raise InputError(*error.mistakes, _save_aside(path, outcome, origin)) from error


def _revision_of(snapshot: Snapshot, scenario: str, hashed: str) -> int:
    """The present revision if the scenario's input has this hash, or else one that is out of date."""
    return snapshot.revision if input_hash(snapshot.dataset, scenario) == hashed else -1


def _save_aside(path: Path, outcome: Outcome, origin: Provenance) -> Mistake:
    where = f"scenario '{outcome.scenario}'"
    for folder in (path.parent, Path(tempfile.gettempdir())):
        aside = files.free_name(folder, path, "results")
        with suppress(InputError):
            with files.creating(aside) as connection:
                write_outcome(connection, outcome, origin)
            fix = f"Query that file, or bring them in with: spinelike import {path} {aside}"
            return Mistake(where, f"the results are saved in {aside} instead", fix)
    return Mistake(where, f"the results (objective {outcome.objective}) could not be saved anywhere", "Solve again.")


def adopt_results(connection: Connection, source: Connection) -> list[str]:
    """Copy the runs that hold results from another database, and return their scenarios."""
    snapshot = read_snapshot(connection)
    runs = source.execute(select(tables.run).where(tables.run.c.first_value.is_not(None))).mappings().all()
    for run in runs:
        revision = _revision_of(snapshot, run["solution_of"] or run["scenario"], run["input_hash"])
        row = {**run, "id": None, "input_revision": revision, "first_value": None}
        run_id = add_run(connection, row, solved=True)
        grid_shift, first_value = next_ids(connection)
        shift = first_value - run["first_value"]
        shifts = {"shift": shift, "grid_shift": grid_shift, "limit_shift": shadow_prices.next_limit_id(connection)}
        _copy_rows(connection, source, {**run, "new_id": run_id, **shifts})
        span = {"first_value": first_value, "last_value": run["last_value"] + shift}
        connection.execute(update(tables.run).where(tables.run.c.id == run_id).values(span))
    return [run["scenario"] for run in runs]


def _copy_rows(connection: Connection, source: Connection, arguments: dict[str, object]) -> None:
    renumbered = {"run_id": ":new_id", "grid": "grid + :grid_shift", "first_value": "first_value + :shift"}
    ids = {
        tables.result_value: "id + :shift",
        tables.result_limit: "id + :limit_shift",
        tables.result_shadow_price: f"id + :limit_shift * {shadow_prices.POINTS_PER_LIMIT}",
    }
    conditions = {
        **dict.fromkeys(tables.OF_A_RUN, "run_id = :id"),
        tables.result_point: "first_value BETWEEN :first_value AND :last_value",
        tables.result_value: "id BETWEEN :first_value AND :last_value",
        tables.result_shadow_price: shadow_prices.ids_of_run(":id"),
    }
    for table, condition in conditions.items():
        renumbered["id"] = ids.get(table, "id")
        columns = ", ".join(renumbered.get(column.name, column.name) for column in table.columns)
        query = f"SELECT {columns} FROM {table.name} WHERE {condition}"
        add_rows(connection, table, driver(source).execute(query, arguments))
