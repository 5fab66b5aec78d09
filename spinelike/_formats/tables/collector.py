"""The dataset as it grows from the tables, with what went wrong on the way."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Elements, Raw, ValueKey
from spinelike._data.instants import has_offset, parse_instant
from spinelike._data.parameters import unknown_parameter
from spinelike._data.scalars import refusal, shown
from spinelike._data.shared_values import SharedValues
from spinelike._data.values import Instant
from spinelike._errors import InputError, Mistake, did_you_mean, place
from spinelike._formats.tables.cells import Cells, text_of
from spinelike._formats.tables.names import Names
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.tables.shapes import ALL_PARAMETERS, folded
from spinelike._formats.tables.table import Table
from spinelike._formats.tables.zones import zone_named
from spinelike._formats.workbook import Cell

# One wrong column can make a mistake of every row.
_MOST_MISTAKES_IN_A_TABLE = 20


def _class_named(cell: Cell) -> str | None:
    name = folded(text_of(cell))
    if name and name not in CLASSES:
        raise refusal(f"there is no class {shown(name)}", did_you_mean(name, CLASSES) or "Name one, or remove the row.")
    return name or None


def classes_with(parameter: str, entity_class: str | None = None) -> list[str]:
    """The classes that a value of this parameter can belong to."""
    if not parameter:
        raise refusal("the parameter is missing", "Name it, or remove the row.")
    if entity_class is not None and parameter not in PARAMETERS[entity_class]:
        raise unknown_parameter(entity_class, parameter)
    if parameter not in ALL_PARAMETERS:
        raise refusal(f"there is no parameter {shown(parameter)}", did_you_mean(parameter, ALL_PARAMETERS))
    return [entity_class] if entity_class else [name for name in CLASSES if parameter in PARAMETERS[name]]


class Collector:
    def __init__(self, existing: Dataset, options: TableOptions) -> None:
        self.existing, self.options = existing, options
        self.dataset = Dataset()
        self.names = Names(existing)
        self.shared = SharedValues()
        self.mistakes: list[Mistake] = []
        self.warnings: list[Mistake] = []
        # The values whose cell says n/a or the like, and the places of those cells.
        self.gaps: list[tuple[ValueKey, str]] = []
        self.zone = None if options.timezone is None else zone_named(options.timezone)
        # How many times were given an offset.
        self.zoned_times = 0
        starts = (raw for key, raw in existing.values.items() if key.parameter == "model_start")
        self.model_has_offset = any(has_offset(str(start)) for start in starts)

    @contextmanager
    def noting_mistakes(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.mistakes += error.mistakes

    def each_row(self, table: Table, read: Callable[[int], None], rows: Collection[int] | None = None) -> None:
        before = len(self.mistakes)
        for row in range(len(table.rows)) if rows is None else rows:
            try:
                read(row)
            except InputError as error:
                self.mistakes += error.mistakes
            if len(self.mistakes) - before >= _MOST_MISTAKES_IN_A_TABLE and row + 1 < len(table.rows):
                self.mistakes.append(Mistake(table.grid.where, "the rows after these were not checked"))
                return

    def cells(self, table: Table, columns: Iterable[int], asks_others: bool = False) -> Cells:
        others = self.cells(table, range(len(table.headers))) if asks_others else None
        return Cells(table.rows, list(columns), table.grid.delimiter, self.options, None, others, self._in_zone)

    def _in_zone(self, time: str) -> str:
        if self.zone is None or (instant := parse_instant(time)).offset is not None:
            return time
        if not (offsets := self.zone.offsets(instant.seconds)):
            raise self.zone.skipped(instant.seconds)
        self.zoned_times += 1
        return str(Instant(instant.seconds, offsets[0]))

    def alternative(self, name: str) -> str:
        name = self.names.find_or_add("alternative", name or BASE)
        if name not in self.dataset.alternatives:
            self.dataset.alternatives.append(name)
        return name

    def entity(self, table: Table, row: int, column: str, classes: Iterable[str]) -> tuple[str, Elements]:
        return table.read(row, table.columns[column], lambda cell: self.names.find(classes, text_of(cell)))

    def entity_class(self, table: Table, row: int) -> str | None:
        return table.read(row, table.columns["class"], _class_named) if "class" in table.columns else None

    def value_key(self, table: Table, row: int) -> ValueKey:
        """What a row of parameter_values or time_series gives a value to."""
        given, parameter = self.entity_class(table, row), folded(table.text(row, "parameter"))
        classes = table.read(row, table.columns["parameter"], lambda _: classes_with(parameter, given))
        entity = self.entity(table, row, "entity", classes)
        return ValueKey(*entity, parameter, self.alternative(table.text(row, "alternative")))

    def set(self, key: ValueKey, raw: Raw) -> None:
        if (earlier := self.dataset.values.setdefault(key, raw)) != raw:
            first, second = (shown(v) if isinstance(v, str | int | float) else "a time series" for v in (earlier, raw))
            raise refusal(f"{place(*key[:3])} is given twice, as {first} and as {second}", "Keep one.")
