"""The catalogue's entries in words, for `describe` and for the manual."""

import math

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._catalogue.definitions import Parameter
from spinelike._explain.terms import value_text

KINDS = {
    "number": "a number, or one that varies: a time series, a time pattern or a map",
    "numbers": "a number, one that varies, or a list with a number for each segment",
    "constant": "one plain number",
    "boolean": "true or false",
    "duration": "a duration, such as 8h",
    "durations": "a duration, or a list of them",
    "date_time": "a date and time, such as 2030-01-01T00:00",
    "moment": "a date and time, or a duration from the window's start",
    "option": "one of its options",
    "text": "text",
    "mapping": "a map from a date and time to a name or a list of numbers",
    "labels": 'names, each with a list of labels, such as {"weather": ["calm", "windy"]}',
    "any": "anything",
}


def default_of(parameter: Parameter) -> str:
    return "" if parameter.default is None else value_text(parameter.default)


def range_of(parameter: Parameter) -> str:
    allowed = parameter.range
    low = f"{'>' if allowed.excludes_low else '≥'} {allowed.low:g}" if math.isfinite(allowed.low) else ""
    high = f"≤ {allowed.high:g}" if math.isfinite(allowed.high) else ""
    return ", ".join(filter(None, [low, high, "or inf" * allowed.allows_infinity if low or high else ""]))


def is_supported(parameter: Parameter) -> bool:
    return not parameter.inert


def homes(name: str) -> dict[Parameter, list[str]]:
    """Each meaning of a parameter's name, with the classes in which it has it."""
    found: dict[Parameter, list[str]] = {}
    for entity_class in CLASSES:
        if name in PARAMETERS[entity_class]:
            found.setdefault(PARAMETERS[entity_class][name], []).append(entity_class)
    return found
