"""The times of a table's rows: intervals, zones, and the hours at which the clocks change."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from spinelike._data.instants import DateOrder, parse_instant
from spinelike._data.scalars import placed
from spinelike._data.values import DAY, Instant
from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.cells import Cells, text_of
from spinelike._formats.tables.collector import Collector
from spinelike._formats.tables.table import Table
from spinelike._formats.tables.time_columns import dashes_divide, find_time_columns, is_clock, split_interval
from spinelike._formats.tables.zones import StatedZone, Zone, stated_zone
from spinelike._formats.workbook import Cell

_IS_SUMMER = {"wet": False, "cet": False, "eet": False, "mez": False} | dict.fromkeys(
    ("west", "cest", "eest", "mesz"), True
)


class Stamp(NamedTuple):
    # In ISO form.
    text: str
    start: Instant
    # Where the row's interval ends, if the table says so.
    end: str
    is_summer: bool | None
    # True in the hour that the clocks skip.
    is_skipped: bool = False


def _clock_text(cell: Cell) -> str:
    if isinstance(cell, timedelta):
        return ":".join(f"{part:02}" for part in (*divmod(int(cell.total_seconds()) // 60, 60), cell.seconds % 60))
    return cell.isoformat() if isinstance(cell, datetime) else text_of(cell)


class Stamps:
    """Reads each row's time once, and notes the mistakes."""

    def __init__(self, collector: Collector, table: Table) -> None:
        self._collector, self._table = collector, table
        self.columns = find_time_columns(table.headers, table.columns, table.rows)
        self._by_row: dict[int, Stamp] = {}
        self._overrules_flag = False

    def read(self) -> None:
        table, (date, clock, end, _) = self._table, self.columns
        texts: dict[int, str] = {}

        def join(row: int) -> None:
            texts[row] = table.read(row, date, text_of) if clock is None else self._joined(row, date, clock)

        self._collector.each_row(table, join)
        distinct = dict.fromkeys(texts.values())
        # In a column of its own, a time of day has no offset, so a lone 00:00-01:00 is an interval too.
        divide = dashes_divide(distinct if clock is None else (text.rpartition(" ")[2] for text in distinct))
        intervals = {text: split_interval(text, divide) for text in distinct}
        self._mark = next((interval.mark for interval in intervals.values() if interval.mark), "")
        # ENTSO-E heads its times "market time unit", and puts the day first.
        usual_order: DateOrder | None = "dmy" if re.match(r"MTU\b", table.headers[date]) else None
        starts = [[interval.start] for interval in intervals.values()]
        self._cells = Cells(starts, [0], None, self._collector.options, usual_order=usual_order)
        known: dict[str, Stamp] = {}

        def parse(row: int) -> None:
            if (stamp := known.get(texts[row])) is None:
                start, until, mark = intervals[texts[row]]
                iso = table.read(row, date, lambda _: self._cells.time(start))
                stamp = known[texts[row]] = Stamp(iso, parse_instant(iso), until, _IS_SUMMER.get(mark.lower()))
            self._by_row[row] = stamp if end is None else stamp._replace(end=table.read(row, end, _clock_text))

        self._collector.each_row(table, parse, texts)

    def _joined(self, row: int, date: int, clock: int) -> str:
        cell, time = self._table.rows[row][date], self._table.read(row, clock, _clock_text)
        day = cell.date().isoformat() if isinstance(cell, datetime) else self._table.read(row, date, text_of)
        # A bare number may count hours from 0 or from 1, so it is joined in a way that no date is read.
        return f"{day} {time}" if ":" in time else f"{day} + {time}"

    @cached_property
    def stated(self) -> StatedZone | None:
        """The zone that the file gives its times: in their header, in their cells, or in a comment."""
        table, columns = self._table, [column for column in self.columns[:2] if column is not None]
        texts = [text for column in columns for text in (table.headers[column], *table.remarks_on(column))]
        comment = re.search(rf"(?<!\w){re.escape(texts[0] or 'time')} in (\S+)", table.grid.comment)
        return next(filter(None, map(stated_zone, [*texts, self._mark, comment[1] if comment else ""])), None)

    @cached_property
    def _zone(self) -> Zone | None:
        flag, stated = self._collector.zone, self.stated
        if stated and (stated.is_certain if flag else self._collector.model_has_offset):
            return stated.zone
        return flag

    def of(self, rows: Sequence[int]) -> dict[int, Stamp]:
        """The times of one series. In a zone, the first of two equal readings is summer time."""
        stamps = {row: self._by_row[row] for row in rows if row in self._by_row}
        if (zone := self._zone) is None or not stamps:
            return stamps
        order = list(stamps)
        if stamps[order[0]].start.seconds > stamps[order[-1]].start.seconds:
            order.reverse()
        seen: set[int] = set()
        for row in order:
            stamps[row] = self._in_zone(stamps[row], zone, is_repeat=stamps[row].start.seconds in seen)
            seen.add(stamps[row].start.seconds)
        return stamps

    def _in_zone(self, stamp: Stamp, zone: Zone, is_repeat: bool) -> Stamp:
        if stamp.start.offset is not None:
            return stamp
        self._collector.zoned_times += 1
        offsets, flag = zone.offsets(stamp.start.seconds), self._collector.zone
        if flag and flag is not zone and not self._overrules_flag:
            self._overrules_flag = flag.offsets(stamp.start.seconds) != offsets
        if not offsets:
            return stamp._replace(is_skipped=True)
        is_winter = is_repeat if stamp.is_summer is None else not stamp.is_summer
        start = Instant(stamp.start.seconds, offsets[-1 if is_winter else 0])
        return stamp._replace(text=str(start), start=start)

    def skipped(self, row: int) -> InputError:
        assert self._zone is not None
        return placed(self._zone.skipped(self._by_row[row].start.seconds), self._table.place(row, self.columns.date))

    def length(self, stamp: Stamp) -> int | None:
        """The seconds that the clock moves on in the row's interval, if the table gives its end."""
        end = split_interval(stamp.end).start
        try:
            if is_clock(end):
                seconds = (parse_instant(f"2000-01-01 {end}").seconds - stamp.start.seconds) % DAY or DAY
            else:
                seconds = parse_instant(self._cells.time(end)).seconds - stamp.start.seconds
        except InputError:
            return None
        # An interval may be said to end at 00:59.
        return None if seconds <= 0 else -(-seconds // 300) * 300 if seconds > 600 else seconds

    def zone_warnings(self) -> list[Mistake]:
        """Where the file states a zone that was not used, or one that is not the flag's."""
        stated, flag, where = self.stated, self._collector.zone, self._table.header_place(self.columns.date)
        if stated and flag and self._overrules_flag:
            cause = f"the file says that its times are in {stated.words}, so they were not read as {flag.name}"
            return [Mistake(where, cause, f"Give --timezone {stated.zone.name}.")]
        if stated and self._zone is None and any(stamp.start.offset is None for stamp in self._by_row.values()):
            cause = f"its times are in {stated.words}, and were stored without an offset"
            fix = f"That is right if the whole model is on this clock. If not, give --timezone {stated.zone.name}."
            return [Mistake(where, cause, fix)]
        return []
