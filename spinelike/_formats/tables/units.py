"""The unit in a column's header, held against that of the parameter which the column fills."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spinelike._catalogue.definitions import Parameter
from spinelike._data.values import DAY, HOUR, Duration, Floats, Instant, Ints

_POWER = r"(?P<prefix>[kMGT]?)W(?P<hours>h?)(?:_?(?:el|th|e|p))?"
_UNIT = re.compile(rf"(?P<money>[\w€$£]{{1,4}} ?/ ?)?{_POWER}|%", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_LAST_WORD = re.compile(r"[ _]([kMG]Wh?)$", re.IGNORECASE)
_NINJA_CAPACITY = re.compile(r'"capacity": ?"?(\d+(?:\.\d+)?)')
_RATES = ("MW", "t/h")


class Conversion(NamedTuple):
    """What a column's numbers are divided by, and what to say about that."""

    divisor: Floats | float = 1.0
    cause: str = ""
    fix: str = ""


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text) is not None


def unit_of(header: str, remarks: Sequence[str], comment: str) -> str:
    """The unit in the header, in a row under it, or in a comment such as "electricity in kW"."""
    told = re.findall(rf"(?<!\w){re.escape(header)} in (\w+)", comment)
    return next(filter(is_unit, [*_IN_BRACKETS.findall(header), *_LAST_WORD.findall(header), *remarks, *told]), "")


def interval_seconds(starts: Sequence[Instant], stated: Sequence[int | None]) -> Floats:
    """How long each row lasts: as `stated` on the clock, or else until the next row. NaN where nothing tells."""
    wall = np.array([start.seconds for start in starts])
    universal = wall - np.array([start.offset or 0 for start in starts])
    order = np.argsort(universal, kind="stable")
    wall, given = wall[order], np.array(stated, dtype=np.float64)[order]
    steps = np.diff(universal[order]).astype(np.float64)
    # A step much longer than both of its neighbours passes over missing rows.
    before, after = np.append(np.nan, steps)[:-1], np.append(steps, np.nan)[1:]
    usual = np.where(steps >= 1.5 * np.fmax(before, after), np.fmin(before, after), steps)
    usual = np.append(usual, _last_step(wall, usual))
    is_joined = np.append(np.diff(wall) == given[:-1], False)
    if starts[0].offset is None:
        # Clocks go forward on Sundays: from 01:45 to 03:00 is then a quarter of an hour.
        is_joined &= (given == usual + HOUR) & ((wall // DAY + 3) % 7 == 6)
        actual = usual
    else:
        actual = np.append(steps, np.nan)
    # At the end of the repeated hour, from 02:45 to 02:00 is not almost a day.
    is_joined |= given == usual + DAY - HOUR
    lengths = np.empty(len(starts))
    lengths[order] = np.where(is_joined, actual, np.where(np.isnan(given), usual, given))
    return lengths


def _last_step(wall: Ints, steps: Floats) -> float:
    if not len(steps):
        return np.nan
    months = wall.astype("datetime64[s]").astype("datetime64[M]")
    if steps[-1] >= 28 * DAY - HOUR and (months.astype("datetime64[s]").astype(np.int64) == wall).all():
        return float((months[-1] + (months[-1] - months[-2])).astype("datetime64[s]").astype(np.int64) - wall[-1])
    return float(steps[-1])


def conversion(
    unit: str, parameter: Parameter, comment: str, seconds: Callable[[], Floats], is_mapped: bool
) -> Conversion:
    """Energies become rates. A download's other units are converted where the file tells how, or else pointed out."""
    if (parts := _UNIT.fullmatch(unit)) is None:
        return Conversion()
    is_share = not parameter.unit and "ratio" not in parameter.name
    if unit == "%":
        return Conversion(100.0, "its numbers are in %, and were divided by 100") if is_share else Conversion()
    other_size = Conversion()
    if is_mapped and parts["prefix"].upper() != "M" and "MW" in parameter.unit:
        cause = f"its numbers are in {unit}, and were not converted to {parameter.unit}"
        other_size = Conversion(1.0, cause, "That is right only if the whole model is in such units.")
    if parts["hours"] and not parts["money"] and parameter.unit in _RATES:
        rate = _to_rate(unit, parameter, seconds())
        return rate._replace(fix=rate.fix or other_size.fix) if rate.cause else other_size
    if is_mapped and is_share and not parts["money"]:
        if (capacity := _NINJA_CAPACITY.search(comment)) is None or not float(capacity[1]):
            cause = f"its numbers are in {unit}, and {parameter.name} has no unit"
            return Conversion(1.0, cause, "That is right only if the capacity that it multiplies is 1.")
        if (size := float(capacity[1])) != 1:
            return Conversion(size, f"its numbers are the output of {size:g} {unit}, and were divided by that")
    return other_size


def _to_rate(unit: str, parameter: Parameter, seconds: Floats) -> Conversion:
    rate = re.sub("(?i)(?<=W)h", "", unit)
    if np.isnan(seconds).any():
        cause = f"its number is in {unit}, and was taken as {rate}, because one row does not show how long it lasts"
        return Conversion(1.0, cause, "Give the time as an interval, such as 00:00-00:15.")
    if (seconds == HOUR).all():
        return Conversion()
    cause = f"{parameter.name} is a rate, so the {unit} of each "
    if seconds.min() == seconds.max():
        step, hours = Duration(seconds=int(seconds[0])), seconds[0] / HOUR
        done = f"multiplied by {1 / hours:g}" if hours < 1 else f"divided by {hours:g}"
        return Conversion(seconds / HOUR, f"{cause}{str(step).replace('m', ' min')} were {done} to give {rate}")
    return Conversion(seconds / HOUR, f"{cause}row were divided by its hours to give {rate}")
