"""Small models for the report's tests, whose solutions can be worked out by hand, and ways to read a figure."""

import sqlite3
from contextlib import closing

import numpy as np
from support import cli, new_database


def series(entity_class, entity, parameter, values, first="2030-01-01T00", hours=1):
    times = np.datetime64(first, "m") + np.arange(len(values)) * np.timedelta64(hours, "h")
    rows = (f"('{entity_class}', '{entity}', '{parameter}', '{t}', {v})" for t, v in zip(times, values, strict=True))
    return f"INSERT INTO time_series (class, entity, parameter, time, value) VALUES {', '.join(rows)};"


def model(hours):
    end = np.datetime64("2030-01-01T00:00") + np.timedelta64(hours, "h")
    return f"INSERT INTO model (name, model_start, model_end) VALUES ('study', '2030-01-01', '{end}');"


def block(name, **values):
    columns, given = "".join(f", {each}" for each in values), "".join(f", '{each}'" for each in values.values())
    return f"""INSERT INTO temporal_block (name{columns}) VALUES ('{name}'{given});
        INSERT INTO model__default_temporal_block (model, temporal_block) VALUES ('study', '{name}');"""


# The base plant (50%, 0.2 t a MWh of gas, 20 a MWh of power) gives up to 50 MW, and the peaker (90) the rest.
PLANTS = """
INSERT INTO node (name, balance_type) VALUES ('gas', 'none'), ('power', 'node');
INSERT INTO node (name, is_emission_node) VALUES ('co2', 1);
INSERT INTO unit (name) VALUES ('base'), ('peaker');
INSERT INTO unit__from_node (unit, node, fuel_cost) VALUES ('base', 'gas', 10);
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost)
VALUES ('base', 'power', 50, NULL), ('base', 'co2', NULL, NULL), ('peaker', 'power', 100, 90);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow)
VALUES ('base', 'power', 'gas', 0.5), ('base', 'co2', 'gas', 0.2);
"""
# Two steps of 2 hours that count three times. The base plant gives 30 and 50 MW, and the peaker 0 and 30.
WEIGHTED = (
    model(4) + block("day", resolution="2h", weight=3) + PLANTS + series("node", "power", "demand", [30, 80], hours=2)
)

DEAR_GAS = """
INSERT INTO parameter_values (class, entity, parameter, alternative, value)
VALUES ('unit__from_node', 'base__gas', 'fuel_cost', 'dear', 50);
INSERT INTO scenario_alternatives (scenario, alternative, rank) VALUES ('dear_gas', 'dear', 1);
"""

# Demand is 40 in the first hour, and then 20 with probability 0.25 or 80 with 0.75.
BRANCHING = (
    model(2)
    + PLANTS
    + """
INSERT INTO stochastic_scenario (name) VALUES ('now'), ('low'), ('high');
INSERT INTO parent_stochastic_scenario__child_stochastic_scenario (stochastic_scenario1, stochastic_scenario2)
VALUES ('now', 'low'), ('now', 'high');
INSERT INTO stochastic_structure (name) VALUES ('fan');
INSERT INTO stochastic_structure__stochastic_scenario
  (stochastic_structure, stochastic_scenario, stochastic_scenario_end, weight_relative_to_parents)
VALUES ('fan', 'now', '1h', 1), ('fan', 'low', NULL, 0.25), ('fan', 'high', NULL, 0.75);
INSERT INTO model__default_stochastic_structure (model, stochastic_structure) VALUES ('study', 'fan');
UPDATE node SET demand = '{"type": "map", "index_type": "str", "data": {"now": 40, "low": 20, "high": 80}}'
WHERE name = 'power';
"""
)

# Wind offers 60 and then 15 MW in the north, which takes 10. A line of 30 MW leads to the south, which takes 50.
# There the new gas plant gives 15 MW at 50, and the old one the rest at 80: 5 and then 30 MW.
GRID = (
    model(2)
    + """
INSERT INTO node (name, demand, latitude, longitude) VALUES ('north', 10, 54, 9), ('south', 50, 48, 11);
INSERT INTO unit (name, technology) VALUES ('hill', 'wind'), ('coast', 'wind'), ('new', 'gas'), ('old', 'gas');
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost)
VALUES ('hill', 'north', 20, NULL), ('coast', 'north', 40, NULL), ('new', 'south', 15, 50), ('old', 'south', 100, 80);
INSERT INTO connection (name, connection_type) VALUES ('line', 'lossless_bidirectional');
INSERT INTO connection__from_node (connection, node, connection_capacity) VALUES ('line', 'south', 30);
INSERT INTO connection__to_node (connection, node) VALUES ('line', 'north');
"""
    + "".join(series("unit", unit, "unit_availability_factor", [1, 0.25]) for unit in ("hill", "coast"))
)


def solved(folder, script, *options):
    path = new_database(folder, script)
    done = cli("solve", path, *options)
    assert done.status == 0, done.err
    return path


def rename(path, entity_class, old, new):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(f"UPDATE {entity_class} SET name = ? WHERE name = ?", (new, old))


def layers(figure):
    """Each name's values by step, with its two signs added up."""
    found = {}
    for trace in figure.data:
        found[trace.name] = found.get(trace.name, 0) + np.array(trace.y[:-1])
    return {name: values.round(6).tolist() for name, values in found.items()}


def links(figure):
    (trace,) = figure.data
    pieces = zip(trace.link.customdata, trace.link.value, strict=True)
    return {tuple(ends.split(" → ")): round(value, 6) for ends, value in pieces}


def bars(figure, trace=0):
    return {name: round(x, 6) for name, x in zip(figure.layout.yaxis.ticktext, figure.data[trace].x, strict=True)}
