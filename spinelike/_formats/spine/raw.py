"""A Spine value as a person would type it here."""

import json
import math
from collections.abc import Callable
from contextlib import suppress

from spinelike._catalogue.definitions import BOUND, Parameter
from spinelike._data.dataset import Raw, RawSeries
from spinelike._data.parsing import parse, parse_instant
from spinelike._data.scalars import refusal
from spinelike._data.spine_forms import ArrayForm, DateTimeForm, DurationForm, SeriesForm, validate
from spinelike._data.values import Series, format_times
from spinelike._errors import InputError
from spinelike._formats.spine.document import LARGEST_EXACT_INTEGER, Json, compact

# Ranges are left to `check`, so that a wrong number can be imported and mended.
_ANY_NUMBER = Parameter("value", "number", "", range=BOUND)


def to_raw(parameter: Parameter, value: Json) -> Raw:
    """Raises InputError, without a place, for a value that is not in one of Spine's forms."""
    if isinstance(value, bool):
        return compact(value)
    if isinstance(value, int | float):
        # SQLite would store a NaN as NULL.
        return "NaN" if math.isnan(value) else value if abs(value) < LARGEST_EXACT_INTEGER else float(value)
    if isinstance(value, str):
        return _text(parameter, value)
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    value = _with_text_labels(value)
    match form := validate(value):
        case DateTimeForm():
            return str(parse_instant(form.data))
        case DurationForm():
            return to_raw(parameter, _with_unit(form.data))
        case ArrayForm(value_type="duration"):
            return to_raw(parameter, _with_unit(form.data))
        case ArrayForm(value_type="float"):
            return to_raw(parameter, form.data)
        case SeriesForm():
            return _series(compact(value))
    return compact(value)


def _with_text_labels(value: Json) -> Json:
    """An index_name only labels a column in Spine's editor, and some files have a number there."""
    if not isinstance(value, dict):
        return value
    if not isinstance(value.get("index_name"), str | None):
        value = value | {"index_name": compact(value["index_name"])}
    return each_entry(value, _with_text_labels)


def each_entry(value: Json, change: Callable[[Json], Json]) -> Json:
    """A map with each of its values changed. Anything else stays as it is."""
    data = value.get("data") if isinstance(value, dict) and value.get("type") == "map" else None
    if isinstance(data, dict):
        return value | {"data": {key: change(item) for key, item in data.items()}}
    if isinstance(data, list):
        return value | {
            "data": [[*row[:-1], change(row[-1])] if row and isinstance(row, list) else row for row in data]
        }
    return value


def _text(parameter: Parameter, text: str) -> str:
    if "\0" in text:
        raise refusal("the text holds a NUL character", "Remove it.")
    if parameter.kind == "option":
        with suppress(InputError):
            return f"{parameter.option_prefix}{parse(parameter, text)}"
    return text


def _with_unit(duration: Json) -> Json:
    if isinstance(duration, list):
        return [_with_unit(item) for item in duration]
    return f"{duration}m" if isinstance(duration, int) else duration


def _series(text: str) -> Raw:
    series = parse(_ANY_NUMBER, text)
    if not isinstance(series, Series) or series.ignore_year or series.repeat:
        return text
    values = [None if math.isnan(value) else value for value in series.values.tolist()]
    return RawSeries(format_times(series.times, series.offset), values)
