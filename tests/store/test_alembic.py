"""The alembic command, as a contributor types it."""

import shutil

import pytest
from alembic.config import main
from freeze import FROZEN
from support import ROOT, cli, column

from spinelike._store.tables import REVISION


def alembic(*arguments):
    main(["-c", str(ROOT / "alembic.ini"), *arguments])


def test_upgrade_head_creates_a_database(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    alembic("upgrade", "head")
    assert "up to date" in cli("upgrade", "db.sqlite").out


def test_upgrade_head_migrates_an_old_one_and_there_is_no_way_back(tmp_path):
    db = shutil.copyfile(min(FROZEN.glob("*.sqlite")), tmp_path / "old.sqlite")
    alembic("-x", f"db={db}", "current")
    assert column(db, "SELECT version_num FROM alembic_version") == ["0001"]
    alembic("-x", f"db={db}", "upgrade", "head")
    with pytest.raises(SystemExit):
        alembic("-x", f"db={db}", "downgrade", "0001")
    assert column(db, "SELECT version_num FROM alembic_version") == [REVISION]
    assert column(db, "SELECT count(*) FROM result_unit_flow") != [0]
