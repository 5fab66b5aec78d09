import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spine_files import PLANT, PLANT_1_0, is_active, meaning, read, refusal, scenarios, value

from spinelike._data.dataset import RawSeries
from spinelike._errors import InputError
from spinelike._formats.spine import read_spine

FLOW = ["plant", "power"]
STAMPS = ["2030-01-01T00:00:00", "2030-01-01T02:00:00"]


def series(data, **index):
    return {"type": "time_series", "data": data, "index": index}


@pytest.mark.parametrize(
    ("entity_class", "entity", "parameter", "given", "raw"),
    [
        ("node", "power", "demand", 5, 5),
        ("node", "power", "has_state", True, "true"),
        ("node", "power", "fix_node_state", math.nan, "NaN"),
        ("node", "power", "balance_type", "none", "balance_type_none"),
        ("unit", "plant", "min_up_time", {"type": "duration", "data": "8h"}, "8h"),
        ("unit", "plant", "min_up_time", {"type": "duration", "data": 90}, "90m"),
        ("model", "study", "model_start", {"type": "date_time", "data": f"{STAMPS[0]}.0"}, STAMPS[0]),
        (
            "model",
            "study",
            "roll_forward",
            {"type": "array", "value_type": "duration", "data": ["1h", 30]},
            '["1h", "30m"]',
        ),
        ("unit__to_node", FLOW, "operating_points", {"type": "array", "data": [0.5, 1]}, "[0.5, 1]"),
        (
            "node",
            "power",
            "demand",
            series(dict(zip(STAMPS, [1, math.nan], strict=True))),
            RawSeries(STAMPS, [1, None]),
        ),
        ("node", "power", "demand", series([[STAMPS[0], 1], [STAMPS[1], 2]]), RawSeries(STAMPS, [1, 2])),
        ("node", "power", "demand", series([1, 2], start=STAMPS[0], resolution="2h"), RawSeries(STAMPS, [1, 2])),
        ("node", "power", "demand", series([1, 2]), '{"type":"time_series","data":[1,2],"index":{}}'),
        (
            "node",
            "power",
            "demand",
            {"type": "time_pattern", "data": {"h1-24": 3}},
            '{"type":"time_pattern","data":{"h1-24":3}}',
        ),
    ],
)
def test_values_become_what_a_person_would_type(tmp_path, entity_class, entity, parameter, given, raw):
    dataset, warnings = read(tmp_path, [entity_class, entity, parameter, given])
    assert list(dataset.values.values()) == [raw]
    assert not warnings


def test_both_layouts_give_the_same(tmp_path):
    values = [["node", "power", "demand", 5], ["unit__to_node", FLOW, "unit_capacity", 9]]
    new, _ = read(tmp_path, *values, entity_groups=[["node", "gas", "power"]])
    old, _ = read(
        tmp_path,
        entities=[],
        object_classes=[["node", "", None], "unit"],
        relationship_classes=[["unit__to_node", ["unit", "node"]]],
        objects=PLANT[:4],
        relationships=PLANT[4:],
        object_groups=[["node", "gas", "power"]],
        object_parameter_values=values[:1],
        relationship_parameter_values=values[1:],
    )
    assert meaning(old) == meaning(new)
    assert len(old.values) == 2


@pytest.mark.parametrize(("written", "given"), [("utf-8-sig", None), ("utf-16", None), ("cp1252", "cp1252")])
def test_encodings(tmp_path, written, given):
    (path := tmp_path / "model.json").write_text('{"entities": [["node", "Süd"]]}', encoding=written)
    assert read_spine(path, given)[0].entities == {"node": {("Süd",): None}}


def test_alternatives_are_ranked_by_the_one_they_come_before(tmp_path):
    rows = [["s", "Base", "low"], ["s", "high", None], ["s", "low", "high"]]
    assert read(tmp_path, scenario_alternatives=rows)[0].scenarios == {"s": ["Base", "low", "high"]}
    assert "'gone'" in refusal(tmp_path, scenario_alternatives=[["s", "Base", "gone"]])


def test_base_wins_where_a_scenario_ranks_it_higher(tmp_path):
    dataset, _ = read(
        tmp_path,
        ["node", "power", "demand", 1],
        ["node", "power", "demand", 2, "low"],
        ["node", "gas", "demand", 3, "low"],
        entity_alternatives=[["unit", ["plant"], "Base", True], ["unit", ["plant"], "low", False]],
        **scenarios(under=["low", "Base"], over=["Base", "low"]),
    )
    assert [value(dataset, "node", "power", "demand", name) for name in ("under", "over")] == [1, 2]
    assert [is_active(dataset, "unit", "plant", name) for name in ("under", "over")] == [True, False]
    assert value(dataset, "node", "gas", "demand", "under") == 3


