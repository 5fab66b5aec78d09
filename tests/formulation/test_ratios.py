from itertools import product

import pytest
from cases import Case, near, series


def plant(demand, hours=1, **output):
    return Case(hours).source().node(demand=demand).output(**{"unit_capacity": 100, **output}).input(fuel_cost=1)


@pytest.mark.parametrize(
    ("kind", "first", "second"), list(product(("fix", "min", "max"), ("in", "out"), ("in", "out")))
)
def test_each_of_the_twelve_ratios_with_its_coefficient(kind, first, second):
    flows = {"in": Case.input, "out": Case.output}

    def extreme(cost):
        case = Case().source("a").source("b").unit(fix_units_on=1)
        flows[first](case, node="a", unit_capacity=100, vom_cost=cost)
        flows[second](case, node="b", fix_unit_flow=10)
        values = {f"{kind}_ratio_{first}_{second}_unit_flow": 3, f"{kind}_units_on_coefficient_{first}_{second}": 2}
        return case.ratio("a", "b", **values).cost() / cost

    assert [extreme(1), extreme(-1)] == near({"fix": [32, 32], "min": [32, 100], "max": [0, 32]}[kind])


def test_the_coefficient_is_added_as_given():
    case = plant(1).unit(online_variable_type="binary")
    case.ratio("gas", "power", fix_ratio_in_out_unit_flow=0.8, fix_units_on_coefficient_in_out=0.2)
    assert case.solve().input() == near([1.0])


def test_a_coefficient_alone_is_a_load_that_never_goes_off():
    solved = plant(0).ratio("gas", "power", fix_ratio_in_out_unit_flow=2, fix_units_on_coefficient_in_out=5).solve()
    assert solved.objective == near(5)
    assert "never goes offline" in solved.warnings


@pytest.mark.parametrize(("flow_step", "status_step"), [(1, 1), (4, 4), (1, 4), (4, 1)])
def test_start_fuel_and_idle_fuel_total_the_same_on_any_grids(flow_step, status_step):
    case = plant(10, hours=8).block("flows", resolution=f"{flow_step}h")
    case.unit(fix_units_on=1, initial_units_on=0).commitment_block("status", resolution=f"{status_step}h")
    case.ratio("gas", "power", fix_ratio_in_out_unit_flow=2, fix_units_on_coefficient_in_out=3, unit_start_flow=10)
    assert case.cost() == near(2 * 10 * 8 + 3 * 8 + 10)


def test_under_out_in_the_start_is_paid_in_output():
    case = plant(10).unit(online_variable_type="binary", initial_units_on=0)
    assert case.ratio("power", "gas", fix_ratio_out_in_unit_flow=0.5, unit_start_flow=4).cost() == near(28)


def test_a_ratio_between_two_resolutions_balances_energy():
    case = plant(series(10, 30, 0, 0), hours=4).block("hours").block("coarse", "gas", resolution="2h")
    assert case.ratio("gas", "power", fix_ratio_in_out_unit_flow=2).solve().input() == near([40, 0])


def test_flows_of_two_units_can_be_tied():
    case = Case().node(demand=30).output("cheap", vom_cost=1).output("dear", vom_cost=10)
    case.add("unit_flow__unit_flow", "cheap", "power", "to_node", "dear", "power", "to_node", max_ratio=2)
    assert case.cost() == near(20 + 100)


def test_a_ratio_on_a_group_acts_on_the_sum():
    case = Case().source().source("oil").node(demand=10).output().group("fuels", "gas", "oil", balance_type="none")
    case.input(fuel_cost=1, unit_capacity=15).input(node="oil", fuel_cost=4)
    assert case.ratio("fuels", "power", fix_ratio_in_out_unit_flow=2).cost() == near(15 + 5 * 4)


def curve(demand, ratios, ordered=None):
    case = plant(demand, operating_points=[0.5, 1], ordered_unit_flow_op=ordered)
    return case.ratio("gas", "power", fix_ratio_in_out_unit_flow=ratios)


def test_a_convex_curve_needs_no_integers():
    solved = curve(80, [2, 3]).solve()
    assert (solved.objective, solved.warnings, solved.outcome.price_method) == (near(100 + 90), "", "duals")


@pytest.mark.parametrize(("demand", "fuel"), [(20, 60), (50, 150), (80, 210)])
def test_a_curve_that_is_not_convex_is_ordered_and_the_run_says_so(demand, fuel):
    solved = curve(demand, [3, 2]).solve()
    assert solved.objective == near(fuel)
    assert "not convex" in solved.warnings


def test_the_order_can_be_switched_off():
    assert curve(50, [3, 2], ordered=False).cost() == near(100)


def test_a_rising_efficiency_is_ordered():
    case = Case().source().node(demand=20).output().input(fuel_cost=1, unit_capacity=100, operating_points=[0.5, 1])
    assert case.ratio("power", "gas", fix_ratio_out_in_unit_flow=[0.25, 0.5]).cost() == near(50 + 7.5 / 0.5)


@pytest.mark.parametrize("half", [{"number_of_units": 0.5}, {"units_unavailable": 0.5}])
def test_half_a_unit_follows_half_the_curve(half):
    assert curve(40, [3, 2]).unit(**half).cost() == near(25 * 3 + 15 * 2)


def test_a_convex_curve_filled_out_of_order_is_reported():
    solved = curve(50, [2, 3]).input(fuel_cost=-1).solve()
    assert solved.objective == near(-150)
    assert "before the one below it is full" in solved.warnings
