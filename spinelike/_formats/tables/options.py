"""The flags that settle what a table leaves open."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from spinelike._data.instants import DateOrder
from spinelike._data.scalars import DecimalMark, shown
from spinelike._errors import InputError, Mistake


class ColumnMap(NamedTuple):
    """One --map: the column with this header is the series `entity.parameter`."""

    header: str
    target: str


@dataclass(frozen=True)
class TableOptions:
    """Each field is the flag of its name. None goes by what the file shows."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    timezone: str | None = None
    map: tuple[ColumnMap, ...] = ()

    def __post_init__(self) -> None:
        for flag, given, choices in (
            ("--decimal", self.decimal, (".", ",")),
            ("--date-order", self.date_order, ("dmy", "mdy", "ymd")),
        ):
            if given is not None and given not in choices:
                fix = f"Give {' or '.join(map(repr, choices))}."
                raise InputError(Mistake(flag, f"{shown(given)} is not one of its choices", fix))


def column_maps(given: Mapping[str, str] | Iterable[str] | None) -> tuple[ColumnMap, ...]:
    """From a dictionary of headers, or from texts like HEADER=entity.parameter."""
    if isinstance(given, Mapping):
        pairs = [(str(header), str(target)) for header, target in given.items()]
    else:
        pairs = [str(text).rpartition("=")[::2] for text in ([given] if isinstance(given, str) else given or ())]
    for header, target in pairs:
        if not header.strip() or "." not in target:
            cause = f"{shown(f'{header}={target}'.removeprefix('='))} does not name a column and a series"
            raise InputError(Mistake("--map", cause, "Write it like --map 'Load [MW]=north.demand'."))
    return tuple(dict.fromkeys(ColumnMap(header.strip(), target.strip()) for header, target in pairs))
