"""A limit holds on the finest of the grids that it touches, and from the history onwards."""

import pytest
from cases import Case, at, mapped, near, series


def selling(hours, **flow):
    """A plant of 100 that earns 1 for each MWh."""
    return Case(hours).source("power").output(**{"unit_capacity": 100, "vom_cost": -1, **flow})


def test_a_ramp_holds_within_a_long_commitment_slice():
    case = Case(4).block("long", resolution="4h").block("short", "power").node(demand=series(0, 0, 0, 100)).backup(1)
    assert case.output(unit_capacity=100, ramp_up_limit=0.1, initial_unit_flow=0).cost() == near(100 - 10)


def test_a_start_counts_once_within_a_long_commitment_slice():
    case = selling(4, ramp_up_limit=0.1, start_up_limit=0.2).block("hours").commitment_block("long", resolution="4h")
    assert case.unit(online_variable_type="binary", initial_units_on=0).solve().output() == near([25, 35, 45, 55])


def test_a_groups_ramp_holds_on_its_finest_member():
    case = Case(4).block("long", resolution="4h").block("short", "power").source("power").source("heat")
    case.group("both", "power", "heat", balance_type="none").output(vom_cost=-1, initial_unit_flow=0)
    case.output(node="heat", vom_cost=1, initial_unit_flow=0).output(node="both", unit_capacity=100, ramp_up_limit=0.1)
    assert case.solve().output() == near([10, 20, 30, 40])


@pytest.mark.parametrize("limit", ["ramp_up_limit", "max_gradient_up"])
def test_a_ramp_runs_from_the_middle_of_a_slice_to_the_next(limit):
    case = selling(8, initial_unit_flow=0, **{limit: 0.1}).block("uneven", resolution=["1h", "1h", "6h"])
    assert case.solve().output() == near([10, 20, 20 + 35])


def test_a_rolling_window_ramps_from_the_last_slice_that_was_kept():
    case = selling(8, initial_unit_flow=0, ramp_up_limit=0.1).add("model", "m", roll_forward="2h", window_duration="6h")
    case.block("uneven", resolution=["1h", "1h", "4h"]).commitment_block("long", resolution=["2h", "4h"])
    assert case.solve().output()[:4] == near([10, 20, 30, 40])


def test_a_ramp_ends_with_its_flow():
    case = selling(4, ramp_down_limit=0.1).block("short", "power", block_end="2h").block("long", block_end="4h")
    assert case.solve().output() == near([100, 100])


OUTAGES = [
    {"unit_availability_factor": series(1, 1, 0, 1)},
    {"units_unavailable": series(0, 0, 1, 0)},
    {"number_of_units": series(1, 1, 0, 1)},
]


@pytest.mark.parametrize("outage", OUTAGES)
@pytest.mark.parametrize("kind", ["none", "linear", "binary"])
@pytest.mark.parametrize("limit", ["ramp_down_limit", "max_gradient_down"])
def test_a_plant_that_can_drop_at_once_runs_until_its_outage(outage, kind, limit):
    case = selling(4, **{limit: 1}).unit(online_variable_type=kind, **outage)
    assert case.solve().output() == near([100, 100, 0, 100])


@pytest.mark.parametrize("limit", ["ramp_down_limit", "max_gradient_down"])
def test_a_slow_plant_ramps_down_to_a_lower_capacity(limit):
    case = selling(3, unit_capacity=series(100, 100, 20), **{limit: 0.3}).unit(online_variable_type="none")
    assert case.solve().output() == near([80, 50, 20])


def test_a_unit_that_was_offline_had_no_flow():
    case = selling(1, ramp_up_limit=0.2, start_up_limit=0.2).unit(online_variable_type="binary", initial_units_on=0)
    assert case.solve().output() == near([20 + 10])


def test_a_unit_that_had_a_flow_was_online():
    case = selling(1, ramp_up_limit=0.1, initial_unit_flow=30).unit(online_variable_type="binary")
    assert case.solve().output() == near([40])


def test_candidates_that_are_not_built_lend_no_ramp():
    case = selling(1, ramp_up_limit=0.1, initial_unit_flow=0)
    assert case.unit(number_of_units=1, candidate_units=50, unit_investment_cost=1e4).solve().output() == near([10])


