import json
from copy import deepcopy

import pytest
from spine_files import SHARED_FILES, case_name, meaning, value

from spinelike._data.dataset import Dataset, RawSeries, ValueKey
from spinelike._errors import InputError
from spinelike._formats.spine import read_spine, write_spine

PAIR = "unit_flow__unit_flow"
GAS, POWER, HEAT = ("plant", "gas", "from_node"), ("plant", "power", "to_node"), ("plant", "heat", "to_node")


def plant():
    dataset = Dataset()
    dataset.add("model", "study", model_start="2030-01-01 00:00", model_end="2030-01-01T03:00")
    dataset.add("node", "gas", balance_type="none")
    dataset.add("node", "heat", nodal_balance_sense=">=", has_state=0)
    dataset.add("node", "power", demand=RawSeries([f"2030-01-01T0{hour}:00" for hour in range(3)], [40, 80, 0]))
    dataset.add("unit", "plant", online_variable_type="binary", min_up_time="2 hours", initial_units_on=0)
    dataset.add("unit__from_node", "plant", "gas", fuel_cost="30")
    dataset.add("unit__to_node", "plant", "power", unit_capacity=100, operating_points="[0.5, 1]")
    dataset.add("unit__to_node", "plant", "heat")
    dataset.add(PAIR, *GAS, *POWER, fix_ratio="[1.6, 2]", fix_units_on_coefficient=10, start_flow=5)
    return dataset


def everything():
    dataset = plant()
    dataset.add(PAIR, *HEAT, *POWER, fix_ratio=0.5, start_flow=1)
    dataset.add("node", 'Süd "x"', demand='{"type": "time_pattern", "data": {"h1-6;WD1,h7": 2}}')
    dataset.add("node", "all", balance_type="none", fix_node_state="NaN")
    dataset.add("output", "unit_flow", output_resolution="1D")
    dataset.groups["node", "all", "heat"] = None
    dataset.alternatives.append("dear")
    dataset.values[ValueKey("unit__from_node", ("plant", "gas"), "fuel_cost", "dear")] = 60
    dataset.activity["node", ("all",), "dear"] = False
    dataset.scenarios["winter"] = ["dear"]
    return dataset


def exported(folder, dataset):
    warnings = write_spine(dataset, folder / "out.json")
    return json.loads((folder / "out.json").read_text()), warnings


def test_values_get_spines_types(tmp_path):
    content, _ = exported(tmp_path, everything())
    values = {row[2]: row[3] for row in content["parameter_values"] if row[4] == "Base"}
    assert values["model_start"] == {"type": "date_time", "data": "2030-01-01T00:00:00"}
    assert values["min_up_time"] == {"type": "duration", "data": "2h"}
    assert values["output_resolution"] == {"type": "duration", "data": "1D"}
    assert values["operating_points"] == {"type": "array", "value_type": "float", "data": [0.5, 1]}
    assert values["online_variable_type"] == "unit_online_variable_type_binary"
    assert values["has_state"] is False
    assert values["fuel_cost"] == 30
    assert ["settings", "version", 21] in content["parameter_definitions"]
    assert content["scenario_alternatives"] == [
        ["Base", "Base", None],
        ["winter", "Base", "dear"],
        ["winter", "dear", None],
    ]


def test_time_and_certainty_are_spelt_out(tmp_path):
    dataset = plant()
    dataset.add("unit", "plant", candidate_units=1)
    before = deepcopy(dataset)
    content, warnings = exported(tmp_path, dataset)
    for entity in (
        ["model__default_temporal_block", ["study", "hourly"], None],
        ["model__default_investment_temporal_block", ["study", "investments"], None],
        ["model__default_stochastic_structure", ["study", "deterministic"], None],
        ["stochastic_structure__stochastic_scenario", ["deterministic", "realization"], None],
    ):
        assert entity in content["entities"]
    assert not warnings
    assert dataset == before


def test_a_block_that_nothing_names_is_linked_to_what_runs_on_it(tmp_path):
    dataset = plant()
    dataset.add("temporal_block", "daily", resolution="1D")
    assert ["model__default_temporal_block", ["study", "daily"], None] in exported(tmp_path, dataset)[0]["entities"]
    dataset.add("temporal_block", "fine")
    dataset.add("node__temporal_block", "power", "fine")
    content, warnings = exported(tmp_path, dataset)
    links = {tuple(row[1]) for row in content["entities"] if row[0].endswith("_temporal_block")}
    assert links == {("power", "fine"), ("gas", "daily"), ("heat", "daily")}
    assert [warning.where for warning in warnings] == ["unit 'plant'"]


def test_flow_pairs_are_lowered_only_where_that_is_exact(tmp_path):
    _, warnings = exported(tmp_path, everything())
    dataset, _ = read_spine(tmp_path / "out.json")
    lowered = ("fix_ratio_in_out_unit_flow", "fix_units_on_coefficient_in_out", "unit_start_flow")
    assert [value(dataset, "unit__node__node", "plant__gas__power", name) for name in lowered] == ["[1.6, 2.0]", 10, 5]
    assert list(dataset.entities[PAIR]) == [HEAT + POWER]
    assert value(dataset, PAIR, "__".join(HEAT + POWER), "start_flow") == 1
    assert [warning.where for warning in warnings] == [f"class '{PAIR}'"]


