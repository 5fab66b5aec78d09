import numpy as np
import pytest
from linear_problems import INF, make, market_split, random_problem
from scipy.optimize import Bounds, LinearConstraint, milp

from spinelike._linear.conflicts import conflict, relax, runaway


def shortage():
    """Two hours with demands of 50 and 137, a plant of 100, and a row that has nothing to do with it."""
    rows = [([1, 0, 0], 50, 50), ([0, 1, 0], 137, 137), ([1, 0, 0], -INF, 100), ([0, 1, 0], -INF, 100)]
    return make([1, 1, 1], [*rows, ([0, 0, 1], 1, INF)])


def below_minimum_load():
    """Demand of 10 from a unit that runs between 40 and 100, or not at all."""
    rows = [([0, 0, 1], 1, INF), ([1, 0, 0], 10, 10), ([1, -100, 0], -INF, 0), ([1, -40, 0], 0, INF)]
    return make([1, 1, 1], rows, upper=[INF, 1, INF], integer=[False, True, False])


def lists(found):
    return [part.tolist() for part in found]


def test_relax_finds_the_shortage():
    amounts, duals = relax(shortage(), np.array([0, 1]), np.ones(2), 5)
    assert amounts == pytest.approx([0, 37])
    assert duals == pytest.approx([0, 1, 0, -1, 0])


def test_relax_prefers_the_lighter_row_and_gives_the_sign():
    slack, _ = relax(shortage(), np.array([1, 3]), np.array([2.0, 1.0]), 5)
    assert slack == pytest.approx([0, -37])


def test_relax_keeps_integers_whole():
    assert relax(below_minimum_load(), np.array([1]), np.ones(1), 5).amounts == pytest.approx([10])


@pytest.mark.parametrize("rows", [[], [0, 4]])
def test_relaxing_other_rows_does_not_help(rows):
    assert relax(shortage(), np.array(rows, dtype=int), np.ones(len(rows)), 5) is None


def test_relax_mends_an_empty_row():
    assert relax(make([], [([], 5, 5)]), np.array([0]), np.ones(1), 5).amounts == pytest.approx([5])


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (shortage(), [[1, 3], [], []]),
        (make([1, 1, 1], [([0, 1, -1], 5, 5)], upper=2), [[0], [2], [1]]),
        (make([1, 1], lower=[0, 3], upper=2), [[], [1], [1]]),
        (make([1], lower=0.2, upper=0.8, integer=True), [[], [0], [0]]),
        (make([1], [([1], 0, 0), ([0], 2, 2)]), [[1], [], []]),
        (below_minimum_load(), [[1, 2, 3], [], []]),
    ],
)
def test_conflict(problem, expected):
    assert lists(conflict(problem, 5)) == expected


def is_feasible(problem, rows, at_lower, at_upper):
    columns = np.arange(len(problem.cost))
    lower = np.where(np.isin(columns, at_lower), problem.lower, -INF)
    upper = np.where(np.isin(columns, at_upper), problem.upper, INF)
    limits = LinearConstraint(problem.matrix.toarray()[rows], problem.row_lower[rows], problem.row_upper[rows])
    return milp(0 * problem.cost, constraints=limits, bounds=Bounds(lower, upper)).success


@pytest.mark.parametrize("seed", range(30))
def test_a_conflict_is_infeasible_and_has_nothing_to_spare(seed):
    problem = random_problem(seed)
    assert conflict(problem, 5) is None
    assert runaway(problem, 5) is None
    problem.row_lower[::2] += 9
    problem.row_upper[::2] += 9
    found, columns = conflict(problem, 5), np.arange(len(problem.cost))
    assert (found is None) == is_feasible(problem, slice(None), columns, columns)
    if found:
        assert not is_feasible(problem, *found)
        for kind, members in enumerate(found):
            for member in range(len(members)):
                assert is_feasible(problem, *found[:kind], np.delete(members, member), *found[kind + 1 :])


@pytest.mark.parametrize("integer", [False, True])
def test_runaway_is_the_profitable_chain_alone(integer):
    # Buy at 1, convert at one half, sell at 5; a capped sale and a free idle column stand by.
    rows = [([0.5, -1, 0, 0], 0, 0), ([0, 0, 1, 0], -INF, 9)]
    assert runaway(make([1, -5, -9, 0], rows, integer=integer), 5) == pytest.approx([1, 0.5, 0, 0])


def test_runaway_downwards_and_at_a_tiny_gain():
    assert runaway(make([1e-4, -1e6], [([0, 1], -INF, 1)], lower=-INF), 5) == pytest.approx([-1, 0])


def test_out_of_time():
    assert conflict(market_split(), 0.05) is None
    assert relax(market_split(), np.array([], dtype=int), np.ones(0), 0.05) is None
