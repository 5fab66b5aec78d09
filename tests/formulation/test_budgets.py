"""Every cap over the horizon is one kind of statement."""

import pytest
from cases import Case, at, mapped, near, series

from spinelike._runner.run import prepare

# Each lets the cheap plant give 6 of the 8 MWh. A year's limit counts for 4 of its 8,760 hours.
CAPS = {
    "max_total_cumulated_unit_flow_to_node": (("unit__to_node", "plant", "power"), 6),
    "max_annual_stock": (("node", "gas"), 6 * 8760 / 4),
    "max_annual_emission": (("node", "co2"), 6 * 8760 / 4),
    "max_total_emission": (("node", "co2"), 6),
}
WITH_COST = {**CAPS, "max_total_cost": (("model", "m"), 100)}


def capped(parameter, **model):
    case = Case(4, **model).node(demand=2).backup(10).node("gas", stock_price=1).node("co2", is_emission_node=True)
    case.input().output().output(node="co2")
    for node in ("power", "co2"):
        case.ratio(node, "gas", fix_ratio_out_in_unit_flow=1)
    entity, limit = WITH_COST[parameter]
    return case.add(*entity, **{parameter: limit})


@pytest.mark.parametrize("parameter", CAPS)
def test_a_cap_binds(parameter):
    assert capped(parameter).cost() == near(6 * 1 + 2 * 10)


@pytest.mark.parametrize("parameter", WITH_COST)
def test_the_rows_of_a_cap_know_their_budget(parameter):
    origins = prepare(capped(parameter).dataset, "Base")[1].model.origins
    assert [origin.budget.parameter for origin in origins if origin.budget] == [parameter]


@pytest.mark.parametrize("parameter", CAPS)
@pytest.mark.parametrize(
    ("setting", "by_window"),
    [({}, [3, 3]), ({"budget_sharing": "first_come"}, [4, 2])],
)
def test_rolling_windows_share_a_cap(parameter, setting, by_window):
    solved = capped(parameter, roll_forward="2h", **setting).solve()
    output = solved.output()
    assert [sum(output[:2]), sum(output[2:])] == near(by_window)
    assert f"{parameter}: the result depends on how this limit is shared among the rolling windows" in solved.warnings


@pytest.mark.parametrize("parameter", CAPS)
@pytest.mark.parametrize("sharing", ["by_time", "first_come"])
@pytest.mark.parametrize("block", [{}, {"block_end": "3h"}])
def test_look_ahead_is_not_spent(parameter, sharing, block):
    window = {} if block else {"window_duration": "2h"}
    case = capped(parameter, roll_forward="1h", budget_sharing=sharing, **window).block("hours", **block)
    assert case.cost() == near(6 * 1 + 2 * 10)


@pytest.mark.parametrize("parameter", CAPS)
def test_what_a_window_leaves_goes_to_the_next(parameter):
    solved = capped(parameter, roll_forward="2h").node(demand=series(0, 1, 4, 4)).solve()
    assert sum(solved.output()[2:]) == near(6 - 1)


def test_a_cap_that_never_binds_gets_no_warning():
    assert capped("max_total_emission", roll_forward="2h").node(demand=1).solve().warnings == ""


def test_a_minimum_is_met_in_step_or_at_the_end():
    def outputs(sharing):
        case = Case(4, roll_forward="2h", budget_sharing=sharing).node(demand=2).backup(1)
        output = case.output(vom_cost=5, min_total_cumulated_unit_flow_to_node=3).solve().output()
        return [sum(output[:2]), sum(output[2:])]

    assert outputs("by_time") == near([1.5, 1.5])
    assert outputs("first_come") == near([0, 3])


@pytest.mark.parametrize("sharing", ["by_time", "first_come"])
def test_each_year_has_its_own_limit(sharing):
    """The first year leaves all of its 500 unused, and the second still gets only its own 300."""
    case = Case(model_end="2032-01-01", roll_forward="4M", window_duration="8M", budget_sharing=sharing)
    by_year = {"type": "time_series", "data": {"2030-01-01": 500, "2031-01-01": 300}}
    demand = {"type": "time_series", "data": {"2030-01-01": 0, "2031-01-01": 1, "2032-01-01": 1}}
    case.block("months", resolution="1M").node(demand=demand, stock_price=1, max_annual_stock=by_year).backup(10)
    assert case.cost() == near(300 * 1 + (8760 - 300) * 10)


def test_weights_count_in_a_rolling_annual_limit():
    case = capped("max_annual_stock", roll_forward="2h").block("sample", weight=10)
    assert case.cost() == near(10 * (6 * 1 + 2 * 10))


