"""Copying an entity, and adding a battery or a line in one call."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest
from cases import near
from support import DEMO, column, execute, new_database, rows

import spinelike

# Power costs 10 in the first hour and 100 in the second, when 9 MW are wanted.
MARKET = """
INSERT INTO model (name, model_start, model_end) VALUES ('m', '2030-01-01T00:00', '2030-01-01T02:00');
INSERT INTO node (name) VALUES ('power'), ('island');
INSERT INTO unit (name) VALUES ('market');
INSERT INTO unit__to_node (unit, node) VALUES ('market', 'power');
INSERT INTO time_series (class, entity, parameter, time, value) VALUES
  ('unit__to_node', 'market__power', 'vom_cost', '2030-01-01T00:00', 10),
  ('unit__to_node', 'market__power', 'vom_cost', '2030-01-01T01:00', 100),
  ('node', 'power', 'demand', '2030-01-01T00:00', 0), ('node', 'power', 'demand', '2030-01-01T01:00', 9);
"""


@pytest.fixture
def db(tmp_path):
    return spinelike.open(new_database(tmp_path, MARKET))


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({"power": 50, "energy": 50, "charge_efficiency": 0.8, "discharge_efficiency": 0.9}, 9 / 0.72 * 10),
        ({"power": 5, "energy": 50, "charge_efficiency": 0.8}, 5 * 10 + 5 * 100),
        ({"power": 50, "energy": 5, "discharge_efficiency": 0.8}, 5 * 10 + 5 * 100),
        ({"power": 50, "energy": 50, "initial_level": 4}, 5 * 10),
        ({"power": 50, "energy": 50, "self_discharge": 0.1}, 10 * 10),
        ({"power_cost": 2, "energy_cost": 3, "charge_efficiency": 0.9}, 10 * 10 + 10 * 2 + 9 * 3),
        ({"power": 4, "power_cost": 2, "energy": 50}, 4 * (10 + 2) + 5 * 100),
    ],
)
def test_a_battery(db, options, cost):
    db.execute("DELETE FROM node WHERE name = 'island'")
    db.add_battery("battery", "power", **options)
    run = db.solve()
    assert (run.objective, run.warnings) == (near(cost), [])


def test_a_battery_has_the_slices_of_its_node(db):
    db.add("temporal_block", "whole", resolution="2h")
    db.add("node__temporal_block", "power", "whole")
    execute(
        db.path, "INSERT INTO add_battery (name, node, power, energy, power_cost) VALUES ('b', 'power', '9', 9, '')"
    )
    assert db.solve().objective == near(4.5 * 2 * 55)
    assert column(db.path, "SELECT duration FROM result_node_state") == [2]


@pytest.mark.parametrize(
    ("ends", "options", "cost"),
    [
        (("island", "power"), {"capacity": 6}, 6 * 10 + 3 * 1000),
        (("island", "power"), {"capacity": 5, "efficiency": 0.8}, 5 * 10 + 5 * 1000),
        (("power", "island"), {"capacity_cost": 7, "efficiency": 0.9}, 10 * (10 + 7)),
        (("power", "island"), {"capacity_cost": 7, "capacity": 2.5}, 2.5 * (10 + 7) + 6.5 * 1000),
    ],
)
def test_a_line_carries_power_either_way(db, ends, options, cost):
    with db.batch():
        db.set("node", "island", node_slack_penalty=1000)
        db.add_line("cable", *ends, **options)
        db.set("node", "island", demand=pd.Series([9, 0], ["2030-01-01T00:00", "2030-01-01T01:00"]))
    assert db.solve().objective == near(cost + 9 * 100)


def test_bad_calls_are_refused(db):
    battery, line = (
        "add_battery (name, node, power, energy, charge_efficiency)",
        "add_line (name, node1, node2, capacity)",
    )
    with closing(sqlite3.connect(db.path)) as connection:
        for view, row, message in [
            (battery, ("island", "power", 1, 1, 1), "name is taken"),
            (battery, ("b", "power", 1, None, 1), "give energy, or give energy_cost"),
            (battery, ("b", "power", "5 MW", 1, 1), "power must be a number"),
            (battery, ("b", "power", 1, 1, 95), "at most 1"),
            (line, ("l", "power", "power", 1), "the same node"),
            (line, ("l", "power", "island", -1), "0 or more"),
            ("copy_entity", ("unit", "nothing", "new"), "names no entity"),
            ("copy_entity", ("node", "power", "island"), "that name already"),
            ("copy_entity", ("unit__to_node", "market__power", "new"), "class of objects"),
        ]:
            with pytest.raises(sqlite3.IntegrityError, match=message):
                connection.execute(f"INSERT INTO {view} VALUES ({', '.join('?' * len(row))})", row)


def test_a_refused_call_writes_nothing_of_its_batch(db):
    with pytest.raises(spinelike.InputError, match=r"node='powr'.*names no node"), db.batch():
        db.copy_entity("node", "power", "extra")
        db.add_battery("b", "powr", 1, 1)
    assert column(db.path, "SELECT name FROM node ORDER BY name") == ["island", "power"]


def test_a_copy_has_all_that_its_original_has(tmp_path):
    db = new_database(
        tmp_path,
        DEMO
        + """
        INSERT INTO unit (name) VALUES ('fleet');
        INSERT INTO node (name) VALUES ('ccgt');
        INSERT INTO unit__to_node (unit, node) VALUES ('fleet', 'ccgt');
        INSERT INTO entity_groups VALUES ('unit', 'fleet', 'ccgt');
        INSERT INTO entity_alternatives VALUES ('unit', 'ccgt', 'closed', 0);
        INSERT INTO unit_flow__unit_flow (unit1, node1, direction1, unit2, node2, direction2, max_ratio)
        VALUES ('ccgt', 'power', 'to_node', 'ccgt', 'gas', 'from_node', 1);
        INSERT INTO time_series VALUES ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'dear', '2030-01-01', 60),
          ('unit', 'ccgt', 'unit_availability_factor', 'Base', '2030-01-01', 0.5);
        INSERT INTO copy_entity (class, entity, name) VALUES ('unit', 'ccgt', 'twin');
        """,
    )
    for view in ("parameter_values", "time_series", "entity_groups", "entity_alternatives"):
        texts = list(map(str, rows(db, f"SELECT * FROM {view}")))
        originals = sorted(text.replace("ccgt", "twin") for text in texts if "ccgt" in text)
        assert sorted(text for text in texts if "twin" in text) == originals != []
    # The node of the same name is another entity.
    assert column(db, "SELECT node FROM unit__to_node WHERE unit = 'fleet'") == ["ccgt"]


def test_inserting_the_mark_of_a_series_points_to_the_copy(db):
    with pytest.raises(sqlite3.IntegrityError, match="copy_entity"):
        execute(db.path, "INSERT INTO node (name, demand) SELECT 'new', demand FROM node WHERE name = 'power'")


def test_a_batch_knows_its_shared_values_after_a_call(db):
    with db.batch():
        db.set("model", "m", shared_values={"load": 3})
        db.add_line("cable", "power", "island", 5)
        db.set("node", "island", demand="load")
    assert db.solve().objective == near(3 * 10 + 12 * 100)
