"""The workbooks of all support years, and the dataset that is being made of them."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from spinelike._data.dataset import Dataset, Raw, RawSeries
from spinelike._errors import Mistake, did_you_mean
from spinelike._formats.urbs.book import SERIES, Book
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._formats.urbs.sheets import Key, Notes, Row, Table, folded
from spinelike._formats.urbs.timing import Timing

# One thing's row in each year that has it.
Rows = dict[int, Row]
_Setting = TypeVar("_Setting")


class Translation:
    """From urbs's sheets to a dataset."""

    def __init__(self, books: dict[int, Book], options: UrbsOptions, notes: Notes) -> None:
        self.books, self.notes = books, notes
        self.first = books[min(books)]
        self.dialect = self.first.dialect
        self.timing = Timing(books, options)
        self.dataset = Dataset()
        self.blocks = self.timing.add_to(self.dataset)
        # This turns flows into rates.
        self.step = 1.0 if self.dialect.flows_are_power else self.timing.dt
        labels = {(str(step),) for step in self.timing.steps}
        for table in (book[sheet] for book in books.values() for sheet in SERIES):
            table.settle_repeats(labels.__contains__)
        self._times = {year: self.timing.step_times(year) for year in books}

    def rows(self, sheet: str) -> dict[Key, Rows]:
        found: dict[Key, Rows] = {}
        for year, book in sorted(self.books.items()):
            for key, row in book[sheet].rows.items():
                found.setdefault(key, {})[year] = row
        return dict(sorted(found.items()))

    def add(self, entity_class: str, wanted: str, **values: Raw | None) -> str:
        """Add an object under this name, or a numbered one if that is taken, and return the name."""
        name, number = wanted, 1
        while (name,) in self.dataset.entities.get(entity_class, {}):
            number += 1
            name = f"{wanted} ({number})"
        self.dataset.add(entity_class, name, **values)
        return name

    def knows(self, rows: Rows, column: str, name: str, known: Callable[[Book], Iterable[str]], what: str) -> bool:
        """Whether the name is among those of each year. `what` completes "it is not a …"."""
        for year, row in rows.items():
            if name not in (names := list(known(self.books[year]))):
                row.refuse(column, f"'{name}' is not a {what}", did_you_mean(name, names) or "Add it there.")
                return False
        return True

    def knows_site(self, rows: Rows, site: str, column: str = "Site") -> bool:
        return self.knows(rows, column, site, Book.sites, "site of sheet Site")

    def yearly(self, rows: Rows, read: Callable[[Row], float | None], absent: float | None = 0.0) -> Raw | None:
        """What is read from each year's row."""
        return self.by_year({year: read(rows[year]) if year in rows else absent for year in self.books})

    def by_year(self, numbers: Mapping[int, float | None]) -> Raw | None:
        """One number if all years agree, and else a series over the periods."""
        values = [numbers[year] for year in self.timing.years]
        if len(set(values)) == 1:
            return "inf" if values[0] == math.inf else values[0]
        return RawSeries(self.timing.period_times(), [*values, values[-1]])

    def limit(self, rows: Rows, read: Callable[[Row], float | None], absent: float = math.inf) -> Raw | None:
        """A bound, left out if there is none in any year."""
        bounds = {year: read(rows[year]) if year in rows else absent for year in self.books}
        value = self.by_year({year: math.inf if bound is None else bound for year, bound in bounds.items()})
        return None if value == "inf" else value

    def same(self, rows: Rows, column: str, read: Callable[[Row], _Setting]) -> _Setting:
        """A setting that cannot change from year to year."""
        first, *others = rows.values()
        setting = read(first)
        for row in others:
            if read(row) != setting:
                row.refuse(
                    column,
                    f"{column} differs from an earlier year's, and spinelike cannot vary it between years",
                    "Use one value.",
                )
        return setting

    def by_step(self, series: Mapping[int, list[float] | float], absent: float = 0.0) -> Raw | None:
        """Each year's numbers on its steps."""
        own = {year: series.get(year, absent) for year in self.timing.years}
        constants = {year: number for year, number in own.items() if not isinstance(number, list)}
        if len(constants) == len(own):
            return self.by_year(constants)
        count = len(self.timing.steps)
        values = [number for each in own.values() for number in (each if isinstance(each, list) else [each] * count)]
        return RawSeries([time for year in own for time in self._times[year]], values)

    def column(self, table: Table, title: str, low: float = -math.inf, high: float = math.inf) -> list[float]:
        """A column's numbers in the modelled steps. Only its first mistake is noted."""
        numbers, title, noted = [], folded(title), len(self.notes.mistakes)
        for step in self.timing.steps:
            if row := table.rows.get((str(step),)):
                numbers.append(row.finite(title, low, high))
            else:
                self.notes.mistakes.append(Mistake(table.sheet.place(), f"it has no row for t = {step}", "Add it."))
            if len(self.notes.mistakes) > noted:
                break
        return numbers

    def titled(self, table: Table, known: Iterable[Key], what: str) -> dict[Key, str]:
        """The filled columns of a series sheet by what they stand for. One that names nothing known is reported."""
        keys, found = {".".join(key): key for key in known}, {}
        by_spelling = {folded(title): key for title, key in keys.items()}
        for title in table.titles():
            if folded(title) == "t" or not table.is_filled(title):
                continue
            if key := keys.get(title) or by_spelling.get(folded(title)):
                found[key] = title
            else:
                cause = (
                    f"'{title}' is not a {what}, so its column was not used, as in urbs{self._at_stake(table, title)}"
                )
                self.notes.warnings.append(Mistake(table.place(title), cause, did_you_mean(title, keys)))
        return found

    def _at_stake(self, table: Table, title: str) -> str:
        rows = (table.rows.get((str(step),)) for step in self.timing.steps)
        total = sum(cell for row in rows if row and isinstance(cell := row.cell(title), float))
        is_demand = folded(table.sheet.name) == "demand"
        return (
            f". It has {total * self.timing.dt / self.step:,.6g} MWh in the modelled steps"
            if is_demand and total
            else ""
        )


def unless_zero(value: Raw | None) -> Raw | None:
    return None if value == 0 else value
