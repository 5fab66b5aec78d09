"""Spine files through `import` and `solve`."""

import json

import pytest
from spine_files import CASES, PLANT
from support import cli, new_database


@pytest.mark.skipif(not CASES.is_dir(), reason="needs ../shared")
def test_a_multi_stage_model_is_imported_and_its_stages_are_refused(tmp_path):
    db = new_database(tmp_path)
    assert cli("import", db, CASES / "examples/v0.11/multi_stage_model_tutorial.json").status == 0
    done = cli("solve", db)
    assert done.status == 2
    assert "stage 'LT_Stage': it belongs to multi-stage models" in done.err


def solve(folder, *values, encoding="utf-8"):
    """A day in which 10 MW cost 2 each."""
    values = [["node", "power", "demand", 10], ["unit__to_node", ["plant", "power"], "vom_cost", 2], *values]
    (folder / "model.txt").write_text(json.dumps({"entities": PLANT, "parameter_values": values}), encoding)
    db = new_database(folder)
    assert cli("import", db, folder / "model.txt").status == 0
    return cli("solve", db, "--json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_is_told_from_its_content_in_any_encoding(tmp_path, encoding):
    assert json.loads(solve(tmp_path, encoding=encoding).out)["objective"] == pytest.approx(480)


LACKING = {
    "Benders": ["model", "study", "model_type", "spineopt_benders"],
    "MGA": ["model", "study", "model_algorithm", "mga_algorithm"],
    "Monte Carlo": ["model", "study", "model_algorithm", "monte_carlo_algorithm"],
}


@pytest.mark.parametrize("feature", LACKING)
def test_a_lacking_feature_is_refused_by_name(tmp_path, feature):
    done = solve(tmp_path, LACKING[feature])
    assert done.status == 2
    assert feature in done.err
    assert LACKING[feature][2] in done.err


def test_a_lacking_feature_that_is_switched_off_is_harmless(tmp_path):
    values = [["node", "gas", "has_pressure", False], ["model", "study", "model_type", "spineopt_standard"]]
    assert json.loads(solve(tmp_path, *values).out)["objective"] == pytest.approx(480)
