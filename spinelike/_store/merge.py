"""Writing a dataset into a database. A value with the same key is replaced; nothing else is removed."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import repeat

from sqlalchemy import Connection, Table, delete, insert, select

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Dataset, Elements, Raw, RawSeries
from spinelike._data.parameters import where_it_belongs
from spinelike._errors import InputError, Mistake, did_you_mean, place
from spinelike._store import tables
from spinelike._store.class_views import FLOW_CLASSES, flow_positions
from spinelike._store.connection import driver
from spinelike._store.inputs import read_entities

Entity = tuple[str, Elements]

# Looking for the nearest name is slow among thousands, and nobody reads more suggestions than this.
_MOST_SUGGESTIONS = 20
# As in the views, empty text is "not set".
UNSET = ""


def merge(connection: Connection, dataset: Dataset) -> None:
    """Raises InputError with everything that would leave the data broken."""
    classes = _classes_named(dataset)
    stored = set(read_entities(connection, classes).values())
    new = [(name, elements) for name, members in dataset.entities.items() for elements in members]
    if mistakes := list(dict.fromkeys(_Checks(stored.union(new)).mistakes(dataset))):
        raise InputError(*mistakes)
    try:
        _add_entities(connection, (entity for entity in new if entity not in stored))
        _write(connection, dataset, {entity: id_ for id_, entity in read_entities(connection, classes).items()})
    except UnicodeEncodeError as error:
        found = ascii(error.object[:80])
        raise InputError(Mistake("", f"{found} is not valid Unicode", "Save the source as UTF-8.")) from None
    except OverflowError:
        raise InputError(Mistake("", "a whole number is above 9e18", "Write it with an exponent.")) from None


def _classes_named(dataset: Dataset) -> list[str]:
    names = {
        *dataset.entities,
        *(key[0] for keys in (dataset.values, dataset.groups, dataset.activity) for key in keys),
    }
    for entity_class in [CLASSES[name] for name in names if name in CLASSES]:
        names.update(entity_class.dimensions, FLOW_CLASSES.values() if flow_positions(entity_class) else ())
    return list(names)


class _Checks:
    """What the views' triggers refuse, said with the names in it."""

    def __init__(self, known: Collection[Entity]) -> None:
        self._known = known
        self._suggestions_left = _MOST_SUGGESTIONS

    def mistakes(self, dataset: Dataset) -> Iterator[Mistake]:
        for name, members in dataset.entities.items():
            for elements in members:
                yield from self._entity(name, elements)
        for (name, elements, parameter, _), raw in dataset.values.items():
            yield from self._exists("", name, elements)
            if name in CLASSES:
                yield from self._value(name, elements, parameter, raw)
        for name, elements, _ in dataset.activity:
            yield from self._exists("", name, elements)
        yield from self._groups(dataset)
        if not all(name.strip() for name in (*dataset.scenarios, *_alternatives_named(dataset))):
            yield Mistake("", "a scenario or an alternative has no name", "Give it one.")
        for scenario, alternatives in dataset.scenarios.items():
            if len(set(alternatives)) < len(alternatives):
                yield Mistake(f"scenario '{scenario}'", "an alternative is listed twice", "Keep one.")

    def _nearest(self, word: str, choices: Iterable[str]) -> str:
        self._suggestions_left -= 1
        return did_you_mean(word, choices) if self._suggestions_left >= 0 else ""

    def _exists(self, where: str, name: str, elements: Elements) -> Iterator[Mistake]:
        if name not in CLASSES:
            yield Mistake(where, f"there is no class '{name}'", did_you_mean(name, CLASSES))
        elif len(elements) != len(CLASSES[name].columns):
            fix = f"Give: {', '.join(CLASSES[name].columns)}."
            yield Mistake(where or place(name, elements), "a name is missing, or there is one too many", fix)
        elif (name, elements) not in self._known:
            near = self._nearest("__".join(elements), ("__".join(e) for c, e in self._known if c == name))
            yield Mistake(where, f"there is no {place(name, elements)}", near or "Add it first.")

    def _entity(self, name: str, elements: Elements) -> Iterator[Mistake]:
        if name not in CLASSES:
            yield from self._exists("", name, elements)
            return
        entity_class, where = CLASSES[name], place(name, elements)
        if len(elements) != len(entity_class.columns) or not all(element.strip() for element in elements):
            yield Mistake(
                where, "a name is missing, or there is one too many", f"Give: {', '.join(entity_class.columns)}."
            )
            return
        for dimension, element in zip(entity_class.dimensions, elements, strict=False):
            if dimension != "direction":
                yield from self._exists(where, dimension, (element,))
        for start in flow_positions(entity_class):
            if flow_class := FLOW_CLASSES.get(elements[start + 2]):
                yield from self._exists(where, flow_class, elements[start : start + 2])
            else:
                yield Mistake(where, f"'{elements[start + 2]}' is not a direction", "Use 'to_node' or 'from_node'.")

    def _value(self, name: str, elements: Elements, parameter: str, raw: Raw) -> Iterator[Mistake]:
        if parameter not in PARAMETERS[name]:
            near = where_it_belongs(parameter) or self._nearest(parameter, PARAMETERS[name])
            yield Mistake(place(name, elements, parameter), f"{name} has no such parameter", near)
        elif isinstance(raw, RawSeries):
            if len(set(raw.times)) < len(raw.times):
                time = Counter(raw.times).most_common(1)[0][0]
                yield Mistake(place(name, elements, parameter), f"the time {time} comes twice", "Keep one row.")
        elif raw != raw:
            yield Mistake(place(name, elements, parameter), "the value is NaN", "Give a number, or leave it out.")

    def _groups(self, dataset: Dataset) -> Iterator[Mistake]:
        named = Counter((name, "__".join(elements)) for name, elements in self._known) if dataset.groups else Counter()
        for name, group, member in dataset.groups:
            where = f"{name} group '{group}'"
            if group == member:
                yield Mistake(where, "a group cannot be its own member", "Remove that row.")
            for entity in (group, member):
                if named[name, entity] > 1:
                    yield Mistake(where, f"two relationships are named '{entity}'", "Rename an element.")
                elif not named[name, entity]:
                    yield from self._exists(where, name, _split(name, entity))


