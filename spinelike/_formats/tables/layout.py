"""A dataset as the rows of the input views."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Elements, Raw, RawSeries, ValueKey
from spinelike._data.instants import DateOrder, evident_date_order, is_iso, looks_like_date, parse_instant
from spinelike._data.scalars import parse_number
from spinelike._errors import InputError
from spinelike._formats.tables.cells import NUMERIC_KINDS
from spinelike._formats.tables.conventions import CONTINUED, MARKS, SERIES_MARK, SHARED_TABLES

# A table's name, its columns and its rows.
Rows = tuple[str, Sequence[str], Iterable[Sequence[Any]]]

# A spreadsheet's cell holds 32,767 UTF-16 units, and a character may take two.
_CELL_CHARACTERS = 16_000
_MARK_OF = {raw: mark for mark, raw in MARKS.items()}


def _number(value: float | str | None) -> float | str | None:
    """Numbers and dates are written in one spelling, so that no cell changes how its neighbours are read."""
    with suppress(InputError):
        return parse_number(value) if isinstance(value, str) else value
    return value


def _time(text: str, order: DateOrder | None = None) -> str:
    with suppress(InputError):
        return text if is_iso(text) else str(parse_instant(text, order))
    return text


def _cell(key: ValueKey, raw: Raw) -> float | str | None:
    if isinstance(raw, RawSeries):
        return SERIES_MARK
    if isinstance(raw, str) and raw in _MARK_OF:
        return _MARK_OF[raw]
    kind = PARAMETERS[key.entity_class][key.parameter].kind
    if kind in ("date_time", "moment") and isinstance(raw, str) and looks_like_date(raw):
        return _time(raw)
    cell = _number(raw) if kind in NUMERIC_KINDS else raw
    return _MARK_OF["NaN"] if cell != cell else cell


def _pieces(cell: float | str | None) -> list[float | str | None]:
    if not isinstance(cell, str):
        return [cell]
    return [cell[start : start + _CELL_CHARACTERS] for start in range(0, len(cell), _CELL_CHARACTERS)]


def _fits_class_table(key: ValueKey, raw: Raw) -> bool:
    return key.alternative == BASE and not (isinstance(raw, str) and len(raw) > _CELL_CHARACTERS)


def _class_tables(dataset: Dataset) -> Iterator[Rows]:
    cells: dict[str, dict[str, dict[Elements, float | str | None]]] = defaultdict(lambda: defaultdict(dict))
    for key, raw in dataset.values.items():
        if _fits_class_table(key, raw):
            cells[key.entity_class][key.parameter][key.elements] = _cell(key, raw)
    for name, definition in CLASSES.items():
        if entities := dataset.entities.get(name):
            used = [parameter for parameter in PARAMETERS[name] if parameter in cells[name]]
            rows = [(*elements, *(cells[name][parameter].get(elements) for parameter in used)) for elements in entities]
            yield name, (*definition.columns, *used), rows


class _SharedTables:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._named = Counter((name, "__".join(e)) for name, entities in dataset.entities.items() for e in entities)

    def _entity(self, entity_class: str, elements: Elements) -> tuple[str, str]:
        name = "__".join(elements)
        return entity_class, json.dumps(elements, ensure_ascii=False) if self._named[entity_class, name] > 1 else name

    def _key(self, key: ValueKey) -> tuple[str, ...]:
        return *self._entity(key.entity_class, key.elements), key.parameter, key.alternative

    def _points(self, series: dict[ValueKey, RawSeries]) -> Iterator[Sequence[Any]]:
        for key, points in series.items():
            start, order = self._key(key), evident_date_order(points.times)
            for time, value in zip(points.times, points.values, strict=True):
                yield *start, _time(time, order), _number(value) if isinstance(value, str) else value

    def __iter__(self) -> Iterator[Rows]:
        dataset = self._dataset
        series = {key: raw for key, raw in dataset.values.items() if isinstance(raw, RawSeries)}
        values = [
            (*self._key(key), *_pieces(_cell(key, raw)))
            for key, raw in dataset.values.items()
            if key not in series and not _fits_class_table(key, raw)
        ]
        if values:
            columns = SHARED_TABLES["parameter_values"]
            yield "parameter_values", (*columns, *[CONTINUED] * (max(map(len, values)) - len(columns))), values
        if series:
            yield "time_series", SHARED_TABLES["time_series"], self._points(series)
        lists: dict[str, Sequence[Sequence[Any]]] = {
            "entity_groups": list(dataset.groups),
            "entity_alternatives": [(*self._entity(*key[:2]), key[2], int(on)) for key, on in dataset.activity.items()],
            "alternatives": [(name,) for name in dataset.alternatives] if dataset.alternatives != [BASE] else [],
            "scenarios": [(name,) for name in dataset.scenarios],
            "scenario_alternatives": [
                (scenario, alternative, rank)
                for scenario, alternatives in dataset.scenarios.items()
                for rank, alternative in enumerate(alternatives, 1)
            ],
        }
        yield from ((name, SHARED_TABLES.get(name, ("name",)), rows) for name, rows in lists.items() if rows)


def input_tables(dataset: Dataset) -> Iterator[Rows]:
    """The tables that have rows."""
    yield from _class_tables(dataset)
    yield from _SharedTables(dataset)
