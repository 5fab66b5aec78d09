"""The values and entities in which two scenarios differ."""

import math
from statistics import fmean
from typing import NamedTuple

from spinelike._api.changes import is_same_value, series_rows
from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import Dataset, Raw, RawSeries, ValueKey
from spinelike._data.scalars import shown
from spinelike._data.values import UNSET
from spinelike._system.scenario import active_entities, inactive_entities, winning_values


class InputChange(NamedTuple):
    entity_class: str
    entity: str
    parameter: str
    a: float | str
    b: float | str


def input_changes(dataset: Dataset, first: dict[str, int], second: dict[str, int]) -> list[InputChange]:
    """Given each scenario's ranks. Entities that only one has come first, then values by their relative change."""
    off_a, off_b = (inactive_entities(dataset, ranks) for ranks in (first, second))
    changes = [
        InputChange(key[0], "__".join(key[1]), "active", *(("no", "yes") if key in off_a else ("yes", "no")))
        for key in sorted(off_a ^ off_b)
    ]
    entities = [active_entities(dataset, ranks, []) for ranks in (first, second)]
    a, b = (
        {
            ValueKey(entity.entity_class, entity.elements, parameter): raw
            for (entity, parameter), (_, raw) in winning_values(dataset, ranks, active, []).items()
            if raw != UNSET
        }
        for ranks, active in zip((first, second), entities, strict=True)
    )
    sized = []
    for key in sorted(a.keys() | b.keys()):
        if a.get(key) is b.get(key) or not all(key.elements in active[key.entity_class] for active in entities):
            continue
        default = PARAMETERS[key.entity_class][key.parameter].default
        old, new = a.get(key, default), b.get(key, default)
        if old is None or new is None or not is_same_value(key, old, new):
            texts = _described(old), _described(new, old)
            change = InputChange(key.entity_class, "__".join(key.elements), key.parameter, *texts)
            sized.append((_relative_change(_level(old), _level(new)), change))
    return changes + [change for _, change in sorted(sized, key=lambda pair: -pair[0])]


def _level(raw: Raw | None) -> float:
    """A number, or the mean of a series' rows. NaN for anything else."""
    values = raw.values if isinstance(raw, RawSeries) else [raw]
    try:
        numbers = [float(value) for value in values if value is not None]
        return fmean(number for number in numbers if not math.isnan(number))
    except ValueError:
        return math.nan


def _relative_change(old: float, new: float) -> float:
    if not math.isfinite(old + new):
        return math.inf
    return abs(new - old) / (max(abs(old), abs(new)) or 1)


def _described(raw: Raw | None, other: Raw | None = None) -> float | str:
    if raw is None:
        return "not set"
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, str):
        return shown(raw) if raw.lstrip().startswith("{") else raw
    if not isinstance(raw, RawSeries):
        return raw
    rows, mean = f"{len(raw.times):,} rows", _level(raw)
    if isinstance(other, RawSeries):
        before = series_rows(other)
        differing = sum(before.get(time, math.nan) != value for time, value in series_rows(raw).items())
        rows += f", {differing:,} changed"
    return f"series ({rows})" if math.isnan(mean) else f"mean {mean:.6g} ({rows})"
