"""The totals of two runs, side by side."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection

from spinelike._catalogue.definitions import CONNECTION_FLOWS
from spinelike._data.dataset import Dataset
from spinelike._data.values import Series
from spinelike._errors import InputError
from spinelike._store.connection import driver
from spinelike._system.entities import Entity
from spinelike._system.load import load_system

SECTIONS = ("cost", "capacity", "investment", "energy", "emissions", "prices")
# A solver's noise, as a share of the section's largest figure.
_NOISE = 1e-9

# By section, and then by entity, item and unit.
Figures = dict[str, dict[tuple[str, str, str], float]]


class ResultChange(NamedTuple):
    entity: str
    item: str
    a: float
    b: float
    change: float
    unit: str


def _queries() -> Iterator[tuple[str, str, str]]:
    """Each section, with a unit and a query for entity, item and value."""
    flow = "replace(direction, '_node', ' ') || node"
    amount = "sum(value * duration * weight) * (SELECT CASE duration_unit WHEN 'minute' THEN 60 ELSE 1 END FROM run "
    amount += "WHERE id = :run)"
    of_run = "WHERE run = :run"
    yield "cost", "", f"SELECT '', 'total', total(value) FROM result_cost {of_run}"
    yield "cost", "", f"SELECT '', cost_type, value FROM result_cost {of_run}"
    yield "capacity", "MW", f"SELECT unit, {flow}, max(value) FROM result_unit_capacity {of_run} GROUP BY 1, 2"
    for owner, noun in (("unit", "unit"), ("node", "storage"), ("connection", "connection")):
        mean = "sum(value * weight) / sum(weight)"
        added = (
            f"SELECT {owner}, 'added at ' || time, {mean} FROM result_{noun}s_invested {of_run} AND value IS NOT NULL"
        )
        yield "investment", f"{noun}s", f"{added} GROUP BY 1, 2"
    yield "energy", "MWh", f"SELECT unit, {flow}, energy FROM summary_energy {of_run}"
    delivered = f"FROM result_connection_flow {of_run} AND direction = 'to_node'"
    yield "energy", "MWh", f"SELECT connection, {flow}, {amount} {delivered} GROUP BY 1, 2"
    for name, item in {
        "demand": "demand",
        "slack_pos": "not served",
        "slack_neg": "spilt",
        "stock": "from stock",
        "purchase": "bought",
        "sale": "sold",
    }.items():
        yield "energy", "MWh", f"SELECT node, '{item}', {amount} FROM result_node_{name} {of_run} GROUP BY 1"
    yield "emissions", "t", f"SELECT node, 'emitted', emission FROM summary_emission {of_run}"
    mean = "sum(value * duration * weight) / sum(duration * weight)"
    yield "prices", "per MWh", f"SELECT node, 'mean price', {mean} FROM result_node_price {of_run} GROUP BY 1"


def figures_of(connection: Connection, run_id: int, dataset: Dataset, scenario: str) -> Figures:
    def select(query: str) -> list[Any]:
        return driver(connection).execute(query, {"run": run_id}).fetchall()

    figures: Figures = {section: {} for section in SECTIONS}
    for section, unit, query in _queries():
        figures[section] |= {(entity, item, unit): value for entity, item, value in select(query) if value is not None}
    stores, lines = (
        dict(select(f"SELECT {owner}, max(value) FROM result_{noun}s_invested_available WHERE run = :run GROUP BY 1"))
        for owner, noun in (("node", "storage"), ("connection", "connection"))
    )
    # The results hold only the number added of these. Inputs that no longer load are out of date, which is said.
    with suppress(InputError):
        system, capacities = load_system(dataset, scenario), figures["capacity"]
        for node in system.all("node"):
            if node.peek("has_state") and "node_state_cap" in node:
                capacities[node.name, "store", "MWh"] = _peak(node, "node_state_cap") * _count(node, "storage", stores)
        for name in CONNECTION_FLOWS:
            for flow in (flow for flow in system.all(name) if "connection_capacity" in flow):
                line, end = flow.elements
                count = _count(system.get("connection", line), "connection", lines)
                side = "to" if name.endswith("to_node") else "from"
                capacities[line, f"{side} {end}", "MW"] = _peak(flow, "connection_capacity") * count
    return figures


def _peak(entity: Entity, parameter: str) -> float:
    value = entity.peek(parameter)
    if isinstance(value, Series):
        return float(np.nanmax(value.values, initial=0))
    return value if isinstance(value, float) else math.nan


def _count(asset: Entity, noun: str, added: dict[str, float]) -> float:
    existing = f"number_of_{noun}s"
    if asset.name not in added:
        return _peak(asset, existing)
    return added[asset.name] + (_peak(asset, existing) if existing in asset else 0)


def result_changes(first: Figures, second: Figures) -> dict[str, list[ResultChange]]:
    changes = {section: _changes(first[section], second[section], section) for section in SECTIONS}
    # With a single date, the investments say no more than the capacities do.
    if len({item for figures in (first, second) for (_, item, _), value in figures["investment"].items() if value}) < 2:
        changes["investment"] = []
    return changes


def _changes(
    first: dict[tuple[str, str, str], float], second: dict[tuple[str, str, str], float], section: str
) -> list[ResultChange]:
    # An amount that a run lacks is 0, while a price that it lacks is not known.
    lacking = math.nan if section == "prices" else 0.0
    noise = _NOISE * max((abs(v) for v in (*first.values(), *second.values()) if math.isfinite(v)), default=0)
    changes = []
    for entity, item, unit in sorted(first.keys() | second.keys()):
        a, b = (figures.get((entity, item, unit), lacking) for figures in (first, second))
        if not (a == b or abs(b - a) <= noise or (math.isnan(a) and math.isnan(b))):
            changes.append(ResultChange(entity, item, a, b, b - a, unit))
    return sorted(changes, key=lambda row: (row[:2] != ("", "total"), math.isnan(row.change), -abs(row.change)))
