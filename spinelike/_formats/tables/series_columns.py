"""Which series each column of a table with times fills: as --map says, or as its header does."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from spinelike._catalogue import CLASSES
from spinelike._data.dataset import Elements
from spinelike._data.scalars import number_readings, placed, refusal, shown
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formats.tables.cells import is_blank, is_gap
from spinelike._formats.tables.collector import Collector, classes_with
from spinelike._formats.tables.headers import texts_of
from spinelike._formats.tables.names import loosely
from spinelike._formats.tables.options import ColumnMap
from spinelike._formats.tables.shapes import ALL_PARAMETERS, folded, near_miss, table_named
from spinelike._formats.tables.table import Table
from spinelike._formats.tables.time_columns import TimeColumns, split_interval
from spinelike._formats.tables.zones import stated_zone

Target = tuple[str, Elements, str]

_MOST_LISTED = 40
_LOOKED_AT_ROWS = 200


class Column(NamedTuple):
    """The cells of one series. In a stacked table, they are a column's cells in the rows with one label."""

    name: str
    position: int
    rows: Sequence[int]
    label: str = ""


class SeriesColumns:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._found: set[ColumnMap] = set()
        self._offered: dict[str, None] = {}

    def targets(self, table: Table, times: TimeColumns) -> list[tuple[Column, Target, bool]]:
        """The columns to read, the series that each fills, and whether --map says so."""
        collector, before = self._collector, len(self._collector.mistakes)
        others = [c for c in range(len(table.headers)) if c not in times.all and c != table.columns.get("alternative")]
        if collector.options.map and (mapped := self._mapped(table, _offered(table, times, others))) is not None:
            return [(column, target, True) for column, target in mapped]
        warnings: list[Mistake] = []
        headed = self._headed(table, others, warnings)
        if headed or not table.rows or len(collector.mistakes) > before:
            collector.warnings += warnings
        elif not collector.options.map:
            self._list_columns(table, [column.name for column in _offered(table, times, others)])
        else:
            collector.warnings.append(Mistake(table.grid.where, "it was not used, as no --map names a column of it"))
        every_row = range(len(table.rows))
        return [(Column(table.headers[at], at, every_row), target, False) for at, target in headed.items()]

    def _list_columns(self, table: Table, names: list[str]) -> None:
        cause, fix = "none of its columns is a time series that the model knows", ""
        if names:
            example = shlex.quote(f"{names[0]}=entity.parameter")
            fix = f"Say which one is which, as in --map {example}. {_listed(names)}"
        if table_named(table.grid.name) or folded(table.grid.name) in ALL_PARAMETERS:
            own = "Head each series with an entity that exists, or give the columns entity, parameter, time and value."
            self._collector.mistakes.append(Mistake(table.grid.where, cause, f"{own} {fix}".strip()))
        else:
            self._collector.warnings.append(Mistake(table.grid.where, cause, fix))

    def _mapped(self, table: Table, offered: list[Column]) -> list[tuple[Column, Target]] | None:
        """None if no --map names a column of this table."""
        self._offered |= dict.fromkeys(column.name for column in offered)
        chosen: dict[Target, Column] = {}
        named = {given: found for given in self._collector.options.map if (found := _named(table, offered, given))}
        self._found.update(named)
        for given, found in named.items():
            try:
                entity, _, parameter = given.target.rpartition(".")
                target = self._owned(entity.strip(), folded(parameter))
                if len(names := list(dict.fromkeys(column.name for column in found))) > 1:
                    cause = f"{shown(given.header)} holds more than one series"
                    raise refusal(cause, f"Name one of them. {_listed(names)}")
                if len(found) > 1:
                    raise refusal(f"more than one column is headed {shown(given.header)}", "Rename one.")
                if (other := chosen.setdefault(target, found[0])) != found[0]:
                    raise refusal(f"the column {shown(other.name)} fills this series already", "Keep one --map.")
            except InputError as error:
                self._collector.mistakes += placed(error, f"{table.grid.where}, {_flag(given)}").mistakes
        return [(column, target) for target, column in chosen.items()] if named else None

    def refuse_unmatched(self, source: str) -> None:
        for given in (given for given in self._collector.options.map if given not in self._found):
            if self._offered:
                cause = f"no column of values is headed {given.header!r}"
                fix = f"{did_you_mean(given.header, self._offered)} {_listed(list(self._offered))}".strip()
            else:
                cause, fix = "no table here has a column of times", "Write the times like 2030-01-31 06:00."
            self._collector.mistakes.append(Mistake(f"{source}, {_flag(given)}", cause, fix))

    def _headed(self, table: Table, columns: list[int], warnings: list[Mistake]) -> dict[int, Target]:
        targets = {}
        for column in columns:
            if table.is_empty(column):
                warnings += [replace(table.unused(column), fix="It is empty.")] if table.headers[column] else []
                continue
            try:
                if target := self._target(table.headers[column], folded(table.grid.name)):
                    targets[column] = target
                else:
                    fix = "Head a series entity.parameter, name the file or sheet after the parameter, or give --map."
                    warnings.append(replace(table.unused(column), fix=fix))
            except InputError as error:
                self._collector.mistakes += placed(error, table.header_place(column)).mistakes
        return targets

    def _target(self, header: str, table_name: str) -> Target | None:
        """What a column gives values to. None for a column that does not look meant as a series."""
        names, (entity, dot, parameter) = self._collector.names, header.rpartition(".")
        parameter = folded(parameter)
        if dot and (parameter in ALL_PARAMETERS or near_miss(parameter, ALL_PARAMETERS)):
            return self._owned(entity.strip(), parameter)
        if table_name not in ALL_PARAMETERS or not header:
            return None
        try:
            return self._owned(header, table_name)
        except InputError:
            if len(bare := header.rsplit("[" if header.endswith("]") else "(", 1)) > 1 and "%" not in bare[1]:
                return self._target(bare[0].strip(), table_name)
            if near_miss(loosely(header), {loosely(name) for name in names.all(CLASSES)}) or "." in header:
                raise
            return None

    def _owned(self, entity: str, parameter: str) -> Target:
        names, classes = self._collector.names, classes_with(parameter)
        prefix, _, rest = entity.partition(".")
        if rest and folded(prefix) in CLASSES and not any(names.matches(name, entity) for name in classes):
            classes, entity = classes_with(parameter, folded(prefix)), rest.strip()
        return (*names.find(classes, entity), parameter)


