"""A value as it was typed, to the value that its parameter calls for."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from spinelike._catalogue.definitions import BOUND, POSITIVE, Kind, Parameter
from spinelike._data.dataset import Raw, RawSeries
from spinelike._data.instants import FIRST_SECOND, looks_like_date, parse_instant
from spinelike._data.json_text import load_json
from spinelike._data.ranges import check_duration, check_number
from spinelike._data.scalars import (
    number_readings,
    parse_boolean,
    parse_duration,
    parse_number,
    parse_option,
    placed,
    refusal,
    shown,
)
from spinelike._data.series import parse_stamps, rising_order, stamped_series, stepped_series, time_pattern, to_number
from spinelike._data.values import Duration, Instant, Listed, Map, Series, Value
from spinelike._errors import InputError

if TYPE_CHECKING:
    from spinelike._data.spine_forms import MapForm, SeriesForm

__all__ = ["label_of", "parse", "parse_duration", "parse_instant", "parse_number"]

_WANTED: dict[Kind, str] = {
    "number": "a number, a time series, a time pattern or a map",
    "numbers": "a number, a list of numbers, a time series, a time pattern or a map",
    "constant": "one plain number",
    "boolean": "true or false",
    "duration": "one duration, such as 8h",
    "durations": "a duration such as 8h, or a list of them",
    "date_time": "one date, such as 2030-01-31T06:00",
    "moment": "one date or one duration",
    "option": "the name of one option",
    "text": "text",
    "mapping": "a map from dates to names, or to lists of numbers",
    "labels": 'names, each with a list of labels, such as {"weather": ["calm", "windy"]}',
}
_TIME_VARYING = ("number", "numbers")
_FLAT_LIST = re.compile(r"\[([^][{}]*)\]")


def parse(parameter: Parameter, raw: Raw, where: str = "") -> Value:
    """The value in the type of the parameter's kind, within its range; else an InputError placed at `where`."""
    try:
        if type(raw) is float and raw == raw and parameter.kind in _TIME_VARYING:  # Most values of a large model.
            return check_number(raw, parameter.range)
        if isinstance(raw, RawSeries):
            if parameter.kind not in (*_TIME_VARYING, "any"):
                raise _wrong_shape(parameter, "a time series")
            return stamped_series(raw.times, raw.values, BOUND if parameter.kind == "any" else parameter.range)
        if parameter.kind == "any":
            return raw
        return _value(parameter, _decoded(raw) if isinstance(raw, str) and parameter.kind != "text" else raw)
    except InputError as error:
        raise placed(error, where) from None
    except RecursionError:
        raise placed(refusal("the value is nested too deeply to read", "Flatten it."), where) from None
    except OverflowError:
        raise placed(refusal("a number is too large", "Check its digits."), where) from None


def _decoded(text: str) -> Any:
    text = text.strip()
    if not text:
        raise refusal("the value is empty text", "Give a value, or NULL to leave it unset.")
    if not text.startswith(("[", "{", '"')):
        return text
    try:
        return load_json(text)
    except InputError:
        # Lists as people write them: [.5, 1], [1h, 2h], ['1h'], [0,5; 1].
        if flat := _FLAT_LIST.fullmatch(text):
            items = flat[1].strip().removesuffix(",").split(";" if ";" in text else ",")
            return [item.strip().strip("'\"") for item in items]
        raise


def _wrong_shape(parameter: Parameter, found: str) -> InputError:
    return refusal(f"{found} does not fit here", f"Give {_WANTED[parameter.kind]}.")


def _value(parameter: Parameter, value: Any) -> Value:
    if parameter.kind == "labels":
        return _labels(parameter, value)
    if isinstance(value, str | int | float):
        parsed = _scalar(parameter, value)
        return (parsed,) if parameter.kind == "durations" else parsed
    if isinstance(value, dict):
        return _spine_value(parameter, value)
    if isinstance(value, list):
        return _list(parameter, value)
    raise _wrong_shape(parameter, shown(value))


