"""Dates and times in their usual spellings."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Literal

import numpy as np

from spinelike._data.scalars import refusal, shown
from spinelike._data.values import DAY, HOUR, Instant, Ints

DateOrder = Literal["dmy", "mdy", "ymd"]

FIRST_SECOND = int(np.datetime64("0001-01-01", "s").astype(np.int64))
LAST_SECOND = int(np.datetime64("9999-12-31T23:59:59", "s").astype(np.int64))

_EPOCH = date(1970, 1, 1).toordinal()
_FIX = "Write it like 2030-01-31 or 2030-01-31T06:00."
_LONGEST = 80
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)}

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.0+)?)?(?:Z|[+-]\d\d:[0-5]\d)?)?", re.ASCII)
_PLAIN_ISO_SHAPE = re.compile(rb"0000-00-00(?:[T ]00:00(?::00)?)?\n")
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DATES = (
    r"(?P<a>\d{1,4})(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{4}|\d\d?)\.?",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<year>\d{4})[-/ ](?P<month>[a-z]{3,9})[-/ ](?P<day>\d\d?)",
    r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>[a-z]{3,9})[.,]?[-/ ]?(?P<year>\d{4})",
    r"(?P<month>[a-z]{3,9})\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?P<year>\d{4})",
)
_TIME = (
    r"(?:(?:t|,? |_)(?P<hour>\d\d?)(?:[:.]?(?P<minute>[0-5]\d)(?:[:.]?(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<east>[01]?\d)(?::?(?P<east_minutes>[0-5]\d))?)?)?"
)
_SPELLINGS = [re.compile(_WEEKDAY + spelling + _TIME, re.ASCII) for spelling in _DATES]
_YEAR_OR_MONTH = re.compile(r"((?:19|2[01])\d\d)(?:-(\d\d))?", re.ASCII)
_LOOKS_LIKE_DATE = re.compile(
    r"\d[-/.] ?\d+[-/.] ?\d|\d{4}-\d|\d{8}(?![a-su-z])|^\d{4}$|[a-z]{3}.*\d{4}|\d{4}.[a-z]{3}.\d", re.I
)


def _fields(text: str) -> dict[str, str] | None:
    text = " ".join(text.lower().split())
    if len(text) > _LONGEST:
        return None
    if short := _YEAR_OR_MONTH.fullmatch(text):
        text = f"{short[1]}-{short[2] or 1}-1"
    return next((match.groupdict("") for spelling in _SPELLINGS if (match := spelling.fullmatch(text))), None)


def _day(year: str, month: str, day: str) -> date | None:
    # A two-digit year is read as spreadsheets of today read it.
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def _possible_days(fields: dict[str, str]) -> dict[DateOrder | None, date]:
    """The day under each order that gives one. The key is None where the spelling leaves no choice."""
    days: dict[DateOrder | None, date | None]
    if "year" in fields:
        days = {None: _day(fields["year"], fields["month"], fields["day"])}
    elif len(fields["a"]) > 2:
        days = {None: _day(fields["a"], fields["b"], fields["c"]) if len(fields["a"]) == 4 else None}
    else:
        a, b, c = fields["a"], fields["b"], fields["c"]
        days = {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c) if len(c) < 4 else None}
    return {order: day for order, day in days.items() if day}


def _choose_day(text: str, fields: dict[str, str], order: DateOrder | None) -> date:
    days = _possible_days(fields)
    if not days:
        raise refusal(f"{shown(text)} is not a day of the calendar", _FIX)
    if None in days:
        return days[None]
    # No country writes the month first with points.
    order = order or ("dmy" if fields["mark"] == "." else None)
    if order is not None:
        if order not in days:
            raise refusal(f"{shown(text)} is not a date in the order {order}", _FIX)
        return days[order]
    if len(choices := sorted(set(days.values()))) > 1:
        raise refusal(
            f"{shown(text)} is ambiguous: the day or the month may come first",
            f"Write {' or '.join(map(str, choices))}.",
        )
    return choices[0]


def _time_of_day(text: str, fields: dict[str, str]) -> int:
    hour = int(fields["hour"] or 0)
    if fields["half"] and hour <= 12:
        hour = hour % 12 + 12 * (fields["half"] == "p")
    seconds = hour * HOUR + int(fields["minute"] or 0) * 60 + int(fields["second"] or 0)
    if seconds > DAY or (fields["half"] and int(fields["hour"]) > 12):
        raise refusal(f"{shown(text)} has no valid time of day", _FIX)
    if fields["fraction"].strip("0"):
        raise refusal(f"{shown(text)} has a fraction of a second", "Round it to whole seconds.")
    return seconds


def _offset(fields: dict[str, str]) -> int | None:
    if not fields["sign"]:
        return 0 if fields["utc"] else None
    return int(fields["sign"] + "1") * (int(fields["east"]) * HOUR + int(fields["east_minutes"] or 0) * 60)


def instant_of(stamp: datetime) -> Instant:
    offset = stamp.utcoffset()
    seconds = (stamp.toordinal() - _EPOCH) * DAY + stamp.hour * HOUR + stamp.minute * 60 + stamp.second
    return Instant(seconds, None if offset is None else int(offset.total_seconds()))


def parse_instant(text: str, date_order: DateOrder | None = None) -> Instant:
    """Read a date, with or without a time and an offset. `date_order` settles spellings like 01/02/2030."""
    if is_iso(text):
        try:
            return instant_of(datetime.fromisoformat(text))
        except ValueError:
            pass  # The general way says what is wrong with it.
    if (fields := _fields(text)) is None:
        raise refusal(f"{shown(text)} is not a date", _FIX)
    seconds = (_choose_day(text, fields, date_order).toordinal() - _EPOCH) * DAY + _time_of_day(text, fields)
    if seconds > LAST_SECOND:
        raise refusal(f"{shown(text)} lies after the year 9999", _FIX)
    return Instant(seconds, _offset(fields))


def is_iso(text: str) -> bool:
    return _ISO.fullmatch(text) is not None


def looks_like_date(text: str) -> bool:
    """Whether the text is meant as a date rather than a duration, valid or not."""
    return not text.startswith("{") and _LOOKS_LIKE_DATE.search(text[:_LONGEST]) is not None


def is_spelled_as_date(text: str) -> bool:
    """Whether the text has a day, a month and a year, or a year and a month, and can be no number."""
    return not text.replace(".", "", 1).isdigit() and (is_iso(text) or _fields(text) is not None)


def has_offset(text: str) -> bool:
    """Whether the text is a time with an offset from UTC."""
    return (fields := _fields(text)) is not None and _offset(fields) is not None


def is_ambiguous_date(text: str) -> bool:
    """Whether only a date order would settle it."""
    fields = _fields(text)
    return fields is not None and fields.get("mark") != "." and len(set(_possible_days(fields).values())) > 1


def evident_date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order that the first date with only one reading shows, such as dmy for 13/01/2030."""
    for text in texts:
        if not is_iso(text) and (fields := _fields(text)) and len(days := _possible_days(fields)) == 1:
            (order,) = days
            if order is not None:
                return order
    return None


def plain_iso_seconds(texts: Sequence[str]) -> Ints | None:
    """Many stamps at once, if all are valid and have the same ISO shape without an offset."""
    try:
        shapes = ("\n".join(texts) + "\n").encode("ascii").translate(_DIGITS_TO_ZERO)
        first = _PLAIN_ISO_SHAPE.match(shapes)
        if first is None or shapes != first[0] * len(texts):
            return None
        seconds = np.array(texts, dtype="datetime64[s]").astype(np.int64)
    except (ValueError, TypeError):
        return None
    return seconds if seconds.min() >= FIRST_SECOND else None
