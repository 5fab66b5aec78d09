"""Parsed values. A time is whole seconds since 1970 on a clock without leap seconds or daylight saving."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]

HOUR = 3600
DAY = 24 * HOUR

# The text of a value by which an alternative unsets what those below it say.
UNSET = "null"


@dataclass(frozen=True)
class Duration:
    """Calendar months (a year is twelve) or seconds, never both."""

    months: int = 0
    seconds: int = 0

    def __bool__(self) -> bool:
        return bool(self.months or self.seconds)

    def __str__(self) -> str:
        if self.months:
            return f"{self.months}M" if self.months % 12 else f"{self.months // 12}Y"
        for unit, size in (("D", DAY), ("h", HOUR), ("m", 60)):
            if self.seconds and self.seconds % size == 0:
                return f"{self.seconds // size}{unit}"
        return f"{self.seconds}s" if self.seconds else "0h"


class Listed(tuple[Duration, ...]):
    """Durations that were given as a list. Each is one step, also if there is only one."""


@dataclass(frozen=True)
class Instant:
    """A moment as its clock shows it. `offset` is that clock's seconds east of UTC, None when plain."""

    seconds: int
    offset: int | None = None

    def __str__(self) -> str:
        return format_time(self.seconds, self.offset)


@dataclass(frozen=True, eq=False)
class Series:
    """Values at strictly rising times, all on the clock of `offset`. NaN is "no value here"."""

    times: Ints
    values: Floats
    ignore_year: bool = False
    repeat: bool = False
    offset: int | None = None


class Period(NamedTuple):
    """`h1-6` is Period("h", 1, 6). The units are Y, M, D, WD, h, m and s."""

    unit: str
    first: int
    last: int


@dataclass(frozen=True)
class TimePattern:
    """Each entry's value holds in a union of intersections of periods."""

    entries: tuple[tuple[tuple[tuple[Period, ...], ...], float], ...]


@dataclass(frozen=True)
class Map:
    """Values by stochastic scenario (text keys) or by analysis time (rising Instant keys)."""

    keys: tuple[str | Instant, ...]
    values: tuple["Value", ...]


# A tuple is a list such as operating points; None appears only inside a map.
Value: TypeAlias = float | bool | str | Duration | Instant | Series | TimePattern | Map | tuple["Value", ...] | None


def format_offset(offset: int | None) -> str:
    if offset is None:
        return ""
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}"


def format_time(seconds: int, offset: int | None = None) -> str:
    """A time as results show it: 2030-01-01T00:00:00, with the offset of a zoned clock."""
    return f"{np.datetime64(int(seconds), 's')}{format_offset(offset)}"


def format_times(seconds: Ints, offset: int | None = None) -> list[str]:
    suffix = format_offset(offset)
    return [text + suffix for text in np.datetime_as_string(seconds.astype("datetime64[s]")).tolist()]