def _scalar(parameter: Parameter, value: str | float) -> Value:
    match parameter.kind:
        case "number" | "constant":
            return _number(parameter, value)
        case "numbers":
            if isinstance(value, str) and re.fullmatch(r"[1-9]\d*,\d+|[\d.]+(, +[\d.]+)+|\d*\.\d+,[\d.,]+", value):
                raise refusal(
                    f"{shown(value)} is ambiguous: the comma may be part of a number or of a list",
                    "Write a number like 1234.5, or a list in brackets like [0.5, 1].",
                )
            return _number(parameter, value)
        case "boolean":
            return parse_boolean(value)
        case "option":
            return parse_option(parameter, value)
        case "duration" | "durations":
            return check_duration(parse_duration(_text(value)), parameter.range)
        case "date_time":
            return parse_instant(_text(value))
        case "moment":
            return _moment(_text(value))
        case "text":
            return _text(value)
    raise _wrong_shape(parameter, shown(value))


def _text(value: str | float) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def label_of(key: object) -> str:
    """A map's key or a draw's label as text. The year 2009 may come as 2009.0."""
    return _text(key) if isinstance(key, float) else str(key)


def _labels(parameter: Parameter, value: Any) -> Map:
    """From Spine's map of arrays, or from a plain JSON object."""
    data = value["data"] if isinstance(value, dict) and value.get("type") == "map" and "data" in value else value
    lists: dict[str, tuple[str, ...]] = {}
    for row in list(map(list, data.items())) if isinstance(data, dict) else data if isinstance(data, list) else ():
        key, labels = row if isinstance(row, list) and len(row) == 2 else (None, None)
        labels = labels.get("data") if isinstance(labels, dict) and labels.get("type") == "array" else labels
        if not (isinstance(labels, list) and labels and all(isinstance(each, str | int | float) for each in labels)):
            raise _wrong_shape(parameter, shown(row))
        lists[str(key)] = tuple(map(label_of, labels))
    if not lists:
        raise _wrong_shape(parameter, shown(value))
    (label, count), *_ = Counter(label for labels in lists.values() for label in labels).most_common(1)
    if count > 1:
        fix = "Give each case a label of its own: a map's key does not say which uncertainty it belongs to."
        raise refusal(f"the label {shown(label)} appears twice", fix)
    return Map(tuple(lists), tuple(lists.values()))


def _number(parameter: Parameter, value: Any) -> float:
    number = to_number(value)
    if math.isnan(number) and parameter.name.startswith(("fix_", "initial_")) and not _is_factor(parameter):
        return number  # Not fixed.
    return check_number(number, parameter.range)


def _is_factor(parameter: Parameter) -> bool:
    return "ratio" in parameter.name or "coefficient" in parameter.name


def _moment(text: str) -> Instant | Duration:
    try:
        return parse_duration(text)
    except InputError:
        if looks_like_date(text):
            return parse_instant(text)
        if number_readings(text):
            raise
    raise refusal(f"{shown(text)} is neither a date nor a duration", "Write it like 2030-01-31T06:00, or like 8h.")


def _each(items: list[Any], read: Callable[[Any], Value]) -> tuple[Value, ...]:
    if not items:
        raise refusal("the list is empty", "Give it items, or leave the value out.")
    return tuple(_at(f"item {position}", read, item) for position, item in enumerate(items, 1))


def _at(where: str, read: Callable[[Any], Value], item: Any) -> Value:
    try:
        return read(item)
    except InputError as error:
        raise placed(error, where) from None


def _list(parameter: Parameter, items: list[Any]) -> Value:
    if parameter.kind == "numbers":
        return _each(items, lambda item: _number(parameter, math.nan if item is None else item))
    if parameter.kind == "durations":
        single = replace(parameter, kind="duration")
        return Listed(cast(Any, _each(items, lambda item: _value(single, item))))
    raise _wrong_shape(parameter, "a list")


def _with_unit(duration: Any) -> Any:
    """Inside Spine's forms a whole number counts minutes."""
    if isinstance(duration, list):
        return [_with_unit(item) for item in duration]
    return f"{duration}m" if type(duration) is int else duration


