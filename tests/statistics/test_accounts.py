"""Accounts against arithmetic, and against the rule that a freely built candidate makes no profit."""

import random
from collections import defaultdict

import pytest
from cases import Case, near, series


def books(case):
    found = defaultdict(dict)
    for key, value in case.solve().outcome.totals.items():
        found[key.statistic, "__".join(key.elements)][key.measure] = value
    return found


def gas_and_wind(hours=2, **model):
    """Gas at 20 makes power at 40 + 3 + a tax of 2, and 100 is paid where it falls short."""
    case = Case(hours, **model).node(demand=series(*[30, 100] * hours), tax_in_unit_flow=2).backup(98)
    case.node("gas", stock_price=20).input().output(unit_capacity=50, vom_cost=3)
    case.ratio("gas", "power", fix_ratio_in_out_unit_flow=2)
    return case.output("wind", unit_capacity=40).unit("wind", unit_availability_factor=series(*[1, 0.5] * hours))


@pytest.mark.parametrize("weight", [1, 7])
def test_a_unit_earns_node_prices_and_pays_its_inputs_and_taxes(weight):
    found = books(gas_and_wind().block("b", weight=weight))
    expected = {"energy": 50, "revenue": 50 * 100, "cost": 50 * 45, "limit_cost": 0}
    assert found["unit", "plant"] == near({name: weight * value for name, value in expected.items()})
    assert found["unit", "wind"]["revenue"] == near(weight * (30 * 2 + 20 * 100))
    assert found["curtailment", "wind__power"] == near({"available": 60 * weight, "curtailed": 10 * weight})
    assert ("curtailment", "plant__power") not in found


def test_costs_by_entity_sum_to_the_costs_by_type():
    outcome = gas_and_wind().solve().outcome
    costs = {(key.elements[0], key.cost_type): value for key, value in outcome.entity_costs.items() if value}
    assert costs == near(
        {
            ("gas", "fuel_costs"): 2000,
            ("plant", "variable_om_costs"): 150,
            ("plant", "taxes"): 100,
            ("wind", "taxes"): 100,
            ("backup_power", "variable_om_costs"): 30 * 98,
            ("backup_power", "taxes"): 60,
        }
    )
    assert outcome.costs == near({"fuel_costs": 2000, "variable_om_costs": 3090, "taxes": 260})


def test_the_look_ahead_earns_nothing():
    found = books(gas_and_wind(4, roll_forward="1h").block("b", block_end="3h"))
    assert found["unit", "plant"] == near({"energy": 100, "revenue": 10_000, "cost": 4500, "limit_cost": 0})


def test_waste_is_no_energy_and_a_cap_takes_the_profit():
    case = Case(1).node(demand=100).backup(70).output(vom_cost=10).source("co2")
    case.output(node="co2", max_total_cumulated_unit_flow_to_node=20)
    found = books(case.ratio("co2", "power", fix_ratio_out_out_unit_flow=0.5))
    assert found["unit", "plant"] == near({"energy": 40, "revenue": 2800, "cost": 400, "limit_cost": 2400})


def test_a_store_earns_the_spread():
    case = Case(2).store(demand=series(0, 100), node_state_cap=30, initial_node_state=0, node_state_cost=1)
    found = books(case.backup(70).output("cheap", vom_cost=10, unit_capacity=series(500, 0)))
    expected = {"charged": 30, "discharged": 30, "cycles": 1, "revenue": 30 * 60, "cost": 30, "limit_cost": 0}
    assert found["storage", "power"] == near(expected)


@pytest.mark.parametrize("physics", ["none", "ptdf"])
def test_a_line_earns_the_difference_of_prices(physics):
    case = Case(1).node(demand=100).backup(70).output("cheap", "north", vom_cost=10)
    case.two_way("line", "north", "power", 30, connection_reactance=1, connection_monitored=True)
    case.add("commodity", "electricity", commodity_physics=physics)
    for node in ("north", "power"):
        case.add("node__commodity", node, "electricity")
    assert books(case)["connection", "line"] == near(
        {"energy": 30, "congestion_rent": 1800, "cost": 0, "limit_cost": 0}
    )


def test_without_prices_there_is_energy_and_no_revenue():
    case = gas_and_wind().node("co2", is_emission_node=True, minimise_emission=True, balance_type="none")
    found = books(
        case.output("backup_power", "co2").ratio("co2", "power", "backup_power", fix_ratio_out_out_unit_flow=1)
    )
    assert found["unit", "plant"]["energy"] >= 50
    assert found["unit", "plant"]["revenue"] == pytest.approx(float("nan"), nan_ok=True)


def random_plan(seed):
    draw = random.Random(seed)
    discounting = [
        {},
        {"multiyear_economic_discounting": "consecutive_years", "discount_rate": 0.1, "discount_year": "2027-01-01"},
    ]
    case = Case(6, **draw.choice(discounting))

    def profile(low, high):
        return series(*(draw.uniform(low, high) for _ in range(6)))

    free = {"candidate_units": 1e6, "number_of_units": 0}
    case.block("b", weight=draw.choice([1, 30])).node(demand=profile(20, 100), tax_in_unit_flow=1).backup(900)
    case.block("slow", "gas", resolution=draw.choice(["1h", "3h"]), weight=1).node("gas", stock_price=profile(5, 30))
    case.input().output(unit_capacity=1).ratio("gas", "power", fix_ratio_in_out_unit_flow=2)
    case.node(
        "co2", is_emission_node=True, balance_type="none", emission_price=9, max_total_emission=draw.choice([30, 1e9])
    )
    case.output(node="co2").ratio("co2", "power", fix_ratio_out_out_unit_flow=0.4)
    case.unit(unit_investment_cost=50, fom_cost=1, **free).output("wind", "north", unit_capacity=1)
    case.unit("wind", unit_availability_factor=profile(0, 1), unit_investment_cost=30, **free)
    case.line("line", "north", "power", 0.9, connection_capacity=1)
    case.add("connection", "line", candidate_connections=1e6, connection_investment_cost=5, number_of_connections=0)
    case.add("connection", "line", connection_investment_variable_type="continuous")
    case.store("north", node_state_cap=1, candidate_storages=1e6, storage_investment_cost=3, initial_node_state=0)
    case.node("north", number_of_storages=0, storage_investment_variable_type="continuous")
    return case.fan("3h").add("model__default_investment_stochastic_structure", "m", "certain") if seed % 2 else case


@pytest.mark.parametrize("seed", range(12))
def test_a_freely_built_candidate_makes_no_profit(seed):
    found = books(random_plan(seed))
    assert found["unit", "wind"]["revenue"] > 0
    for unit in (found["unit", "plant"], found["unit", "wind"]):
        assert unit["revenue"] == near(unit["cost"] + unit["limit_cost"])
    assert found["storage", "north"]["revenue"] == near(found["storage", "north"]["cost"])
    assert found["connection", "line"]["congestion_rent"] == near(found["connection", "line"]["cost"])
