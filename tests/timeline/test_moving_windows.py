"""A window that is made by moving the one before it is the same, number for number, as one that is built afresh."""

import random

import numpy as np
import pytest
from cases import Case, at, mapped, series
from spine_files import CASES

from spinelike._formats.detect import read_source
from spinelike._formats.tables.options import TableOptions
from spinelike._linear.solution import SolveOptions
from spinelike._runner.context import prepare
from spinelike._runner.run import run_scenario


def contents(window, values):
    """All that is solved, written or explained of a window."""
    problem, model = window.problem, window.model
    matrix = problem.matrix
    yield from (problem.cost, problem.offset, problem.lower, problem.upper, problem.integer)
    yield from (problem.row_lower, problem.row_upper, matrix.indptr, matrix.indices, matrix.data)
    for block in (*problem.column_blocks, *problem.row_blocks):
        yield from ([block.name, *block.owner], block.labels.texts(), block.labels.end)
    for derived in model.derived:
        yield from (derived.grid.start, derived.expression.evaluate(values, derived.grid.size))
    yield [charge.amount(values) for charge in model.charges]
    yield [str(warning) for inspect in model.inspections for warning in inspect(values)]


def moves(dataset, scenario="Base", most=None, in_use=1):
    """How many windows were moved. Each is compared with a fresh one, after made-up solutions of those before it."""
    horizon, window = prepare(dataset, scenario)
    build, numbers, models, said = horizon.in_turn(in_use), np.random.default_rng(0), [], set()
    for number in range(1, len(horizon.windows[:most])):
        carry = window.model.carry.after(window.model, 3 * numbers.random(len(window.problem.cost)))
        before, fresh, window = window.model, horizon.build(number, carry), build(number, carry)
        assert in_use == 1 or window.model is not before
        models.append(window.model)
        values = numbers.random(len(fresh.problem.cost))
        for one, other in zip(contents(window, values), contents(fresh, values), strict=True):
            assert np.array_equal(one, other, equal_nan=np.asarray(one).dtype.kind == "f"), (number, one, other)
        said |= {(warning.where, warning.fix) for warning in window.warnings}
        assert said >= {(warning.where, warning.fix) for warning in fresh.warnings}
    return len(models) - len(set(map(id, models)))


