"""How a process runs in each dialect: minimum load, part load, on/off and gradients."""

import math

from spinelike._data.dataset import Raw
from spinelike._formats.urbs.sheets import Row
from spinelike._formats.urbs.timing import hours_text
from spinelike._formats.urbs.translation import Rows, Translation, unless_zero

Values = dict[str, Raw | None]


def _at_minimum(row: Row) -> float:
    """0 if it is not given."""
    return max(row.finite("ratio-min", default=0.0), 0.0)


def _at_full_load(row: Row) -> float:
    if (ratio := row.finite("ratio")) < 0:
        cause = "no flow can be negative, so this ratio keeps the process from running, as in urbs"
        row.warn("ratio", cause, "Give a positive ratio in the other Direction.")
    return ratio


class Operation:
    """`ratios` are the process's rows in Process-Commodity, each with its direction."""

    def __init__(self, translation: Translation, rows: Rows, ratios: list[tuple[str, Rows]]) -> None:
        self._translation, self._rows = translation, rows
        inputs = [each for direction, each in ratios if direction == "from_node"]
        if translation.dialect.has_on_off and not any(_at_minimum(row) for each in inputs for row in each.values()):
            for row in (row for _, each in ratios for row in each.values() if _at_minimum(row)):
                row.warn("ratio-min", "it is used here. urbs drops it if another process has a ratio-min on an input")
        self._minimum = {
            row: self._minimum_load(row, any(year in each and _at_minimum(each[year]) for each in inputs))
            for year, row in rows.items()
        }
        self._is_on_off = translation.same(rows, "on-off", self._switches)
        self._start_hours = translation.same(rows, "start-time", self._start_time)

    def of_unit(self, piece: float) -> Values:
        translation, rows = self._translation, self._rows
        if self._is_on_off:
            if any(row.limit("cap-up") == math.inf for row in rows.values()):
                row = next(row for row in rows.values() if row.limit("cap-up") == math.inf)
                row.refuse(
                    "cap-up",
                    "an on-off process needs a finite cap-up, as the big M of its on/off constraint",
                    "Give the largest capacity that could be worth building.",
                )
            has_ramp = any(self._gradient(row, "ramp-up-grad") is not None for row in rows.values())
            return {
                "units_switch_together": "true",
                "has_starting_phase": "true",
                "has_output_ramp": "true" if has_ramp else None,
                "start_time": hours_text(self._start_hours) if self._start_hours else None,
                "start_up_cost": unless_zero(
                    translation.yearly(rows, lambda row: piece * max(row.finite("start-price", default=0.0), 0))
                ),
            }
        self._note_unused("start-price", "start-time", reason="the process is not on-off with a min-fraction")
        if not any(self._minimum.values()):
            self._note_unused("startup-cost", reason="the process has no min-fraction, or no ratio-min on an input")
            return {}
        if not translation.dialect.has_online_capacity:
            return {"online_variable_type": "none"}
        cost = translation.yearly(rows, lambda row: translation.timing.dt * row.finite("startup-cost", 0))
        return {"start_up_cost": unless_zero(cost)}

    def of_throughput(self) -> Values:
        translation, rows = self._translation, self._rows
        up, down = ("ramp-up-grad", "ramp-down-grad") if translation.dialect.has_on_off else ("max-grad", "max-grad")
        return {
            "minimum_operating_point": unless_zero(translation.yearly(rows, self._minimum.get)),
            "max_gradient_up": translation.limit(rows, lambda row: self._gradient(row, up, bool(self._start_hours))),
            "max_gradient_down": translation.limit(rows, lambda row: self._gradient(row, down)),
        }

    def of_ratio(self, direction: str, rows: Rows) -> Values:
        full = {year: _at_full_load(row) for year, row in rows.items()}
        lowest = {year: self._lowest(direction, row, self._rows[year]) or full[year] for year, row in rows.items()}
        ratio, at_minimum = (
            self._translation.by_year(dict.fromkeys(self._translation.books, 0.0) | each) for each in (full, lowest)
        )
        return {"fix_ratio": ratio, "ratio_at_minimum_load": None if lowest == full else at_minimum}

    def _lowest(self, direction: str, row: Row, process: Row) -> float:
        ratio, minimum = _at_minimum(row), self._minimum[process]
        if ratio and (
            not minimum or (direction == "to_node" and not self._translation.dialect.has_part_load_on_outputs)
        ):
            reason = "outputs have none before release 0.7.3" if minimum else "the process has no minimum load in force"
            row.warn("ratio-min", f"ratio-min was not used at '{process.text('Site')}', as in urbs: {reason}")
            return 0.0
        if ratio and minimum == 1:
            process.refuse(
                "min-fraction",
                "ratio-min describes part load, but a min-fraction of 1 allows none",
                "Give less than 1.",
            )
        return ratio

    def _minimum_load(self, row: Row, has_part_load: bool) -> float:
        share = row.finite("min-fraction", 0, 1, default=None if has_part_load else 0.0)
        if share and not has_part_load and not self._translation.dialect.has_on_off:
            row.warn("min-fraction", "min-fraction was not used, as in urbs: no input has a ratio-min", "Give one.")
            return 0.0
        return share

    def _switches(self, row: Row) -> bool:
        flag = row.cell("on-off") is True or (row.cell("on-off") is not False and row.optional("on-off"))
        if flag and flag != 1:
            row.refuse("on-off", f"on-off is {flag:g}", "Write 1 for yes or 0 for no.")
        if flag and not self._minimum[row]:
            row.warn("on-off", "on-off was not used, as in urbs: the process has no min-fraction")
        return bool(flag and self._minimum[row])

    def _start_time(self, row: Row) -> float:
        """urbs spreads the start over start-time steps, whatever their length."""
        steps, dt = row.finite("start-time", 0, default=0.0), self._translation.timing.dt
        return steps * dt if self._is_on_off and steps > 1 / dt else 0.0

    def _gradient(self, row: Row, column: str, is_in_start_rule: bool = False) -> float | None:
        """Per hour. urbs drops a gradient of 1 / dt or more, except in its rule for start-time."""
        gradient, dt = row.optional(column, 0), self._translation.timing.dt
        if gradient is None or gradient >= max(1 / dt, is_in_start_rule):
            return None
        if not self._translation.dialect.has_gradients:
            row.warn(
                column,
                f"{column} was not used: it has no effect in urbs before 0.7",
                "Give --urbs-version 0.7 to use it.",
            )
            return None
        return gradient / self._translation.step

    def _note_unused(self, *columns: str, reason: str) -> None:
        for row, column in ((row, column) for row in self._rows.values() for column in columns):
            if row.optional(column):
                row.warn(column, f"{column} was not used, as in urbs: {reason}")
