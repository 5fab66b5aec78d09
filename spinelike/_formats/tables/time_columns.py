"""Telling from their content which columns hold a table's times."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from spinelike._data.instants import is_iso, is_spelled_as_date
from spinelike._formats.tables.zones import ABBREVIATION
from spinelike._formats.workbook import Cell

_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?:\s?[ap]\.?m\.?)?"
_CLOCKS = re.compile(rf"{_CLOCK}(?:\s?[-–]\s?{_CLOCK}|\s?z|\+\d\d:?\d\d)?", re.IGNORECASE)
_BETWEEN = re.compile(r"\s+(?:[-–—]|to|bis)\s+|–|(?<=[\dZ])/(?=\d{4}-\d\d-\d\d)")
# An interval, or else a time that is west of Greenwich.
_DASHED = re.compile(r"(.*?(?<![\d:])(\d\d?):(\d\d))-((\d\d?):(\d\d))")
_ZONE_MARK = re.compile(rf"\s*(?:\(({ABBREVIATION})\)|\s((?!utc){ABBREVIATION}))$", re.IGNORECASE)
_END_HEADER = re.compile(r"(?<![a-z])(?:end|ende|bis|to|until|stop)(?:time|date)?(?![a-z])", re.IGNORECASE)
_SAMPLED_ROWS = 5
_DAY_MINUTES = 24 * 60


class Interval(NamedTuple):
    """The texts in a time cell. The end may be empty, or only a time of day."""

    start: str
    end: str
    # The start's zone, such as CEST.
    mark: str


def split_interval(text: str, dash_divides: bool = False) -> Interval:
    start, end = [*_BETWEEN.split(text, 1), ""][:2]
    mark = _ZONE_MARK.search(start) or _ZONE_MARK.search(end)
    start, end = _ZONE_MARK.sub("", start), _ZONE_MARK.sub("", end)
    if dash_divides and not end and (dashed := _DASHED.fullmatch(start)):
        start, end = dashed[1], dashed[4]
    return Interval(start, end, (mark[1] or mark[2]) if mark else "")


def dashes_divide(texts: Iterable[str]) -> bool:
    """Whether 00:00-01:00 is an interval in this column: the length of those stays the same, an offset itself does."""
    found = [dashed for text in texts if text[-6:-4].count("-") and (dashed := _DASHED.match(text))]
    if not found:
        return False
    clocks = {(int(each[2]) * 60 + int(each[3]), int(each[5]) * 60 + int(each[6])) for each in found}
    lengths = max(Counter((end - start) % _DAY_MINUTES for start, end in clocks).values())
    offsets = max(Counter(end for _, end in clocks).values())
    return lengths > offsets or (lengths == offsets and not is_iso(found[0][0]))


def is_clock(text: str) -> bool:
    return _CLOCKS.fullmatch(text) is not None


def _kind(cell: Cell) -> Literal["day", "stamp", "clock"] | None:
    if isinstance(cell, datetime):
        return "stamp" if cell.hour or cell.minute else "day"
    if isinstance(cell, timedelta):
        return "clock"
    if not isinstance(cell, str) or not 4 <= len(cell) <= 100:
        return None
    if is_clock(text := cell.strip()):
        return "clock"
    start = split_interval(text, dash_divides=True).start
    if not is_spelled_as_date(start):
        return None
    return "stamp" if ":" in start else "day"


def holds_date(cell: Cell) -> bool:
    return _kind(cell) in ("day", "stamp")


class TimeColumns(NamedTuple):
    """A row's time is in `date`, with the time of day in `clock` if that is apart."""

    date: int
    clock: int | None = None
    end: int | None = None
    # With these, the same times on another clock.
    all: frozenset[int] = frozenset()


def find_time_columns(headers: Sequence[str], named: dict[str, int], rows: Sequence[Sequence[Cell]]) -> TimeColumns:
    """The columns `date` and `time` if there are such; else the first with dates, and rather one in UTC."""
    kinds = [{_kind(row[column]) for row in rows[:_SAMPLED_ROWS]} - {None} for column in range(len(headers))]
    dates = [column for column, kind in enumerate(kinds) if kind & {"day", "stamp"}]
    clocks = [column for column, kind in enumerate(kinds) if kind == {"clock"}]
    ends = [column for column in (*dates, *clocks) if _END_HEADER.search(headers[column])]
    time, clock = named.get("time"), None
    if time is not None and "date" in named and "stamp" not in kinds[time]:
        date, clock = named["date"], time
    elif time is not None and not (dates and time in clocks):
        date = time
    elif "date" in named:
        date = named["date"]
    else:
        date = min(dates, key=lambda column: (column in ends, "utc" not in headers[column].lower()), default=0)
    if clock is None and kinds[date] == {"day"}:
        clock = next((column for column in clocks if column not in ends), None)
    later = [column for column in ends if column not in (date, clock) and (clock is None or column in clocks)]
    used = (date, clock, next(iter(later), None))
    return TimeColumns(*used, frozenset(column for column in (*used, *dates, *ends) if column is not None))
