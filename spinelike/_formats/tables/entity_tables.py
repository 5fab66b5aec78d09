"""Reading class tables, and the other tables that hold no time series."""

from collections.abc import Callable, Sequence
from functools import partial

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Elements, RawSeries, ValueKey
from spinelike._data.parameters import unknown_parameter
from spinelike._data.scalars import parse_boolean, placed, refusal, shown
from spinelike._data.shared_values import SHARED_VALUES, SharedValues, maps_in
from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.cells import NUMERIC_KINDS, Cells, is_blank, text_of
from spinelike._formats.tables.collector import Collector
from spinelike._formats.tables.conventions import CONTINUED, SERIES_MARK, SHARED_TABLES
from spinelike._formats.tables.shapes import ALL_PARAMETERS, column_name, folded, key_columns, near_miss
from spinelike._formats.tables.table import Table
from spinelike._formats.workbook import Cell


def report_other_columns(collector: Collector, table: Table, *known: str) -> None:
    """A column that is nearly a known one, or another class's parameter, is a mistake; any other is a remark."""
    for column in table.other_columns(*known):
        name, where = column_name(table.headers[column]), table.header_place(column)
        if name == CONTINUED and table.shape == "parameter_values":
            continue
        if table.shape in CLASSES and name in ALL_PARAMETERS:
            collector.mistakes += placed(unknown_parameter(table.shape, name), where).mistakes
        elif nearest := near_miss(name, [other for other in known if other not in table.columns]):
            cause = f"{table.shape} has no column {shown(table.headers[column])}"
            collector.mistakes.append(Mistake(where, cause, f"Did you mean '{nearest}'?"))
        else:
            collector.warnings.append(table.unused(column))


def _name(cell: Cell) -> str:
    if not (name := text_of(cell)).strip():
        raise refusal("the name is missing", "Give one, or remove the row.")
    return name


def _direction(cell: Cell) -> str:
    if (direction := folded(text_of(cell))) not in ("from_node", "to_node"):
        raise refusal(f"{shown(direction)} is not a direction", "Write to_node or from_node.")
    return direction


def _set(collector: Collector, cells: Cells, key: ValueKey, where: Callable[[], str], cell: Cell) -> None:
    parameter = PARAMETERS[key.entity_class][key.parameter]
    if cell == SERIES_MARK:
        if not any(isinstance(source.values.get(key), RawSeries) for source in (collector.dataset, collector.existing)):
            raise refusal("the cell stands for a time series, but there is none", "Add its rows, or empty the cell.")
    elif key.parameter == SHARED_VALUES and not is_blank(cell):
        SharedValues.read(raw_map := cells.value(parameter, cell) or "")
        collector.set(key, raw_map)
    elif collector.shared.names_in(cell):
        collector.set(key, text_of(cell))
    elif (raw := cells.value(parameter, cell)) is not None:
        collector.set(key, raw)
    elif parameter.kind in NUMERIC_KINDS and not is_blank(cell):
        collector.gaps.append((key, where()))


class ClassTable:
    """Read in two passes, as values can be set only after every table has added its entities."""

    def __init__(self, collector: Collector, table: Table) -> None:
        self._collector, self._table = collector, table
        self._keys = key_columns(table.shape, table.columns)
        self._entities: dict[int, Elements] = {}

    def read_entities(self) -> None:
        collector, table = self._collector, self._table
        report_other_columns(collector, table, *self._keys, "alternative", *PARAMETERS[table.shape])
        collector.each_row(table, self._add_relationship if CLASSES[table.shape].dimensions else self._add_object)
        if not CLASSES[table.shape].dimensions:
            self._follow_stored_spellings()
        for elements in self._entities.values():
            collector.dataset.add(table.shape, *elements)
            collector.names.add(table.shape, elements)

    def _add_object(self, row: int) -> None:
        table, column = self._table, self._table.columns[self._keys[0]]
        self._entities[row] = (name := table.read(row, column, _name),)
        if row and row + 1 == len(table.rows) and name.casefold() in ("total", "totals", "sum"):
            cause = f"the last row was read as a {table.shape} called '{name}'"
            self._collector.warnings.append(Mistake(table.place(row, column), cause, "If it is a sum, remove it."))

    def _follow_stored_spellings(self) -> None:
        """A name means the known one that differs only in letter case, unless the table lists that one too."""
        table, listed = self._table, set(self._entities.values())
        for row, (name,) in self._entities.items():
            known = self._collector.names.matches(table.shape, name)
            if len(known) == 1 and known[0] not in listed:
                self._entities[row] = known[0]
                where = table.place(row, table.columns[self._keys[0]])
                self._collector.warnings.append(
                    Mistake(where, f"'{name}' was read as the {table.shape} '{known[0][0]}'")
                )

    def _add_relationship(self, row: int) -> None:
        table = self._table
        self._entities[row] = tuple(
            table.read(row, table.columns[column], _direction)
            if dimension == "direction"
            else self._collector.entity(table, row, column, [dimension])[1][0]
            for column, dimension in zip(self._keys, CLASSES[table.shape].dimensions, strict=True)
        )

    def read_values(self) -> None:
        collector, table = self._collector, self._table
        columns = {name: column for name, column in table.columns.items() if name in PARAMETERS[table.shape]}
        cells = collector.cells(table, columns.values())

        def read(row: int) -> None:
            alternative = collector.alternative(table.text(row, "alternative"))
            for parameter, column in columns.items() if row in self._entities else ():
                if table.rows[row][column] not in (None, ""):
                    key = ValueKey(table.shape, self._entities[row], parameter, alternative)
                    with collector.noting_mistakes():
                        table.read(row, column, partial(_set, collector, cells, key, partial(table.place, row, column)))

        collector.each_row(table, read)


