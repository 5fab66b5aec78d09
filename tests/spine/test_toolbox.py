import sqlite3
import sys
from contextlib import closing

import pytest
from spine_files import is_active, value

from spinelike._errors import InputError
from spinelike._formats.toolbox import read_toolbox

# The schema of Spine Toolbox 0.7, with objects and relationships.
OLD_REVISION = "989fccf80441"

FIRST_ROWS = """
INSERT INTO "commit" (id, comment, date) VALUES (1, 'Make the model', '2020-01-01 00:00:00');
INSERT INTO object_class (id, name, commit_id) VALUES (1, 'unit', 1), (2, 'node', 1);
INSERT INTO object (id, class_id, name, commit_id) VALUES (1, 1, 'plant', 1), (2, 2, 'power', 1);
INSERT INTO relationship_class (id, dimension, object_class_id, name, commit_id)
  VALUES (1, 0, 1, 'unit__to_node', 1), (1, 1, 2, 'unit__to_node', 1);
INSERT INTO relationship (id, dimension, object_id, class_id, name, commit_id)
  VALUES (1, 0, 1, 1, 'flow', 1), (1, 1, 2, 1, 'flow', 1);
INSERT INTO parameter (id, name, object_class_id, relationship_class_id, commit_id)
  VALUES (1, 'unit_investment_lifetime', 1, NULL, 1), (2, 'unit_capacity', NULL, 1, 1), (3, 'is_active', 1, NULL, 1);
UPDATE parameter SET default_value = NULL;
INSERT INTO parameter_value (id, parameter_id, object_id, relationship_id, value, commit_id)
  VALUES (1, 1, 1, NULL, '{"type": "duration", "data": "20Y"}', 1),
  (2, 2, NULL, 1, '100', 1), (3, 3, 1, NULL, 'false', 1);
"""
LATER_ROWS = """
INSERT INTO alternative (id, name, commit_id) VALUES (2, 'closed', 1);
INSERT INTO scenario (id, name, active, commit_id) VALUES (1, 'closure', 0, 1);
INSERT INTO scenario_alternative (id, scenario_id, alternative_id, rank, commit_id)
  VALUES (1, 1, 1, 1, 1), (2, 1, 2, 2, 1);
UPDATE parameter_value SET alternative_id = 2 WHERE id = 3;
"""


def run(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def make_old_database(path):
    helpers = pytest.importorskip("spinedb_api.helpers")
    from alembic.config import Config
    from alembic.runtime.environment import EnvironmentContext
    from alembic.script import ScriptDirectory

    engine = helpers._create_first_spine_database(f"sqlite:///{path}")
    run(path, FIRST_ROWS)
    config = Config()
    config.set_main_option("script_location", "spinedb_api:alembic")
    script = ScriptDirectory.from_config(config)
    with (
        EnvironmentContext(config, script, fn=lambda start, _: script._upgrade_revs(OLD_REVISION, start)) as context,
        engine.begin() as connection,
    ):
        connection.exec_driver_sql("PRAGMA synchronous = OFF")
        context.configure(connection=connection, target_metadata=helpers.model_meta)
        context.run_migrations()
    engine.dispose()
    run(path, LATER_ROWS)


@pytest.mark.filterwarnings("ignore")
def test_an_older_database_is_read_and_left_as_it_was(tmp_path):
    make_old_database(made := tmp_path / "old.sqlite")
    path = made.rename(tmp_path / "old #1 100%.sqlite")
    before = path.read_bytes()
    dataset, warnings = read_toolbox(path)
    assert value(dataset, "unit", "plant", "unit_investment_tech_lifetime") == "20Y"
    assert value(dataset, "unit__to_node", "plant__power", "unit_capacity") == 100
    assert [is_active(dataset, "unit", "plant", name) for name in ("Base", "closure")] == [True, False]
    assert is_active(dataset, "node", "power", "closure")
    assert not warnings
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("script", "part"),
    [
        ("CREATE TABLE other (x)", "cannot read this as a Spine Toolbox database"),
        ("CREATE TABLE alembic_version AS SELECT 'ffffffffffff' AS version_num", "newer"),
    ],
)
def test_a_foreign_or_newer_database_is_refused(tmp_path, script, part):
    pytest.importorskip("spinedb_api")
    run(tmp_path / "db.sqlite", script)
    with pytest.raises(InputError, match=part):
        read_toolbox(tmp_path / "db.sqlite")


def test_a_missing_or_broken_file_is_refused(tmp_path):
    (tmp_path / "broken.sqlite").write_text("not a database" * 20)
    for name in ("missing.sqlite", "broken.sqlite"):
        with pytest.raises(InputError, match="cannot be read"):
            read_toolbox(tmp_path / name)
    assert not (tmp_path / "missing.sqlite").exists()


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "spinedb_api", None)
    run(tmp_path / "db.sqlite", "CREATE TABLE entity_class (id)")
    with pytest.raises(InputError, match="Run pip install spinedb_api"):
        read_toolbox(tmp_path / "db.sqlite")
