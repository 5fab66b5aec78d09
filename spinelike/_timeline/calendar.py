"""Adding durations to times, with months and years as the calendar has them."""

import numpy as np

from spinelike._data.values import DAY, Duration, Floats, Ints

# The seconds of a year that is not tied to the calendar.
YEAR = 365 * DAY


def months_of(times: Ints) -> Ints:
    """The month that each time lies in, counted from January 1970."""
    return times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_starts(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


def years_of(times: Ints) -> Ints:
    return months_of(times) // 12 + 1970


def add_months(times: Ints, count: Ints | int) -> Ints:
    """The same day and hour so many months on; the last day where that month is too short."""
    months = months_of(times)
    day, time_of_day = np.divmod(times - month_starts(months), DAY)
    last_day = month_starts(months + count + 1) - DAY
    moved: Ints = np.minimum(month_starts(months + count) + day * DAY, last_day) + time_of_day
    return moved


def shift(times: Ints, duration: Duration, multiple: Ints | int = 1) -> Ints:
    if duration.months:
        return add_months(times, duration.months * multiple)
    return times + duration.seconds * multiple


def after(time: int, duration: Duration, multiple: int = 1) -> int:
    return int(shift(np.array([time]), duration, multiple)[0])


def longest(duration: Duration) -> int:
    """The most seconds that the duration can last."""
    return duration.seconds + duration.months * 31 * DAY


def count_steps(start: int, end: int, step: Duration) -> int:
    """How many steps from start begin before end."""
    if end <= start:
        return 0
    if not step.months:
        return -((start - end) // step.seconds)
    first, last = months_of(np.array([start, end]))
    whole = int(last - first) // step.months
    return whole + (after(start, step, whole) < end)


def steps(start: int, count: int, step: Duration) -> Ints:
    """The first `count` times that lie a whole number of steps from start."""
    return shift(np.full(count, start), step, np.arange(count))


def years_between(start: Ints, end: Ints) -> Floats:
    """Whole months count as twelfths, so that from one New Year to the next is 1 in leap years too."""
    months = months_of(end) - months_of(start)
    return np.asarray(months / 12 + (end - add_months(start, months)) / YEAR)
