"""The writable views that span all classes: values, time series, groups, alternatives and scenarios."""

from collections.abc import Iterator, Sequence

from spinelike._data.dataset import BASE
from spinelike._store import renames
from spinelike._store.sql import (
    SERIES_MARK,
    Definition,
    exists,
    is_no_name,
    literal,
    mark_edited,
    refuse,
    view,
    writable_view,
)
from spinelike._store.tables import BASE_ID

_VALUE_JOINS = "_entity e JOIN _value v ON v.entity_id = e.id JOIN _alternative a ON a.id = v.alternative_id"
_VALUE_KEYS = "e.class, e.name AS entity, v.parameter, a.name AS alternative"


def definitions() -> Iterator[Definition]:
    yield view(
        "parameter_definitions",
        "SELECT class, name AS parameter, type, unit, default_value, description FROM _parameter",
    )
    yield from _parameter_values()
    yield from _time_series()
    yield from _entity_groups()
    yield from _entity_alternatives()
    yield from _scenario_alternatives()
    yield from _names("alternatives", "_alternative", protected=BASE)
    yield from _names("scenarios", "_scenario", renamed=renames.of_scenario(), deleted=renames.of_deleted_scenario())


def _named(row: str, column: str) -> str:
    return f"FROM _entity WHERE class = {row}.class AND name = {row}.{column}"


def _entity_id(row: str, column: str = "entity") -> str:
    return f"(SELECT id {_named(row, column)})"


def _alternative_name(row: str) -> str:
    return f"coalesce(nullif({row}.alternative, ''), {literal(BASE)})"


def _alternative_id(row: str) -> str:
    return f"(SELECT id FROM _alternative WHERE name = {_alternative_name(row)})"


def _create(table: str, name: str) -> str:
    return f"INSERT INTO {table} (name) SELECT {name} WHERE NOT {exists(table, f'name = {name}')}"


def _unambiguous(name: str, row: str, column: str = "entity") -> str:
    message = (
        f"{name}: two relationships share this joined name, because their elements contain '__'. "
        "Rename an element, or use the class's own view"
    )
    return refuse(message, f"(SELECT count(*) {_named(row, column)}) > 1")


def _entity_checks(name: str, column: str = "entity") -> list[str]:
    unknown_entity = (
        f"{name}: the column {column} names no entity of this class. Insert it into the class's view first; "
        "a relationship is named by its elements joined by '__'"
    )
    return [
        refuse(
            f"{name}: unknown class. See SELECT DISTINCT class FROM parameter_definitions",
            "NOT " + exists("_class", "name = NEW.class"),
        ),
        refuse(unknown_entity, f"{_entity_id('NEW', column)} IS NULL"),
        _unambiguous(name, "NEW", column),
    ]


def _value_checks(name: str) -> list[str]:
    return [
        *_entity_checks(name),
        refuse(
            f"{name}: unknown parameter for this class. Look it up with: spinelike describe NAME",
            "NOT " + exists("_parameter", "class = NEW.class AND name = NEW.parameter"),
        ),
        _create("_alternative", _alternative_name("NEW")),
    ]


def _is_value(row: str) -> str:
    return f"entity_id = {_entity_id(row)} AND parameter = {row}.parameter AND alternative_id = {_alternative_id(row)}"


def _value_id(row: str) -> str:
    return f"(SELECT id FROM _value WHERE {_is_value(row)})"


def _add_value(value: str, condition: str) -> str:
    return (
        "INSERT INTO _value (entity_id, parameter, alternative_id, value) "
        f"SELECT {_entity_id('NEW')}, NEW.parameter, {_alternative_id('NEW')}, {value} WHERE {condition}"
    )


