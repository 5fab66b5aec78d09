"""Transactions on a SQLite file, with waiting for locks and SQLite's errors in the user's terms."""

import logging
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from spinelike._data.sqlite_files import file_uri, is_cut_short
from spinelike._errors import InputError, Mistake

LOCK_WAIT_VARIABLE = "SPINELIKE_LOCK_WAIT"
_DEFAULT_LOCK_WAIT = 60.0
# SQLite's own wait is deaf to Ctrl-C, so it is kept short and repeated.
_LOCK_POLL = 0.25

# Generated columns came with this release.
_OLDEST_SQLITE = (3, 31)

_log = logging.getLogger("spinelike")

_DAMAGED = ("the database is damaged", "Restore it from a copy, or try .recover in the sqlite3 shell.")
_CUT_SHORT = ("the database is damaged: the end of the file is missing", "Copy or download it again.")
INCOMPLETE = (
    "the database is incomplete: part of its data is missing, as in a copy made with .clone in the sqlite3 shell",
    "Copy the original again, as a file or with .backup.",
)
READ_ONLY = ("the database or its folder is read-only", "Make it writable, or work on a copy in another folder.")
_EXPLANATIONS = {
    sqlite3.SQLITE_BUSY: (
        "another program keeps the database locked",
        f"Commit or close its open transaction, or set {LOCK_WAIT_VARIABLE} to more seconds.",
    ),
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: ("the database or its journal cannot be opened", "Check the permissions and free space."),
    sqlite3.SQLITE_FULL: ("the disk is full", "Free some space. The database is as it was."),
    sqlite3.SQLITE_IOERR: ("the disk refused to read or write", "Check its free space. The database is as it was."),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: (
        "this is not a SQLite database",
        "To read a model from another format, use: spinelike import NEW.sqlite FILE",
    ),
}


def _require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        found, needed = (".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, _OLDEST_SQLITE))
        fix = "Use a Python that brings its own SQLite, such as one from python.org, uv or conda."
        raise InputError(Mistake("", f"this Python has SQLite {found}, and spinelike needs {needed} or later", fix))


@lru_cache(maxsize=16)
def _engine(uri: str) -> Engine:
    def connect() -> sqlite3.Connection:
        _require_recent_sqlite()
        return sqlite3.connect(uri, uri=True, timeout=_LOCK_POLL, isolation_level=None)

    return create_engine("sqlite://", creator=connect, poolclass=NullPool)


def driver(connection: Connection) -> sqlite3.Connection:
    """The connection beneath SQLAlchemy, for bulk rows, where an object for each would cost more than the query."""
    raw: Any = connection.connection.driver_connection
    return raw  # type: ignore[no-any-return]


def _code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def explaining_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        original = error.orig if isinstance(error, DBAPIError) else error
        cause, fix = _EXPLANATIONS.get(_code(original), (f"SQLite says: {original}", ""))
        raise InputError(Mistake(str(path), cause, fix)) from error
    except OSError as error:
        raise InputError(Mistake(str(path), error.strerror or str(error))) from error


def _lock_wait() -> float:
    text = os.environ.get(LOCK_WAIT_VARIABLE, _DEFAULT_LOCK_WAIT)
    try:
        return float(text)
    except ValueError:
        raise InputError(Mistake(LOCK_WAIT_VARIABLE, f"{text!r} is not a number", "Give seconds.")) from None


def _wait_for(lock: Callable[[], object], path: Path, patience: float) -> None:
    started, announced = time.monotonic(), False
    while True:
        try:
            lock()
        except sqlite3.OperationalError as error:
            waited = time.monotonic() - started
            if _code(error) != sqlite3.SQLITE_BUSY or not waited < patience:
                raise
            if waited > 1 and not announced:
                _log.warning("Another program has locked %s. Waiting up to %g s for it.", path, patience)
                announced = True
        else:
            return


@contextmanager
def transaction(path: Path, *, write: bool, wait: bool = True) -> Iterator[Connection]:
    """One snapshot of an existing file, or sole use of it. The lock comes first, so that no later step waits."""
    with explaining_errors(path), _engine(file_uri(path.absolute(), "rw")).connect() as connection:
        raw, patience = driver(connection), _lock_wait() if wait else 0
        with connection.begin():
            if write:
                _wait_for(lambda: raw.execute("BEGIN EXCLUSIVE"), path, patience)
            else:
                raw.execute("BEGIN")
                _wait_for(lambda: raw.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchall(), path, patience)
            if is_cut_short(raw, path):
                raise InputError(Mistake(str(path), *_CUT_SHORT))
            yield connection


@contextmanager
def in_memory() -> Iterator[Connection]:
    with _engine("file::memory:").connect() as connection:
        yield connection


@contextmanager
def private_copy(source: Connection) -> Iterator[Connection]:
    """A copy that SQLite keeps in memory, or if it is large in a temporary file, and then forgets."""
    with _engine("").connect() as connection, connection.begin():
        driver(source).backup(driver(connection))
        driver(connection).execute("BEGIN")
        yield connection
