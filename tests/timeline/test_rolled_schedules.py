"""Random rolling systems, whose joined results are checked by plain arithmetic that shares nothing with the rules."""

import random
from itertools import groupby, pairwise

import pytest
from cases import Case, near, series

HOURS, PENALTY, TOLERANCE = 24, 500, 1e-5


class System:
    """Two plants and a battery at `power`, and a slow lossy line from `far`."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.roll, self.ahead = draw.choice([1, 2, 3, 4, 6]), draw.choice([0, 1, 3])
        self.demand = [draw.randint(0, 160) for _ in range(HOURS + self.ahead)]
        self.delay, self.loss = draw.randint(1, 5), draw.choice([0, 0.05])
        self.plants = {
            name: {
                "cost": draw.randint(10, 60),
                "up": draw.randint(1, 7),
                "down": draw.randint(1, 5),
                "ramp": draw.choice([0.1, 0.25, 0.5]),
                "least": draw.choice([0.2, 0.4]),
            }
            for name in ("coal", "gas")
        }

    def case(self):
        case = Case(HOURS, roll_forward=f"{self.roll}h").block("hours", block_end=f"{self.roll + self.ahead}h")
        case.node(demand=series(*self.demand), node_slack_penalty=PENALTY)
        for name, plant in self.plants.items():
            case.unit(name, online_variable_type="binary", initial_units_on=0, start_up_cost=90)
            case.unit(name, min_up_time=f"{plant['up']}h", min_down_time=f"{plant['down']}h")
            case.output(name, unit_capacity=80, vom_cost=plant["cost"], initial_unit_flow=0)
            case.output(name, ramp_up_limit=plant["ramp"], ramp_down_limit=plant["ramp"])
            case.output(name, **dict.fromkeys(("minimum_operating_point", "start_up_limit"), plant["least"]))
            case.output(name, shut_down_limit=plant["least"])
        case.store("battery", node_state_cap=60, initial_node_state=25, frac_state_loss=self.loss)
        case.line("charge", "power", "battery", 0.9, connection_capacity=20)
        case.line("discharge", "battery", "power", connection_capacity=20)
        before = series(*[5] * self.delay, None, first=-self.delay)
        limits = {"connection_capacity": 30, "connection_flow_cost": 3, "fix_connection_flow": before}
        return case.source("far").line("river", "far", "power", 0.8, f"{self.delay}h", **limits)


def check_plant(plant, on, output):
    runs = [(state, len(list(run))) for state, run in groupby([0, *on])]
    assert all(length >= plant["up" if state else "down"] for state, length in runs[1:-1])
    for state, flow in zip(on, output, strict=True):
        assert 80 * plant["least"] * state - TOLERANCE <= flow <= 80 * state + TOLERANCE
    for states, (before, after) in zip(pairwise([0, *on]), pairwise([0, *output]), strict=True):
        allowed = plant["ramp"] if all(states) else plant["least"] + plant["ramp"] / 2
        assert abs(after - before) <= 80 * allowed + TOLERANCE
    return plant["cost"] * sum(output) + 90 * sum(state for state, _ in runs)


@pytest.mark.parametrize("seed", range(10))
def test_the_joined_schedule_obeys_every_limit(seed):
    system = System(seed)
    solved = system.case().solve()
    assert len(solved.outcome.windows) == HOURS / system.roll
    cost = sum(
        check_plant(plant, solved("units_on", name), solved.output(name)) for name, plant in system.plants.items()
    )

    sent = solved("connection_flow", "river", "far", "from_node")
    arrived = solved("connection_flow", "river", "power", "to_node")
    assert arrived == near([0.8 * flow for flow in ([5] * system.delay + sent)[:HOURS]])

    charged = solved("connection_flow", "charge", "power", "from_node")
    drawn = solved("connection_flow", "discharge", "battery", "from_node")
    missing, spilt = solved("node_slack_pos", "power"), solved("node_slack_neg", "power")
    levels, outputs = [25, *solved("node_state", "battery")], [solved.output(name) for name in system.plants]
    for hour in range(HOURS):
        assert levels[hour + 1] * (1 + system.loss) == near(levels[hour] + 0.9 * charged[hour] - drawn[hour])
        assert -TOLERANCE <= levels[hour + 1] <= 60 + TOLERANCE
        supply = sum(output[hour] for output in outputs) + arrived[hour] + drawn[hour] - charged[hour]
        assert supply + missing[hour] - spilt[hour] == near(system.demand[hour])
    assert solved.objective == near(cost + 3 * sum(sent) + PENALTY * (sum(missing) + sum(spilt)))
