"""The half of the Python API that edits the model."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from spinelike._api.values import SqlParameters, StrPath, as_names, as_parameters, as_path, to_raw
from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Raw, ValueKey
from spinelike._errors import InputError, Mistake, place
from spinelike._store import files
from spinelike._store.connection import driver
from spinelike._store.merge import UNSET, merge


class Editor:
    def __init__(self, path: StrPath) -> None:
        with files.reading(as_path(path)):
            self.path = as_path(path).absolute()
        self._batch: Dataset | None = None

    def __repr__(self) -> str:
        return f"spinelike.open({str(self.path)!r})"

    def add(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Add an object by its name, or a relationship by its elements, if it is new; then set these values."""
        raw = _raw_values(entity_class, elements, alternative, values)
        with self._editing() as dataset:
            dataset.add(entity_class, *as_names(elements))
            dataset.values.update(raw)

    def set(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Replace values of an entity that exists. None unsets one."""
        raw = _raw_values(entity_class, elements, alternative, values)
        with self._editing() as dataset:
            dataset.values.update(raw)

    def add_members(self, entity_class: str, group: str, /, *members: str) -> None:
        """Put entities into a group, which is added if it is new."""
        group, *names = as_names((group, *members))
        with self._editing() as dataset:
            dataset.add(entity_class, group)
            dataset.groups.update(dict.fromkeys((entity_class, group, member) for member in names))

    def set_scenario(self, name: str, /, *alternatives: str) -> None:
        """Define a scenario by its alternatives. The last wins, and Base lies under all."""
        name, *listed = as_names((name, *alternatives))
        with self._editing() as dataset:
            dataset.scenarios[name] = listed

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
        """Run SQL that edits the model: a statement, or a script without BEGIN and COMMIT. All counts, or none."""
        with files.writing(self._written()) as connection:
            for statement in statements(sql):
                driver(connection).execute(statement, as_parameters(parameters))


def statements(script: str) -> Iterator[str]:
    """One by one, because executescript would end the transaction."""
    start = 0
    for semicolon in re.finditer(";", script):
        if sqlite3.complete_statement(statement := script[start : semicolon.end()]):
            yield statement
            start = semicolon.end()
    if script[start:].strip():
        yield script[start:]


def _raw_values(
    entity_class: str, elements: Sequence[str], alternative: str, values: dict[str, object]
) -> dict[ValueKey, Raw]:
    alternative, names = as_names([alternative])[0], as_names(elements)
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
