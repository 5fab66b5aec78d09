"""Reading time series: a row for each point, or a column for each series."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import RawSeries, ValueKey
from spinelike._data.parsing import parse
from spinelike._data.scalars import placed, refusal, shown
from spinelike._data.values import Floats
from spinelike._errors import InputError, Mistake, place
from spinelike._formats.tables.cells import Cells, is_blank, is_gap
from spinelike._formats.tables.collector import Collector
from spinelike._formats.tables.conventions import SHARED_TABLES
from spinelike._formats.tables.entity_tables import report_other_columns
from spinelike._formats.tables.gaps import gaps_in_series
from spinelike._formats.tables.series_columns import SeriesColumns
from spinelike._formats.tables.stamps import Stamp, Stamps
from spinelike._formats.tables.table import Table
from spinelike._formats.tables.units import conversion, interval_seconds, unit_of
from spinelike._formats.workbook import Cell


@dataclass
class _Points:
    where: str
    values: dict[str, float | None] = field(default_factory=dict)


class SeriesTables:
    """Gathers the points, since one series may go on in another sheet or file."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._columns = SeriesColumns(collector)
        self._series: dict[ValueKey, _Points] = {}

    def read_long(self, table: Table) -> None:
        collector, value, stamps = self._collector, table.columns["value"], Stamps(self._collector, table)
        known = SHARED_TABLES[table.shape]
        key_cells = itemgetter(*(table.columns[name] for name in known[:4] if name in table.columns))
        keys: dict[tuple[Cell, ...], ValueKey | None] = {}
        rows_of: dict[ValueKey, list[int]] = defaultdict(list)

        def sort(row: int) -> None:
            if (cells := key_cells(table.rows[row])) not in keys:
                keys[cells] = None  # If the series has no owner, that is said once.
                keys[cells] = collector.value_key(table, row)
            if (key := keys[cells]) is not None:
                rows_of[key].append(row)

        report_other_columns(
            collector, table, *known, *(n for n, at in table.columns.items() if at in stamps.columns[:3])
        )
        collector.each_row(table, sort)
        stamps.read()
        numbers = collector.cells(table, [value])
        for key, rows in rows_of.items():
            self._read(table, value, key, stamps, stamps.of(rows), numbers, is_mapped=False)
        collector.warnings += stamps.zone_warnings()

    def read_wide(self, table: Table) -> None:
        collector, stamps = self._collector, Stamps(self._collector, table)
        if not (targets := self._columns.targets(table, stamps.columns)):
            return
        stamps.read()
        numbers = collector.cells(table, [column.position for column, _, _ in targets], asks_others=targets[0][2])
        # The columns of one label share their times.
        timed: dict[str, dict[str, dict[int, Stamp]]] = {}
        for column, target, is_mapped in targets:
            if column.label not in timed:
                timed[column.label] = {name: stamps.of(rows) for name, rows in self._by_alternative(table, column.rows)}
            if is_mapped and all(is_gap(table.rows[row][column.position]) for row in column.rows):
                cause = f"the column {shown(column.name)} holds no number"
                collector.mistakes.append(Mistake(table.header_place(column.position), cause, "Choose another."))
                continue
            for alternative, times in timed[column.label].items():
                self._read(table, column.position, ValueKey(*target, alternative), stamps, times, numbers, is_mapped)
        collector.warnings += stamps.zone_warnings()

    def _by_alternative(self, table: Table, rows: Sequence[int]) -> list[tuple[str, list[int]]]:
        found: dict[str, list[int]] = defaultdict(list)
        self._collector.each_row(table, lambda row: found[table.text(row, "alternative")].append(row), rows)
        merged: dict[str, list[int]] = defaultdict(list)
        for name, own in found.items():
            merged[self._collector.alternative(name)] += own
        return list(merged.items())

    def _read(
        self,
        table: Table,
        column: int,
        key: ValueKey,
        stamps: Stamps,
        times: dict[int, Stamp],
        numbers: Cells,
        is_mapped: bool,
    ) -> None:
        """Add one table's part of one series."""
        collector, parameter = self._collector, PARAMETERS[key.entity_class][key.parameter]
        values = self._series.setdefault(key, _Points(table.grid.where)).values
        kept: list[Stamp] = []
        gaps: list[int] = []

        def read(row: int) -> None:
            stamp, number = times[row], table.read(row, column, numbers.point)
            if stamp.is_skipped:
                if number is None:
                    return
                raise stamps.skipped(row)
            if stamp.text in values:
                raise placed(_repeated(stamp, stamps), table.place(row, column))
            values[stamp.text] = number
            kept.append(stamp)
            if number is None and (is_mapped or not is_blank(table.rows[row][column])):
                gaps.append(row)

        def seconds() -> Floats:
            return interval_seconds([stamp.start for stamp in kept], [stamps.length(stamp) for stamp in kept])

        collector.each_row(table, read, times)
        if gaps and not key.parameter.startswith(("fix_", "initial_")):
            where = table.place(gaps[0], column)
            collector.warnings.append(gaps_in_series(where, key, len(gaps), times[gaps[0]].text))
        unit = unit_of(table.headers[column], table.remarks_on(column), table.grid.comment)
        if kept and (change := conversion(unit, parameter, table.grid.comment, seconds, is_mapped)).cause:
            where = f"{table.header_place(column)} ({table.headers[column]})"
            collector.warnings.append(Mistake(where, change.cause, change.fix))
            for stamp, divisor in zip(kept, np.broadcast_to(change.divisor, len(kept)).tolist(), strict=True):
                if (number := values[stamp.text]) is not None:
                    values[stamp.text] = number / divisor

    def finish(self, source: str) -> None:
        self._columns.refuse_unmatched(source)
        for key, points in self._series.items():
            series = RawSeries(list(points.values), list(points.values.values()))
            try:
                if points.values:
                    parse(PARAMETERS[key.entity_class][key.parameter], series, place(*key[:3]))
                    self._collector.set(key, series)
            except InputError as error:
                self._collector.mistakes += placed(error, points.where).mistakes


def _repeated(stamp: Stamp, stamps: Stamps) -> InputError:
    fix = "Keep one."
    if stamp.start.offset is None:
        zone = stamps.stated.zone.name if stamps.stated and stamps.stated.words != "UTC" else "Europe/Berlin"
        fix = f"If the clocks go back then, give their zone, as in --timezone {zone}. If not, keep one row."
    return refusal(f"the series has the time {stamp.text} already", fix)
