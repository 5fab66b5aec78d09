"""Telling what a database is, and bringing its tables, catalogue and views up to date."""

import hashlib
import logging
from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import cache
from pathlib import Path

from sqlalchemy import Connection, delete, insert, select, update

from spinelike._catalogue import CLASSES, PARAMETERS, RESULTS
from spinelike._errors import InputError, Mistake
from spinelike._packaged import packaged_folder
from spinelike._store import (
    class_views,
    procedures,
    renames,
    result_views,
    statistics,
    table_triggers,
    tables,
    value_views,
)
from spinelike._store.connection import INCOMPLETE
from spinelike._store.sql import Definition, quoted

APPLICATION_ID = int.from_bytes(b"SpLk")
_TOOLBOX_TABLES = {"alembic_version", "parameter_definition", "parameter_value"}
_UPDATE = "Install a later release of spinelike."
# The .clone of the sqlite3 shell fails on a table with a generated column, and copies the others.
_LOST_ENTITIES = "SELECT (SELECT max(entity_id) FROM _value) > (SELECT coalesce(max(id), 0) FROM _entity)"

# Alembic cannot run inside itself, so the alembic command brings its own.
MigrationRunner = Callable[[Connection], None]

_log = logging.getLogger("spinelike")


class Age(Enum):
    CURRENT = auto()
    OLD_VIEWS = auto()
    OLD_TABLES = auto()


@cache
def _definitions() -> list[Definition]:
    modules = (table_triggers, renames, class_views, value_views, procedures, result_views, statistics)
    return [definition for module in modules for definition in module.definitions()]


def _class_rows() -> list[tuple[str, str, str]]:
    return [(c.name, ",".join(c.dimensions), c.description) for c in CLASSES.values()]


def _parameter_rows() -> list[tuple[object, ...]]:
    return [
        (class_name, p.name, p.kind, p.unit, p.default, p.description + _options(p.options))
        for class_name, parameters in PARAMETERS.items()
        for p in parameters.values()
    ]


def _options(options: tuple[str, ...]) -> str:
    return f" One of: {', '.join(options)}." if options else ""


@cache
def _fingerprint() -> str:
    names = [definition.name for definition in _definitions()]
    return hashlib.sha256(repr((_class_rows(), _parameter_rows(), names)).encode()).hexdigest()


def _stored(connection: Connection) -> dict[str, Definition]:
    rows = connection.exec_driver_sql("SELECT name, type, sql FROM sqlite_master").all()
    return {name.lower(): Definition(name, kind, sql) for name, kind, sql in rows}


def _ours(connection: Connection) -> set[str]:
    return set(connection.scalars(select(tables.generated.c.name)))


def _names_in_use(stored: dict[str, Definition], ours: set[str]) -> list[str]:
    """The names of views that are new to this database, and that its owner has given to something else."""
    return [d.name for d in _definitions() if d.type == "view" and d.name in stored and d.name not in ours]


def _wanted(stored: dict[str, Definition], ours: set[str]) -> list[Definition]:
    """A later release must not shut anyone out by adding a view, so the owner's keeps the name."""
    taken = _names_in_use(stored, ours)
    triggers = tuple(f"_{name}_instead_" for name in taken)
    return [d for d in _definitions() if d.name not in taken and not d.name.startswith(triggers)]


def has_our_tables(names: Iterable[str]) -> bool:
    return {"_state", "_generated", "_entity", "alembic_version"} <= set(names)


