"""How much memory a workbook's sheets will take. Each is read as a rectangle, so one far cell can take it all."""

import re
from dataclasses import dataclass
from typing import IO
from xml.parsers import expat

from spinelike._errors import Mistake
from spinelike._formats.cell_addresses import address_of, position_of
from spinelike._limits import LimitError, require_within

# What calamine holds for a cell that the file spells out.
_BYTES_PER_CELL = 32
# For the other cells of the rectangle: twice the peak that reading them takes, so that the limit leaves room to work.
_BYTES_PER_XLSX_GAP, _BYTES_PER_ODS_GAP = 100, 250

_FILLED = re.compile(rb"""\sr=["']([A-Z]{1,3})\d+["'][^>/]*>""")
_LAST_FILLED = re.compile(rb""".*\sr=["']([A-Z]{1,3}\d+)["'][^>/]*>""", re.DOTALL)


@dataclass
class Extent:
    sheet: str
    bytes_per_gap: int
    # The filled cells that lie furthest down and furthest right, as row and column.
    lowest: tuple[int, int] = (-1, -1)
    rightmost: tuple[int, int] = (-1, -1)
    cells: int = 0
    # Of text that the file repeats.
    characters: int = 0

    @property
    def megabytes(self) -> float:
        gaps = max((self.lowest[0] + 1) * (self.rightmost[1] + 1) - self.cells, 0)
        return (self.cells * _BYTES_PER_CELL + gaps * self.bytes_per_gap + self.characters) / 1e6


def require_room(file: str, extents: list[Extent]) -> None:
    """Refuse sheets that are too large together, naming the largest."""
    if not extents:
        return
    largest = max(extents, key=lambda extent: extent.megabytes)
    ends = " and ".join(dict.fromkeys(f"cell {address_of(*end)}" for end in (largest.lowest, largest.rightmost)))
    where = f"{file}, sheet '{largest.sheet}', which reaches to {ends}"
    try:
        require_within("unpacked_mb", sum(extent.megabytes for extent in extents), where)
    except LimitError as error:
        (mistake,) = error.mistakes
        raise LimitError(Mistake(where, mistake.cause, f"Delete what lies outside the table. {mistake.fix}")) from None


def xlsx_extent(sheet: str, xml: bytes) -> Extent:
    if (last := _LAST_FILLED.match(xml)) is None:
        return Extent(sheet, _BYTES_PER_XLSX_GAP)
    columns = _FILLED.findall(xml)
    letters = max(set(columns), key=lambda each: (len(each), each))
    rightmost = re.search(rb"""\sr=["'](%s\d+)["'][^>/]*>""" % letters, xml) or last
    lowest, furthest = (position_of(end[1].decode()) for end in (last, rightmost))
    return Extent(sheet, _BYTES_PER_XLSX_GAP, lowest, furthest, len(columns))


def ods_extents(content: IO[bytes]) -> list[Extent]:
    walk, parser = _OdsWalk(), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = walk.start, walk.text
    parser.ParseFile(content)
    return walk.extents


class _OdsWalk:
    """An ods file has no addresses: it says how often each row and cell is repeated."""

    def __init__(self) -> None:
        self.extents: list[Extent] = []
        # How many rows and columns have begun, and how often the present row and the present cell are repeated.
        self._rows = self._columns = 0
        self._row_repeats = self._copies = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.extents.append(Extent(attributes.get("table:name", ""), _BYTES_PER_ODS_GAP))
            self._rows = 0
        elif not self.extents:
            return
        elif tag == "table:table-row":
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._rows, self._columns = self._rows + self._row_repeats, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = _count(attributes, "table:number-columns-repeated")
            self._columns, self._copies = self._columns + repeats, repeats * self._row_repeats
            if any(name.endswith(("value", "value-type", "formula")) for name in attributes):
                self._note_filled(self.extents[-1], (self._rows - 1, self._columns - 1))
        elif tag == "text:s":
            self.extents[-1].characters += self._copies * _count(attributes, "text:c")

    def text(self, characters: str) -> None:
        if self.extents and not characters.isspace():
            # Each copy is held by calamine and by Python.
            self.extents[-1].characters += 2 * (self._copies - 1) * len(characters)

    @staticmethod
    def _note_filled(extent: Extent, position: tuple[int, int]) -> None:
        extent.cells += 1
        extent.lowest = position
        if position[1] >= extent.rightmost[1]:
            extent.rightmost = position


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
