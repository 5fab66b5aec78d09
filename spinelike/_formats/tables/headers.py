"""Finding the header of a download: the rows above the first that has a time."""

from collections.abc import Sequence
from typing import NamedTuple

from spinelike._formats.tables.cells import is_blank, text_of
from spinelike._formats.tables.shapes import ROWS_BEFORE_HEADER
from spinelike._formats.tables.sources import Grid
from spinelike._formats.tables.time_columns import holds_date
from spinelike._formats.tables.units import is_unit
from spinelike._formats.workbook import Cell, CellError

# Downloads have their time at the left, after a few labels at most.
_SEARCHED_COLUMNS = 12


class Header(NamedTuple):
    row: int
    names: list[str]
    # The row of the grid at which the data start.
    body: int
    # For each column, its cells in the header's other rows, such as its unit.
    remarks: Sequence[Sequence[str]] = ()


def texts_of(row: Sequence[Cell]) -> list[str]:
    return [cell.code if isinstance(cell, CellError) else text_of(cell) for cell in row]


def _dated(row: Sequence[Cell]) -> set[int]:
    return {column for column, cell in enumerate(row[:_SEARCHED_COLUMNS]) if holds_date(cell)}


def _first_data_row(grid: Grid, filled: list[int]) -> int | None:
    """A title may hold a date too, but the row under it has none in that column."""
    for position, following in zip(filled[1:], [*filled[2:], filled[-1]], strict=False):
        row = grid.rows[position]
        if len(row) > 1 and position >= grid.comments and _dated(row) & _dated(grid.rows[following]):
            return position
    return None


def header_above_times(grid: Grid) -> Header | None:
    filled = [position for position, row in enumerate(grid.rows[:ROWS_BEFORE_HEADER]) if not all(map(is_blank, row))]
    if len(filled) < 2 or (body := _first_data_row(grid, filled)) is None:
        return None
    above = [position for position in filled if grid.comments <= position < body] or [filled[filled.index(body) - 1]]
    times = _dated(grid.rows[body])
    rows = {position: texts_of(grid.rows[position]) for position in above}

    def over_values(position: int) -> list[str]:
        return [text for column, text in enumerate(rows[position]) if text and column not in times]

    if len(above) > 2 and not over_values(above[-1]):
        levels = [position for position in above[:-1] if over_values(position)]
        return _joined(levels[0], [rows[level] for level in levels], rows[above[-1]], body) if levels else None
    if len(above) > 1 and all(map(is_unit, over_values(above[-1]))) and over_values(above[-2]):
        return Header(above[-2], rows[above[-2]], body, [[text] for text in rows[above[-1]]])
    return Header(above[-1], rows[above[-1]], body)


def _joined(row: int, levels: list[list[str]], index_names: list[str], body: int) -> Header:
    """pandas writes a row for each level of its columns. As many are joined as it takes to tell the columns apart."""
    width = max(map(len, levels))
    columns = [[level[column] if column < len(level) else "" for level in levels] for column in range(width)]
    depth = next((n for n in range(1, len(levels)) if len({tuple(cells[:n]) for cells in columns}) == width), None)
    names = ["_".join(filter(None, cells[:depth])) for cells in columns]
    for column, name in enumerate(index_names[:width]):
        names[column] = name or names[column]
    return Header(row, names, body, columns)
