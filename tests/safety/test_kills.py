"""A few kills. `make kills` makes many more."""

import random

import pytest
from kills import Victim, contents


@pytest.mark.parametrize("command", ["import", "solve", "upgrade"])
def test_a_kill_while_writing_leaves_the_old_database_or_the_new(tmp_path, command):
    victim = Victim(command, tmp_path, hours=1000)
    victim.kill(random.Random(1), while_writing=True)
    assert contents(victim.db) in (victim.old, victim.new)
