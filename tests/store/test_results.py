"""Writing runs, and the views over their results."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from outcomes import FLOW, JANUARY, SCENARIO, chunk, flows, origin, save
from support import DEMO, cli, column, execute, new_database, rows

from spinelike._catalogue import RESULTS
from spinelike._data.outcome import Finding, Outcome
from spinelike._errors import InputError, Mistake
from spinelike._store.rescue import save_outcome


@pytest.fixture
def db(tmp_path):
    return new_database(tmp_path, DEMO + SCENARIO)


def test_every_result_has_its_view(db):
    series = {(name, tuple("1234"[: len(r.keys)])): [number] for number, (name, r) in enumerate(RESULTS.items())}
    run = save(db, chunk(series, [6], length=4, weight=0.5), utc_offset=3600)
    for (name, keys), (value,) in series.items():
        columns = "time, value, scenario, stochastic_scenario, duration, weight, run"
        where = " AND ".join(f"{key} = '{text}'" for key, text in zip(RESULTS[name].keys, keys, strict=True))
        assert rows(db, f"SELECT {columns} FROM result_{name} WHERE {where}") == [
            ("2030-01-01T06:00:00+01:00", value, "Base", "realization", 4, 0.5, run)
        ]


def test_floats_survive_exactly_across_windows_and_nan_has_no_row(db):
    values = np.random.default_rng(0).normal(size=(3, 1200)) * 10.0 ** np.arange(-300, 300, 0.5)
    values[:, 300:900:2] = values[0, :900] = values[2, :5] = 0
    values[1, ::7] = np.nan
    windows = [
        chunk({("units_on", (name,)): row[hours] for name, row in zip("abc", values, strict=True)}, hours)
        for hours in np.split(np.arange(1200), [5, 600, 601])
    ]
    windows.append(chunk({("units_on", ("c",)): [7.0]}, [1200]))
    save(db, *windows)
    for name, expected in zip("abc", (values[0], values[1], np.append(values[2], 7)), strict=True):
        found = column(db, "SELECT value FROM result_units_on WHERE unit = ? ORDER BY time", name)
        assert found == expected[~np.isnan(expected)].tolist()


def test_a_query_by_key_and_time_scans_nothing(db):
    query = "SELECT * FROM result_unit_flow JOIN result_units_on USING (unit, time) WHERE unit = 'u' AND time = 't'"
    assert not [step for *_, step in rows(db, f"EXPLAIN QUERY PLAN {query}") if "SCAN" in step or "AUTOMATIC" in step]


def test_a_solve_replaces_its_own_scenario_and_a_failure_nothing(db):
    save(db, flows(1, 2), costs={"fuel": 3}, windows=[(JANUARY, 3)], warnings=[Mistake("a", "old")])
    save(db, flows(10, 20), scenario="high")
    third = save(db, flows(4, 5, 6), costs={"fuel": 15}, windows=[(JANUARY, 15)], warnings=[Mistake("a", "new")])
    for _ in range(2):
        last = save(db, status="infeasible", findings=[Finding("shortfall", "short", "power", amount=37)])
    totals = "SELECT scenario, run, sum(value) FROM result_unit_flow GROUP BY 1, 2"
    assert rows(db, totals) == [("Base", third, 15), ("high", 2, 30)]
    assert rows(db, "SELECT cost_type, value FROM result_cost") == [("fuel", 15)]
    assert rows(db, "SELECT window_start, objective FROM result_window") == [("2030-01-01T00:00:00", 15)]
    assert rows(db, "SELECT cause, run FROM run_warning") == [("new", third)]
    assert rows(db, "SELECT entity, amount, run FROM run_finding") == [("power", 37, last)]
    assert column(db, "SELECT has_results FROM run ORDER BY id") == [0, 1, 1, 0, 0]
    assert column(db, "SELECT count(*) FROM _result_value") == [5]
    execute(db, "DELETE FROM run WHERE scenario = 'Base'")
    assert rows(db, totals) == [("high", 2, 30)]
    assert column(db, "SELECT count(*) FROM _result_value UNION ALL SELECT count(*) FROM _result_point") == [2, 2]


def test_summaries_weigh_and_find_the_coarser_capacity(db):
    branches = ["root", "root", "wet", "dry"]
    weights = np.array([3, 3, 1, 2])
    operation = {("unit_flow", FLOW): [10, 20, 30, 40], ("units_started_up", ("ccgt",)): [1, 0, 0, 1]}
    save(
        db,
        chunk(operation, [0, 2, 4, 4], length=2, weight=weights, branches=branches),
        chunk({("unit_capacity", FLOW): [50, 80, 100]}, [0, 4, 4], length=4, branches=["root", "wet", "dry"]),
    )
    energy = 2 * (30 + 60 + 30 + 80)
    assert rows(db, "SELECT unit, node, direction, energy FROM summary_energy") == [(*FLOW, energy)]
    assert column(db, "SELECT capacity_factor FROM summary_capacity_factor") == [energy / (2 * (150 + 150 + 80 + 200))]
    assert column(db, "SELECT starts FROM summary_starts") == [5]


@pytest.mark.parametrize(
    ("edit", "changed"),
    [
        ("UPDATE unit__to_node SET unit_capacity = 100", []),
        ("INSERT INTO parameter_values VALUES ('node', 'gas', 'demand', 'other', 1)", []),
        ("INSERT INTO scenario_alternatives VALUES ('new', 'dear', 1)", []),
        ("UPDATE parameter_values SET value = 61 WHERE alternative = 'dear'", ["high"]),
        ("INSERT INTO entity_alternatives VALUES ('unit', 'ccgt', 'dear', 0)", ["high"]),
        ("DELETE FROM alternatives WHERE name = 'dear'", ["high"]),
        ("DELETE FROM scenario_alternatives", ["high"]),
        ("UPDATE unit__to_node SET unit_capacity = 101", ["Base", "high"]),
        ("UPDATE time_series SET value = 1 WHERE value = 0", ["Base", "high"]),
        ("DELETE FROM time_series WHERE value = 0", ["Base", "high"]),
        ("UPDATE unit SET name = 'gt'", ["Base", "high"]),
        ("INSERT INTO entity_groups VALUES ('node', 'gas', 'power')", ["Base", "high"]),
    ],
)
def test_an_edit_marks_the_results_that_rest_on_it(db, edit, changed):
    save(db, flows(1))
    save(db, flows(1), scenario="high")
    execute(db, edit)
    assert column(db, "SELECT scenario FROM run WHERE inputs_changed ORDER BY id") == changed


@pytest.mark.parametrize(("edit", "changed"), [("", 0), ("UPDATE unit SET fom_cost = 1", 1)])
def test_results_that_meet_a_lock_are_saved_aside_and_brought_in(db, monkeypatch, edit, changed):
    monkeypatch.setenv("SPINELIKE_LOCK_WAIT", "0")
    save(db, flows(1, 2))
    save(db, flows(5), scenario="high")
    outcome, source = Outcome("Base", "optimal", 7.0, costs={"fuel": 7}), origin(db, "Base")
    outcome.results.append(flows(3, 4))
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(InputError, match=r"(?s)locked.*spinelike import .*db.results-1.sqlite"):
            save_outcome(db, outcome, source)
    aside = db.with_name("db.results-1.sqlite")
    assert column(aside, "SELECT value FROM result_unit_flow") == [3, 4]
    execute(db, edit)
    assert "results of Base" in cli("import", db, aside).out
    assert column(db, "SELECT value FROM result_unit_flow ORDER BY scenario, time") == [3, 4, 5]
    assert rows(db, "SELECT objective, inputs_changed FROM run WHERE id = 3") == [(7, changed)]
    assert rows(db, "SELECT value, run FROM result_cost") == [(7, 3)]


def test_long_series_survive_whether_they_are_mostly_zero_or_not(db):
    hours = np.arange(1200)
    series = {"none": 0 * hours, "all": hours + 1, "most": hours % 9, "few": hours % 9 == 0, "last": 0 * hours}
    save(db, chunk({("node_price", (name,)): values for name, values in series.items()}, hours))
    for name, values in series.items():
        assert column(db, "SELECT value FROM result_node_price WHERE node = ? ORDER BY time", name) == values.tolist()
