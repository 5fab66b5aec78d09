"""Spine files through `import` and `solve`."""

import json

import pytest
from spine_files import PLANT, PLANT_1_0
from support import cli, new_database


def solve(folder, *values, encoding="utf-8", entities=PLANT):
    """A day in which 10 MW cost 2 each."""
    values = [["node", "power", "demand", 10], ["unit__to_node", ["plant", "power"], "vom_cost", 2], *values]
    (folder / "model.txt").write_text(json.dumps({"entities": entities, "parameter_values": values}), encoding)
    db = new_database(folder)
    assert cli("import", db, folder / "model.txt").status == 0
    return cli("solve", db, "--json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_is_told_from_its_content_in_any_encoding(tmp_path, encoding):
    assert json.loads(solve(tmp_path, encoding=encoding).out)["objective"] == pytest.approx(480)


def test_the_algorithms_go_by_their_names_in_1_0(tmp_path):
    values = {"investment_count_max_cumulative": 9, "unit_investment_cost": 20, "mga_investment_active": True}
    values = [["unit", "plant", *each] for each in values.items()]
    values += [["unit__to_node", ["plant", "power"], "capacity_per_unit", 10], ["model", "study", "mga_max_slack", 0.1]]
    done = solve(tmp_path, *values, ["model", "study", "model_algorithm", "mga_algorithm"], entities=PLANT_1_0)
    found = [(line["scenario"], line["objective"]) for line in map(json.loads, done.out.splitlines())]
    assert found == [("Base", pytest.approx(500)), ("Base/mga_1", pytest.approx(550))]


def test_a_feature_that_is_switched_off_is_harmless(tmp_path):
    values = [["node", "gas", "has_pressure", False], ["model", "study", "model_type", "spineopt_standard"]]
    assert json.loads(solve(tmp_path, *values).out)["objective"] == pytest.approx(480)
