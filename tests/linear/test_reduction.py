from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from linear_problems import INF, assert_optimal, make, random_problem, solve_plainly

from spinelike._linear.shortcuts.memory import LastMemory
from spinelike._linear.shortcuts.reduction import reduce
from spinelike._linear.solution import Solution


def solve_reduced(problem, **options):
    reduction = reduce(problem, **options)
    small = reduction.problem
    found = solve_plainly(small) if small.cost.size else Solution("optimal", small.offset, 0, small.cost, None)
    duals = np.zeros_like(small.row_lower) if found.duals is None else found.duals
    values, duals = reduction.restore(found.values, duals)
    return Solution(found.status, found.objective, values=values, duals=duals)


def test_a_fuel_flow_and_a_capacity_leave_one_row_and_keep_their_prices():
    # Output, fuel at 20 with an efficiency of 0.4, and imports at 70, for a demand of 10.
    rows = [([1, -0.4, 0], 0, 0), ([1, 0, 0], -INF, 6), ([1, 0, 1], 10, 10)]
    problem = make([0, 20, 70], rows)
    assert reduce(problem).problem.matrix.shape[0] <= 1
    solution = solve_reduced(problem)
    assert solution.values == pytest.approx([6, 15, 4])
    assert solution.duals == pytest.approx([-50, -20, 70])


def test_a_substituted_flow_keeps_its_term_for_units_online():
    # Fuel = 2 × output + 10 × online, output ≤ 100 × online, demand 50.
    rows = [([1, -2, -10], 0, 0), ([0, 1, -100], -INF, 0), ([0, 1, 0], 50, 50)]
    solution = solve_reduced(make([30, 0, 0], rows, upper=[INF, INF, 1]))
    assert solution.values == pytest.approx([105, 50, 0.5])
    assert solution.duals[2] == pytest.approx(30 * (2 + 10 / 100))


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in (0, 100)], ids=str)
def test_the_restored_solution_is_primal_and_dual_optimal(seeds):
    before = after = 0
    for seed in seeds:
        problem = random_problem(seed)
        untouched = deepcopy(problem)
        solution = solve_reduced(problem)
        assert_optimal(untouched, solution)
        assert solution.objective == pytest.approx(solve_plainly(untouched).objective, abs=1e-6)
        assert (problem.matrix != untouched.matrix).nnz == 0
        before, after = before + problem.matrix.nnz, after + reduce(problem).problem.matrix.nnz
    assert after < 0.7 * before


def test_limits_that_contradict_each_other_are_left_to_the_solver():
    problem = make([1, 1], [([1, 0], 3, INF), ([2, 0], -INF, 4), ([1, 1], 1, INF)])
    assert solve_plainly(reduce(problem).problem).status == "infeasible"


def test_no_column_is_substituted_through_a_lopsided_ratio():
    problem = make([1, 1], [([1, -1e-6], 0, 0)], upper=5)
    assert reduce(problem).problem.matrix.shape == (1, 2)


def test_a_memory_of_earlier_problems_leaves_the_solution_optimal():
    """The matrix stays, while other columns are fixed and other rows are equalities, implied or gone."""
    for seed in range(20):
        base, memory, dice = random_problem(seed), LastMemory(), np.random.default_rng(seed)
        point = solve_plainly(base).values
        for _ in range(4):
            fixed, held = (dice.random(count) < 0.15 for count in base.matrix.shape[::-1])
            levels, cost = base.matrix @ point, base.cost * dice.choice([1, 2])
            lower, upper = (np.where(fixed, point, each) for each in (base.lower, base.upper))
            row_lower, row_upper = (np.where(held, levels, each) for each in (base.row_lower, base.row_upper))
            problem = replace(base, cost=cost, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)
            assert_optimal(problem, solve_reduced(problem, memory=memory))
            assert_optimal(base, solve_reduced(base, memory=memory))
