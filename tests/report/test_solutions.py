"""The range over several solutions, and the bounds closing."""

import json

import numpy as np
import pytest
from report_models import model, series, solved

from spinelike._report import contents, figures

# A MW of the plant costs 100, and its energy 20. Imports cost 200.
PLANT = """
INSERT INTO node (name) VALUES ('power');
INSERT INTO unit (name, candidate_units, unit_investment_cost, unit_investment_variable_type)
VALUES ('plant', 50, 200, 'continuous'), ('imports', NULL, NULL, NULL);
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost)
VALUES ('plant', 'power', 2, 20), ('imports', 'power', NULL, 200);
"""


def spread(figure):
    bar, _, middle, _ = figure.data
    return [bar.base[0], bar.base[0] + bar.x[0], middle.x[0]], middle.name


def test_the_range_over_mga_solutions(tmp_path):
    script = """UPDATE model SET model_algorithm = 'mga_algorithm', max_mga_slack = 0.1, max_mga_iterations = 2;
        UPDATE node SET demand = 10;
        UPDATE unit SET units_invested_mga = 1, units_invested_mga_weight = '[-1, 1]' WHERE name = 'plant';"""
    # Of the 120 more that may be spent, a MW less takes 80, and a MW more 100.
    sizes, middle = spread(figures(solved(tmp_path, model(1) + PLANT + script))["capacity_range"])
    assert (sizes, middle) == (pytest.approx([8.5, 11.2, 10]), "least cost")


def test_the_range_covers_draws_that_are_not_shown_in_full(tmp_path, monkeypatch):
    demands = {"a": 10, "b": 4, "c": 31}
    script = f"""UPDATE model SET model_algorithm = 'monte_carlo_algorithm',
          monte_carlo_scenarios = '{json.dumps({"year": list(demands)})}';
        UPDATE node SET demand = '{json.dumps({"type": "map", "data": demands})}';"""
    monkeypatch.setattr(contents, "MOST_SCENARIOS", 1)
    sizes, middle = spread(figures(solved(tmp_path, model(1) + PLANT + script))["capacity_range"])
    assert (sizes, middle) == (pytest.approx([4, 31, 15]), "mean")


def test_the_bounds_close_on_the_optimum_and_benders_plans_are_no_range(tmp_path):
    script = """UPDATE model SET model_type = 'spineopt_benders', roll_forward = '1h', max_gap = 1e-6,
        report_benders_iterations = 1;"""
    made = figures(solved(tmp_path, model(2) + PLANT + script + series("node", "power", "demand", [10, 30])))
    upper, lower, _ = (np.array(trace.y) for trace in made["bounds"].data)
    assert (upper[-1], lower[-1]) == pytest.approx([30 * 100 + 40 * 20] * 2)
    assert len(upper) > 1 and not (lower > upper + 1e-6).any()
    assert "capacity_range" not in made
