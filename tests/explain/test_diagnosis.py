"""Each amount is worked out by hand from the numbers in its model."""

import json
import shutil

import pytest
from small_models import add, battery, converter, hour, line, plant, power, series, two_branches
from support import DEMO, cli, column, execute, new_database, rows

import spinelike
from spinelike._explain import diagnose

BINARY = {"online_variable_type": "binary"}
ALWAYS_ON = {"online_variable_type": "none"}
PART_LOAD = {"unit_capacity": 100, "minimum_operating_point": 0.4}
SHORT = DEMO + "UPDATE time_series SET value = 137 WHERE value = 80;"
GAS = add("node", name="gas") + converter("ccgt", "gas", "power", 2)
CHP = (
    plant("chp")
    + add("unit__to_node", unit="chp", node="heat")
    + add("unit__node__node", unit="chp", node1="heat", node2="power", fix_ratio_out_out_unit_flow=2)
)
CYCLE = (
    add("temporal_block", name="b", resolution="1h")
    + add("model__default_temporal_block", model="m", temporal_block="b")
    + add("node__temporal_block", node="battery", temporal_block="b", cyclic_condition="true")
)
EXPORT = add("unit", name="export") + add("unit__from_node", unit="export", node="power", vom_cost=-50)


def twice_the_flow(sense, side):
    return add("user_constraint", name="cap", constraint_sense=sense, right_hand_side=side) + add(
        "unit__to_node__user_constraint", unit="ccgt", node="power", user_constraint="cap", unit_flow_coefficient=2
    )


def diagnosed(folder, script, *options):
    """The messages of a failed solve, and the entity and parameter of each limit in them."""
    path = new_database(folder, script)
    done = cli("solve", path, *options)
    assert done.status == 1, done.err
    messages = column(path, "SELECT message FROM run_finding WHERE kind <> 'limit'")
    assert messages[0] in done.err
    return messages, set(rows(path, "SELECT entity, parameter FROM run_finding WHERE kind = 'limit'"))


@pytest.mark.parametrize("options", [["--backend", "pulp"], ["--backend", "matrix"], ["--solver", "glpk"]])
def test_a_shortage_is_said_the_same_way_by_every_solver(tmp_path, options):
    if "glpk" in options and not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    messages, _ = diagnosed(tmp_path, SHORT, *options)
    assert messages == ["node power is short of 37 at 2030-01-01T01:00; ccgt is at its unit_capacity of 100"]
    assert rows(tmp_path / "db.sqlite", "SELECT kind, entity, parameter, time, amount, run FROM run_finding") == [
        ("shortfall", "power", "demand", hour(1), pytest.approx(37), 1),
        ("limit", "ccgt__power", "unit_capacity", hour(1), None, 1),
    ]


