"""Triggers on the input tables: they delete what depends on a deleted row, and note each edit."""

from collections.abc import Iterator

from spinelike._catalogue import PARAMETERS
from spinelike._store.sql import SERIES_MARK, Definition, exists, literal, mark_edited, procedure, refuse, trigger
from spinelike._store.tables import BASE_ID

# By table, the dependent tables and their columns that hold its id.
_DEPENDANTS = {
    "_entity": [
        ("_value", "entity_id"),
        ("_activity", "entity_id"),
        ("_group_member", "group_id"),
        ("_group_member", "member_id"),
    ],
    "_value": [("_series_row", "value_id")],
    "_alternative": [(table, "alternative_id") for table in ("_value", "_activity", "_scenario_alternative")],
    "_scenario": [("_scenario_alternative", "scenario_id")],
}

# By table, what an edit puts out of date. Every scenario rests on Base.
# Series rows are left to their view, so that an import pays for no trigger on each of them.
_EDITS = {
    "_entity": ("_alternative", str(BASE_ID)),
    "_group_member": ("_alternative", str(BASE_ID)),
    "_value": ("_alternative", "{row}.alternative_id"),
    "_activity": ("_alternative", "{row}.alternative_id"),
    "_scenario_alternative": ("_scenario", "{row}.scenario_id"),
}


def definitions() -> Iterator[Definition]:
    yield from _set_value()
    yield from _value_guards()
    for table, (stamped, column) in _EDITS.items():
        for event, rows in (("INSERT", ["NEW"]), ("UPDATE", ["OLD", "NEW"]), ("DELETE", ["OLD"])):
            ids = ", ".join(column.format(row=row) for row in rows)
            when = " OR ".join(map(_is_no_label, rows)) if table == "_value" else ""
            yield trigger("AFTER", event, table, *mark_edited(stamped, ids), when=when)
    # A new scenario may take the name of one that was solved.
    yield trigger("AFTER", "INSERT", "_scenario", *mark_edited("_scenario", "NEW.id"))
    # A renamed scenario takes its runs along. This tells a solve that is under way.
    yield trigger("AFTER", "UPDATE OF name", "_scenario", "UPDATE _state SET revision = revision + 1")
    for table, dependants in _DEPENDANTS.items():
        deletions = (f"DELETE FROM {dependant} WHERE {column} = OLD.id" for dependant, column in dependants)
        yield trigger("BEFORE", "DELETE", table, *deletions)


def _is_no_label(row: str) -> str:
    labels = (name for parameters in PARAMETERS.values() for name, each in parameters.items() if each.is_label)
    return f"{row}.parameter NOT IN ({', '.join(map(literal, labels))})"


def _set_value() -> Iterator[Definition]:
    """Sets or clears one Base value."""
    key = f"entity_id = NEW.entity_id AND parameter = NEW.parameter AND alternative_id = {BASE_ID}"
    yield from procedure(
        "_set_value",
        ("entity_id", "parameter", "value"),
        f"DELETE FROM _value WHERE {key} AND NEW.value IS NULL",
        f"UPDATE _value SET value = NEW.value WHERE {key}",
        "INSERT INTO _value (entity_id, parameter, alternative_id, value) "
        f"SELECT NEW.entity_id, NEW.parameter, {BASE_ID}, NEW.value "
        f"WHERE NEW.value IS NOT NULL AND NOT {exists('_value', key)}",
    )


def _value_guards() -> Iterator[Definition]:
    guards = [
        refuse(
            "the value is binary data. Give a number or text; in Python, convert a NumPy number with float()",
            "typeof(NEW.value) = 'blob'",
        ),
        refuse(
            f"'{SERIES_MARK}' only stands for a series. To copy an entity with its series, use "
            "INSERT INTO copy_entity (class, entity, name). Or copy the rows in the view time_series",
            f"NEW.value = {literal(SERIES_MARK)}",
        ),
    ]
    # Without this, SET demand = demand * 2 would replace a whole series with 0.
    over_series = refuse(
        "this parameter has a time series. Change its rows in the view time_series, or set it to NULL first",
        "OLD.value IS NULL AND NEW.value IS NOT NULL",
    )
    yield trigger("BEFORE", "INSERT", "_value", *guards)
    yield trigger("BEFORE", "UPDATE", "_value", over_series, *guards)
