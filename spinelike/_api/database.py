"""The Python API."""

import logging
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, Unpack

from spinelike._api.editor import Editor
from spinelike._api.samples import create_database
from spinelike._api.solving import Run, Study, in_scenarios
from spinelike._api.values import SqlParameters, StrPath, as_names, as_parameters, as_path
from spinelike._data.dataset import BASE
from spinelike._errors import InputError, Mistake
from spinelike._linear.solution import SolveOptions
from spinelike._runner.pulp_session import PulpSession
from spinelike._runner.run import start_run
from spinelike._store import files
from spinelike._store.results import outdated_results, read_query, read_view

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go
    import pulp

    from spinelike._clustering import Clustering


class Options(TypedDict, total=False):
    """The solver's options, as on the command line."""

    solver: str
    backend: Literal["auto", "pulp", "matrix"]
    method: Literal["auto", "simplex", "ipm", "decomposition"]
    mip_gap: float
    time_limit: float | None
    threads: int | None


class _ProblemSource(NamedTuple):
    """What an LpProblem from `build` carries along."""

    path: Path
    study: Study
    session: PulpSession


def create(path: StrPath, sample: str | None = None) -> "Database":
    """Create an empty database, or one that holds a sample. An existing file is never overwritten."""
    create_database(as_path(path), sample)
    return Database(path)


def open(path: StrPath) -> "Database":
    """Open an existing database."""
    return Database(path)


