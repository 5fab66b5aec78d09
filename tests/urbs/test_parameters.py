"""urbs's behaviours on ordinary units and nodes, by arithmetic."""

import pytest
from urbs_models import System, hourly

from spinelike import InputError


@pytest.mark.parametrize(
    ("nodes", "ratios"),
    [
        (("fuel", "power"), {"fix_ratio_in_out_unit_flow": 2.5, "ratio_at_minimum_load": 4}),
        (("power", "fuel"), {"fix_ratio_out_in_unit_flow": 0.4, "ratio_at_minimum_load": 0.25}),
    ],
)
def test_part_load_is_the_line_through_minimum_and_full_load(nodes, ratios):
    system = System([40, 70, 100, 0])
    system.plant("plant", {"online_variable_type": "binary"}, unit_capacity=100, minimum_operating_point=0.4)
    system.burns("plant", 1)
    system.add("unit__node__node", "plant", *nodes, **ratios)
    system.solve()
    assert system.result("node_stock", "fuel") == pytest.approx([160, 205, 250, 0])


def test_part_load_needs_a_minimum_load():
    system = System([1])
    system.plant("plant", unit_capacity=100)
    system.burns("plant", 1, fix_ratio_in_out_unit_flow=2, ratio_at_minimum_load=3)
    with pytest.raises(InputError, match="ratio_at_minimum_load: neither flow has a minimum_operating_point"):
        system.solve()


def test_efficiency_scales_outputs_and_spares_emissions():
    system = System([10, 10, 0])
    system.plant("plant", {"efficiency_factor": hourly([1, 0.5, 0])})
    system.burns("plant", 1, fix_ratio_in_out_unit_flow=2)
    system.emits("plant", 0.3)
    assert system.solve() == pytest.approx(20 + 40)
    assert system.result("node_emission", "co2")[:2] == pytest.approx([3, 6])


@pytest.mark.parametrize(("sense", "cost"), [("==", 5 * 30 + 50 * 5), ("<=", 50 * 5)])
def test_intermittent_supply_must_be_taken(sense, cost):
    system = System([10, 10])
    system.plant("wind", unit_capacity=50, intermittent_supply=hourly([0.8, 0.1]), intermittent_supply_sense=sense)
    system.add("node", "power", purchase_price=50, sale_price=-5)
    assert system.solve() == pytest.approx(cost)


@pytest.mark.parametrize(("initial", "flows"), [(None, [50, 30, 50]), (0, [20, 30, 50])])
def test_a_gradient_is_per_hour_and_leaves_a_free_start_alone(initial, flows):
    system = System([100, 30, 100], step=2)
    system.plant("plant", unit_capacity=100, max_gradient_up=0.1, max_gradient_down=0.1, initial_unit_flow=initial)
    system.add("node", "power", purchase_price=1)
    system.solve()
    assert system.result("unit_flow", "plant", "power", "to_node") == pytest.approx(flows)


@pytest.mark.parametrize(("rate", "annuity"), [(0, 1 / 20), (0.07, 0.07 * 1.07**20 / (1.07**20 - 1))])
@pytest.mark.parametrize(("represents_year", "years"), [("true", 1), (None, 2 / 8760)])
def test_annuities_and_annual_costs_are_paid_for_the_years_represented(rate, annuity, represents_year, years):
    system = System([30, 50])
    terms = {"unit_investment_cost": 1e6, "unit_depreciation_years": 20, "unit_interest_rate": rate}
    system.plant(
        "plant", {"number_of_units": 10, "candidate_units": 99, "unit_annual_cost": 500} | terms, unit_capacity=1
    )
    system.add("temporal_block", "steps", represents_year=represents_year)
    assert system.solve() == pytest.approx(years * (40 * 1e6 * annuity + 50 * 500))


