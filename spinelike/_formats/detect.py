"""The readers, and choosing the one for a source by its content. A new format is a new row of READERS."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formats.flags import TABLE_FLAGS, URBS_FLAGS, given_flags, unused_flags
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.text import overruled_encoding
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._limits import require_within

_SQLITE = b"SQLite format 3\0"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# An object, or a list that holds no plain word: "[MW],price" is the header of a CSV file. Comments may come first.
_JSON = re.compile(rb'(?:\s|(?://|#)[^\n]*\n|/\*.*?\*/)*+(\{|\[\s*[][{"])', re.DOTALL)
# Byte-order marks, and the zero bytes of UTF-16 and UTF-32.
_ENCODING_BYTES = b"\0\xef\xbb\xbf\xfe\xff"

# A source's data, and the warnings about it.
Read = tuple[Dataset, list[Mistake]]


class Source(NamedTuple):
    path: Path
    # A file's first bytes; none for a folder.
    head: bytes
    options: TableOptions
    urbs: UrbsOptions
    # The model that the source is merged into.
    existing: Dataset | None


@dataclass(frozen=True)
class Reader:
    name: str
    fits: Callable[[Source], bool]
    read: Callable[[Source], Read | None]
    # The flags that it uses. Any other gets a warning or a refusal.
    flags: tuple[str, ...]
    # Whether only reading tells that a source is of this format. If it is not, `read` returns None.
    may_decline: bool = False


# Each imports its reader only when it is chosen, so that the command starts at once.


def _urbs(source: Source) -> Read | None:
    from spinelike._formats.urbs.reader import read_urbs

    return read_urbs(source.path, source.urbs, source.existing, source.options)


def _toolbox(source: Source) -> Read:
    from spinelike._formats.toolbox import read_toolbox

    return read_toolbox(source.path, source.existing)


def _spine(source: Source) -> Read:
    from spinelike._formats.spine import read_spine

    return read_spine(source.path, source.options.encoding, source.existing)


def _tables(source: Source) -> Read:
    from spinelike._formats.tables import read_tables

    return read_tables(source.path, source.options, source.existing)


def _is_workbook(source: Source) -> bool:
    return source.head.startswith(_WORKBOOKS)


def _is_json(source: Source) -> bool:
    return _JSON.match(source.head.translate(None, _ENCODING_BYTES)) is not None


# The first that fits a source reads it.
READERS = (
    Reader("an urbs model", lambda s: _is_workbook(s) or s.path.is_dir(), _urbs, ("--decimal", *URBS_FLAGS), True),
    Reader("a Spine Toolbox database", lambda s: s.head.startswith(_SQLITE), _toolbox, ()),
    Reader("a Spine JSON file", _is_json, _spine, ("--encoding",)),
    Reader("a workbook of tables", _is_workbook, _tables, TABLE_FLAGS),
    Reader("CSV text", lambda _: True, _tables, ("--encoding", *TABLE_FLAGS)),
)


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


def read_source(path: Path, options: TableOptions, existing: Dataset | None, urbs: UrbsOptions | None = None) -> Read:
    """The source's data and the warnings about it. Tables may name entities of the `existing` model."""
    source = Source(path, _head(path), options, urbs or UrbsOptions(), existing)
    given = given_flags(source.options, source.urbs)
    for reader in (reader for reader in READERS if reader.fits(source)):
        unused = [flag for flag in given if flag not in reader.flags]
        if not reader.may_decline:
            unused_flags(path, reader.name, unused)  # A refusal comes before the mistakes that a wrong flag causes.
        if found := reader.read(source):
            warnings = unused_flags(path, reader.name, unused)
            if options.encoding and "--encoding" in reader.flags:
                warnings += overruled_encoding(path, source.head, options.encoding)
            return found[0], [*warnings, *found[1]]
    raise AssertionError("the last reader fits every source")
