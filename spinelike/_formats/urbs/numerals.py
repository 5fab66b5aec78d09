"""Numbers that a workbook holds as text."""

from functools import cached_property

from spinelike._data.scalars import DecimalMark, number_readings, parse_number, shown
from spinelike._errors import InputError, Mistake
from spinelike._formats.workbook import Sheet


class Numerals:
    """520.000 is read by --decimal, or else by the workbook's other texts, such as 1.100.000 or 0,06."""

    def __init__(self, sheets: list[Sheet], decimal: DecimalMark | None) -> None:
        self._sheets, self.decimal = sheets, decimal

    @cached_property
    def _marks_shown(self) -> set[DecimalMark]:
        texts = {cell for sheet in self._sheets for row in sheet.rows for cell in row if isinstance(cell, str)}
        return {mark for readings in map(number_readings, texts) if len(readings) == 1 for mark in readings}

    def read(self, text: str) -> tuple[float, str]:
        """The number, and a doubt about it if there is one."""
        readings = number_readings(text)
        if self.decimal or len(set(readings.values())) < 2:
            return parse_number(text, self.decimal), ""
        if len(self._marks_shown) == 1:
            return readings[min(self._marks_shown)], ""
        point, comma = shown(readings["."]), shown(readings[","])
        if self._marks_shown or "," in text:
            cause = f"{shown(text)} is ambiguous: its mark may separate thousands or decimals"
            raise InputError(Mistake("", cause, f"Give --decimal . to read it as {point}, or --decimal , for {comma}."))
        return readings["."], f"the text {shown(text)} was read as {point}, as in urbs, and not as {comma}"
