"""Values that are given by a name in the model's shared_values."""

import json

import pytest
from cases import Case, at, mapped, near, series
from support import new_database

import spinelike


def town(shared, demand="load"):
    return Case(2, shared_values=shared).node(demand=demand).output(vom_cost="price")


@pytest.mark.parametrize("form", [mapped, dict])
def test_a_name_stands_for_its_value(form):
    load = {"type": "time_pattern", "data": {"h1-1": 1, "h2-24": 2}}
    solved = town(form({"load": load, "price": 5})).solve()
    assert (solved.objective, solved.warnings) == (near(15), "")


def test_a_leaf_of_a_map_can_be_a_name():
    case = town(mapped({"load": series(1, 2), "price": 5}), mapped({"now": "load", "low": "load", "high": 10})).fan()
    assert case.cost() == near(5 * (1 + 0.75 * 2 + 0.25 * 10))


def test_mistakes_name_the_shared_value():
    assert "shared_values has no 'lood'. Did you mean 'load'?" in town({"load": 1, "price": 5}, "lood").refusal()
    assert "from shared_values 'load'" in town({"load": "8h", "price": 5}).refusal()
    assert "not a map from names to values" in town(5).refusal()
    assert "refers to 'spare'" in town({"load": 1, "price": 5, "spare": 1}).warnings()


@pytest.mark.parametrize("target", ["study.json", "tables"])
def test_names_survive_python_and_every_export(tmp_path, target):
    db = spinelike.open(new_database(tmp_path))
    with db.batch():
        db.add("model", "m", model_start=at(0), model_end=at(2), shared_values={"load": 3, "price": 5, "rest": "2h"})
        db.add("node", "power", demand="load")
    db.add("unit", "plant", min_down_time="rest")
    db.add("unit__to_node", "plant", "power", vom_cost="price")
    with pytest.raises(spinelike.InputError):
        db.set("node", "power", demand="lood")
    db.export(tmp_path / target)
    (tmp_path / "copy").mkdir()
    copy = spinelike.open(new_database(tmp_path / "copy"))
    copy.import_file(tmp_path / target)
    assert copy.solve().objective == near(30)
    if target.endswith("json"):
        values = {row[2]: row[3] for row in json.loads((tmp_path / target).read_text())["parameter_values"]}
        assert dict(values["shared_values"]["data"])["rest"] == {"type": "duration", "data": "2h"}
        assert values["demand"] == "load"


def test_a_broken_map_in_a_table_is_named_by_its_cell(tmp_path):
    (tmp_path / "model.csv").write_text("name,shared_values\nm,load=3\n")
    with pytest.raises(spinelike.InputError, match=r"line 2.*not a map from names to values"):
        spinelike.open(new_database(tmp_path)).import_file(tmp_path / "model.csv")