def test_an_outage_of_one_hour_holds_within_a_long_commitment_slice():
    case = selling(2).block("hours").commitment_block("long", resolution="2h")
    assert case.unit(units_on_cost=0, units_unavailable=series(0, 1)).solve().output()[1] == near(0)


def late_bargain():
    """One slice of 4 h, in whose second half building is cheap."""
    return Case(4).block("long", resolution="4h").investment_block(resolution="2h"), series(100, 100, 10, 10)


@pytest.mark.parametrize("unit", [{}, {"units_on_cost": 0}, {"online_variable_type": "none"}])
def test_a_plant_has_no_flow_before_it_is_built(unit):
    case, cost = late_bargain()
    case.node(demand=5).output(unit_capacity=10).unit(candidate_units=1, unit_investment_cost=cost, **unit)
    assert case.cost() == near(0.5 * 100)


def test_a_line_has_no_flow_before_it_is_built():
    case, cost = late_bargain()
    case.node(demand=5).source("far").line("cable", "far", "power", connection_capacity=10)
    case.add("connection", "cable", connection_investment_cost=cost, candidate_connections=1)
    assert case.add("connection", "cable", connection_investment_variable_type="continuous").cost() == near(0.5 * 100)


def test_a_lines_capacity_on_a_group_holds_in_each_hour():
    case = Case(2).block("long", resolution="2h").block("short", "power").source("far").node(demand=series(0, 20))
    case.line("cable", "far", "power").block("short", "far").add("connection__to_node", "cable", "heat").node("heat")
    case.group("both", "power", "heat", balance_type="none")
    assert case.add("connection__to_node", "cable", "both", connection_capacity=10).backup(1).cost() == near(10)


def test_nothing_is_under_way_on_a_line_that_is_not_built():
    case = Case(2).node(demand=series(5, 0)).source("far").backup(1)
    case.line("cable", "far", "power", delay="1h", connection_capacity=10)
    assert case.add("connection", "cable", candidate_connections=1, connection_investment_cost=99).cost() == near(5)


def test_what_is_under_way_fits_the_line_in_each_hour():
    """Of the first 4 h, only one can be served from before the start, and nothing else is sent."""
    case = Case(4).block("long", resolution="4h").node(demand=10).node("far").backup(1)
    case.line("cable", "far", "power", delay="1h", connection_capacity=series(10, 10, 10, 10))
    assert case.cost() == near(40 - 10)


@pytest.mark.parametrize(("unit", "per_hour"), [("hour", 1), ("minute", 60)])
def test_a_ramp_that_is_free_over_an_hour_is_so_in_minutes(unit, per_hour):
    case = selling(1, ramp_up_limit=1 / per_hour, initial_unit_flow=0).unit(initial_units_on=0)
    assert case.add("model", "m", duration_unit=unit).solve().output() == near([100])


def test_a_minimum_load_on_a_group_holds_in_each_hour():
    case = Case(2).block("long", resolution="2h").block("short", "power").source("power").node("heat")
    case.group("both", "power", "heat", balance_type="none").output(vom_cost=series(1, 3)).output(node="heat")
    case.output(node="both", unit_capacity=100, minimum_operating_point=0.5).unit(fix_units_on=1)
    assert case.solve().output() == near([50, 50])


def committed(hours, cost, **unit):
    case = Case(hours).source("power").output(unit_capacity=10, minimum_operating_point=1, vom_cost=cost)
    return case.unit(**{"online_variable_type": "binary", **unit})


def online(case):
    return case.solve()("units_on", "plant")


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ({"fix_units_on": series(0, 1, first=-2)}, [1, 1, 1, 0, 0, 0]),
        ({"fix_units_on": series(0, 1, 1, 1, first=-4)}, [1, 0, 0, 0, 0, 0]),
        ({"fix_units_on": series(0, first=-2), "initial_units_on": 1}, [1, 1, 1, 0, 0, 0]),
        ({"fix_units_on": series(0, 1, 0, first=-3)}, [0] * 6),
        ({"fix_units_on": series(1, 1, first=-2)}, [0] * 6),
    ],
)
@pytest.mark.parametrize("roll", [None, "1h"])
def test_a_start_before_the_first_slice_counts(history, expected, roll):
    assert online(committed(6, 1, min_up_time="4h", **history).add("model", "m", roll_forward=roll)) == expected


