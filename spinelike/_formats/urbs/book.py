"""One urbs workbook: its dialect, its sheets, and what in them is not used."""

from typing import Literal

from spinelike._errors import Mistake, did_you_mean
from spinelike._formats.urbs.sheets import Notes, Row, Table, folded, is_empty
from spinelike._formats.workbook import Sheet

Dialect = Literal["master", "on-off", "online-capacity"]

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
    **dict.fromkeys(("Demand", "SupIm", "Buy-Sell-Price", "TimeVarEff"), ("t",)),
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
    "Transmission": f"{_CAPACITY} eff wacc depreciation",
    "Storage": f"{_SIZES} eff-in eff-out wacc depreciation init",
    "DSM": "delay eff recov cap-max-do cap-max-up",
}
_LATER = {
    "Commodity": "maxperhour",
    "Transmission": "reactance difflimit base-voltage",
    "Storage": "discharge ep-ratio",
}
_DIALECT_COLUMNS: dict[Dialect, list[dict[str, str]]] = {
    "online-capacity": [{"Commodity": "maxperstep", "Process": "max-grad startup-cost"}],
    "master": [_LATER, {"Process": "max-grad"}],
    "on-off": [
        _LATER,
        {
            "Process": "ramp-up-grad ramp-down-grad start-time start-price on-off cap-block",
            "Transmission": "tra-block",
            "Storage": "c-block p-block",
        },
    ],
}


def is_urbs(sheets: list[Sheet]) -> bool:
    """Two of its own sheets are enough, so that a misspelt third is named."""
    return len({folded(sheet.name) for sheet in sheets} & {"site", "process", "process-commodity", "supim"}) >= 2


class Book:
    def __init__(self, sheets: list[Sheet], notes: Notes) -> None:
        self.file, self._notes = sheets[0].file, notes
        self._sheets = {folded(sheet.name): sheet for sheet in sheets}
        self._tables = {name: Table(self._sheet(name), keys, notes) for name, keys in _KEYS.items()}
        self.dialect = self._dialect()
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

    def drop_unused(self, *, has_lifetimes: bool) -> None:
        """Report the sheets and columns that urbs ignores in this dialect, and leave them out."""
        ignored = {"online-capacity": ("Global", "TimeVarEff")}.get(self.dialect, ("Hacks",))
        known = [name for name in _KEYS if name not in ignored]
        for name, sheet in self._sheets.items():
            if name not in map(folded, known) and not all(is_empty(cell) for row in sheet.rows for cell in row):
                absent = (each for each in known if folded(each) not in self._sheets)
                self._warn(sheet.place(), "this sheet", did_you_mean(sheet.name, absent))
        for name in ignored:
            self[name].rows.clear()
            self[name].positions.clear()
        for name in _COLUMNS.keys() - ignored:
            columns = " ".join(each.get(name, "") for each in [_COLUMNS, *_DIALECT_COLUMNS[self.dialect]]).split()
            if has_lifetimes and name in ("Process", "Transmission", "Storage"):
                columns.append("lifetime")
            self._drop_columns(self[name], [*_KEYS[name], *columns])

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

    @property
    def _property_sheet(self) -> str:
        return "Hacks" if self.dialect == "online-capacity" else "Global"

    def _sheet(self, name: str) -> Sheet:
        if folded(name) not in self._sheets and name in _REQUIRED:
            others = (sheet.name for key, sheet in self._sheets.items() if key not in map(folded, _KEYS))
            hint = did_you_mean(name, others).replace("Did you mean", "Is it misspelt as")
            self._notes.mistakes.append(Mistake(self.file, f"it has no sheet '{name}'", hint or "Add it."))
        return self._sheets.get(folded(name)) or Sheet(self.file, name, [])

    def _dialect(self) -> Dialect:
        if "on-off" in self["Process"] or "ramp-up-grad" in self["Process"]:
            return "on-off"
        return "online-capacity" if "maxperstep" in self["Commodity"] and "global" not in self._sheets else "master"

    def _drop_columns(self, table: Table, columns: list[str]) -> None:
        for title in table.titles():
            if folded(title) not in map(folded, columns):
                if table.is_filled(title):
                    absent = (column for column in columns if column not in table)
                    self._warn(table.place(title), f"the column '{title}'", did_you_mean(title, absent))
                del table.positions[folded(title)]

    def _warn(self, where: str, what: str, fix: str) -> None:
        cause = f"{what} was not used, and urbs's {self.dialect} dialect ignores it too"
        self._notes.warnings.append(Mistake(where, cause, fix))
