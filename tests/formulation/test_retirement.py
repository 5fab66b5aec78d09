"""Existing units retire where that saves more than it costs."""

import pytest
from cases import Case, at, mapped, near, series

import spinelike


def fleet(demand, hours=2, model=None, **unit):
    """Three old units of 10 MW, each of which costs 20 an hour to keep. The backup costs 5 for each MWh."""
    case = Case(hours, **model or {}).block("hours").node(demand=demand).backup(5).output(unit_capacity=10)
    return case.unit(**{"number_of_units": 3, "retirable_units": 3, "fom_cost": 2, **unit})


@pytest.mark.parametrize(
    ("unit", "retired", "hourly_cost"),
    [
        ({}, 2, 20 + 3 * 5),
        ({"unit_retirement_variable_type": "continuous"}, 1.7, 1.3 * 20),
        ({"retirable_units": 1}, 1, 2 * 20),
        ({"retirable_units": "inf", "fom_cost": 6}, 3, 13 * 5),
        ({"fom_cost": 0, "unit_annual_cost": 20 * 8760}, 2, 20 + 3 * 5),
        ({"unit_retirement_cost": 12}, 1, 2 * 20 + 12 / 2),
    ],
)
def test_units_retire_where_that_pays(unit, retired, hourly_cost):
    solved = fleet(13, **unit).solve()
    assert solved("units_retired", "plant") == near([retired])
    assert solved.objective == near(2 * hourly_cost)
    assert solved("unit_capacity", "plant", "power", "to_node") == near([10 * (3 - retired)])
    assert solved.warnings == ""


@pytest.mark.parametrize("unit", [{}, {"online_variable_type": "integer", "min_down_time": "3h"}])
@pytest.mark.parametrize("model", [{}, {"roll_forward": "1h", "window_duration": "3h"}])
def test_a_retired_unit_does_not_come_back(unit, model):
    """Keeping the second unit through the dip costs 40, and saves 50 in the third hour."""
    solved = fleet(series(30, 10, 20, 0), 4, model, **unit).investment_block(resolution="1h").solve()
    assert solved("units_retired", "plant") == near([0, 1, 1, 3])
    assert solved.objective == near(20 * (3 + 2 + 2))


def test_units_that_leave_anyway_may_be_those_that_have_retired():
    case = fleet(10, 3, number_of_units=series(3, 1, 0), unit_retirement_cost=1).investment_block(resolution="1h")
    assert case.cost() == near(2 * 1 + 20 + 20 + 10 * 5)


@pytest.mark.parametrize("outage", [{"units_unavailable": series(1, 0)}, {"scheduled_outage_duration": "1h"}])
def test_an_outage_does_not_keep_a_plant_open(outage):
    assert fleet(1, number_of_units=1, **outage).cost() == near(2 * 5)


def test_retiring_beside_candidates():
    """Two units are wanted. The cheap candidate cannot stand in for them, as it has the same fixed cost."""
    solved = fleet(20, candidate_units=5, unit_investment_cost=1).solve()
    assert (solved("units_retired", "plant"), solved("units_invested", "plant")) == (near([1]), near([0]))


def test_one_decision_for_all_branches():
    case = fleet(mapped({"now": 10, "low": 10, "high": 30})).fan(low=0.5, high=0.5)
    assert case.cost() == near(2 * 20 + 0.5 * 20 * 5)


@pytest.mark.parametrize(
    "model",
    [
        {"multiyear_economic_discounting": "consecutive_years", "discount_rate": 0.1},
        {"intertemporal_discount_rate": 0.1},
    ],
)
def test_costs_are_discounted_under_both_conventions(model):
    demand = {"type": "time_series", "data": {"2029-01-01": 1, "2030-01-01": 0}}
    case = Case(model_start="2029-01-01", model_end="2031-01-01", **model).block("years", resolution="1Y")
    case.investment_block(resolution="1Y").node(demand=demand).output(unit_capacity=1)
    solved = case.unit(retirable_units=1, unit_annual_cost=1000, unit_retirement_cost=220).solve()
    assert solved("units_retired", "plant") == near([0, 1])
    assert solved.objective == near(1000 + 220 / 1.1)


@pytest.mark.parametrize(
    ("unit", "words"), [({"fom_cost": 0}, "no fixed cost to save"), ({"number_of_units": 0}, "no unit exists")]
)
def test_warnings(unit, words):
    assert words in fleet(1, **unit).warnings()


@pytest.fixture
def solved_db(tmp_path):
    db = spinelike.create(tmp_path / "db.sqlite")
    db.add("model", "m", model_start=at(0), model_end=at(2))
    db.add("node", "power", demand=8, node_slack_penalty=100)
    db.add("unit", "plant", number_of_units=3, retirable_units=3, fom_cost=2)
    db.add("unit__to_node", "plant", "power", unit_capacity=10)
    db.solve()
    return db


def test_the_summaries_count_only_what_is_left(solved_db):
    assert solved_db.results("units_retired")["value"].tolist() == near([2])
    assert solved_db.query("SELECT capacity_factor FROM summary_capacity_factor").iloc[0, 0] == near(0.8)
    assert list(solved_db.figures()["capacity"].data[0].x) == near([10])


def test_another_run_takes_the_retirements_as_given(solved_db):
    solved_db.execute("INSERT INTO scenario_alternatives VALUES ('cold', 'cold', 1)")
    solved_db.set("node", "power", demand=15, alternative="cold")
    assert solved_db.solve("cold", capacities_from="Base").objective == near(2 * (20 + 5 * 100))
