"""A sheet as rows with named columns. Mistakes are noted with their cell, and reading goes on."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from spinelike._data.scalars import shown
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formats.urbs.numerals import Numerals
from spinelike._formats.workbook import NOT_AVAILABLE, Cell, CellError, Sheet

Key = tuple[str, ...]

_NOT_GIVEN = ("", "#n/a", "#nv", "n/a", "nan", "na")


@dataclass
class Notes:
    mistakes: list[Mistake] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)


def text_of(cell: Cell) -> str:
    if cell is None or isinstance(cell, CellError):
        return ""
    return " ".join(cell.split()) if isinstance(cell, str) else str(cell).removesuffix(".0")


def folded(text: str) -> str:
    """What two spellings of a header have in common."""
    return "".join(text.split()).casefold().replace("_", "-")


def is_empty(cell: Cell) -> bool:
    return cell is None or cell == NOT_AVAILABLE or (isinstance(cell, str) and cell.strip().lower() in _NOT_GIVEN)


class Table:
    """The header is the first row that has all the key columns, so a title may stand above it."""

    def __init__(self, sheet: Sheet, keys: tuple[str, ...], notes: Notes, numerals: Numerals) -> None:
        self.sheet, self.notes, self.numerals = sheet, notes, numerals
        self._keys = keys
        self._repeats: list[tuple[Key, Row]] = []
        self.positions: dict[str, int] = {}
        self.rows: dict[Key, Row] = {}
        wanted = set(map(folded, keys))
        filled = [number for number, cells in enumerate(sheet.rows) if not all(map(is_empty, cells))]
        headers = (number for number in filled if wanted <= {folded(text_of(cell)) for cell in sheet.rows[number]})
        self._header = next(headers, filled[0] if filled else 0)
        if not filled:
            return
        self._read_header()
        for key in keys:
            if folded(key) not in self.positions:
                self.lacks(key)
        if wanted <= self.positions.keys():
            for number in (number for number in filled if number > self._header):
                self._add(Row(self, number))
            self._note_headless(filled)

    def __contains__(self, column: str) -> bool:
        return folded(column) in self.positions

    @property
    def exists(self) -> bool:
        return bool(self.positions)

    def titles(self) -> list[str]:
        return [text_of(self.sheet.rows[self._header][position]) for position in self.positions.values()]

    def place(self, column: str) -> str:
        """Where a column's header is."""
        return self.sheet.place(self._header, self.positions[folded(column)])

    def is_filled(self, column: str) -> bool:
        return any(not is_empty(row.cell(column)) for row in self.rows.values())

    def lacks(self, column: str, fix: str = "") -> None:
        hint = did_you_mean(column, self.titles()).replace("Did you mean", "Is it misspelt as")
        cause = f"it has no column '{column}'"
        self.notes.mistakes.append(Mistake(self.sheet.place(), cause, fix or hint or "Add it."))

    def settle_repeats(self, is_needed: Callable[[Key], bool] = lambda key: True) -> None:
        """A row whose name is taken is passed over, unless it is needed and says something else."""
        for key, row in self._repeats:
            first = self.rows[key]
            cause = f"{', '.join(key)} is in row {first.number + 1} already"
            if is_needed(key) and any(row.text(title) != first.text(title) for title in self.positions):
                row.refuse(self._keys[0], f"{cause}, with other values", "Remove one of the two.")
            else:
                row.warn(self._keys[0], f"{cause}, so this row was not used")

    def drop_bare_rows(self) -> None:
        """Those that have a name and nothing else."""
        columns = self.positions.keys() - set(map(folded, self._keys))
        for key, row in list(self.rows.items()):
            if all(is_empty(row.cell(column)) for column in columns):
                row.warn(self._keys[0], "this row has no values, so it was not used, as in urbs")
                del self.rows[key]

    def _read_header(self) -> None:
        for position, cell in enumerate(self.sheet.rows[self._header]):
            if (title := folded(text_of(cell))) in self.positions:
                where = self.sheet.place(self._header, position)
                cause = f"the column '{text_of(cell)}' is there twice. As in urbs, only the first was used"
                self.notes.warnings.append(Mistake(where, cause, "Keep one."))
            elif title:
                self.positions[title] = position

    def _add(self, row: "Row") -> None:
        key = tuple(map(row.text, self._keys))
        if all(key):
            if self.rows.setdefault(key, row) is not row:
                self._repeats.append((key, row))
            return
        column = self._keys[key.index("")]
        has_numbers = any(isinstance(row.cell(title), float) for title in self.positions)
        # A remark under the table, or a sum, is no thing whose name was forgotten.
        if any(key) and (has_numbers or sum(map(bool, key)) > 1):
            row.refuse(column, "the name is missing", "Fill it in, or remove the row.")
        else:
            row.warn(column, f"this row has no {column}, so it was not used")

    def _note_headless(self, filled: list[int]) -> None:
        for position in (position for position, cell in enumerate(self.sheet.rows[self._header]) if not text_of(cell)):
            for number in filled:
                if number > self._header and not is_empty(self.sheet.rows[number][position]):
                    where = self.sheet.place(number, position)
                    self.notes.warnings.append(Mistake(where, "its column has no header, so it was not used"))
                    break


