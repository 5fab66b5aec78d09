import pytest
from cases import Case, at, near, series

from spinelike._runner.run import prepare


def candidate(hours=2, demand=25, **unit):
    case = Case(hours).node(demand=demand).output(unit_capacity=10)
    return case.unit(**{"candidate_units": 9, "unit_investment_cost": 100, **unit})


@pytest.mark.parametrize(("kind", "count"), [("continuous", 2.5), ("integer", 3)])
def test_an_investment_is_paid_in_full_once(kind, count):
    solved = candidate(unit_investment_variable_type=kind).solve()
    assert (solved.objective, solved("units_invested", "plant")) == (near(100 * count), near([count]))
    assert solved("units_on", "plant") == near([count, count])


def test_stores_and_lines_come_whole_by_default():
    case = Case(2).store(demand=series(0, 25), node_state_cap=10, initial_node_state=0)
    case.node(candidate_storages=9, storage_investment_cost=7).line("line", "far", "power", connection_capacity=20)
    case.add("connection", "line", candidate_connections=9, connection_investment_cost=11)
    assert case.output(node="far", unit_capacity=series(99, 0)).cost() == near(3 * 7 + 2 * 11)


def test_fixed_cost_covers_existing_and_invested_units():
    case = candidate(number_of_units=1, fom_cost=3).block("hours").investment_block(resolution="2h")
    assert case.solve().costs == near({"unit_investment_costs": 150, "fixed_om_costs": 2.5 * 10 * 3 * 2})


def test_without_an_investment_block_fixed_cost_takes_the_operating_weight():
    assert candidate(fom_cost=3).block("hours", weight=365).cost() == near(250 + 2.5 * 10 * 3 * 2 * 365)


@pytest.mark.parametrize(("sense", "cost"), [(">=", 250), ("==", 500)])
def test_only_an_exact_lifetime_forces_replacement(sense, cost):
    case = candidate(4, unit_investment_tech_lifetime="2h", unit_investment_lifetime_sense=sense)
    assert case.investment_block().cost() == near(cost)


def test_a_lifetime_keeps_a_unit_from_retiring():
    case = candidate(4, series(10, 0, 0, 0), fom_cost=1, unit_investment_tech_lifetime="3h").investment_block()
    assert case.solve()("units_invested_available", "plant") == near([1, 1, 1, 0])


def test_a_fixed_number_in_service_is_paid_for():
    assert candidate(fix_units_invested_available=4).cost() == near(400)
    assert candidate(fix_units_invested_available=4, initial_units_invested_available=1).cost() == near(300)
    assert (
        "is replaced by the default initial value, 0"
        in candidate(fix_units_invested_available=series(4, 4, first=-1)).warnings()
    )


@pytest.mark.parametrize("coefficient", ["units_invested_coefficient", "units_invested_available_coefficient"])
@pytest.mark.parametrize("hours", [1, 24])
def test_counts_in_a_user_constraint_are_not_scaled_by_duration(coefficient, hours):
    case = candidate(hours).backup(1000).add("user_constraint", "few", constraint_sense="<=", right_hand_side=2)
    case.add("unit__user_constraint", "plant", "few", **{coefficient: 1})
    assert case.solve()("units_invested", "plant") == near([2])


@pytest.mark.parametrize(
    ("limit", "counts"),
    [
        ({"equal_investments": True}, [25 / 30, 25 / 30]),
        ({"maximum_entities_invested_available": 2}, [1.5, 0.5]),
        ({"minimum_entities_invested_available": 4}, [4, 0]),
        ({"minimum_capacity_invested_available": 60}, [6, 0]),
    ],
)
def test_an_investment_group(limit, counts):
    case = candidate().output("large", unit_capacity=20).unit("large", candidate_units=9, unit_investment_cost=300)
    for unit in ("plant", "large"):
        case.add("unit__investment_group", unit, "g").add("unit__to_node__investment_group", unit, "power", "g")
    solved = case.add("investment_group", "g", **limit).solve()
    assert solved("units_invested", "plant") + solved("units_invested", "large") == near(counts)


def test_no_candidates_leaves_one_unit_by_default_and_says_so():
    solved = candidate(demand=10, candidate_units=0).solve()
    assert solved.objective == 0
    assert "one unit exists already" in solved.warnings


def test_a_candidate_without_a_capacity_is_reported():
    case = Case().node(demand=5).output().unit(candidate_units=1, unit_investment_cost=1)
    assert "has no capacity" in case.warnings()


def test_an_investment_block_that_ends_early_is_reported():
    solved = candidate(3).backup(1000).investment_block(resolution="2h", block_end="2h").solve()
    assert solved.output() == near([25, 25, 0])
    assert "no investment slice covers 2030-01-01T02:00" in solved.warnings


def decade(mode, rate, **unit):
    """One unit, needed from 2030 to 2034 and paid off over ten years."""
    case = Case(model_end="2034-01-01", multiyear_economic_discounting=mode, discount_rate=rate)
    case.block("years", resolution="1Y").investment_block(resolution="4Y").node(demand=10).output(unit_capacity=10)
    return case.unit(candidate_units=1, unit_investment_cost=1000, unit_investment_econ_lifetime="10Y", **unit)


def test_at_a_zero_rate_each_year_pays_cost_over_lifetime():
    # As in SpineOpt, the year in which the model ends is paid too.
    assert decade("consecutive_years", 0).cost() == near(5 * 1000 / 10)


def test_a_zero_interest_rate_gives_cost_over_depreciation_years():
    case = Case(8760).block("year", resolution="1Y").node(demand=10).output(unit_capacity=10)
    assert case.unit(candidate_units=1, unit_investment_cost=1000, unit_depreciation_years=20).cost() == near(50)


def test_annuities_and_operating_costs_are_discounted():
    solved = decade("consecutive_years", 0.1).output(vom_cost=2).solve()
    annuity = 1000 / sum(1.1**-year for year in range(10))
    hours = [8760, 8760, 8784, 8760]
    assert solved.costs == near(
        {
            "unit_investment_costs": sum(annuity * 1.1**-year for year in range(5)),
            "variable_om_costs": sum(20 * length * 1.1**-year for year, length in enumerate(hours)),
        }
    )
    assert solved("node_price", "power")[1] >= 2 - 1e-9


def test_a_milestone_year_stands_for_every_year_of_its_investment_slice():
    case = decade("milestone_years", 0.1).output(vom_cost=2).block("years", block_end=at(8760))
    case.add("temporal_block", "periods", block_end="4Y")
    assert case.solve().costs["variable_om_costs"] == near(20 * 8760 * sum(1.1**-year for year in range(4)))


def test_a_lead_time_spreads_the_payments_and_delays_nothing():
    solved = decade("consecutive_years", 0, unit_lead_time="2Y").solve()
    assert solved.objective == near(100 * 4.5)
    assert "does not delay" in solved.warnings


def test_columns_say_whether_they_are_investments():
    case = Case(2).node(demand=1).output(unit_capacity=5).unit(candidate_units=2, units_on_cost=1)
    blocks = prepare(case.dataset, "Base")[1].problem.column_blocks
    assert {block.name for block in blocks if not block.is_investment} == {"unit_flow", "units_on"}
    invested = {block.name for block in blocks if block.is_investment}
    assert invested == {"units_invested", "units_invested_available", "units_mothballed"}
