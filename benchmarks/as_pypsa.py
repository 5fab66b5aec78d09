"""A system as a PyPSA network, written as PyPSA's users would write it.

A thermal plant is one Generator with its fuel in the marginal cost, and components are added many at a time.
"""

import pandas as pd
import pypsa

from benchmarks import systems
from benchmarks.systems import System


def solve(system: System) -> float:
    """The total cost."""
    network = _network(system)
    options = {
        "solver_name": "highs",
        "io_api": "direct",
        "include_objective_constant": False,
        "solver_options": {"mip_rel_gap": systems.MIP_GAP, "output_flag": False},
    }
    if system.kind == "rolling":
        network.optimize.optimize_with_rolling_horizon(horizon=systems.WINDOW_HOURS, **options)
        return float((network.generators_t.p * network.generators.marginal_cost).to_numpy().sum())
    _, condition = network.optimize(**options)
    if condition != "optimal":
        raise RuntimeError(f"PyPSA ended with {condition}")
    return float(network.objective)


def _network(system: System) -> pypsa.Network:
    network = pypsa.Network()
    network.set_snapshots(pd.DatetimeIndex(system.times.astype("datetime64[ns]")))
    buses = pd.Index([f"bus_{bus}" for bus in range(system.buses)])
    network.add("Bus", buses)
    demand, wind = (pd.DataFrame(each.T, network.snapshots, buses) for each in (system.demand, system.wind))
    network.add("Load", buses, suffix=" demand", bus=buses, p_set=demand)
    network.add(
        "Generator",
        buses,
        suffix=" wind",
        bus=buses,
        p_max_pu=wind,
        marginal_cost=systems.WIND_COST,
        **_size(system, systems.WIND_MW, systems.WIND_COST_PER_MW_YEAR),
    )
    network.add(
        "StorageUnit",
        buses,
        suffix=" battery",
        bus=buses,
        p_nom=systems.BATTERY_MW,
        max_hours=systems.BATTERY_MWH / systems.BATTERY_MW,
        efficiency_store=systems.BATTERY_EFFICIENCY,
        efficiency_dispatch=systems.BATTERY_EFFICIENCY,
    )
    network.add(
        "Link",
        [f"line_{start}_{end}" for start, end in system.lines],
        bus0=[buses[start] for start, _ in system.lines],
        bus1=[buses[end] for _, end in system.lines],
        p_nom=systems.LINE_MW,
        efficiency=systems.LINE_EFFICIENCY,
    )
    plants = pd.DataFrame(system.plants).set_index("name")
    commitment = {
        "committable": True,
        "p_min_pu": systems.MINIMUM_LOAD,
        "start_up_cost": plants.start_cost,
        "min_up_time": systems.MINIMUM_UP_HOURS,
        "min_down_time": systems.MINIMUM_DOWN_HOURS,
        "up_time_before": 0,
        "down_time_before": systems.MINIMUM_DOWN_HOURS,
    }
    network.add(
        "Generator",
        plants.index,
        bus=buses[plants.bus].to_numpy(),
        efficiency=plants.efficiency,
        marginal_cost=plants.fuel_price / plants.efficiency + plants.variable_cost,
        **_size(system, plants.capacity, plants.cost_per_mw_year),
        **(commitment if system.kind == "commitment" else {}),
    )
    return network


def _size(system: System, capacity: float | pd.Series, cost_per_mw_year: float | pd.Series) -> dict[str, object]:
    if system.kind != "expansion":
        return {"p_nom": capacity}
    return {
        "p_nom_extendable": True,
        "p_nom_max": capacity * systems.MOST_EXPANSION,
        "capital_cost": cost_per_mw_year * system.years,
    }
