"""What an import does to the model that is there: what it adds, and what it replaces."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Raw, RawSeries, ValueKey
from spinelike._data.instants import has_offset, parse_instant
from spinelike._data.parsing import parse
from spinelike._data.scalars import shown
from spinelike._data.values import Instant
from spinelike._errors import InputError, Mistake, place

_MOST_NAMED = 5


class Changes(NamedTuple):
    # A line for each kind of thing, or for each one where they are few.
    added: list[str]
    replaced: list[Mistake]
    # The values that the model had already, and the same.
    unchanged: int


def changes(existing: Dataset, imported: Dataset) -> Changes:
    common = [key for key in imported.values if key in existing.values]
    values = [
        Mistake(_place(key), _replacement(existing.values[key], imported.values[key]))
        for key in common
        if not is_same_value(key, existing.values[key], imported.values[key])
    ]
    replaced = [*values, *_replaced_structure(existing, imported)]
    return Changes(list(_added(existing, imported)), replaced, len(common) - len(values))


def _place(key: ValueKey) -> str:
    return place(*key[:3]) + ("" if key.alternative == BASE else f" in the alternative '{key.alternative}'")


def _described(raw: Raw) -> str:
    if not isinstance(raw, RawSeries):
        return shown(raw)
    if len(raw.times) < 2:
        return f"a series of 1 row, at {raw.times[0]}" if raw.times else "an empty series"
    first, last = sorted((raw.times[0], raw.times[-1]))
    return f"a series of {len(raw.times):,} rows from {first} to {last}"


def series_rows(series: RawSeries) -> dict[str, float | str | None]:
    return {time: value if value == value else None for time, value in zip(series.times, series.values, strict=True)}


def is_same_value(key: ValueKey, old: Raw, new: Raw) -> bool:
    if isinstance(old, RawSeries) and isinstance(new, RawSeries):
        return series_rows(old) == series_rows(new)
    if old == new or isinstance(old, RawSeries) or isinstance(new, RawSeries):
        return old == new
    # Two spellings of one value, such as 60m and 1h.
    with suppress(InputError, KeyError):
        parameter = PARAMETERS[key.entity_class][key.parameter]
        return parse(parameter, old) == parse(parameter, new)
    return False


def _replacement(old: Raw, new: Raw) -> str:
    if isinstance(old, RawSeries) and isinstance(new, RawSeries) and set(old.times) == set(new.times):
        before, after = series_rows(old), series_rows(new)
        first, *others = (time for time in after if before[time] != after[time])
        was, now = ("no value" if value is None else shown(value) for value in (before[first], after[first]))
        more = f", and {len(others):,} more of its {len(after):,} rows changed" if others else ""
        return f"{was} was replaced by {now} at {first}{more}"
    return f"{_described(old)} was replaced by {_described(new)}"


def _replaced_structure(existing: Dataset, imported: Dataset) -> Iterator[Mistake]:
    for name, listed in imported.scenarios.items():
        if (earlier := existing.scenarios.get(name, listed)) != listed:
            was, now = (", ".join(names) or "none" for names in (earlier, listed))
            yield Mistake(f"scenario '{name}'", f"its alternatives ({was}) were replaced by ({now})")
    for key, is_active in imported.activity.items():
        if existing.activity.get(key, is_active) != is_active:
            was, now = ("inactive", "active") if is_active else ("active", "inactive")
            yield Mistake(f"{place(*key[:2])} in the alternative '{key[2]}'", f"{was} was replaced by {now}")


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f"'{name}'" for name in names[:_MOST_NAMED]) + more


def _added(existing: Dataset, imported: Dataset) -> Iterator[str]:
    new = {
        name: ["__".join(elements) for elements in members if elements not in existing.entities.get(name, ())]
        for name, members in imported.entities.items()
    }
    new["alternative"] = [name for name in imported.alternatives if name not in existing.alternatives]
    new["scenario"] = [name for name in imported.scenarios if name not in existing.scenarios]
    for entity_class, group, member in (key for key in imported.groups if key not in existing.groups):
        new.setdefault(f"to the {entity_class} group '{group}':", []).append(member)
    for key, is_active in imported.activity.items():
        if not is_active and key not in existing.activity:
            new.setdefault(f"as inactive in the alternative '{key[2]}': {key[0]}", []).append("__".join(key[1]))
    yield from (f"{kind} {_some(names)}" for kind, names in new.items() if names)
    keys = [key for key in imported.values if key not in existing.values]
    if len(keys) <= 2 * _MOST_NAMED:
        yield from (f"{_place(key)}: {_described(imported.values[key])}" for key in keys)
    else:
        counts = Counter(key.parameter for key in keys).most_common()
        named = ", ".join(f"{count:,} of {parameter}" for parameter, count in counts[:_MOST_NAMED])
        yield f"{len(keys):,} values: {named}{', and others' if len(counts) > _MOST_NAMED else ''}"


def clock_mismatch(existing: Dataset, imported: Dataset) -> list[Mistake]:
    """A warning if the series that came in have offsets from UTC and the model has none, or the reverse."""
    starts = [str(raw) for key, raw in (existing.values | imported.values).items() if key.parameter == "model_start"]
    zoned = {has_offset(start) for start in starts}
    for key, raw in imported.values.items():
        if not isinstance(raw, RawSeries) or not raw.times or zoned != {not has_offset(raw.times[0])}:
            continue
        if True in zoned:
            cause = "its times have no offset from UTC, but model_start has, so the model will not solve yet"
            return [Mistake(_place(key), cause, "Import it again with --timezone and the zone of its times.")]
        with suppress(InputError):
            example = Instant(parse_instant(starts[0]).seconds, parse_instant(raw.times[0]).offset)
            cause = "its times have an offset from UTC, but model_start has none, so the model will not solve yet"
            fix = f"Give model_start, model_end and all other times the offset of their clock, as in '{example}'."
            return [Mistake(_place(key), cause, fix)]
    return []
