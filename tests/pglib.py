"""An instance in the format of the IEEE PES unit commitment library, pglib-uc, as a system here."""

from itertools import pairwise

from cases import Case, at, series

from spinelike._data.dataset import RawSeries


def as_case(instance, commitment=None):
    """`commitment` gives, by unit, the status to fix in each hour."""
    hours = instance["time_periods"]
    case = Case(hours, use_tight_compact_formulations=True).node(demand=series(*instance["demand"])).source("money")
    reserve = {"is_reserve_node": True, "upward_reserve": True, "nodal_balance_sense": ">="}
    case.node("reserve", demand=series(*instance["reserves"]), **reserve)
    case.group("output", "power", "reserve", balance_type="none")
    for name, plant in instance["renewable_generators"].items():
        low, high = (series(*plant[f"power_output_{side}"]) for side in ("minimum", "maximum"))
        case.output(name, min_unit_flow=low, unit_capacity=high)
    for name, plant in instance["thermal_generators"].items():
        fixed = commitment[name] if commitment else [plant["must_run"] or None] * hours
        _add_commitment(case, name, plant, fixed)
        _add_limits(case, name, plant)
        _add_production_cost(case, name, plant)
    return case


def _add_commitment(case, name, plant, fixed):
    is_on = plant["unit_on_t0"]
    since = max(plant["time_up_t0"] if is_on else plant["time_down_t0"], 1)
    status = RawSeries([at(-since - 1), at(-since), *map(at, range(len(fixed)))], [1 - is_on, is_on, *fixed])
    hot, *colder = plant["startup"]
    case.unit(name, online_variable_type="binary", fix_units_on=status, start_up_cost=hot["cost"])
    case.unit(name, min_up_time=f"{plant['time_up_minimum']}h", min_down_time=f"{plant['time_down_minimum']}h")
    if colder:
        times, costs = [f"{each['lag']}h" for each in colder], [each["cost"] for each in colder]
        case.unit(name, start_up_offline_times=times, start_up_offline_costs=costs)


def _add_limits(case, name, plant):
    """pglib-uc's ramps hold above the minimum load, also at a start and a stop."""
    low, size = plant["power_output_minimum"], plant["power_output_maximum"]
    up, down = plant["ramp_up_limit"], plant["ramp_down_limit"]
    start, stop = min(plant["ramp_startup_limit"], size), min(plant["ramp_shutdown_limit"], size)
    rated = {"unit_capacity": size, "minimum_operating_point": low / size}
    case.output(name, ramp_down_limit=down / size, shut_down_limit=min(stop, low + down) / size, **rated)
    case.output(name, initial_unit_flow=plant["power_output_t0"] * plant["unit_on_t0"]).output(name, "reserve")
    case.output(name, "output", ramp_up_limit=up / size, start_up_limit=min(start, low + up) / size, **rated)
    case.output(name, "output", shut_down_limit=stop / size)


def _add_production_cost(case, name, plant):
    points = plant["piecewise_production"]
    slopes = [(high["cost"] - low["cost"]) / (high["mw"] - low["mw"]) for low, high in pairwise(points)]
    case.unit(name, units_on_cost=points[0]["cost"] - sum(slopes[:1]) * points[0]["mw"])
    if slopes:
        shares = [point["mw"] / plant["power_output_maximum"] for point in points[1:]]
        case.output(name, operating_points=shares).input(name, "money", fuel_cost=1)
        case.ratio("money", "power", name, fix_ratio_in_out_unit_flow=slopes)