def age(connection: Connection, path: Path) -> Age:
    """How far behind the database is. One that is foreign or newer is refused."""
    stored = _stored(connection)
    if not has_our_tables(stored):
        is_marked = connection.exec_driver_sql("PRAGMA application_id").scalar() == APPLICATION_ID
        raise InputError(Mistake(str(path), *INCOMPLETE) if is_marked else _foreign(path, stored))
    if connection.exec_driver_sql(_LOST_ENTITIES).scalar():
        raise InputError(Mistake(str(path), *INCOMPLETE))
    revision = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    if revision > tables.REVISION:
        raise InputError(Mistake(str(path), f"a newer spinelike wrote this database (format {revision})", _UPDATE))
    if revision < tables.REVISION:
        _require_free_names(stored, _ours(connection), path)
        return Age.OLD_TABLES
    # Comparing each view's own text also finds one that was dropped or replaced.
    ours = _ours(connection)
    intact = all(stored.get(definition.name) == definition for definition in _wanted(stored, ours))
    if intact and connection.scalar(select(tables.state.c.fingerprint)) == _fingerprint():
        return Age.CURRENT
    if unknown := _unknown_entries(connection):
        cause = f"a newer spinelike wrote this database: this one does not know {', '.join(unknown[:3])}"
        raise InputError(Mistake(str(path), cause, _UPDATE))
    _require_free_names(stored, ours, path)
    return Age.OLD_VIEWS


def _foreign(path: Path, stored: dict[str, Definition]) -> Mistake:
    if stored.keys() >= _TOOLBOX_TABLES:
        return Mistake(
            str(path), "this is a Spine Toolbox database", f"Import it with: spinelike import NEW.sqlite {path}"
        )
    cause = "this is not a spinelike database" if stored else "the file is empty"
    return Mistake(str(path), cause, "Create one with: spinelike init NEW.sqlite")


def _unknown_entries(connection: Connection) -> list[str]:
    """What the data use and the catalogue lacks. An unused entry of another release does no harm."""
    classes = connection.scalars(select(tables.entity.c["class"]).distinct())
    parameters = connection.execute(
        select(tables.entity.c["class"], tables.value.c.parameter)
        .join_from(tables.value, tables.entity, tables.value.c.entity_id == tables.entity.c.id)
        .distinct()
    )
    results = connection.scalars(select(tables.result_series.c.name).distinct())
    return [
        *(name for name in classes if name not in CLASSES),
        *(f"{name} of {owner}" for owner, name in parameters if name not in PARAMETERS.get(owner, ())),
        *(f"result_{name}" for name in results if name not in RESULTS),
    ]


def _require_free_names(stored: dict[str, Definition], ours: set[str], path: Path) -> None:
    taken = [
        Mistake(
            str(path),
            f"your {found.type} '{found.name}' has the name of a {wanted.type} of spinelike's",
            "Rename or drop it.",
        )
        for wanted in _wanted(stored, ours)
        if (found := stored.get(wanted.name)) and (found.name not in ours or found.type != wanted.type)
    ]
    if taken:
        raise InputError(*taken)


def run_migrations(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(packaged_folder("_migrations", "migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def bring_up_to_date(connection: Connection, *, migrate: bool, runner: MigrationRunner = run_migrations) -> None:
    """Replace our views and triggers, and between the two steps migrate the tables if asked."""
    before = _stored(connection)
    ours = _ours(connection) if before else set()
    wanted = _wanted(before, ours)
    for name in _names_in_use(before, ours):
        _log.warning("spinelike's view %s is left out, as your own %s has that name.", name, before[name].type)
    for found in before.values():
        if found.name in ours and found.type != "table":
            connection.exec_driver_sql(f"DROP {found.type} IF EXISTS {quoted(found.name)}")
    if migrate:
        runner(connection)
    for definition in wanted:
        connection.exec_driver_sql(definition.sql)
    # Dropping a view takes the user's own triggers on it along.
    after = _stored(connection)
    for name, found in before.items():
        if found.type == "trigger" and found.name not in ours and name not in after:
            connection.exec_driver_sql(found.sql)
    _write_catalogue(connection, wanted)


def _write_catalogue(connection: Connection, generated: list[Definition]) -> None:
    for table, rows in (
        (tables.entity_class, _class_rows()),
        (tables.parameter, _parameter_rows()),
        (tables.generated, [definition[:2] for definition in generated]),
    ):
        connection.execute(delete(table))
        connection.execute(insert(table), [dict(zip(table.columns.keys(), row, strict=True)) for row in rows])
    connection.execute(update(tables.state).values(fingerprint=_fingerprint()))
