"""The Python API: editing with Python's and pandas's values, solving, and reading frames."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from support import DEMO, column, new_database, rows

import spinelike

HOURS = pd.date_range("2030-01-01", periods=3, freq="h")


@pytest.fixture
def db(tmp_path):
    return spinelike.open(new_database(tmp_path, DEMO))


def test_the_public_names_are_few_and_none_is_solve():
    assert [name for name in dir(spinelike) if name.islower() and callable(getattr(spinelike, name))] == [
        "create",
        "open",
    ]
    assert all(getattr(spinelike, name) for name in spinelike.__all__)


def test_a_model_built_from_python_values_solves(tmp_path):
    db = spinelike.create(tmp_path / "db.sqlite")
    with db.batch():
        db.add("model", "demo", model_start=datetime(2030, 1, 1), model_end=np.datetime64("2030-01-01T03:00"))
        db.add("node", "gas", balance_type="none")
        db.add("node", "power", demand=pd.Series([40, 80, 0], HOURS))
        db.add("unit", "ccgt", online_variable_type="binary", min_up_time=timedelta(hours=1))
        db.add("unit__from_node", "ccgt", "gas", fuel_cost=np.int64(30))
        db.add("unit__to_node", "ccgt", "power", unit_capacity=100, operating_points=np.array([0.5, 1]))
        ratio = {"fix_ratio_in_out_unit_flow": (1.6, 2), "fix_units_on_coefficient_in_out": 10}
        db.add("unit__node__node", "ccgt", "gas", "power", **ratio)
    run = db.solve()
    assert (run.status, run.solved, run.objective, sum(run.costs.values())) == ("optimal", True, 6720, 6720)
    gas = db.results("unit_flow").query("node == 'gas'").set_index("time")["value"]
    assert gas.to_dict() == dict(zip(HOURS, [74, 150, 0], strict=True))


def test_a_zoned_series_keeps_the_long_day(db):
    day = pd.date_range("2030-10-27", "2030-10-28", freq="h", tz="Europe/Berlin")
    db.set("model", "demo", model_start=day[0], model_end=day[-1])
    db.set("node", "power", demand=pd.Series(40, day[:-1]))
    assert db.solve().objective == pytest.approx(25 * 74 * 30)
    assert list(db.results("units_on")["time"]) == list(day[:-1])


def test_scenarios_are_set_solved_and_read_apart(db):
    db.set("unit__from_node", "ccgt", "gas", alternative="dear", fuel_cost=60)
    db.set_scenario("high", "dear")
    runs = db.solve_scenarios(["high", "Base"])
    assert {name: run.objective for name, run in runs.items()} == {"high": 13440, "Base": 6720}
    assert db.results("cost", "high")["value"].sum() == 13440
    assert set(db.results("summary_energy")["scenario"]) == {"Base", "high"}
    db.set("unit__from_node", "ccgt", "gas", alternative="dear", fuel_cost=None)
    with pytest.warns(UserWarning, match="'high': the inputs have changed"):
        db.results("cost")


def test_no_solution_is_a_status_with_findings(db):
    db.set("node", "power", demand=137)
    run = db.solve()
    assert (run.status, run.solved, run.objective) == ("infeasible", False, None)
    assert "short of 37" in run.findings[0].message


def test_sql_takes_scripts_and_numpy_parameters(db):
    db.execute("INSERT INTO node (name) VALUES ('a;b'); -- one; two\nINSERT INTO node (name) VALUES ('c')")
    db.add_members("node", "group", "a;b", "c")
    db.execute("UPDATE node SET demand = ? WHERE name IN (SELECT member FROM entity_groups)", [np.int64(3)])
    found = db.query("SELECT name FROM node WHERE demand = :demand ORDER BY name", {"demand": np.float32(3)})
    assert found["name"].tolist() == ["a;b", "c"]


def in_a_batch_that_fails(db):
    with db.batch():
        db.add("node", "heat")
        db.add("unit__to_node", "boiler", "heat")


def solve_inside_a_batch(db):
    with db.batch():
        db.add("node", "heat")
        db.solve()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda db: db.add("nodes", "a"), "Did you mean 'node'"),
        (lambda db: db.add("node", "a", demnd=1), "Did you mean 'demand'"),
        (lambda db: db.add("node", None), "not a name"),
        (lambda db: db.set("node", "powr", demand=1), "Did you mean 'power'"),
        (lambda db: db.set("unit__to_node", "ccgt__power", vom_cost=1), "Give: unit, node"),
        (lambda db: db.set("node", "power", demand=float("nan")), "node 'power', demand"),
        (lambda db: db.set("node", "power", demand=pd.Series([1, 2])), "not by time"),
        (lambda db: db.set("node", "power", demand=pd.DataFrame({"a": 1}, HOURS)), "one of its columns"),
        (lambda db: db.set("node", "power", alternative=" ", demand=1), "has no name"),
        (lambda db: db.set_scenario("high", ["dear"]), "not a name"),
        (lambda db: db.execute("DELETE FROM unit; INSERT INTO node (name) VALUES ('gas')"), "exists already"),
        (lambda db: db.query("DELETE FROM unit"), "Run it with execute"),
        (lambda db: db.results("unit_flows"), "Did you mean 'unit_flow'"),
        (lambda db: db.results("cost", "high"), "has no run"),
        (lambda db: db.solve_scenarios(jobs=0), "jobs"),
        (in_a_batch_that_fails, "no unit 'boiler'"),
        (solve_inside_a_batch, "after the with block"),
    ],
)
def test_misuse_is_explained_and_changes_nothing(db, misuse, message):
    before = db.path.read_bytes()
    with pytest.raises(spinelike.InputError, match=message):
        misuse(db)
    assert db.path.read_bytes() == before


def test_check_raises_every_mistake(db):
    assert db.check() == []
    db.execute("UPDATE unit__to_node SET unit_capacity = 'lots'; UPDATE unit SET min_up_time = 'long'")
    with pytest.raises(spinelike.InputError) as caught:
        db.check()
    assert len(caught.value.mistakes) == 2


def test_a_model_survives_export_and_import(db, tmp_path):
    db.export(tmp_path / "model.json")
    other = spinelike.open(new_database(tmp_path, name="other.sqlite"))
    other.import_file(tmp_path / "model.json")
    assert other.solve().objective == pytest.approx(6720)


def test_emissions_are_summed_apart_from_energy(db):
    with db.batch():
        db.add("node", "co2", is_emission_node=True)
        db.add("unit__to_node", "ccgt", "co2")
        db.add("unit__node__node", "ccgt", "co2", "gas", fix_ratio_out_in_unit_flow=0.2)
    db.solve()
    assert rows(db.path, "SELECT node, emission FROM summary_emission") == [("co2", pytest.approx(0.2 * 224))]
    assert column(db.path, "SELECT node FROM summary_energy") == ["gas", "power"]


def test_the_model_can_be_asked_and_shown(db, tmp_path):
    assert "fix_ratio_in_out_unit_flow" in db.explain("ccgt")
    assert "MW" in db.describe("unit_capacity")
    db.solve()
    assert any(figure.data for figure in db.figures().values())
    assert db.report(tmp_path / "page.html") == []
    assert "ccgt" in (tmp_path / "page.html").read_text(encoding="utf-8")
