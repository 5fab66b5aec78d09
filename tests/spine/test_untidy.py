"""What SpineOpt runs without a word."""

import pytest
from spine_files import scenarios
from spine_study import DEAR, HORIZON, NUMBERS, PLANT, cost, date, solved, study

from spinelike._data.dataset import ValueKey
from spinelike._errors import InputError

RATIO = ["unit__node__node", ["plant", "power", "gas"]]
GAS = [["node", "gas"], RATIO]
BLOCKS = [["temporal_block", "day"], ["model__default_temporal_block", ["study", "day"]]]


def test_a_number_as_index_name(tmp_path):
    points = {"type": "array", "data": [0.5, 1], "index_name": 2}
    series = {"type": "time_series", "data": [10, 10], "index": {"start": "2030-01-01T00:00"}, "index_name": 1}
    by_date = {"type": "map", "index_type": "date_time", "data": [["2030-01-01T00:00", series]], "index_name": 0}
    flow = [["unit__to_node", PLANT, "operating_points", points], ["unit__to_node", PLANT, "unit_capacity", 10]]
    dataset, warnings = study(tmp_path, *flow, ["node", "power", "demand", by_date], base=HORIZON + NUMBERS[1:])
    assert (cost(dataset), warnings) == (140, "")


@pytest.mark.parametrize(
    ("parameter", "version", "expected", "said"),
    [
        ("fix_ratio_out_in_unit_flow", 21, 140, "passed over"),
        ("fix_ratio_in_in_unit_flow", 7, 140, "passed over"),
        ("fix_units_on_coefficient_out_in", 7, 140, "passed over"),
        ("unit_start_flow", 21, 140, "passed over"),
        ("fix_ratio_out_in_unit_flow", 7, 1000, "fixed at 0"),
        ("max_ratio_out_in_unit_flow", 21, 1000, "fixed at 0"),
    ],
)
def test_a_ratio_on_a_missing_flow_is_skipped_or_holds_with_0(tmp_path, parameter, version, expected, said):
    dataset, warnings = study(tmp_path, [*RATIO, parameter, 0.5], more=GAS, version=version)
    assert cost(dataset) == expected
    assert said in warnings


def test_typed_into_the_database_such_a_ratio_is_still_refused(tmp_path):
    dataset, _ = study(tmp_path, more=GAS)
    dataset.values[ValueKey(RATIO[0], tuple(RATIO[1]), "fix_ratio_out_in_unit_flow")] = 0.5
    with pytest.raises(InputError, match="has no input from node 'gas'"):
        solved(dataset)


def test_a_ratio_is_passed_over_where_its_flow_is_switched_off(tmp_path):
    flow = ["unit__from_node", ["plant", "gas"]]
    dataset, _ = study(
        tmp_path,
        [*RATIO, "fix_ratio_out_in_unit_flow", 0.5],
        [*flow, "fuel_cost", 1],
        ["node", "gas", "balance_type", "balance_type_none"],
        more=[*GAS, flow],
        entity_alternatives=[[*flow, "off", False]],
        **scenarios(on=["Base"], off=["Base", "off"]),
    )
    assert [cost(dataset, "on"), cost(dataset, "off")] == [180, 140]


def test_a_term_on_a_missing_flow_adds_nothing(tmp_path):
    terms = [["unit__to_node__user_constraint", [*DEAR, "c"]], ["unit__from_node__user_constraint", [*PLANT, "c"]]]
    values = [[*term, "unit_flow_coefficient", 1] for term in terms]
    dataset, warnings = study(
        tmp_path, *values, ["user_constraint", "c", "right_hand_side", 1], more=[["user_constraint", "c"], *terms]
    )
    assert cost(dataset) == 2 * (9 * 7 + 50)
    assert "no unit__from_node (plant, power)" in warnings


@pytest.mark.parametrize("data", [{"old": 99, "real": 5}, [["old", 99], ["real", 5]]])
def test_a_map_key_that_is_no_stochastic_scenario(tmp_path, data):
    tree = [
        ["stochastic_scenario", "real"],
        ["stochastic_structure", "one"],
        ["stochastic_structure__stochastic_scenario", ["one", "real"]],
        ["model__default_stochastic_structure", ["study", "one"]],
    ]
    demand = ["node", "power", "demand", {"type": "map", "index_type": "str", "data": data}]
    dataset, warnings = study(tmp_path, demand, base=HORIZON + NUMBERS[1:], more=tree)
    assert cost(dataset) == 70
    assert "key 'old'" in warnings


@pytest.mark.parametrize(("balance", "expected"), [(None, 140), ("balance_type_group", 0)])
def test_a_group_without_a_block_has_no_balance(tmp_path, balance, expected):
    more = [["node", "all"], ["temporal_block", "day"], ["node__temporal_block", ["power", "day"]]]
    dataset, _ = study(
        tmp_path, ["node", "all", "balance_type", balance], more=more, entity_groups=[["node", "all", "power"]]
    )
    assert cost(dataset) == expected


def test_a_block_that_ends_before_it_starts_has_no_slice(tmp_path):
    ends = [["temporal_block", "none", name, date(t)] for name, t in (("block_start", "02:00"), ("block_end", "01:00"))]
    more = [*BLOCKS, ["temporal_block", "none"], ["model__default_temporal_block", ["study", "none"]]]
    dataset, warnings = study(tmp_path, *ends, more=more)
    assert cost(dataset) == 140
    assert "temporal_block 'none'" in warnings


def test_of_two_models_the_first_runs(tmp_path):
    dataset, warnings = study(tmp_path, ["model", "trial", "model_end", date("05:00")], more=[["model", "trial"]])
    assert cost(dataset) == 140
    assert "model 'trial'" in warnings


def test_blocks_that_all_have_weight_0_are_reported(tmp_path):
    outcome = solved(study(tmp_path, ["temporal_block", "day", "weight", 0], more=BLOCKS)[0])
    assert outcome.objective == 0
    assert [(each.where, each.cause[-18:]) for each in outcome.warnings] == [
        ("temporal_block 'day', weight", "the objective is 0")
    ]


def test_a_cycle_without_a_level_is_not_told_to_set_what_it_has(tmp_path):
    link = ["node__temporal_block", ["power", "day"]]
    (warning,) = solved(study(tmp_path, [*link, "cyclic_condition", True], more=[*BLOCKS, link])[0]).warnings
    assert "has_state" in warning.cause
    assert "cyclic_condition" not in warning.cause
