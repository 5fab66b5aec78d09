"""Real systems from PyPSA's examples, each as a Spine JSON file and as a PyPSA file, and variants made from them."""

import json
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

# A longer SciGRID repeats its one day, with these shares of its demand and of its wind and sun, so that days differ.
DEMAND_BY_DAY = (1.0, 0.98, 0.96, 0.99, 0.97, 0.88, 0.85)
WEATHER_BY_DAY = (1.0, 0.9, 0.8, 0.95, 0.7, 0.85, 0.75)
# With commitment, plants without a weather series and of at least this size are on or off.
COMMITTED_FROM_MW, START_COST_PER_MW = 200.0, 40.0
MINIMUM_LOAD, MINIMUM_UP_HOURS, MINIMUM_DOWN_HOURS = 0.4, 4, 3
COMMITMENT_GAP, COMMITMENT_SECONDS = 0.01, 300
# With outages, a line may carry this multiple of its capacity after one, and a node's balance may be missed at a price.
EMERGENCY_SHARE, SLACK_PENALTY = 1.0, 1000.0


class RealSystem(NamedTuple):
    label: str
    spine_file: str
    # Empty where PyPSA is not run.
    pypsa_file: str
    days: int = 1
    commitment: bool = False
    outages: bool = False


_ANGLES, _PTDF, _SCIGRID = "scigrid_angles.json", "scigrid_ptdf.json", "scigrid-de.nc"
REAL = {
    "scigrid": RealSystem("SciGRID, a day, voltage angles", _ANGLES, _SCIGRID),
    "scigrid-ptdf": RealSystem("SciGRID, a day, PTDF", _PTDF, _SCIGRID),
    "scigrid-week": RealSystem("SciGRID, a week, voltage angles", _ANGLES, "", days=7),
    "model-energy": RealSystem("model.energy, a year", "model_energy.json", "model-energy.nc"),
    "scigrid-commitment": RealSystem("SciGRID, a day, with commitment", _ANGLES, "", commitment=True),
    "scigrid-n1": RealSystem("SciGRID, a day, secure against every single outage", _PTDF, "", outages=True),
}
# They take minutes, and run only when they are named.
SLOW = ("scigrid-commitment", "scigrid-n1")


def solve_with_pypsa(path: Path) -> float:
    """The total cost of a network as PyPSA's examples give it."""
    import pypsa

    network = pypsa.Network(path)
    options = {"io_api": "direct", "include_objective_constant": False, "solver_options": {"output_flag": False}}
    _, condition = network.optimize(solver_name="highs", **options)
    if condition != "optimal":
        raise RuntimeError(f"PyPSA ended with {condition}")
    return float(network.objective)


def write_variant(system: RealSystem, source: Path, target: Path) -> None:
    """The Spine file with the system's days, commitment and outages."""
    document = json.loads(source.read_text(encoding="utf-8"))
    values = document["parameter_values"]
    if system.days > 1:
        _repeat(values, system.days)
    if system.commitment:
        values += _commitment(values)
    if system.outages:
        _secure(values, document["entities"])
    target.write_text(json.dumps(document), encoding="utf-8")


def _repeat(values: list[list[Any]], days: int) -> None:
    shares = {"demand": DEMAND_BY_DAY, "unit_availability_factor": WEATHER_BY_DAY}
    for _, _, parameter, value, *_ in values:
        if parameter == "model_end":
            value["data"] = _later(value["data"], days - 1)
        elif parameter in shares and isinstance(value, dict):
            by_day = enumerate(shares[parameter][:days])
            value["data"] = {_later(t, day): each * share for day, share in by_day for t, each in value["data"].items()}


def _later(time: str, days: int) -> str:
    return (datetime.fromisoformat(time) + timedelta(days=days)).isoformat()


def _commitment(values: list[list[Any]]) -> list[list[Any]]:
    # Pumped hydro has a ratio.
    exempt = {row[1] for row in values if row[2] == "unit_availability_factor"}
    exempt |= {row[1][0] for row in values if row[0] == "unit__node__node"}
    added: list[list[Any]] = []
    for entity_class, flow, parameter, capacity, *_ in values:
        if parameter == "unit_capacity" and flow[0] not in exempt and capacity >= COMMITTED_FROM_MW:
            of_unit = {
                "online_variable_type": "unit_online_variable_type_binary",
                "initial_units_on": 0,
                "start_up_cost": START_COST_PER_MW * capacity,
                "min_up_time": {"type": "duration", "data": f"{MINIMUM_UP_HOURS}h"},
                "min_down_time": {"type": "duration", "data": f"{MINIMUM_DOWN_HOURS}h"},
            }
            added += [["unit", flow[0], *each] for each in of_unit.items()]
            added.append([entity_class, flow, "minimum_operating_point", MINIMUM_LOAD])
    return added


def _secure(values: list[list[Any]], entities: list[list[Any]]) -> None:
    for row in list(values):
        if row[2] == "commodity_physics":
            row[3] = "commodity_physics_lodf"
        elif row[2] == "connection_capacity":
            values.append([*row[:2], "connection_emergency_capacity", EMERGENCY_SHARE * row[3]])
            values.append(["connection", row[1][0], "connection_contingency", True])
    values += [
        ["node", row[1][0], "node_slack_penalty", SLACK_PENALTY] for row in entities if row[0] == "node__commodity"
    ]


if __name__ == "__main__":
    if sys.argv[1] == "pypsa":
        print(json.dumps({"objective": solve_with_pypsa(Path(sys.argv[2]))}))
    else:
        write_variant(REAL[sys.argv[1]], *map(Path, sys.argv[2:]))
