"""Summaries, shadow prices, accounts, and runs with several solutions."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from outcomes import FLOW, JANUARY, SCENARIO, chunk, flows, origin, save
from pytest import approx
from support import DEMO, cli, column, execute, new_database, rows

import spinelike
from spinelike._data.outcome import CostKey, Iteration, Outcome, ShadowPrices, TotalKey
from spinelike._errors import InputError
from spinelike._store.rescue import save_outcome

CAPACITY = ("unit__to_node", ("ccgt", "power"), "unit_capacity")


@pytest.fixture
def db(tmp_path):
    return new_database(tmp_path, DEMO + SCENARIO)


def test_summaries_count_minutes_where_rates_are_per_minute(db):
    execute(
        db,
        """INSERT INTO parameter_values VALUES ('model', 'demo', 'duration_unit', 'dear', 'minute');
        INSERT INTO node (name, is_emission_node) VALUES ('co2', 1);
        INSERT INTO unit__to_node (unit, node) VALUES ('ccgt', 'co2');
        INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow)
        VALUES ('ccgt', 'co2', 'gas', 0.2)""",
    )
    assert cli("solve", db, "--scenario", "Base", "--scenario", "high").status == 0

    def by_scenario(query):
        return column(db, f"{query} ORDER BY scenario")

    assert by_scenario("SELECT energy FROM summary_energy WHERE node = 'gas'") == approx([224, 224 * 60])
    assert by_scenario("SELECT emission FROM summary_emission") == approx([44.8, 44.8 * 60])
    assert by_scenario("SELECT capacity_factor FROM summary_capacity_factor") == approx([0.4, 0.4])
    assert by_scenario("SELECT objective FROM run") == approx([224 * 30, 224 * 60 * 60])
    spinelike.open(db).report(page := db.with_name("report.html"))
    assert "7,200" in page.read_text(encoding="utf-8")


def test_a_node_measures_throughput_only_in_the_scenarios_that_say_so(db):
    execute(db, "INSERT INTO parameter_values VALUES ('node', 'gas', 'is_throughput_node', 'dear', 'TRUE')")
    cli("solve", db, "--scenario", "Base", "--scenario", "high")
    execute(db, "UPDATE node SET is_throughput_node = 1 WHERE name = 'power'")
    found = rows(db, "SELECT scenario, node FROM summary_energy ORDER BY 1, 2")
    assert found == [("Base", "gas"), ("Base", "power"), ("high", "power")]


def test_a_capacity_on_a_group_has_a_capacity_factor(tmp_path):
    db = spinelike.create(tmp_path / "db.sqlite", sample="chp")
    db.solve()
    (given,) = column(db.path, "SELECT sum(value) FROM result_unit_flow WHERE unit = 'chp' AND direction = 'to_node'")
    found = rows(db.path, "SELECT node, capacity_factor FROM summary_capacity_factor WHERE unit = 'chp'")
    assert found == [("products", approx(given / (150 * 24)))]


def accounts():
    start = JANUARY + 3600 * np.arange(3)
    measures = {"energy": 10, "revenue": 500, "cost": 300, "discounted_energy": 5}
    return {
        "iterations": [Iteration(1, -np.inf, 9, 0.5), Iteration(2, 7, 7, 1)],
        "entity_costs": {CostKey("unit", ("ccgt",), "fuel"): 7, CostKey("node", ("gas",), "tax"): 0},
        "totals": {
            **{TotalKey("unit", "unit", ("ccgt",), name): value for name, value in measures.items()},
            TotalKey("curtailment", *CAPACITY[:2], "available"): 4,
        },
        "shadow_prices": [
            ShadowPrices(*CAPACITY, np.array([0, 2.5, np.nan]), start, start + 3600, ["wet"] * 3),
            ShadowPrices("node", ("gas",), "emission_limit", np.array([40.0])),
            ShadowPrices("node", ("power",), "emission_limit", np.array([0.0])),
            ShadowPrices(*CAPACITY, np.array([1.0, 3.0]), start[1:], start[1:] + 3600, ["wet"] * 2),
        ],
    }


def assert_accounts(db, scenario):
    def found(columns, view):
        return rows(db, f"SELECT {columns} FROM {view} WHERE scenario = ? ORDER BY 1, 2", scenario)

    assert found("iteration, lower_bound, upper_bound, seconds", "result_iteration") == [
        (1, None, 9, 0.5),
        (2, 7, 7, 1),
    ]
    assert found("class, entity, cost_type, value", "result_entity_cost") == [("unit", "ccgt", "fuel", 7)]
    columns = "unit, energy, revenue, cost, profit, market_value, levelised_cost"
    assert found(columns, "summary_unit") == [("ccgt", 10, 500, 300, 200, 100, 60)]
    assert found("unit, node, available, curtailed", "summary_curtailment") == [("ccgt", "power", 4, None)]
    assert found("entity, time, parameter, value, stochastic_scenario, duration", "result_shadow_price") == [
        ("ccgt__power", "2030-01-01T01:00:00", "unit_capacity", 3.5, "wet", 1),
        ("ccgt__power", "2030-01-01T02:00:00", "unit_capacity", 3, "wet", 1),
        ("gas", None, "emission_limit", 40, None, None),
    ]


def test_accounts_and_shadow_prices_are_stored_replaced_and_deleted(db):
    for scenario in ("Base", "high", "Base"):
        save(db, flows(1), scenario=scenario, **accounts())
    assert_accounts(db, "Base")
    execute(db, "DELETE FROM run WHERE scenario = 'Base'")
    assert_accounts(db, "high")
    execute(db, "DELETE FROM run")
    for table in column(db, r"SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE '_result%'"):
        assert rows(db, f"SELECT * FROM {table}") == []


def test_many_shadow_prices_survive_exactly(db):
    start, values = JANUARY + 3600 * np.arange(1234), np.random.default_rng(0).normal(size=1234).clip(0)
    save(db, shadow_prices=[ShadowPrices(*CAPACITY, values, start, start + 3600, ["realization"] * 1234)])
    assert column(db, "SELECT value FROM result_shadow_price ORDER BY time") == values[values > 0].tolist()


def solve(db, token, solutions, scenario="Base", **fields):
    """One solve. A solution is its flows, or None if it failed; the label '' is the scenario's own."""
    source = replace(origin(db, scenario), token=token)
    for label, values in solutions.items():
        name, status = f"{scenario}/{label}" if label else scenario, "optimal" if values else "infeasible"
        outcome = Outcome(name, status, sum(values or ()), solution_of=scenario if label else None, **fields)
        outcome.costs = {f"kind {number}": value for number, value in enumerate(values or ())}
        outcome.results.extend([flows(*values)] if values else [])
        save_outcome(db, outcome, source)


