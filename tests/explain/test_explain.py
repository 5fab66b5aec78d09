import re

import pytest
from small_models import add, battery, hour, plant, power, series, two_branches
from support import DEMO, ROOT, cli, column, new_database


def explained(folder, script, *arguments):
    """The output with each formula on one line."""
    done = cli("explain", new_database(folder, script), *arguments)
    assert done.status == 0, done.err
    return re.sub(r" +", " ", re.sub(r"\n {20,}", " ", done.out))


def test_a_unit_shows_its_flows_ratios_bounds_and_costs(tmp_path):
    text = explained(tmp_path, DEMO, "ccgt")
    assert "unit_flow[ccgt to power] ≤ 100 {unit_capacity} × units_on[ccgt]" in text
    assert (
        "unit_flow[ccgt from gas] = 1.6 {fix_ratio_in_out_unit_flow} × unit_flow_op[ccgt to power, 1]"
        " + 2 {fix_ratio_in_out_unit_flow} × unit_flow_op[ccgt to power, 2]"
        " + 10 {fix_units_on_coefficient_in_out} × units_on[ccgt]"
    ) in text
    assert "≤ 50 {operating_points [0.5, 1], unit_capacity 100} × units_on[ccgt]" in text
    assert "0 ≤ units_on[ccgt] ≤ 1, a whole number" in text
    assert "30 {fuel_cost} × unit_flow[ccgt from gas]" in text
    assert "nodal_balance" not in text


def test_a_relationship_shows_only_its_own(tmp_path):
    text = explained(tmp_path, DEMO, "ccgt__gas__power")
    assert "1.6 {fix_ratio_in_out_unit_flow}" in text
    assert "{unit_capacity}" not in text


def test_steps_and_a_time_choose_the_slices(tmp_path):
    text = explained(tmp_path, DEMO, "power", "--steps", 1, "--at", "2030-01-01 01:30")
    assert re.findall(r"T(\d\d:\d\d) .* = (\d+) {demand}", text) == [("01:00", "80")]


def test_a_product_shows_each_factor_at_that_time(tmp_path):
    wind = plant("wind", unit={"unit_availability_factor": series(0.5, 0), "number_of_units": 3}, unit_capacity=10)
    text = explained(tmp_path, power(1, 0) + wind, "wind")
    assert "≤ 15 {number_of_units 3, unit_availability_factor 0.5, unit_capacity 10}" in text
    assert "T01:00 unit_flow[wind to power] ≤ 0 {unit_availability_factor}" in text


def test_a_store_looks_back_at_its_initial_level(tmp_path):
    text = explained(tmp_path, power(1, 1) + plant() + battery(initial_node_state=5, frac_state_loss=0.1), "battery")
    assert "2029-12-31T23:00 node_state[battery] = 5 {initial_node_state}" in text
    assert "node_state[battery](t−1h)" in text
    assert "1.1 {frac_state_loss 0.1} × node_state[battery]" in text


def test_a_long_sum_is_folded(tmp_path):
    text = explained(tmp_path, power(*[1] * 24) + plant(max_total_cumulated_unit_flow_to_node=99), "ccgt")
    assert "Σ unit_flow[ccgt to power](t … t+23h) ≤ 99 {max_total_cumulated_unit_flow_to_node}" in text


def test_a_cost_shows_its_duration_and_weight(tmp_path):
    block = add("temporal_block", name="b", resolution="2h", weight=5)
    assert "7 {vom_cost} × unit_flow[ccgt to power] × 2 {Δ} × 5 {weights" in explained(
        tmp_path, power(1, 1) + plant(vom_cost=7) + block, "ccgt"
    )


@pytest.mark.parametrize("name", ["cap", "ccgt", "ccgt__power__cap"])
def test_a_user_constraint_is_shown_to_all_who_are_in_it(tmp_path, name):
    constraint = add("user_constraint", name="cap", constraint_sense="<=", right_hand_side=9) + add(
        "unit__to_node__user_constraint", unit="ccgt", node="power", user_constraint="cap", unit_flow_coefficient=2
    )
    text = explained(tmp_path, power(1) + plant() + constraint, name)
    assert "2 {unit_flow_coefficient} × unit_flow[ccgt to power] ≤ 9 {right_hand_side}" in text


def test_one_name_in_several_classes(tmp_path):
    script = power(4) + plant("power", unit_capacity=9)
    both = explained(tmp_path, script, "power")
    assert "4 {demand}" in both
    assert "9 {unit_capacity}" in both
    assert "{demand}" not in explained(tmp_path, script, "unit:power")


def test_a_scenario_has_its_own_numbers(tmp_path):
    bigger = add(
        "parameter_values",
        **{"class": "unit__to_node"},
        entity="ccgt__power",
        parameter="unit_capacity",
        alternative="big",
        value=250,
    )
    script = DEMO + bigger + add("scenario_alternatives", scenario="s", alternative="big", rank=1)
    assert "250 {unit_capacity}" in explained(tmp_path, script, "ccgt", "--scenario", "s")


def test_each_branch_is_shown(tmp_path):
    text = explained(tmp_path, power(3, 4) + two_branches() + plant(), "power")
    assert sorted(re.findall(r"T(\d\d):00 in (\w+)", text)) == [("00", "now"), ("01", "high"), ("01", "low")]


def test_a_later_window(tmp_path):
    script = power(1, 2, 3, 4, roll_forward="2h") + plant() + battery(initial_node_state=5)
    text = explained(tmp_path, script, "battery", "--at", hour(2))
    assert "node_state[battery] is what the window before solved" in text
    assert "This is window 2 of 2." in text


def test_a_value_without_effect_is_marked(tmp_path):
    assert "fom_cost = 3 (no effect)" in explained(tmp_path, power(1) + plant(unit={"fom_cost": 3}), "ccgt")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cgct"], "has no entity 'cgct'. Did you mean 'ccgt'?"),
        (["ccgt_power"], "Did you mean 'ccgt__power'?"),
        ([""], "has no entity ''"),
        (["ccgt", "--scenario", "nope"], "nope"),
        (["ccgt", "--at", "noon"], "--at: "),
        (["ccgt", "--at", "2031-01-01"], "outside the horizon"),
    ],
)
def test_bad_input(tmp_path, arguments, message):
    done = cli("explain", new_database(tmp_path, DEMO), *arguments)
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize("sample", sorted((ROOT / "sample_db").glob("*.sql")), ids=lambda path: path.stem)
def test_every_cost_of_a_sample_is_traced_to_its_parameter(tmp_path, sample):
    path = new_database(tmp_path, sample.read_text(encoding="utf-8"))
    for name in column(path, "SELECT name FROM unit LIMIT 3"):
        text = re.sub(r"\n {20,}", " ", cli("explain", path, name, "--steps", 1).out)
        assert "Variables" in text
        for parameter, formula in re.findall(r"^  (\w+) of .*, in \w+\n(.*)", text, re.MULTILINE):
            assert parameter in formula
