"""Which alternatives a run sees."""

import json

import pytest
from spine_files import read, refusal, scenarios
from spine_study import ENTITIES, HORIZON, NUMBERS, PLANT, cost, solved, study

from spinelike._errors import InputError
from spinelike._formats.spine import read_spine


def price(amount, alternative):
    return ["unit__to_node", PLANT, "vom_cost", amount, alternative]


@pytest.mark.parametrize(("names", "winner"), [(["low", "high"], 1), (["update"], 1), (["Alt"], 7)])
def test_without_a_scenario_all_alternatives_count_and_the_last_by_name_wins(tmp_path, names, winner):
    prices = [price(number, name) for number, name in enumerate(names, 1)]
    dataset, warnings = study(tmp_path, *prices, ["node", "power", "demand", 20, "more"])
    assert cost(dataset) == 2 * 20 * winner
    assert "uses all alternatives" in warnings
    assert "the last by name wins" in warnings


def test_without_a_scenario_no_alternative_switches_an_entity_off(tmp_path):
    dataset, _ = study(tmp_path, price(3, "new"), entity_alternatives=[["unit", ["plant"], "new", False]])
    assert cost(dataset) == 60


def test_a_file_that_is_added_to_a_model_leaves_base_alone(tmp_path):
    existing, _ = study(tmp_path)
    path = tmp_path / "more.json"
    path.write_text(json.dumps({"entities": ENTITIES, "parameter_values": [price(3, "cheap")]}))
    assert read_spine(path, existing=existing)[0].scenarios == {}
    existing.scenarios["low"] = ["cheap"]
    assert read_spine(path, existing=existing)[1] == []


def test_in_a_part_of_a_study_what_an_alternative_switches_on_is_off_elsewhere(tmp_path):
    dataset, _ = read(
        tmp_path,
        entities=[["unit", "old"], ["unit", "new"]],
        entity_classes=[["unit", [], None, None, False]],
        entity_alternatives=[["unit", ["new"], "built", True]],
    )
    assert dataset.activity == {("unit", ("new",), "Base"): False, ("unit", ("new",), "built"): True}


def test_a_scenario_with_its_own_horizon_sees_nothing_of_a_base_that_it_does_not_list(tmp_path):
    own = [[*row, "own"] for row in (*HORIZON, *NUMBERS)]
    dataset, warnings = study(
        tmp_path,
        *own,
        ["unit__to_node", PLANT, "unit_capacity", 4],
        entity_alternatives=[["unit", ["dear"], "own", True], ["unit", ["plant"], "Base", False]],
        **scenarios(alone=["own"], both=["Base", "own"]),
    )
    assert [cost(dataset, "alone"), cost(dataset, "both"), warnings] == [140, 1000, ""]


def test_a_base_with_nothing_to_solve_is_refused_with_the_scenarios_that_have(tmp_path):
    numbers = [[*row, "data"] for row in NUMBERS]
    dataset, _ = study(tmp_path, *numbers, base=HORIZON, **scenarios(bau=["Base", "data"], idle=["Base"]))
    with pytest.raises(InputError, match=r"nothing to solve\. Choose a scenario with --scenario: bau\.$"):
        solved(dataset)
    assert cost(dataset, "bau") == 140


def test_a_base_with_costs_and_no_demand_is_told_so(tmp_path):
    dataset, _ = study(tmp_path, [*NUMBERS[0], "data"], base=HORIZON + NUMBERS[1:], **scenarios(bau=["Base", "data"]))
    assert [warning.cause for warning in solved(dataset).warnings] == ["it has no demand: only other scenarios do"]


@pytest.mark.parametrize(
    "row",
    [
        ["node", "power", "demand", {"type": "time_series"}],
        ["node", "power", "demnd", 1],
        ["node", "powr", "demand", 1],
        ["unit", "plant", "is_active", "perhaps"],
    ],
)
def test_a_doubtful_value_stops_the_import_only_if_a_scenario_uses_it(tmp_path, row):
    dataset, warnings = study(tmp_path, [*row, "draft"], **scenarios(bau=["Base"]))
    assert cost(dataset, "bau") == 140
    assert "no scenario uses that alternative" in warnings
    assert "draft" in refusal(tmp_path, [*row, "draft"], entities=ENTITIES, **scenarios(bau=["Base", "draft"]))
