"""Scheduled outages."""

import pytest
from cases import Case, mapped, near, series

from spinelike._data.dataset import ValueKey

# An outage of two hours loses the least from the third, though the first and last hours together are cheaper.
DEMAND = series(1, 9, 3, 4, 9, 2)


def plant(hours=6, demand=DEMAND, **model):
    case = Case(hours, **model).node(demand=demand).backup(1).output(unit_capacity=10)
    return case.unit(outage_variable_type="binary", scheduled_outage_duration="2h", initial_units_out_of_service=0)


@pytest.mark.parametrize("online", ["binary", "linear", "none"])
def test_an_outage_is_one_piece_at_the_cheapest_time(online):
    solved = plant().unit(online_variable_type=online).solve()
    assert solved("units_out_of_service", "plant") == [0, 0, 1, 1, 0, 0]
    assert solved.objective == near(7)
    assert not solved.warnings


def test_a_free_history_splits_it_and_says_so():
    solved = plant().unit(initial_units_out_of_service="null").solve()
    assert solved.objective == near(3)
    assert "split between the two ends" in solved.warnings


def test_each_unit_of_a_fleet_takes_its_turn():
    case = plant(demand=series(9, 19, 9, 8, 19, 19)).unit(number_of_units=2, outage_variable_type="integer")
    # Both are out in the third and fourth hours for 9 + 8, or one then and one in the first two for 9.
    assert case.unit(online_variable_type="integer").cost() == near(9)


def test_coarse_commitment_takes_whole_slices():
    case = plant().block("steps").commitment_block("coarse", resolution="3h")
    assert case.cost() == near(1 + 9 + 3)


def test_every_branch_has_its_outage():
    demand = mapped({"now": 9, "low": series(1, 2, 9, first=1), "high": series(9, 3, 4, first=1)})
    assert plant(4, demand).fan().cost() == near(0.75 * 3 + 0.25 * 7)


def test_an_outage_goes_on_into_the_next_window():
    case = plant(demand=series(9, 1, 1, 9, 2, 2), roll_forward="3h")
    assert case.solve()("units_out_of_service", "plant") == [0, 1, 1, 0, 1, 1]
    assert "every window needs an outage of its own" in case.warnings()
    case = plant(demand=series(9, 9, 1, 2, 5, 9), roll_forward="3h")
    case.block("ahead", block_end="4h").node(demand=series(9, 9, 1, 2, 9, 1, 1))
    assert case.solve()("units_out_of_service", "plant")[:4] == [0, 0, 1, 1]


def test_a_stage_schedules_the_outage_of_a_rolling_run():
    case = plant(roll_forward="2h").unit(scheduled_outage_duration="null").add("stage", "plan", stage_scenario="plan")
    case.dataset.scenarios["plan"] = ["plan"]
    case.dataset.values[ValueKey("model", ("m",), "roll_forward", "plan")] = "null"
    case.dataset.values[ValueKey("unit", ("plant",), "scheduled_outage_duration", "plan")] = "2h"
    case.add("output", "units_out_of_service")
    solved = case.add("stage__output__unit", "plan", "units_out_of_service", "plant", output_resolution="1h").solve()
    assert solved("units_out_of_service", "plant") == [0, 0, 1, 1, 0, 0]
    assert (solved.objective, solved.warnings) == (near(7), "")


def test_a_fixed_outage_needs_no_duration():
    case = Case(3).node(demand=5).backup(1).output(unit_capacity=10).unit(fix_units_out_of_service=series(0, 1, 0))
    assert "fix_units_out_of_service: it has no effect" in case.warnings()
    assert case.unit(outage_variable_type="integer").cost() == near(5)


def test_candidates_need_an_outage_built_or_not_unless_that_is_switched_off():
    case = plant().unit(candidate_units=1, unit_investment_cost=100, unit_investment_variable_type="integer")
    solved = case.solve()
    assert solved.objective == near(100 + 7)
    assert "outages_of_built_units_only" in solved.warnings
    assert case.unit(outages_of_built_units_only=True).cost() == near(28)
    assert case.unit(unit_investment_cost=10, candidate_units=3).cost() == near(10 + 7)


def test_an_outage_can_lie_where_the_unit_is_unavailable_anyway():
    assert plant().unit(units_unavailable=series(0, 0, 0, 0, 1, 1)).cost() == near(9 + 2)


def test_what_cannot_act_is_said():
    assert "scheduled_outage_duration: it has no effect" in plant().unit(outage_variable_type="none").warnings()
    assert "outage_variable_type: it has no effect" in Case().output().unit(outage_variable_type="binary").warnings()
    assert "does not fit into a window" in plant(1).refusal()
