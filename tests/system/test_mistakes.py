"""What `check` and `solve` say about wrong data, before anything is built."""

import pytest
from support import DEMO, cli, new_database

BOILER = """
INSERT INTO node (name) VALUES ('heat');
INSERT INTO unit (name) VALUES ('boiler');
INSERT INTO unit__from_node (unit, node) VALUES ('boiler', 'gas');
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('boiler', 'heat', 10);
"""
TANK = "INSERT INTO node (name, has_state, node_state_cap, initial_node_state) VALUES ('tank', 1, 10, 0);"


def ratio(node1, node2, parameter="fix_ratio_out_in_unit_flow", value=0.9):
    columns = f"unit, node1, node2, {parameter}"
    return f"{BOILER} INSERT INTO unit__node__node ({columns}) VALUES ('boiler', '{node1}', '{node2}', {value});"


def check(folder, script, command="check"):
    done = cli(command, new_database(folder, DEMO + script))
    return done.status, [line for line in done.err.splitlines() if line.startswith(("error", "warning"))]


def errors(lines):
    return [line for line in lines if line.startswith("error")]


# The SQL, then what its one message must hold: the entity and parameter, the value found and the fix.
INDEPENDENT = {
    "type": ("UPDATE unit SET start_up_cost = '12 EUR';", "unit 'ccgt', start_up_cost", "'12 EUR'", "without a unit"),
    "sign": ("UPDATE unit SET min_down_time = '-2h';", "unit 'ccgt', min_down_time", "-2h", "at least 0"),
    "no unit": ("UPDATE unit SET min_up_time = 8;", "unit 'ccgt', min_up_time", "'8'", "such as 30m, 8h"),
    "range": (
        "UPDATE unit__to_node SET minimum_operating_point = 40 WHERE unit = 'ccgt';",
        *("unit__to_node 'ccgt__power', minimum_operating_point", "40", "write 0.4"),
    ),
    "option": (
        "UPDATE node SET balance_type = 'nome' WHERE name = 'gas';",
        *("node 'gas', balance_type", "'nome'", "Did you mean 'none'?"),
    ),
    "points and ratios": (
        "UPDATE unit__to_node SET operating_points = '[0.2, 0.5, 1]' WHERE unit = 'ccgt';",
        *("'ccgt__gas__power', fix_ratio_in_out_unit_flow", "2 items", "[0.2, 0.5, 1]", "one item for each point"),
    ),
    "store bounds": (
        TANK + "UPDATE node SET node_state_min = 20 WHERE name = 'tank';",
        *("node 'tank', node_state_min", "20 is above node_state_cap, 10", "Change one"),
    ),
    "swapped nodes": (
        ratio("gas", "heat"),
        *("'boiler__gas__heat', fix_ratio_out_in_unit_flow", "swapped", "(boiler, heat, gas)"),
    ),
    "a start cost without its time": (
        "UPDATE unit SET start_up_offline_costs = '[500]' WHERE name = 'ccgt';",
        *("unit 'ccgt', start_up_offline_times", "it is not set", "Give a cost for each time"),
    ),
}
OTHERS = {
    "points that fall": (
        "UPDATE unit__to_node SET operating_points = '[1, 0.5]';",
        *("'ccgt__power', operating_points", "[1, 0.5] does not rise", "such as [0.5, 1]"),
    ),
    "points without capacity": ("UPDATE unit__to_node SET unit_capacity = NULL;", "operating_points", "Give it one"),
    "bad capacity under points": ("UPDATE unit__to_node SET unit_capacity = -1;", "unit_capacity", "-1"),
    "points on the first flow": (
        "UPDATE unit__to_node SET operating_points = NULL;"
        "UPDATE unit__from_node SET unit_capacity = 200, operating_points = '[0.5, 1]';",
        *("fix_ratio_in_out_unit_flow", "goes with the second flow"),
    ),
    "missing flow": (
        ratio("power", "gas"),
        *("'boiler__power__gas', fix_ratio_out_in", "no output to node 'power'", "Add unit__to_node (boiler, power)"),
    ),
    "wrong direction": (
        ratio("heat", "gas", "max_ratio_in_in_unit_flow"),
        *("no input from node 'heat'", "runs the other way"),
    ),
    "swapped start flow": (
        ratio("heat", "power", "unit_start_flow", 5),
        "unit_start_flow",
        "no input from node 'heat'",
    ),
    "swapped connection": (
        """INSERT INTO connection (name) VALUES ('pipe');
        INSERT INTO connection__from_node (connection, node) VALUES ('pipe', 'gas');
        INSERT INTO connection__to_node (connection, node) VALUES ('pipe', 'power');
        INSERT INTO connection__node__node (connection, node1, node2, fix_ratio_out_in_connection_flow)
        VALUES ('pipe', 'gas', 'power', 1);""",
        *("swapped", "(pipe, power, gas)"),
    ),
    "term on no flow": (
        """INSERT INTO user_constraint (name) VALUES ('cap');
        INSERT INTO unit__to_node__user_constraint (unit, node, user_constraint, unit_flow_coefficient)
        VALUES ('ccgt', 'gas', 'cap', 1);""",
        *("'ccgt__gas__cap'", "no output to node 'gas'"),
    ),
    "min above max": (
        ratio("heat", "gas", "min_ratio_out_in_unit_flow, max_ratio_out_in_unit_flow", "0.9, 0.8"),
        "0.9 is above max_ratio_out_in_unit_flow, 0.8",
    ),
    "floor above capacity": ("UPDATE unit__to_node SET min_unit_flow = 120;", "120 is above unit_capacity, 100"),
    "start below minimum load": (
        "UPDATE unit__to_node SET minimum_operating_point = 0.4, start_up_limit = 0.3;",
        "0.3 is below minimum_operating_point, 0.4",
    ),
    "two of a binary unit": ("UPDATE unit SET fix_units_on = 2;", "fix_units_on", "the unit is binary"),
    "end before start": ("UPDATE model SET model_end = '2029-01-01';", "model_end", "is not after model_start"),
    "no model": ("DELETE FROM model;", "INSERT INTO model"),
    "two models": ("INSERT INTO model (name) VALUES ('other');", "demo, other"),
    "map key": (
        """INSERT INTO stochastic_scenario (name) VALUES ('windy');
        UPDATE unit SET start_up_cost = '{"type": "map", "data": {"windi": 1}}';""",
        *("start_up_cost", "Did you mean 'windy'?"),
    ),
    "in an alternative": (
        """INSERT INTO parameter_values VALUES ('unit', 'ccgt', 'number_of_units', 'more', -2);
        INSERT INTO scenario_alternatives VALUES ('growth', 'more', 1);""",
        *("number_of_units in alternative 'more'", "-2"),
    ),
}


