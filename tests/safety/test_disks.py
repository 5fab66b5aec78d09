"""Full disks, read-only files and mistyped paths."""

import os
import shutil
import subprocess
import sys

import pytest
from kills import contents
from support import DEMO, cli, column, execute, finish, new_database, start, thermal_fleet

import spinelike

resource = pytest.importorskip("resource")


def at_most(size):
    """For a child process: no file may grow beyond this, as if the disk ended there."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_disk_that_fills_up_keeps_the_old_results(tmp_path):
    db = new_database(tmp_path, thermal_fleet(10, 1000) + "UPDATE model SET model_end = '2030-01-02'")
    assert cli("solve", db).status == 0
    execute(db, "UPDATE model SET model_end = '2030-02-10'")
    before = contents(db)
    done = finish(
        start("solve", db, preexec_fn=at_most(db.stat().st_size + 8192), env=os.environ | {"TMPDIR": str(tmp_path)})
    )
    assert (done.status, "Traceback" in done.err) == (2, False)
    assert "free space" in done.err.lower()
    assert contents(db) == before


def test_a_disk_that_fills_up_leaves_no_half_of_a_new_database(tmp_path):
    done = finish(start("init", tmp_path / "db.sqlite", preexec_fn=at_most(100_000)))
    assert (done.status, "free space" in done.err.lower(), list(tmp_path.iterdir())) == (2, True, [])


def test_a_read_only_database_is_refused_before_solving_but_can_be_checked(tmp_path):
    # Root writes to any file unless it gives up that power.
    humble = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
    db = new_database(tmp_path, DEMO + "UPDATE _state SET fingerprint = 'earlier'")
    db.chmod(0o444)
    if humble and (not shutil.which("setpriv") or subprocess.run([*humble, "test", "!", "-w", db]).returncode):
        pytest.skip("no file is read-only for this user")
    before, program = db.read_bytes(), (*humble, sys.executable, "-m", "spinelike")
    solve, check = map(finish, [start(command, db, program=program) for command in ("solve", "check")])
    assert (solve.status, "read-only" in solve.err, check.status) == (2, True, 0)
    assert (db.read_bytes(), list(tmp_path.iterdir())) == (before, [db])


@pytest.mark.parametrize(
    "command", ["solve", "check", "upgrade", "export out.json", "explain ccgt", "report out.html", "import no.json"]
)
def test_a_mistyped_path_creates_no_file(tmp_path, monkeypatch, command):
    db = new_database(tmp_path, DEMO)
    monkeypatch.chdir(tmp_path)
    name, *more = command.split()
    done = cli(name, "db.sqlit", *more)
    assert (done.status, list(tmp_path.iterdir())) == (2, [db])
    assert ("no such file or folder" if name == "import" else "Did you mean 'db.sqlite'?") in done.err


@pytest.mark.parametrize("edits", [1, 50])
def test_results_do_not_pass_for_those_of_a_file_that_took_the_place(tmp_path, edits):
    db = spinelike.open(new_database(tmp_path, DEMO + "UPDATE unit__from_node SET fuel_cost = fuel_cost + 1;" * edits))
    problem = db.build()
    new_database(tmp_path, DEMO + "UPDATE unit__from_node SET fuel_cost = fuel_cost * 2;" * 2)
    db.solve_problem(problem)
    assert column(db.path, "SELECT inputs_changed FROM run") == [1]