class Row:
    def __init__(self, table: Table, number: int) -> None:
        self.table, self.number = table, number

    def cell(self, column: str) -> Cell:
        positions = self.table.positions
        position = positions[column] if column in positions else positions.get(folded(column))
        return None if position is None else self.table.sheet.rows[self.number][position]

    def text(self, column: str) -> str:
        return text_of(self.cell(column))

    def optional(self, column: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        """A number within these bounds, infinite ones too; None if it is not given."""
        cell = self.cell(column)
        if is_empty(cell):
            return None
        try:
            number = cell if type(cell) is float else self._from_text(column, cell)
        except InputError as error:
            self.refuse(column, error.mistakes[0].cause, error.mistakes[0].fix)
            return _within(low, high)
        if not low <= number <= high:
            allowed = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of {low:g} or more"
            self.refuse(column, f"{column} is {shown(number)}", f"Give a number {allowed}.")
            return _within(low, high)
        return number

    def limit(self, column: str, low: float = 0.0) -> float:
        """A number that must be given, and may be inf."""
        number = self.optional(column, low)
        return self._missing(column, "Give a number, or inf for no limit.", math.inf) if number is None else number

    def finite(
        self, column: str, low: float = -math.inf, high: float = math.inf, default: float | None = None
    ) -> float:
        number = self.optional(column, low, high)
        if number is None:
            return self._missing(column, "Give a number.", _within(low, high)) if default is None else default
        if math.isinf(number):
            self.refuse(column, f"{column} is infinite", "Give a finite number.")
            return _within(low, high)
        return number

    def positive(self, column: str) -> float:
        if number := self.finite(column, 0):
            return number
        self.refuse(column, f"{column} is 0", "Give a number above 0.")
        return 1.0

    def choice(self, column: str, options: tuple[str, ...], otherwise: str) -> str:
        """One of the options, in any letter case. For any other text, nothing, and a warning that says what follows."""
        text = self.text(column)
        found = next((option for option in options if folded(option) == folded(text)), "")
        if not found:
            self.warn(
                column,
                f"'{text}' is not a known {column}, so {otherwise}, as in urbs",
                f"Write one of {', '.join(options)}.",
            )
        return found

    def refuse(self, column: str, cause: str, fix: str = "") -> None:
        self.table.notes.mistakes.append(Mistake(self._place(column), cause, fix))

    def warn(self, column: str, cause: str, fix: str = "") -> None:
        self.table.notes.warnings.append(Mistake(self._place(column), cause, fix))

    def _from_text(self, column: str, cell: Cell) -> float:
        number, doubt = self.table.numerals.read(cell.code if isinstance(cell, CellError) else str(cell))
        if doubt:
            self.warn(column, doubt, "Give --decimal . or --decimal , to say which is meant.")
        return number

    def _place(self, column: str) -> str:
        return self.table.sheet.place(self.number, self.table.positions.get(folded(column), 0))

    def _missing(self, column: str, fix: str, stand_in: float) -> float:
        if column in self.table:
            self.refuse(column, f"{column} is not given", fix)
        else:
            self.table.lacks(column)
        return stand_in


def _within(low: float, high: float) -> float:
    """A stand-in for a bad number that sets off no further mistakes."""
    return min(max(1.0, low), high)