@pytest.mark.parametrize("name", INDEPENDENT | OTHERS)
def test_a_mistake_gets_one_message(tmp_path, name):
    script, *parts = (INDEPENDENT | OTHERS)[name]
    status, lines = check(tmp_path, script)
    (line,) = errors(lines)
    assert status == 2
    assert [part for part in parts if part not in line] == []


@pytest.mark.parametrize("command", ["check", "solve"])
def test_all_mistakes_come_at_once(tmp_path, command):
    status, lines = check(tmp_path, "".join(script for script, *_ in INDEPENDENT.values()), command)
    assert status == 2
    assert len(errors(lines)) == len(INDEPENDENT)
    assert all(any(place in line for line in lines) for _, place, *_ in INDEPENDENT.values())


@pytest.mark.parametrize(
    ("script", "is_untied"),
    [
        (BOILER, True),
        (ratio("heat", "gas"), False),
        (ratio("gas", "heat"), False),
        (
            BOILER + "UPDATE unit__from_node SET unit_capacity = 5, intermittent_supply = 1 WHERE unit = 'boiler';",
            False,
        ),
        (BOILER + "DELETE FROM unit__to_node WHERE unit = 'boiler';", False),
    ],
)
def test_an_input_tied_to_nothing_is_a_warning(tmp_path, script, is_untied):
    _, lines = check(tmp_path, script)
    assert any("warning: unit__from_node 'boiler__gas': nothing ties" in line for line in lines) == is_untied


def test_a_series_that_repeats_every_23_hours_is_a_warning(tmp_path):
    value = f'{{"type": "time_series", "index": {{"start": "2030-01-01", "repeat": true}}, "data": {[30] * 24}}}'
    status, lines = check(tmp_path, f"UPDATE unit__from_node SET fuel_cost = '{value}';")
    assert status == 0
    assert "repeats every 23h, not every day" in lines[0]


def test_a_misspelt_alternative_in_a_scenario_is_a_warning(tmp_path):
    script = """INSERT INTO parameter_values VALUES ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'dear_gas', 60);
    INSERT INTO scenario_alternatives VALUES ('crisis', 'deer_gas', 1);"""
    status, (line,) = check(tmp_path, script)
    assert status == 0
    assert "'deer_gas' sets nothing. Did you mean 'dear_gas'?" in line


def test_sound_data_gets_no_message(tmp_path):
    assert check(tmp_path, TANK + ratio("heat", "gas")) == (0, [])