def _split(name: str, entity: str) -> Elements:
    return tuple(entity.split("__", len(CLASSES[name].columns) - 1)) if name in CLASSES else (entity,)


def _alternatives_named(dataset: Dataset) -> list[str]:
    named = [
        *dataset.alternatives,
        *(key.alternative for key in dataset.values),
        *(alternative for _, _, alternative in dataset.activity),
        *(alternative for listed in dataset.scenarios.values() for alternative in listed),
    ]
    return list(dict.fromkeys(named))


def _add_entities(connection: Connection, entities: Iterable[Entity]) -> None:
    width = len(tables.ELEMENTS)
    driver(connection).executemany(
        f"INSERT INTO _entity (class, {', '.join(tables.ELEMENTS)}) VALUES (?{', ?' * width})",
        ((name, *elements, *repeat("", width - len(elements))) for name, elements in entities),
    )


def _ids(connection: Connection, table: Table, names: Iterable[str]) -> dict[str, int]:
    """Each name's id, after creating those that are new."""
    ids: dict[str, int] = {name: id_ for name, id_ in connection.execute(select(table.c.name, table.c.id))}  # noqa: C416
    for name in names:
        if name not in ids:
            ids[name] = connection.execute(insert(table).values(name=name)).lastrowid
    return ids


def _write(connection: Connection, dataset: Dataset, entities: dict[Entity, int]) -> None:
    alternatives = _ids(connection, tables.alternative, _alternatives_named(dataset))
    _write_values(connection, dataset, entities, alternatives)
    _write_scenarios(connection, dataset, alternatives)
    by_name = {(name, "__".join(elements)): id_ for (name, elements), id_ in entities.items()}
    driver(connection).executemany(
        "INSERT OR IGNORE INTO _group_member VALUES (?, ?)",
        ((by_name[name, group], by_name[name, member]) for name, group, member in dataset.groups),
    )
    driver(connection).executemany(
        "INSERT OR REPLACE INTO _activity VALUES (?, ?, ?)",
        ((entities[key[:2]], alternatives[key[2]], active) for key, active in dataset.activity.items()),
    )


def _write_values(
    connection: Connection, dataset: Dataset, entities: dict[Entity, int], alternatives: dict[str, int]
) -> None:
    raw = driver(connection)
    rows = [(entities[key[:2]], key[2], alternatives[key[3]], value) for key, value in dataset.values.items()]
    raw.executemany(
        "DELETE FROM _value WHERE entity_id = ? AND parameter = ? AND alternative_id = ?", (row[:3] for row in rows)
    )
    add = "INSERT INTO _value (entity_id, parameter, alternative_id, value) VALUES (?, ?, ?, ?)"
    for *key, value in rows:
        if isinstance(value, RawSeries):
            value_id = raw.execute(add, (*key, None)).lastrowid
            points = zip(value.times, value.values, strict=True)
            raw.executemany(f"INSERT INTO _series_row VALUES ({value_id}, ?, ?)", points)
        elif value != UNSET:
            raw.execute(add, (*key, value))


def _write_scenarios(connection: Connection, dataset: Dataset, alternatives: dict[str, int]) -> None:
    table = tables.scenario_alternative
    scenarios = _ids(connection, tables.scenario, dataset.scenarios)
    for name, listed in dataset.scenarios.items():
        connection.execute(delete(table).where(table.c.scenario_id == scenarios[name]))
        for rank, alternative in enumerate(listed, 1):
            connection.execute(insert(table).values((scenarios[name], alternatives[alternative], rank)))
