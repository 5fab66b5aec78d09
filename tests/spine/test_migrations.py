"""Files of older SpineOpt versions. Each cost is worked out from the study in spine_study.py."""

import pytest
from spine_files import is_active, scenarios, value
from spine_study import HORIZON, NUMBERS, PLANT, cost, date, duration, study

CAPACITY = ["unit__to_node", PLANT, "unit_capacity", 10]
FUEL = [["node", "gas"], ["unit__from_node", ["plant", "gas"]], ["unit__node__node", ["plant", "gas", "power"]]]
BLOCKS = [["temporal_block", "day"], ["model__default_temporal_block", ["study", "day"]]]


def test_unit_constraints_become_user_constraints(tmp_path):
    term = ["unit__to_node__unit_constraint", [*PLANT, "cap"]]
    values = [*term, "unit_flow_coefficient", 1], ["unit_constraint", "cap", "right_hand_side", 4]
    dataset, _ = study(tmp_path, *values, more=[["unit_constraint", "cap"], term])
    assert cost(dataset) == 2 * (4 * 7 + 6 * 50)


def test_a_connections_cost_moves_to_its_input(tmp_path):
    pair = ["connection__node__node", ["line", "town", "power"]]
    dataset, warnings = study(
        tmp_path,
        ["connection", "line", "connection_flow_cost", 3],
        [*pair, "fix_ratio_out_in_connection_flow", 0.5],
        ["node", "town", "demand", 1],
        more=[
            ["node", "town"],
            ["connection", "line"],
            ["connection__to_node", ["line", "town"]],
            ["connection__from_node", ["line", "power"]],
            pair,
        ],
        version=2,
    )
    assert cost(dataset) == 140 + 2 * 2 * (7 + 3)
    assert "each of the 2 flows paid it" in warnings


def test_start_up_ramps_are_renamed_and_the_others_passed_over(tmp_path):
    ramps = {"max_startup_ramp": 0.3, "max_shutdown_ramp": 0.4, "min_startup_ramp": 0.1, "ramp_up_cost": 0}
    dataset, warnings = study(tmp_path, *(["unit__to_node", PLANT, *ramp] for ramp in ramps.items()), version=8)
    limits = [value(dataset, "unit__to_node", "plant__power", f"{name}_limit") for name in ("start_up", "shut_down")]
    assert limits == [0.3, 0.4]
    assert "min_startup_ramp: SpineOpt has retired" in warnings
    assert "ramp_up_cost" not in warnings


@pytest.mark.parametrize(
    "row",
    [
        ["unit__to_node", PLANT, "max_startup_ramp", 0.3],
        ["unit", "plant", "forced_availability_factor", 0.5],
        ["unit", "plant", "unit_investment_lifetime", duration("20Y")],
        ["user_constraint", "cap", "include_in_non_representative_periods", True],
    ],
)
def test_a_name_that_was_retired_before_the_files_version_is_passed_over(tmp_path, row):
    dataset, warnings = study(tmp_path, CAPACITY, row, more=[["user_constraint", "cap"]], version=21)
    assert len(dataset.values) == len([*HORIZON, *NUMBERS, CAPACITY])
    assert f"{row[2]}: SpineOpt has retired" in warnings


def test_a_renamed_parameter_yields_to_its_new_name(tmp_path):
    lives = [["unit", "plant", f"unit_investment_{n}lifetime", duration(y)] for n, y in (("", "1Y"), ("tech_", "3Y"))]
    dataset, warnings = study(tmp_path, *lives, version=10)
    assert value(dataset, "unit", "plant", "unit_investment_tech_lifetime") == "3Y"
    assert "unit_investment_tech_lifetime wins" in warnings


def test_the_benders_master_is_merged_into_the_other_model(tmp_path):
    dataset, _ = study(
        tmp_path,
        ["model", "master", "model_type", "spineopt_master"],
        ["model", "master", "max_iterations", 3],
        ["model", "study", "model_type", "spineopt_operations"],
        more=[
            ["model", "master"],
            ["temporal_block", "year"],
            *BLOCKS,
            ["model__default_temporal_block", ["master", "year"]],
            ["model__default_investment_temporal_block", ["master", "year"]],
            ["model__default_investment_temporal_block", ["study", "day"]],
            *(["node__temporal_block", ["power", block]] for block in ("day", "year")),
        ],
    )
    assert [value(dataset, "model", "study", name) for name in ("model_type", "max_iterations")] == [
        "spineopt_benders",
        3,
    ]
    assert {
        name: list(members) for name, members in dataset.entities.items() if name.endswith(("_block", "model"))
    } == {
        "model": [("study",)],
        "temporal_block": [("year",), ("day",)],
        "model__default_temporal_block": [("study", "day")],
        "model__default_investment_temporal_block": [("study", "year")],
        "node__temporal_block": [("power", "day")],
    }


