"""The columns that processes, stores and lines share: what is installed, what may be added, and what that costs."""

import math
from typing import NamedTuple

from spinelike._data.dataset import Raw
from spinelike._formats.urbs.sheets import Row
from spinelike._formats.urbs.translation import Rows, Translation, unless_zero


class Capacity(NamedTuple):
    """It is counted in pieces of 1 MW or 1 MWh, or of the block size if there is one."""

    piece: float
    # The piece, or 0 in the years that lack the row.
    size: Raw | None
    parameters: dict[str, Raw | None]


def read_capacity(
    translation: Translation,
    rows: Rows,
    noun: str,
    block_column: str,
    *,
    suffix: str = "",
    paid: float = 1.0,
    share: float = 1.0,
) -> Capacity:
    """`paid` is how many times the costs count. `share` is the part of a period that capacity must last through."""
    block = translation.same(rows, block_column, lambda row: row.finite(block_column, 0, default=0.0))
    piece, installed = block or 1.0, _installed(translation, rows, f"inst-cap{suffix}", share)
    bounds = {year: _bounds(row, suffix, installed[year]) for year, row in rows.items()}
    # In a year without the row nothing is added, so that no other year's bound can be passed.
    widest = max(most for _, most in bounds.values())
    room = {year: bounds[year][1] - installed[year] if year in rows else widest for year in translation.books}
    lowest = {year: bounds[year][0] if year in rows and bounds[year][0] > installed[year] else 0 for year in room}
    parameters = {
        f"number_of_{noun}s": translation.by_year({year: size / piece for year, size in installed.items()}),
        f"candidate_{noun}s": translation.by_year({year: size / piece for year, size in room.items()}),
        f"min_total_{noun}s": unless_zero(translation.by_year({year: size / piece for year, size in lowest.items()})),
        f"{noun}_annual_cost": unless_zero(
            translation.yearly(rows, lambda row: paid * piece * row.finite(f"fix-cost{suffix}"))
        ),
        f"{noun}_investment_variable_type": "integer" if block else "continuous",
    }
    if any(room.values()) or all(
        row.optional(f"inv-cost{suffix}") and row.optional("depreciation") for row in rows.values()
    ):
        parameters |= _terms(translation, rows, noun, f"inv-cost{suffix}", paid * piece, any(room.values()))
    if translation.timing.is_intertemporal and any(room.values()):
        parameters[f"{noun}_service_share"] = None if share == 1 else share
        parameters[f"fix_{noun}s_invested"] = translation.yearly(rows, lambda _: None, absent=0.0)
    return Capacity(piece, translation.yearly(rows, lambda _: piece), parameters)


def _terms(
    translation: Translation, rows: Rows, noun: str, column: str, scale: float, can_grow: bool
) -> dict[str, Raw | None]:
    cost = translation.yearly(rows, lambda row: scale * row.finite(column))
    if cost == 0 and not translation.timing.is_intertemporal:
        return {}
    default = None if can_grow and cost != 0 else 0.0
    # For a day in 2017, sheet Global had one wacc for all.
    common = None if "wacc" in next(iter(rows.values())).table else translation.first.setting("wacc")
    default = common.finite("value", 0) if common else default
    return {
        f"{noun}_investment_cost": cost,
        f"{noun}_interest_rate": translation.yearly(rows, lambda row: row.finite("wacc", 0, default=default)),
        f"{noun}_depreciation_years": translation.yearly(rows, lambda row: row.positive("depreciation"), absent=1.0),
    }


def _installed(translation: Translation, rows: Rows, column: str, share: float) -> dict[int, float]:
    timing = translation.timing
    first = rows.get(timing.years[0])
    for row in rows.values():
        if row is not first and row.optional(column):
            row.warn(column, f"{column} was not used: only the first year's counts, as in urbs")
    if first and column not in first.table:
        first.table.lacks(column, "Add it. If this is a later year of a study, import the folder with all its years.")
        first = None
    size = first.finite(column, 0, default=0.0 if timing.is_intertemporal else None) if first else 0.0
    if not (first and size and timing.is_intertemporal):
        return dict.fromkeys(timing.years, size)
    if "lifetime" in first.table and first.optional("lifetime") is None:
        first.warn("lifetime", f"it is not given, so the installed {size:g} was not used, as in urbs", "Give one.")
        return dict.fromkeys(timing.years, 0.0)
    retired = timing.years[0] + first.limit("lifetime")
    lasts = {year: retired >= year + share * (end - year) for year, end in timing.ends.items()}
    lasts[timing.years[-1]] = retired > timing.end - 1
    return {year: size * lasts[year] for year in timing.years}


def _bounds(row: Row, suffix: str, installed: float) -> tuple[float, float]:
    least, most = row.finite(f"cap-lo{suffix}", 0), row.limit(f"cap-up{suffix}")
    for name, size in ((f"cap-lo{suffix}", least), ("the installed capacity", installed)):
        if size > most:
            row.refuse(f"cap-up{suffix}", f"{most:g} is below {name}, {size:g}", "Raise it.")
            most = math.inf
    return least, most
