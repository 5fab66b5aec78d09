"""Telling a source's format from its content, and reading it."""

import re
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formats.tables import TableOptions
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._limits import require_within

_SQLITE = b"SQLite format 3\0"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# An object, or a list that holds no plain word: "[MW],price" is the header of a CSV file. Comments may come first.
_JSON = re.compile(rb'(?:\s|(?://|#)[^\n]*\n|/\*.*?\*/)*+(\{|\[\s*[][{"])', re.DOTALL)
# Byte-order marks, and the zero bytes of UTF-16 and UTF-32.
_ENCODING_BYTES = b"\0\xef\xbb\xbf\xfe\xff"


def _head(path: Path) -> bytes:
    """A file's first bytes, if it is within the size limit; none for a folder."""
    try:
        if path.is_dir():
            return b""
        if not path.is_file():
            raise InputError(Mistake(str(path), "no such file or folder", "Check the path."))
        require_within("file_mb", path.stat().st_size / 1e6, str(path))
        with path.open("rb") as file:
            return file.read(4096)
    except OSError as error:
        raise InputError(Mistake(str(path), f"it cannot be read ({error.strerror})")) from None


def read_source(
    path: Path, options: TableOptions, existing: Dataset | None, urbs: UrbsOptions | None = None
) -> tuple[Dataset, list[Mistake]]:
    """The source's data and the warnings about it. Tables may name entities of the `existing` model."""
    head = _head(path)
    if path.is_dir() or head.startswith(_WORKBOOKS):
        from spinelike._formats.urbs.reader import read_urbs

        if found := read_urbs(path, urbs or UrbsOptions(), existing, options):
            return found
    if urbs and urbs != UrbsOptions():
        fix = "Leave out --first-step, --steps, --dt, --objective and --urbs-version."
        raise InputError(Mistake(str(path), "this is no urbs workbook, and the options given are for one", fix))
    if head.startswith(_SQLITE):
        from spinelike._formats.toolbox import read_toolbox

        return read_toolbox(path)
    if _JSON.match(head.translate(None, _ENCODING_BYTES)):
        from spinelike._formats.spine import read_spine

        return read_spine(path, options.encoding)
    from spinelike._formats.tables import read_tables

    return read_tables(path, options, existing)
