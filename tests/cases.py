"""Small systems built in memory and solved without a database."""

import json
import pickle
from collections import defaultdict
from datetime import datetime, timedelta

import pytest

from spinelike._data.dataset import Dataset, RawSeries
from spinelike._errors import InputError
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import check_scenario, run_scenario
from spinelike._runner.sweep import sweep

START = datetime(2030, 1, 1)


def at(hours):
    return (START + timedelta(hours=hours)).isoformat()


def series(*values, first=0, step=1):
    """Hourly by default. None is "no value here"."""
    return RawSeries([at(first + i * step) for i in range(len(values))], list(values))


def mapped(values, index_type="str"):
    """A map by stochastic scenario, or by date."""
    data = [[key, _nested(value)] for key, value in values.items()]
    return {"type": "map", "index_type": index_type, "data": data}


def _nested(value):
    if isinstance(value, RawSeries):
        return {"type": "time_series", "data": dict(zip(value.times, value.values, strict=True))}
    return {"type": "array", "data": value} if isinstance(value, list) else value


def _raw(value):
    return json.dumps(value) if isinstance(value, bool | list | dict) else value


def near(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


class Case:
    """A model `m` of so many hours from 2030. Adding an entity again sets more of its values."""

    def __init__(self, hours=1, **model):
        self.dataset = Dataset()
        self.add("model", "m", **{"model_start": at(0), "model_end": at(hours), **model})

    def copy(self):
        # Several times quicker than deepcopy.
        return pickle.loads(pickle.dumps(self))

    def add(self, entity_class, /, *elements, **values):
        self.dataset.add(entity_class, *elements, **{name: _raw(value) for name, value in values.items()})
        return self

    def node(self, name="power", **values):
        return self.add("node", name, **values)

    def source(self, name="gas", **values):
        return self.node(name, balance_type="none", **values)

    def store(self, name="power", **values):
        return self.node(name, has_state=True, **values)

    def unit(self, name="plant", **values):
        return self.add("unit", name, **values)

    def output(self, unit="plant", node="power", **values):
        return self.unit(unit).node(node).add("unit__to_node", unit, node, **values)

    def input(self, unit="plant", node="gas", **values):
        return self.unit(unit).node(node).add("unit__from_node", unit, node, **values)

    def ratio(self, node1, node2, unit="plant", **values):
        return self.add("unit__node__node", unit, node1, node2, **values)

    def backup(self, cost=100, node="power"):
        """A dear unit without limits."""
        return self.output(f"backup_{node}", node, vom_cost=cost)

    def line(self, name, start, end, ratio=1, delay=None, **leaving):
        self.add("connection", name).node(start).node(end)
        self.add("connection__from_node", name, start, **leaving).add("connection__to_node", name, end)
        values = {"fix_ratio_out_in_connection_flow": ratio, "connection_flow_delay": delay}
        return self.add("connection__node__node", name, end, start, **values)

    def two_way(self, name, start, end, capacity=None, **values):
        self.add("connection", name, connection_type="lossless_bidirectional", **values).node(start).node(end)
        self.add("connection__from_node", name, start, connection_capacity=capacity)
        return self.add("connection__to_node", name, end)

    def group(self, name, *members, entity_class="node", **values):
        self.dataset.groups.update({(entity_class, name, member): None for member in members})
        return self.add(entity_class, name, **values)

    def block(self, name, *nodes, **values):
        """A block of these nodes; with none, a default one."""
        self.add("temporal_block", name, **values)
        for node in nodes:
            self.node(node).add("node__temporal_block", node, name)
        return self if nodes else self.add("model__default_temporal_block", "m", name)

    def commitment_block(self, name, unit="plant", **values):
        return self.add("temporal_block", name, **values).add("units_on__temporal_block", unit, name)

    def investment_block(self, name="periods", **values):
        return self.add("temporal_block", name, **values).add("model__default_investment_temporal_block", "m", name)

    def cyclic(self, block, node="power", **values):
        return self.add("node__temporal_block", node, block, cyclic_condition=True, **values)

    def scenario(self, structure, name, *parents, end=None, weight=None):
        self.add("stochastic_structure", structure).add("stochastic_scenario", name)
        for parent in parents:
            self.add("parent_stochastic_scenario__child_stochastic_scenario", parent, name)
        values = {"stochastic_scenario_end": end, "weight_relative_to_parents": weight}
        return self.add("stochastic_structure__stochastic_scenario", structure, name, **values)

    def fan(self, after="1h", low=0.75, high=0.25):
        """The default structure `fan`, where `now` gives way to `low` or `high`, and `certain`, where it stays."""
        self.scenario("certain", "now").scenario("fan", "now", end=after)
        self.scenario("fan", "low", "now", weight=low).scenario("fan", "high", "now", weight=high)
        return self.add("model__default_stochastic_structure", "m", "fan")

    def run(self, backend="matrix"):
        return run_scenario(self.dataset, "Base", SolveOptions(backend=backend, mip_gap=0))

    def solve(self, backend="matrix"):
        outcome = self.run(backend)
        assert outcome.status == "optimal", (outcome.message, outcome.findings)
        return Solved(outcome)

    def solutions(self, backend="matrix"):
        """By name, all that a solve gives: with MGA or Monte Carlo there are several."""
        answers = sweep(self.dataset, ["Base"], SolveOptions(backend=backend, mip_gap=0))
        return {outcome.scenario: Solved(outcome) for outcome in answers}

    def cost(self):
        return self.solve().objective

    def warnings(self):
        return "\n".join(map(str, check_scenario(self.dataset, "Base")))

    def refusal(self):
        with pytest.raises(InputError) as caught:
            check_scenario(self.dataset, "Base")
        return str(caught.value)


class Solved:
    def __init__(self, outcome):
        self.outcome, self.objective, self.costs = outcome, outcome.objective, outcome.costs
        self.warnings = "\n".join(map(str, outcome.warnings))
        self.points = defaultdict(list)
        for chunk in outcome.results:
            for (name, key), values in zip(chunk.series, chunk.values.tolist(), strict=True):
                self.points[name, *key] += zip(chunk.start.tolist(), chunk.stochastic_scenario, values, strict=True)

    def __call__(self, name, *key, scenarios=None):
        """A result in the order of time."""
        assert (name, *key) in self.points, list(self.points)
        points = sorted(self.points[name, *key])
        return [value for _, scenario, value in points if scenarios is None or scenario in scenarios]

    def output(self, unit="plant", node="power", **options):
        return self("unit_flow", unit, node, "to_node", **options)

    def input(self, unit="plant", node="gas", **options):
        return self("unit_flow", unit, node, "from_node", **options)
