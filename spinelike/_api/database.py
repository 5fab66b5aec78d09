"""The Python API."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, Unpack

from spinelike._api.samples import create_database
from spinelike._api.solving import Run, Study, in_scenarios
from spinelike._api.values import to_raw
from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Raw, ValueKey
from spinelike._errors import InputError, Mistake, place
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import Session
from spinelike._store import files
from spinelike._store.connection import driver
from spinelike._store.merge import UNSET, merge
from spinelike._store.results import outdated_results, read_view

if TYPE_CHECKING:
    import pandas as pd
    import pulp

StrPath = str | os.PathLike[str]
SqlParameters = Sequence[Any] | Mapping[str, Any]


class Options(TypedDict, total=False):
    """The solver's options, as on the command line."""

    solver: str
    backend: Literal["auto", "pulp", "matrix"]
    method: Literal["auto", "simplex", "ipm"]
    mip_gap: float
    time_limit: float | None
    threads: int | None


class _Built(NamedTuple):
    """What an LpProblem from `build` carries along."""

    path: Path
    study: Study
    session: Session


def create(path: StrPath, sample: str | None = None) -> "Database":
    """Create an empty database, or one that holds a sample. An existing file is never overwritten."""
    create_database(Path(path), sample)
    return Database(path)


def open(path: StrPath) -> "Database":
    """Open an existing database."""
    return Database(path)


