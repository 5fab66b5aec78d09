"""Starts priced by the time offline, and hard limits at a start and a stop."""

import random
from itertools import pairwise

import pglib
import pulp
import pytest
from cases import Case, mapped, near, series

COOLING = {"start_up_cost": 10, "start_up_offline_times": ["2h", "4h"], "start_up_offline_costs": [100, 1000]}


def priced(online, before=(), units=1, step=1, **model):
    """The cost of this commitment. `before` is the status in the hours before it."""
    status = series(*before, *(each for each in online for _ in range(step)), first=-len(before))
    case = Case(len(online) * step, **model).block("steps", resolution=f"{step}h").output(unit_capacity=1)
    case.unit(online_variable_type="integer", number_of_units=units, fix_units_on=status, **COOLING)
    return case if before else case.unit(initial_units_on=0)


@pytest.mark.parametrize("units", [1, 2])
@pytest.mark.parametrize("roll", [None, "1h", "4h"])
def test_a_start_is_hot_warm_or_cold(units, roll):
    # Cold at first, then offline for 1, 2 and 4 hours.
    online = [1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 1]
    assert priced(online, units=units, roll_forward=roll).cost() == near(1000 + 10 + 100 + 1000)


@pytest.mark.parametrize("units", [1, 2])
@pytest.mark.parametrize("roll", [None, "1h"])
@pytest.mark.parametrize(("online", "cost"), [([1, 1, 1, 1], 10), ([0, 0, 1, 1], 100), ([0, 0, 0, 1], 1000)])
def test_a_stop_before_the_first_slice_counts(units, roll, online, cost):
    assert priced(online, before=[1, 0], units=units, roll_forward=roll).cost() == near(cost)


@pytest.mark.parametrize("units", [1, 2])
def test_the_time_offline_is_in_hours_and_not_in_slices(units):
    assert priced([0, 1, 0, 0, 1], before=[1, 1], units=units, step=2).cost() == near(100 + 1000)


@pytest.mark.parametrize("roll", [None, "1h"])
def test_one_stop_of_a_fleet_warms_only_one_start(roll):
    assert priced([0, 1, 2, 2], before=[1], units=2, roll_forward=roll).cost() == near(10 + 1000)


def test_a_unit_within_its_minimum_down_time_lends_no_warmth():
    case = priced([0, 1, 1], before=[1], units=2).unit(min_down_time="2h")
    assert case.cost() == near(1000)
    assert "never the price of a start" in case.warnings()


@pytest.mark.parametrize("units", [1, 2])
def test_each_branch_has_its_own_time_offline(units):
    online = mapped({"now": series(0), "low": series(1, 1, first=1), "high": series(0, 1, first=1)})
    case = priced([0, 0, 0], units=units).fan().unit(fix_units_on=online, initial_units_on=1)
    assert case.cost() == near(0.75 * 10 + 0.25 * 100)


def test_a_unit_stays_on_to_avoid_a_cold_start():
    case = Case(6).node(demand=series(1, 0, 0, 0, 0, 1)).output(unit_capacity=1)
    case.unit(online_variable_type="binary", initial_units_on=1, units_on_cost=200, **COOLING)
    # One more hour online leaves a pause of 1 hour and one of 2, or one of 3.
    assert case.cost() == near(3 * 200 + 100)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"start_up_offline_costs": [100]}, "it has 1 items"),
        ({"start_up_offline_costs": [5, 1000]}, "costs less"),
        ({"start_up_offline_times": ["4h", "2h"]}, "do not rise"),
    ],
)
def test_lists_that_do_not_fit_are_refused(values, said):
    assert said in priced([1]).unit(**values).refusal()


def limited(online, step=1, tight=True, **model):
    """It would run at its full 100 MW whenever it is online."""
    case = Case(len(online) * step, use_tight_compact_formulations=tight, **model).block("s", resolution=f"{step}h")
    case.source("power").unit(
        online_variable_type="binary", initial_units_on=0, fix_units_on=series(*online, step=step)
    )
    return case.output(unit_capacity=100, vom_cost=-1, start_up_limit=0.4, shut_down_limit=0.3, initial_unit_flow=0)


@pytest.mark.parametrize("step", [1, 2])
def test_tight_limits_are_hard_at_any_resolution(step):
    solved = limited([1, 1, 1, 0, 1, 0], step).solve()
    assert solved.output() == near([40, 100, 30, 0, 30, 0])
    assert not solved.warnings


def test_otherwise_half_a_ramp_is_added_and_that_is_said():
    solved = limited([1, 1, 1, 0], tight=False).solve()
    assert solved.output() == near([90, 100, 80, 0])
    assert "start_up_limit: the flow is 50 MW above it" in solved.warnings


def test_a_window_cannot_stop_a_unit_that_the_one_before_left_above_its_limit():
    case = limited([1, 1, None, None], roll_forward="2h").output(vom_cost=series(-1, -1, 1, 1), shut_down_limit=0.6)
    assert case.unit(units_on_cost=1).solve()("units_on", "plant") == [1, 1, 1, 0]


def test_a_tight_candidate_connection_shares_its_capacity_and_its_least_flow():
    case = Case(use_tight_compact_formulations=True).source("a").source("b")
    case.line("link", "a", "b", connection_capacity=10, connection_flow_cost=-3).line("link", "b", "a")
    case.add("connection__to_node", "link", "a", connection_capacity=20, connection_flow_cost=-1)
    assert "use_tight_compact_formulations: it has no effect" in case.warnings()
    assert case.add("connection", "link", candidate_connections=1).cost() == near(-30)
    case.add("connection", "link", fix_connections_invested_available=1, connection_min_factor=0.5)
    case.add("connection__from_node", "link", "a", connection_flow_cost=3)
    assert case.add("connection__to_node", "link", "a", connection_flow_cost=1).cost() == near(10)


