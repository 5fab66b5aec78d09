"""What the store and the reader of Spine Toolbox databases both need to know of a SQLite file."""

import os
import sqlite3
from pathlib import Path, PurePath
from urllib.parse import quote


def file_uri(path: PurePath, mode: str) -> str:
    """For an absolute path. `as_uri` would make the server of a Windows share the URI's host, which SQLite refuses."""
    text = path.as_posix()
    return f"file://{'' if text.startswith('/') else '/'}{quote(os.fsencode(text), safe='/:')}?mode={mode}"


def is_cut_short(connection: sqlite3.Connection, path: Path) -> bool:
    """SQLite notices a missing page, but reads the missing end of its last page as zeros. Hold a lock while asking."""
    pages, page_size, journal = (
        connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size", "journal_mode")
    )
    size = path.stat().st_size
    # With a write-ahead log, the newest pages are not in the file yet.
    return bool(size % page_size if journal == "wal" else 0 < size < pages * page_size)
