"""One urbs workbook: its dialect, its sheets, and what in them is not used."""

from spinelike._data.scalars import DecimalMark
from spinelike._errors import Mistake, did_you_mean
from spinelike._formats.urbs import early_layouts
from spinelike._formats.urbs.dialect import tell_dialect
from spinelike._formats.urbs.numerals import Numerals
from spinelike._formats.urbs.releases import Release
from spinelike._formats.urbs.sheets import Notes, Row, Table, folded, is_empty
from spinelike._formats.workbook import Sheet

SERIES = ("Demand", "SupIm", "Buy-Sell-Price", "TimeVarEff")
_KEYS = {
    "Global": ("Property",),
    "Hacks": ("Name",),
    "Site": ("Name",),
    "Commodity": ("Site", "Commodity", "Type"),
    "Process": ("Site", "Process"),
    "Process-Commodity": ("Process", "Commodity", "Direction"),
    "Transmission": ("Site In", "Site Out", "Transmission", "Commodity"),
    "Storage": ("Site", "Storage", "Commodity"),
    "DSM": ("Site", "Commodity"),
    **dict.fromkeys(SERIES, ("t",)),
}
_REQUIRED = ("Commodity", "Process", "Process-Commodity", "Demand")
_CAPACITY = "inst-cap cap-lo cap-up inv-cost fix-cost var-cost"
_SIZES = " ".join(f"{column}-{part}" for column in _CAPACITY.split() for part in "cp")
_COLUMNS = {
    "Global": "value description",
    "Hacks": "value description",
    "Site": "area",
    "Commodity": "price max",
    "Process": f"{_CAPACITY} min-fraction wacc depreciation area-per-cap",
    "Process-Commodity": "ratio ratio-min",
    "Transmission": f"{_CAPACITY} eff wacc depreciation reactance difflimit base-voltage susceptance admittance",
    "Storage": f"{_SIZES} eff-in eff-out wacc depreciation init discharge ep-ratio",
    "DSM": "delay eff recov cap-max-do cap-max-up",
}
_ON_OFF_COLUMNS = {
    "Process": "ramp-up-grad ramp-down-grad start-time start-price on-off cap-block",
    "Transmission": "tra-block",
    "Storage": "c-block p-block",
}


def is_urbs(sheets: list[Sheet]) -> bool:
    """Two of its own sheets are enough, so that a misspelt third is named."""
    return len({folded(sheet.name) for sheet in sheets} & {"site", "process", "process-commodity", "supim"}) >= 2


