"""Time series and time patterns from their rows."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from spinelike._catalogue.definitions import Range
from spinelike._data.instants import LAST_SECOND, evident_date_order, parse_instant, plain_iso_seconds
from spinelike._data.ranges import check_numbers
from spinelike._data.scalars import parse_number, placed, refusal, shown
from spinelike._data.values import DAY, Duration, Floats, Instant, Ints, Period, Series, TimePattern, format_time
from spinelike._errors import InputError

_PLAIN_NUMBERS = {float, int, type(None)}


def to_number(value: Any) -> float:
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise refusal(f"{shown(value)} is not a number", "Write it like 1234.5.")
    return float(value)


def to_numbers(values: Sequence[Any], label: Callable[[int], str]) -> Floats:
    """Numbers in which None and blank text are NaN. An error is placed by the `label` of its position."""
    if set(map(type, values)) <= _PLAIN_NUMBERS:
        return np.array(values, dtype=np.float64)
    numbers = np.full(len(values), math.nan)
    for position, value in enumerate(values):
        if value is not None and str(value).strip():
            try:
                numbers[position] = to_number(value)
            except InputError as error:
                raise placed(error, label(position)) from None
    return numbers


def parse_stamps(stamps: Sequence[Any]) -> tuple[Ints, int | None]:
    """The stamps' seconds, in the given order, and the offset of their clock: that of the earliest."""
    if (seconds := plain_iso_seconds(stamps)) is not None:
        return seconds, None
    texts = list(map(str, stamps))
    order = evident_date_order(texts)
    instants = [parse_instant(text, order) for text in texts]
    examples = {instant.offset is None: text for text, instant in zip(texts[::-1], instants[::-1], strict=True)}
    if len(examples) > 1:
        raise refusal(
            f"{shown(examples[False])} has an offset from UTC but {shown(examples[True])} has none",
            "Give every time an offset, or none.",
        )
    _refuse_intervals(instants, texts)
    universal = np.array([instant.seconds - (instant.offset or 0) for instant in instants], dtype=np.int64)
    offset = instants[int(universal.argmin())].offset
    return universal + (offset or 0), offset


def _refuse_intervals(instants: Sequence[Instant], texts: Sequence[str]) -> None:
    """In 00:00-01:00, 01:00-02:00 and so on, what reads as an offset moves on with the clock."""
    ends = {(instant.seconds % DAY, -instant.offset) for instant in instants if instant.offset}
    if len(ends) > 1 and len({(end - start) % DAY for start, end in ends}) == 1 and min(end for _, end in ends) > 0:
        cause = f"{shown(texts[0])} is an interval, not a time with an offset from UTC"
        raise refusal(cause, "Give only the start of each interval.")


def rising_order(seconds: Ints, stamps: Sequence[Any]) -> Ints:
    """The positions that sort the times, none of which may appear twice."""
    order = np.argsort(seconds, kind="stable")
    if (repeated := np.flatnonzero(np.diff(seconds[order]) == 0)).size:
        first, second = (stamps[position] for position in order[repeated[0] :][:2])
        cause = "appears twice" if first == second else f"and {shown(second)} are the same"
        raise refusal(
            f"the time {shown(first)} {cause}",
            "Keep one. If the clocks go back then, give every time its offset, such as +02:00 and +01:00.",
        )
    return order


def _series(times: Ints, offset: int | None, values: Sequence[Any], order: Ints, allowed: Range) -> Series:
    numbers = to_numbers(values, lambda row: f"at {format_time(times[row], offset)}")[order]
    check_numbers(numbers, allowed, lambda row: f"at {format_time(times[order[row]], offset)}")
    return Series(times[order], numbers, offset=offset)


def _require_rows(values: Sequence[Any]) -> None:
    if not len(values):
        raise refusal("the time series is empty", "Give it rows, or leave the value out.")


def stamped_series(stamps: Sequence[Any], values: Sequence[Any], allowed: Range) -> Series:
    _require_rows(values)
    is_text = set(map(type, stamps)) == {str}
    times, offset, order = _latest_stamps(tuple(stamps)) if is_text else _ordered_stamps(stamps)
    return _series(times, offset, values, order, allowed)


def _ordered_stamps(stamps: Sequence[Any]) -> tuple[Ints, int | None, Ints]:
    times, offset = parse_stamps(stamps)
    return times, offset, rising_order(times, stamps)


# Most series of a model have the same stamps.
_latest_stamps = lru_cache(maxsize=1)(_ordered_stamps)


def stepped_series(start: Instant, steps: Sequence[Duration], values: Sequence[Any], allowed: Range) -> Series:
    """A series whose steps are taken in turn, over and over. Months count from the start, so a 31st stays one."""
    _require_rows(values)
    lengths = np.resize(np.array([(step.months, step.seconds) for step in steps], dtype=np.int64), (len(values), 2))
    months, seconds = (np.cumsum(lengths, axis=0) - lengths).T
    first_month = np.datetime64(start.seconds, "s").astype("datetime64[M]")
    day, time_of_day = divmod(start.seconds - int(first_month.astype("datetime64[s]").astype(np.int64)), DAY)
    starts, ends = (
        (first_month + (months + more).astype("timedelta64[M]")).astype("datetime64[D]").astype(np.int64)
        for more in (0, 1)
    )
    times = np.minimum(starts + day, ends - 1) * DAY + time_of_day + seconds
    if times.max() > LAST_SECOND:
        raise refusal("the time series runs past the year 9999", "Check its start and resolution.")
    return _series(times, start.offset, values, np.arange(len(values)), allowed)


_PERIOD = re.compile(r"(WD|[YMDhms])(\d{1,4})(?:-(\d{1,4}))?", re.ASCII | re.IGNORECASE)
_LAST_OF_UNIT = {"Y": 9999, "M": 12, "D": 31, "WD": 7, "h": 24, "m": 60, "s": 60}


def _period(text: str) -> Period:
    if (match := _PERIOD.fullmatch("".join(text.split()))) is None:
        raise refusal(
            f"{shown(text)} is not a period of a time pattern",
            "Write one of Y, M, D, WD, h, m and s, then a number or a range, such as h7-18.",
        )
    unit = match[1] if match[1] in "Mm" else next(unit for unit in _LAST_OF_UNIT if unit.lower() == match[1].lower())
    first, last, most = int(match[2]), int(match[3] or match[2]), _LAST_OF_UNIT[unit]
    if not (1 <= first <= most and 1 <= last <= most):
        raise refusal(
            f"the period {shown(text)} is out of range", f"{unit} counts from 1 to {most}; h1-6 is 00:00 to 06:00."
        )
    if first > last:
        raise refusal(f"the period {shown(text)} runs backwards", f"Write {unit}{first}-{most},{unit}1-{last}.")
    return Period(unit, first, last)


def time_pattern(entries: dict[str, Any], allowed: Range) -> TimePattern:
    if not entries:
        raise refusal("the time pattern is empty", "Give it entries, or leave the value out.")
    keys = list(entries)
    unions = [tuple(tuple(map(_period, part.split(";"))) for part in key.split(",")) for key in keys]
    numbers = to_numbers(list(entries.values()), lambda entry: f"in {keys[entry]}")
    check_numbers(numbers, allowed, lambda entry: f"in {keys[entry]}")
    return TimePattern(tuple(zip(unions, numbers.tolist(), strict=True)))