def _parameter_values() -> list[Definition]:
    name = "parameter_values"
    duplicate = f"{name}: this parameter has a value or a time series in this alternative already. Use UPDATE or DELETE"
    return writable_view(
        name,
        f"SELECT {_VALUE_KEYS}, coalesce(v.value, {literal(SERIES_MARK)}) AS value FROM {_VALUE_JOINS}",
        insert=[
            *_value_checks(name),
            refuse(duplicate, f"{_value_id('NEW')} IS NOT NULL"),
            _add_value("NEW.value", "NEW.value <> ''"),
        ],
        update=[
            _unambiguous(name, "OLD"),
            *_value_checks(name),
            refuse(duplicate, f"{_value_id('NEW')} <> {_value_id('OLD')}"),
            f"DELETE FROM _value WHERE {_is_value('OLD')} AND nullif(NEW.value, '') IS NULL",
            f"UPDATE _value SET entity_id = {_entity_id('NEW')}, parameter = NEW.parameter, "
            f"alternative_id = {_alternative_id('NEW')}, "
            f"value = CASE WHEN NEW.value IS OLD.value THEN value ELSE NEW.value END WHERE {_is_value('OLD')}",
        ],
        delete=[_unambiguous(name, "OLD"), f"DELETE FROM _value WHERE {_is_value('OLD')}"],
    )


def _time_series() -> list[Definition]:
    name = "time_series"
    add_row = [
        *_value_checks(name),
        refuse(f"{name}: the time is missing", is_no_name("NEW.time")),
        refuse(
            f"{name}: the value is binary data. Give a number; in Python, convert a NumPy number with float()",
            "typeof(NEW.value) = 'blob'",
        ),
        refuse(
            f"{name}: this parameter has a plain value, and cannot have both. Set that value to NULL first",
            exists("_value", f"{_is_value('NEW')} AND value IS NOT NULL"),
        ),
        _add_value("NULL", f"{_value_id('NEW')} IS NULL"),
        refuse(
            f"{name}: this series has a row at this time already. Use UPDATE, or DELETE the old rows first",
            exists("_series_row", f"value_id = {_value_id('NEW')} AND time = NEW.time"),
        ),
        f"INSERT INTO _series_row VALUES ({_value_id('NEW')}, NEW.time, nullif(NEW.value, ''))",
        *mark_edited("_alternative", _alternative_id("NEW")),
    ]
    remove_row = [
        _unambiguous(name, "OLD"),
        f"DELETE FROM _series_row WHERE value_id = {_value_id('OLD')} AND time = OLD.time",
        f"DELETE FROM _value WHERE {_is_value('OLD')} AND NOT {exists('_series_row', 'value_id = _value.id')}",
        *mark_edited("_alternative", _alternative_id("OLD")),
    ]
    select = f"SELECT {_VALUE_KEYS}, r.time, r.value FROM {_VALUE_JOINS} CROSS JOIN _series_row r ON r.value_id = v.id"
    return writable_view(name, select, add_row, remove_row + add_row, remove_row)


def _entity_groups() -> list[Definition]:
    name = "entity_groups"

    def is_row(row: str) -> str:
        return f"group_id = {_entity_id(row, 'group_name')} AND member_id = {_entity_id(row, 'member')}"

    add = [
        *_entity_checks(name, "group_name"),
        *_entity_checks(name, "member")[1:],
        refuse(f"{name}: a group cannot be its own member", "NEW.group_name = NEW.member"),
        refuse(f"{name}: the group has this member already", exists("_group_member", is_row("NEW"))),
        f"INSERT INTO _group_member VALUES ({_entity_id('NEW', 'group_name')}, {_entity_id('NEW', 'member')})",
    ]
    remove = [
        *(_unambiguous(name, "OLD", column) for column in ("group_name", "member")),
        f"DELETE FROM _group_member WHERE {is_row('OLD')}",
    ]
    select = (
        "SELECT g.class, g.name AS group_name, m.name AS member "
        "FROM _group_member JOIN _entity g ON g.id = group_id JOIN _entity m ON m.id = member_id"
    )
    return writable_view(name, select, add, remove + add, remove)


