"""Reading time series: a row for each point, or a column for each series."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from operator import itemgetter
from typing import NamedTuple

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Elements, RawSeries, ValueKey
from spinelike._data.parsing import parse
from spinelike._data.scalars import placed, refusal
from spinelike._errors import InputError, Mistake, place
from spinelike._formats.tables.collector import Collector, classes_with
from spinelike._formats.tables.conventions import SHARED_TABLES
from spinelike._formats.tables.entity_tables import report_other_columns
from spinelike._formats.tables.names import loosely
from spinelike._formats.tables.shapes import ALL_PARAMETERS, folded, near_miss, table_named
from spinelike._formats.tables.table import Table
from spinelike._formats.workbook import Cell

Target = tuple[str, Elements, str]


class _Points(NamedTuple):
    where: str
    values: dict[str, float | None]

    def add(self, table: Table, row: int, column: int, time: str, value: float | None) -> None:
        if time in self.values:
            fix = "Keep one. If the clocks go back then, give every time its offset, such as +02:00 and +01:00."
            raise placed(refusal(f"the series has the time {time} already", fix), table.place(row, column))
        self.values[time] = value


class SeriesTables:
    """Gathers the points, since one series may go on in another sheet or file."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._series: dict[ValueKey, _Points] = {}

    def _points(self, key: ValueKey, table: Table) -> _Points:
        if key not in self._series:
            self._series[key] = _Points(table.grid.where, {})
        return self._series[key]

    def read_long(self, table: Table) -> None:
        collector, time, value = self._collector, table.columns["time"], table.columns["value"]
        times, numbers = collector.cells(table, [time]), collector.cells(table, [value])
        key_cells = itemgetter(
            *(table.columns[name] for name in SHARED_TABLES[table.shape][:4] if name in table.columns)
        )
        by_cells: dict[tuple[Cell, ...], _Points | None] = {}

        def read(row: int) -> None:
            if (cells := key_cells(table.rows[row])) not in by_cells:
                by_cells[cells] = None  # If the series has no owner, that is said once.
                by_cells[cells] = self._points(collector.value_key(table, row), table)
            if (points := by_cells[cells]) is not None:
                points.add(table, row, time, table.read(row, time, times.time), table.read(row, value, numbers.number))

        report_other_columns(collector, table, *SHARED_TABLES[table.shape])
        collector.each_row(table, read)

    def read_wide(self, table: Table) -> None:
        collector, before = self._collector, len(self._collector.mistakes)
        targets = self._targets(table)
        is_named_as_input = table_named(table.grid.name) or folded(table.grid.name) in ALL_PARAMETERS
        if is_named_as_input and table.rows and not targets and len(collector.mistakes) == before:
            fix = "Head each series with an entity that exists, or give the columns entity, parameter, time and value."
            collector.mistakes.append(Mistake(table.grid.where, "none of its columns is a time series", fix))
        stamp = [table.columns[name] for name in ("date", "time") if name in table.columns]
        if len(stamp) == 2:
            table.rows = [_with_whole_stamp(row, *stamp) for row in table.rows]
        times, numbers = collector.cells(table, stamp[:1]), collector.cells(table, targets)
        by_alternative: dict[str, dict[int, _Points]] = {}

        def read(row: int) -> None:
            if (name := table.text(row, "alternative")) not in by_alternative:
                keys = {column: ValueKey(*target, collector.alternative(name)) for column, target in targets.items()}
                by_alternative[name] = {column: self._points(key, table) for column, key in keys.items()}
            time = table.read(row, stamp[0], times.time)
            for column, points in by_alternative[name].items():
                points.add(table, row, column, time, table.read(row, column, numbers.number))

        if targets:
            collector.each_row(table, read)

    def _targets(self, table: Table) -> dict[int, Target]:
        targets = {}
        for column in (column for column, header in enumerate(table.headers) if header and table.is_empty(column)):
            if column != table.columns.get("alternative"):
                self._collector.warnings.append(replace(table.unused(column), fix="It is empty."))
        for column in table.other_columns("time", "date", "alternative"):
            try:
                if target := self._target(table.headers[column], folded(table.grid.name)):
                    targets[column] = target
                else:
                    fix = "Head a series entity.parameter, or name the file or sheet after the parameter."
                    self._collector.warnings.append(replace(table.unused(column), fix=fix))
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
            if near_miss(loosely(header), {loosely(name) for name in names.all(CLASSES)}) or "." in header:
                raise
            return None

    def _owned(self, entity: str, parameter: str) -> Target:
        names, classes = self._collector.names, classes_with(parameter)
        prefix, _, rest = entity.partition(".")
        if rest and folded(prefix) in CLASSES and not any(names.matches(name, entity) for name in classes):
            classes, entity = classes_with(parameter, folded(prefix)), rest.strip()
        return (*names.find(classes, entity), parameter)

    def finish(self) -> None:
        for key, (where, points) in self._series.items():
            series = RawSeries(list(points), list(points.values()))
            try:
                if points:
                    parse(PARAMETERS[key.entity_class][key.parameter], series, place(*key[:3]))
                    self._collector.set(key, series)
            except InputError as error:
                self._collector.mistakes += placed(error, where).mistakes


def _with_whole_stamp(row: Sequence[Cell], date: int, time: int) -> list[Cell]:
    """The row with its time of day added to its date."""
    cells, day, clock = list(row), row[date], row[time]
    if isinstance(clock, timedelta):
        clock = ":".join(f"{part:02}" for part in (*divmod(int(clock.total_seconds()) // 60, 60), clock.seconds % 60))
    if isinstance(day, datetime):
        day = day.date().isoformat()
    # A bare number may count hours from 0 or from 1, so it is joined in a way that no date is read.
    cells[date] = f"{day} {clock}" if isinstance(clock, str) and ":" in clock else f"{day} + {clock}"
    return cells
