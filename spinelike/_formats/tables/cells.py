"""One table's cells as names, times and raw values."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from spinelike._catalogue.definitions import Parameter
from spinelike._data.by_draw import check_value
from spinelike._data.instants import (
    DateOrder,
    evident_date_order,
    is_ambiguous_date,
    is_iso,
    looks_like_date,
    parse_instant,
)
from spinelike._data.scalars import DecimalMark, number_readings, parse_number, refusal, shown
from spinelike._data.values import UNSET, Duration
from spinelike._errors import InputError
from spinelike._formats.tables.conventions import MARKS, unguarded
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.workbook import NOT_AVAILABLE, Cell, CellError

NUMERIC_KINDS = ("number", "numbers", "constant")

_NO_VALUE = {"", "#n/a", "#nv", "n/a", "na", "nan", "null", "\\n"}
# What SMARD and ENTSO-E put in a series: "not expected", and "not available".
_NO_POINT = {"-", "–", "n/e", "n.a."}
_DAY_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?")
_JSON_STARTS = ("[", "{", '"')


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return unguarded(cell)
    if isinstance(cell, CellError):
        raise refusal(f"the cell holds {cell.code}", "Mend it in a spreadsheet program, and save the file again.")
    if isinstance(cell, datetime):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return str(Duration(seconds=int(cell.total_seconds())))
    return "" if cell is None else str(cell).lower().removesuffix(".0")


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _is_no_value(cell: Cell) -> bool:
    return cell is None or cell == NOT_AVAILABLE or (isinstance(cell, str) and cell.strip().lower() in _NO_VALUE)


def is_gap(cell: Cell) -> bool:
    """Whether a cell of a series says that it has no value."""
    return _is_no_value(cell) or (isinstance(cell, str) and cell.strip().lower() in _NO_POINT)


@dataclass
class Cells:
    """Reads ambiguous numbers and dates as the flags say, or else as the table's other cells show."""

    _rows: Sequence[Sequence[Cell]]
    _columns: Sequence[int]
    _delimiter: str | None
    _options: TableOptions
    # The order of dates that nothing else settles.
    usual_order: DateOrder | None = None
    # The columns that are not read, but may show the decimal mark.
    others: "Cells | None" = None
    # Gives a parameter's date its offset.
    in_zone: Callable[[str], str] = str
    _times: dict[Cell, str] = field(default_factory=dict)

    def _texts(self) -> Iterator[str]:
        return (cell for row in self._rows for column in self._columns if isinstance(cell := row[column], str))

    def _shows(self, mark: DecimalMark) -> bool:
        return any(number_readings(text).keys() == {mark} for text in self._texts() if mark in text)

    @cached_property
    def _decimal(self) -> DecimalMark | None:
        if self._options.decimal:
            return self._options.decimal
        if self._shows(","):
            return None if self._shows(".") or self._delimiter == "," else ","
        if self._shows("."):
            return "."
        return self.others._decimal if self.others and self._delimiter != "," else None

    @cached_property
    def _point_is_decimal(self) -> bool:
        return self._decimal == "." or (self._decimal is None and self._delimiter == "," and not self._shows(","))

    @cached_property
    def _date_order(self) -> DateOrder | None:
        texts = (text for text in self._texts() if len(text) > 5)
        return self._options.date_order or evident_date_order(texts) or self.usual_order

    def point(self, cell: Cell) -> float | None:
        """A number of a series."""
        try:
            return self.number(cell)
        except InputError:
            if is_gap(cell):
                return None
            raise

    def number(self, cell: Cell) -> float | None:
        if type(cell) is float:
            return cell
        if isinstance(cell, str) and self._point_is_decimal and "_" not in cell:
            try:
                return None if math.isnan(number := float(cell)) else number
            except ValueError:
                pass  # The slower way knows more spellings.
        if _is_no_value(cell):
            return None
        text = text_of(cell)
        readings = number_readings(text)
        if len(set(readings.values())) < 2:
            return parse_number(text, self._options.decimal)
        if self._decimal is None:
            raise refusal(
                f"{shown(text)} is ambiguous: its mark may separate thousands or decimals",
                f"Give --decimal . to read it as {shown(readings['.'])}, or --decimal , for {shown(readings[','])}.",
            )
        return readings[self._decimal]

    def time(self, cell: Cell) -> str:
        """The time in ISO form: as it was typed, if that is one."""
        if (time := self._times.get(cell)) is None:
            time = self._times[cell] = self._iso(text_of(cell))
        return time

    def _iso(self, text: str) -> str:
        if not text:
            raise refusal("the time is missing", "Give one, or remove the row.")
        if is_iso(text):
            parse_instant(text)
            return text
        if _DAY_NUMBER.fullmatch(text):
            fix = "If it is a spreadsheet's count of days, format the column as dates and save the file again."
            raise refusal(f"{shown(text)} is a number, not a date", fix)
        if self._date_order is None and is_ambiguous_date(text):
            raise refusal(
                f"{shown(text)} is ambiguous: the day or the month may come first",
                "Give --date-order dmy or --date-order mdy, or write dates like 2030-01-31.",
            )
        return str(parse_instant(text, self._date_order))

    def value(self, parameter: Parameter, cell: Cell) -> float | str | None:
        """The checked value as it would be typed in SQL. None is "not set"."""
        if is_blank(cell) or (parameter.kind not in ("text", "any") and _is_no_value(cell)):
            return None
        raw = self._typed(parameter, cell)
        if raw is not None and raw != UNSET:
            check_value(parameter, raw)
        return raw

    def _typed(self, parameter: Parameter, cell: Cell) -> float | str | None:
        text = text_of(cell)
        if text.startswith(_JSON_STARTS):
            return text
        if text in MARKS:
            return MARKS[text]
        if parameter.kind in NUMERIC_KINDS:
            # Points with a comma are a list that lost its brackets, which the parser will say.
            may_be_list = parameter.name == "operating_points" and "," in text
            return text if may_be_list else self.number(cell)
        if parameter.kind == "date_time" or (parameter.kind == "moment" and looks_like_date(text)):
            return self.in_zone(self.time(cell))
        if parameter.kind != "text" and (number := number_readings(text).get(".")) is not None:
            return (int(number) if text.isdigit() and number < 1e15 else number) if text_of(number) == text else text
        return text