def mixture(seed):
    """A rolling system with a random choice of features, whose values are constant or vary in one of several ways."""
    dice = random.Random(seed)

    def value(low, high, gaps=False):
        numbers = [round(dice.uniform(low, high), 2) for _ in range(64)]
        step = dice.randrange(8, 40)
        forms = [
            series(*(None if gaps and dice.random() < 0.7 else each for each in numbers), first=-12),
            series(*[numbers[0]] * step, *[dice.choice([low, numbers[1]])] * (64 - step), first=-12),
            {"type": "time_pattern", "data": {"h1-14": numbers[0], "h15-24": numbers[1]}},
            mapped({at(0): numbers[0], at(step - 4): numbers[1]}, "date_time"),
        ]
        return dice.choice(forms) if dice.random() < 0.5 else numbers[0]

    def some(share=0.35, **values):
        return {name: each for name, each in values.items() if dice.random() < share}

    case = Case(32, roll_forward="4h", **some(window_duration=dice.choice(["6h", "8h"])))
    case.block("near", **some(0.2, weight=2))
    if dice.random() < 0.3:
        case.block("near", block_end="4h").block("far", block_start="4h", block_end="8h", resolution="2h")
        if dice.random() < 0.6:
            case.fan(after="4h")
    case.node(demand=value(0, 9), **some(node_slack_penalty=value(50, 99), tax_in_unit_flow=value(0, 2)))
    case.node("gas", stock_price=value(1, 5), **some(max_stock_rate=50)).node("heat", demand=value(0, 3))
    case.node("co2", is_emission_node=True, **some(emission_price=value(0, 9), max_emission_rate=value(5, 9)))
    if dice.random() < 0.3:
        case.block("coarse", "heat", resolution="2h")
    case.unit(online_variable_type=dice.choice(["integer", "linear", "none"]), **some(min_up_time="3h"))
    case.unit(**some(min_down_time="5h", start_up_cost=value(0, 9), units_on_cost=value(0, 1), fom_cost=value(0, 1)))
    case.unit(**some(0.15, number_of_units=value(2, 4), units_unavailable=value(0, 1), fix_units_on=value(0, 1, True)))
    case.output(unit_capacity=value(5, 9), **some(minimum_operating_point=value(0, 0.3), vom_cost=value(0, 5)))
    case.output(**some(0.2, ramp_up_limit=value(0.4, 1), ramp_down_limit=value(0.4, 1), max_gradient_up=value(0, 1)))
    case.input(**some(fuel_cost=value(0, 3))).output(node="co2").output(node="heat", **some(min_unit_flow=0.1))
    case.ratio("co2", "gas", fix_ratio_out_in_unit_flow=value(0.1, 0.3))
    if dice.random() < 0.25:
        case.output(operating_points=[0.5, 1]).ratio("gas", "power", fix_ratio_in_out_unit_flow=[3, 2])
    else:
        case.ratio("gas", "power", fix_ratio_in_out_unit_flow=value(2, 3), **some(unit_start_flow=value(0, 1)))
    case.output("wind", unit_capacity=8, **some(0.2, fix_unit_flow=value(0, 1, True), intermittent_supply=value(0, 1)))
    case.unit("wind", unit_availability_factor=value(0.2, 1), **some(curtailment_cost=value(0, 1)))
    case.store("lake", node_state_cap=value(20, 30), **some(initial_node_state=5, fix_node_state=value(5, 9, True)))
    case.store("lake", **some(frac_state_loss=value(0, 0.1), node_state_min=value(0, 4), self_discharge=value(0, 0.1)))
    delay = dice.choice([None, "1h", "90m", "6h"])
    case.line("river", "power", "lake", ratio=value(0.8, 1), delay=delay, **some(0.6, connection_capacity=value(3, 9)))
    case.two_way("cable", "lake", "heat", value(1, 5))
    if dice.random() < 0.4:
        case.add("user_constraint", "own", constraint_sense="<=", right_hand_side=value(5, 9))
        case.add("user_constraint", "own", **some(0.2, user_constraint_slack_penalty=value(1, 9)))
        case.add("unit__to_node__user_constraint", "wind", "power", "own", unit_flow_coefficient=value(0, 2))
        case.add("node__user_constraint", "lake", "own", node_state_coefficient=value(0, 1))
    return case


def test_random_systems():
    assert sum(moves(mixture(seed).dataset, in_use=1 + seed % 2) for seed in range(8)) > 10


@pytest.mark.skipif(not CASES.is_dir(), reason="needs the reference cases")
def test_a_real_system():
    assert moves(read_source(CASES / "examples/v0.11/rolling_horizon.json", TableOptions(), None)[0]) > 0


def load(**plant):
    return Case(12, roll_forward="2h").node(demand=series(*range(12))).output(vom_cost=1, **plant)


def test_a_plain_system_is_moved_and_solved():
    assert moves(load().dataset) == 4
    assert load().solve().output() == pytest.approx(list(range(12)))


@pytest.mark.parametrize("threads", [1, None])
def test_each_window_counts_once_whether_or_not_that_is_done_while_the_next_is_solved(threads):
    case = Case(12, roll_forward="2h").node(demand=series(*range(12))).output(vom_cost=series(*range(12)))
    outcome = run_scenario(case.dataset, "Base", SolveOptions(backend="matrix", threads=threads))
    assert [cost for _, cost in outcome.windows] == pytest.approx([h**2 + (h + 1) ** 2 for h in range(0, 12, 2)])
    assert outcome.objective == pytest.approx(sum(h**2 for h in range(12)))
    totals = {key.measure: value for key, value in outcome.totals.items() if key.statistic == "unit"}
    assert totals["energy"] == pytest.approx(sum(range(12)))
    assert totals["cost"] == pytest.approx(outcome.objective)
    assert np.diff(np.concatenate([c.start for c in outcome.results if len(c.start) == 2])).tolist() == [3600] * 11


def test_what_depends_on_the_date_or_on_a_budget_is_built_afresh():
    assert moves(load(max_total_cumulated_unit_flow_to_node=99).dataset) == 0
    assert moves(load().unit(unit_annual_cost=1).dataset) == 0


def test_a_failure_in_a_moved_window_is_explained_with_its_own_times():
    outcome = load(unit_capacity=8.5).run()
    assert "short of 0.5 at 2030-01-01T09:00" in outcome.findings[0].message
