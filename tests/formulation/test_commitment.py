from itertools import groupby, product

import pytest
from cases import Case, near, series


def market(prices, **unit):
    """A binary unit that gives 10 while online, at these costs."""
    case = Case(len(prices)).source("power").unit(**{"online_variable_type": "binary", **unit})
    return case.output(unit_capacity=10, minimum_operating_point=1, vom_cost=series(*prices))


def best_by_enumeration(prices, was_on, up, down, start_cost, stop_cost):
    costs = []
    for schedule in product((0, 1), repeat=len(prices)):
        runs = [(on, len(list(run))) for on, run in groupby((was_on, *schedule))]
        if all(length >= (up if on else down) for on, length in runs[1:-1]):
            switching = sum(start_cost if on else stop_cost for on, _ in runs[1:])
            costs.append(switching + 10 * sum(price * on for price, on in zip(prices, schedule, strict=True)))
    return min(costs)


@pytest.mark.parametrize(
    "prices", [(-9, 2, 2, 2, 2, 2, 2), (2, 2, 2, 2, -9, 1, 1), (5, -2, -2, -2, -2, 6, -2), (-3, 4, -3, 4, -3, 4, -3)]
)
@pytest.mark.parametrize("was_on", [0, 1])
def test_minimum_times_hold_from_the_first_step_to_the_last(prices, was_on):
    times = {"min_up_time": "3h", "min_down_time": "2h"}
    case = market(prices, initial_units_on=was_on, start_up_cost=7, shut_down_cost=3, **times)
    assert case.cost() == near(best_by_enumeration(prices, was_on, 3, 2, 7, 3))


def test_minimum_times_round_up_to_whole_slices():
    case = market([-9, -9, 1, 1, 1, 1], initial_units_on=0, min_up_time="3h").block("steps", resolution="2h")
    assert case.solve()("units_on", "plant") == [1, 1, 0]


def test_a_unit_starts_on_for_free_unless_told_otherwise():
    assert market([-1], start_up_cost=4).cost() == near(-10)
    assert market([-1], start_up_cost=4, initial_units_on=0).cost() == near(-6)


@pytest.mark.parametrize(("kind", "online"), [("linear", 2.5), ("integer", 3)])
def test_clustered_units_come_online_as_needed(kind, online):
    case = Case(2).node(demand=25).output(unit_capacity=10)
    assert case.unit(number_of_units=4, online_variable_type=kind, units_on_cost=7).cost() == near(2 * 7 * online)


def test_minimum_load_ignores_availability():
    case = Case().node(demand=1, nodal_balance_sense=">=")
    case.output(unit_capacity=100, minimum_operating_point=0.4, vom_cost=1)
    assert case.unit(online_variable_type="binary", unit_availability_factor=0.5).cost() == near(40)


@pytest.mark.parametrize("kind", ["linear", "integer"])
def test_capacity_is_the_product_of_its_factors(kind):
    case = Case().source("power").output(unit_capacity=100, unit_conv_cap_to_flow=0.5, vom_cost=-1)
    case.unit(online_variable_type=kind, number_of_units=3, units_unavailable=1, unit_availability_factor=0.8)
    assert case.cost() == near(-100 * 0.5 * 0.8 * 2)


def test_commitment_that_ends_before_the_flows_is_reported():
    case = market([-1, -1, -1]).block("hours").commitment_block("short", block_end="2h")
    solved = case.add("temporal_block", "hours", block_end="3h").solve()
    assert solved.output() == near([10, 10, 0])
    assert "no slice at 2030-01-01T02:00" in solved.warnings


def test_a_ramp_alone_limits_each_step():
    case = Case(3).source("power").output(unit_capacity=100, ramp_up_limit=0.3, initial_unit_flow=10, vom_cost=-1)
    assert case.solve().output() == near([40, 70, 100])


def test_a_ramp_scales_with_the_step():
    case = Case(4).block("steps", resolution="2h").source("power").unit(online_variable_type="none")
    case.output(unit_capacity=100, ramp_down_limit=0.1, initial_unit_flow=100, vom_cost=1)
    assert case.solve().output() == near([80, 60])


def test_a_start_allows_its_limit_and_half_a_ramp():
    case = Case(2).source("power").unit(online_variable_type="binary", initial_units_on=0)
    case.output(unit_capacity=100, minimum_operating_point=0.3, start_up_limit=0.4, ramp_up_limit=0.2)
    assert case.output(vom_cost=-1, initial_unit_flow=0).solve().output() == near([50, 70])


def test_a_linear_unit_that_can_dodge_its_ramp_is_reported():
    case = Case(2).source("power").output(unit_capacity=100, ramp_up_limit=0.3, start_up_limit=0.3)
    assert "starting and stopping in the same slice" in case.warnings()


def reserve(direction, demand):
    case = Case().node(demand=demand).node("reserve", demand=30, is_reserve_node=True, **{direction: True})
    case.group("both", "power", "reserve", balance_type="none").output(vom_cost=1).backup()
    return case.output(node="reserve", reserve_procurement_cost=2).output(node="both", unit_capacity=100)


def test_upward_reserve_takes_capacity():
    assert reserve("upward_reserve", 90).cost() == near(70 + 20 * 100 + 30 * 2)


def test_downward_reserve_raises_the_minimum_load():
    case = reserve("downward_reserve", 10).node(nodal_balance_sense=">=").unit(fix_units_on=1)
    assert case.output(node="both", minimum_operating_point=0.2).cost() == near(20 + 30 + 30 * 2)


def test_a_capacity_margin_is_paid_for_when_missed():
    case = Case(2).node(demand=series(50, 90), min_capacity_margin=20, min_capacity_margin_penalty=3)
    assert case.output(unit_capacity=100).cost() == near(10 * 3)
