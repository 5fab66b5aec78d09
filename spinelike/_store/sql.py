"""Pieces of SQL for views and triggers. Only names from the catalogue pass through here, never a user's."""

from collections.abc import Sequence
from typing import NamedTuple

from spinelike._store.tables import ELEMENTS

# What a view shows in place of a value that is kept in `time_series`.
SERIES_MARK = "(time series)"


class Definition(NamedTuple):
    name: str
    type: str
    sql: str


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def view(name: str, select: str) -> Definition:
    return Definition(name, "view", f"CREATE VIEW {quoted(name)} AS {select}")


def trigger(moment: str, event: str, target: str, *statements: str, when: str = "") -> Definition:
    """The statements must not use OR IGNORE or OR REPLACE: the user's own conflict clause would override it."""
    name = f"_{target.lstrip('_')}_{moment.split()[0]}_{event.split()[0]}".lower()
    body = "".join(f"  {statement};\n" for statement in statements)
    head = f"CREATE TRIGGER {name} {moment} {event} ON {quoted(target)}" + (f" WHEN {when}" if when else "")
    return Definition(name, "trigger", f"{head} BEGIN\n{body}END")


def writable_view(name: str, select: str, insert: list[str], update: list[str], delete: list[str]) -> list[Definition]:
    bodies = {"INSERT": insert, "UPDATE": update, "DELETE": delete}
    return [view(name, select), *(trigger("INSTEAD OF", event, name, *body) for event, body in bodies.items())]


def procedure(name: str, columns: Sequence[str], *statements: str) -> list[Definition]:
    """A view without rows. Inserting a row into it runs the statements, with that row as their arguments."""
    select = f"SELECT {', '.join(f'NULL AS {quoted(column)}' for column in columns)} WHERE 0"
    return [view(name, select), trigger("INSTEAD OF", "INSERT", name, *statements)]


def refuse(message: str, condition: str) -> str:
    """Before SQLite 3.47 a trigger's message is a constant, so it cannot quote the value found."""
    return f"SELECT RAISE(ABORT, {literal(message)}) WHERE {condition}"


def exists(table: str, condition: str) -> str:
    return f"EXISTS (SELECT 1 FROM {table} WHERE {condition})"


def entity_name(row: str) -> str:
    """The elements of the row, joined."""
    return f"{row}.{ELEMENTS[0]}" + "".join(f" || coalesce('__' || nullif({row}.{e}, ''), '')" for e in ELEMENTS[1:])


def join_value(value: str, series: str, point: str) -> str:
    """Finds the row of a result series at a point. Read it with `value_of`."""
    return f"LEFT JOIN _result_value {value} ON {value}.id = {point}.first_value + {series}.position * {point}.stride"


def value_of(row: str) -> str:
    """A result without a row is 0. NULL is "no value here"."""
    return f"CAST(CASE WHEN {row}.id IS NULL THEN 0 ELSE {row}.value END AS REAL)"


def is_no_name(expression: str) -> str:
    return f"coalesce(trim({expression}), '') = '' OR typeof({expression}) = 'blob'"


def mark_edited(table: str, ids: str) -> list[str]:
    """Stamp these alternatives or scenarios, so that the results which rest on them show as out of date."""
    return [
        "UPDATE _state SET revision = revision + 1",
        f"UPDATE {table} SET revision = (SELECT revision FROM _state) WHERE id IN ({ids})",
    ]
