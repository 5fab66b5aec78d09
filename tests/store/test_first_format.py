"""A database of the first format works without being upgraded by hand."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from freeze import FROZEN
from support import cli, column, execute, rows

import spinelike
from spinelike._catalogue import CLASSES
from spinelike._store import files, tables
from spinelike._store.results import outdated_results

FORMAT = "SELECT version_num FROM alembic_version"


@pytest.fixture
def db(tmp_path):
    return shutil.copy(FROZEN / "0001.sqlite", tmp_path / "db.sqlite")


def gas_burnt(path):
    return spinelike.open(path).results("summary_energy")["energy"].tolist()


def test_opening_it_upgrades_it_after_a_backup(db):
    assert gas_burnt(db) == [224]
    assert column(db, FORMAT) == [tables.REVISION]
    assert [column(backup, FORMAT) for backup in db.parent.glob("db.backup-*")] == [["0001"]]
    assert rows(db, "SELECT has_results, inputs_changed FROM run") == [(1, 0)]


def test_every_public_view_keeps_its_columns_in_their_places(db):
    def views():
        found = {}
        query = "SELECT v.name, c.name FROM sqlite_master v, pragma_table_info(v.name) c WHERE v.type = 'view'"
        for view, name in rows(db, f"{query} AND substr(v.name, 1, 1) <> '_' ORDER BY c.cid"):
            found.setdefault(view, []).append(name)
        return found

    before = views()
    cli("upgrade", db)
    after = views()
    for view, names in before.items():
        # The release had more parameters than this file, which was frozen before it.
        assert set(names) <= set(after[view]) if view in CLASSES else after[view][: len(names)] == names, view
    for view, later in (("model", "budget_sharing"), ("node", "is_cyclic"), ("unit", "start_up_offline_times")):
        assert set(before[view]) <= set(after[view][: after[view].index(later)])


def test_a_solve_upgrades_it_and_says_so(db):
    done = cli("solve", db, "--scenario", "high")
    assert (done.status, "db.backup-1.sqlite" in done.err, "stored no shadow prices" in done.err) == (0, True, True)
    assert rows(db, "SELECT scenario, objective FROM run") == [("Base", 6720), ("high", pytest.approx(224 * 60))]


def test_what_it_never_stored_is_empty_with_a_note(db):
    assert "Solve it again" in cli("upgrade", db).err
    for name in ("shadow_price", "entity_cost", "summary_unit"):
        with pytest.warns(UserWarning, match="Solve it again"):
            assert spinelike.open(db).results(name).empty
    cli("solve", db)
    with files.reading(db) as connection:
        assert outdated_results(connection, "Base", "summary_unit") == []


def test_importing_from_it_leaves_it_as_it_is(db):
    before = db.read_bytes()
    assert cli("import", db.with_name("new.sqlite"), db).status == 0
    assert (db.read_bytes(), len(list(db.parent.iterdir()))) == (before, 2)


def test_a_read_only_one_is_read_through_a_copy(db, monkeypatch):
    monkeypatch.setattr(files, "_is_writable", lambda path: False)
    before = db.read_bytes()
    assert gas_burnt(db) == [224]
    assert spinelike.open(db).query("SELECT total FROM gas_burnt")["total"].tolist() == [224]
    assert cli("check", db).status == 0
    assert (db.read_bytes(), list(db.parent.iterdir())) == (before, [db])


def test_one_that_another_program_is_reading_is_read_without_waiting(db):
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN")
        other.execute("SELECT * FROM node").fetchall()
        assert gas_burnt(db) == [224]
    assert (column(db, FORMAT), list(db.parent.iterdir())) == (["0001"], [db])


def test_its_owners_table_keeps_a_name_that_a_new_view_has(db):
    execute(db, "CREATE TABLE Summary_Unit (x); INSERT INTO summary_unit VALUES (7)")
    done = cli("solve", db)
    assert (done.status, done.err.count("view summary_unit is left out")) == (0, 1)
    assert column(db, "SELECT x FROM summary_unit") == [7]
    execute(db, "DROP TABLE summary_unit")
    assert "levelised_cost" in spinelike.open(db).results("summary_unit")


@pytest.mark.parametrize(
    ("value", "energy"),
    [
        ("'model', 'demo', 'duration_unit', 'Base', 'minute'", [224 * 60]),
        ("'model', 'demo', 'duration_unit', 'dear', 'minute'", [224]),
        ("'node', 'gas', 'is_throughput_node', 'Base', 'true'", []),
        ("'node', 'gas', 'is_throughput_node', 'dear', 'true'", [224]),
    ],
)
def test_its_summaries_follow_the_inputs_of_their_own_scenario(db, value, energy):
    # The frozen database is older than this parameter.
    execute(db, "INSERT INTO _parameter VALUES ('node', 'is_throughput_node', 'boolean', '', 0, '')")
    execute(db, f"INSERT INTO parameter_values VALUES ({value})")
    files.upgrade(db)
    assert column(db, "SELECT energy FROM summary_energy") == energy