def test_later_windows_are_left_what_the_worst_branch_leaves():
    case = Case(4, roll_forward="2h", budget_sharing="first_come").fan(low=0.5, high=0.5).backup(10)
    case.node(demand=mapped({"now": 0, "low": 1, "high": 3}), stock_price=1, max_annual_stock=4 * 8760 / 4)
    assert case.cost() == near((1 + 3) / 2 + (1 + (1 + 2 * 10)) / 2)


def test_a_limit_on_costs_counts_an_investment_once():
    """One clean unit costs 6 of the 9. The 3 that are left pay for the dirty plant's 1 MW, and no second unit."""
    case = Case(3, roll_forward="1h", max_total_cost=9, budget_sharing="first_come").node(demand=2)
    case.node("co2", is_emission_node=True, minimise_emission=True).output(vom_cost=1).output(node="co2")
    case.ratio("co2", "power", fix_ratio_out_out_unit_flow=1).output("clean", unit_capacity=1)
    case.unit("clean", candidate_units=2, unit_investment_cost=6, unit_investment_variable_type="integer")
    solved = case.solve()
    assert (solved.objective, sum(solved.costs.values())) == near((3, 9))


@pytest.mark.parametrize(
    ("model", "demand", "words"),
    [
        ({}, 2, "max_annual_stock of 13140, prorated to 6 for the 4 h that the slices stand for"),
        (
            {"roll_forward": "2h"},
            series(1, 1, 3, 3),
            "prorated to 6 up to 2030-01-01T04:00:00, of which earlier windows used 2 and left 4",
        ),
    ],
)
def test_an_infeasible_cap_is_shown_with_its_prorated_amount(model, demand, words):
    outcome = Case(4, **model).node(demand=demand, stock_price=1, max_annual_stock=6 * 8760 / 4).run()
    assert words in outcome.findings[0].message


def weighted(weight, model=None, **bound):
    case = Case(2, **model or {}).block("sample", weight=weight).node(demand=10).backup(50)
    return case.output(unit_capacity=100, **bound).solve().warnings


@pytest.mark.parametrize("model", [{}, {"roll_forward": "1h"}])
def test_a_cumulated_bound_in_a_weighted_block(model):
    warnings = weighted(4, model, max_total_cumulated_unit_flow_to_node=30)
    assert "that gives 20, but over the time that the slices stand for the flow is 80, against 30" in warnings


def test_weights_that_change_nothing_get_no_warning():
    assert weighted(4, max_total_cumulated_unit_flow_to_node=81) == ""
    assert weighted(4, min_total_cumulated_unit_flow_to_node=15) == ""
    assert "the flow is 20, against 5" in weighted(4, min_total_cumulated_unit_flow_to_node=5, vom_cost=60)


def only_one(resolution, **model):
    case = Case(24, roll_forward="12h", **model).block("hours").node(demand=20, node_slack_penalty=100)
    case.add("user_constraint", "only_one", constraint_sense="<=", right_hand_side=1)
    for name in "ab":
        case.output(name, unit_capacity=10).unit(name, candidate_units=1, unit_investment_cost=5)
        case.add("unit__user_constraint", name, "only_one", units_invested_coefficient=1)
    return case.investment_block(resolution=resolution) if resolution else case


@pytest.mark.parametrize("resolution", ["1Y", "1D", None])
def test_an_investment_limit_holds_over_the_windows_of_its_period(resolution):
    assert only_one(resolution).cost() == near(5 + 24 * 10 * 100)


def test_an_investment_limit_starts_afresh_with_its_period():
    assert only_one("12h").cost() == near(2 * 5 + 12 * 10 * 100)


@pytest.mark.parametrize(
    ("fixed", "added"),
    [(1, [1, 0, 0]), (series(1, 1, 0), [1, 1, 0]), ({"type": "time_series", "data": {at(0): 1, at(9): 0}}, [1, 0, 0])],
)
def test_a_fixed_investment_is_made_once(fixed, added):
    case = Case(3, roll_forward="1h").investment_block(resolution="1Y").node(demand=1).output(unit_capacity=1)
    solved = case.unit(candidate_units=5, unit_investment_cost=7, fix_units_invested=fixed).solve()
    assert solved("units_invested", "plant") == near(added)


def test_a_tax_and_an_emission_price_fall_alike_on_a_coarse_group():
    for price in ("tax_net_unit_flow", "emission_price"):
        case = Case(2).block("hours").node(demand=series(1, 3)).output().block("both", "all", resolution="2h")
        case.group("all", "power", balance_type="none", is_emission_node=True, **{price: series(10, 20)})
        assert case.cost() == near(1 * 10 + 3 * 20)
