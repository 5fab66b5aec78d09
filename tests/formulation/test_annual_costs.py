"""SpineOpt 1.0's fixed costs by capacity and calendar year."""

import pytest
from cases import Case, near


@pytest.mark.parametrize(("year", "hours"), [(2030, 8760), (2032, 8784)])
def test_a_store_pays_for_its_usable_size_by_the_calendar_year(year, hours):
    case = Case(model_start=f"{year}-12-01", model_end=f"{year}-12-01T03:00")
    case.store(node_state_cap=100, node_availability_factor=0.5, number_of_storages=2, storage_fixed_annual_cost=7)
    assert case.solve().costs["fixed_om_costs"] == near(7 * 100 * 3 / hours)


def test_a_candidate_connection_pays_for_what_is_built():
    case = Case(2).source("a").node("b", demand=25).line("line", "a", "b", connection_capacity=10)
    assert case.add("connection", "line", candidate_connections=9, fixed_annual_cost=8760).cost() == near(30 * 2)


def test_a_lossless_bidirectional_connection_pays_four_times_and_says_so():
    solved = Case().two_way("line", "a", "b", 10, fixed_annual_cost=8760).solve()
    assert solved.objective == near(40)
    assert "pays 4 times" in solved.warnings


def test_a_cost_without_a_capacity_is_reported():
    case = Case().line("line", "a", "b").add("connection", "line", fixed_annual_cost=1)
    warnings = case.store(storage_fixed_annual_cost=1).warnings()
    assert warnings.count("fixed_annual_cost: it has no effect") == 2
