"""Moving every time onto the clock of model_start."""

from dataclasses import replace

from spinelike._data.scalars import refusal
from spinelike._data.values import Instant, Map, Series, Value, format_offset, format_time


def _shift(seconds: int, offset: int | None, clock: int | None) -> int:
    if offset is None and clock is not None:
        raise refusal(
            f"{format_time(seconds)} has no offset from UTC, but model_start has",
            f"Give every time an offset, such as {format_offset(clock)}, or none.",
        )
    if offset is not None and clock is None:
        raise refusal(
            f"{format_time(seconds, offset)} has an offset from UTC, but model_start has none",
            "Give every time an offset, or none.",
        )
    return (clock or 0) - (offset or 0)


def _instant(instant: Instant, clock: int | None) -> Instant:
    return Instant(instant.seconds + _shift(instant.seconds, instant.offset, clock), clock)


def on_clock(value: Value, clock: int | None) -> Value:
    """The same moments as a clock at this offset shows them. A recurring series may be plain in a zoned model."""
    if isinstance(value, Instant):
        return _instant(value, clock)
    if isinstance(value, Series) and value.offset != clock:
        if value.offset is None and (value.repeat or value.ignore_year):
            return replace(value, offset=clock)
        return replace(value, times=value.times + _shift(int(value.times[0]), value.offset, clock), offset=clock)
    if isinstance(value, Map):
        keys = tuple(_instant(key, clock) if isinstance(key, Instant) else key for key in value.keys)
        return Map(keys, tuple(on_clock(inner, clock) for inner in value.values))
    return value