def test_a_stop_before_the_first_slice_counts():
    assert online(committed(4, -1, min_down_time="3h", fix_units_on=series(1, 0, first=-2))) == [0, 0, 1, 1]


def test_a_history_may_be_finer_than_the_slices():
    case = committed(6, 1, min_up_time="4h", fix_units_on=series(0, 1, first=-2)).block("long", resolution="2h")
    assert online(case) == [1, 1, 0]


@pytest.mark.parametrize(
    ("lengths", "prices", "expected"),
    [(["1h", "4h", "1h"], (-99, 1, 1, 1, 1, 1), [1, 1, 0]), (["4h", "1h", "1h"], (-9, -9, -9, -9, 1, 1), [1, 0, 0])],
)
def test_a_minimum_time_runs_by_the_clock_on_uneven_slices(lengths, prices, expected):
    case = committed(6, series(*prices), min_up_time="3h", initial_units_on=0).block("uneven", resolution=lengths)
    assert online(case) == expected


def test_a_unit_need_not_stop_long_before_it_leaves():
    assert online(committed(5, -1, min_down_time="2h", number_of_units=series(1, 1, 0, 1, 1))) == [1, 1, 0, 0, 1]


def test_nor_before_its_lifetime_ends():
    case = committed(4, -1, min_down_time="2h", candidate_units=1, unit_investment_cost=series(1, 99, 99, 99))
    case.unit(unit_investment_tech_lifetime="3h", unit_investment_lifetime_sense="==", initial_units_invested=0)
    case.unit(fix_units_invested=series(0, 0, 0, first=-3)).block("hours").investment_block(resolution="1h")
    assert online(case) == [1, 1, 1, 0]


def test_nothing_is_under_way_on_a_line_that_is_built_later_in_the_first_slice():
    """An hour of its 10 MW may have left before the start. That is worth 10 × 5, and the line costs 100 by then."""
    case = Case(4).block("long", resolution="4h").investment_block(resolution="2h").node("far").node(demand=9).backup(5)
    case.line("line", "far", "power", delay="1h", connection_capacity=10)
    case.add("connection", "line", candidate_connections=1, connection_investment_cost=series(100, 100, 1, 1))
    assert case.cost() == near(4 * 9 * 5)


def test_a_store_has_no_level_before_it_is_built():
    case, cost = late_bargain()
    case.store(node_state_cap=10, initial_node_state=0, fix_node_state=5, storage_investment_cost=cost).backup(0)
    assert case.node(candidate_storages=1, storage_investment_variable_type="continuous").cost() == near(0.5 * 100)


@pytest.mark.parametrize(
    ("store", "free"),
    [({"node_state_cap": series(30, 30)}, 30), ({"node_state_cap": 30, "candidate_storages": 1}, 0)],
)
def test_a_free_start_is_within_the_stores_size(store, free):
    case = Case(2).store(demand=series(80, 0), storage_investment_cost=999, **store).backup(1)
    assert case.cost() == near(80 - free)


def periods(order, hours=2):
    """Each letter is represented by the first period that has it."""
    mapping = mapped({at(hours * i): letter for i, letter in enumerate(order)}, "date_time")
    case = Case(hours * len(order)).block("all", representative_periods_mapping=mapping)
    for letter in set(order):
        first = hours * order.index(letter)
        case.block(letter, block_start=at(first), block_end=at(first + hours), weight=order.count(letter))
    return case


def seasonal(case, **store):
    case.store(node_state_cap=1, initial_node_state=0, is_longterm_storage=True, candidate_storages=100, **store)
    return case.node(storage_investment_cost=1, storage_investment_variable_type="continuous").backup(50)


def test_a_seasonal_store_holds_its_peak_within_a_period():
    case = seasonal(periods("AAAB"), demand=series(0, 5, 0, 5, 0, 5, 15, 0))
    case.output(unit_capacity=10).unit(unit_availability_factor=series(1, 0, 1, 0, 1, 0, 0, 0))
    assert case.cost() == near(max(10, 5, 15, 10, 20, 15, 0))


