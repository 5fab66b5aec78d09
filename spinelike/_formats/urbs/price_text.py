"""A price written as text, which asks for the commodity's price series."""

import re

from spinelike._data.scalars import number_readings, parse_number
from spinelike._errors import InputError
from spinelike._formats.urbs.sheets import Row, is_empty

# How releases up to 0.7.2 ask for the series: 1,25xBuy, or Buy alone.
_SCALED_SERIES = re.compile(r"([\d.,]*)\s*[*:!%$&?a-z].*", re.IGNORECASE)


def factor_text(row: Row) -> str:
    """The factor in a price that is written as text; nothing for a number."""
    cell = row.cell("price")
    if not isinstance(cell, str) or is_empty(cell) or number_readings(cell):
        return ""
    scaled = _SCALED_SERIES.fullmatch(row.text("price"))
    return (scaled[1] or "1") if scaled else ""


def read_factor(row: Row, text: str) -> float:
    """Without --decimal, a mark that could be either is read as in English, as urbs does."""
    decimal, readings = row.table.numerals.decimal, number_readings(text)
    if not decimal and len(set(readings.values())) > 1 and "," in text:
        cause = f"the factor {text} was read as {readings['.']:g}, as in urbs"
        row.warn("price", cause, f"Give --decimal , for {readings[',']:g}.")
    try:
        return parse_number(text, decimal or ("." if "." in readings else None))
    except InputError as error:
        row.refuse("price", error.mistakes[0].cause, error.mistakes[0].fix)
        return 1.0
