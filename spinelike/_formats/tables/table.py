"""A grid with its header found."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from spinelike._catalogue import PARAMETERS
from spinelike._data.scalars import placed, shown
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formats.tables.cells import is_blank, text_of
from spinelike._formats.tables.conventions import CONTINUED, INPUT_TABLES
from spinelike._formats.tables.headers import Header, header_above_times, texts_of
from spinelike._formats.tables.names import loosely
from spinelike._formats.tables.shapes import (
    ROWS_BEFORE_HEADER,
    WIDE,
    column_name,
    folded,
    is_known_column,
    key_columns,
    near_miss,
    table_named,
    tables_fitting,
)
from spinelike._formats.tables.sources import Grid
from spinelike._formats.workbook import Cell

T = TypeVar("T")


@dataclass
class Table:
    grid: Grid
    # An input table's name, or WIDE.
    shape: str
    header_row: int
    headers: list[str]
    # The position of each column, by its name as the catalogue would spell it.
    columns: dict[str, int]
    # The rows that hold something, as wide as the header, and where each is in the grid.
    rows: list[Sequence[Cell]]
    positions: list[int]
    # By column, what the other rows of the header say.
    remarks: Sequence[Sequence[str]] = ()

    def remarks_on(self, column: int) -> Sequence[str]:
        return self.remarks[column] if column < len(self.remarks) else ()

    def read(self, row: int, column: int, read: Callable[[Cell], T]) -> T:
        """What `read` makes of a cell; its errors get the cell's place."""
        try:
            return read(self.rows[row][column])
        except InputError as error:
            raise placed(error, self.place(row, column)) from None

    def text(self, row: int, column: str) -> str:
        return self.read(row, self.columns[column], text_of) if column in self.columns else ""

    def place(self, row: int, column: int) -> str:
        return f"{self.grid.place(self.positions[row], column)} ({self.headers[column]})"

    def header_place(self, column: int) -> str:
        return self.grid.place(self.header_row, column)

    def other_columns(self, *known: str) -> Iterator[int]:
        """The columns besides these that hold something."""
        used = {self.columns.get(name) for name in known}
        return (column for column in range(len(self.headers)) if column not in used and not self.is_empty(column))

    def is_empty(self, column: int) -> bool:
        return all(is_blank(row[column]) for row in self.rows)

    def unused(self, column: int) -> Mistake:
        name = f"the column {shown(self.headers[column])}" if self.headers[column] else "a column with no header"
        return Mistake(self.header_place(column), f"{name} was not used")


def _columns(grid: Grid, row: int, shape: str, headers: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, name in enumerate(map(column_name, headers)):
        is_a_name = shape == WIDE and name not in ("time", "date", "alternative")
        if name in columns and is_known_column(name) and name != CONTINUED and not is_a_name:
            raise InputError(Mistake(grid.place(row, column), f"the column {shown(name)} appears twice", "Keep one."))
        columns.setdefault(name, column)
    return columns


def _body(grid: Grid, header: Header, shape: str, mistakes: list[Mistake]) -> tuple[list[Sequence[Cell]], list[int]]:
    width, rows, positions = len(header.names), [], []
    above = grid.rows[header.row : header.body]
    for position, row in enumerate(islice(grid.rows, header.body, None), header.body):
        # Files that were joined end to end repeat their header; in a single column it could be a name.
        if all(map(is_blank, row)) or (row in above and width > 1):
            continue
        if shape == WIDE and isinstance(row[0], str) and row[0].startswith("# "):
            continue
        if len(row) > width and not all(map(is_blank, row[width:])):
            cause = f"the row has {len(row)} cells and the header has {width}"
            fix = f"Put quotes around a list or a number that contains {grid.delimiter!r}."
            mistakes.append(Mistake(grid.place(position, width), cause, fix))
            continue
        rows.append(row if len(row) >= width else [*row, *[None] * (width - len(row))])
        positions.append(position)
    return rows, positions


def find_table(grid: Grid, mistakes: list[Mistake], mapped: Collection[str] = ()) -> Table | None:
    """The table under a header that we know, that --map names, or that stands above times. None if there is none."""
    download = header_above_times(grid)
    if download and {loosely(name) for name in download.names} & {loosely(name) for name in mapped}:
        shape, header = WIDE, download
    elif known := _known_header(grid):
        shape, header = known
        if shape == WIDE and download and download.row == header.row:
            header = download
    elif download and (mapped or _meant_as(grid) in (None, "time_series")):
        shape, header = WIDE, download
    else:
        _refuse_if_meant_as_input(grid)
        return None
    columns = _columns(grid, header.row, shape, header.names)
    return Table(grid, shape, header.row, header.names, columns, *_body(grid, header, shape, mistakes), header.remarks)


def _known_header(grid: Grid) -> tuple[str, Header] | None:
    """The first row whose names fit a shape. A line that starts with # is tried last."""
    named, count = table_named(grid.name), min(len(grid.rows), ROWS_BEFORE_HEADER + grid.comments)
    for position in (*range(grid.comments, count), *range(grid.comments)[-1:]):
        headers = texts_of(grid.rows[position])
        names = set(map(column_name, filter(None, headers)))
        shapes = tables_fitting(grid.name, names)
        if named and not shapes and len(names) > 1 and names & PARAMETERS.get(named, {}).keys():
            break  # A header without its key column. Going on could take a row of data for the header.
        if len(shapes) > 1:
            fix = f"Name the file or sheet after its class: {' or '.join(shapes[:6])}."
            raise InputError(Mistake(grid.where, "its columns fit more than one class", fix))
        if shapes and not _is_title(grid, position):
            return shapes[0], Header(position, headers, position + 1)
    return None


def _meant_as(grid: Grid) -> str | None:
    return table_named(grid.name) or near_miss(folded(grid.name), INPUT_TABLES)


def _is_title(grid: Grid, position: int) -> bool:
    """Whether the row only names the class, such as "Node" above the header of the nodes."""
    words = [column_name(text) for text in texts_of(grid.rows[position]) if text]
    if len(words) != 1 or words == ["name"]:
        return False
    below = (row for row in grid.rows[position + 1 : ROWS_BEFORE_HEADER] if not all(map(is_blank, row)))
    return any(column_name(text) in ("name", words[0]) for text in texts_of(next(below, ())))


def _refuse_if_meant_as_input(grid: Grid) -> None:
    if named := table_named(grid.name):
        fix = f"The header of {named} needs the columns {', '.join(key_columns(named, ()))}."
        raise InputError(Mistake(grid.where, "no row is a header that fits", fix))
    if near_miss(folded(grid.name), INPUT_TABLES):
        raise InputError(Mistake(grid.where, "there is no table of this name", did_you_mean(grid.name, INPUT_TABLES)))