def test_mga_becomes_an_algorithm(tmp_path):
    dataset, _ = study(tmp_path, ["model", "study", "model_type", "spineopt_mga"], version=12)
    chosen = [value(dataset, "model", "study", name) for name in ("model_type", "model_algorithm")]
    assert chosen == ["spineopt_standard", "mga_algorithm"]


@pytest.mark.parametrize(("version", "weight"), [(9, 1), (10, 3)])
def test_a_block_that_the_model_did_not_name_had_no_slices(tmp_path, version, weight):
    more = [*BLOCKS, ["temporal_block", "old"], ["model__temporal_block", ["study", "day"]]]
    dataset, warnings = study(tmp_path, ["temporal_block", "old", "weight", 3], more=more, version=version)
    assert is_active(dataset, "temporal_block", "old") == (version == 10)
    assert cost(dataset) == 140 * weight
    assert "temporal_block 'old'" in warnings


@pytest.mark.parametrize(("version", "investment"), [(14, 0), (21, 100)])
def test_a_candidate_unit_once_had_one_unit_already(tmp_path, version, investment):
    candidate = ["unit", "plant", "candidate_units", 1], ["unit", "plant", "unit_investment_cost", 100]
    dataset, warnings = study(tmp_path, CAPACITY, *candidate, version=version)
    assert cost(dataset) == 140 + investment
    assert ("number_of_units" in warnings) == (version == 14)


def test_a_candidate_whose_number_is_set_beside_it_is_left_alone(tmp_path):
    values = [["unit", "plant", name, count, "new"] for name, count in (("candidate_units", 2), ("number_of_units", 0))]
    assert study(tmp_path, *values, version=7, **scenarios(grow=["Base", "new"]))[1] == ""


def test_a_candidate_store_never_had_one(tmp_path):
    dataset, warnings = study(tmp_path, ["node", "power", "candidate_storages", 1], version=7)
    assert (value(dataset, "node", "power", "number_of_storages"), warnings) == (None, "")


def test_forced_availability_is_multiplied_in(tmp_path):
    forced = {"type": "time_series", "data": {"2030-01-01T00:00:00": 1, "2030-01-01T01:00:00": 0.5}}
    factors = (
        ["unit", "plant", "forced_availability_factor", forced],
        ["unit", "plant", "unit_availability_factor", 0.8],
    )
    dataset, warnings = study(tmp_path, CAPACITY, *factors, version=12)
    assert (cost(dataset), warnings) == ((8 + 4) * 7 + (2 + 6) * 50, "")


def test_a_start_flow_once_needed_a_heat_rate(tmp_path):
    for ratio, kept in (("unit_incremental_heat_rate", 5), ("fix_ratio_in_out_unit_flow", None)):
        dataset, _ = study(tmp_path, [*FUEL[2], ratio, 2], [*FUEL[2], "unit_start_flow", 5], more=FUEL, version=12)
        assert value(dataset, "unit__node__node", "plant__gas__power", "unit_start_flow") == kept


@pytest.mark.parametrize(("version", "expected"), [(7, 2 * (6 * 7 + 4 * 50)), (21, 2 * 10 * 7)])
def test_stores_under_a_mapping_were_all_long_term(tmp_path, version, expected):
    """One hour stands for two. A long-term store of 12 lasts for both; a short-term one can give 10 in each."""
    mapping = {"type": "map", "index_type": "date_time", "data": [[date(t)["data"], "rp"] for t in ("00:00", "01:00")]}
    dataset, warnings = study(
        tmp_path,
        [*FUEL[2], "fix_ratio_in_out_unit_flow", 1],
        ["node", "gas", "has_state", True],
        ["node", "gas", "node_state_cap", 12],
        ["temporal_block", "day", "representative_periods_mapping", mapping],
        ["temporal_block", "rp", "block_end", date("01:00")],
        ["temporal_block", "rp", "weight", 2],
        more=[*FUEL, *BLOCKS, ["temporal_block", "rp"], ["model__default_temporal_block", ["study", "rp"]]],
        version=version,
    )
    assert cost(dataset) == expected
    assert ("long-term" in warnings) == (version == 7)


def test_the_names_of_2020(tmp_path):
    dataset, warnings = study(
        tmp_path,
        ["node", "gas", "has_state", "value_false"],
        ["node", "gas", "nodal_balance_sense", "none"],
        [*FUEL[2], "fix_ratio_in_out_unit_flow", 2],
        ["unit__from_node", ["plant", "gas"], "operating_cost", 1],
        ["unit__to_node", PLANT, "operating_cost", 3],
        more=[
            *FUEL,
            ["unit", "all"],
            ["unit_group__unit", ["all", "plant"]],
            ["units_on_resolution", ["all", "power"]],
            ["temporal_block", "day"],
            *(["node__temporal_block", [node, "day"]] for node in ("gas", "power")),
        ],
        parameter_definitions=[["node", "is_reserve_node", "value_false"]],
    )
    assert (cost(dataset), warnings) == (20 * (7 + 3 + 2), "")
    assert ("plant", "day") in dataset.entities["units_on__temporal_block"]
