"""A workbook (xlsx, xls or ods) as sheets of cells. Formulas give their stored values."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum

from spinelike._errors import InputError, Mistake
from spinelike._formats.cell_addresses import address_of, position_of
from spinelike._formats.sheet_extents import ods_extents, require_room, xlsx_extent
from spinelike._formats.text import read_bytes
from spinelike._limits import require_within


class CellError(NamedTuple):
    """A cell that shows an error such as #N/A or #DIV/0!."""

    code: str


NOT_AVAILABLE = CellError("#N/A")
NOT_CALCULATED = CellError("a formula with no stored result")

# None is an empty cell. A time of day is a timedelta.
Cell: TypeAlias = str | float | bool | datetime | timedelta | CellError | None

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BOOK, _ODS_CONTENT = "xl/workbook.xml", "content.xml"

_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*[^/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_STORED = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)<")
_ADDRESS = re.compile(rb'\sr="([A-Z]{1,3}\d+)"')


@dataclass
class Sheet:
    file: str
    name: str
    # A rectangle that starts at A1.
    rows: list[list[Cell]]
    # Only xlsx shows its error cells; in the other formats they arrive empty.
    shows_errors: bool = True

    def place(self, row: int | None = None, column: int = 0) -> str:
        """The `where` of a mistake in the sheet, or in the cell at these positions in `rows`."""
        sheet = f"{self.file}, sheet '{self.name}'"
        return sheet if row is None else f"{sheet}, cell {address_of(row, column)}"


def is_workbook(path: str | Path) -> bool:
    """Whether the file starts as workbooks do, whatever its name."""
    try:
        with Path(path).open("rb") as file:
            return file.read(4) in (_ZIP, _COMPOUND_FILE)
    except OSError:
        return False


def read_workbook(path: str | Path) -> list[Sheet]:
    content = read_bytes(path)
    try:
        return _sheets(str(path), content)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Damage shows in a dozen ways, among them a Rust panic, which is no Exception.
        cause = f"this is not a workbook, or it is damaged or has a password ({error})"
        fix = "Open it in a spreadsheet program and save it as .xlsx, without a password."
        raise InputError(Mistake(str(path), cause, fix)) from None


def _sheets(file: str, content: bytes) -> list[Sheet]:
    errors = _inspect_archive(file, content) if content.startswith(_ZIP) else {}
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for name in (sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
        grid = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = [[_cell(value) for value in row] for row in grid]
        _put(rows, errors.get(name, {}))
        sheets.append(Sheet(file, name, rows, name in errors))
    return sheets


def _cell(value: str | float | date | time | timedelta) -> Cell:
    if isinstance(value, str):
        return value or None
    if isinstance(value, float | bool):
        return value
    if isinstance(value, int):
        return float(value)
    # Times are fractions of a day, so a column that was filled down drifts off the whole second.
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).replace(microsecond=0)
    if isinstance(value, date):
        return datetime.combine(value, time())
    length = datetime.combine(date.min, value) - datetime.min if isinstance(value, time) else value
    return timedelta(seconds=round(length.total_seconds()))


def _put(rows: list[list[Cell]], cells: dict[tuple[int, int], CellError]) -> None:
    if not cells:
        return
    width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in cells))
    rows += [[] for _ in range(len(rows), max(row for row, _ in cells) + 1)]
    for cells_of_row in rows:
        cells_of_row += [None] * (width - len(cells_of_row))
    for (row, column), cell in cells.items():
        rows[row][column] = cell


def _inspect_archive(file: str, content: bytes) -> dict[str, dict[tuple[int, int], CellError]]:
    """Check the sizes before calamine allocates them, and find by sheet the error cells, which it reads as empty."""
    errors, extents = {}, []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_within("unpacked_mb", sum(part.file_size for part in archive.infolist()) / 1e6, file)
        parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
        if _ODS_CONTENT in parts:
            with archive.open(parts[_ODS_CONTENT]) as stream:
                require_room(file, ods_extents(stream))
        if _BOOK not in parts:
            return {}
        # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet program to do it.
        is_stale = b'fullCalcOnLoad="1"' in archive.read(parts[_BOOK])
        for name, part in _xlsx_parts(archive, parts):
            xml = archive.read(part)
            extents.append(xlsx_extent(name, xml))
            errors[name] = dict(_error_cells(xml, is_stale))
    require_room(file, extents)
    return errors


def _xlsx_parts(archive: zipfile.ZipFile, parts: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Each sheet's name and its part of the archive."""
    links = ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]) for link in links}
    for sheet in ElementTree.fromstring(archive.read(parts[_BOOK])).iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        yield sheet.attrib["name"], parts[posixpath.normpath(targets[link]).lower().lstrip("/")]


def _error_cells(xml: bytes, is_stale: bool) -> Iterator[tuple[tuple[int, int], CellError]]:
    if b't="e"' not in xml and not _FORMULA.search(xml):
        return
    for attributes, body in map(re.Match.groups, _CELL.finditer(xml)):
        stored = _STORED.search(body)
        has_result = not (is_stale and stored[1] == b"0") if stored else b'tr"' in attributes  # Text may be empty.
        if b't="e"' in attributes:
            error = CellError(stored[1].decode() if stored else "#VALUE!")
        elif not has_result and _FORMULA.search(body):
            error = NOT_CALCULATED
        else:
            continue
        if address := _ADDRESS.search(attributes):
            yield position_of(address[1].decode()), error
