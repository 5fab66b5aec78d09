"""What was paid for stays in service while it is idle, unless dropping it saves money."""

import pytest
from cases import Case, near, series


def with_a_lull(**model):
    """A demand of 10 in the first and the last two of six hours."""
    return Case(6, **model).node(demand=series(10, 10, 0, 0, 10, 10)).backup(1000).investment_block(resolution="2h")


def plant(case, name="plant", **values):
    case.unit(name, **{"candidate_units": 1, "unit_investment_cost": 100, **values})
    return case.output(name, unit_capacity=10)


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
@pytest.mark.parametrize("kind", ["continuous", "integer"])
def test_a_rolling_run_buys_a_plant_once(backend, kind):
    solved = plant(with_a_lull(roll_forward="2h"), unit_investment_variable_type=kind).solve(backend)
    assert solved.objective == near(100)
    assert solved("units_invested_available", "plant") == near([1, 1, 1])
    assert not solved.warnings


def test_a_rolling_run_buys_a_line_once():
    case = with_a_lull(roll_forward="2h").source("far").line("line", "far", "power", connection_capacity=10)
    assert case.add("connection", "line", candidate_connections=1, connection_investment_cost=100).cost() == near(100)


def test_plants_that_must_be_equal_stay_together():
    case = plant(plant(with_a_lull(roll_forward="2h")), "twin").add("investment_group", "pair", equal_investments=True)
    case.add("unit__investment_group", "plant", "pair").add("unit__investment_group", "twin", "pair")
    assert case.cost() == near(2 * 0.5 * 100)


def test_a_plan_still_has_a_plant_that_is_no_longer_needed():
    solved = plant(with_a_lull().node(demand=series(10, 10, 0, 0, 0, 0))).solve()
    assert solved("units_invested_available", "plant") == near([1, 1, 1])


def test_a_plant_stays_in_every_branch():
    case = plant(with_a_lull().fan("2h").node(demand=series(10, 10, 0, 0, 0, 0)))
    solved = case.add("unit__investment_stochastic_structure", "plant", "fan").solve()
    assert solved("units_invested_available", "plant") == near([1] * 5)


def test_a_plant_that_must_leave_does_not_take_another_with_it():
    case = plant(with_a_lull().node(demand=series(20, 20, 0, 0, 0, 0)))
    solved = plant(case, "old", candidate_units=series(1, 1, 0, 0, 0, 0)).solve()
    assert solved("units_invested_available", "old") == near([1, 0, 0])
    assert solved("units_invested_available", "plant") == near([1, 1, 1])


def test_a_window_that_drops_a_plant_to_save_its_fixed_cost_is_warned_of():
    solved = plant(with_a_lull(roll_forward="2h"), fom_cost=1).solve()
    assert solved.objective == near(2 * 100 + 4 * 10)
    assert "takes 1 of the added units out of service at 2030-01-01T02:00" in solved.warnings
    assert "building them again costs 100" in solved.warnings


def test_a_run_in_one_window_drops_a_plant_without_a_warning():
    solved = plant(with_a_lull().node(demand=series(10, 10, 0, 0, 0, 0)), fom_cost=1).solve()
    assert (solved.objective, solved.warnings) == (near(100 + 2 * 10), "")
