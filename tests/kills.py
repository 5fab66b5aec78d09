"""Kills import, solve and upgrade at random moments, and checks that the database is the old one or the new.

python tests/kills.py [KILLS] [SEED]
"""

import hashlib
import random
import shutil
import sqlite3
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from support import ROOT, cli, execute, finish, new_database, start, thermal_fleet, wait_until

COMMANDS = ("import", "import-new", "solve", "upgrade")
_STEADY_RUN_COLUMNS = "id, scenario, status, objective, input_hash, input_revision, first_value, last_value"


def contents(path):
    """A hash of everything but the timings, once the file is found whole; None if there is no file."""
    if not path.exists():
        return None
    digest = hashlib.sha256()
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        for kind, name, sql in connection.execute("SELECT type, name, sql FROM sqlite_master ORDER BY name").fetchall():
            query = f"SELECT {_STEADY_RUN_COLUMNS if name == '_run' else '*'} FROM {name}"
            digest.update(repr((sql, kind == "table" and connection.execute(query).fetchall())).encode())
    return digest.hexdigest()


class Victim:
    """One command, with the database as it is before and after an undisturbed run."""

    def __init__(self, command, folder, hours):
        self.scene = folder / "scene"
        self.db = self.scene / "db.sqlite"
        self.original, self.arguments = self._prepare(command, folder, hours)
        self._reset()
        self.old = contents(self.db)
        began, process = time.monotonic(), start(*self.arguments)
        self._await_writing(process)
        writes_from = time.monotonic()
        process.stdout.readline()
        self.seconds, self.writing_seconds = time.monotonic() - began, time.monotonic() - writes_from
        assert finish(process).status == 0
        self.new = contents(self.db)
        assert self.new != self.old

    def _prepare(self, command, folder, hours):
        model = new_database(folder, thermal_fleet(10, hours), "model.sqlite")
        if command == "solve":
            assert cli("solve", model).status == 0
            execute(model, "UPDATE time_series SET value = value / 2")
            return model, ["solve", self.db, "--json"]
        if command == "upgrade":
            older = Path(shutil.copy(ROOT / "tests" / "store" / "frozen" / "0001.sqlite", folder))
            execute(older, "UPDATE _state SET fingerprint = 'earlier'")
            return older, ["upgrade", self.db]
        other = new_database(folder, thermal_fleet(5, 2 * hours), "other.sqlite")
        return (model if command == "import" else None), ["import", self.db, other]

    def _reset(self):
        shutil.rmtree(self.scene, ignore_errors=True)
        self.scene.mkdir()
        if self.original:
            shutil.copy(self.original, self.db)

    def _await_writing(self, process):
        """Until a journal or a draft appears. A slow observer may see only the end."""
        wait_until(lambda: set(self.scene.iterdir()) - {self.db} or process.poll() is not None, process)

    def kill(self, chance, *, while_writing):
        """Kill the command once, and say what that left."""
        self._reset()
        process = start(*self.arguments)
        if while_writing:
            self._await_writing(process)
        time.sleep(chance.uniform(0, self.writing_seconds if while_writing else self.seconds))
        process.kill()
        if finish(process).status == 0:
            return "finished first"
        was_writing = any(path.name.endswith(("-journal", ".tmp")) for path in self.scene.iterdir())
        if self.db.exists() and chance.random() < 0.5:
            # Either spinelike or a plain client may be the first to find the journal.
            assert cli("import", self.scene / "copy.sqlite", self.db).status == 0
        found = contents(self.db)
        assert found in (self.old, self.new)
        assert all(contents(backup) == self.old for backup in self.scene.glob("db.backup-*.sqlite"))
        return ("old" if found == self.old else "new") + (", killed while writing" if was_writing else "")


def main(kills=120, seed=0):
    chance = random.Random(seed)
    for command in COMMANDS:
        with tempfile.TemporaryDirectory() as folder:
            victim, tally = Victim(command, Path(folder), hours=8760), Counter()
            while tally.total() - tally["finished first"] < kills / len(COMMANDS):
                tally[victim.kill(chance, while_writing=tally.total() % 3 > 0)] += 1
        print(f"{command}: " + "; ".join(f"{count} {state}" for state, count in sorted(tally.items())), flush=True)
    print("Every database was whole.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
