"""Curves come from the parameters, and points from the results."""

import numpy as np
import pytest
from report_models import PLANTS, WEIGHTED, model, series, solved
from support import DEMO, execute, new_database

from spinelike._report import figures

LINE, SOLVED = "by the parameters", "solved"


def traces(figure, name, panel="x"):
    return [(np.array(each.x), np.array(each.y)) for each in figure.data if (each.name, each.xaxis) == (name, panel)]


def points(figure, name=SOLVED, panel="x"):
    ((xs, ys),) = traces(figure, name, panel)
    return sorted(zip(xs.round(6), ys.round(6), strict=True))


def on_line(figure, xs, panel="x"):
    (line,) = traces(figure, LINE, panel)
    return pytest.approx(np.interp(xs, *line).tolist())


def test_a_piecewise_curve_with_no_load_fuel(tmp_path):
    curve = figures(solved(tmp_path, DEMO))["curve/ccgt"]
    assert on_line(curve, [0, 50, 100]) == [10, 90, 190]
    assert points(curve) == [(40, 74), (80, 150)]
    assert on_line(curve, [50, 100], "x2") == [100 * 50 / 90, 100 * 100 / 190]
    assert (curve.layout.xaxis.title.text, curve.layout.yaxis.title.text) == (
        "Output to power (MW)",
        "Input from gas (MW)",
    )


def test_a_ratio_written_as_an_efficiency_is_drawn_the_same_way_round(tmp_path):
    curve = figures(solved(tmp_path, WEIGHTED))["curve/base"]
    assert on_line(curve, [50]) == [100]
    assert points(curve, panel="x2") == [(30, 50), (50, 50)]
    assert points(curve, panel="x3") == [(60, 12), (100, 20)]
    assert curve.layout.yaxis3.title.text == "Output to co2 (t/h)"


def test_a_changed_ratio_moves_the_curve_and_not_the_points(tmp_path):
    path = solved(tmp_path, WEIGHTED)
    execute(path, "UPDATE unit__node__node SET fix_ratio_out_in_unit_flow = 2 WHERE node1 = 'power'")
    curve = figures(path)["curve/base"]
    assert on_line(curve, [50]) == [25]
    assert points(curve) == [(30, 60), (50, 100)]


def test_a_start_is_marked(tmp_path):
    script = "UPDATE unit SET initial_units_on = 0; UPDATE unit__node__node SET unit_start_flow = 7;"
    curve = figures(solved(tmp_path, DEMO + script))["curve/ccgt"]
    assert (points(curve, "solved, with start fuel"), points(curve)) == ([(40, 81)], [(80, 150)])


def test_a_cluster_is_drawn_per_unit_online(tmp_path):
    script = """UPDATE unit SET online_variable_type = 'integer', number_of_units = 3;
        UPDATE time_series SET value = 200 WHERE value = 80;"""
    curve = figures(solved(tmp_path, DEMO + script))["curve/ccgt"]
    # Three units at 66.7 MW burn 370, and two at 100 MW would burn 380.
    assert points(curve) == [(40, 74), (round(200 / 3, 6), round(370 / 3, 6))]
    assert "per unit online" in curve.layout.xaxis.title.text


def test_a_ratio_that_varies_has_its_lowest_and_highest_curve(tmp_path):
    ratio = series("unit__node__node", "base__power__gas", "fix_ratio_out_in_unit_flow", [0.4, 0.25, 0.5])
    script = """UPDATE node SET demand = 10 WHERE name = 'power';
        UPDATE unit__node__node SET fix_ratio_out_in_unit_flow = NULL WHERE node1 = 'power';"""
    curve = figures(solved(tmp_path, model(3) + PLANTS + script + ratio))["curve/base"]
    assert [(xs[-1], ys[-1]) for xs, ys in traces(curve, LINE)] == [(50, 100), (50, 200)]


def test_input_and_output_are_joined_through_a_throughput(tmp_path):
    script = """
        INSERT INTO node (name, balance_type, demand) VALUES ('coal', 'none', NULL), ('power', 'node', 30);
        INSERT INTO node (name, is_throughput_node) VALUES ('load', 1);
        INSERT INTO unit (name, online_variable_type) VALUES ('plant', 'binary');
        INSERT INTO unit__from_node (unit, node, unit_capacity, minimum_operating_point, fuel_cost)
        VALUES ('plant', 'load', 100, 0.5, NULL), ('plant', 'coal', NULL, NULL, 1);
        INSERT INTO unit__to_node (unit, node) VALUES ('plant', 'power');
        INSERT INTO unit_flow__unit_flow (unit1, node1, direction1, unit2, node2, direction2,
                                          fix_ratio, ratio_at_minimum_load)
        VALUES ('plant', 'coal', 'from_node', 'plant', 'load', 'from_node', 1, 1.2),
               ('plant', 'power', 'to_node', 'plant', 'load', 'from_node', 0.4, NULL);"""
    made = figures(solved(tmp_path, model(1) + script))
    assert on_line(made["curve/plant"], [20, 40]) == [60, 100]
    assert points(made["curve/plant"]) == [(30, 80)]
    assert "dispatch/load" not in made


def test_limits_are_two_lines(tmp_path):
    script = """
        INSERT INTO node (name) VALUES ('heat'), ('power');
        INSERT INTO unit (name) VALUES ('chp');
        INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('chp', 'heat', 100), ('chp', 'power', NULL);
        INSERT INTO unit__node__node (unit, node1, node2, min_ratio_out_out_unit_flow, max_ratio_out_out_unit_flow)
        VALUES ('chp', 'power', 'heat', 0.5, 1.25);"""
    curve = figures(new_database(tmp_path, model(1) + script))["curve/chp"]
    assert sorted((xs[-1], ys[-1]) for xs, ys in traces(curve, "limit by the parameters")) == [(100, 50), (100, 125)]
