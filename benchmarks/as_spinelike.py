"""A system as a spinelike database."""

from pathlib import Path

import pandas as pd

import spinelike
from benchmarks import systems
from benchmarks.systems import Plant, System


def write_database(system: System, path: Path, scenarios: int = 0) -> None:
    """Each of the scenarios has another cost of wind, so that all are about equally hard."""
    db = spinelike.create(path)
    times = pd.DatetimeIndex(system.times)
    with db.batch():
        db.add("model", "ring", model_start=times[0], model_end=times[-1] + pd.Timedelta(hours=1))
        if system.kind == "rolling":
            db.set("model", "ring", roll_forward=f"{systems.WINDOW_HOURS}h")
        db.add("node", "fuel", balance_type="balance_type_none")
        for bus in range(system.buses):
            db.add("node", f"bus_{bus}", demand=pd.Series(system.demand[bus], times))
            _add_wind(db, system, bus, pd.Series(system.wind[bus], times))
            _add_battery(db, bus)
        for plant in system.plants:
            _add_plant(db, system, plant)
        for start, end in system.lines:
            _add_line(db, start, end)
        for number in range(scenarios):
            name = f"wind_cost_{number}"
            db.set("unit__to_node", "wind_0", "bus_0", alternative=name, vom_cost=systems.WIND_COST + number)
            db.set_scenario(name, name)


def _add_wind(db: spinelike.Database, system: System, bus: int, available: "pd.Series[float]") -> None:
    name = f"wind_{bus}"
    db.add("unit", name, unit_availability_factor=available)
    db.add("unit__to_node", name, f"bus_{bus}", unit_capacity=systems.WIND_MW, vom_cost=systems.WIND_COST)
    if system.kind == "expansion":
        _make_candidate(db, name, systems.WIND_MW * systems.WIND_COST_PER_MW_YEAR * system.years)


def _add_battery(db: spinelike.Database, bus: int) -> None:
    grid, store = f"bus_{bus}", f"battery_{bus}"
    db.add("node", store, has_state=True, node_state_cap=systems.BATTERY_MWH, initial_node_state=0)
    for name, source, target in ((f"charge_{bus}", grid, store), (f"discharge_{bus}", store, grid)):
        db.add("unit", name)
        db.add("unit__from_node", name, source, unit_capacity=systems.BATTERY_MW if source == grid else None)
        db.add("unit__to_node", name, target, unit_capacity=systems.BATTERY_MW if target == grid else None)
        db.add("unit__node__node", name, target, source, fix_ratio_out_in_unit_flow=systems.BATTERY_EFFICIENCY)


def _add_plant(db: spinelike.Database, system: System, plant: Plant) -> None:
    name, bus = plant.name, f"bus_{plant.bus}"
    db.add("unit", name)
    db.add("unit__from_node", name, "fuel", fuel_cost=plant.fuel_price)
    db.add("unit__to_node", name, bus, unit_capacity=plant.capacity, vom_cost=plant.variable_cost)
    db.add("unit__node__node", name, bus, "fuel", fix_ratio_out_in_unit_flow=plant.efficiency)
    if system.kind == "expansion":
        _make_candidate(db, name, plant.capacity * plant.cost_per_mw_year * system.years)
    if system.kind == "commitment":
        db.set("unit__to_node", name, bus, minimum_operating_point=systems.MINIMUM_LOAD)
        db.set(
            "unit",
            name,
            online_variable_type="unit_online_variable_type_binary",
            initial_units_on=0,
            start_up_cost=plant.start_cost,
            min_up_time=f"{systems.MINIMUM_UP_HOURS}h",
            min_down_time=f"{systems.MINIMUM_DOWN_HOURS}h",
        )


def _make_candidate(db: spinelike.Database, unit: str, cost: float) -> None:
    db.set(
        "unit",
        unit,
        number_of_units=0,
        candidate_units=systems.MOST_EXPANSION,
        unit_investment_cost=cost,
        unit_investment_variable_type="unit_investment_variable_type_continuous",
    )
    db.add("temporal_block", "hours", resolution="1h")
    db.add("temporal_block", "once", resolution="1Y")
    db.add("model__default_temporal_block", "ring", "hours")
    db.add("model__default_investment_temporal_block", "ring", "once")


def _add_line(db: spinelike.Database, start: int, end: int) -> None:
    name, source, target = f"line_{start}_{end}", f"bus_{start}", f"bus_{end}"
    db.add("connection", name)
    db.add("connection__from_node", name, source, connection_capacity=systems.LINE_MW)
    db.add("connection__to_node", name, target)
    db.add("connection__node__node", name, target, source, fix_ratio_out_in_connection_flow=systems.LINE_EFFICIENCY)
