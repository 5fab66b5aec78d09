import math

import pytest
from spine_files import CASES, PLANT, PLANT_1_0, SHARED_FILES, case_name, meaning, read, refusal, scenarios, value

from spinelike._catalogue import PARAMETERS
from spinelike._formats.spine import read_spine
from spinelike._formats.spine.names_1_0 import PARAMETER_NAMES

PAIR = "unit_flow__unit_flow"
IN_OUT = ["plant", "gas", "power"]
YEARS = {"type": "duration", "data": "20Y"}


@pytest.mark.parametrize("path", [each for each in SHARED_FILES if each.parent.name in ("v0.8", "v1.0")], ids=case_name)
def test_an_example_means_the_same_in_every_vocabulary(path):
    dataset, warnings = read_spine(path)
    assert meaning(dataset) == meaning(read_spine(CASES / "examples" / "v0.11" / path.name)[0])
    assert not warnings


def test_old_names_are_translated(tmp_path):
    dataset, warnings = read(
        tmp_path,
        ["unit", "plant", "unit_investment_lifetime", YEARS],
        ["unit__node__node", IN_OUT, "unit_incremental_heat_rate", 2.5],
        ["unit__node__node", IN_OUT, "unit_idle_heat_rate", 10],
        ["node", "gas", "storage_investment_variable_type", "variable_type_continuous"],
        ["unit", "plant", "forced_availability_factor", 1],
        entities=[
            *PLANT,
            ["unit__node__node", IN_OUT],
            ["temporal_block", "t"],
            ["model__temporal_block", ["study", "t"]],
        ],
        version=12,
    )
    assert {key.parameter: raw for key, raw in dataset.values.items()} == {
        "unit_investment_tech_lifetime": "20Y",
        "fix_ratio_in_out_unit_flow": 2.5,
        "fix_units_on_coefficient_in_out": 10,
        "storage_investment_variable_type": "storage_investment_variable_type_continuous",
    }
    assert "model__temporal_block" not in dataset.entities
    assert not warnings


def test_the_two_economic_flags_become_one_option_in_every_scenario(tmp_path):
    dataset, _ = read(
        tmp_path,
        ["model", "study", "use_economic_representation", True, "on"],
        ["model", "study", "use_milestone_years", True, "miles"],
        version=15,
        **scenarios(on=["Base", "on"], both=["Base", "miles", "on"]),
    )
    methods = [value(dataset, "model", "study", "multiyear_economic_discounting", s) for s in ("Base", "on", "both")]
    assert methods == [None, "consecutive_years", "milestone_years"]


def read_1_0(folder, *values, more=(), **sections):
    return read(folder, *values, entities=[*PLANT_1_0, *more], **sections)


def test_every_1_0_name_leads_to_a_parameter_of_its_own():
    targets = [(entity_class, name) for (entity_class, _), name in PARAMETER_NAMES.items()]
    assert len(set(targets)) == len(targets)
    assert all(name in PARAMETERS[entity_class] for entity_class, name in targets)


def test_1_0_is_told_from_its_names_when_no_version_is_stated(tmp_path):
    row = ["unit", "plant", "availability_factor", 0.5]
    assert value(read(tmp_path, row, entities=PLANT[:4])[0], "unit", "plant", "unit_availability_factor") == 0.5
    dataset, warnings = read(tmp_path, row, parameter_definitions=[row[::2]], version=21)
    assert not dataset.values
    assert "unit_availability_factor" in warnings[0].fix