def held(db):
    return dict(rows(db, "SELECT scenario, sum(value) FROM result_unit_flow GROUP BY 1"))


def test_solving_again_replaces_all_solutions_at_once(db):
    solve(db, "a", {"": [1], "mga_1": [2], "mga_2": [3]})
    solve(db, "a", {"wet": [9]}, scenario="high")
    solve(db, "b", {"": None})
    assert held(db) == {"Base": 1, "Base/mga_1": 2, "Base/mga_2": 3, "high/wet": 9}
    with pytest.warns(UserWarning, match="scenario 'Base': its last run found no solution") as caught:
        spinelike.open(db).results("cost", "Base/mga_2")
    assert len(caught) == 1
    solve(db, "c", {"dry": None, "cold/high": [4]})
    assert held(db) == {"Base/cold/high": 4, "high/wet": 9}
    assert rows(db, "SELECT scenario, status FROM run WHERE solution_of = 'Base'") == [
        ("Base/dry", "infeasible"),
        ("Base/cold/high", "optimal"),
    ]
    with pytest.raises(InputError, match="such as 'Base/cold/high'"):
        spinelike.open(db).results("cost", "Base")
    solve(db, "d", {"": [5]})
    assert held(db) == {"Base": 5, "high/wet": 9}


def test_solutions_are_out_of_date_when_their_scenario_is(db):
    solve(db, "a", {"": [1], "mga_1": [2]})
    solve(db, "a", {"wet": [9]}, scenario="high")
    changed = "SELECT scenario FROM run WHERE inputs_changed"
    assert column(db, changed) == []
    execute(db, "UPDATE parameter_values SET value = 61 WHERE alternative = 'dear'")
    assert column(db, changed) == ["high/wet"]
    execute(db, "UPDATE unit SET fom_cost = 1")
    assert column(db, changed) == ["Base", "Base/mga_1", "high/wet"]


def test_the_mean_and_range_over_solutions(db):
    solve(db, "a", {"": [1, 2], "mga_1": [4, 8], "mga_2": [7]})
    save(db, flows(100), scenario="high")
    assert rows(db, "SELECT * FROM summary_solutions ORDER BY 1, 2") == [
        ("cost", "kind 0", 4, 1, 7, 3, "Base"),
        ("cost", "kind 1", approx(10 / 3), 0, 8, 3, "Base"),
        ("energy", "__".join(FLOW), approx(22 / 3), 3, 12, 3, "Base"),
        ("objective", "", approx(22 / 3), 3, 12, 3, "Base"),
    ]
    assert rows(db, "SELECT mean, minimum, maximum FROM summary_solutions_over_time ORDER BY time") == [
        (4, 1, 7),
        (5, 2, 8),
    ]


def test_what_is_built_counts_once_whatever_its_blocks_weight(db):
    for label, built in (("a", [2, 1, 4]), ("b", [0, 0, 0])):
        series = {("units_invested", ("ccgt",)): built}
        each = chunk(series, [0, 1, 1], weight=np.array([10, 7.5, 2.5]), branches=["root", "wet", "dry"])
        save(db, each, scenario=f"Base/{label}", solution_of="Base")
    assert rows(db, "SELECT minimum, maximum FROM summary_solutions WHERE figure = 'units_invested'") == [(0, 3.75)]


def test_draws_are_reported_and_exported(db):
    save(db, flows(1))
    solve(db, "a", {"wet": [1, 2], "dry": [3, 4]}, **accounts())
    page = db.with_name("report.html")
    assert cli("report", db, page, "--scenario", "Base")[::2] == (0, "")
    text = page.read_text(encoding="utf-8")
    assert ("Base/wet" in text, "Base/dry" in text, "inputs have errors" in text) == (True, True, False)
    assert "costs" in spinelike.open(db).figures()
    assert cli("export", db, db.with_name("out"))[::2] == (0, "")
    assert "Base/dry" in (db.with_name("out") / "result_shadow_price.csv").read_text(encoding="utf-8")


def test_solutions_that_were_saved_aside_are_brought_in(db, monkeypatch):
    monkeypatch.setenv("SPINELIKE_LOCK_WAIT", "0")
    solve(db, "a", {"": [1], "old": [2]}, scenario="high", **accounts())
    save(db, flows(1), **accounts())
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN IMMEDIATE")
        for label in ("wet", "dry"):
            with pytest.raises(InputError, match="saved in"):
                solve(db, "b", {label: [5]}, scenario="high", **accounts())
    for aside in db.parent.glob("db.results-*"):
        assert cli("import", db, aside).status == 0
    assert held(db) == {"Base": 1, "high/wet": 5, "high/dry": 5}
    assert column(db, "SELECT id FROM run WHERE inputs_changed") == []
    for scenario in held(db):
        assert_accounts(db, scenario)
