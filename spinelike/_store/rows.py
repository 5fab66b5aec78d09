"""Adding many rows at once."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

from numpy.typing import NDArray
from sqlalchemy import Connection, Table

from spinelike._data.dataset import Elements
from spinelike._store.connection import driver
from spinelike._store.tables import ELEMENTS

# The values bound to one INSERT. Every SQLite allows this many, and a statement for each row costs three times as much.
_BATCH = 500


def add_rows(connection: Connection, table: Table, rows: Iterable[tuple[Any, ...]]) -> None:
    width, values = len(table.columns), chain.from_iterable(rows)
    while batch := list(islice(values, _BATCH // width * width)):
        driver(connection).execute(_insert(table.name, width, len(batch) // width), batch)


def add_numbers(connection: Connection, target: str, *columns: NDArray[Any]) -> None:
    """The target is a table with a list of columns, one for each array. SQLite stores NaN as NULL."""
    width, count, raw = len(columns), len(columns[0]), driver(connection)
    size = _BATCH // width
    whole = count - count % size

    def batch(start: int, end: int) -> list[Any]:
        if width == 1:
            return columns[0][start:end].tolist()  # type: ignore[no-any-return]
        values: list[Any] = [None] * ((end - start) * width)
        for position, column in enumerate(columns):
            values[position::width] = column[start:end].tolist()
        return values

    raw.executemany(_insert(target, width, size), (batch(start, start + size) for start in range(0, whole, size)))
    if whole < count:
        raw.execute(_insert(target, width, count - whole), batch(whole, count))


def _insert(target: str, width: int, rows: int) -> str:
    # An error undoes the whole transaction, so OR FAIL spares SQLite a journal for each statement.
    return f"INSERT OR FAIL INTO {target} VALUES " + ", ".join([f"({', '.join('?' * width)})"] * rows)


def padded(elements: Elements) -> Elements:
    """An entity's elements as a table holds them."""
    return elements + ("",) * (len(ELEMENTS) - len(elements))
