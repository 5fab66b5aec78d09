"""The solve command, from the model to what is printed and stored."""

import json
import shutil
import subprocess
import sys

import highspy
import pytest
from support import DEMO, cli, column, execute, finish, new_database, rows, start

from spinelike._api.solving import Run
from spinelike._cli.summary import Reporter
from spinelike._cli.terminal import Terminal

GAS = "SELECT time, value FROM result_unit_flow WHERE node = 'gas'"
BURNT = [("2030-01-01T00:00:00", 74), ("2030-01-01T01:00:00", 150), ("2030-01-01T02:00:00", 0)]


@pytest.fixture
def db(tmp_path):
    return new_database(tmp_path, DEMO)


def test_the_module_solves_without_loading_the_slow_libraries(db):
    done = finish(start(db, program=(sys.executable, "-X", "importtime", "-m", "spinelike.solve")))
    loaded = {line.split("|")[-1].strip() for line in done.err.splitlines()}
    assert (done.status, done.out.splitlines()[0]) == (0, "Base: optimal, objective 6720")
    assert "numpy" in loaded
    assert not loaded & {"pandas", "alembic", "plotly", "jinja2", "distributed", "rich", "xlsxwriter"}
    assert rows(db, GAS) == BURNT


@pytest.mark.parametrize("backend", ["pulp", "matrix"])
def test_the_promised_views_hold_the_results_once(db, backend):
    for _ in range(2):
        done = cli("solve", db, "--backend", backend)
    assert (done.status, done.err) == (0, "")
    assert all(part in done.out for part in ("fuel_costs  6720", "result_unit_flow", "result_node_price"))
    assert rows(db, GAS) == BURNT
    assert column(db, "SELECT value FROM result_units_on WHERE unit = 'ccgt'") == [1, 1, 0]
    assert column(db, "SELECT value FROM result_node_price WHERE node = 'power'")[:2] == pytest.approx([48, 60])
    assert rows(db, "SELECT scenario, sum(value) FROM result_cost") == [("Base", 6720)]
    assert rows(db, "SELECT window_start, objective FROM result_window") == [("2030-01-01T00:00:00", 6720)]
    assert rows(db, "SELECT DISTINCT status, objective, backend, solver FROM run") == [
        ("optimal", 6720, backend, "highs")
    ]
    assert column(db, "SELECT capacity_factor FROM summary_capacity_factor") == pytest.approx([120 / 300])


def test_json_is_one_line_with_the_promised_keys(db):
    record = json.loads(cli("solve", db, "--json").out)
    assert list(record) == ["scenario", "status", "objective", "gap", "rows", "columns", "nonzeros", "seconds"]
    assert list(record["seconds"]) == ["read", "build", "solve", "write"]
    assert rows(db, "SELECT scenario, status, objective, gap, rows, columns, nonzeros FROM run") == [
        tuple(record.values())[:-1]
    ]


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_another_solver_gives_the_same_answer(db, solver):
    done = cli("solve", db, "--solver", solver)
    if "not installed" in done.err:
        pytest.skip(f"needs {solver}")
    assert rows(db, "SELECT solver, objective FROM run") == [(solver, pytest.approx(6720))]


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_written_model_has_the_same_optimum(db, name):
    assert cli("solve", db, "--write-model", db.with_name(name)).status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(db.with_name(name)))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(6720)


@pytest.mark.parametrize(
    ("edit", "status", "parts", "runs"),
    [
        ("UPDATE time_series SET value = 137 WHERE value = 80", 1, ["short of 37", "still show run 1"], ["infeasible"]),
        ("UPDATE unit__to_node SET unit_capacity = 'lots'", 2, ["'ccgt__power', unit_capacity", "'lots'"], []),
    ],
)
def test_a_failure_says_why_and_keeps_the_earlier_results(db, edit, status, parts, runs):
    cli("solve", db)
    execute(db, edit)
    done = cli("solve", db)
    assert done.status == status
    assert all(part in done.err for part in parts)
    assert rows(db, GAS) == BURNT
    assert column(db, "SELECT status FROM run") == ["optimal", *runs]
    assert "inputs have changed" in cli("check", db).err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--scenario base", "Did you mean 'Base'"),
        ("--solver nonesuch", "highs"),
        ("--mip-gap -1", "--mip-gap"),
        ("--time-limit nan", "time_limit"),
        ("--jobs 0", "--jobs"),
        ("--write-model model.txt", ".lp or .mps"),
        ("--limit time_slices=2", "time_slices"),
        ("--limit slices=2", "is not a size limit"),
    ],
)
def test_bad_usage_exits_2_and_adds_no_run(db, flags, message):
    done = cli("solve", db, *flags.split())
    assert (done.status, message in done.err, rows(db, "SELECT * FROM run")) == (2, True, [])


def test_a_summary_of_least_emissions_shows_the_cost_apart(db, capsys):
    seconds = dict.fromkeys(("read", "build", "solve", "write"), 0.0)
    reporter = Reporter(Terminal(), db, ["Base"], as_json=False)
    reporter.add(Run(1, "Base", "optimal", 12.0, 0.0, "", 1, 1, 1, seconds, {"a": 5, "b": 0, "c": 2}, [], []))
    assert reporter.finish() == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:4] == ["Base: optimal, objective 12", "a 5", "c 2", "total cost, not minimised 7"]


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 shell")
def test_a_dump_restores_the_model_and_its_results(db):
    cli("solve", db)
    dump = subprocess.run(["sqlite3", db, ".dump"], capture_output=True, check=True).stdout
    restored = db.with_name("restored.sqlite")
    subprocess.run(["sqlite3", "-bail", restored], input=dump, check=True)
    assert rows(restored, GAS) == BURNT
    assert cli("solve", restored).out.startswith("Base: optimal, objective 6720")