def _flag(given: ColumnMap) -> str:
    return f"--map {shlex.quote(f'{given.header}={given.target}')}"


def _listed(names: Sequence[str]) -> str:
    more = [f"and {len(names) - _MOST_LISTED:,} more"] if len(names) > _MOST_LISTED else []
    return "\n  ".join(["The columns are:", *names[:_MOST_LISTED], *more])


def _named(table: Table, offered: list[Column], given: ColumnMap) -> list[Column]:
    """The columns of exactly this name, or else those that differ in letter case and spaces, or share a part of it."""
    header = loosely(given.header)
    return (
        [column for column in offered if column.name == given.header]
        or [column for column in offered if loosely(column.name) == header]
        or [column for column in offered if header in (loosely(column.label), loosely(table.headers[column.position]))]
    )


def _holds_words(table: Table, column: int) -> bool:
    cells = (row[column] for row in table.rows[:_LOOKED_AT_ROWS])
    texts = [cell for cell in cells if not is_gap(cell)]
    return bool(texts) and all(isinstance(cell, str) and not number_readings(cell) for cell in texts)


def _offered(table: Table, times: TimeColumns, columns: list[int]) -> list[Column]:
    """The series that --map can name."""
    words = [column for column in columns if _holds_words(table, column)]
    values = [column for column in columns if table.headers[column] and column not in words]
    if labelled := _stacked(table, times, words):
        return [
            Column(f"{table.headers[column]} / {label}", column, rows, label)
            for column in values
            for label, rows in labelled.items()
            if not all(is_blank(table.rows[row][column]) for row in rows)
        ]
    return [Column(table.headers[column], column, range(len(table.rows))) for column in values]


def _stacked(table: Table, times: TimeColumns, words: list[int]) -> dict[str, list[int]]:
    """The rows by label, if columns of words such as Production Type tell apart series that share their times."""
    varying = []
    for column in words:
        labels = {str(row[column]) for row in table.rows if not is_blank(row[column])}
        if len(labels) > 1 and not all(map(stated_zone, labels)):
            varying.append(column)
    if not varying:
        return {}
    by_label: dict[str, list[int]] = defaultdict(list)
    for position, row in enumerate(table.rows):
        by_label[" / ".join(filter(None, texts_of([row[column] for column in varying])))].append(position)
    stamps = {tuple(row[column] for column in times[:2] if column is not None) for row in table.rows}
    starts = {tuple(split_interval(str(cell)).start for cell in stamp) for stamp in stamps}
    # More rows share a time than the clocks' going back can explain.
    return by_label if len(starts) < 0.9 * len(table.rows) else {}