def test_flows_in_superclasses_get_their_direction(tmp_path):
    terms = [["gas", "plant", "cap"], ["plant", "power", "cap"]]
    dataset, _ = read_1_0(
        tmp_path,
        *(["unit_flow__user_constraint", term, "coefficient_for_unit_flow", n] for n, term in enumerate(terms, 1)),
        ["node__to_unit", ["gas", "plant"], "flow_limits_max_cumulative", 8],
        ["unit__to_node", ["plant", "power"], "flow_limits_max_cumulative", 9],
        more=[
            ["user_constraint", "cap"],
            ["investment_group", "all"],
            ["unit_flow__investment_group", [["gas", "plant"], "all"]],
            *(["unit_flow__user_constraint", term] for term in terms),
        ],
    )
    assert {key[:3]: raw for key, raw in dataset.values.items()} == {
        ("unit__from_node__user_constraint", ("plant", "gas", "cap"), "unit_flow_coefficient"): 1,
        ("unit__to_node__user_constraint", ("plant", "power", "cap"), "unit_flow_coefficient"): 2,
        ("unit__from_node", ("plant", "gas"), "max_total_cumulated_unit_flow_from_node"): 8,
        ("unit__to_node", ("plant", "power"), "max_total_cumulated_unit_flow_to_node"): 9,
    }
    assert list(dataset.entities["unit__from_node__investment_group"]) == [("plant", "gas", "all")]


def test_a_ratio_within_a_unit_becomes_unit__node__node(tmp_path):
    pair = ["gas", "plant", "plant", "power"]
    given = {"equality_coefficient": 2, "less_than_online_coefficient": 3, "start_flow": 4}
    dataset, _ = read_1_0(
        tmp_path, *([PAIR, pair, f"flow_ratio_{k}", v] for k, v in given.items()), more=[[PAIR, pair]]
    )
    assert {key[:2] for key in dataset.values} == {("unit__node__node", tuple(IN_OUT))}
    assert {key.parameter: raw for key, raw in dataset.values.items()} == {
        "fix_ratio_in_out_unit_flow": 2,
        "max_units_on_coefficient_in_out": 3,
        "unit_start_flow": 4,
    }


TWO_UNITS = ["gas", "plant", "pump", "power"]
PUMP = [["unit", "pump"], ["unit__to_node", ["pump", "power"]], [PAIR, TWO_UNITS]]


def test_terms_of_the_second_unit_turn_the_relation_round(tmp_path):
    # in = 2 out + 6 on + 10 starts, so out = 0.5 in - 3 on - 5 starts; in <= 4 out, so out >= 0.25 in.
    given = {"equality_coefficient": 2, "equality_online_coefficient": 6, "start_flow": 10, "less_than_coefficient": 4}
    dataset, _ = read_1_0(tmp_path, *([PAIR, TWO_UNITS, f"flow_ratio_{k}", v] for k, v in given.items()), more=PUMP)
    assert list(dataset.entities[PAIR]) == [("pump", "power", "to_node", "plant", "gas", "from_node")]
    assert {key.parameter: raw for key, raw in dataset.values.items()} == {
        "fix_ratio": 0.5,
        "fix_units_on_coefficient": -3,
        "start_flow": 5,
        "min_ratio": 0.25,
    }


def test_a_plain_ratio_between_two_units_keeps_its_order(tmp_path):
    dataset, _ = read_1_0(tmp_path, [PAIR, TWO_UNITS, "flow_ratio_greater_than_coefficient", 2], more=PUMP)
    assert value(dataset, PAIR, "plant__gas__from_node__pump__power__to_node", "min_ratio") == 2


def test_investment_types_of_1_0(tmp_path):
    dataset, _ = read_1_0(
        tmp_path,
        ["node", "gas", "storage_investment_count_max_cumulative", 4],
        ["unit", "plant", "investment_count_max_cumulative", 4],
        ["unit", "plant", "investment_variable_type", "binary", "once"],
        ["node", "power", "storage_investment_count_max_cumulative", 4],
        ["node", "power", "storage_investment_variable_type", "none"],
        **scenarios(once=["Base", "once"]),
    )
    assert value(dataset, "node", "gas", "storage_investment_variable_type").endswith("continuous")
    assert value(dataset, "node", "power", "candidate_storages") is None
    assert [value(dataset, "unit", "plant", "candidate_units", name) for name in ("Base", "once")] == [4, 1]
    assert value(dataset, "unit", "plant", "unit_investment_variable_type", "once").endswith("integer")


