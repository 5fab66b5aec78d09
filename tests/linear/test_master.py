"""The master of a decomposition, on capacity at 3 a unit against a shortfall below 10 at 5 a unit."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.course import Course
from spinelike._linear.decomposition.master import Cut, Master
from spinelike._linear.decomposition.search import LevelSearch
from spinelike._linear.problem import Problem

NEVER = Deadline(None)
ONLY = np.array([0])


def master(integer=False):
    one, none = np.ones(1), np.zeros(0)
    problem = Problem(3 * one, 0.0, 0 * one, 20 * one, np.array([integer]), csr_array((0, 1)), none, none, [], [])
    return Master(problem, np.zeros(1), 10 * one, 50)


def cut(point, demand=10.0):
    return Cut(0, 5 * max(demand - point[0], 0), ONLY, np.array([-5.0 * (point[0] < demand)]))


def test_a_cut_bounds_the_cost_of_its_piece():
    chooser, point = master(), np.zeros(1)
    chooser.add_cuts(point, [cut(point)])
    found = chooser.minimum(NEVER)
    assert (found.bound, found.point[0]) == pytest.approx((30, 10))
    assert chooser.predicted(np.array([4.0])) == pytest.approx(3 * 4 + 5 * 6)


def test_a_limit_holds_in_every_way_of_choosing_a_point():
    chooser, point = master(integer=True), np.zeros(1)
    chooser.add_cuts(point, [cut(point)])
    chooser.add_limit(ONLY, np.array([2.0]), 25)
    assert chooser.minimum(NEVER).bound == pytest.approx(3 * 12.5)
    assert chooser.integer_minimum(0.0, NEVER).bound == pytest.approx(3 * 13)
    assert chooser.allowed_near(point) == pytest.approx([12.5])
    assert chooser.project(point, 45, np.ones(1)) == pytest.approx([12.5], abs=1e-4)
    chooser.add_limit(ONLY, np.array([1.0]), 21)
    assert chooser.minimum(NEVER).bound == np.inf


@pytest.mark.parametrize(("integer", "cost"), [(False, 3 * 10.4), (True, 3 * 10 + 5 * 0.4)])
def test_the_level_search_closes_the_gap(integer, cost):
    search, point, told = LevelSearch(master(integer), np.full(1, 10.0), 1e-3), np.zeros(1), []
    course = Course(told.append)
    for _ in range(40):
        search.record(point, [cut(point, 10.4)], NEVER)
        course.note(search.lower, search.upper)
        if search.upper - search.lower <= 1e-3 * cost:
            break
        point = search.next_point(NEVER)
    assert search.lower - 1e-6 <= cost <= search.upper + 1e-6 <= cost * 1.0011
    assert told[-1].startswith(f"iteration {len(course.iterations)}, gap 0.")
