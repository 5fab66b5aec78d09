"""Warnings of slices whose value is SpineOpt's, but not what the data say. Each gives the worst slice and a count."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from spinelike._catalogue import PARAMETERS
from spinelike._data.values import HOUR, Floats, Series, TimePattern
from spinelike._errors import Mistake
from spinelike._system.entities import Entity
from spinelike._timeline.doubts import Doubt, Kind, SeriesDoubts, pattern_doubts
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import over, rows_for, varying_parts

# The cause, in which {slice} is like "the 24 h from 2030-01-01", and the fix.
_WORDS: dict[Kind, tuple[str, str]] = {
    "missing": (
        "it has no value for {missing} of {slice}, yet all of that slice gets {taken}",
        "Give the missing values, or shorten the slices or the horizon so that no slice is only partly covered.",
    ),
    "uneven": (
        "for {slice} it is {taken}, the plain mean of {parts}, but weighted by time it would be {other}{energy}",
        "For the weighted mean, give a series with a row for each equal step, or one row for each slice.",
    ),
    "years": (
        "ignore_year lays the series' years over each other, so for {slice} it is {taken}, where one year alone has "
        "{other}{energy}",
        "Keep less than a full year from its first row to its last, or turn ignore_year off.",
    ),
    "leap day made up": (
        "the series has no 29 February, so its last value of 28 February is used all that day: "
        "for {slice} it is {taken}, where "
        "28 February has {other}{energy}",
        "Date the series in a leap year, and give it rows for that day.",
    ),
    "leap day mixed in": (
        "ignore_year mixes 29 February into a year without it: for {slice} it is {taken}, not {other}{energy}",
        "Date the series in the model's years, without ignore_year.",
    ),
}


@dataclass
class _Found:
    starts: set[int] = field(default_factory=set)
    worst: float = -1.0
    cause: str = ""


class DoubtfulSlices:
    def __init__(self) -> None:
        self._found: dict[tuple[Entity, str, Kind], _Found] = {}
        self._checks: dict[Series, SeriesDoubts] = {}

    def inspect(self, entity: Entity, parameter: str, t: Points, segment: int) -> None:
        whole = entity.peek(parameter)
        if isinstance(whole, Series) and rows_for(whole, t.start, t.end):
            return
        for value, points in varying_parts(whole, t.select(t.end > np.maximum(t.start, t.clock.window.start)), segment):
            taken = over(value, points.start, points.end)
            if isinstance(value, TimePattern):
                doubts = pattern_doubts(value, points.start, points.end, taken)
            else:
                # A row that is missing from a plain series has a warning of its own.
                is_plain = value is whole and not value.repeat and not value.ignore_year
                check = self._checks.setdefault(value, SeriesDoubts(value, finds_skipped_rows=not is_plain))
                doubts = check(points.start, points.end, taken)
            for doubt in doubts:
                self._note(entity, parameter, points, taken, doubt, isinstance(value, TimePattern))

    def _note(self, entity: Entity, parameter: str, t: Points, taken: Floats, doubt: Doubt, is_pattern: bool) -> None:
        # A slice with no value at all is dealt with elsewhere.
        if not (touched := np.flatnonzero(doubt.touched & ~np.isnan(taken))).size:
            return
        found = self._found.setdefault((entity, parameter, doubt.kind), _Found())
        found.starts.update(t.start[touched].tolist())
        hours, taken, other = (t.end - t.start)[touched] / HOUR, taken[touched], doubt.other[touched]
        stakes = other if doubt.kind == "missing" else np.abs(taken - other) * hours
        if stakes[worst := int(np.argmax(stakes))] > found.worst:
            is_power = PARAMETERS[entity.entity_class][parameter].unit == "MW"
            found.worst = stakes[worst]
            found.cause = _WORDS[doubt.kind][0].format(
                slice=f"the {hours[worst]:g} h from {t.clock.text(t.start[touched[worst]])}",
                missing=f"{other[worst] / HOUR:g} h",
                taken=f"{taken[worst]:g}",
                other=f"{other[worst]:g}",
                parts="the pattern's entries" if is_pattern else "the rows that it touches",
                energy=f", a difference of {stakes[worst]:g} MWh" if is_power else "",
            )

    def warnings(self) -> Iterator[Mistake]:
        for (entity, parameter, kind), found in self._found.items():
            count = f"; this is the worst of {len(found.starts):,} such slices" if len(found.starts) > 1 else ""
            yield entity.mistake(parameter, found.cause + count, _WORDS[kind][1])
