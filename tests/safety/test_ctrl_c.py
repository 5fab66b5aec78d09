"""Ctrl-C in a solve that would never end."""

import signal
import time

from kills import contents
from support import cli, endless, finish, new_database, start, wait_until


def test_ctrl_c_ends_the_solver_and_changes_nothing(tmp_path):
    db, written = new_database(tmp_path, endless("hard")), tmp_path / "model.lp"
    assert cli("solve", db).status == 0
    before = contents(db)
    process = start("solve", db, "--scenario", "hard", "--mip-gap", 0, "--write-model", written)
    wait_until(written.exists, process)
    time.sleep(0.7)
    process.send_signal(signal.SIGINT)
    done = finish(process)
    assert (done.status, done.out, done.err.splitlines()[-1]) == (130, "", "Interrupted. Nothing is half written.")
    assert "Traceback" not in done.err
    assert contents(db) == before
