"""A Spine Toolbox database into a dataset, through the optional spinedb_api."""

import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

from spinelike._data.dataset import Dataset
from spinelike._data.json_text import load_json
from spinelike._data.scalars import placed
from spinelike._data.sqlite_files import file_uri, is_cut_short
from spinelike._errors import InputError, Mistake
from spinelike._formats.spine.document import Json
from spinelike._formats.spine.layout import gather
from spinelike._formats.spine.reader import translate
from spinelike._limits import require_within

_AS_JSON = "Or export it from Spine Toolbox as JSON, and import that."


def read_toolbox(path: str | Path, existing: Dataset | None = None) -> tuple[Dataset, list[Mistake]]:
    """The database's data, and warnings about it. The file itself is only read."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            # spinedb_api locks what it opens, and upgrades an older schema in place.
            copy = Path(folder, "copy.sqlite")
            has_default_activity = _copy(Path(path), copy)
            with warnings.catch_warnings(action="ignore"):  # Its migrations fill screens with SQLAlchemy's.
                document = gather(_content(copy))
    except InputError as error:
        raise placed(error, str(path)) from None
    if not has_default_activity:
        # The upgrade makes whole classes inactive that the older Toolbox ran with.
        document.inactive_by_default.clear()
    return translate(document, existing)


def _copy(source: Path, copy: Path) -> bool:
    """Returns whether the schema has active_by_default."""
    try:
        require_within("file_mb", source.stat().st_size / 1e6, "")
        with (
            closing(sqlite3.connect(file_uri(source.resolve(), "ro"), uri=True)) as original,
            closing(sqlite3.connect(copy)) as target,
        ):
            # Reading first takes the lock or fails; a backup alone would wait for it without end.
            original.execute("BEGIN")
            columns = original.execute("SELECT name FROM pragma_table_info('entity_class')").fetchall()
            if is_cut_short(original, source):
                raise InputError(Mistake("", "the end of the file is missing", "Copy or download it again."))
            original.backup(target)
    except (OSError, sqlite3.Error) as error:
        fix = "Check that it is a Spine Toolbox database, and that no program has locked it."
        raise InputError(Mistake("", f"the database cannot be read ({error})", fix)) from None
    return ("active_by_default",) in columns


def _content(copy: Path) -> Json:
    try:
        import spinedb_api
    except ImportError:
        cause = "reading a Spine Toolbox database needs spinedb_api, which is not installed"
        fix = f"Run pip install spinedb_api. {_AS_JSON}"
        raise InputError(Mistake("", cause, fix)) from None
    from sqlalchemy import URL

    try:
        database = spinedb_api.DatabaseMapping(URL.create("sqlite", database=str(copy)), upgrade=True)
        try:
            with database:
                return _with_lists(spinedb_api.export_data(database, parse_value=_value))
        finally:
            database.close()
    except InputError:
        raise
    except spinedb_api.SpineDBVersionError:
        cause = "the database is newer than the installed spinedb_api"
        raise InputError(Mistake("", cause, f"Run pip install --upgrade spinedb_api. {_AS_JSON}")) from None
    except Exception as error:  # A damaged database can break spinedb_api's migrations in any way.
        detail = " ".join(str(error).split("Please check")[0].split())[:200]
        cause = f"spinedb_api cannot read this as a Spine Toolbox database ({detail})"
        raise InputError(Mistake("", cause, f"Check that Spine Toolbox opens it. {_AS_JSON}")) from None


def _value(blob: bytes | None, value_type: str | None) -> Json:
    value = None if blob is None else load_json(blob.decode())
    return value | {"type": value_type} if isinstance(value, dict) and value_type else value


def _with_lists(content: dict[str, list[Any]]) -> Json:
    return {
        section: [[list(field) if isinstance(field, tuple) else field for field in row] for row in rows]
        for section, rows in content.items()
    }
