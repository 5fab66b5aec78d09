"""Benders, against arithmetic and against the same model solved in one piece."""

import random

import pytest
from cases import Case, at, mapped, near, series

from spinelike._data.dataset import ValueKey
from spinelike._runner.explain import explain

BENDERS = {"model_type": "spineopt_benders", "roll_forward": "1h", "max_gap": 0, "max_iterations": 100}


def town(demand=(10, 20, 30, 40), backup=10, cost=25, **model):
    """A MW of the candidate saves 10 in each hour that it runs, so at 25 it pays up to the second demand."""
    case = Case(len(demand), **BENDERS | model).node(demand=series(*demand)).output(unit_capacity=1)
    case.unit(candidate_units=100, unit_investment_cost=cost)
    return case.backup(backup) if backup else case


def in_one_piece(case):
    for name in BENDERS:
        del case.dataset.values[ValueKey("model", ("m",), name)]
    return case


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_the_master_pays_once_for_all_windows(backend):
    solved = town().solve(backend)
    assert solved.objective == near(25 * 20 + 10 * (10 + 20))
    assert solved.costs == near({"unit_investment_costs": 500, "variable_om_costs": 300})
    assert solved("units_invested", "plant") == near([20])
    assert solved.output() == near([10, 20, 20, 20])
    assert solved.outcome.totals["unit", "unit", ("plant",), "cost"] == near(500)
    assert solved.warnings == ""
    course = solved.outcome.iterations
    assert all(each.lower_bound <= 800 + 1e-6 and each.upper_bound >= 800 - 1e-6 for each in course)
    assert course[-1][1:3] == near((800, 800))


def test_a_window_counts_as_often_as_its_weight():
    # The hours at 10 and 40 stand for two and three.
    case = town(roll_forward=["3h"], window_duration="1h", window_weight=[2, 3], model_end=at(24))
    solved = case.solve()
    assert (solved.objective, solved.warnings) == (near(25 * 40), "")
    assert solved.outcome.totals["unit", "unit", ("plant",), "energy"] == near(2 * 10 + 3 * 40)
    assert [
        chunk.weight.tolist() for chunk in solved.outcome.results if ("node_price", ("power",)) in chunk.series
    ] == [[2], [3]]


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_one_piece(seed):
    """Two periods whose border lies inside a window, a line, fixed costs, look-ahead, and perhaps no backup."""
    draw = random.Random(seed)
    case = Case(6, **BENDERS | {"roll_forward": "2h"}).investment_block(resolution="3h")
    case.node(demand=series(*(draw.randint(1, 20) for _ in range(6))))
    kind = draw.choice(["continuous", "integer"])
    for name, node in (("base", "power"), ("wind", "coast")):
        case.output(name, node, unit_capacity=3, vom_cost=draw.uniform(-2, 3))
        case.unit(name, candidate_units=9, unit_investment_cost=series(*draw.sample(range(5, 40), 2), step=3))
        case.unit(name, unit_investment_variable_type=kind, fom_cost=draw.random())
    case.unit("wind", unit_availability_factor=series(*(draw.random() for _ in range(6))))
    case.line("line", "coast", "power", connection_capacity=4)
    case.add("connection", "line", candidate_connections=3, connection_investment_cost=2)
    if seed % 2:
        case.backup(12)
    assert case.cost() == near(in_one_piece(case).cost())


def test_an_annuity_is_due_for_the_years_that_the_windows_stand_for():
    # Two hours with look-ahead stand for half a year, and a MW then costs half of 1000 / 10.
    case = town((10, 20, 0), cost=1000, window_weight=2190, model_end=at(2)).block("steps", block_end="2h")
    solved = case.unit(unit_depreciation_years=10, unit_interest_rate=0).solve()
    assert solved.costs["unit_investment_costs"] == near(20 * 50)


def test_the_master_retires_units_and_keeps_lifetimes():
    case = town().investment_block(resolution="1h").unit(unit_investment_tech_lifetime="4h")
    case.output("old", unit_capacity=5).unit("old", number_of_units=9, retirable_units=9, fom_cost=7)
    solved = case.unit("old", unit_retirement_cost=2).solve()
    assert solved.warnings == ""
    assert solved.objective == near(in_one_piece(case).cost())


def test_an_infeasible_window_calls_for_more():
    solved = town(backup=None, max_iterations=1).solve()
    assert solved.objective == near(25 * 40)
    assert solved.outcome.iterations[0].upper_bound == float("inf")


def test_a_window_that_no_plan_helps_is_diagnosed():
    outcome = town(backup=None).unit(candidate_units=35).run()
    assert outcome.status == "infeasible"
    assert "with as much built as is allowed, window 4 of 4" in outcome.message
    assert outcome.findings[0].amount == near(5)


def test_a_master_without_a_plan_is_diagnosed():
    outcome = town().unit(min_total_units=101).run()
    assert (outcome.status, outcome.message) == ("infeasible", "in the Benders master")
    assert "min_total_units" in str(outcome.findings)


@pytest.mark.parametrize("candidates", [100, "inf"])
def test_operation_may_earn_money(candidates):
    case = town(backup=None).backup(0).output(vom_cost=-10).unit(candidate_units=candidates)
    assert case.cost() == near(25 * 20 - 10 * (10 + 20 + 20 + 20))


