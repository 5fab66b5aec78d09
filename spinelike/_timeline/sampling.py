"""A value over time slices, by SpineOpt's rules. NaN marks a slice that has no value."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import DAY, HOUR, Floats, Instant, Ints, Map, Period, Series, TimePattern, Value
from spinelike._linear.expression import Numbers
from spinelike._timeline.calendar import add_months, month_starts, months_of, years_of
from spinelike._timeline.points import Points

# A leap year, so that every date has its place in it.
COMMON_YEAR = 2000
# For each unit of a time pattern: its seconds, how many make a round, and the place in the round of 1970's first.
_CYCLES = {"s": (1, 60, 0), "m": (60, 60, 0), "h": (HOUR, 24, 0), "WD": (DAY, 7, 3)}


def sample(value: Value, points: Points, segment: int = 0, blank: float = np.nan) -> Numbers:
    """`segment` picks from a list. `blank` stands in where a series covers a slice but holds NaN there."""
    match value:
        case float() | int():
            return float(value)
        case Series():
            return _series(value, points.start, points.end, blank)
        case TimePattern():
            return _pattern(value, points.start, points.end)
        case tuple():
            return sample(value[segment if len(value) > 1 else 0], points)
        case Map(keys=(Instant(), *_)):
            return sample(_of_window(value, points), points, segment, blank)
        case Map():
            return _by_scenario(value, points, segment, blank)
    return np.nan


def over(value: Series | TimePattern, start: Ints, end: Ints) -> Floats:
    """The value over each of these stretches of time."""
    return _series(value, start, end, np.nan) if isinstance(value, Series) else _pattern(value, start, end)


def varying_parts(value: Value, points: Points, segment: int) -> Iterator[tuple[Series | TimePattern, Points]]:
    """The series and patterns that `sample` reads, each with the points that it is read at."""
    match value:
        case Series() | TimePattern() if points.size:
            yield value, points
        case tuple():
            yield from varying_parts(value[segment if len(value) > 1 else 0], points, 0)
        case Map(keys=(Instant(), *_)):
            yield from varying_parts(_of_window(value, points), points, segment)
        case Map():
            for own, chosen in _of_scenarios(value, points):
                yield from varying_parts(own, points.select(chosen), segment)


def has_row_for_each(series: Series, start: Ints, end: Ints) -> bool:
    """Whether its rows are exactly these slices, which follow one another. Most are, and leave nothing to work out."""
    times = series.times
    if series.repeat or series.ignore_year or len(times) != len(start):
        return False
    return bool(
        times.tobytes() == start.tobytes() and times[1:].tobytes() == end[:-1].tobytes() and end[-1] > start[-1]
    )


def rows_for(series: Series, start: Ints, end: Ints) -> slice | None:
    """The run of its rows that are exactly these slices, if there is one, as there mostly is for a rolling window."""
    if has_row_for_each(series, start, end):
        return slice(None)
    if series.repeat or series.ignore_year or not len(start):
        return None
    first = int(series.times.searchsorted(start[0]))
    edges = series.times[first : first + len(start) + 1]
    fits = edges[:-1].tobytes() == start.tobytes() and edges[1:].tobytes() == end.tobytes()
    return slice(first, first + len(start)) if fits else None


def in_common_year(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Slices moved by whole years, so that each starts in the common year."""
    months = 12 * (COMMON_YEAR - years_of(start))
    return add_months(start, months), add_months(end, months)


def _of_window(value: Map, points: Points) -> Value:
    times = [key.seconds for key in value.keys if isinstance(key, Instant)]
    return value.values[max(bisect_right(times, points.clock.window.start) - 1, 0)]


def _of_scenarios(value: Map, points: Points) -> Iterator[tuple[Value, NDArray[np.bool_]]]:
    by_name = dict(zip(value.keys, value.values, strict=True))
    for number in np.unique(points.scenario):
        yield by_name.get(points.clock.tree.names[number]), points.scenario == number


