import gc
import tracemalloc

import pytest
from cases import Case, at, mapped, near, series

from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import outcomes_of, start_run


def load(hours=4, roll="2h", **model):
    return Case(hours, roll_forward=roll, **model).node(demand=10).output(vom_cost=1)


def test_monthly_windows_have_31_29_and_31_days():
    case = load(roll="1M", model_start="2032-01-01", model_end="2032-04-01").block("days", resolution="1D")
    assert [cost / 240 for _, cost in case.solve().outcome.windows] == near([31, 29, 31])


def test_the_look_ahead_guides_a_window_and_is_then_dropped():
    case = load().store(initial_node_state=0).output(vom_cost=series(1, 2, 5, 6, 9, 9), unit_capacity=25)
    assert case.cost() == near(20 * 1 + 20 * 5)
    solved = case.block("ahead", block_end="4h").solve()
    assert solved.output() == near([25, 15, 20, 0])
    assert solved.objective == near(25 + 30 + 100)


def test_a_window_longer_than_the_roll_is_kept_whole_only_at_the_end():
    solved = load(8, window_duration="4h").solve()
    assert (len(solved.outcome.windows), solved.objective, solved.output()) == (3, near(80), near([10] * 8))


def test_minimum_times_hold_across_windows_shorter_than_they_are():
    case = Case(9, roll_forward="1h").source("power")
    case.output(unit_capacity=10, minimum_operating_point=1, vom_cost=series(-1, 1, 1, 1, 1, -1, -1, -1, -1))
    case.unit(online_variable_type="binary", initial_units_on=0, min_up_time="4h", min_down_time="3h")
    assert case.solve()("units_on", "plant") == [1, 1, 1, 1, 0, 0, 0, 1, 1]


def test_an_initial_value_reaches_a_later_window():
    case = Case(3, roll_forward="1h").node(demand=10).backup().source("far")
    solved = case.line("line", "far", "power", delay="2h", initial_connection_flow=4).solve()
    assert solved("connection_flow", "line", "power", "to_node")[1] == near(4)


def test_an_investment_is_kept_and_paid_once():
    case = load(6).node(demand=series(10, 10, 30, 30, 20, 20)).output(unit_capacity=10, vom_cost=0)
    solved = case.unit(candidate_units=9, unit_investment_cost=100).solve()
    assert (solved.objective, solved("units_invested", "plant")) == (near(300), near([1, 2, 0]))


def test_a_tree_that_branches_in_the_look_ahead_rolls():
    case = load(2, "1h").fan().block("ahead", block_end="2h").store(initial_node_state=0)
    case.node(demand=mapped({"now": 10, "low": 10, "high": 30})).output(
        vom_cost=mapped({"now": 1, "low": 3, "high": 3})
    )
    assert case.solve().output() == near([20, 10])


def test_an_infeasible_window_is_named():
    outcome = load(6).node(demand=series(1, 1, 1, 50, 1, 1)).output(unit_capacity=10).run()
    assert outcome.status == "infeasible"
    assert outcome.message.startswith("window 2 of 3, from 2030-01-01T02:00:00")


REFUSED = {
    "dsm_delay": lambda case: case.node(dsm_delay="1h"),
    "multiyear_economic_discounting": lambda case: case.add(
        "model", "m", multiyear_economic_discounting="consecutive_years"
    ),
    "intertemporal_discount_rate": lambda case: case.add("model", "m", intertemporal_discount_rate=0.1),
    "unit_depreciation_years": lambda case: case.unit(
        candidate_units=1, unit_investment_cost=1, unit_depreciation_years=9
    ),
    "representative_periods_mapping": lambda case: case.block("hours").block(
        "all", representative_periods_mapping=mapped({at(0): "hours", at(2): "hours"}, "date_time")
    ),
}


@pytest.mark.parametrize("parameter", REFUSED)
def test_what_cannot_roll_is_refused_by_name(parameter):
    lines = REFUSED[parameter](load()).refusal().splitlines()
    assert any(parameter in line and "roll_forward" in line for line in lines)


def test_a_tree_that_branches_before_the_roll_is_refused_only_if_something_carries_over():
    assert load().fan().cost() == near(40)
    assert "branches before the next window" in load().fan().store(initial_node_state=0).refusal()


def test_a_slice_that_spans_the_roll_is_refused_for_a_store_and_reported_for_a_flow():
    case = load(6, "3h").block("ahead", resolution="2h", block_end="6h")
    solved = case.solve()
    assert solved.objective == near(60)
    assert "spans the start of the next window" in solved.warnings
    assert "a slice of this store spans" in case.store(initial_node_state=0).refusal()


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        (load(5), "the last window ends at 2030-01-01T06:00"),
        (load(window_duration="1h", model_end=at(3)), "between windows is not modelled"),
        (load(8, ["2h", "4h"]), "between windows is not modelled"),
        (load().block("dated", block_end=at(3)), "this date moves forward with each window"),
    ],
)
def test_windows_that_surprise_are_reported(case, warning):
    assert warning in case.warnings()


def test_memory_does_not_grow_with_the_windows():
    case = load(6 * 60, "6h").store(initial_node_state=0, node_state_cap=50)
    case.output(unit_capacity=30, ramp_up_limit=0.9).unit(min_up_time="8h")
    held = {}

    def measure(progress):
        if progress.phase == "solve" and progress.window in (10, 60):
            gc.collect()
            held[progress.window] = tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        outcome = next(outcomes_of(start_run(case.dataset, "Base", SolveOptions(backend="matrix"), listener=measure)))
    finally:
        tracemalloc.stop()
    assert outcome.status == "optimal"
    # A window's model takes some 40 kB. Its results, until they spill to disk, take about 1 kB.
    assert (held[60] - held[10]) / 50 < 4_000
