"""Shadow prices against arithmetic, and against moving the limit and solving again."""

from collections import defaultdict

import pytest
from cases import Case, near, series


def prices(case, backend="matrix"):
    """By entity and parameter, the prices that are not zero: in the order of time, or under None for the horizon."""
    found = defaultdict(lambda: defaultdict(float))
    for each in case.solve(backend).outcome.shadow_prices:
        times = [None] * len(each.values) if each.start is None else each.start.tolist()
        branches = each.stochastic_scenario or [None] * len(times)
        for time, branch, value in zip(times, branches, each.values, strict=True):
            if value:
                found["__".join(each.elements), each.parameter][time, branch] += value
    return {key: own.get((None, None)) or [own[point] for point in sorted(own)] for key, own in found.items()}


def cheap_and_dear(hours=2, demand=100, **model):
    return Case(hours, **model).node(demand=demand).output("cheap", vom_cost=10).backup(70)


def saving(make, limit, step):
    return (make(limit).cost() - make(limit + step).cost()) / abs(step)


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
@pytest.mark.parametrize(("resolution", "weight"), [("1h", 1), ("2h", 26)])
def test_a_capacity_is_worth_the_price_less_its_own_cost_for_each_mwh(resolution, weight, backend):
    def make(capacity):
        case = cheap_and_dear(4, series(100, 100, 20, 20)).block("b", resolution=resolution, weight=weight)
        return case.output("cheap", unit_capacity=capacity)

    slices = 2 if resolution == "1h" else 1
    assert prices(make(50), backend) == {("cheap__power", "unit_capacity"): near([60] * slices)}
    assert saving(make, 50, 1) == near(60 * 2 * weight)


def test_a_capacity_that_nothing_can_use_has_no_price():
    case = cheap_and_dear().output("cheap", unit_capacity=50).unit("cheap", unit_availability_factor=series(0, 1))
    assert prices(case) == {("cheap__power", "unit_capacity"): near([60])}


def test_each_branch_has_its_own_price_whatever_its_probability():
    case = cheap_and_dear().fan().output("cheap", unit_capacity=50)
    assert prices(case) == {("cheap__power", "unit_capacity"): near([60, 60, 60])}


def test_a_rolling_run_prices_each_slice_once():
    case = cheap_and_dear(3, roll_forward="1h").block("b", block_end="2h").output("cheap", unit_capacity=50)
    assert prices(case) == {("cheap__power", "unit_capacity"): near([60, 60, 60])}


def test_a_discounted_price_is_in_the_money_of_its_own_time():
    model = {"multiyear_economic_discounting": "consecutive_years", "discount_rate": 0.1, "discount_year": "2025-01-01"}
    case = cheap_and_dear(**model).output("cheap", unit_capacity=50)
    assert prices(case) == {("cheap__power", "unit_capacity"): near([60, 60])}


@pytest.mark.parametrize("ends", [("north", "power"), ("power", "north")])
def test_a_two_way_line_is_worth_the_difference_of_prices_whichever_end_has_the_capacity(ends):
    case = Case(1).node(demand=100).backup(70).output("cheap", "north", vom_cost=10).two_way("line", *ends, 30)
    assert prices(case) == {(f"line__{ends[0]}", "connection_capacity"): near([60])}


def test_a_line_in_a_loop_is_worth_more_than_the_difference_of_prices():
    def make(capacity):
        case = Case(1).node(demand=100).backup(70).output("cheap", "north", vom_cost=10)
        for node in ("power", "north", "west"):
            case.node(node, has_voltage_angle=True)
        case.two_way("direct", "north", "power", capacity, connection_reactance=1)
        case.two_way("out", "north", "west", 999, connection_reactance=1)
        return case.two_way("back", "west", "power", 999, connection_reactance=1)

    # It carries two thirds of what the cheap unit sends.
    assert prices(make(30)) == {("direct__north", "connection_capacity"): near([90])}
    assert saving(make, 30, 1) == near(90)


def emitting(hours=2, **model):
    case = cheap_and_dear(hours, **model).node("co2", is_emission_node=True, balance_type="none")
    return case.output("cheap", "co2").ratio("co2", "power", "cheap", fix_ratio_out_out_unit_flow=0.5)


@pytest.mark.parametrize("weight", [1, 52])
def test_an_emission_cap_is_priced_for_each_tonne(weight):
    def make(cap):
        return emitting().block("b", weight=weight).node("co2", max_total_emission=cap)

    assert prices(make(40)) == {("co2", "max_total_emission"): near(120)}
    assert saving(make, 40, 1) == near(120)


def test_an_annual_cap_is_priced_for_each_tonne_though_only_part_of_the_year_is_modelled():
    assert prices(emitting().node("co2", max_annual_emission=8760)) == {("co2", "max_annual_emission"): near(120)}


def test_a_cap_on_every_branch_has_one_price():
    def make(cap):
        return emitting().fan().node("co2", max_total_emission=cap)

    assert prices(make(70)) == {("co2", "max_total_emission"): near(saving(make, 70, 1))}


def test_a_least_total_is_relaxed_by_lowering_it():
    case = cheap_and_dear().output("backup_power", min_total_cumulated_unit_flow_to_node=30)
    assert prices(case) == {("backup_power__power", "min_total_cumulated_unit_flow_to_node"): near(60)}


def test_limits_that_are_bounds_of_a_variable():
    case = Case(2).node(demand=100, purchase_price=10, max_purchase_rate=series(40, 500)).backup(70)
    case.block("b", weight=3).output("backup_power", min_unit_flow=5)
    assert prices(case) == {
        ("power", "max_purchase_rate"): near([60]),
        ("backup_power__power", "min_unit_flow"): near([60]),
    }


def test_a_user_constraint_on_flows_is_priced_for_each_mwh():
    case = cheap_and_dear().block("b", resolution="2h", weight=5)
    case.add("user_constraint", "limit", constraint_sense="<=", right_hand_side=80)
    case.add("unit__to_node__user_constraint", "cheap", "power", "limit", unit_flow_coefficient=2)
    assert prices(case) == {("limit", "right_hand_side"): near([30])}


def candidate(most):
    case = cheap_and_dear().block("b", weight=10).output("cheap", unit_capacity=5)
    return case.unit("cheap", candidate_units=most, unit_investment_cost=1000)


def test_an_investment_limit_is_worth_the_profit_of_one_more_unit():
    assert prices(candidate(4))["cheap", "candidate_units"] == near(5 * 60 * 20 - 1000)
    assert saving(candidate, 4, 1) == near(5000)


def test_a_user_constraint_on_investments_is_priced_for_each_of_its_units():
    case = candidate(99).add("user_constraint", "limit", constraint_sense="<=", right_hand_side=8)
    case.add("unit__user_constraint", "cheap", "limit", units_invested_available_coefficient=2)
    assert prices(case)["limit", "right_hand_side"] == near(2500)


def test_a_store_is_worth_the_spread_that_it_bridges():
    def make(size):
        case = Case(2).store(demand=series(0, 100), node_state_cap=size, initial_node_state=0).backup(70)
        return case.output("cheap", vom_cost=10, unit_capacity=series(500, 0))

    assert prices(make(30)) == {("power", "node_state_cap"): near([60])}
    assert saving(make, 30, 1) == near(60)


def test_there_are_no_prices_when_emissions_are_minimised():
    assert prices(emitting().node("co2", minimise_emission=True).output("backup_power", unit_capacity=50)) == {}
