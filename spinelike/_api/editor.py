"""The half of the Python API that edits the model."""

import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from spinelike._api.values import SqlParameters, StrPath, as_names, as_parameters, as_path, to_raw
from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Raw, ValueKey
from spinelike._data.shared_values import SHARED_VALUES, SharedValues, maps_in
from spinelike._errors import InputError, Mistake, place
from spinelike._store import files
from spinelike._store.connection import driver
from spinelike._store.merge import UNSET, merge


class _Call(NamedTuple):
    """A row for one of the views that serve as commands."""

    view: str
    row: dict[str, object]

    def run(self, connection: Connection) -> None:
        sql = f"INSERT INTO {self.view} ({', '.join(self.row)}) VALUES ({', '.join(':' + key for key in self.row)})"
        try:
            driver(connection).execute(sql, as_parameters(self.row))
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError) as error:
            given = ", ".join(f"{key}={value!r:.40}" for key, value in self.row.items() if value is not None)
            raise InputError(Mistake(f"{self.view}({given})", str(error).removeprefix(f"{self.view}: "))) from None


class Editor:
    def __init__(self, path: StrPath) -> None:
        with files.reading(as_path(path)):
            self.path = as_path(path).absolute()
        self._batch: list[Dataset | _Call] | None = None

    def __repr__(self) -> str:
        return f"spinelike.open({str(self.path)!r})"

    def add(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Add an object by its name, or a relationship by its elements, if it is new; then set these values."""
        raw = _raw_values(entity_class, elements, alternative, values, self._shared_values)
        with self._editing() as dataset:
            dataset.add(entity_class, *as_names(elements))
            dataset.values.update(raw)

    def set(self, entity_class: str, /, *elements: str, alternative: str = BASE, **values: object) -> None:
        """Replace values of an entity that exists. None unsets one."""
        raw = _raw_values(entity_class, elements, alternative, values, self._shared_values)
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

    def copy_entity(self, entity_class: str, entity: str, name: str) -> None:
        """Copy an object under a new name, with its relationships, groups, values and series in every alternative."""
        self._call("copy_entity", {"class": entity_class, "entity": entity, "name": name})

    def add_battery(
        self,
        name: str,
        node: str,
        power: float | None = None,
        energy: float | None = None,
        *,
        charge_efficiency: float = 1,
        discharge_efficiency: float = 1,
        self_discharge: float | None = None,
        initial_level: float | None = None,
        power_cost: float | None = None,
        energy_cost: float | None = None,
    ) -> None:
        """Add the store NAME and the units NAME_charge and NAME_discharge. It is cyclic unless it has an initial level.

        With a cost for each MW or MWh, the solver chooses that size, and `power` or `energy` is the most it may build.
        """
        self._call(
            "add_battery",
            {"name": name, "node": node},
            power=power,
            energy=energy,
            charge_efficiency=charge_efficiency,
            discharge_efficiency=discharge_efficiency,
            self_discharge=self_discharge,
            initial_level=initial_level,
            power_cost=power_cost,
            energy_cost=energy_cost,
        )

    def add_line(
        self,
        name: str,
        node1: str,
        node2: str,
        capacity: float | None = None,
        *,
        efficiency: float = 1,
        capacity_cost: float | None = None,
    ) -> None:
        """Add a two-way connection. With a cost for each MW, the solver chooses its size, up to `capacity`."""
        names = {"name": name, "node1": node1, "node2": node2}
        self._call("add_line", names, capacity=capacity, efficiency=efficiency, capacity_cost=capacity_cost)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Collect the calls that add, copy and set, and write them all at once or not at all."""
        with self._collecting():
            yield

    def _call(self, view: str, names: dict[str, str], **numbers: float | None) -> None:
        with self._collecting() as edits:
            edits.append(_Call(view, {**dict(zip(names, as_names(names.values()), strict=True)), **numbers}))

    @contextmanager
    def _editing(self) -> Iterator[Dataset]:
        with self._collecting() as edits:
            if not (edits and isinstance(dataset := edits[-1], Dataset)):
                edits.append(dataset := Dataset())
            yield dataset

    @contextmanager
    def _collecting(self) -> Iterator[list[Dataset | _Call]]:
        if self._batch is not None:
            yield self._batch
            return
        edits: list[Dataset | _Call] = []
        self._batch = edits
        try:
            yield edits
        finally:
            self._batch = None
        with files.writing(self.path) as connection:
            for edit in edits:
                if isinstance(edit, Dataset):
                    merge(connection, edit)
                else:
                    edit.run(connection)

    def _shared_values(self) -> SharedValues:
        with files.reading(self.path) as connection:
            query = "SELECT value FROM parameter_values WHERE class = 'model' AND parameter = ?"
            stored = [raw for (raw,) in driver(connection).execute(query, (SHARED_VALUES,))]
        unwritten = (edit for edit in self._batch or () if isinstance(edit, Dataset))
        return SharedValues.of_any([*stored, *maps_in(*unwritten)])

    def _written(self) -> Path:
        """The path, for calls that must see every edit so far."""
        if self._batch is not None:
            raise InputError(
                Mistake(
                    "batch",
                    "this call needs the batch's edits, which are written only when it ends",
                    "Make this call after the with block.",
                )
            )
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
    entity_class: str,
    elements: Sequence[str],
    alternative: str,
    values: dict[str, object],
    shared: Callable[[], SharedValues],
) -> dict[ValueKey, Raw]:
    alternative, names = as_names([alternative])[0], as_names(elements)
    raw: dict[ValueKey, Raw] = {}
    mistakes: list[Mistake] = []
    for name, value in values.items():
        key = ValueKey(entity_class, names, name, alternative)
        # The store refuses an unknown class or parameter, and offers the nearest.
        parameter = PARAMETERS.get(entity_class, {}).get(name)
        try:
            raw[key] = UNSET if value is None or not parameter else to_raw(parameter, value, place(*key[:3]), shared)
        except InputError as error:
            mistakes += error.mistakes
    if mistakes:
        raise InputError(*mistakes)
    return raw