def test_the_best_plan_is_kept_and_not_the_last():
    # The start is the optimum, where the cuts' slopes leave room to try another.
    case = town(max_iterations=2, report_benders_iterations=True).unit(benders_starting_units_invested=21)
    solutions = case.solutions()
    assert list(solutions) == ["Base", "Base/iteration_1", "Base/iteration_2"]
    assert [each.objective for each in solutions.values()] == near([805, 805, 1000])
    own = solutions["Base"].outcome
    assert own.status == "feasible"
    assert "raise max_iterations" in own.message


def test_whole_numbers_in_operation_do_not_mislead_the_cuts():
    """Relaxed, the plant can run at any load and needs no store. In fact it spills 8 MW at 100 without one."""
    case = Case(3, **BENDERS).store(demand=10, node_slack_penalty=100, node_state_cap=99, initial_node_state=0)
    case.node(candidate_storages=1, storage_investment_cost=2000)
    case.output(unit_capacity=20, minimum_operating_point=0.9).unit(online_variable_type="integer")
    solved = case.unit(candidate_units=1, unit_investment_cost=180, unit_investment_variable_type="integer").solve()
    assert solved.objective == near(2180)


def test_the_bounds_are_estimates_only_where_a_window_leaves_something_of_value():
    assert "the gap are estimates" in town().store(initial_node_state=15).solve().warnings
    assert town().unit(online_variable_type="integer").solve().warnings == ""


def test_look_ahead_is_not_counted_twice():
    # At 35 a MW pays only if it runs in four hours, and the last look-ahead has no demand.
    case = town((10, 20, 30, 40, 0), cost=35, model_end=at(4)).block("steps", block_end="2h")
    assert case.solve()("units_invested", "plant") == near([10])


def test_investments_may_branch_in_one_window():
    case = Case(2, **BENDERS | {"roll_forward": None}).fan().investment_block(resolution="1h").backup(10)
    case.node(demand=mapped({"now": 1, "low": 2, "high": 5})).output(unit_capacity=1)
    case.unit(candidate_units=9, unit_investment_cost=4).add(
        "model__default_investment_stochastic_structure", "m", "fan"
    )
    assert case.cost() == near(4 * (1 + 0.75 * 1 + 0.25 * 4))
    assert "the scenario tree starts again in each window" in case.add("model", "m", roll_forward="1h").refusal()


def green(share, penalty=None, **model):
    values = {"mp_min_res_gen_to_demand_ratio": share, "mp_min_res_gen_to_demand_ratio_slack_penalty": penalty}
    case = town(cost=100, **model).unit(is_renewable=True).add("commodity", "grid", **values)
    return case.add("node__commodity", "power", "grid")


@pytest.mark.parametrize(("weights", "built"), [(1, 25), ([1, 1, 1, 6], 30)])
def test_the_renewable_share_allows_for_curtailment_and_weights(weights, built):
    # 25 MW supply 10 + 20 + 25 + 25 of 100, and with the weights 30 MW supply 10 + 20 + 30 + 180 of 300.
    assert green(0.8, window_weight=weights).solve()("units_invested", "plant") == near([built])


def test_a_missed_share_pays_its_penalty():
    # Each MWh is now worth 10 + 30, so a MW pays if it runs in three hours.
    solved = green(0.8, 30).solve()
    assert solved("mp_min_res_gen_to_demand_ratio_slack", "grid") == near([80 - 70])
    assert solved.objective == near(100 * 20 + 10 * 30 + 30 * 10)


def test_a_share_that_cannot_be_met_says_how_far_it_gets():
    outcome = green(0.8).unit(candidate_units=10).run()
    assert outcome.status == "infeasible"
    assert "asks for 0.8, and renewable units supply only 0.4" in outcome.findings[0].message


def test_without_candidates_the_windows_are_weighted():
    case = Case(2, **BENDERS, window_weight=[2, 3]).node(demand=1).backup(10)
    assert case.cost() == near(50)
    assert "nothing to decide" in case.warnings()


def test_stages_are_solved_with_each_plan():
    case = town().add("stage", "plan", stage_scenario="whole").add("output", "unit_flow")
    case.dataset.scenarios["whole"] = ["whole"]
    case.dataset.values[ValueKey("model", ("m",), "roll_forward", "whole")] = "null"
    case.add("stage__output__unit", "plan", "unit_flow", "plant", slack_penalty=0.001)
    assert case.cost() == near(800)


def test_explain_shows_the_master_too():
    master = explain(town().dataset, "Base", "plant", 3).partition("In the Benders master")[2]
    assert "25 {unit_investment_cost}" in master


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (town(window_weight=[1, 2]), "it has 2 weights for 4 windows"),
        (town(model_type=None, window_weight=2), "window_weight: it has no effect"),
        (town().unit(is_renewable=True), "is_renewable: it has no effect"),
        (green(0.5).unit(is_renewable=False), "no renewable unit supplies"),
        (green(0.5, model_type=None), "mp_min_res_gen_to_demand_ratio: it has no effect"),
    ],
)
def test_a_set_up_that_does_nothing_warns(case, said):
    assert said in case.warnings()


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (town(min_iterations=101), "is above max_iterations"),
        (town(roll_forward=None, max_total_cost=9), "max_total_cost: it cannot be combined"),
        (town(window_weight=series(1, 2)), "it varies with time"),
    ],
)
def test_mistakes(case, said):
    assert said in case.refusal()