class Book:
    def __init__(self, sheets: list[Sheet], notes: Notes, release: Release | None, decimal: DecimalMark | None) -> None:
        self.file, self._notes = sheets[0].file, notes
        self._sheets = {folded(sheet.name): sheet for sheet in sheets}
        for name, earlier in early_layouts.SHEET_NAMES.items():
            if folded(name) not in self._sheets and folded(earlier) in self._sheets:
                self._sheets[folded(name)] = self._sheets.pop(folded(earlier))
        self._property_sheet = "Hacks" if "hacks" in self._sheets and "global" not in self._sheets else "Global"
        numerals = Numerals([self._sheets[folded(name)] for name in _KEYS if folded(name) in self._sheets], decimal)
        self._tables: dict[str, Table] = {}
        for name in _KEYS:
            self._tables[name] = self._table(name, numerals)
        early_layouts.refuse_binary_starts(self["Process"])
        self.dialect = tell_dialect(self._tables, release)
        self._properties = {folded(name): row for (name,), row in self[self._property_sheet].rows.items()}
        self._read_properties: set[str] = set()

    def __getitem__(self, name: str) -> Table:
        """A sheet that is absent has no rows."""
        return self._tables[name]

    def sites(self) -> set[str]:
        """Early workbooks have no sheet for them."""
        return {key[0] for key in self["Site"].rows or self["Commodity"].rows}

    def setting(self, name: str) -> Row | None:
        """A row of the sheet Global, if it has a value."""
        self._read_properties.add(folded(name))
        row = self._properties.get(folded(name))
        return row if row and not is_empty(row.cell("value")) else None

    @property
    def co2_limit_name(self) -> str:
        return "Global CO2 limit" if self._property_sheet == "Hacks" else "CO2 limit"

    def drop_unused(self, *, has_lifetimes: bool) -> None:
        """Report the sheets, columns and rows that urbs passes over, and leave them out."""
        known = [name for name in _KEYS if self._is_read(name)]
        for name, sheet in self._sheets.items():
            if name not in map(folded, known) and not all(is_empty(cell) for row in sheet.rows for cell in row):
                absent = (each for each in known if folded(each) not in self._sheets)
                self._warn(sheet.place(), "this sheet", did_you_mean(sheet.name, absent))
        for name in _COLUMNS:
            self._drop_columns(self[name], [*_KEYS[name], *self._columns(name, has_lifetimes)])
            self[name].settle_repeats()
        for name in ("Transmission", "Storage", "DSM"):
            self[name].drop_bare_rows()

    def note_unread_settings(self) -> None:
        for name, row in self._properties.items():
            if name not in self._read_properties and row.text("value").lower() not in ("", "inf"):
                column = _KEYS[self._property_sheet][0]
                hint = did_you_mean(row.text(column), ("CO2 limit", "Cost limit", "Global CO2 limit"))
                fix = "" if folded(hint).endswith(f"'{name}'?") or "budget" in name else hint
                row.warn(
                    column,
                    f"'{row.text(column)}' was not used: urbs ignores it with this objective and these years",
                    fix,
                )

    def _is_read(self, name: str) -> bool:
        return name not in ("Global", "Hacks") or name == self._property_sheet

    def _table(self, name: str, numerals: Numerals) -> Table:
        sheet = self._sheet(name) if self._is_read(name) else Sheet(self.file, name, [])
        if name == "DSM":
            sheet = early_layouts.shifting_by_row(sheet, self["Commodity"], self._notes, numerals)
        table = Table(sheet, _KEYS[name], self._notes, numerals)
        for column, earlier in early_layouts.COLUMN_NAMES.get(name, {}).items():
            if earlier in table and column not in table:
                table.positions[folded(column)] = table.positions.pop(folded(earlier))
        return table

    def _sheet(self, name: str) -> Sheet:
        if folded(name) not in self._sheets and name in _REQUIRED:
            others = (sheet.name for key, sheet in self._sheets.items() if key not in map(folded, _KEYS))
            hint = did_you_mean(name, others).replace("Did you mean", "Is it misspelt as")
            self._notes.mistakes.append(Mistake(self.file, f"it has no sheet '{name}'", hint or "Add it."))
        return self._sheets.get(folded(name)) or Sheet(self.file, name, [])

    def _columns(self, name: str, has_lifetimes: bool) -> list[str]:
        dialect, columns = self.dialect, _COLUMNS[name].split()
        if name == "Commodity":
            columns.append(dialect.rate_column)
        if dialect.has_on_off:
            columns += _ON_OFF_COLUMNS.get(name, "").split()
        elif name == "Process":
            columns += ["max-grad", "startup-cost"] if dialect.has_online_capacity else ["max-grad"]
        return [*columns, "lifetime"] if has_lifetimes and name in ("Process", "Transmission", "Storage") else columns

    def _drop_columns(self, table: Table, columns: list[str]) -> None:
        for key, title in zip(list(table.positions), table.titles(), strict=True):
            if key not in map(folded, columns):
                if any(row.cell(key) != 0 and not is_empty(row.cell(key)) for row in table.rows.values()):
                    absent = (column for column in columns if column not in table)
                    self._warn(table.place(key), f"the column '{title}'", did_you_mean(title, absent))
                del table.positions[key]

    def _warn(self, where: str, what: str, fix: str) -> None:
        self._notes.warnings.append(Mistake(where, f"{what} was not used, and urbs ignores it too", fix))