class Database(Editor):
    """A model and its results in one file. Each call is one transaction, so there is nothing to commit or close."""

    def query(self, sql: str, parameters: SqlParameters = ()) -> "pd.DataFrame":
        """The rows of a SELECT."""
        with files.reading(self._written()) as connection:
            table = read_query(connection, sql, as_parameters(parameters))
            return _frame(table.columns, list(table.rows))

    def check(self, scenario: str = BASE) -> list[Mistake]:
        """Return the warnings about a scenario, or raise an InputError that lists all its mistakes."""
        errors, found = Study(self._written()).check([scenario])
        if errors:
            raise InputError(*errors)
        return found

    def solve(self, scenario: str = BASE, *, capacities_from: str | None = None, **options: Unpack[Options]) -> Run:
        """Solve a scenario and store the run. Look at its status: having no solution raises nothing.

        `capacities_from` names a solved scenario, whose investments are then taken as given.
        Where there are several solutions, as with MGA or Monte Carlo, the run's `solutions` has them all.
        """
        study = Study(self._written(), capacities_from)
        if study.tasks([scenario]) != [scenario]:
            return self.solve_scenarios(scenario, capacities_from=capacities_from, **options)[scenario]
        return study.summed_up(scenario, list(study.solve(scenario, SolveOptions.given(**options))))

    def solve_scenarios(
        self,
        scenarios: Iterable[str] | None = None,
        *,
        jobs: int = 1,
        scheduler: str | None = None,
        capacities_from: str | None = None,
        **options: Unpack[Options],
    ) -> dict[str, Run]:
        """Solve several scenarios, by default all. Bad input in some is raised after the others are stored."""
        study = Study(self._written(), capacities_from)
        named = [scenarios] if isinstance(scenarios, str) else list(scenarios or ())
        chosen = study.choose(named, every=scenarios is None)
        answers = list(study.solve_many(chosen, SolveOptions.given(**options), jobs, scheduler))
        for mistake in study.left_out_of_date(chosen) if scenarios is None else []:
            warnings.warn(str(mistake), stacklevel=2)
        refusals = [answer for answer in answers if not isinstance(answer, Run)]
        if refusals:
            raise InputError(*(in_scenarios(m, [name]) for name, error in refusals for m in error.mistakes))
        return {name: study.summed_up(name, [run for run in answers if isinstance(run, Run)]) for name in chosen}

    def build(
        self, scenario: str = BASE, *, capacities_from: str | None = None, **options: Unpack[Options]
    ) -> "pulp.LpProblem":
        """The scenario as a PuLP problem, to inspect or extend and then hand to `solve_problem`."""
        study = Study(self._written(), capacities_from)
        session = PulpSession(start_run(study.dataset, scenario, SolveOptions.given(**options)))
        problem = session.pulp_problem()
        problem._spinelike = _ProblemSource(self.path, study, session)
        return problem

    def variables(
        self, problem: "pulp.LpProblem", name: str, /, *key: str | int
    ) -> dict[tuple[str, str], "pulp.LpVariable"]:
        """The variables behind one series of a result, by stochastic scenario and time."""
        return self._source_of(problem).session.pulp_variables(name, *as_names(key))

    def solve_problem(self, problem: "pulp.LpProblem") -> Run:
        """Solve a problem from `build` with all that was added to it, and store the run."""
        _, study, session = self._source_of(problem)
        files.require_writable(self.path)
        outcome = session.solve()
        note = "the problem was solved as a PuLP problem from Python, with any changes made there"
        outcome.warnings = [*outcome.warnings, Mistake("", note)]
        if not outcome.solved:
            outcome.message = "; ".join(filter(None, [outcome.message, "what was added in Python may be the cause"]))
        return study.store(outcome)

    def _source_of(self, problem: "pulp.LpProblem") -> _ProblemSource:
        source = getattr(problem, "_spinelike", None)
        if not isinstance(source, _ProblemSource) or source.path != self.path:
            raise InputError(Mistake("", "this problem was not built from this database", "Get one from build()."))
        return source

    def results(self, name: str, scenario: str | None = None) -> "pd.DataFrame":
        """A result view, such as unit_flow or cost, for one scenario or all. Warns if it is out of date."""
        with files.reading(self._written()) as connection:
            table = read_view(connection, name, scenario)
            frame = _frame(table.columns, list(table.rows))
            outdated = [] if table.name.startswith("run") else outdated_results(connection, scenario, table.name)
        for mistake in outdated:
            warnings.warn(str(mistake), stacklevel=2)
        for column in frame.columns.intersection(["time", "window_start"]):
            has_several_offsets = frame[column].dropna().astype(str).str[19:].nunique() > 1
            frame[column] = _as_times(frame[column])
            if has_several_offsets:
                frame = _in_order_of_time(frame, column)
        return frame

    def compare(self, a: str, b: str) -> "dict[str, pd.DataFrame]":
        """What differs between two scenarios: inputs, cost, capacity, investment, energy, emissions and prices.

        Each has its largest change first. Warns of results that are missing or out of date.
        """
        from spinelike._api.comparison import INPUT_COLUMNS, compare
        from spinelike._api.comparison.results import SECTIONS, ResultChange

        inputs, results, found = compare(self._written(), a, b)
        for mistake in found:
            warnings.warn(str(mistake), stacklevel=2)
        frames = {name: _frame(list(ResultChange._fields), list(results.get(name, ()))) for name in SECTIONS}
        return {"inputs": _frame(list(INPUT_COLUMNS), list(inputs)), **frames}

    def import_file(
        self,
        source: StrPath,
        *,
        map: Mapping[str, str] | Iterable[str] | None = None,
        timezone: str | None = None,
        encoding: str | None = None,
        decimal: Literal[".", ","] | None = None,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        first_step: int | None = None,
        steps: int | None = None,
        dt: float | None = None,
        objective: str | None = None,
        urbs_version: str | None = None,
    ) -> list[Mistake]:
        """Merge a file, or a folder of CSV files, into the model, and return the warnings.

        The options are those of the import command; `map` is like {"Load [MW]": "north.demand"}. Each value that
        was replaced by a different one is among the warnings, and what was added is logged at the level INFO.
        """
        from spinelike._api.exchange import import_source
        from spinelike._formats.tables.options import TableOptions, column_maps
        from spinelike._formats.urbs.options import UrbsOptions

        tables = TableOptions(encoding, decimal, date_order, timezone and str(timezone), column_maps(map))
        urbs = UrbsOptions(first_step, steps, dt, objective and objective.lower(), urbs_version)
        _, found, _, changes = import_source(self._written(), as_path(source), tables, urbs)
        for line in changes.added if changes else ():
            logging.getLogger("spinelike").info("added %s", line)
        return [*found, *(changes.replaced if changes else ())]

    def export(self, target: StrPath) -> list[Mistake]:
        """Write .json (Spine), .xlsx or a folder of CSV files, and return the warnings."""
        from spinelike._api.exchange import export_target

        return export_target(self._written(), as_path(target))

    def cluster(self, periods: int, length: str = "1D", scenario: str = BASE, name: str | None = None) -> "Clustering":
        """Write representative periods of a scenario as a new alternative and scenario, and say how good they are."""
        from spinelike._api.clustering import cluster_scenario

        return cluster_scenario(self._written(), scenario, periods, length, name)

    def report(self, target: StrPath) -> list[Mistake]:
        """Write the model and its results as one HTML page, and return notes on results that are old or missing."""
        from spinelike._report import write_report

        return write_report(self._written(), as_path(target))

    def figures(self, scenario: str = BASE) -> "dict[str, go.Figure]":
        """The report's charts by name, for notebooks."""
        from spinelike._report import figures

        return figures(self._written(), scenario)

    def explain(self, entity: str, scenario: str = BASE, steps: int = 3, at: str | None = None) -> str:
        """An entity's equations with its numbers in them, from the first time step or that at a time."""
        from spinelike._runner.explain import explain

        return explain(Study(self._written()).dataset, scenario, entity, steps, at)

    def describe(self, name: str) -> str:
        """What a class or a parameter means: its unit, its default and the equations that use it."""
        from spinelike._explain.describe import describe

        return describe(name)


def _in_order_of_time(frame: "pd.DataFrame", column: str) -> "pd.DataFrame":
    """Rows come in the order of their stamps' text, which swaps the hour that autumn repeats."""
    keys = [*frame.columns[: list(frame.columns).index(column)], "scenario"]
    order = frame[[column]].assign(series=frame.groupby(keys, sort=False).ngroup())
    return frame.loc[order.sort_values(["series", column], kind="stable").index].reset_index(drop=True)


def _as_times(stamps: "pd.Series[Any]") -> "pd.Series[pd.Timestamp]":
    """A column has one offset from UTC. Where the clocks change, it is that of the earliest time."""
    import pandas as pd

    given = stamps.dropna()
    zone = None if given.empty else pd.Timestamp(given.min()).tzinfo
    times = pd.to_datetime(stamps, format="ISO8601", utc=zone is not None)
    return times if zone is None else times.dt.tz_convert(zone)


def _frame(columns: list[str], rows: list[tuple[Any, ...]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
