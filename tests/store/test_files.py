"""Telling databases apart, and bringing old ones up to date."""

import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest
import sqlalchemy
from freeze import FROZEN
from support import DEMO, ROOT, cli, column, execute, new_database, rows

import spinelike
from spinelike._data.sqlite_files import file_uri
from spinelike._errors import InputError
from spinelike._store import files, schema, tables
from spinelike._store.inputs import read_snapshot

LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9999", "{previous}"

def upgrade():
    with op.batch_alter_table("_value", recreate="always") as batch:
        batch.add_column(sa.Column("source", sa.Text))
    {ending}
"""
FORGET_A_PARAMETER = """
DELETE FROM _parameter WHERE name = 'demand';
UPDATE _state SET fingerprint = 'earlier';
DROP VIEW node;
CREATE VIEW node AS SELECT name FROM _entity WHERE class = 'node';
INSERT INTO _parameter VALUES ('node', 'unused_in_another_release', '', '', 0, '');
"""
MOOD_RESULT = "INSERT INTO _result_series (grid, position, run_id, name) VALUES (1, 0, 1, 'mood')"


def read(path):
    with files.reading(path) as connection:
        return read_snapshot(connection).dataset


def layout(path):
    names = column(path, r"SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE '\_%' ESCAPE '\'")
    indices = "SELECT i.name, i.[unique], c.name FROM pragma_index_list(?) i, pragma_index_info(i.name) c ORDER BY 1"
    return {
        name: (rows(path, "SELECT * FROM pragma_table_xinfo(?)", name), rows(path, indices, name)) for name in names
    }


def test_the_migrations_make_the_tables_that_the_code_declares(tmp_path):
    declared = tmp_path / "declared.sqlite"
    tables.metadata.create_all(sqlalchemy.create_engine(f"sqlite:///{declared}", poolclass=sqlalchemy.NullPool))
    db = new_database(tmp_path)
    assert layout(db) == layout(declared)
    assert column(db, "SELECT * FROM alembic_version") == [tables.REVISION]
    assert (FROZEN / f"{tables.REVISION}.sqlite").exists()


@pytest.mark.parametrize("frozen", sorted(FROZEN.glob("*.sqlite")), ids=lambda path: path.stem)
def test_a_frozen_database_upgrades_and_solves(tmp_path, frozen):
    db = shutil.copy(frozen, tmp_path)
    assert cli("upgrade", db).status == 0
    assert column(db, "SELECT total FROM gas_burnt UNION ALL SELECT text FROM notes") == [224, "mine"]
    assert rows(db, "SELECT objective, inputs_changed FROM run") == [(6720, 0)]
    assert cli("solve", db, "--scenario", "high").status == 0
    assert column(db, "SELECT objective FROM run WHERE scenario = 'high'") == [pytest.approx(224 * 60)]


def test_old_views_are_renewed_and_the_users_own_objects_stay(tmp_path):
    own = """
        CREATE TABLE log (name);
        CREATE VIEW mine AS SELECT name FROM node;
        CREATE TRIGGER logger INSTEAD OF INSERT ON unit BEGIN INSERT INTO log VALUES (NEW.name); END;
    """
    db = new_database(tmp_path, DEMO + own)
    before = read(db)
    execute(db, FORGET_A_PARAMETER)
    assert read(db) == before
    execute(db, "INSERT INTO node (name, demand) VALUES ('heat', 1); INSERT INTO unit (name) VALUES ('boiler')")
    assert column(db, "SELECT * FROM mine UNION ALL SELECT * FROM log") == ["gas", "heat", "power", "boiler"]
    assert column(db, "SELECT class FROM parameter_definitions WHERE parameter = 'demand'") == ["node"]


def test_opening_a_current_database_writes_nothing(tmp_path):
    db = new_database(tmp_path, DEMO)
    before = db.read_bytes()
    read(db)
    assert files.upgrade(db) is None
    assert (db.read_bytes(), list(tmp_path.iterdir())) == (before, [db])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", "newer spinelike"),
        (FORGET_A_PARAMETER + "UPDATE _value SET parameter = 'mood' WHERE value IS NULL", "know mood of node"),
        (FORGET_A_PARAMETER + "INSERT INTO _entity (class, element1) VALUES ('mood', 'calm')", "know mood"),
        (FORGET_A_PARAMETER + MOOD_RESULT, "know result_mood"),
        ("DROP VIEW node; CREATE TABLE Node (name)", "your table 'Node'"),
    ],
)
def test_a_database_that_we_would_harm_is_refused_untouched(tmp_path, change, message):
    db = new_database(tmp_path, DEMO + change)
    before = db.read_bytes()
    for action in (read, files.upgrade):
        with pytest.raises(InputError, match=message):
            action(db)
    assert (db.read_bytes(), list(tmp_path.iterdir())) == (before, [db])


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE people (name)", "not a spinelike database"),
        ("", "the file is empty"),
        (
            "CREATE TABLE alembic_version (v); CREATE TABLE parameter_definition (i); CREATE TABLE parameter_value (i)",
            "Spine Toolbox database. Import it",
        ),
    ],
)
def test_a_foreign_database_is_refused(tmp_path, script, message):
    execute(tmp_path / "other.sqlite", script)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "other.sqlite")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: b"name,demand\n" * 100, "not a SQLite database"),
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: content[:-1], "end of the file is missing"),
        (lambda content: content[:-3000], "end of the file is missing"),
        (lambda content: content[:4096] + b"\xa5" * (len(content) - 4096), "damaged"),
    ],
)
def test_a_corrupt_file_is_refused(tmp_path, spoil, message):
    db = new_database(tmp_path, DEMO)
    db.write_bytes(spoilt := spoil(db.read_bytes()))
    with pytest.raises(InputError, match=message):
        read(db)
    with pytest.raises(InputError, match=message), files.writing(db):
        pass
    assert db.read_bytes() == spoilt


def test_a_dump_loaded_into_a_new_file_is_still_ours(tmp_path):
    db, restored = new_database(tmp_path, DEMO), tmp_path / "restored.sqlite"
    with closing(sqlite3.connect(db)) as connection:
        execute(restored, "\n".join(connection.iterdump()))
    assert cli("import", tmp_path / "new.sqlite", restored).status == 0
    assert read(restored) == read(tmp_path / "new.sqlite") == read(db)


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_a_clone_is_whole_or_refused(tmp_path):
    db, clone = new_database(tmp_path, DEMO), tmp_path / "clone.sqlite"
    subprocess.run(["sqlite3", db, ".clone clone.sqlite"], cwd=tmp_path, capture_output=True, check=False)
    is_whole = bool(rows(clone, "SELECT * FROM node"))
    for done in (cli("solve", clone), cli("import", tmp_path / "new.sqlite", clone)):
        assert (done.status, "with .backup" in done.err) == ((0, False) if is_whole else (2, True))


def test_a_value_of_a_lost_entity_is_refused(tmp_path):
    db = new_database(tmp_path, DEMO + "UPDATE _value SET entity_id = 0 WHERE parameter = 'fuel_cost'")
    with pytest.raises(InputError, match="incomplete"):
        read(db)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.sqlite"), "file:////server/share/a%20b.sqlite"),
        (PureWindowsPath(r"C:\studies\a.sqlite"), "file:///C:/studies/a.sqlite"),
        (PurePosixPath("/studies/50%?#é.sqlite"), "file:///studies/50%25%3F%23%C3%A9.sqlite"),
    ],
)
def test_a_path_becomes_a_uri_without_a_host(path, uri):
    assert file_uri(path, "ro") == f"{uri}?mode=ro"
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):
        sqlite3.connect(file_uri(path, "ro"), uri=True)


def test_an_old_sqlite_is_named(tmp_path, monkeypatch):
    db = new_database(tmp_path, DEMO)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    for done in (cli("solve", db), cli("init", tmp_path / "new.sqlite")):
        assert (done.status, "has SQLite 3.26.0, and spinelike needs 3.31" in done.err) == (2, True)


def test_python_says_which_class_has_a_parameter(tmp_path):
    with pytest.raises(InputError, match="belongs on class unit__from_node or unit__to_node"):
        spinelike.open(new_database(tmp_path, DEMO)).set("unit", "ccgt", unit_capacity=5)


def release_a_migration(folder, monkeypatch, ending):
    shutil.copytree(ROOT / "migrations", folder)
    (folder / "versions" / "9999.py").write_text(LATER_MIGRATION.format(previous=tables.REVISION, ending=ending))
    monkeypatch.setattr(schema, "packaged_folder", lambda *_: folder)
    monkeypatch.setattr(tables, "REVISION", "9999")


def test_an_upgrade_backs_up_then_migrates(tmp_path, monkeypatch):
    db = new_database(tmp_path, DEMO)
    before, old_layout = read(db), layout(db)
    release_a_migration(tmp_path / "migrations", monkeypatch, "")
    backup = files.upgrade(db)
    assert backup.name == "db.backup-1.sqlite"
    assert layout(backup) == old_layout != layout(db)
    assert read(db) == before


def test_a_failed_migration_changes_nothing(tmp_path, monkeypatch):
    db = new_database(tmp_path, DEMO)
    before = db.read_bytes()
    release_a_migration(tmp_path / "migrations", monkeypatch, 'op.execute("DROP TABLE missing")')
    with pytest.raises(InputError, match="no such table"):
        files.upgrade(db)
    assert (db.read_bytes(), list(tmp_path.glob("*.sqlite"))) == (before, [db])
