"""Sheets and columns that urbs had for some weeks between its releases."""

from spinelike._formats.urbs.numerals import Numerals
from spinelike._formats.urbs.sheets import Notes, Table, folded
from spinelike._formats.workbook import Cell, Sheet

# By today's name, the earlier one.
SHEET_NAMES = {"Site": "Sites", "TimeVarEff": "Efficiency-factor-timeseries"}
COLUMN_NAMES = {"Site": {"area": "area_roof"}, "Storage": {"ep-ratio": "en-to-pow"}}
_SHIFTING_CONSTANTS = {
    "delay": ("L", "Delay time"),
    "eff": ("n", "Efficiency"),
    "recov": ("R", "Recovery time"),
    "cap-max-do": ("Cdo", "Downshift capacity"),
    "cap-max-up": ("Cup", "Upshift capacity"),
}


def shifting_by_row(sheet: Sheet, commodities: Table, notes: Notes, numerals: Numerals) -> Sheet:
    """The first sheet DSM had five constants, which held for every demand."""
    if not sheet.rows or folded("Constant Name") not in (folded(str(cell)) for cell in sheet.rows[0]):
        return sheet
    constants = Table(sheet, ("Constant Name",), notes, numerals).rows
    rows = [row for names in _SHIFTING_CONSTANTS.values() for (name,), row in constants.items() if name in names]
    if len(rows) != len(_SHIFTING_CONSTANTS):
        return sheet
    values: list[Cell] = [row.finite("Value", 0) for row in rows]
    demands = [[site, name, *values] for site, name, kind in commodities.rows if folded(kind) == "demand"]
    return Sheet(sheet.file, sheet.name, [["Site", "Commodity", *_SHIFTING_CONSTANTS], *demands])


def refuse_binary_starts(processes: Table) -> None:
    """The columns partial and startup, of May 2016, charge for each start of a plant, whatever its size."""
    if "partial" not in processes or "min-fraction" in processes:
        return
    for row, column in ((row, column) for row in processes.rows.values() for column in ("partial", "startup")):
        if row.optional(column):
            fix = "Use min-fraction, on-off and start-price, or min-fraction, ratio-min and startup-cost."
            row.refuse(
                column, f"{column} is not part of any release of urbs, and spinelike has no equation for it", fix
            )
