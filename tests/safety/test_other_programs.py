"""Solving while other programs read, lock, edit or replace the database."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from support import DEMO, cli, column, execute, finish, new_database, rows, start

# The real command, which waits for a line of input between solving and writing.
PAUSING = """
import sys
from spinelike._api.solving import Study
from spinelike._cli import main

store = Study.store
Study.store = lambda *arguments: (print("solved", flush=True), input(), store(*arguments))[-1]
main(sys.argv[1:])
"""
GAS = "SELECT sum(value) FROM result_unit_flow WHERE node = 'gas'"


@pytest.fixture
def db(tmp_path):
    return new_database(tmp_path, DEMO)


def solved_but_unwritten(db):
    process = start("solve", db, program=(sys.executable, "-c", PAUSING), stdin=subprocess.PIPE)
    assert process.stdout.readline() == "solved\n"
    return process


def resume(process):
    print(file=process.stdin, flush=True)
    return process


def test_an_edit_during_a_solve_is_kept_and_marks_its_results(db):
    process = solved_but_unwritten(db)
    execute(db, "UPDATE unit__from_node SET fuel_cost = 60")
    done = finish(resume(process))
    assert (done.status, "inputs have changed" in done.err) == (0, True)
    assert rows(db, "SELECT objective, inputs_changed, fuel_cost FROM run, unit__from_node") == [(6720, 1, 60)]


def test_two_solves_at_once_leave_one_set_of_results(db):
    processes = [resume(process) for process in [solved_but_unwritten(db), solved_but_unwritten(db)]]
    assert [finish(process).status for process in processes] == [0, 0]
    assert rows(db, "SELECT id, has_results FROM run") == [(1, 0), (2, 1)]
    assert column(db, GAS) == [224]


def test_finished_results_wait_for_a_lock(db):
    process = solved_but_unwritten(db)
    with closing(sqlite3.connect(db)) as other:
        other.execute("INSERT INTO alternatives VALUES ('unsaved')")
        resume(process)
        assert any("Another program has locked" in line for line in process.stderr)
        other.commit()
    assert finish(process).status == 0
    assert column(db, GAS) == [224]
    assert rows(db, "SELECT inputs_changed FROM run, alternatives WHERE name = 'unsaved'") == [(0,)]


def test_results_are_saved_aside_when_a_reader_never_lets_go(db, monkeypatch):
    monkeypatch.setenv("SPINELIKE_LOCK_WAIT", "0")
    with closing(sqlite3.connect(db)) as other:
        unfinished = other.execute("SELECT * FROM time_series")
        done = cli("solve", db)
        unfinished.close()
    aside = db.with_name("db.results-1.sqlite")
    assert done.status == 2
    assert f"spinelike import {db} {aside}" in done.err
    assert column(db, GAS) == [None]
    assert cli("import", db, aside).status == 0
    assert column(db, GAS) == column(aside, GAS) == [224]


def test_a_lock_before_reading_is_a_clear_refusal(db, monkeypatch):
    monkeypatch.setenv("SPINELIKE_LOCK_WAIT", "0")
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN EXCLUSIVE")
        done = cli("solve", db)
    assert (done.status, "keeps the database locked" in done.err) == (2, True)


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_a_client_that_stays_open_sees_the_results(db, journal):
    with closing(sqlite3.connect(db)) as other:
        other.execute(f"PRAGMA journal_mode = {journal}")
        other.executescript("UPDATE time_series SET value = 50 WHERE value = 80")
        assert cli("solve", db).status == 0
        assert other.execute(GAS).fetchall() == [(74 + 90,)]
