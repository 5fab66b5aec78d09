"""Running one scenario with the investments of another."""

import pandas as pd
import pytest
from cases import near
from support import cli, column, new_database

import spinelike


def hourly(*values, start="2030-01-01"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq="h"))


@pytest.fixture
def db(tmp_path):
    """The plan sees a mean demand of 10.5 and then 20, and builds 20 at 50. Each MWh costs 1, or 100 if it is short."""
    db = spinelike.open(new_database(tmp_path))
    with db.batch():
        db.add("model", "m", model_start="2030-01-01T00:00", model_end="2030-01-01T04:00")
        db.add("temporal_block", "steps", resolution="1h")
        db.add("model__default_temporal_block", "m", "steps")
        db.add("node", "power", demand=hourly(5, 16, 10, 30), node_slack_penalty=100)
        db.add("unit", "plant", candidate_units=100, unit_investment_cost=50)
        db.add("unit__to_node", "plant", "power", unit_capacity=1, vom_cost=1)
        db.set("temporal_block", "steps", alternative="coarse", resolution="2h")
        db.set_scenario("plan", "coarse")
        db.set_scenario("test", "other")
    return db


def vary(db, entity_class, *elements, **values):
    db.set(entity_class, *elements, alternative="other", **values)


def in_stages(db):
    """The plan builds 10.5 at 50 and later 9.5 at 20."""
    with db.batch():
        db.add("temporal_block", "stages", resolution="2h")
        db.add("unit__investment_temporal_block", "plant", "stages")
        db.set("unit", "plant", unit_investment_cost=hourly(50, 50, 20, 20))


def said(run):
    return "\n".join(map(str, run.warnings))


def test_hour_by_hour(db):
    assert db.solve("plan").objective == near(1000 + 61)
    done = cli("solve", db.path, "--capacities-from", "plan")
    assert (done.status, column(db.path, "SELECT objective FROM run")[-1]) == (0, near(1000 + 51 + 10 * 100))
    assert column(db.path, "SELECT capacities_from FROM run") == [None, "plan"]
    assert column(db.path, "SELECT value FROM result_node_price WHERE scenario = 'Base' ORDER BY time")[-1] == near(100)


@pytest.mark.parametrize("window", ["1h", "3h"])
def test_rolling_pays_once(db, window):
    vary(db, "model", "m", roll_forward="1h", window_duration=window)
    db.set("node", "power", demand=hourly(5, 16, 10, 30, 0, 0))
    db.solve("plan")
    run = db.solve("test", capacities_from="plan")
    assert (run.objective, run.costs["unit_investment_costs"]) == (near(1000 + 51 + 10 * 100), near(1000))


def test_rolling_pays_an_annuity_in_each_window(db):
    db.set("unit", "plant", unit_investment_cost=8760 * 10 * 2, unit_depreciation_years=10)
    vary(db, "model", "m", roll_forward="1h")
    assert db.solve("plan").costs["unit_investment_costs"] == near(20 * 2 * 4)
    assert db.solve("test", capacities_from="plan").costs["unit_investment_costs"] == near(20 * 2 * 4)


@pytest.mark.parametrize("year", [2012, 2031])
def test_another_weather_year_gets_the_last_capacities(db, year):
    in_stages(db)
    db.solve("plan")
    vary(db, "model", "m", model_start=f"{year}-01-01T00:00", model_end=f"{year}-01-01T02:00")
    vary(db, "node", "power", demand=hourly(25, 3, start=f"{year}-01-01"))
    vary(db, "unit", "plant", unit_investment_cost=50)
    run = db.solve("test", capacities_from="plan")
    assert (run.objective, "gets the last capacities" in said(run)) == (near(1000 + 23 + 5 * 100), True)


@pytest.mark.parametrize(("resolution", "roll"), [("1h", None), ("4h", None), ("3h", "3h"), ("1h", "1h")])
def test_the_stages_of_the_plan_hold_on_any_investment_grid(db, resolution, roll):
    in_stages(db)
    db.set("unit", "plant", unit_investment_tech_lifetime="4h")
    db.set("node", "power", demand=hourly(5, 16, 10, 30, 0, 0))
    db.solve("plan")
    vary(db, "temporal_block", "stages", resolution=resolution)
    vary(db, "unit", "plant", unit_investment_cost=hourly(50, 50, *[20] * 4), unit_investment_tech_lifetime="1h")
    vary(db, "model", "m", roll_forward=roll)
    short = 5.5 + 10
    assert db.solve("test", capacities_from="plan").objective == near(525 + 190 + 61 - short + 100 * short)


def test_a_replacement_is_paid_again(db):
    in_stages(db)
    db.set("unit", "plant", unit_investment_tech_lifetime="2h", unit_investment_lifetime_sense="==")
    cost = 10.5 * 50 + 20 * 20 + 61
    assert db.solve("plan").objective == db.solve("plan", capacities_from="plan").objective == near(cost)


@pytest.mark.parametrize(("price", "built"), [(50, 20), (5000, 0)])
def test_the_scenario_needs_no_candidates_of_its_own(db, price, built):
    db.set("unit", "plant", candidate_units=None, unit_investment_cost=None)
    db.set("unit", "plant", alternative="coarse", candidate_units=100, unit_investment_cost=price)
    db.solve("plan")
    served = sum(min(demand, built) for demand in (5, 16, 10, 30))
    assert db.solve(capacities_from="plan").objective == near(served + 100 * (61 - served))


def test_a_candidate_that_the_plan_lacked_is_not_built(db):
    db.solve("plan")
    db.add("unit", "cheap", candidate_units=50)
    db.add("unit__to_node", "cheap", "power", unit_capacity=1)
    run = db.solve(capacities_from="plan")
    assert run.objective == near(1000 + 51 + 10 * 100)
    assert "none is built" in said(run)
    assert "capacities from scenario 'plan': the inputs have changed" in said(run)


def test_what_is_left_out_of_the_plan_is_named(db):
    db.solve("plan")
    db.execute("INSERT INTO entity_alternatives VALUES ('unit', 'plant', 'other', 0)")
    assert "scenario 'plan' built 20 of it, which are left out" in said(db.solve("test", capacities_from="plan"))


@pytest.mark.parametrize(("name", "message"), [("plan", "has not been solved"), ("pln", "Did you mean 'plan'")])
def test_missing_results_are_refused(db, name, message):
    done = cli("solve", db.path, "--capacities-from", name)
    assert (done.status, message in done.err) == (2, True)


def test_all_scenarios_leave_the_plan_alone_and_age_with_it(db):
    db.solve("plan")
    assert list(db.solve_scenarios(capacities_from="plan")) == ["test"]
    outdated = "SELECT scenario FROM run WHERE has_results AND inputs_changed"
    assert column(db.path, outdated) == []
    db.solve("plan")
    assert column(db.path, outdated) == ["test"]
