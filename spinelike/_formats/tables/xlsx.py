"""Writing tables into one workbook."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from spinelike._data.scalars import refusal, shown
from spinelike._formats.tables.conventions import CONTENTS, LONGEST_SHEET_NAME, guarded, unguarded
from spinelike._formats.tables.layout import Rows

ROWS_IN_A_SHEET = 1_048_576

_NARROWEST_COLUMN = 20


class _AllDigits(float):
    """XlsxWriter formats a number with 16 digits, and some need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def _write_row(workbook: Any, sheet: Any, row: int, cells: Sequence[Any]) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, int | float) and math.isfinite(cell):
            sheet.write_number(row, column, _AllDigits(cell))
        elif cell is not None:
            text = str(cell)
            text = text if unguarded(text) == text else guarded(text)
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup.
                failed = sheet.write_rich_string(row, column, text[:1], workbook.add_format(), text[1:])
            else:
                failed = sheet.write_string(row, column, text)
            if failed:
                raise refusal(f"{shown(text)} is too long for a cell", "Export to a folder of CSV files.")


def _sheet_name(table: str, taken: set[str]) -> str:
    suffixes = chain([""], (f" ({number})" for number in count(2)))
    names = (table[: LONGEST_SHEET_NAME - len(suffix)] + suffix for suffix in suffixes)
    return next(name for name in names if name not in taken)


def _fill(workbook: Any, sheet: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> int:
    """Write a header and the rows under it, and count those."""
    sheet.freeze_panes(1, 0)
    bold = workbook.add_format({"bold": True})
    for column, header in enumerate(columns):
        sheet.set_column(column, column, max(len(header) + 2, _NARROWEST_COLUMN))
        sheet.write_string(0, column, header, bold)
    written = 0
    for written, cells in enumerate(rows, 1):
        _write_row(workbook, sheet, written, cells)
    return written


def write_workbook(tables: Iterable[Rows], path: Path) -> None:
    """A table longer than a sheet goes on in the next. The first sheet lists the others with their full names."""
    options = {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True}
    try:
        with Workbook(str(path), options) as workbook:
            contents, listed = workbook.add_worksheet(CONTENTS), []
            for table, columns, rows in tables:
                remaining = iter(rows)
                head = list(islice(remaining, 1))
                while True:
                    name = _sheet_name(table, set(workbook.sheetnames))
                    part = islice(chain(head, remaining), ROWS_IN_A_SHEET - 1)
                    listed.append((name, table, _fill(workbook, workbook.add_worksheet(name), columns, part)))
                    if not (head := list(islice(remaining, 1))):
                        break
            _fill(workbook, contents, ("sheet", "table", "rows"), listed)
    except FileCreateError as error:
        raise error.args[0] from None
