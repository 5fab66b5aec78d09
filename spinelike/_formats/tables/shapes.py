"""Which table a grid holds, told from its name and its header."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._formats.tables.conventions import INPUT_TABLES, NAME_TABLES, SHARED_TABLES, is_output

ROWS_BEFORE_HEADER = 100
# A time column and a column for each series.
WIDE = "wide"

ALL_PARAMETERS = {name for parameters in PARAMETERS.values() for name in parameters}

_OPTIONAL = ("class", "alternative", "rank")
_SYNONYMS = dict.fromkeys(("timestamp", "time_stamp", "datetime", "date_time", "snapshot"), "time") | {
    "group": "group_name",
    "entity_class": "class",
}
_KNOWN_COLUMNS = {
    "date",
    *ALL_PARAMETERS,
    *CLASSES,
    *(column for entity_class in CLASSES.values() for column in entity_class.columns),
    *(column for columns in SHARED_TABLES.values() for column in columns),
}
# A unit in brackets is a remark, unless it is per cent: then the numbers would need converting.
_REMARK = re.compile(r"[(\[][^()\[\]%]*[)\]]$")
_SHORTEST_CUT_NAME = 24


def folded(text: str) -> str:
    """The name of a table, a class or a parameter as the catalogue spells it."""
    return "_".join(_REMARK.sub("", text.strip()).replace("-", " ").casefold().split())


def column_name(header: str) -> str:
    name = folded(header)
    if name not in _KNOWN_COLUMNS and (joined := re.sub(r"_(?=\d$)", "", name)) in _KNOWN_COLUMNS:
        return joined
    return _SYNONYMS.get(name, name)


def is_known_column(header: str) -> bool:
    return column_name(header) in _KNOWN_COLUMNS


def is_output_name(name: str) -> bool:
    return is_output(folded(name))


def near_miss(word: str, choices: Collection[str]) -> str | None:
    """The choice that the word is so near to that it must be a misspelling."""
    return next(iter(get_close_matches(word[:200], choices, n=1, cutoff=0.8)), None)


def table_named(name: str) -> str | None:
    """The input table of this name, which a workbook may have cut short."""
    name = folded(name)
    if name in INPUT_TABLES:
        return name
    starts = [table for table in INPUT_TABLES if table.startswith(name)] if len(name) >= _SHORTEST_CUT_NAME else []
    return starts[0] if len(starts) == 1 else None


def key_columns(table: str, columns: Collection[str]) -> Sequence[str]:
    """The columns that the table cannot do without. An object's name may be headed by its class."""
    if table == "scenario_alternatives":
        return "scenario", "alternative"
    if table in SHARED_TABLES:
        return [column for column in SHARED_TABLES[table] if column not in _OPTIONAL]
    if table in NAME_TABLES:
        return ("name",)
    return (table,) if table in columns and "name" not in columns else CLASSES[table].columns


def _fits(table: str, columns: Collection[str]) -> bool:
    return all(column in columns for column in key_columns(table, columns))


def _classes_fitting(name: str, columns: Collection[str]) -> list[str]:
    """The classes that account for the most columns. Among equals, one that the grid's name mentions."""
    scores = {}
    for table in (table for table in CLASSES if _fits(table, columns)):
        keys, parameters = key_columns(table, columns), PARAMETERS[table].keys() & columns
        is_mentioned = re.search(rf"(?<![a-z]){table}s?(?![a-z])", folded(name)) is not None
        if parameters or is_mentioned or len(keys) > 1:
            scores[table] = len(keys) + len(parameters), is_mentioned * len(table)
    return [table for table, score in scores.items() if score == max(scores.values())]


def tables_fitting(name: str, columns: Collection[str]) -> list[str]:
    """What a grid of this name holds if these columns are its header. More than one answer leaves it open."""
    named = table_named(name)
    if named and _fits(named, columns) and "time" not in columns:
        return [named]
    if shared := next((table for table in SHARED_TABLES if _fits(table, columns)), None):
        return [shared]
    if len(columns) > 1 and ("time" in columns or "date" in columns):
        return [WIDE]
    return [] if named else _classes_fitting(name, columns)
