"""Where the steps and support years of an urbs study lie in calendar time."""

import math
from datetime import datetime, timedelta

from spinelike._data.dataset import Dataset, Raw
from spinelike._data.values import HOUR, Duration
from spinelike._errors import InputError, Mistake
from spinelike._formats.urbs.book import Book
from spinelike._formats.urbs.options import UrbsOptions

MODEL = "urbs"
# A workbook that names no year is put in this one, which is no leap year.
DEFAULT_YEAR = 2030


def hours_text(hours: float) -> str:
    return str(Duration(seconds=round(hours * HOUR)))


class Timing:
    """Step t starts (t − 1) × dt hours after New Year."""

    def __init__(self, books: dict[int, Book], options: UrbsOptions) -> None:
        self.years = sorted(books)
        self.is_intertemporal = len(books) > 1
        self.dt = _step_length(options.dt)
        self.steps = _modelled_steps(books[self.years[0]], options)
        self.end = float(self.years[-1] + 1)
        if self.is_intertemporal:
            self.end = self.years[-1] + _weight(books[self.years[-1]])
        self.ends = dict(zip(self.years, [*self.years[1:], self.end], strict=True))
        self._hours_in = self._first_hour()
        # Counting the initial step spreads the year over one more step than is modelled.
        counts_initial, count = books[self.years[0]].dialect.counts_initial_step, len(self.steps)
        self._year: dict[str, Raw | None] = {
            "represents_year": "true",
            "hours_per_year": 8760 * count / (count + 1) if counts_initial else None,
        }

    def step_times(self, year: int) -> list[str]:
        return [self._time(year, step).isoformat() for step in range(len(self.steps))]

    def period_times(self) -> list[str]:
        """The start of each period, and the end of the last."""
        return [_date(year).isoformat() for year in (*self.years, self.end)]

    def add_to(self, dataset: Dataset) -> list[str]:
        """Add the model and its blocks, and return the names of the operating ones."""
        spans = {
            str(year): (self._time(year, 0).isoformat(), self._time(year, len(self.steps)).isoformat())
            for year in self.years
        }
        if not self.is_intertemporal:
            ((start, end),) = spans.values()
            dataset.add("model", MODEL, model_start=start, model_end=end)
            dataset.add("temporal_block", "steps", resolution=hours_text(self.dt), **self._year)
            dataset.add("model__default_temporal_block", MODEL, "steps")
            return ["steps"]
        dataset.add("model", MODEL, model_start=self.period_times()[0], model_end=self.period_times()[-1])
        for name, (start, end) in spans.items():
            flags = self._year | {"has_free_start": "true"}
            dataset.add(
                "temporal_block", name, resolution=hours_text(self.dt), block_start=start, block_end=end, **flags
            )
            dataset.add("model__default_temporal_block", MODEL, name)
        lengths = ", ".join(f'"{Duration(months=round(12 * (end - year)))}"' for year, end in self.ends.items())
        dataset.add("temporal_block", "periods", resolution=f"[{lengths}]")
        dataset.add("model__default_investment_temporal_block", MODEL, "periods")
        return list(spans)

    def _time(self, year: int, step: int) -> datetime:
        return _date(year) + timedelta(seconds=round(self._hours_in * HOUR) + step * round(self.dt * HOUR))

    def _first_hour(self) -> float:
        """Steps whose labels would put them outside their period start at New Year instead."""
        first, length = (self.steps[0] - 1) * self.dt, len(self.steps) * self.dt
        shortest = min(end - year for year, end in self.ends.items()) if self.is_intertemporal else 1000
        if length > 8760 * shortest:
            cause = f"{length:g} hours of steps do not fit into {shortest:g} years"
            raise InputError(Mistake("--steps", cause, "Model fewer steps, or check --dt."))
        return first if 0 <= first <= 8760 * shortest - length else 0.0


def _date(year: float) -> datetime:
    months = round(12 * year)
    return datetime(months // 12, months % 12 + 1, 1)


def _step_length(hours: float | None) -> float:
    hours = 1.0 if hours is None else hours
    if not 0 < hours <= 8760 or not math.isclose(hours * HOUR, round(hours * HOUR), rel_tol=1e-7):
        cause = f"{hours:g} hours is not a whole number of seconds between one second and a year"
        raise InputError(Mistake("--dt", cause, "Give the step's length in hours, such as 1 or 0.25."))
    return hours


def _modelled_steps(book: Book, options: UrbsOptions) -> range:
    table = book["Demand"]
    labels = []
    for (label,), row in table.rows.items():
        if label.lstrip("-").isdecimal():
            labels.append(int(label))
        else:
            row.warn(
                "t", f"'{label}' is not a whole number, so this row was not used", "Number the steps 0, 1, 2 and so on."
            )
    if len(labels) < 2:
        cause, fix = "it has no step to model", "Give it the initial step, t = 0, and at least one more."
        raise InputError(*table.notes.mistakes or [Mistake(table.sheet.place(), cause, fix)])
    first = min(labels) if options.first_step is None else options.first_step
    last = max(labels) if options.steps is None else first + options.steps
    if not min(labels) - 1 <= first < last <= max(labels):
        cause = f"steps {first + 1} to {last} are asked for, and its column t runs from {min(labels)} to {max(labels)}"
        raise InputError(Mistake(table.sheet.place(), cause, "Change --first-step or --steps."))
    if last - first > len(labels):
        absent = next(step for step in range(first + 1, last) if (str(step),) not in table.rows)
        raise InputError(
            Mistake(
                table.sheet.place(),
                f"it has no row for t = {absent}",
                f"Number the steps without gaps, or stop before it with --steps {absent - first - 1}.",
            )
        )
    return range(first + 1, last + 1)


def _weight(book: Book) -> float:
    row = book.setting("Weight")
    if row is None:
        cause = "the last year needs a row 'Weight': how many years it stands for"
        raise InputError(Mistake(book["Global"].sheet.place(), cause, "Add it."))
    weight = row.finite("value", 1 / 12, 1000)
    if not math.isclose(12 * weight, round(12 * weight)):
        row.refuse("value", f"{weight:g} years is not a whole number of months", "Round it.")
    return weight
