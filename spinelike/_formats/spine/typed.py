"""A value as it was typed here, in the JSON form that Spine requires."""

from contextlib import suppress
from dataclasses import replace

from spinelike._catalogue.definitions import BOUND, Parameter
from spinelike._data.by_draw import map_by_draw
from spinelike._data.dataset import Raw
from spinelike._data.json_text import load_json
from spinelike._data.parsing import parse
from spinelike._data.shared_values import as_raw
from spinelike._data.values import UNSET, Duration, Instant, Map, Series, TimePattern, Value, format_time, format_times
from spinelike._errors import InputError
from spinelike._formats.spine.document import LARGEST_EXACT_INTEGER, Json
from spinelike._formats.spine.raw import each_entry

_DURATION_NAMES = ("_time", "_duration", "_resolution")


class Typist:
    """Spine's times have no zone, so zoned ones are written as the clock of `offset` shows them."""

    def __init__(self, offset: int | None = None) -> None:
        self._offset = offset
        self.dropped_a_zone = False

    def typed(self, parameter: Parameter, raw: Raw, where: str = "") -> Json:
        if raw == UNSET:
            return None
        if parameter.kind == "any" and isinstance(raw, str):
            return self._without_equation(parameter, raw)
        if form := map_by_draw(parameter, raw):
            return each_entry(form, lambda entry: self.typed(parameter, as_raw(entry), where))
        value = parse(parameter, raw, where)
        if parameter.kind == "option":
            return f"{parameter.option_prefix}{value}"
        if parameter.kind == "durations" and type(value) is tuple and len(value) == 1:
            value = value[0]
        if parameter.name == "operating_points" and isinstance(value, float):
            value = (value,)
        return self._json(value)

    def _without_equation(self, parameter: Parameter, text: str) -> Json:
        """The catalogue gives these no type, so the text has to show it."""
        if text.strip().lower() in ("true", "false"):
            return text.strip().lower() == "true"
        with suppress(InputError):
            if text.lstrip().startswith("{") and "type" in (form := load_json(text)):
                return form
            if parameter.name.endswith(_DURATION_NAMES):
                return self.typed(replace(parameter, kind="durations"), text)
            return self.typed(replace(parameter, kind="numbers", range=BOUND), text)
        return text

    def _json(self, value: Value) -> Json:
        match value:
            case float() if value.is_integer() and abs(value) < LARGEST_EXACT_INTEGER:
                return int(value)
            case Duration():
                return {"type": "duration", "data": str(value)}
            case Instant():
                return {"type": "date_time", "data": self._time(value)}
            case tuple() if isinstance(value[0], Duration):
                return {"type": "array", "value_type": "duration", "data": [str(item) for item in value]}
            case tuple() if isinstance(value[0], str):
                return {"type": "array", "value_type": "str", "data": list(value)}
            case tuple():
                return {"type": "array", "value_type": "float", "data": list(value)}
            case Series():
                return self._series(value)
            case TimePattern():
                return _pattern(value)
            case Map():
                keys = [key if isinstance(key, str) else self._time(key) for key in value.keys]
                data = [[key, self._json(item)] for key, item in zip(keys, value.values, strict=True)]
                return {
                    "type": "map",
                    "index_type": "str" if isinstance(value.keys[0], str) else "date_time",
                    "data": data,
                }
        return value

    def _shift(self, offset: int | None) -> int:
        if offset is None:
            return 0
        self.dropped_a_zone = True
        if self._offset is None:
            self._offset = offset
        return self._offset - offset

    def _time(self, instant: Instant) -> str:
        return format_time(instant.seconds + self._shift(instant.offset))

    def _series(self, series: Series) -> Json:
        times = format_times(series.times + self._shift(series.offset))
        form = {"type": "time_series", "data": dict(zip(times, series.values.tolist(), strict=True))}
        if series.ignore_year or series.repeat:
            form["index"] = {"ignore_year": series.ignore_year, "repeat": series.repeat}
        return form


def _pattern(pattern: TimePattern) -> Json:
    data = {
        ",".join(";".join(f"{unit}{first}-{last}" for unit, first, last in periods) for periods in union): value
        for union, value in pattern.entries
    }
    return {"type": "time_pattern", "data": data}