def _by_scenario(value: Map, points: Points, segment: int, blank: float) -> Floats:
    result = np.empty(points.size)
    for own, chosen in _of_scenarios(value, points):
        result[chosen] = sample(own, points.select(chosen), segment, blank)
    return result


def _series(series: Series, start: Ints, end: Ints, blank: float) -> Floats:
    """The plain mean of the point in force at each slice's start and the points inside the slice."""
    times, values = series.times, series.values
    if rows := rows_for(series, start, end):
        values = values[rows]
        return values.copy() if np.isnan(blank) else np.where(np.isnan(values), blank, values)
    if series.ignore_year:
        times = add_months(times, 12 * (COMMON_YEAR - years_of(times)))
        order = np.argsort(times, kind="stable")
        times, values = times[order], values[order]
        start, end = in_common_year(start, end)
    rounds: Ints | int = 0
    if series.repeat:
        # The last stamp closes the period, yet counts in the slice that ends there.
        period = max(times[-1] - times[0], 1)
        (first_round, start), (last_round, end) = np.divmod(start - times[0], period), np.divmod(end - times[0], period)
        start, end, rounds = start + times[0], end + times[0], last_round - first_round
    first = np.maximum(np.searchsorted(times, start, "right") - 1, 0)
    means = _means(values, first, np.searchsorted(times, end), rounds)
    if not np.isnan(blank):
        means[np.isnan(means)] = blank
    if not series.repeat:
        means[(end <= times[0]) | ((start > times[-1]) & (not series.ignore_year))] = np.nan
    return means


def _means(values: Floats, first: Ints, stop: Ints, rounds: Ints | int) -> Floats:
    """Means from first up to stop, going round the end so many times, skipping NaN."""
    single = (stop - first + rounds * len(values)) == 1
    means = values[first]
    if single.all():
        return means
    if not np.any(rounds):
        # A rolling window pays only for its own part of a long series.
        lowest = first.min()
        values, first, stop = values[lowest : max(stop.max(), first.max())], first - lowest, stop - lowest

    def sums(numbers: Floats | NDArray[np.bool_]) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(numbers, dtype=np.longdouble)])
        return np.asarray(running[stop] - running[first] + rounds * running[-1], dtype=np.float64)

    count = sums(~np.isnan(values))
    mean = sums(np.where(np.isfinite(values), values, 0.0)) / np.where(count > 0, count, np.nan)
    for infinity in (np.inf, -np.inf):
        if (infinite := values == infinity).any():
            mean[sums(infinite) > 0] = infinity
    return np.where(single, means, mean)


def _pattern(pattern: TimePattern, start: Ints, end: Ints) -> Floats:
    """The plain mean of the entries that touch each slice."""
    total, count = np.zeros(len(start)), np.zeros(len(start))
    for union, value in pattern.entries:
        touched = np.any(
            [np.all([_touches(each, start, end) for each in periods], axis=0) for periods in union], axis=0
        )
        total[touched] += value
        count += touched
    return total / np.where(count > 0, count, np.nan)


def _touches(period: Period, start: Ints, end: Ints) -> NDArray[np.bool_]:
    last_moment = end - 1
    if period.unit == "Y":
        return (years_of(start) <= period.last) & (years_of(last_moment) >= period.first)
    if period.unit == "D":
        touched = np.zeros(len(start), dtype=bool)
        for later in range(3):  # Of three months running, one has every day.
            opens, closes = month_starts(months_of(start) + later), month_starts(months_of(start) + later + 1)
            first, stop = opens + (period.first - 1) * DAY, np.minimum(opens + period.last * DAY, closes)
            touched |= np.maximum(first, start) < np.minimum(stop, end)
        return touched
    if period.unit == "M":
        first, last, cycle = months_of(start), months_of(last_moment), 12
    else:
        seconds, cycle, phase = _CYCLES[period.unit]
        first, last = start // seconds + phase, last_moment // seconds + phase
    place = first % cycle + 1
    lowest = max(period.first, 1)
    return ((lowest <= place) & (place <= period.last)) | ((lowest - place) % cycle <= last - first)
