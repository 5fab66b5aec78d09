"""The flags that settle what a table leaves open."""

from dataclasses import dataclass

from spinelike._data.instants import DateOrder
from spinelike._data.scalars import DecimalMark


@dataclass(frozen=True)
class TableOptions:
    """--encoding, --decimal ('.' or ',') and --date-order (dmy, mdy or ymd). None goes by what the file shows."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