def test_a_seasonal_store_that_grows_within_a_block_holds_the_peak_of_its_later_periods():
    """In each A the level rises by 10 and then falls by 5, so it is 15 in the fifth hour."""
    case = seasonal(periods("AAB", 3), demand=series(0, 0, 5, 0, 0, 5, 10, 0, 0))
    case.investment_block(resolution="1h", block_end="9h").node(storage_investment_cost=series(2, 1, *[9] * 7))
    solved = case.output(unit_capacity=series(0, 10, 0, 0, 10, 0, 0, 0, 0)).solve()
    assert solved("node_state_longterm", "power") == near([5, 10, 0])
    assert solved("storages_invested_available", "power")[4] == near(15)


def test_a_leaking_store_holds_its_peak_in_a_period_in_which_it_is_smaller_than_in_the_block():
    """In each period 10 come in, half of it leaks, and the rest is used. Only the first period's size costs."""
    case = Case(4).block("all", representative_periods_mapping=mapped({at(0): "B", at(2): "B"}, "date_time"))
    case.block("B", block_start=at(2), block_end=at(4), weight=2).investment_block(resolution="2h", block_end="4h")
    seasonal(case, demand=series(-10, 5, -10, 5), self_discharge=0.5)
    assert case.node(storage_investment_cost=series(1, 1, 0, 0)).cost() == near(10)


def test_a_seasonal_store_lends_nothing_that_it_has_yet_to_get():
    """In the second block the demand comes before the sun, and nothing has been put by."""
    case = seasonal(periods("AAB"), demand=series(0, 0, 0, 0, 5, 0))
    assert case.output(unit_capacity=series(0, 0, 0, 0, 0, 10)).cost() == near(5 * 50)


@pytest.mark.parametrize(("loss", "kept"), [({"self_discharge": 0.1}, 0.9), ({"frac_state_loss": 0.25}, 0.8)])
def test_a_seasonal_store_leaks_from_its_whole_level(loss, kept):
    case = periods("ABBB").store(is_longterm_storage=True, initial_node_state=100, **loss)
    assert case.solve()("node_state_longterm", "power") == near([100 * kept**hours for hours in (2, 4, 6, 8)])


def test_a_seasonal_store_pays_for_its_whole_level():
    case = periods("ABBB").store(is_longterm_storage=True, initial_node_state=100, demand=10, node_state_cost=1)
    assert case.cost() == near(sum(range(90, 10, -10)))


def test_the_initial_level_is_not_that_of_a_later_block():
    case = Case(4).block("all", representative_periods_mapping=mapped({at(0): "B", at(2): "B"}, "date_time"))
    case.block("B", block_start=at(2), block_end=at(4), weight=2)
    case.store(is_longterm_storage=True, initial_node_state=10, node_state_cap=series(99, 99, 8, 8), demand=2)
    assert case.solve()("node_state_longterm", "power") == near([6, 2])


@pytest.mark.parametrize("unit", [{}, {"units_on_cost": 0}])
def test_a_block_uses_only_what_is_built_in_the_periods_that_it_stands_for(unit):
    case = Case(4).block("all", representative_periods_mapping=mapped({at(0): "B", at(2): "B"}, "date_time"))
    case.block("B", block_start=at(2), block_end=at(4), weight=2).investment_block(resolution="2h", block_end="4h")
    case.unit(candidate_units=1, unit_investment_cost=series(100, 100, 10, 10), **unit).output(unit_capacity=10)
    assert case.node(demand=5).cost() == near(0.5 * 100)


@pytest.mark.parametrize(
    ("sense", "slopes", "sign", "fuel"),
    [("==", [3, 2], -1, 150), ("<=", [3, 2], -1, 150), (">=", [-3, -2], 1, 150), ("==", [2, 3], -1, 100)],
)
def test_a_curve_in_a_user_constraint_is_followed_in_order(sense, slopes, sign, fuel):
    case = Case().node(demand=50).source().input(fuel_cost=1).output(unit_capacity=100, operating_points=[0.5, 1])
    case.add("user_constraint", "heat_rate", constraint_sense=sense)
    case.add("unit__to_node__user_constraint", "plant", "power", "heat_rate", unit_flow_coefficient=slopes)
    solved = case.add(
        "unit__from_node__user_constraint", "plant", "gas", "heat_rate", unit_flow_coefficient=sign
    ).solve()
    assert solved.objective == near(fuel)
    assert ("not convex" in solved.warnings) == (fuel == 150)
