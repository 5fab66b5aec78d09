"""What differs between two scenarios."""

import json

import pandas as pd
import pytest
from cases import near
from support import cli, new_database

import spinelike


@pytest.fixture
def db(tmp_path):
    """Coal at 20 with 1 t for each MWh meets 10 MW for two hours. In `green`, a tax makes wind pay."""
    db = spinelike.open(new_database(tmp_path))
    hours = ["2030-01-01T00:00", "2030-01-01T01:00"]
    with db.batch():
        db.add("model", "m", model_start=hours[0], model_end="2030-01-01T02:00")
        db.add("node", "power", demand=pd.Series([10, 10], hours))
        db.add("node", "co2", is_emission_node=True)
        db.add("unit", "coal")
        db.add("unit__to_node", "coal", "power", vom_cost=20, unit_capacity=50)
        db.add("unit__to_node", "coal", "co2")
        db.add("unit__node__node", "coal", "co2", "power", fix_ratio_out_out_unit_flow=1)
        db.add("unit", "wind", candidate_units=3, unit_investment_cost=120)
        db.add("unit__to_node", "wind", "power", unit_capacity=2)
        db.add_battery("battery", "power", 1, 4, charge_efficiency=0.5)
        db.set("node", "co2", alternative="tax", emission_price=30)
        db.set("node", "power", alternative="tax", demand=pd.Series([10, 12], hours))
        db.set("node", "battery", alternative="tax", node_state_cap=5, state_coeff=1)
        db.set_scenario("green", "tax")
    return db


def listed(frame):
    return [tuple(row) for row in frame.itertuples(index=False)]


def test_inputs_and_results(db):
    db.solve_scenarios(["Base", "green"])
    found = {section: listed(frame) for section, frame in db.compare("Base", "green").items()}
    assert [row[1:] for row in found["inputs"][1:]] == [
        ("battery", "node_state_cap", 4, 5),
        ("power", "demand", "mean 10 (2 rows)", "mean 11 (2 rows, 1 changed)"),
    ]
    assert (found["inputs"][0][2], found["inputs"][0][4]) == ("emission_price", 30)
    assert [row[4] for row in found["cost"]] == near([460, 360, 300, -200])
    assert found["capacity"] == [("wind", "to power", 0, 6, 6, "MW"), ("battery", "store", 4, 5, 1, "MWh")]
    assert [(row[0], row[4]) for row in found["energy"]] == [("wind", 12), ("coal", -10), ("power", 2)]
    assert found["emissions"] == [("co2", "emitted", 20, 10, -10, "t")]
    assert ("power", "mean price", 20, 50, 30, "per MWh") in found["prices"]


def test_the_command_folds_long_sections_and_json_has_all(db):
    db.solve_scenarios(["Base", "green"])
    assert "3 more" in cli("compare", db.path, "Base", "green", "--top", 1).out
    lines = map(json.loads, cli("compare", db.path, "Base", "green", "--json").out.splitlines())
    assert [line["change"] for line in lines if line["section"] == "cost"] == near([460, 360, 300, -200])
    assert cli("compare", db.path, "Base", "Base").out.startswith("No change in: inputs, cost")


def test_an_inactive_entity_is_one_difference_and_missing_results_are_named(db):
    db.execute("INSERT INTO entity_alternatives VALUES ('node', 'co2', 'tax', 0)")
    with pytest.warns(UserWarning, match="has not been solved"):
        found = db.compare("Base", "green")
    assert [row for row in listed(found["inputs"]) if row[1] == "co2"] == [("node", "co2", "active", "yes", "no")]
    assert found["cost"].empty


def test_old_results_and_unknown_scenarios_are_named(db):
    db.solve_scenarios(["Base", "green"])
    db.set("node", "co2", alternative="tax", emission_price=40)
    assert "'green': the inputs have changed" in cli("compare", db.path, "Base", "green").err
    done = cli("compare", db.path, "Base", "gren")
    assert (done.status, "Did you mean 'green'" in done.err) == (2, True)


def test_solving_all_scenarios_says_when_base_is_left_out_of_date(db):
    db.solve()
    assert "leaves Base out" not in cli("solve", db.path, "--all-scenarios").err
    db.set("unit", "wind", candidate_units=4)
    assert "leaves Base out" in cli("solve", db.path, "--all-scenarios").err
