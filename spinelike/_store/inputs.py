"""Reading the whole input, and telling one input from another."""

import hashlib
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from spinelike._data.dataset import BASE, Dataset, Elements, Raw, RawSeries, ValueKey
from spinelike._errors import InputError, Mistake
from spinelike._store import tables
from spinelike._store.connection import INCOMPLETE, driver


class Snapshot(NamedTuple):
    dataset: Dataset
    # The number of edits so far.
    revision: int


def read_entities(connection: Connection, classes: Sequence[str] | None = None) -> dict[int, tuple[str, Elements]]:
    """The class and elements of each entity, by id."""
    condition = "1" if classes is None else f"class IN ({', '.join('?' * len(classes))})"
    query = f"SELECT id, class, {', '.join(tables.ELEMENTS)} FROM _entity WHERE {condition} ORDER BY id"
    return {row[0]: (row[1], tuple(filter(None, row[2:]))) for row in driver(connection).execute(query, classes or ())}


def read_snapshot(connection: Connection) -> Snapshot:
    try:
        return _read_snapshot(connection)
    except KeyError:
        # A row names an entity, an alternative or a scenario that is not there.
        raise InputError(Mistake("", *INCOMPLETE)) from None


def _read_snapshot(connection: Connection) -> Snapshot:
    entities = read_entities(connection)
    alternatives = _names(connection, tables.alternative.name)
    dataset = Dataset(alternatives=list(alternatives.values()))
    for entity_class, elements in entities.values():
        dataset.entities.setdefault(entity_class, {})[elements] = None
    dataset.values = _read_values(connection, entities, alternatives)
    for group, member in connection.execute(select(tables.group_member)):
        entity_class, elements = entities[group]
        dataset.groups[entity_class, "__".join(elements), "__".join(entities[member][1])] = None
    for entity, alternative, active in connection.execute(select(tables.activity)):
        dataset.activity[(*entities[entity], alternatives[alternative])] = bool(active)
    scenarios = _names(connection, tables.scenario.name)
    dataset.scenarios = {name: [] for name in scenarios.values()}
    for scenario, alternative, _ in connection.execute(select(tables.scenario_alternative).order_by("rank")):
        dataset.scenarios[scenarios[scenario]].append(alternatives[alternative])
    return Snapshot(dataset, connection.execute(select(tables.state.c.revision)).scalar_one())


def _names(connection: Connection, table: str) -> dict[int, str]:
    return dict(driver(connection).execute(f"SELECT id, name FROM {table} ORDER BY id"))


def _read_values(
    connection: Connection, entities: dict[int, tuple[str, Elements]], alternatives: dict[int, str]
) -> dict[ValueKey, Raw]:
    execute = driver(connection).execute
    # Most series have the same times; they share one copy.
    known_times: dict[tuple[str, ...], list[str]] = {}

    def series(value_id: int) -> RawSeries:
        rows = execute("SELECT time, value FROM _series_row WHERE value_id = ? ORDER BY time", (value_id,)).fetchall()
        times = [row[0] for row in rows]
        return RawSeries(known_times.setdefault(tuple(times), times), [row[1] for row in rows])

    rows = execute("SELECT id, entity_id, parameter, alternative_id, value FROM _value ORDER BY id")
    return {
        ValueKey(*entities[entity], parameter, alternatives[alternative]): series(value_id) if raw is None else raw
        for value_id, entity, parameter, alternative, raw in rows
    }


def input_hash(dataset: Dataset, scenario: str) -> str:
    """A hash of what the scenario rests on, whatever the order in which that was entered."""
    ranked = dataset.scenarios.get(scenario, [])
    of_stages = (raw for key, raw in dataset.values.items() if key.parameter == "stage_scenario")
    ranked = ranked + [name for stage in sorted(map(str, of_stages)) for name in dataset.scenarios.get(stage, ())]
    used = {BASE, *ranked}
    entities = sorted((name, sorted(members)) for name, members in dataset.entities.items() if members)
    activity = sorted(item for item in dataset.activity.items() if item[0][2] in used)
    values = sorted(
        f"{key[:]!r}{_series_hash(raw) if isinstance(raw, RawSeries) else raw!r}"
        for key, raw in dataset.values.items()
        if key.alternative in used
    )
    text = repr((ranked, entities, sorted(dataset.groups), activity)) + "\n".join(values)
    return hashlib.sha256(text.encode()).hexdigest()


def _series_hash(series: RawSeries) -> bytes:
    try:
        values = array("d", series.values).tobytes()  # type: ignore[type-var]
    except TypeError:
        values = repr(list(series.values)).encode()
    return hashlib.sha256("\n".join(series.times).encode() + values).digest()