def test_a_start_flow_does_not_spread_to_another_ratio_of_the_same_nodes(tmp_path):
    dataset = plant()
    dataset.add("unit__node__node", "plant", "gas", "power", fix_ratio_out_in_unit_flow=1)
    exported(tmp_path, dataset)
    assert list(read_spine(tmp_path / "out.json")[0].entities[PAIR]) == [GAS + POWER]


def test_a_part_load_ratio_stays_with_its_own_pair_of_flows(tmp_path):
    dataset = plant()
    dataset.add(PAIR, *GAS, *POWER, ratio_at_minimum_load=3)
    del dataset.values[ValueKey(PAIR, GAS + POWER, "start_flow")]
    _, warnings = exported(tmp_path, dataset)
    back = read_spine(tmp_path / "out.json")[0]
    assert value(back, "unit__node__node", "plant__gas__power", "ratio_at_minimum_load") == 3
    assert any("ratio_at_minimum_load" in each.where and "will ignore it" in each.cause for each in warnings)

    dataset.add(PAIR, "plant", "gas", "to_node", "plant", "power", "from_node", fix_ratio=1)
    exported(tmp_path, dataset)
    assert list(read_spine(tmp_path / "out.json")[0].entities[PAIR]) == [GAS + POWER]


def test_a_curve_that_is_not_convex_is_ordered(tmp_path):
    dataset = plant()
    dataset.add(PAIR, *GAS, *POWER, fix_ratio="[3, 2]")
    content, warnings = exported(tmp_path, dataset)
    assert ["unit__to_node", ["plant", "power"], "ordered_unit_flow_op", True, "Base"] in content["parameter_values"]
    assert "not convex" in warnings[0].cause


def test_zoned_times_go_onto_the_clock_of_model_start(tmp_path):
    dataset = Dataset()
    dataset.add("node", "power", demand=RawSeries(["2030-01-01T00:00Z", "2030-01-01T01:00Z"], [1, 2]))
    dataset.add("model", "study", model_start="2030-01-01T02:00+02:00")
    content, warnings = exported(tmp_path, dataset)
    assert content["parameter_values"][0][3]["data"] == {"2030-01-01T02:00:00": 1, "2030-01-01T03:00:00": 2}
    assert "zone" in warnings[0].cause


def test_a_failed_export_leaves_the_folder_as_it_was(tmp_path):
    (path := tmp_path / "out.json").write_text("earlier")
    (tmp_path / "folder.json").mkdir()
    dataset = plant()
    with pytest.raises(InputError, match="cannot be written"):
        write_spine(dataset, tmp_path / "folder.json")
    dataset.add("unit", "plant", min_up_time="soon", start_up_cost="much")
    with pytest.raises(InputError) as caught:
        write_spine(dataset, path)
    assert len(caught.value.mistakes) == 2
    assert path.read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("path", SHARED_FILES, ids=case_name)
def test_a_shared_case_survives_the_round_trip(tmp_path, path):
    dataset, _ = read_spine(path)
    assert not write_spine(dataset, tmp_path / "out.json")
    again, warnings = read_spine(tmp_path / "out.json")
    assert meaning(again) == meaning(dataset)
    assert again.activity == dataset.activity
    assert again.scenarios.items() >= dataset.scenarios.items()
    assert not warnings


VARIED = ("d_time_values", "t_fixed_state_by_analysis_time", "representative_periods")


@pytest.mark.parametrize(
    "path",
    [None, *(each for each in SHARED_FILES if each.stem in VARIED and each.parent.name != "v1.0")],
    ids=lambda path: path and path.stem,
)
def test_spinedb_api_loads_the_export_and_its_database_reads_back(tmp_path, path):
    spinedb_api = pytest.importorskip("spinedb_api")
    from spinelike._formats.toolbox import read_toolbox

    content, _ = exported(tmp_path, read_spine(path)[0] if path else everything())
    with spinedb_api.DatabaseMapping(f"sqlite:///{tmp_path / 'toolbox.sqlite'}", create=True) as database:
        _, errors = spinedb_api.import_data(
            database, unparse_value=spinedb_api.parameter_value.dump_db_value, **content
        )
        assert not errors
        database.commit_session("Import")
        parsed = [spinedb_api.from_database(row["value"], row["type"]) for row in database.get_items("parameter_value")]
    database.close()
    assert len(parsed) == len(content["parameter_values"])
    from_toolbox, from_json = read_toolbox(tmp_path / "toolbox.sqlite")[0], read_spine(tmp_path / "out.json")[0]
    assert meaning(from_toolbox) == meaning(from_json)
    assert (from_toolbox.scenarios, from_toolbox.activity) == (from_json.scenarios, from_json.activity)
