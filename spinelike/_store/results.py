"""Reading runs and results back."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._store import tables
from spinelike._store.connection import driver
from spinelike._store.sql import quoted

_CHANGED = "the inputs have changed since its results were computed"
_SUPERSEDED = "its last run found no solution, so its results are those of an earlier run"


class ResultTable(NamedTuple):
    name: str
    columns: list[str]
    # To be read before the transaction ends.
    rows: Iterable[tuple[Any, ...]]


def result_views(connection: Connection) -> list[str]:
    """The names of the views of runs, results and summaries."""
    views = connection.scalars(select(tables.generated.c.name).where(tables.generated.c.type == "view"))
    return [name for name in views if name.split("_")[0] in ("run", "result", "summary")]


def read_view(connection: Connection, name: str, scenario: str | None = None) -> ResultTable:
    """A view's rows for one scenario, or for all. The prefix result_ may be left out."""
    views = result_views(connection)
    by_name = {**{view.removeprefix("result_"): view for view in views}, **{view: view for view in views}}
    if name not in by_name:
        raise InputError(Mistake("", f"there is no result '{name}'", did_you_mean(name, by_name)))
    solved = list(connection.scalars(select(tables.run.c.scenario).distinct()))
    if scenario is not None and scenario not in solved:
        raise InputError(
            Mistake(f"scenario '{scenario}'", "it has no run", did_you_mean(scenario, solved) or "Solve it.")
        )
    query = f"SELECT * FROM {quoted(by_name[name])} WHERE :scenario IS NULL OR scenario = :scenario"
    cursor = driver(connection).execute(query, {"scenario": scenario})
    return ResultTable(by_name[name], [column[0] for column in cursor.description], cursor)


def read_query(connection: Connection, sql: str, parameters: Sequence[Any] | Mapping[str, Any]) -> ResultTable:
    """The rows of a user's statement, which must not write."""
    raw = driver(connection)
    raw.execute("PRAGMA query_only = ON")
    try:
        cursor = raw.execute(sql, parameters)
        return ResultTable("", [column[0] for column in cursor.description or ()], cursor.fetchall())
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_READONLY:
            raise InputError(Mistake("query", "this statement writes", "Run it with execute.")) from None
        raise
    finally:
        raw.execute("PRAGMA query_only = OFF")


def filled_views(connection: Connection) -> Iterator[ResultTable]:
    """Every view that has rows."""
    for name in result_views(connection):
        table = read_view(connection, name)
        rows = iter(table.rows)
        if first := next(rows, None):
            yield table._replace(rows=chain([first], rows))


def views_of_run(connection: Connection, run_id: int) -> list[str]:
    """The views over time in which the run has series."""
    series = tables.result_series.c
    names = connection.scalars(select(series.name).where(series.run_id == run_id).distinct())
    return [f"result_{name}" for name in names]


def run_with_results(connection: Connection, scenario: str) -> int | None:
    run = tables.run.c
    return connection.scalar(select(run.id).where(run.scenario == scenario, run.first_value.is_not(None)))


def outdated_results(connection: Connection, scenario: str | None = None) -> list[Mistake]:
    """A warning for each scenario, or for this one, whose results are not those of its inputs and last run."""
    rows = connection.exec_driver_sql(
        "SELECT scenario, inputs_changed, id < (SELECT max(id) FROM run later WHERE later.scenario = run.scenario) "
        "FROM run WHERE has_results"
    )
    return [
        Mistake(f"scenario '{name}'", _CHANGED if changed else _SUPERSEDED, "Solve it again.")
        for name, changed, superseded in rows
        if (changed or superseded) and scenario in (None, name)
    ]
