"""Whether numbers lie in their parameter's range."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from pydantic_core import SchemaValidator, core_schema

from spinelike._catalogue.definitions import Range
from spinelike._data.scalars import placed, refusal, shown
from spinelike._data.values import DAY, Duration, Floats
from spinelike._errors import InputError


@cache
def _accepts(allowed: Range) -> Callable[[float], bool]:
    # Pydantic's core alone, because its model layer takes a tenth of a second to import.
    low = None if math.isinf(allowed.low) else allowed.low
    schema = core_schema.float_schema(
        gt=low if allowed.excludes_low else None,
        ge=None if allowed.excludes_low else low,
        le=allowed.high,
        allow_inf_nan=allowed.allows_infinity,
    )
    return SchemaValidator(schema).isinstance_python


def _in_words(allowed: Range) -> str:
    bounds = []
    if math.isfinite(allowed.low):
        bounds.append(f"{'above' if allowed.excludes_low else 'at least'} {allowed.low:g}")
    if math.isfinite(allowed.high):
        bounds.append(f"at most {allowed.high:g}")
    return " and ".join(bounds)


def check_number(number: float, allowed: Range) -> float:
    if _accepts(allowed)(number):
        return number
    if math.isnan(number):
        raise refusal("NaN is not a number", "Give a number, or leave the value out.")
    if math.isinf(number) and not allowed.allows_infinity:
        raise refusal(f"{number} is not allowed here", "Give a finite number, or leave the value out.")
    percent = f" For {shown(number)} %, write {shown(number / 100)}." if allowed.high == 1 < number <= 100 else ""
    raise refusal(f"{shown(number)} is out of range", f"It must be {_in_words(allowed)}.{percent}")


def check_numbers(numbers: Floats, allowed: Range, label: Callable[[int], str]) -> None:
    """Refuse the first number out of range, at the place that `label` gives its position. NaN passes."""
    accepts = _accepts(allowed)
    given = np.flatnonzero(~np.isnan(numbers))
    if not given.size or (accepts(float(numbers[given].min())) and accepts(float(numbers[given].max()))):
        return
    first = next(position for position in given.tolist() if not accepts(float(numbers[position])))
    try:
        check_number(float(numbers[first]), allowed)
    except InputError as error:
        raise placed(error, label(first)) from None


def check_duration(duration: Duration, allowed: Range) -> Duration:
    if not _accepts(allowed)(float(duration.seconds + duration.months * 30 * DAY)):
        raise refusal(f"the duration {duration} is out of range", f"It must be {_in_words(allowed)}.")
    return duration