def test_alternatives_that_spine_would_use_differently_are_reported(tmp_path):
    values = [["node", "power", "demand", 1], ["node", "gas", "demand", 2, "stray"]]
    _, warnings = read(tmp_path, *values, **scenarios(bare=["other"]))
    assert [warning.where for warning in warnings] == ["alternative 'stray'", "scenario 'bare'"]


def test_a_null_hides_the_value_below_it(tmp_path):
    dataset, _ = read(
        tmp_path,
        *(["node", "power", name, 7] for name in ("demand", "node_state_cap")),
        *(["node", "power", name, None, "cleared"] for name in ("demand", "node_state_cap", "state_coeff")),
        ["node", "gas", "demand", None],
        **scenarios(s=["Base", "cleared"]),
    )
    assert [value(dataset, "node", "power", name, "s") for name in ("demand", "node_state_cap")] == [0, "null"]
    assert len(dataset.values) == 4


INACTIVE = [["unit", [], "", None, False], ["model", [], "", None, False]]


def test_active_by_default_counts_only_in_a_file_that_runs_under_a_scenario(tmp_path):
    assert not read(tmp_path, entity_classes=INACTIVE)[0].activity
    dataset, warnings = read(tmp_path, entity_classes=INACTIVE, **scenarios(s=["Base"]))
    assert not dataset.activity
    assert "no scenario activates the model" in warnings[0].cause
    activity = [["model", ["study"], "Base", True], ["unit", ["plant"], "new", True]]
    ranked = scenarios(old=["Base"], new=["Base", "new"], under=["new", "Base"])
    dataset, _ = read(tmp_path, entity_classes=INACTIVE, entity_alternatives=activity, **ranked)
    assert [is_active(dataset, "unit", "plant", name) for name in ("old", "new", "under")] == [False, True, True]


def test_is_active_becomes_activity(tmp_path):
    dataset, warnings = read(
        tmp_path,
        ["unit", "plant", "is_active", False, "off"],
        ["node", "power", "is_active", "yes"],
        parameter_definitions=[["node", "is_active", False], ["unit", "is_active", True]],
        **scenarios(s=["Base", "off"]),
    )
    assert [is_active(dataset, "unit", "plant", name) for name in ("Base", "s")] == [True, False]
    assert [is_active(dataset, "node", name) for name in ("gas", "power")] == [False, True]
    assert not dataset.values
    assert not warnings


def test_an_edited_default_goes_to_the_entities_without_a_value(tmp_path):
    definitions = [
        ["node", "demand", 40],
        ["node", "balance_type", "balance_type_node"],
        ["node", "has_pressure", False],
        ["model", "model_end", {"type": "date_time", "data": "2000-01-02T00:00:00.0"}],
        ["model", "big_m", 1e6],
        ["unit", "unit_lead_time", {"type": "duration", "data": "0D"}],
    ]
    dataset, _ = read(tmp_path, ["node", "gas", "demand", 0], parameter_definitions=definitions)
    assert {key.elements: raw for key, raw in dataset.values.items()} == {("gas",): 0, ("power",): 40}


def test_the_default_lodf_tolerance_goes_only_to_a_commodity_with_outages(tmp_path):
    physics = [["commodity", name, "commodity_physics", f"commodity_physics_{name}"] for name in ("lodf", "ptdf")]
    definitions = [["commodity", "commodity_lodf_tolerance", 0.1]]
    dataset, _ = read(tmp_path, *physics, parameter_definitions=definitions, entities=[row[:2] for row in physics])
    assert {key.elements: raw for key, raw in dataset.values.items() if "tolerance" in key.parameter} == {
        ("lodf",): 0.1
    }


def test_an_edited_number_of_units_does_not_reach_candidates(tmp_path):
    dataset, _ = read(
        tmp_path,
        ["unit", "plant", "candidate_units", 2, "invest"],
        ["unit", "plant", "number_of_units", 5, "five"],
        parameter_definitions=[["unit", "number_of_units", 3]],
        **scenarios(invest=["Base", "invest"], both=["Base", "five", "invest"]),
    )
    assert [value(dataset, "unit", "plant", "number_of_units", s) for s in ("Base", "invest", "both")] == [3, 0, 5]


