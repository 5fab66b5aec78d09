"""The tables of binding limits, and of the accounts of units, stores and connections."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spinelike._catalogue.limits import INVESTMENT_LIMITS, LEVELS, RATES
from spinelike._report.accounts import Account, summed
from spinelike._report.case import Case
from spinelike._report.charts.loading import FULL, loadings
from spinelike._report.stored import Accounts, Limit
from spinelike._report.text import number, percent


class Row(NamedTuple):
    cells: Sequence[str]
    colour: str = ""
    # A click on its name shows the rows of the next table that have this name.
    is_group: bool = False


class Table(NamedTuple):
    """The first `names` columns are text, and the others numbers. `view` has the rows that the page has no room for."""

    tab: str
    title: str
    note: str
    columns: Sequence[str]
    names: int
    rows: list[Row]
    view: str


# A heading and a measure.
_Column = tuple[str, str]
_OWNERS = {"connection": "connections", "unit": "units", "node": "nodes and stores"}
_MONEY = (("Cost", "cost"), ("Profit", "profit"))


def limit_tables(case: Case | None, limits: Sequence[Limit]) -> Iterator[Table]:
    flows = {
        (flow.entity_class, flow.name): f" {side} ".join(flow.elements)
        for owner in ("unit", "connection")
        for side in ("from", "to")
        for flow in (case.system.all(f"{owner}__{side}_node") if case else ())
    }

    def named(limit: Limit) -> list[str]:
        return [
            flows.get((limit.entity_class, limit.entity), limit.entity),
            limit.parameter,
            _priced_for(limit.parameter),
        ]

    view, heads = "result_shadow_price", ("Entity", "Limit", "Price is per")
    if whole := [limit for limit in limits if not limit.steps]:
        rows = [Row([*named(each), number(each.mean)]) for each in sorted(whole, key=lambda each: -abs(each.mean))]
        note = "The price is the money saved by relaxing the limit by one. It holds for a small change."
        yield Table("whole horizon", "Limits on the whole horizon", note, (*heads, "Price"), 3, rows, view)
    by_owner: dict[str, list[Row]] = {owner: [] for owner in (*_OWNERS.values(), "others")}
    for limit in sorted((limit for limit in limits if limit.steps), key=lambda limit: -limit.stake):
        cells = [
            *named(limit),
            f"{limit.steps:,}",
            number(limit.mean),
            number(limit.highest),
            limit.when[:16].replace("T", " "),
        ]
        by_owner[_OWNERS.get(limit.entity_class.partition("__")[0], "others")].append(Row(cells))
    columns = (*heads, "Steps binding", "Mean price", "Highest price", "Highest at")
    note = (
        "The price is the money saved by relaxing the limit. The mean is over the steps in which it binds, without"
        " their weights. Those with the most price × hours come first."
    )
    for owner, rows in by_owner.items():
        if rows:
            title = "Other limits" if owner == "others" else f"Limits of {owner}"
            yield Table(owner, f"{title}, step by step", note, columns, 3, rows, view)


def _priced_for(parameter: str) -> str:
    if "emission" in parameter:
        return "t"
    if parameter in INVESTMENT_LIMITS:
        return "MW" if "capacity" in parameter else "unit of area" if parameter == "max_area" else "one built"
    is_energy = parameter in RATES | LEVELS or any(word in parameter for word in ("flow", "stock", "purchase", "sale"))
    return "MWh" if is_energy else "unit of the limit"


def account_tables(case: Case, accounts: Accounts) -> Iterator[Table]:
    tables = (
        *_of_units(case, accounts),
        _of_curtailment(case, accounts),
        _of_stores(accounts),
        _of_connections(case, accounts),
    )
    return (table for table in tables if table.rows)


def _of_units(case: Case, accounts: Accounts) -> Iterator[Table]:
    groups, units = case.groups, {unit: own for (unit,), own in accounts["unit"].items()}
    columns = _columns(
        units,
        ("Energy (MWh)", "energy"),
        ("Revenue", "revenue"),
        *_MONEY,
        ("Earns a MWh", "market_value"),
        ("Costs a MWh", "levelised_cost"),
    )
    note = "Outputs and inputs are at node prices. Cost includes investment, but none for what exists already."
    note += " Money is weighted and discounted as in the objective, and so are the MWh that it is divided by."
    note += _limit_note(columns)
    heads = [head for head, _ in columns]
    if groups.joins_units:
        rows = [
            Row([name, number(own["count"]), *_cells(own, columns)], case.technology_colour(name), True)
            for name, own in _ranked(summed(units.items(), groups.technology), "energy")
        ]
        heading = ("Technology", "Units", *heads)
        yield Table("technologies", "Accounts by technology", note + groups.note, heading, 1, rows, "summary_unit")
    named = 1 + groups.joins_units
    rows = [
        Row([*(unit, groups.technology(unit))[:named], *_cells(own, columns)], case.palette[unit])
        for unit, own in _ranked(units, "energy")
    ]
    yield Table(
        "units", "Accounts of units", note, (*("Unit", "Technology")[:named], *heads), named, rows, "summary_unit"
    )


def _of_curtailment(case: Case, accounts: Accounts) -> Table:
    rows = [
        Row(
            [
                unit,
                node,
                number(own["available"]),
                number(own["curtailed"]),
                percent(_share(own["curtailed"], own["available"])),
            ],
            case.palette[unit],
        )
        for (unit, node), own in sorted(accounts["curtailment"].items(), key=lambda item: -item[1]["curtailed"])
    ]
    columns = ("Unit", "Node", "Available (MWh)", "Curtailed (MWh)", "Share curtailed")
    note = "What wind and sun offered, and the part that was left unused."
    return Table("curtailment", "Curtailment of units", note, columns, 2, rows, "summary_curtailment")


def _of_stores(accounts: Accounts) -> Table:
    stores = {node: own for (node,), own in accounts["storage"].items()}
    measures = (("Charged (MWh)", "charged"), ("Discharged (MWh)", "discharged"), ("Cycles", "cycles"))
    columns = _columns(stores, *measures, ("Revenue", "revenue"), *_MONEY)
    rows = [Row([node, *_cells(own, columns)]) for node, own in _ranked(stores, "discharged")]
    note = "Revenue comes from the price differences at the store's own node."
    note += " The units that fill and empty it have their own accounts."
    heads = ("Store", *(head for head, _ in columns))
    return Table("stores", "Accounts of stores", note + _limit_note(columns), heads, 1, rows, "summary_storage")


def _of_connections(case: Case, accounts: Accounts) -> Table:
    connections, loading = {name: own for (name,), own in accounts["connection"].items()}, loadings(case)
    columns = _columns(connections, ("Delivered (MWh)", "energy"), ("Congestion rent", "congestion_rent"), *_MONEY)

    def loaded(name: str) -> list[str]:
        if not (track := loading.get(name)):
            return ["–"] * 3
        is_full = track._replace(values=np.where(np.isnan(track.values), np.nan, track.values >= FULL))
        return [percent(track.mean), percent(track.highest), percent(is_full.mean)]

    ranked = _ranked(connections, "congestion_rent")
    rows = [Row([name, *loaded(name), *_cells(own, columns)]) for name, own in ranked]
    heads = ("Connection", "Mean loading", "Highest loading", "Time full", *(head for head, _ in columns))
    note = "Loading is the net flow ÷ the available capacity."
    note += " Rent is what was delivered less what was taken, at node prices."
    return Table(
        "connections", "Accounts of connections", note + _limit_note(columns), heads, 1, rows, "summary_connection"
    )


def _columns(accounts: dict[str, Account], *measures: _Column) -> list[_Column]:
    """With the cost of shared limits, if there is any."""

    has_limits = any(abs(account["limit_cost"]) > 1e-6 for account in accounts.values())
    return [*measures, *[("Limit cost", "limit_cost")] * has_limits]


def _cells(account: Account, columns: list[_Column]) -> list[str]:
    return [number(account[measure]) for _, measure in columns]


def _limit_note(columns: list[_Column]) -> str:
    note = " Limit cost is what it takes of caps and other shared limits, at their prices. It is not in the cost."
    return note * (columns[-1][0] == "Limit cost")


def _ranked(accounts: dict[str, Account], measure: str) -> list[tuple[str, Account]]:
    return sorted(accounts.items(), key=lambda item: 0.0 if math.isnan(item[1][measure]) else -item[1][measure])


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole > 1e-9 else None