def _spine_value(parameter: Parameter, value: dict[str, Any]) -> Value:
    from spinelike._data import spine_forms as forms

    form, kind = forms.validate(value), parameter.kind
    match form:
        case forms.DateTimeForm() if kind in ("date_time", "moment"):
            return parse_instant(form.data)
        case forms.DurationForm() if kind in ("duration", "durations", "moment"):
            return _value(replace(parameter, kind="duration") if kind == "moment" else parameter, _with_unit(form.data))
        case forms.ArrayForm():
            return _list(parameter, _with_unit(form.data) if form.value_type == "duration" else form.data)
        case forms.SeriesForm() if kind in _TIME_VARYING:
            return _spine_series(parameter, form)
        case forms.PatternForm() if kind in _TIME_VARYING:
            return time_pattern(form.data, parameter.range)
        case forms.MapForm() if kind in (*_TIME_VARYING, "mapping"):
            return _map(parameter, form)
    raise _wrong_shape(parameter, f"a {form.type}")


def _spine_series(parameter: Parameter, form: "SeriesForm") -> Series | float:
    from spinelike._data.spine_forms import SeriesIndex

    index, data = form.index or SeriesIndex(), form.data
    undated = False
    if isinstance(data, dict):
        series = stamped_series(list(data), list(data.values()), parameter.range)
    elif data and isinstance(data[0], list):
        for row in data:
            if not isinstance(row, list) or len(row) != 2:
                raise refusal(f"the row {shown(row)} is not a time and a value", 'Write ["2030-01-31T06:00", 5].')
        series = stamped_series([row[0] for row in data], [row[1] for row in data], parameter.range)
    else:
        undated = index.start is None
        start = Instant(FIRST_SECOND) if index.start is None else parse_instant(index.start)
        lengths = index.resolution if isinstance(index.resolution, list) else [index.resolution]
        if not lengths:
            raise refusal("the time series has an empty resolution", 'Give one, such as "1h".')
        steps = [check_duration(parse_duration(length), POSITIVE) for length in lengths]
        series = stepped_series(start, steps, data, parameter.range)
    ignore_year, repeat = (undated if flag is None else flag for flag in (index.ignore_year, index.repeat))
    if repeat and len(series.times) == 1:
        return _number(parameter, float(series.values[0]))
    return replace(series, ignore_year=ignore_year, repeat=repeat)


def _representation(value: Any) -> Value:
    """What stands for a period: a block's name, or the blocks' weights."""
    if isinstance(value, str):
        return value
    weights = _value(Parameter("weights", "numbers", ""), value) if isinstance(value, list | dict) else None
    if not isinstance(weights, tuple):
        raise refusal(f"{shown(value)} does not fit here", "Give the name of a block, or a list of weights.")
    return weights


def _map(parameter: Parameter, form: "MapForm") -> Map:
    pairs = list(form.data.items()) if isinstance(form.data, dict) else form.data
    if not pairs:
        raise refusal("the map is empty", "Give it entries, or leave the value out.")
    names = [str(key) for key, _ in pairs]
    keys: list[str | Instant]
    if form.index_type == "date_time" or parameter.kind == "mapping":
        seconds, offset = parse_stamps(names)
        order = rising_order(seconds, names).tolist()
        pairs, keys = [pairs[row] for row in order], [Instant(int(seconds[row]), offset) for row in order]
    elif form.index_type == "str":
        if len(set(names)) < len(names):
            repeated = next(name for name in names if names.count(name) > 1)
            raise refusal(f"the key {shown(repeated)} appears twice", "Keep one of them.")
        keys = list(names)
    else:
        raise refusal(
            f"a map with keys of type {form.index_type} has no meaning here",
            "Use stochastic scenarios (str) or dates (date_time) as keys; for segments, use a list.",
        )

    def read(value: Any) -> Value:
        if parameter.kind == "mapping":
            return _representation(value)
        return None if value is None or value != value else _value(parameter, value)

    return Map(tuple(keys), tuple(_at(f"under the key {shown(key)}", read, value) for key, value in pairs))
