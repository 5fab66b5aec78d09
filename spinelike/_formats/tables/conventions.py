"""What the reader and the writer agree on."""

import re

from spinelike._catalogue import CLASSES
from spinelike._data.values import UNSET

# The tables that are not a class's own, with their columns, in the order in which they are read.
NAME_TABLES = ("alternatives", "scenarios")
SHARED_TABLES = {
    "entity_groups": ("class", "group_name", "member"),
    "entity_alternatives": ("class", "entity", "alternative", "active"),
    "scenario_alternatives": ("scenario", "alternative", "rank"),
    "time_series": ("class", "entity", "parameter", "alternative", "time", "value"),
    "parameter_values": ("class", "entity", "parameter", "alternative", "value"),
}
INPUT_TABLES = (*NAME_TABLES, *CLASSES, *SHARED_TABLES)

# An export's list of its sheets or files.
CONTENTS = "contents"
# The columns that hold the rest of a value too long for one cell.
CONTINUED = "value_continued"
LONGEST_SHEET_NAME = 31
# What the views, too, show in place of a value that is kept in time_series.
SERIES_MARK = "(time series)"
# A cell that says null or NaN is empty, so the values of those spellings are written otherwise.
MARKS = {"(not set)": UNSET, "(not fixed)": "NaN"}

_FORMULA_STARTS = ("=", "+", "-", "@")
_FORMULA_OF_TEXT = re.compile(r'="([^"]*)"')


def is_output(table: str) -> bool:
    """Whether a table of this name is written for people to read, and holds no input."""
    # Not every run_ table: run_of_river is a likely name for an input.
    named = (CONTENTS, "run", "run_warning", "run_finding", "parameter_definitions")
    return table in named or table.startswith(("result_", "summary_"))


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_STARTS) or bare != bare.strip()


def guarded(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would run the text as a formula or the reader would trim it."""
    return f"'{text}" if _needs_guard(text) else text


def unguarded(text: str) -> str:
    """The text that a cell stands for: exactly what follows a guard, or else trimmed."""
    if text.startswith("'") and _needs_guard(text[1:]):
        return text[1:]
    text = text.strip()
    # ="007" is how people keep a spreadsheet from dropping the zeros.
    return formula[1] if text.startswith("=") and (formula := _FORMULA_OF_TEXT.fullmatch(text)) else text
