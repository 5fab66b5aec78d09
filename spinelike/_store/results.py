"""Reading runs and results back."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from spinelike._catalogue import statistics
from spinelike._data.dataset import BASE
from spinelike._data.instants import parse_instant
from spinelike._data.result_clock import ResultClock
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._store import tables
from spinelike._store.connection import driver
from spinelike._store.sql import quoted

_CHANGED = "the inputs have changed since its results were computed"
_SUPERSEDED = "its last run found no solution, so its results are those of an earlier run"
_FIRST_FORMAT = "an earlier release solved it, and stored no shadow prices, costs by entity or accounts"
_SINCE_THE_SECOND_FORMAT = (
    *("result_shadow_price", "result_entity_cost"),
    *(f"summary_{statistic.name}" for statistic in statistics.ALL),
)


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
    if scenario is not None:
        _require_run(connection, scenario, over_solutions=name.startswith(("summary_solutions", "run")))
    query = f"SELECT * FROM {quoted(by_name[name])} WHERE :scenario IS NULL OR scenario = :scenario"
    cursor = driver(connection).execute(query, {"scenario": scenario})
    return ResultTable(by_name[name], [column[0] for column in cursor.description], cursor)


def _require_run(connection: Connection, scenario: str, *, over_solutions: bool) -> None:
    where, solutions = f"scenario '{scenario}'", solutions_of(connection, scenario)
    if solutions and scenario not in solutions and not over_solutions:
        cause = f"it has no results of its own, only those of its solutions, such as '{solutions[0]}'"
        raise InputError(Mistake(where, cause, "Name one, or no scenario. summary_solutions has their mean and range."))
    solved = list(connection.scalars(select(tables.run.c.scenario).distinct()))
    if not solutions and scenario not in solved:
        raise InputError(Mistake(where, "it has no run", did_you_mean(scenario, solved) or "Solve it."))


def solutions_of(connection: Connection, scenario: str) -> list[str]:
    """The names under which a scenario's results are stored: its own, those of its further solutions, or both."""
    query = "SELECT scenario FROM run WHERE has_results AND ? IN (scenario, solution_of) ORDER BY id"
    return [name for (name,) in driver(connection).execute(query, (scenario,))]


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
    """The result views in which the run has rows, apart from those that every run fills."""
    series = tables.result_series.c
    names = list(connection.scalars(select(series.name).where(series.run_id == run_id).distinct()))
    others = {
        "entity_cost": tables.result_entity_cost,
        "iteration": tables.result_iteration,
        "shadow_price": tables.result_limit,
    }
    names += [name for name, t in others.items() if connection.scalar(select(t.c.run_id).where(t.c.run_id == run_id))]
    return [f"result_{name}" for name in names]


def run_with_results(connection: Connection, scenario: str) -> int | None:
    run = tables.run.c
    return connection.scalar(select(run.id).where(run.scenario == scenario, run.first_value.is_not(None)))


def why_no_results(connection: Connection, scenario: str) -> Mistake:
    where, run = f"scenario '{scenario}'", tables.run.c
    if solutions := solutions_of(connection, scenario):
        cause = f"it has no results of its own, only those of its solutions, such as '{solutions[0]}'"
        return Mistake(where, cause, "Name one of them.")
    if status := connection.scalar(select(run.status).where(run.scenario == scenario).order_by(run.id.desc())):
        return Mistake(where, f"it has no results, and the status of its last run is {status}", "Solve it first.")
    known = [BASE, *connection.scalars(select(tables.scenario.c.name)), *connection.scalars(select(run.scenario))]
    if scenario in known:
        return Mistake(where, "it has no results, as it has not been solved", "Solve it first.")
    return Mistake(where, "there is no such scenario", did_you_mean(scenario, known) or "See the view scenarios.")


def clock_of(connection: Connection, run_id: int) -> ResultClock:
    """The model's clock in that run."""
    window = tables.result_window.c
    start = connection.scalar(select(window.window_start).where(window.run_id == run_id))
    return ResultClock(parse_instant(start).offset if start else None)


def outdated_results(connection: Connection, scenario: str | None = None, view: str = "") -> list[Mistake]:
    """A warning for each scenario, or for this one, whose results are not those of its inputs and last solve.

    If a view is named, there is one too for each scenario that was solved before that view's figures were stored.
    """
    rows = driver(connection).execute(
        """SELECT DISTINCT coalesce(r.solution_of, r.scenario), inputs_changed, EXISTS (
             SELECT 1 FROM _run later WHERE later.id > r.id AND (later.scenario = r.scenario
               OR coalesce(later.solution_of, later.scenario) = coalesce(r.solution_of, r.scenario)
               AND later.solve_id IS NOT r.solve_id))
           FROM _run r JOIN run USING (id)
           WHERE has_results AND (:scenario IS NULL OR :scenario IN (r.scenario, r.solution_of)) ORDER BY id""",
        {"scenario": scenario},
    )
    outdated = [
        Mistake(f"scenario '{name}'", _CHANGED if changed else _SUPERSEDED, "Solve it again.")
        for name, changed, superseded in rows
        if changed or superseded
    ]
    return outdated + (missing_figures(connection, scenario) if view in _SINCE_THE_SECOND_FORMAT else [])


def missing_figures(connection: Connection, scenario: str | None = None) -> list[Mistake]:
    """A note for each scenario, or for this one, whose results are those of the first format."""
    run = tables.run.c
    names = connection.scalars(select(run.scenario).where(run.first_value.is_not(None), run.solve_id.is_(None)))
    fix = "Solve it again to get them."
    return [Mistake(f"scenario '{name}'", _FIRST_FORMAT, fix) for name in names if scenario in (None, name)]
