"""Results follow a rename, and go with their scenario."""

import pytest
from support import DEMO, cli, column, execute, new_database, rows

from spinelike._store import files
from spinelike._store.results import filled_views


@pytest.fixture
def db(tmp_path):
    path = new_database(tmp_path, DEMO + "INSERT INTO scenario_alternatives VALUES ('dear', 'Base', 1);")
    cli("solve", path, "--scenario", "Base", "--scenario", "dear")
    return path


def results(db):
    with files.reading(db) as connection:
        return sorted(f"{t.name} {row}" for t in filled_views(connection) if t.name != "run" for row in t.rows)


@pytest.mark.parametrize(("view", "old"), [("unit", "ccgt"), ("node", "power"), ("scenarios", "dear")])
def test_results_follow_a_rename(db, view, old):
    before = results(db)
    execute(db, f"UPDATE {view} SET name = 'renamed' WHERE name = '{old}'")
    assert results(db) == sorted(row.replace(old, "renamed") for row in before) != before


def test_a_rename_leaves_another_class_alone(db):
    before = results(db)
    execute(db, "INSERT INTO unit (name) VALUES ('power'); UPDATE unit SET name = 'gas' WHERE name = 'power'")
    assert results(db) == before


def test_the_results_of_a_deleted_namesake_make_way(db):
    execute(db, "DELETE FROM node WHERE name = 'gas'; UPDATE node SET name = 'gas'")
    energy = dict(rows(db, "SELECT node, energy FROM summary_energy WHERE scenario = 'Base'"))
    assert energy.pop("gas") == 120
    assert [(name[:12], value) for name, value in energy.items()] == [("gas (deleted", 224)]


def test_a_renamed_scenario_stays_up_to_date(db):
    execute(db, "UPDATE scenarios SET name = 'costly'")
    assert rows(db, "SELECT scenario, inputs_changed FROM run ORDER BY id") == [("Base", 0), ("costly", 0)]


def test_a_deleted_scenario_takes_its_results_along(db):
    before = results(db)
    execute(db, "DELETE FROM scenarios WHERE name = 'dear'")
    assert results(db) == [row for row in before if "dear" not in row]
    assert column(db, "SELECT scenario FROM run") == ["Base"]
