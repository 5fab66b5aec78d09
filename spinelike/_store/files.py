"""Creating, opening and upgrading a database file."""

import logging
import os
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from difflib import get_close_matches
from itertools import count
from pathlib import Path

from sqlalchemy import Connection

from spinelike._data.sqlite_files import file_uri
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._store import schema
from spinelike._store.connection import READ_ONLY, driver, explaining_errors, in_memory, private_copy, transaction
from spinelike._store.results import missing_figures
from spinelike._store.schema import Age, MigrationRunner, run_migrations

_log = logging.getLogger("spinelike")


def is_vacant(path: Path) -> bool:
    """Whether creating a database here overwrites nothing. A client that opens a new name leaves an empty file."""
    with explaining_errors(path):
        return not os.path.lexists(path) or (path.is_file() and path.stat().st_size == 0)


def is_ours(path: Path) -> bool:
    """Whether the file is a spinelike database, whole or not."""
    with suppress(OSError, sqlite3.Error):
        if path.is_file():
            with path.open("rb") as file:
                header = file.read(72)
            if not header.startswith(b"SQLite format 3"):
                return False
            if any(header[68:]):
                return header[68:] == schema.APPLICATION_ID.to_bytes(4)
            # A copy made with .dump or .clone has our tables, but not our mark in its header.
            with closing(sqlite3.connect(file_uri(path.absolute(), "ro"), uri=True)) as connection:
                return schema.has_our_tables(name for (name,) in connection.execute("SELECT name FROM sqlite_master"))
    return False


def _require_file(path: Path) -> None:
    with explaining_errors(path):
        if path.is_dir():
            raise InputError(Mistake(str(path), "this is a folder, not a database", "Name the .sqlite file."))
        if not path.is_file():
            near = did_you_mean(path.name, _databases_named_like(path))
            raise InputError(Mistake(str(path), "no such file", near or f"Create it with: spinelike init {path}"))


def _databases_named_like(path: Path) -> Iterator[str]:
    names = get_close_matches(path.name, [other.name for other in path.parent.glob("*")], n=20)
    return (name for name in names if is_ours(path.with_name(name)))


def _is_writable(path: Path) -> bool:
    # The journal is made in the same folder.
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def require_writable(path: Path) -> None:
    _require_file(path)
    if not _is_writable(path):
        raise InputError(Mistake(str(path), *READ_ONLY))


@contextmanager
def writing(path: Path) -> Iterator[Connection]:
    """One transaction: all of it is written, or none. A file of an earlier release is brought up to date first."""
    require_writable(path)
    with transaction(path, write=True) as connection:
        age = schema.age(connection, path)
        if age is not Age.OLD_TABLES:
            if age is Age.OLD_VIEWS:
                schema.bring_up_to_date(connection, migrate=False)
            yield connection
            return
    _upgrade_unasked(path)
    with transaction(path, write=True) as connection:
        yield connection


@contextmanager
def reading(path: Path, *, untouched: bool = False) -> Iterator[Connection]:
    """One snapshot. A file of an earlier release is brought up to date, or if that cannot be, a copy of it is."""
    _require_file(path)
    with transaction(path, write=False) as connection:
        if schema.age(connection, path) is Age.CURRENT:
            yield connection
            return
    if not untouched and _is_writable(path):
        # Reading must not wait for another program's lock, nor fail for a full disk.
        with suppress(InputError):
            with transaction(path, write=True, wait=False):
                pass
            with writing(path):
                pass
    with transaction(path, write=False) as connection:
        if (age := schema.age(connection, path)) is Age.CURRENT:
            yield connection
            return
        with private_copy(connection) as copy:
            schema.bring_up_to_date(copy, migrate=age is Age.OLD_TABLES)
            yield copy


@contextmanager
def creating(path: Path, runner: MigrationRunner = run_migrations) -> Iterator[Connection]:
    """A new database to fill. It is built in memory, and the file appears whole or not at all."""
    if not is_vacant(path):
        raise InputError(_taken(path))
    if not path.parent.is_dir():
        raise InputError(Mistake(str(path), f"the folder {path.parent} does not exist", "Create it first."))
    with explaining_errors(path), in_memory() as connection:
        with connection.begin():
            driver(connection).execute("BEGIN")
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            schema.bring_up_to_date(connection, migrate=True, runner=runner)
            yield connection
        _save_as(driver(connection), path)


def _taken(path: Path) -> Mistake:
    return Mistake(str(path), "this exists already, and is never overwritten", "Choose another name, or delete it.")


def _save_as(source: sqlite3.Connection, path: Path) -> None:
    draft = path.with_name(f".spinelike-{uuid.uuid4().hex}.tmp")
    try:
        with closing(sqlite3.connect(draft)) as target:
            target.execute("PRAGMA journal_mode = OFF")
            source.backup(target)
        _publish(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _publish(draft: Path, path: Path) -> None:
    if not is_vacant(path):
        raise InputError(_taken(path))
    # SQLite would play the journal of a deleted namesake into the new file.
    for suffix in ("-journal", "-wal"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    try:
        # Unlike a rename, a link fails if another process has taken the name just now.
        os.link(draft, path)
    except OSError:
        if not is_vacant(path):
            raise InputError(_taken(path)) from None
        draft.replace(path)


def free_name(folder: Path, database: Path, label: str) -> Path:
    """The first of db.label-1.sqlite, db.label-2.sqlite, … that is not taken."""
    names = (folder / f"{database.stem}.{label}-{number}{database.suffix}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def upgrade(path: Path, runner: MigrationRunner = run_migrations) -> Path | None:
    """Bring the database up to date and return its backup, or None if there was nothing to do."""
    _require_file(path)
    with transaction(path, write=False) as connection:
        if schema.age(connection, path) is Age.CURRENT:
            return None
        require_writable(path)
        backup = free_name(path.parent, path, "backup")
        _save_as(driver(connection), backup)
    try:
        with transaction(path, write=True) as connection:
            # Another process may have done it meanwhile, and then has a backup of its own.
            if is_old := schema.age(connection, path) is not Age.CURRENT:
                schema.bring_up_to_date(connection, migrate=True, runner=runner)
    except InputError:
        backup.unlink()
        raise
    if not is_old:
        backup.unlink()
    return backup if is_old else None


def _upgrade_unasked(path: Path) -> None:
    if backup := upgrade(path):
        _log.warning("%s was upgraded to this release's format. It is kept as it was in %s.", path, backup)
        with transaction(path, write=False) as connection:
            for note in missing_figures(connection)[:3]:
                _log.warning("%s", note)
