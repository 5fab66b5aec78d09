"""A Spine value as a person would type it here."""

import json


from spinelike._data.dataset import Raw, RawSeries
from spinelike._formats.spine.document import Json, compact


def to_raw(value: Json) -> Raw:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float | str):
        return value
    if isinstance(value, dict):
        kind, data = value.get("type"), value.get("data")
        if kind in ("duration", "date_time") and isinstance(data, str):
            return data.removesuffix(".0")
        if kind == "array" and value.get("value_type", "float") == "float":
            return json.dumps(data)
        if kind == "time_series" and isinstance(data, dict) and not any(value.get("index", {}).values()):
            return RawSeries([t.removesuffix(".0") for t in data], [None if v != v else v for v in data.values()])
    return compact(value)