def read_names(collector: Collector, table: Table) -> None:
    """The tables alternatives and scenarios, whose names are taken exactly."""

    def read(row: int) -> None:
        name = table.read(row, table.columns["name"], _name)
        collector.names.add(table.shape.removesuffix("s"), (name,))
        if table.shape == "alternatives":
            collector.alternative(name)
        else:
            collector.dataset.scenarios.setdefault(name, list(collector.existing.scenarios.get(name, ())))

    report_other_columns(collector, table, "name")
    collector.each_row(table, read)


def _continued(table: Table) -> list[int]:
    return [column for column, header in enumerate(table.headers) if column_name(header) == CONTINUED]


def find_shared_values(collector: Collector, models: Sequence[Table], values: Sequence[Table]) -> None:
    """Ahead of all other values, which may refer to them. What is wrong in these cells is said when they are read."""
    places = [
        (row, [table.columns[SHARED_VALUES]])
        for table in models
        if SHARED_VALUES in table.columns
        for row in table.rows
    ]
    for table in values:
        columns = [table.columns["value"], *_continued(table)]
        places += [(row, columns) for row in table.rows if row[table.columns["parameter"]] == SHARED_VALUES]
    texts = ["".join(cell for column in columns if isinstance(cell := row[column], str)) for row, columns in places]
    collector.shared = SharedValues.of_any([*maps_in(collector.existing), *texts])


def read_parameter_values(collector: Collector, table: Table) -> None:
    first = table.columns["value"]
    continued = _continued(table)
    cells = collector.cells(table, [first])

    def read(row: int) -> None:
        key = collector.value_key(table, row)
        rest = "".join(table.read(row, column, text_of) for column in continued)
        where = partial(table.place, row, first)
        table.read(row, first, lambda cell: _set(collector, cells, key, where, text_of(cell) + rest if rest else cell))

    report_other_columns(collector, table, *SHARED_TABLES[table.shape])
    collector.each_row(table, read)


def _classes(collector: Collector, table: Table, row: int) -> Sequence[str]:
    return [given] if (given := collector.entity_class(table, row)) else list(CLASSES)


def read_groups(collector: Collector, table: Table) -> None:
    def read(row: int) -> None:
        entity_class, group = collector.entity(table, row, "group_name", _classes(collector, table, row))
        _, member = collector.entity(table, row, "member", [entity_class])
        collector.dataset.groups[entity_class, "__".join(group), "__".join(member)] = None

    report_other_columns(collector, table, *SHARED_TABLES[table.shape])
    collector.each_row(table, read)


def read_activity(collector: Collector, table: Table) -> None:
    def read(row: int) -> None:
        entity = collector.entity(table, row, "entity", _classes(collector, table, row))
        key = (*entity, collector.alternative(table.text(row, "alternative")))
        active = table.read(row, table.columns["active"], lambda cell: parse_boolean(text_of(cell)))
        if collector.dataset.activity.setdefault(key, active) != active:
            where = table.place(row, table.columns["active"])
            raise InputError(Mistake(where, "an earlier row says the opposite", "Keep one."))

    report_other_columns(collector, table, *SHARED_TABLES[table.shape])
    collector.each_row(table, read)


def read_scenarios(collector: Collector, tables: Sequence[Table]) -> None:
    ranked: dict[str, dict[float, str]] = {}

    def read(table: Table, cells: Cells, row: int) -> None:
        scenario = collector.names.find_or_add("scenario", table.read(row, table.columns["scenario"], _name))
        alternative, ranks = collector.alternative(table.text(row, "alternative")), ranked.setdefault(scenario, {})
        rank = table.read(row, table.columns["rank"], cells.number) if "rank" in table.columns else None
        if rank in ranks or alternative in ranks.values():
            cause = f"scenario '{scenario}' has this {'rank' if rank in ranks else 'alternative'} already"
            raise InputError(Mistake(table.place(row, table.columns["alternative"]), cause, "Give each one once."))
        ranks[max(ranks, default=0) + 1 if rank is None else rank] = alternative

    for table in tables:
        report_other_columns(collector, table, *SHARED_TABLES[table.shape])
        collector.each_row(table, partial(read, table, collector.cells(table, ())))
    for scenario, ranks in ranked.items():
        collector.dataset.scenarios[scenario] = [ranks[rank] for rank in sorted(ranks)]
