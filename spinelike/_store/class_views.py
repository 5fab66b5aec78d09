"""A writable view for each entity class: its keys, then the Base value of each parameter."""

from collections.abc import Iterator, Sequence

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._catalogue.definitions import UNIT_FLOWS, EntityClass
from spinelike._store import renames
from spinelike._store.column_order import parameter_columns
from spinelike._store.sql import SERIES_MARK, Definition, exists, is_no_name, literal, quoted, refuse, writable_view
from spinelike._store.tables import BASE_ID, ELEMENTS

# The class of a flow, by the direction that names it among a relationship's elements.
FLOW_CLASSES = {"from_node": "unit__from_node", "to_node": "unit__to_node"}


def flow_positions(entity_class: EntityClass) -> list[int]:
    """Where each (unit, node, direction) starts among the class's dimensions."""
    return [position - 2 for position, name in enumerate(entity_class.dimensions) if name == "direction"]


def definitions() -> Iterator[Definition]:
    for entity_class in CLASSES.values():
        yield from writable_view(
            entity_class.name,
            _select(entity_class),
            _insert(entity_class),
            _update(entity_class),
            _delete(entity_class),
        )


def _select(entity_class: EntityClass) -> str:
    keys = [f"{element} AS {quoted(key)}" for element, key in zip(ELEMENTS, entity_class.columns, strict=False)]
    values = [
        f"(SELECT coalesce(value, {literal(SERIES_MARK)}) FROM _value "
        f"WHERE entity_id = e.id AND parameter = {literal(name)} AND alternative_id = {BASE_ID}) AS {quoted(name)}"
        for name in parameter_columns(entity_class.name)
    ]
    return "SELECT " + ",\n  ".join(keys + values) + f"\nFROM _entity e WHERE class = {literal(entity_class.name)}"


def _keys(entity_class: EntityClass, row: str) -> list[str]:
    return [f"{row}.{quoted(column)}" for column in entity_class.columns]


def _equal(expressions: Sequence[str], start: int = 0) -> list[str]:
    return [f"{element} = {expression}" for element, expression in zip(ELEMENTS[start:], expressions, strict=False)]


def _is(class_name: str, expressions: Sequence[str]) -> str:
    return " AND ".join([f"class = {literal(class_name)}", *_equal(expressions)])


def _checks(entity_class: EntityClass) -> Iterator[str]:
    """Refusals of a NEW row that names nothing, or something that does not exist."""
    name, keys = entity_class.name, _keys(entity_class, "NEW")
    if not entity_class.dimensions:
        yield refuse(f"{name}: the name is missing", is_no_name(keys[0]))
    for dimension, column, key in zip(entity_class.dimensions, entity_class.columns, keys, strict=False):
        if dimension == "direction":
            known = ", ".join(map(literal, FLOW_CLASSES))
            yield refuse(f"{name}: {column} must be one of {known}", f"coalesce({key}, '') NOT IN ({known})")
        else:
            message = f"{name}: the column {column} names no {dimension} that exists. Insert it into {dimension} first"
            yield refuse(message, "NOT " + exists("_entity", _is(dimension, [key])))
    for start in flow_positions(entity_class):
        columns = ", ".join(entity_class.columns[start : start + 3])
        flow = " AND ".join([f"class = 'unit__' || {keys[start + 2]}", *_equal(keys[start : start + 2])])
        message = f"{name}: ({columns}) is no flow that exists. Insert it into unit__from_node or unit__to_node first"
        yield refuse(message, "NOT " + exists("_entity", flow))


def _duplicate(entity_class: EntityClass, unless: str = "0") -> str:
    name = entity_class.name
    message = f"{name}: a row with this {', '.join(entity_class.columns)} exists already. Use UPDATE to change it"
    return refuse(message, f"NOT ({unless}) AND " + exists("_entity", _is(name, _keys(entity_class, "NEW"))))


def _set_values(entity_class: EntityClass, *, had_values: bool) -> list[str]:
    """Set only the columns that differ from before, which leaves the others' time series alone."""
    rows = [
        f"SELECT {literal(name)} p, NEW.{quoted(name)} v, {f'OLD.{quoted(name)}' if had_values else 'NULL'} was"
        for name in PARAMETERS[entity_class.name]
    ]
    if not rows:
        return []
    return [
        f"INSERT INTO _set_value SELECT id, p, nullif(v, '') FROM _entity, ({' UNION ALL '.join(rows)}) "
        f"WHERE {_is(entity_class.name, _keys(entity_class, 'NEW'))} AND v IS NOT was"
    ]


def _references(entity_class: EntityClass) -> Iterator[tuple[int, str]]:
    """For the OLD row, each position at which other entities name it, and the condition that finds them."""
    old = _keys(entity_class, "OLD")
    for position in range(len(ELEMENTS)):
        users = [c.name for c in CLASSES.values() if c.dimensions[position : position + 1] == (entity_class.name,)]
        if users:
            yield position, f"class IN ({', '.join(map(literal, users))}) AND {_equal(old, position)[0]}"
    for direction, flow_class in FLOW_CLASSES.items():
        if flow_class == entity_class.name:
            for user in CLASSES.values():
                for start in flow_positions(user):
                    flow = _equal([*old, literal(direction)], start)
                    yield start, " AND ".join([f"class = {literal(user.name)}", *flow])


def _insert(entity_class: EntityClass) -> list[str]:
    keys = _keys(entity_class, "NEW")
    return [
        *_checks(entity_class),
        _duplicate(entity_class),
        f"INSERT INTO _entity (class, {', '.join(ELEMENTS[: len(keys)])}) "
        f"VALUES ({literal(entity_class.name)}, {', '.join(keys)})",
        *_set_values(entity_class, had_values=False),
    ]


def _update(entity_class: EntityClass) -> list[str]:
    old, new = _keys(entity_class, "OLD"), _keys(entity_class, "NEW")
    same = " AND ".join(f"{before} IS {after}" for before, after in zip(old, new, strict=True))
    renamed = [(0, _is(entity_class.name, old)), *_references(entity_class)]
    return [
        *_checks(entity_class),
        _duplicate(entity_class, unless=same),
        *(
            f"UPDATE _entity SET {', '.join(_equal(new, start))} WHERE NOT ({same}) AND {condition}"
            for start, condition in renamed
        ),
        *([] if entity_class.dimensions else [renames.of_entity(entity_class.name)]),
        *_set_values(entity_class, had_values=True),
    ]


def _delete(entity_class: EntityClass) -> list[str]:
    conditions = [condition for _, condition in _references(entity_class)]
    conditions.append(_is(entity_class.name, _keys(entity_class, "OLD")))
    deletions = [f"DELETE FROM _entity WHERE {condition}" for condition in conditions]
    return [_note_last_input(), *deletions] if entity_class.name == "node" else deletions


def _note_last_input() -> str:
    """Without this note, a plant that has lost its fuel could not be told from one that needs none."""
    elsewhere = "element1 = flow.element1 AND element2 <> OLD.name"
    has_input, has_output = (exists("_entity", f"class = '{name}' AND {elsewhere}") for name in UNIT_FLOWS)
    return (
        "INSERT INTO _set_value SELECT owner.id, 'deleted_input', OLD.name FROM _entity flow "
        "JOIN _entity owner ON owner.class = 'unit' AND owner.element1 = flow.element1 "
        f"WHERE flow.class = 'unit__from_node' AND flow.element2 = OLD.name AND {has_output} AND NOT {has_input}"
    )
