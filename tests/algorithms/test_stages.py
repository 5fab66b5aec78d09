"""Stages, on a lake whose 30 MWh can stand in for a plant that costs 1, 5, 2, 9, 3 and 8 for 10 MW in turn."""

import pytest
from cases import Case, mapped, near, series

from spinelike._data.dataset import ValueKey
from spinelike._linear.solution import SolveOptions
from spinelike._runner.explain import explain
from spinelike._runner.run import run_scenario

FORESEEING = 10 * (1 + 2 + 3)


def lake(**model):
    case = Case(6, **{"roll_forward": "2h", **model}).block("steps").node(demand=10)
    case.output(vom_cost=series(1, 5, 2, 9, 3, 8)).store("lake", initial_node_state=30)
    return case.input("hydro", "lake").output("hydro").ratio("power", "lake", "hydro", fix_ratio_out_in_unit_flow=1)


def stage(case, name="plan", **model):
    """It sees the whole horizon, unless the model's values say otherwise."""
    case.dataset.scenarios[name] = [name]
    for parameter, value in {"roll_forward": "null", **model}.items():
        case.dataset.values[ValueKey("model", ("m",), parameter, name)] = value
    return case.add("stage", name, stage_scenario=name)


def hand_down(case, name="plan", output="node_state", node="lake", **values):
    return case.add("output", output).add("stage__output__node", name, output, node, **values)


def test_a_stage_gives_foresight_to_a_rolling_run():
    # Alone, the first window takes 20 MWh and the second keeps the rest for its dearer hour.
    assert lake().cost() == near(10 * (2 + 3 + 8))
    solved = hand_down(stage(lake())).solve("pulp")
    assert solved.objective == near(FORESEEING)
    assert solved("node_state", "lake") == near([30, 20, 20, 10, 10, 0])
    assert solved.warnings == ""


def test_a_variable_of_all_entities_is_handed_down():
    case = stage(lake()).add("output", "unit_flow").add("stage__output", "plan", "unit_flow", output_resolution="1h")
    assert case.solve().output("hydro") == near([0, 10, 0, 10, 0, 10])


def test_a_penalty_steers_the_window_and_is_no_cost():
    # Missing the level costs 4 and so saves only in the hour at 5; a second 10 MWh would save 1.
    case = hand_down(stage(lake()), slack_penalty=4)
    assert case.cost() == near(FORESEEING)
    cheap = hand_down(stage(lake()), slack_penalty=0.5).solve()
    assert cheap.outcome.windows[0][1] == near(0.5 * 10)
    assert cheap.objective == near(sum(cheap.costs.values()))
    assert "missed by 10 in the slice from 2030-01-01T01:00" in cheap.warnings


@pytest.mark.parametrize(("resolution", "held"), [(None, 1), ("1h", 4), (["1h"], 2), (["1h", "0h"], 3), ("3h", 2)])
def test_the_slices_on_both_sides_of_a_point_are_held(resolution, held):
    plain = lake(roll_forward="4h").add("model", "m", model_end="2030-01-01T04:00")
    rows = plain.run().rows
    assert hand_down(stage(plain), output_resolution=resolution).run().rows - rows == held


def test_a_chain_is_solved_from_its_head_whatever_the_names():
    case = lake()
    for name, model in (("c", {}), ("b", {"roll_forward": "2h"}), ("a", {"roll_forward": "2h"})):
        hand_down(stage(case, name, **model), name)
    assert case.add("stage__child_stage", "c", "b").add("stage__child_stage", "b", "a").cost() == near(FORESEEING)


def test_solving_the_scenario_of_a_stage_gives_its_results():
    case = hand_down(stage(lake()))
    assert run_scenario(case.dataset, "plan", SolveOptions()).objective == near(FORESEEING)


def test_a_stage_with_a_child_does_not_reach_the_model():
    case = stage(hand_down(stage(lake())), "middle", roll_forward="2h").add("stage__child_stage", "plan", "middle")
    assert case.cost() == near(lake().cost())
    assert "stage 'middle': it passes on no result" in case.warnings()


def test_slices_beyond_the_stage_are_free():
    # The stage ends after two hours with 10 MWh left. The slice that starts there is held too, and no later one.
    case = hand_down(stage(lake(), model_end="2030-01-01T02:00"), output_resolution="1h")
    assert case.solve()("node_state", "lake") == near([20, 10, 10, 0, 0, 0])


def test_a_scenario_that_the_stage_lacks_gets_the_expected_value():
    case = Case(2).fan().node(demand=mapped({"now": 0, "low": 4, "high": 8})).output(vom_cost=1).backup()
    stage(case).add("output", "unit_flow").add("stage__output__unit", "plan", "unit_flow", "plant")
    assert case.solve().output() == near([0, 8, 4])
    end = ValueKey("stochastic_structure__stochastic_scenario", ("fan", "now"), "stochastic_scenario_end")
    case.dataset.values.update({end: "2h", end._replace(alternative="plan"): "1h"})
    assert case.node(demand=mapped({"now": 9, "low": 4, "high": 8})).solve().output() == near([9, 0.75 * 4 + 0.25 * 8])


def test_a_stage_without_a_solution_is_named_and_diagnosed():
    case = hand_down(stage(lake()))
    case.dataset.values[ValueKey("unit__to_node", ("plant", "power"), "unit_capacity", "plan")] = 1.0
    outcome = case.run()
    assert (outcome.status, outcome.scenario) == ("infeasible", "Base")
    assert "in stage 'plan'" in outcome.message
    assert "power" in outcome.findings[0].message


def test_a_level_that_a_window_cannot_reach_is_traced_to_the_stage():
    case = hand_down(stage(lake())).output("hydro", unit_capacity=2)
    case.dataset.values[ValueKey("unit__to_node", ("hydro", "power"), "unit_capacity", "plan")] = 10.0
    outcome = case.run()
    assert outcome.status == "infeasible"
    assert "stage plan holds node_state of lake at 20" in outcome.findings[0].message


def test_explain_shows_what_the_stage_solved():
    text = explain(hand_down(stage(lake()), slack_penalty=4).dataset, "Base", "plan", 3)
    assert "stage_slack_neg[plan__node_state__lake] + 20" in text
    assert "{slack_penalty}" in text


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda case: case.add("stage", "plan", stage_scenario="plam"), "there is no scenario 'plam'. Did you mean"),
        (lambda case: case.add("stage", "other"), "stage_scenario: it is not set"),
        (lambda case: case.add("stage__child_stage", "plan", "plan"), "its own ancestor"),
        (lambda case: hand_down(case, output="node_stat"), "Did you mean 'node_state'"),
        (lambda case: hand_down(case, output="units_on"), "a node has no units_on"),
        (lambda case: stage(case, model_end="soon"), "stage 'plan', model 'm', model_end in alternative 'plan'"),
    ],
)
def test_mistakes(change, said):
    assert said in change(hand_down(stage(lake()))).refusal()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda case: hand_down(case, node="power"), "no such variable node_state to fix"),
        (lambda case: hand_down(case, output_resolution="1D"), "the stage's result is never imposed"),
        (lambda case: case.add("stage", "plan", stage_scenario="Base"), "sees no more than the model itself"),
    ],
)
def test_a_set_up_that_does_nothing_warns(change, said):
    assert said in change(hand_down(stage(lake()))).warnings()
