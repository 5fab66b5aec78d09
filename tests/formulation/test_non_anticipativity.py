"""Windows that are held to the plan of the one before."""

import pytest
from cases import Case, at, mapped, near, series

# The first window expects the plant to pay throughout, and the second that it never does.
FORECASTS = mapped({at(0): -1, at(2): 1}, "date_time")


def rolling(look_ahead="4h"):
    case = Case(4, roll_forward="2h").block("steps", block_end=look_ahead).source("power")
    return case.output(unit_capacity=10, vom_cost=FORECASTS)


@pytest.mark.parametrize(
    ("time", "margin", "flows"),
    [("1h", None, [10, 0]), ("2h", None, [10, 10]), ("2h", 3, [7, 7]), ("0h", None, [0, 0])],
)
def test_a_flow_keeps_to_its_plan(time, margin, flows):
    case = rolling().output(unit_flow_non_anticipativity_time=time, unit_flow_non_anticipativity_margin=margin)
    assert case.solve().output()[2:] == near(flows)


def test_slices_that_the_plan_did_not_reach_are_free():
    assert rolling("3h").output(unit_flow_non_anticipativity_time="2h").solve().output()[2:] == near([10, 0])


def test_a_margin_does_not_lift_the_capacity():
    case = rolling().output(vom_cost=-1, unit_flow_non_anticipativity_time="2h", unit_flow_non_anticipativity_margin=5)
    assert case.solve().output() == near([10] * 4)


def test_a_commitment_keeps_to_its_plan():
    case = rolling().output(minimum_operating_point=0.4)
    case.unit(online_variable_type="binary", units_on_non_anticipativity_time="1h")
    assert case.solve().output()[2:] == near([4, 0])


def test_a_connection_keeps_to_its_plan_through_a_fixed_ratio():
    case = Case(4, roll_forward="2h").block("steps", block_end="4h").source("a").source("b")
    case.line("line", "a", "b", 0.5, connection_capacity=10, connection_flow_cost=FORECASTS)
    case.add("connection__to_node", "line", "b", connection_flow_non_anticipativity_time="1h")
    assert case.solve()("connection_flow", "line", "a", "from_node")[2:] == near([10, 0])


def test_an_intact_flow_keeps_to_its_plan():
    case = Case(4, roll_forward="2h").block("steps", block_end="4h").add("commodity", "grid", commodity_physics="ptdf")
    case.two_way("line", "a", "b", 99, connection_reactance=0.1, connection_monitored=True).node("b", demand=10)
    case.add("node__commodity", "a", "grid").add("node__commodity", "b", "grid")
    case.output(node="a", vom_cost=FORECASTS).backup(0, "b")
    case.add("connection__to_node", "line", "b", connection_intact_flow_non_anticipativity_time="1h")
    assert "a counterflow can undo the plan" in case.warnings()
    case.add("connection__from_node", "line", "b", connection_intact_flow_non_anticipativity_time="1h")
    assert "counterflow" not in case.warnings()
    assert case.solve().output(node="a")[2:] == near([10, 0])


def test_a_finer_plan_gives_its_mean():
    case = Case(4, roll_forward="2h").block("near", block_end="2h", resolution="2h").source("power")
    case.block("far", block_start="2h", block_end="4h")
    case.output(unit_capacity=series(10, 10, 10, 4, 9, 9), vom_cost=FORECASTS, unit_flow_non_anticipativity_time="1h")
    assert case.solve().output() == near([10, 7])


def test_the_plan_is_read_at_its_own_time_where_windows_overlap():
    case = Case(5, roll_forward="2h", window_duration="3h").source("power")
    case.output(unit_capacity=series(1, 2, 3, 4, 5), vom_cost=FORECASTS, unit_flow_non_anticipativity_time="2h")
    assert case.solve().output() == near([1, 2, 3, 0, 0])


def test_a_plan_holds_in_its_own_stochastic_scenario_only():
    solved = rolling().fan("3h").output(unit_flow_non_anticipativity_time="2h").solve()
    assert solved.output()[2:] == near([10, 0])
    assert f"fixes nothing at {at(3)}" in solved.warnings


def test_what_cannot_act_is_said():
    assert "no window looks ahead" in rolling("2h").output(unit_flow_non_anticipativity_time="1h").warnings()
    assert "it needs roll_forward" in Case().output(unit_flow_non_anticipativity_time="1h").warnings()