class Database:
    """A model and its results in one file. Each call is one transaction, so there is nothing to commit or close."""

    def __init__(self, path: StrPath) -> None:
        with files.reading(Path(path)):
            self.path = Path(path).absolute()
        self._batch: Dataset | None = None

    def __repr__(self) -> str:
        return f"spinelike.open({str(self.path)!r})"

    def add(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Add an object by its name, or a relationship by its elements, if it is new; then set these values."""
        raw = _raw_values(entity_class, elements, alternative, values)
        with self._editing() as dataset:
            dataset.add(entity_class, *map(str, elements))
            dataset.values.update(raw)

    def set(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Replace values of an entity that exists. None unsets one."""
        raw = _raw_values(entity_class, elements, alternative, values)
        with self._editing() as dataset:
            dataset.values.update(raw)

    def add_members(self, entity_class: str, group: str, /, *members: str) -> None:
        """Put entities into a group, which is added if it is new."""
        with self._editing() as dataset:
            dataset.add(entity_class, group)
            dataset.groups.update(dict.fromkeys((entity_class, group, member) for member in members))

    def set_scenario(self, name: str, /, *alternatives: str) -> None:
        """Define a scenario by its alternatives. The last wins, and Base lies under all."""
        with self._editing() as dataset:
            dataset.scenarios[name] = list(alternatives)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Collect the calls of add, set, add_members and set_scenario, and write them all at once or not at all."""
        with self._editing():
            yield

    @contextmanager
    def _editing(self) -> Iterator[Dataset]:
        if self._batch is not None:
            yield self._batch
            return
        self._batch = dataset = Dataset()
        try:
            yield dataset
        finally:
            self._batch = None
        with files.writing(self.path) as connection:
            merge(connection, dataset)

    def _written(self) -> Path:
        """The path, for calls that must see every edit so far."""
        if self._batch is not None:
            raise InputError(Mistake("batch", "its edits are not written yet", "Make this call after the with block."))
        return self.path

    def execute(self, sql: str, parameters: SqlParameters = ()) -> None:
        """Run one SQL statement that edits the model."""
        with files.writing(self._written()) as connection:
            driver(connection).execute(sql, parameters)

    def query(self, sql: str, parameters: SqlParameters = ()) -> "pd.DataFrame":
        """The rows of a SELECT."""
        with files.reading(self._written()) as connection:
            driver(connection).execute("PRAGMA query_only = ON")
            cursor = driver(connection).execute(sql, parameters)
            columns, rows = [column[0] for column in cursor.description or ()], cursor.fetchall()
            driver(connection).execute("PRAGMA query_only = OFF")
        return _frame(columns, rows)

    def check(self, scenario: str = BASE) -> list[Mistake]:
        """Return the warnings about a scenario, or raise an InputError that lists all its mistakes."""
        errors, found = Study(self._written()).check([scenario])
        if errors:
            raise InputError(*errors)
        return found

    def solve(self, scenario: str = BASE, **options: Unpack[Options]) -> Run:
        """Solve a scenario and store the run. Look at its status: having no solution raises nothing."""
        return Study(self._written()).solve(scenario, SolveOptions(**options))

    def solve_scenarios(
        self,
        scenarios: Iterable[str] | None = None,
        *,
        jobs: int = 1,
        scheduler: str | None = None,
        **options: Unpack[Options],
    ) -> dict[str, Run]:
        """Solve several scenarios, by default all. Bad input in some is raised after the others are stored."""
        study = Study(self._written())
        named = [scenarios] if isinstance(scenarios, str) else list(scenarios or ())
        chosen = study.choose(named, every=scenarios is None)
        answers = {a.scenario: a for a in study.solve_many(chosen, SolveOptions(**options), jobs, scheduler)}
        refusals = [answer for answer in answers.values() if not isinstance(answer, Run)]
        if refusals:
            raise InputError(*(in_scenarios(m, [name]) for name, error in refusals for m in error.mistakes))
        return {name: run for name in chosen if isinstance(run := answers[name], Run)}

    def build(self, scenario: str = BASE, **options: Unpack[Options]) -> "pulp.LpProblem":
        """The scenario as a PuLP problem, to inspect or extend and then hand to `solve_problem`."""
        study = Study(self._written())
        session = Session(study.dataset, scenario, SolveOptions(**options))
        problem = session.pulp_problem()
        problem._spinelike = _Built(self.path, study, session)
        return problem

    def variables(self, problem: "pulp.LpProblem", name: str, /, *key: str) -> dict[tuple[str, str], "pulp.LpVariable"]:
        """The variables behind one series of a result, by stochastic scenario and time."""
        return self._built(problem).session.pulp_variables(name, *key)

    def solve_problem(self, problem: "pulp.LpProblem") -> Run:
        """Solve a problem from `build` with all that was added to it, and store the run."""
        _, study, session = self._built(problem)
        files.require_writable(self.path)
        outcome = session.solve_pulp()
        note = "the problem was solved as a PuLP problem from Python, with any changes made there"
        outcome.warnings = [*outcome.warnings, Mistake("", note)]
        return study.store(outcome)

    def _built(self, problem: "pulp.LpProblem") -> _Built:
        built = getattr(problem, "_spinelike", None)
        if not isinstance(built, _Built) or built.path != self.path:
            raise InputError(Mistake("", "this problem was not built from this database", "Get one from build()."))
        return built

    def results(self, name: str, scenario: str | None = None) -> "pd.DataFrame":
        """A result view, such as unit_flow or cost, for one scenario or all. Warns if it is out of date."""
        import pandas as pd

        with files.reading(self._written()) as connection:
            table = read_view(connection, name, scenario)
            frame = _frame(table.columns, list(table.rows))
            outdated = [] if table.name.startswith("run") else outdated_results(connection, scenario)
        for mistake in outdated:
            warnings.warn(str(mistake), stacklevel=2)
        for column in frame.columns.intersection(["time", "window_start"]):
            frame[column] = pd.to_datetime(frame[column], format="ISO8601")
        return frame

    def import_file(
        self,
        source: StrPath,
        *,
        encoding: str | None = None,
        decimal: Literal[".", ","] | None = None,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        first_step: int | None = None,
        steps: int | None = None,
        dt: float | None = None,
        objective: str | None = None,
    ) -> list[Mistake]:
        """Merge a file, or a folder of CSV files, into the model, and return the warnings.

        The options are those of the import command: the first three for text and tables, the rest for urbs.
        """
        from spinelike._api.exchange import import_source
        from spinelike._formats.tables import TableOptions
        from spinelike._formats.urbs.options import UrbsOptions

        tables = TableOptions(encoding, decimal, date_order)
        urbs = UrbsOptions(first_step, steps, dt, objective and objective.lower())
        return import_source(self._written(), Path(source), tables, urbs).warnings

    def export(self, target: StrPath) -> list[Mistake]:
        """Write .json (Spine), .xlsx or a folder of CSV files, and return the warnings."""
        from spinelike._api.exchange import export_target

        return export_target(self._written(), Path(target))


def _raw_values(
    entity_class: str, elements: Sequence[str], alternative: str, values: dict[str, object]
) -> dict[ValueKey, Raw]:
    names = tuple(map(str, elements))
    raw: dict[ValueKey, Raw] = {}
    mistakes: list[Mistake] = []
    for name, value in values.items():
        key = ValueKey(entity_class, names, name, alternative)
        # The store refuses an unknown class or parameter, and offers the nearest.
        parameter = PARAMETERS.get(entity_class, {}).get(name)
        try:
            raw[key] = UNSET if value is None or not parameter else to_raw(parameter, value, place(*key[:3]))
        except InputError as error:
            mistakes += error.mistakes
    if mistakes:
        raise InputError(*mistakes)
    return raw


def _frame(columns: list[str], rows: list[tuple[Any, ...]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
