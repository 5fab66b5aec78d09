"""Finding the slices in which SpineOpt's way of sampling loses data, or makes some up."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import DAY, HOUR, Floats, Ints, Series, TimePattern
from spinelike._timeline.calendar import YEAR, add_months, month_starts, months_of, years_of
from spinelike._timeline.sampling import COMMON_YEAR, in_common_year, over

# Two means that are nearer than this share of the larger one are taken to agree.
_TOLERANCE = 1e-3
# A pattern of seconds, or a short period that repeats for years, is checked only this far.
_MOST_PIECES = 2_000_000
_PATTERN_STEPS = {"s": 1, "m": 60, "h": HOUR}

Kind = Literal["missing", "uneven", "years", "leap day made up", "leap day mixed in"]
Flags = NDArray[np.bool_]


class Doubt(NamedTuple):
    kind: Kind
    # For each slice: whether it is touched, and the value that it might have had; if "missing", the seconds that are.
    touched: Flags
    other: Floats


def _differ(first: Floats, second: Floats) -> Flags:
    # A value far below the others, such as sin(π) in a profile of the sun, is lost in the rounding of their sums.
    noise = 1e-9 * np.max(np.abs(first), initial=0.0, where=np.isfinite(first))
    with np.errstate(invalid="ignore"):
        allowed: Floats = np.maximum(_TOLERANCE * np.maximum(np.abs(first), np.abs(second)), noise)
        return np.abs(first - second) > allowed


def _on_leap_day(times: Ints) -> Flags:
    months = months_of(times)
    return np.asarray((months % 12 == 1) & (times - month_starts(months) >= 28 * DAY))


def rows_skipped(times: Ints) -> Flags:
    """For each step of a series that is otherwise regular, whether it passes over a row."""
    steps = np.diff(times)
    if len(times) < 4 or (steps % steps.min()).any() or np.mean(steps == steps.min()) <= 0.6:
        return np.zeros(len(steps), dtype=bool)
    return np.asarray(steps > steps.min())


class _Pieces:
    """Slices, cut at each time at which a value changes."""

    def __init__(self, start: Ints, end: Ints, changes: Ints) -> None:
        self.edges = np.unique(np.concatenate([start, end, changes[(changes > start.min()) & (changes < end.max())]]))
        self.start = self.edges[:-1]
        self._first, self._stop = np.searchsorted(self.edges, start), np.searchsorted(self.edges, end)

    def integral(self, numbers: Floats | Flags) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(numbers * np.diff(self.edges), dtype=np.longdouble)])
        return np.asarray(running[self._stop] - running[self._first], dtype=np.float64)

    def mean(self, numbers: Floats) -> Floats:
        """Weighted by time, over the pieces that have a finite number."""
        known = np.isfinite(numbers)
        seconds = self.integral(known)
        return self.integral(np.where(known, numbers, 0.0)) / np.where(seconds > 0, seconds, np.nan)


def pattern_doubts(pattern: TimePattern, start: Ints, end: Ints, taken: Floats) -> Iterator[Doubt]:
    step = min(_PATTERN_STEPS.get(each.unit, DAY) for union, _ in pattern.entries for part in union for each in part)
    if (start // step == (end - 1) // step).all():
        return
    first = start.min() // step
    changes = np.arange(first, min(end.max() // step + 1, first + _MOST_PIECES)) * step
    pieces = _Pieces(start, end, changes)
    numbers, is_checked = over(pattern, pieces.start, pieces.start + 1), end <= changes[-1] + step
    missing, mean = pieces.integral(np.isnan(numbers)), pieces.mean(numbers)
    yield Doubt("missing", is_checked & (missing > 0), missing)
    yield Doubt("uneven", is_checked & (missing == 0) & _differ(taken, mean), mean)


class SeriesDoubts:
    """Works out once what holds for the whole series, as each window asks again."""

    def __init__(self, series: Series, finds_skipped_rows: bool) -> None:
        self._series, self._finds_skipped_rows = series, finds_skipped_rows

    def __call__(self, start: Ints, end: Ints, taken: Floats) -> Iterator[Doubt]:
        series = self._series
        if self._spans_years:
            for year in self._first_and_last_year:
                if (touched := _differ(taken, alone := over(year, start, end))).any():
                    yield Doubt("years", touched, alone)
                    return
        if self._lacks_leap_day and (on_leap_day := _on_leap_day(start)).any():
            day_before = over(series, start - DAY, np.minimum(end, (start // DAY + 1) * DAY) - DAY)
            yield Doubt("leap day made up", on_leap_day & (end - start <= DAY) & _differ(taken, day_before), day_before)
        if (changes := self._changes(start, end)) is not None:
            yield from self._within_slices(start, end, taken, _Pieces(start, end, changes))

    def _within_slices(self, start: Ints, end: Ints, taken: Floats, pieces: _Pieces) -> Iterator[Doubt]:
        series, moments = self._series, (pieces.start, pieces.start + 1)
        is_missing = np.isnan(over(self._with_gaps, *moments))
        if not series.repeat and not series.ignore_year:
            # The last row lasts for its step, or for its slice if the rows are at the starts of slices.
            is_last = pieces.start >= series.times[-1]
            lasts = np.isin(series.times[-2:], start).all()
            is_missing[is_last] = np.isnan(series.values[-1]) | (pieces.start[is_last] >= self._end) & (not lasts)
            numbers = over(
                series, np.minimum(pieces.start, series.times[-1]), moments[1].clip(max=series.times[-1] + 1)
            )
        else:
            numbers = over(series, *moments)
        if self._lacks_leap_day:
            numbers[_on_leap_day(pieces.start)] = np.nan
        missing, mean = pieces.integral(is_missing), pieces.mean(numbers)
        yield Doubt("missing", missing > 0, missing)
        uneven = (missing == 0) & _differ(taken, mean)
        if series.ignore_year and uneven.any():
            # In the leap year that dates are moved to, a slice over the end of February is a day longer.
            first, last = in_common_year(start, end)
            is_stretched = last - first > end - start
            yield Doubt("leap day mixed in", uneven & is_stretched, mean)
            uneven &= ~is_stretched
        yield Doubt("uneven", uneven, mean)

    def _changes(self, start: Ints, end: Ints) -> Ints | None:
        """The times at which the value changes or ends. None if there are too many, or none that matters."""
        series, first, last = self._with_gaps, int(start.min()), int(end.max())
        if series.ignore_year:
            years = years_of(np.array([first, last])).tolist()
            common = np.sort(in_common_year(series.times, series.times)[0])
            if series.repeat:
                new_years = month_starts(12 * (np.array([COMMON_YEAR, COMMON_YEAR + 1]) - 1970))
                common = _repeated(common, *new_years.tolist())
            if not 0 < len(common) * (years[1] - years[0] + 1) <= _MOST_PIECES:
                return None
            return np.concatenate([add_months(common, 12 * (y - COMMON_YEAR)) for y in range(years[0], years[1] + 1)])
        if series.repeat:
            return times if len(times := _repeated(series.times, first, last)) else None
        times = np.append(series.times, self._end) if self._end < last else series.times
        is_cut = (np.searchsorted(times, end) > np.searchsorted(times, start, "right")).any()
        return times if is_cut or series is not self._series else None

    @cached_property
    def _end(self) -> int:
        """Where the last row ends. Two equal rows are a way to say "the same throughout", and do not end."""
        times, values = self._series.times, self._series.values
        if (len(times) < 3 and values[0] == values[-1]) or len(times) == 1:
            return int(np.iinfo(np.int64).max)
        steps = np.diff(times)
        step = int(max(steps[-1], np.median(steps)))
        # Months and years differ in length.
        return int(add_months(times[-1:], round(step / (YEAR / 12)))[0]) if step >= 28 * DAY else int(times[-1] + step)

    @cached_property
    def _with_gaps(self) -> Series:
        """The series with NaN where a row is missing, and where a regular one stops short of a year."""
        series, times = self._series, self._series.times
        if len(times) < 4:
            return series
        steps = np.diff(times)
        gaps = times[:-1][rows_skipped(times) & self._finds_skipped_rows] + steps.min()
        if series.ignore_year:
            gaps = gaps[~_on_leap_day(gaps)]
            if not series.repeat and np.mean(steps == steps.min()) > 0.6 and self._end < times[0] + YEAR - DAY:
                gaps = np.append(gaps, self._end)
        if not len(gaps):
            return series
        places = np.searchsorted(times, gaps)
        return replace(series, times=np.insert(times, places, gaps), values=np.insert(series.values, places, np.nan))

    @cached_property
    def _spans_years(self) -> bool:
        times = self._series.times
        return self._series.ignore_year and bool(times[-1] >= add_months(times[:1], 12)[0])

    @cached_property
    def _first_and_last_year(self) -> list[Series]:
        series, times = self._series, self._series.times
        chosen = (times < add_months(times[:1], 12), times > add_months(times[-1:], -12))
        return [replace(series, times=times[each], values=series.values[each]) for each in chosen]

    @cached_property
    def _lacks_leap_day(self) -> bool:
        """Whether the series ignores the year, reaches over the end of February, and has no row on the 29th."""
        series = self._series
        if not series.ignore_year or _on_leap_day(series.times).any():
            return False
        return not series.repeat or bool((months_of(series.times) % 12 > 1).any())


def _repeated(times: Ints, first: int, last: int) -> Ints:
    """The times of a repeating series from before `first` until `last`; none if they are too many."""
    period = max(int(times[-1] - times[0]), 1)
    rounds = range((first - int(times[0])) // period, (last - int(times[0])) // period + 1)
    if len(rounds) * len(times) > _MOST_PIECES:
        return times[:0]
    return np.ravel(np.array(rounds)[:, None] * period + times)
