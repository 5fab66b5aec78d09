"""Where an investment serves too long or is paid too often, the number stays and a warning gives the stake."""

import pytest
from cases import Case, series


def lasting(slices, sense, demand=10, **model):
    case = Case(model_end="2065-01-01", **model).block("years", resolution="1Y").node(demand=demand)
    terms = {"unit_investment_tech_lifetime": "20Y", "unit_investment_lifetime_sense": sense}
    case.output(unit_capacity=1).unit(candidate_units=100, unit_investment_cost=100, **terms)
    return (case.investment_block(resolution=slices) if slices else case).solve()


@pytest.mark.parametrize(
    ("slices", "sense", "model", "fix"),
    [
        (["20Y", "15Y"], "==", {}, "slices are of one length"),
        (None, "==", {}, "slices are of one length"),
        ("5Y", ">=", {}, "Set unit_investment_lifetime_sense to '=='"),
        ("5Y", ">=", {"roll_forward": "5Y"}, "Set unit_investment_lifetime_sense to '=='"),
    ],
)
def test_a_plant_that_outlives_its_lifetime(slices, sense, model, fix):
    warnings = lasting(slices, sense, **model).warnings
    assert "lifetime of 20Y: up to 10 units are still in use after it, first in the slice from 2050-01-01" in warnings
    assert fix in warnings


@pytest.mark.parametrize("model", [{}, {"roll_forward": "5Y"}])
def test_a_lifetime_that_retires_gets_no_warning(model):
    solved = lasting("5Y", "==", **model)
    assert (solved.objective, solved.warnings) == (2 * 10 * 100, "")


def test_a_plant_that_stands_idle_after_its_lifetime_gets_no_warning():
    demand = {"type": "time_series", "data": {"2030-01-01": 10, "2050-01-01": 0, "2065-01-01": 0}}
    assert lasting("5Y", ">=", demand).warnings == ""


def test_stores_and_connections_too():
    case = Case(4).block("hours").investment_block(resolution="1h").node("far", demand=series(1, 0, 0, 3))
    case.output(fix_unit_flow=series(4, 0, 0, 0)).line("line", "power", "far", connection_capacity=4)
    case.store(node_state_cap=4, initial_node_state=0)
    for entity_class, name, noun in (("node", "power", "storage"), ("connection", "line", "connection")):
        terms = {f"{noun}_investment_cost": 1, f"{noun}_investment_tech_lifetime": "2h", f"candidate_{noun}s": 1}
        case.add(entity_class, name, **terms)
    warnings = case.solve().warnings
    assert "0.75 storages are still in use" in warnings
    assert "0.75 connections are still in use" in warnings


def annuities(start="2030-01-01", end="2031-01-01", backup=1000):
    """The new plant's annuity is 50. The backup costs so much a year."""
    case = Case(model_start=start, model_end=end, multiyear_economic_discounting="consecutive_years")
    case.block("year", resolution="1Y").node(demand=1).backup(backup / 8760).output(unit_capacity=1)
    return case.unit(candidate_units=10, unit_investment_cost=1000, unit_investment_econ_lifetime="20Y").solve()


@pytest.mark.parametrize("span", [("2030-01-01", "2031-01-01"), ("2030-07-01", "2031-07-01")])
def test_an_annuity_for_the_year_after_the_end(span):
    solved = annuities(*span)
    assert solved.objective == pytest.approx(100)
    assert "the calendar year of model_end" in solved.warnings
    assert "changes the objective by +50" in solved.warnings


def test_an_annuity_that_keeps_a_plant_from_being_built():
    assert "50 more for each unit, and may be why none is added" in annuities(backup=70).warnings


def test_annuities_that_change_nothing_get_no_warning():
    assert annuities(end="2030-12-31").warnings == ""
    assert annuities(backup=20).warnings == ""


def test_an_investment_in_a_weighted_block():
    case = Case(1).block("sample", weight=4).add("model__default_investment_temporal_block", "m", "sample")
    solved = case.node(demand=2).output(unit_capacity=1).unit(candidate_units=9, unit_investment_cost=10).solve()
    assert solved.objective == pytest.approx(4 * 20)
    assert (
        "has the weight 4, so the investment cost counts that many times. That changes the objective by +60"
        in solved.warnings
    )