def made_up_instance(seed, hours=10):
    """Model-written, in pglib-uc's format."""
    draw = random.Random(seed)

    def plant(size):
        low, is_on, rest = 0.3 * size, draw.randint(0, 1), draw.randint(1, 2)
        slope = draw.uniform(10, 30)
        return {
            "must_run": 0,
            "power_output_minimum": low,
            "power_output_maximum": size,
            **{f"ramp_{way}_limit": size * draw.uniform(0.2, 0.8) for way in ("up", "down")},
            **{f"ramp_{way}_limit": size * draw.uniform(0.3, 0.9) for way in ("startup", "shutdown")},
            "time_up_minimum": draw.randint(1, 3),
            "time_down_minimum": rest,
            "unit_on_t0": is_on,
            "power_output_t0": is_on * draw.uniform(low, size),
            "time_up_t0": is_on * draw.randint(1, 3),
            "time_down_t0": (1 - is_on) * draw.randint(1, 4),
            "startup": [{"lag": rest + 2 * i, "cost": 50 + 150 * i} for i in range(3)],
            "piecewise_production": [
                {"mw": share * size, "cost": 300 + slope * size * share**1.3} for share in (0.3, 0.6, 1)
            ],
        }

    peaker = plant(300) | {"must_run": 1, "unit_on_t0": 1, "time_up_t0": 9, "time_down_t0": 0, "power_output_t0": 90}
    peaker |= {"ramp_up_limit": 300, "ramp_down_limit": 300}
    peaker["piecewise_production"] = [{"mw": 90, "cost": 900}, {"mw": 300, "cost": 19000}]
    wind = {"power_output_minimum": [0] * hours, "power_output_maximum": [draw.uniform(0, 99) for _ in range(hours)]}
    return {
        "time_periods": hours,
        "demand": [draw.uniform(200, 290) if hour % 5 < 2 else draw.uniform(150, 170) for hour in range(hours)],
        "reserves": [10] * hours,
        "thermal_generators": {"a": plant(60), "b": plant(80), "peaker": peaker},
        "renewable_generators": {"wind": wind},
    }


def optimum(instance):
    """pglib-uc's model, stated on the status alone: a start pays for the hours offline that came before it."""
    problem, hours, count = pulp.LpProblem(), range(instance["time_periods"]), iter(range(10**6))

    def new(low=0, high=None, kind="Continuous"):
        return getattr(problem, "add_variable", pulp.LpVariable)(f"x{next(count)}", low, high, kind)

    costs, supply, spare = [], [[] for _ in hours], [[] for _ in hours]
    for plant in instance["thermal_generators"].values():
        low, size, was_on = plant["power_output_minimum"], plant["power_output_maximum"], plant["unit_on_t0"]
        since = plant["time_up_t0"] + plant["time_down_t0"]
        on = {t: was_on if t >= -since else 1 - was_on for t in range(-20, 0)}
        on |= {t: new(low=plant["must_run"], high=1, kind="Integer") for t in hours}
        above = {-1: was_on * (plant["power_output_t0"] - low)} | {t: new() for t in hours}
        reserve = {-1: 0} | {t: new() for t in hours}
        for t in hours:
            start, running, starting = on[t] - on[t - 1], new(), new()
            for back in range(1, plant["time_up_minimum"]):
                problem += on[t] >= on[t - back] - on[t - back - 1]
            for back in range(1, plant["time_down_minimum"]):
                problem += 1 - on[t] >= on[t - back - 1] - on[t - back]
            problem += above[t] + reserve[t] <= (size - low) * on[t]
            problem += low + above[t] + reserve[t] <= size - (size - plant["ramp_startup_limit"]) * start
            problem += low + above[t - 1] + reserve[t - 1] <= size + (size - plant["ramp_shutdown_limit"]) * start
            problem += above[t] + reserve[t] - above[t - 1] <= plant["ramp_up_limit"]
            problem += above[t - 1] - above[t] <= plant["ramp_down_limit"]
            for kind in plant["startup"]:
                problem += starting >= kind["cost"] * (on[t] - sum(on[t - 1 - back] for back in range(kind["lag"])))
            for a, b in pairwise(plant["piecewise_production"]):
                slope = (b["cost"] - a["cost"]) / (b["mw"] - a["mw"])
                problem += running >= (a["cost"] + slope * (low - a["mw"])) * on[t] + slope * above[t]
            costs += [running, starting]
            supply[t].append(low * on[t] + above[t])
            spare[t].append(reserve[t])
    for t in hours:
        wind = new(high=instance["renewable_generators"]["wind"]["power_output_maximum"][t])
        problem += pulp.lpSum(supply[t]) + wind == instance["demand"][t]
        problem += pulp.lpSum(spare[t]) >= instance["reserves"][t]
    problem.setObjective(pulp.lpSum(costs))
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return pulp.value(problem.objective)


@pytest.mark.parametrize("seed", range(3))
def test_the_model_of_pglib_uc_is_stated_exactly(seed):
    instance = made_up_instance(seed)
    assert pglib.as_case(instance).cost() == near(optimum(instance))
