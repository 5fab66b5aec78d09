"""The input views, used as a plain SQLite client would."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import sqlalchemy
from support import DEMO, column, execute, new_database, rows

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import RawSeries, ValueKey
from spinelike._store import files
from spinelike._store.column_order import parameter_columns
from spinelike._store.inputs import read_snapshot

SERIES = "INSERT INTO time_series (class, entity, parameter, time, value) VALUES "
VALUES = "INSERT INTO parameter_values (class, entity, parameter, value) VALUES "
PAIR = "INSERT INTO unit_flow__unit_flow (unit1, node1, direction1, unit2, node2, direction2, fix_ratio) VALUES "
RATIO = PAIR + "('ccgt', 'gas', 'from_node', 'ccgt', 'power', 'to_node', 2);"
EXTRAS = """
INSERT INTO node (name) VALUES ('all');
INSERT INTO entity_groups VALUES ('node', 'all', 'power'), ('node', 'all', 'gas');
INSERT INTO entity_alternatives VALUES ('node', 'power', 'high', 'false');
INSERT INTO parameter_values VALUES ('unit__to_node', 'ccgt__power', 'unit_capacity', 'high', 200);
INSERT INTO scenario_alternatives VALUES ('big', 'high', 1);
"""


@pytest.fixture
def db(tmp_path):
    return new_database(tmp_path, DEMO + RATIO + EXTRAS)


def read(path):
    with files.reading(path) as connection:
        return read_snapshot(connection).dataset


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_the_shell_writes_and_imports_csv(tmp_path):
    db = new_database(tmp_path)
    (tmp_path / "rows.csv").write_text("node,gas,demand,,2030-01-01T00:00,5\nnode,gas,demand,,2030-01-01T01:00,\n")
    script = DEMO + ".import --csv rows.csv time_series\n"
    subprocess.run(["sqlite3", "-bail", db], input=script, text=True, check=True, cwd=tmp_path)
    values = read(db).values
    assert values[ValueKey("unit__to_node", ("ccgt", "power"), "operating_points")] == "[0.5, 1]"
    assert values[ValueKey("node", ("gas",), "demand")].values == ["5", None]


def test_every_column_of_every_class_is_written_read_and_cleared(tmp_path):
    db = new_database(tmp_path)
    with closing(sqlite3.connect(db)) as connection:
        for name, entity_class in sorted(CLASSES.items(), key=lambda item: len(item[1].dimensions)):
            keys = ["to_node" if d == "direction" else "x" for d in entity_class.dimensions] or ["x"]
            row = (*keys, *range(len(PARAMETERS[name])))
            connection.execute(f'INSERT INTO "{name}" VALUES ({", ".join("?" * len(row))})', row)
            cursor = connection.execute(f'SELECT * FROM "{name}"')
            assert [c[0] for c in cursor.description] == [*entity_class.columns, *parameter_columns(name)]
            assert cursor.fetchall() == [row]
        total = connection.execute("SELECT count(*) FROM parameter_definitions").fetchone()
        assert connection.execute("SELECT count(*) FROM parameter_values").fetchone() == total
        for name in (name for name, entity_class in CLASSES.items() if not entity_class.dimensions):
            connection.execute(f"UPDATE \"{name}\" SET name = 'y'")
        assert not connection.execute("SELECT * FROM _entity WHERE '_' || name || '_' GLOB '*_x_*'").fetchall()
        for name in (name for name, entity_class in CLASSES.items() if not entity_class.dimensions):
            connection.execute(f'DELETE FROM "{name}"')
        assert connection.execute("SELECT id FROM _entity UNION SELECT id FROM _value").fetchall() == []


@pytest.mark.parametrize("value", [1, 1.0, "1", "007", "1e3", 0.1 + 0.2, "true", float("inf"), "it's"])
def test_values_are_kept_as_typed(db, value):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("INSERT INTO node (name, demand) VALUES ('a', ?)", (value,))
        connection.execute("UPDATE node SET demand = ? WHERE name = 'gas'", (value,))
        connection.execute(VALUES + "('node', 'all', 'demand', ?)", (value,))
        connection.execute("UPDATE time_series SET value = ?", (value,))
    found = column(db, "SELECT demand FROM node WHERE name <> 'power' UNION ALL SELECT value FROM time_series")
    assert list(map(repr, found)) == [repr(value)] * 6


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("INSERT INTO node (name) VALUES ('gas')", "exists already"),
        ("INSERT OR REPLACE INTO node (name) VALUES ('gas')", "exists already"),
        ("INSERT INTO node (name) VALUES ('new'), (' ')", "name is missing"),
        ("INSERT INTO node (demand) VALUES (1)", "name is missing"),
        ("UPDATE node SET name = 'gas' WHERE name = 'power'", "exists already"),
        ("INSERT INTO unit__to_node (unit, node) VALUES ('ccgt', 'heat')", "names no node that exists"),
        ("INSERT INTO unit__to_node (unit, node) VALUES ('gas', 'power')", "names no unit that exists"),
        ("UPDATE unit__node__node SET node2 = 'heat'", "node2 names no node"),
        (PAIR + "('ccgt', 'gas', 'in', 'ccgt', 'power', 'to_node', 2)", "direction1 must be"),
        (PAIR + "('ccgt', 'gas', 'from_node', 'ccgt', 'power', 'from_node', 2)", "direction2. is no flow"),
        (VALUES + "('nodes', 'gas', 'demand', 1)", "unknown class"),
        (VALUES + "('node', 'oil', 'demand', 1)", "names no entity"),
        (VALUES + "('node', 'gas', 'unit_capacity', 1)", "unknown parameter"),
        (VALUES + "('node', 'gas', 'balance_type', 'none')", "already"),
        (VALUES + "('node', 'power', 'demand', 1)", "already"),
        (VALUES + "('node', 'gas', 'demand', x'00')", "binary"),
        ("UPDATE parameter_values SET alternative = 'Base' WHERE alternative = 'high'", "already"),
        (SERIES + "('node', 'power', 'demand', '2030-01-01T00:00', 1)", "at this time already"),
        (SERIES + "('node', 'power', 'demand', NULL, 1)", "time is missing"),
        (SERIES + "('node', 'power', 'demnd', '2030-01-01T00:00', 1)", "unknown parameter"),
        (SERIES + "('unit__from_node', 'ccgt__gas', 'fuel_cost', '2030-01-01T00:00', 1)", "has a plain value"),
        ("UPDATE node SET demand = demand * 2", "has a time series"),
        ("UPDATE parameter_values SET value = value * 2", "has a time series"),
        ("INSERT INTO node (name, demand) SELECT 'copy', demand FROM node WHERE name = 'power'", "stands for a series"),
        ("INSERT INTO entity_groups VALUES ('node', 'all', 'gas')", "already"),
        ("INSERT INTO entity_groups VALUES ('node', 'all', 'all')", "own member"),
        ("INSERT INTO entity_groups VALUES ('node', 'all', 'ccgt')", "member names no entity"),
        ("INSERT INTO entity_groups VALUES ('node', 'none', 'gas')", "group_name names no entity"),
        ("INSERT INTO entity_alternatives VALUES ('node', 'gas', 'high', 'maybe')", "active must be"),
        ("INSERT INTO scenario_alternatives VALUES ('big', 'high', 2)", "this alternative already"),
        ("INSERT INTO scenario_alternatives VALUES ('big', 'other', 1)", "at this rank"),
        ("INSERT INTO scenario_alternatives VALUES ('big', 'other', 'first')", "whole number"),
        ("INSERT INTO scenario_alternatives VALUES ('big', 'other', 2.5)", "whole number"),
        ("DELETE FROM alternatives", "Base cannot"),
        ("DELETE FROM parameter_definitions", "it is a view"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(db, statement, message):
    before = read(db)
    with pytest.raises(sqlite3.Error, match=message):
        execute(db, statement)
    assert read(db) == before


def test_a_rename_is_followed_everywhere(db):
    execute(db, "UPDATE node SET name = 'Süd' WHERE name = 'power'; UPDATE unit SET name = 'o''gt', fom_cost = 3")
    assert rows(db, "SELECT unit, node, unit_capacity FROM unit__to_node") == [("o'gt", "Süd", 100)]
    assert rows(db, "SELECT unit1, node1, unit2, node2 FROM unit_flow__unit_flow") == [("o'gt", "gas", "o'gt", "Süd")]
    assert column(db, "SELECT DISTINCT entity FROM parameter_values WHERE class = 'unit__node__node'") == [
        "o'gt__gas__Süd"
    ]
    assert column(db, "SELECT entity FROM time_series UNION SELECT entity FROM entity_alternatives") == ["Süd"]
    assert column(db, "SELECT member FROM entity_groups ORDER BY 1") == ["Süd", "gas"]
    assert column(db, "SELECT fom_cost FROM unit") == [3]
    execute(db, "UPDATE alternatives SET name = 'higher' WHERE name = 'high'; UPDATE scenarios SET name = 'bigger'")
    assert rows(db, "SELECT * FROM scenario_alternatives") == [("bigger", "higher", 1)]


def test_a_pair_of_flows_follows_its_flow_and_goes_with_it(db):
    execute(db, "UPDATE unit__to_node SET node = 'all'")
    assert column(db, "SELECT node2 FROM unit_flow__unit_flow") == ["all"]
    execute(db, "DELETE FROM unit__from_node")
    assert not rows(db, "SELECT * FROM unit_flow__unit_flow")


def test_a_delete_takes_what_depends_on_it(db):
    execute(db, "DELETE FROM node WHERE name = 'power'; INSERT INTO node (name) VALUES ('power')")
    assert set(read(db).entities) == {"model", "node", "unit", "unit__from_node"}
    assert not rows(db, "SELECT 1 FROM _series_row UNION SELECT 1 FROM _activity")
    assert column(db, "SELECT member FROM entity_groups") == ["gas"]


def test_deleting_an_alternative_takes_its_values(db):
    execute(db, "DELETE FROM alternatives WHERE name = 'high'")
    dataset = read(db)
    assert {key.alternative for key in dataset.values} == {"Base"}
    assert (dataset.scenarios, dataset.activity) == ({"big": []}, {})


def test_an_update_leaves_other_series_and_alternatives_alone(db):
    execute(db, "UPDATE node SET node_slack_penalty = 9; UPDATE unit__to_node SET unit_capacity = NULL")
    assert column(db, "SELECT value FROM time_series ORDER BY time") == [40, 80, 0]
    assert rows(db, "SELECT alternative, value FROM parameter_values WHERE parameter = 'unit_capacity'") == [
        ("high", 200)
    ]


@pytest.mark.parametrize(
    "clear",
    [
        "UPDATE node SET demand = NULL",
        "DELETE FROM time_series",
        "DELETE FROM parameter_values WHERE parameter = 'demand'",
    ],
)
def test_a_series_gives_way_to_a_plain_value_once_cleared(db, clear):
    assert column(db, "SELECT demand FROM node WHERE name = 'power'") == ["(time series)"]
    execute(db, f"{clear}; UPDATE node SET demand = 5 WHERE name = 'power'")
    assert read(db).values[ValueKey("node", ("power",), "demand")] == 5
    assert not rows(db, "SELECT * FROM _series_row")


def test_series_are_scaled_copied_and_moved(db):
    execute(
        db,
        """
        UPDATE time_series SET value = nullif(value, 0) * 2;
        INSERT INTO time_series SELECT class, entity, parameter, 'copy', time, value + 1 FROM time_series;
        UPDATE parameter_values SET entity = 'all' WHERE alternative = 'copy';
        """,
    )
    times = ["2030-01-01T00:00", "2030-01-01T01:00", "2030-01-01T02:00"]
    assert {key: value for key, value in read(db).values.items() if key.parameter == "demand"} == {
        ("node", ("power",), "demand", "Base"): RawSeries(times, [80, 160, None]),
        ("node", ("all",), "demand", "copy"): RawSeries(times, [81, 161, None]),
    }


def test_a_rank_left_out_is_the_highest(db):
    execute(db, "INSERT INTO scenario_alternatives (scenario, alternative) VALUES ('big', 'a')")
    execute(db, "INSERT INTO scenario_alternatives VALUES ('big', 'z', '-3')")
    assert read(db).scenarios == {"big": ["z", "high", "a"]}


def test_relationships_with_the_same_joined_name_stay_apart(tmp_path):
    script = """
        INSERT INTO unit (name) VALUES ('x'), ('x__y');
        INSERT INTO node (name) VALUES ('y__z'), ('z');
        INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('x', 'y__z', 1), ('x__y', 'z', 2);
        UPDATE unit__to_node SET unit_capacity = 3 WHERE unit = 'x';
    """
    db = new_database(tmp_path, script)
    for statement in (
        VALUES + "('unit__to_node', 'x__y__z', 'vom_cost', 1)",
        SERIES + "('unit__to_node', 'x__y__z', 'vom_cost', '2030-01-01', 1)",
        "DELETE FROM parameter_values WHERE value = 2",
        "UPDATE parameter_values SET value = 4 WHERE value = 2",
    ):
        with pytest.raises(sqlite3.IntegrityError, match="share this joined name"):
            execute(db, statement)
    assert {key.elements: value for key, value in read(db).values.items()} == {("x", "y__z"): 3, ("x__y", "z"): 2}


@pytest.mark.parametrize("client", ["sqlite3", "sqlalchemy"])
def test_pandas_appends_to_views(tmp_path, client):
    db = new_database(tmp_path)
    engine = sqlalchemy.create_engine(f"sqlite:///{db}", poolclass=sqlalchemy.NullPool)
    nodes = pd.DataFrame({"name": [1, 2], "demand": [np.nan, 2.5], "has_state": [True, False]})
    series = pd.DataFrame({"time": pd.date_range("2030-01-01", periods=2, freq="h"), "value": [1.5, np.nan]})
    with closing(sqlite3.connect(db) if client == "sqlite3" else engine.connect()) as connection:
        nodes.to_sql("node", connection, if_exists="append", index=False)
        series.assign(**{"class": "node", "entity": 1, "parameter": "demand"}).to_sql(
            "time_series", connection, if_exists="append", index=False
        )
    assert rows(db, "SELECT name, demand, has_state FROM node") == [("1", "(time series)", 1), ("2", 2.5, 0)]
    assert rows(db, "SELECT datetime(time), value FROM time_series") == [
        ("2030-01-01 00:00:00", 1.5),
        ("2030-01-01 01:00:00", None),
    ]