def test_grids_become_commodities_and_flags(tmp_path):
    dataset, _ = read_1_0(
        tmp_path,
        ["grid", "ac", "physics_type", "voltage_angle_physics"],
        ["grid", "ac", "physics_type", "ptdf_physics", "ptdf"],
        more=[["grid", "ac"], ["node__grid", ["power", "ac"]]],
        **scenarios(ptdf=["Base", "ptdf"]),
    )
    assert [value(dataset, "node", "power", "has_voltage_angle", name) for name in ("Base", "ptdf")] == [
        "true",
        "false",
    ]
    assert value(dataset, "commodity", "ac", "commodity_physics") == "commodity_physics_none"
    assert value(dataset, "commodity", "ac", "commodity_physics", "ptdf") == "commodity_physics_ptdf"
    assert list(dataset.entities["node__commodity"]) == [("power", "ac")]


def test_an_outage_that_is_not_fixed_is_none(tmp_path):
    outages = {"type": "time_series", "data": {"2030-01-01T00:00:00": 1, "2030-01-02T00:00:00": math.nan}}
    dataset, _ = read_1_0(tmp_path, ["unit", "plant", "out_of_service_count_fix", outages])
    assert value(dataset, "unit", "plant", "units_unavailable").values == [1, 0]


def test_a_fixed_outage_fixes_the_outage_variable_where_there_is_one(tmp_path):
    rows = [["unit", "plant", "out_of_service_count_fix", 1], ["unit", "plant", "outage_variable_type", "integer"]]
    dataset, _ = read_1_0(tmp_path, *rows)
    assert value(dataset, "unit", "plant", "fix_units_out_of_service") == 1
    assert all(key.parameter != "units_unavailable" for key in dataset.values)


def test_a_binary_investment_is_at_most_one_also_under_a_shared_name(tmp_path):
    dataset, _ = read_1_0(
        tmp_path,
        ["model", "study", "shared_values", {"type": "map", "index_type": "str", "data": [["many", 5]]}],
        ["unit", "plant", "investment_count_max_cumulative", "many"],
        ["unit", "plant", "investment_variable_type", "binary"],
    )
    assert value(dataset, "unit", "plant", "candidate_units") == 1


def test_what_1_0_says_and_cannot_be_translated_is_refused(tmp_path):
    message = refusal(
        tmp_path,
        ["unit", "plant", "number_of_units", 2],
        [PAIR, TWO_UNITS, "flow_ratio_equality_coefficient", {"type": "array", "data": [1, 2]}],
        [PAIR, TWO_UNITS, "flow_ratio_equality_online_coefficient", 1],
        entities=[*PLANT_1_0, *PUMP, [PAIR, ["plant", "coal", "plant", "power"]]],
    )
    for part in ("Use existing_units.", "constant ratio", '["plant", "coal"] is neither'):
        assert part in message


def test_1_0_is_told_from_its_names_in_a_file_that_states_the_version_before(tmp_path):
    row = ["node", "power", "balance_penalty", 500]
    dataset, warnings = read(tmp_path, row, entities=PLANT[:4], version=21)
    assert value(dataset, "node", "power", "node_slack_penalty") == 500
    assert not warnings
    assert "1.0's name for node_slack_penalty" in refusal(tmp_path, row, version=21)


def test_a_ratio_of_1_0_on_a_missing_flow_is_passed_over(tmp_path):
    ratio = ["power", "plant", "plant", "power"]
    entities = [*PLANT_1_0, [PAIR, ratio]]
    dataset, warnings = read(tmp_path, [PAIR, ratio, "flow_ratio_equality_coefficient", 2], entities=entities)
    assert PAIR not in dataset.entities
    assert "there is no flow from 'power' to 'plant'" in str(warnings[0])
