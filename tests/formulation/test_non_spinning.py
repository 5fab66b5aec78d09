"""Non-spinning reserves. A shortfall of reserve costs 1, so each objective is what could not be offered."""

import pytest
from cases import Case, near, series


def offering(online, way="upward", side="output", hours=None, model=None, **unit):
    """100 MW of reserve is wanted from units of 60 MW that run at 30% or more and jump by 50%."""
    case = (
        Case(hours or len(online), **model or {}).source("power").group("both", "power", "spare", balance_type="none")
    )
    demand = 100 if side == "output" else -100
    case.node("spare", is_reserve_node=True, is_non_spinning=True, demand=demand, node_slack_penalty=1)
    case.node("spare", **{f"{way}_reserve": True})
    case.unit(**{"online_variable_type": "binary", "fix_units_on": online and series(*online), **unit})
    flow = getattr(case, side)
    flow(node="power"), flow(node="spare")
    return flow(node="both", unit_capacity=60, minimum_operating_point=0.3, start_up_limit=0.5)


def offers(case, side="output"):
    return getattr(case.solve(), side)(node="spare")


@pytest.mark.parametrize(
    ("way", "side", "expected"),
    [
        ("upward", "output", [30, 0]),
        ("downward", "input", [30, 0]),
        ("downward", "output", [0, 30]),
        ("upward", "input", [0, 30]),
    ],
)
def test_an_offline_unit_offers_to_raise_its_flow_and_an_online_one_to_shed_it(way, side, expected):
    case = offering([0, 1, 1], way, side)
    assert offers(case, side)[::2] == near(expected)


@pytest.mark.parametrize("roll", [None, "1h"])
def test_a_unit_within_its_minimum_time_offers_nothing(roll):
    model = {"roll_forward": roll}
    assert offers(offering([1, 0, 0, 0], model=model, min_down_time="2h")) == near([0, 0, 0, 30])
    assert offers(offering([0, 1, 1, 1], "downward", model=model, min_up_time="2h")) == near([0, 0, 0, 30])


def test_a_linear_unit_offers_no_more_than_there_are_units():
    assert offers(offering(None, hours=1, online_variable_type="linear", number_of_units=2)) == near([60])


def test_only_units_that_are_built_and_in_service_stand_by():
    case = offering(None, hours=2, online_variable_type="integer", candidate_units=2, unit_investment_cost=20)
    assert offers(case.unit(units_unavailable=series(0, 1))) == near([60, 30])
    assert offers(case.unit(units_unavailable=0, outage_variable_type="integer", fix_units_out_of_service=1)) == near(
        [30, 30]
    )


def test_an_offer_is_no_smaller_than_the_minimum_load():
    assert offers(offering([0]).node("spare", demand=5)) == near([0])


def test_an_upward_offer_lets_no_unit_stay_online_below_its_minimum():
    assert offering([1]).output(vom_cost=1).solve().output() == near([18])


def test_an_offer_on_finer_slices_than_the_commitment_still_needs_an_offline_unit():
    case = offering([0, 0, 1, 1]).block("steps").commitment_block("coarse", resolution="2h")
    assert offers(case) == near([30, 30, 0, 0])


def test_a_capacity_on_the_offer_itself_serves():
    case = Case().node(is_reserve_node=True, is_non_spinning=True, demand=100, node_slack_penalty=1).output()
    assert "no unit_capacity covers" in case.warnings()
    solved = case.output(unit_capacity=60, minimum_operating_point=0.2).solve()
    assert (solved.objective, solved.warnings) == (near(40), "")


def test_what_cannot_act_is_said():
    assert "is_non_spinning: it has no effect" in Case().output().node(is_non_spinning=True).warnings()
    assert "never offline" in offering(None, hours=1, online_variable_type="none").warnings()