def test_hours_per_year_scales_operation_and_not_annual_costs_or_limits():
    system = System([10, 10])
    system.add("temporal_block", "steps", represents_year="true", hours_per_year=4000)
    system.add("node", "power", stock_price=1, max_annual_stock=30000)
    system.plant("plant", {"number_of_units": 10, "unit_annual_cost": 500}, unit_capacity=1, vom_cost=7)
    assert system.solve() == pytest.approx(10 * 500 + 30000 * 1 + 10000 * 7)


def test_an_annual_limit_holds_in_each_year_leap_years_too():
    system = System([1])
    system.add("model", "m", model_start="2031-01-01", model_end="2033-01-01")
    system.add("temporal_block", "steps", resolution="1M")
    system.add("node", "power", demand=1, stock_price=0, max_annual_stock=8000, purchase_price=1)
    assert system.solve() == pytest.approx((8760 - 8000) + (8784 - 8000))


def two_plants(**co2):
    system = System([10, 10])
    system.add("temporal_block", "steps", represents_year="true")
    system.plant("clean", vom_cost=50)
    system.plant("dirty", vom_cost=20)
    system.emits("dirty", 2, **co2)
    return system


@pytest.mark.parametrize(
    ("co2", "dirty"),
    [
        ({"max_annual_emission": 8760 * 8}, 4),
        ({"max_total_emission": 8760 * 6}, 3),
        ({"max_emission_rate": 2}, 1),
        ({"emission_price": 16}, 0),
    ],
)
def test_emissions_are_limited_or_priced(co2, dirty):
    assert two_plants(**co2).solve() == pytest.approx(8760 * (20 * dirty + 50 * (10 - dirty)))


def test_emissions_are_minimised_under_a_cost_limit():
    system = two_plants(minimise_emission="true")
    system.add("model", "m", max_total_cost=8760 * 380)
    assert system.solve() == pytest.approx(8760 * 4 * 2)
    assert sum(system.outcome.costs.values()) == pytest.approx(8760 * 380)
    assert system.result("node_price", "power") == []


@pytest.mark.parametrize("limit", ["max_annual_emission", "max_total_emission"])
def test_a_cap_is_not_granted_afresh_in_each_window(limit):
    system = two_plants(**{limit: 8760 * 8})
    system.add("model", "m", roll_forward="1h")
    assert system.solve() == pytest.approx(8760 * (20 * 4 + 50 * 6))


def test_a_store_starts_at_a_share_of_its_size_and_discharges_itself():
    """After two slices of 2 h, 0.9⁴ of the first half is left, and the unit needs 1 MW to give 2 MWh."""
    system = System([0, 1], step=2)
    sized = {"candidate_storages": 99, "storage_investment_cost": 1, "storage_investment_variable_type": "continuous"}
    system.add(
        "node", "store", has_state="true", node_state_cap=1, initial_node_state_share=0.5, self_discharge=0.1, **sized
    )
    system.plant("turbine", {"candidate_units": 99, "unit_investment_cost": 100}, unit_capacity=1)
    system.add("unit__from_node", "turbine", "store")
    system.add("unit__node__node", "turbine", "power", "store", fix_ratio_out_in_unit_flow=1)
    size = 2 / 0.9**4 / 0.5
    assert system.solve() == pytest.approx(size + 100)
    system.add("unit__from_node", "turbine", "store", energy_to_power_ratio=2)
    assert system.solve() == pytest.approx(size + 100 * size / 2)


def test_area_and_least_total_count_what_exists():
    system = System([100])
    system.add("node", "power", purchase_price=10)
    system.plant("solar", {"number_of_units": 5, "candidate_units": 99, "unit_area": 4}, unit_capacity=1)
    system.plant(
        "dear",
        {"number_of_units": 1, "candidate_units": 9, "min_total_units": 3, "unit_investment_cost": 50},
        unit_capacity=1,
    )
    system.add("investment_group", "roofs", max_area=80)
    system.add("unit__investment_group", "solar", "roofs")
    assert system.solve() == pytest.approx(10 * (100 - 20 - 3) + 2 * 50)