CAPACITY = ("ccgt__power", "unit_capacity")
MINIMUM = ("ccgt__power", "minimum_operating_point")
DEMAND = ("power", "demand")
# The model; how its message begins; what else it says; and exactly which values are blamed.
CASES = {
    "no supply": (power(40), "node power is short of 40", "nothing supplies it", {("power", "balance_type")}),
    "fuel node left balanced": (
        power(40) + GAS,
        "node power is short of 40",
        "nothing supplies node gas (if it is an endless source, set its balance_type to 'none')",
        {("gas", "balance_type"), ("ccgt__gas__power", "fix_ratio_in_out_unit_flow")},
    ),
    "limit upstream": (
        power(40) + GAS + plant("well", "gas", unit_capacity=60),
        "node power is short of 10",
        "well is at its unit_capacity of 60 to gas",
        {("well__gas", "unit_capacity"), ("ccgt__gas__power", "fix_ratio_in_out_unit_flow")},
    ),
    "by-product with no taker": (
        power(40) + add("node", name="heat") + CHP,
        "node power is short of 40",
        "nothing takes from node heat",
        {("heat", "nodal_balance_sense"), ("chp__heat__power", "fix_ratio_out_out_unit_flow")},
    ),
    "no wind": (
        power(40, 80) + plant(unit={"unit_availability_factor": series(1, 0)}, unit_capacity=100),
        "node power is short of 80 at 2030-01-01T01:00",
        "ccgt is at its unit_capacity of 100 (with unit_availability_factor of 0)",
        {CAPACITY},
    ),
    "below the minimum load": (
        power(50, 10, 50) + plant(unit=BINARY, **PART_LOAD),
        "node power is short of 10 at 2030-01-01T01:00",
        "units_on of ccgt must be whole",
        {CAPACITY, MINIMUM},
    ),
    "minimum up time": (
        power(50, 0, 0) + plant(unit=BINARY | {"min_up_time": "3h", "initial_units_on": 0}, **PART_LOAD),
        "node power is short of 50 at 2030-01-01T00:00",
        "ccgt's min_up_time is 3h",
        {CAPACITY, MINIMUM, DEMAND, ("ccgt", "min_up_time"), ("ccgt", "initial_units_on")},
    ),
    "minimum times that are not the cause": (
        power(130) + plant(unit=BINARY | {"min_up_time": "3h", "min_down_time": "3h"}, **PART_LOAD),
        "node power is short of 30",
        "ccgt is at its unit_capacity of 100",
        {CAPACITY},
    ),
    "forced on": (
        power(10) + plant(unit=BINARY | {"fix_units_on": 1}, **PART_LOAD),
        "node power has a surplus of 30",
        "ccgt's fix_units_on is 1",
        {MINIMUM, DEMAND, ("ccgt", "fix_units_on")},
    ),
    "fixed flow": (
        power(50, 50) + plant(fix_unit_flow=series(50, 80)),
        "node power has a surplus of 30 at 2030-01-01T01:00",
        "ccgt's fix_unit_flow is 80",
        {DEMAND, ("ccgt__power", "fix_unit_flow")},
    ),
    "a bystander that is not blamed": (
        power(0) + GAS + plant("must", fix_unit_flow=20) + "UPDATE node SET balance_type = 'none' WHERE name = 'gas';",
        "node power has a surplus of 20",
        "must's fix_unit_flow is 20",
        {DEMAND, ("must__power", "fix_unit_flow")},
    ),
    "ramp": (
        power(10, 80) + plant(unit=ALWAYS_ON, unit_capacity=100, ramp_up_limit=0.2),
        "node power is short of 50 at 2030-01-01T01:00",
        "ccgt is at its ramp_up_limit of 0.2 (with unit_capacity of 100); power's demand is 10 at 2030-01-01T00:00",
        {DEMAND, ("ccgt__power", "ramp_up_limit")},
    ),
    "small store": (
        power(10, 10, 150) + plant(unit_capacity=100) + battery(node_state_cap=30, initial_node_state=5),
        "node power is short of 20 at 2030-01-01T02:00",
        "battery is at its node_state_cap of 30; the store battery is empty",
        {CAPACITY, ("battery", "node_state_cap"), ("battery", "")},
    ),
    "cyclic store": (
        power(110, 110) + plant(unit_capacity=100) + battery(node_state_cap=100) + CYCLE,
        "node power is short of 20",
        "battery's cyclic_condition is true",
        {CAPACITY, DEMAND, ("battery__b", "cyclic_condition")},
    ),
    "line": (
        power(80)
        + add("node", name="north")
        + plant(node="north")
        + line("tie", "north", "power", connection_capacity=50),
        "node power is short of 30",
        "tie is at its connection_capacity of 50",
        {("tie__north", "connection_capacity")},
    ),
    "user constraint": (
        power(80) + plant() + twice_the_flow("<=", 100),
        "node power is short of 30",
        "user constraint cap is at its right_hand_side of 100",
        {("cap", "right_hand_side")},
    ),
    "too few candidates": (
        power(300) + plant(unit={"candidate_units": 2}, unit_capacity=100),
        "node power is short of 100",
        "ccgt is at its unit_capacity of 100 and candidate_units of 2",
        {CAPACITY, ("ccgt", "candidate_units")},
    ),
    "half a candidate": (
        power(300)
        + plant(unit={"candidate_units": 2.5, "unit_investment_variable_type": "integer"}, unit_capacity=100),
        "node power is short of 100",
        "units_invested_available of ccgt must be whole",
        {CAPACITY, ("ccgt", "candidate_units")},
    ),
    "energy over the horizon": (
        power(50, 50, 50) + plant(max_total_cumulated_unit_flow_to_node=120),
        "node power is short of 30",
        "ccgt is at its max_total_cumulated_unit_flow_to_node of 120",
        {DEMAND, ("ccgt__power", "max_total_cumulated_unit_flow_to_node")},
    ),
    "stock": (
        power(40) + GAS + "UPDATE node SET stock_price = 1, max_stock_rate = 50 WHERE name = 'gas';",
        "node power is short of 15",
        "gas is at its max_stock_rate of 50",
        {("gas", "max_stock_rate"), ("ccgt__gas__power", "fix_ratio_in_out_unit_flow")},
    ),
    "many units": (
        power(100) + "".join(plant(f"u{number}", unit_capacity=10) for number in range(7)),
        "node power is short of 30",
        "u0, u1 and 5 more are at their unit_capacity",
        {("u0__power", "unit_capacity")},
    ),
    "fixed above capacity": (
        power(50, 50) + plant(fix_unit_flow=series(50, 180), unit_capacity=100),
        "these cannot all hold at 2030-01-01T01:00",
        "ccgt's fix_unit_flow to power is 180",
        {CAPACITY, ("ccgt__power", "fix_unit_flow")},
    ),
    "fixed against the minimum up time": (
        power(0, 0, 0) + plant(unit=BINARY | {"fix_units_on": series(0, 1, 0), "min_up_time": "2h"}, unit_capacity=1),
        "these cannot all hold",
        "ccgt's fix_units_on is 0 at 2030-01-01T00:00, 1 at 2030-01-01T01:00 and 0 at 2030-01-01T02:00",
        {("ccgt", "min_up_time"), ("ccgt", "fix_units_on")},
    ),
    "more energy than capacity gives": (
        power(50, 50, 50) + plant(min_total_cumulated_unit_flow_to_node=400, unit_capacity=100),
        "these cannot all hold between 2030-01-01T00:00 and 2030-01-01T02:00",
        "is 400",
        {CAPACITY, ("ccgt__power", "min_total_cumulated_unit_flow_to_node")},
    ),
    "investment group": (
        power(30)
        + plant(unit={"candidate_units": 2}, unit_capacity=100)
        + add("investment_group", name="g", minimum_entities_invested_available=3)
        + add("unit__investment_group", unit="ccgt", investment_group="g"),
        "these cannot all hold",
        "investment group g's minimum_entities_invested_available is 3",
        {("ccgt", "candidate_units"), ("g", "minimum_entities_invested_available")},
    ),
    "capacity margin": (
        power(50) + plant(unit_capacity=100) + "UPDATE node SET min_capacity_margin = 70;",
        "this cannot hold at 2030-01-01T00:00",
        "power's min_capacity_margin is 70 (with demand of 50 and ccgt's unit_capacity of 100)",
        {("power", "min_capacity_margin")},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cause_is_named_and_nothing_else(tmp_path, case):
    script, start, clause, blamed = CASES[case]
    (message,), limits = diagnosed(tmp_path, script)
    assert message.startswith(start + " ") or message.startswith((start + ";", start + ":"))
    assert clause in message
    assert limits == blamed


def test_many_slices_give_the_first_the_worst_and_a_count(tmp_path):
    messages, _ = diagnosed(tmp_path, power(140, 137, 0, 150, 190, 120) + plant(unit_capacity=100))
    assert [message.partition(";")[0] for message in messages] == [
        "node power is short of 40 at 2030-01-01T00:00",
        "node power is short of 90 at 2030-01-01T04:00",
        "in all, node power is short in 5 slices, the last at 2030-01-01T05:00",
    ]


def test_a_rolling_window_names_what_the_one_before_left(tmp_path):
    store = battery(node_state_cap=30, initial_node_state=25)
    script = power(120, 100, 120, 100, roll_forward="2h") + plant(unit_capacity=100, vom_cost=1) + store
    (message,), _ = diagnosed(tmp_path, script)
    assert message.startswith("node power is short of 20 at 2030-01-01T02:00;")
    assert "an earlier window left node_state of battery at 0" in message
    assert "window 2 of 2" in column(tmp_path / "db.sqlite", "SELECT message FROM run")[0]


def test_a_stochastic_branch_is_named(tmp_path):
    demand = json.dumps({"type": "map", "index_type": "str", "data": {"now": 50, "low": 60, "high": 130}})
    script = power(0, 0) + two_branches() + plant(unit_capacity=100)
    messages, _ = diagnosed(tmp_path, f"{script} DELETE FROM time_series; UPDATE node SET demand = '{demand}';")
    assert messages == ["node power is short of 30 at 2030-01-01T01:00 in high; ccgt is at its unit_capacity of 100"]


@pytest.mark.parametrize(
    ("trouble", "flow", "start"),
    [
        ({30: 137, 50: 120}, {"unit_capacity": 100}, "node power is short of 37 at 2030-01-02T06:00;"),
        ({30: 10}, PART_LOAD | {"unit": BINARY}, "node power is short of at least 10 at 2030-01-02T06:00;"),
    ],
)
def test_a_large_model_is_studied_where_it_fails(tmp_path, monkeypatch, trouble, flow, start):
    monkeypatch.setattr(diagnose, "_LARGE", 0)
    messages, _ = diagnosed(tmp_path, power(*(trouble.get(step, 50) for step in range(72))) + plant(**flow))
    assert messages[0].startswith(start)
    assert "other times were not examined" in messages[1]
    assert ("; 1 later" in messages[1]) == (len(trouble) == 2)


def test_whole_numbers_that_plain_reasoning_misses_in_a_large_model(tmp_path, monkeypatch):
    # Blocks of 6, 10 and 15 make 16 and 21 but never 20.
    monkeypatch.setattr(diagnose, "_LARGE", 0)
    fleet = "".join(
        plant(f"u{size}", unit={"online_variable_type": "integer", "number_of_units": 1}, unit_capacity=size)
        for size in (6, 10, 15)
    )
    script = power(*[16] * 70, 20, 21) + fleet + "UPDATE unit__to_node SET minimum_operating_point = 1;"
    messages, _ = diagnosed(tmp_path, script)
    assert messages[0].startswith("node power has a surplus of at least 1 at 2030-01-03T22:00;")


def test_running_out_of_time_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr(diagnose, "_SECONDS", 1e-9)
    (message,), _ = diagnosed(tmp_path, power(50, 10, 50) + plant(unit=BINARY, **PART_LOAD))
    assert message.startswith("no cause was found within")


@pytest.mark.parametrize("backend", ["pulp", "matrix"])
@pytest.mark.parametrize("other", ["", plant("peaker", unit=BINARY, unit_capacity=5)], ids=["LP", "MILP"])
def test_unbounded_names_the_flow_and_the_cost(tmp_path, backend, other):
    messages, _ = diagnosed(tmp_path, power(10) + plant(vom_cost=30) + EXPORT + other, "--backend", backend)
    assert messages == [
        "the flow of export from power can grow without limit at 2030-01-01T00:00, and earns by its vom_cost of -50; "
        "so can the flow of ccgt to power (vom_cost of 30); set a finite unit_capacity, or correct the cost"
    ]
    found = rows(tmp_path / "db.sqlite", "SELECT kind, entity, parameter FROM run_finding")
    assert found == [("unbounded", "export__power", "vom_cost")]


def test_unbounded_through_investment(tmp_path):
    candidate = plant(unit={"candidate_units": "inf", "unit_investment_cost": 5}, unit_capacity=100, vom_cost=-1)
    (message,), _ = diagnosed(tmp_path, power(10) + candidate + "UPDATE node SET nodal_balance_sense = '>=';")
    assert "vom_cost of -1" in message
    assert "set a finite candidate_units" in message


def test_unbounded_trade(tmp_path):
    (message,), _ = diagnosed(tmp_path, power(10) + "UPDATE node SET purchase_price = 20, sale_price = 21;")
    assert message.startswith("node_sale of power can grow without limit at 2030-01-01T00:00, and earns by its sale_p")
    assert "max_sale_rate or max_purchase_rate" in message


def test_mending_what_was_named_gives_a_solution(tmp_path):
    diagnosed(tmp_path, SHORT)
    execute(tmp_path / "db.sqlite", "UPDATE unit__to_node SET unit_capacity = 100 + 37")
    assert cli("solve", tmp_path / "db.sqlite").status == 0


def test_a_constraint_added_in_python_is_not_blamed_on_the_data(tmp_path):
    database = spinelike.open(new_database(tmp_path, DEMO))
    problem = database.build()
    problem += sum(database.variables(problem, "unit_flow", "ccgt", "power", "to_node").values()) <= 1
    (finding,) = database.solve_problem(problem).findings
    assert finding.message.startswith("the model's own equations are not the cause")