def _entity_alternatives() -> list[Definition]:
    name = "entity_alternatives"
    active = "CASE lower(NEW.active) WHEN '1' THEN 1 WHEN 'true' THEN 1 WHEN '0' THEN 0 WHEN 'false' THEN 0 END"

    def is_row(row: str) -> str:
        return f"entity_id = {_entity_id(row)} AND alternative_id = {_alternative_id(row)}"

    add = [
        *_entity_checks(name),
        refuse(f"{name}: active must be 1, 0, 'true' or 'false'", f"{active} IS NULL"),
        _create("_alternative", _alternative_name("NEW")),
        refuse(f"{name}: the entity has a row in this alternative already", exists("_activity", is_row("NEW"))),
        f"INSERT INTO _activity VALUES ({_entity_id('NEW')}, {_alternative_id('NEW')}, {active})",
    ]
    remove = [_unambiguous(name, "OLD"), f"DELETE FROM _activity WHERE {is_row('OLD')}"]
    select = (
        "SELECT e.class, e.name AS entity, a.name AS alternative, active "
        "FROM _activity JOIN _entity e ON e.id = entity_id JOIN _alternative a ON a.id = alternative_id"
    )
    return writable_view(name, select, add, remove + add, remove)


def _scenario_alternatives() -> list[Definition]:
    name = "scenario_alternatives"

    def scenario_id(row: str) -> str:
        return f"(SELECT id FROM _scenario WHERE name = {row}.scenario)"

    def has(row: str, condition: str) -> str:
        return f"scenario_id = {scenario_id(row)} AND {condition}"

    next_rank = f"(SELECT coalesce(max(rank), 0) + 1 FROM _scenario_alternative WHERE {has('NEW', '1')})"
    add = [
        refuse(f"{name}: the scenario is missing", is_no_name("NEW.scenario")),
        refuse(f"{name}: rank must be a whole number", "NEW.rank <> CAST(NEW.rank AS INTEGER)"),
        _create("_scenario", "NEW.scenario"),
        _create("_alternative", _alternative_name("NEW")),
        refuse(
            f"{name}: the scenario has this alternative already",
            exists("_scenario_alternative", has("NEW", f"alternative_id = {_alternative_id('NEW')}")),
        ),
        refuse(
            f"{name}: the scenario has another alternative at this rank, so neither would win",
            exists("_scenario_alternative", has("NEW", "rank = NEW.rank")),
        ),
        "INSERT INTO _scenario_alternative "
        f"VALUES ({scenario_id('NEW')}, {_alternative_id('NEW')}, coalesce(NEW.rank, {next_rank}))",
    ]
    remove = ["DELETE FROM _scenario_alternative WHERE " + has("OLD", f"alternative_id = {_alternative_id('OLD')}")]
    select = (
        "SELECT s.name AS scenario, a.name AS alternative, rank "
        "FROM _scenario_alternative JOIN _scenario s ON s.id = scenario_id JOIN _alternative a ON a.id = alternative_id"
    )
    return writable_view(name, select, add, remove + add, remove)


def _names(
    name: str, table: str, protected: str = "", renamed: Sequence[str] = (), deleted: Sequence[str] = ()
) -> list[Definition]:
    missing = refuse(f"{name}: the name is missing", is_no_name("NEW.name"))
    message, taken = f"{name}: this name exists already", exists(table, "name = NEW.name")
    is_protected = f"(SELECT id FROM {table} WHERE name = OLD.name) = {BASE_ID}"
    guard = [refuse(f"{name}: {protected} cannot be renamed or deleted", is_protected)] if protected else []
    return writable_view(
        name,
        f"SELECT name FROM {table}",
        insert=[missing, refuse(message, taken), f"INSERT INTO {table} (name) VALUES (NEW.name)"],
        update=[
            *guard,
            missing,
            refuse(message, f"NEW.name <> OLD.name AND {taken}"),
            f"UPDATE {table} SET name = NEW.name WHERE name = OLD.name",
            *renamed,
        ],
        delete=[*guard, f"DELETE FROM {table} WHERE name = OLD.name", *deleted],
    )