def test_an_authors_own_parameters_and_classes_are_reported(tmp_path):
    dataset, warnings = read(
        tmp_path,
        ["node", "power", "demands", 1],
        ["node", "power", "colour", "red"],
        ["owner", "city", "share", 1],
        entities=[*PLANT, ["owner", "city"]],
        parameter_definitions=[["node", "demands"]],
    )
    assert not dataset.values
    assert [each.where for each in warnings] == ["class 'owner'", "node 'power', demands", "node 'power', colour"]
    assert warnings[1].fix == "Did you mean 'demand'?"


def test_all_mistakes_come_at_once(tmp_path):
    message = refusal(
        tmp_path,
        ["unit__to_node", FLOW, "unit_capacty", 1],
        ["unit", "plant", "vom_cost", 1],
        ["node", "powr", "demand", 1],
        ["node", "gas", "demand", {"type": "time_series"}],
        entities=[*PLANT, ["unit__to_nod", FLOW], ["unit__to_node", ["plant"]], ["unit__to_node", ["plant", "heat"]]],
        entity_groups=[["node", "all", "gas"]],
    )
    for part in (
        "Did you mean 'unit_capacity'?",
        "belongs on class unit__from_node or unit__to_node",
        "Did you mean 'power'?",
        "node 'gas', demand: the time_series has no \"data\"",
        "Did you mean 'unit__to_node'?",
        "Give unit, node.",
        "there is no node 'heat'",
        "group 'all'",
    ):
        assert part in message


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("", "broken"),
        ("[1]", "not a Spine data file"),
        ('{"entities": 3}', "entities: 3 is not a list"),
        ('{"entities": [["node", "a"], ["node"]]}', 'entities, row 2: ["node"] has no entity'),
        ('{"entities": [["node", 7]]}', "has 7 for its entity"),
        ('{"entities": [["node", "\\ud800"]]}', "half a character"),
        ('{"entities": [], "entities": []}', "appears twice"),
        ('{"parameter_values": [["node", "a", "demand", 1], ["node", "a", "demand", 2]]}', "given twice"),
        pytest.param('{"entities": ' + "[" * 100_000, "json_depth", id="deep"),
    ],
)
def test_a_malformed_file_is_refused_at_its_place(tmp_path, text, part):
    (path := tmp_path / "model.json").write_text(text)
    with pytest.raises(InputError) as caught:
        read_spine(path)
    assert str(path) in str(caught.value)
    assert part in str(caught.value)


PAIR = ["gas", "plant", "plant", "power"]
WORDS = st.sampled_from(["type", "data", "array", "map", "duration", "time_series", "binary", "node", "plant", "gas"])
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.data())
def test_whatever_replaces_a_field_raises_only_our_own_error(tmp_path, data):
    content = json.loads(
        json.dumps(
            {
                "entity_classes": [["unit", [], "", None, False]],
                "entities": [*PLANT_1_0, ["unit_flow__unit_flow", PAIR], ["grid", "ac"], ["node__grid", ["gas", "ac"]]],
                "parameter_definitions": [["settings", "version", 22], ["unit", "existing_units", 2]],
                "parameter_values": [
                    ["unit", "plant", "investment_variable_type", "binary", "a"],
                    ["unit", "plant", "investment_count_max_cumulative", 3],
                    ["unit", "plant", "out_of_service_count_fix", 1],
                    ["grid", "ac", "physics_type", "voltage_angle_physics"],
                    ["unit_flow__unit_flow", PAIR, "flow_ratio_start_flow", 2],
                ],
                "entity_alternatives": [["unit", ["plant"], "a", True]],
                **scenarios(s=["a", "Base"]),
            }
        )
    )
    row = data.draw(st.sampled_from([row for rows in content.values() for row in rows]))
    row[data.draw(st.integers(0, len(row) - 1))] = data.draw(ANY_JSON)
    (path := tmp_path / "model.json").write_text(json.dumps(content))
    try:
        dataset, _ = read_spine(path)
    except InputError as error:
        assert error.mistakes
    else:
        assert all(key.elements in dataset.entities[key.entity_class] for key in dataset.values)


def test_a_model_without_scenarios_runs_with_its_inactive_entities_as_in_spineopt(tmp_path):
    dataset, (warning,) = read(tmp_path, entity_alternatives=[["unit", ["plant"], "Base", False]])
    assert [is_active(dataset, "unit", "plant", name) for name in ("Base", "without_inactive")] == [True, False]
    assert "--scenario without_inactive" in warning.fix


def test_a_class_with_stray_spaces_is_no_class_of_the_authors(tmp_path):
    assert "Did you mean 'node'?" in refusal(tmp_path, [" node ", "power", "demand", 1])
