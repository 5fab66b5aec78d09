"""A starting basis for a long dispatch problem, joined from the optimal bases of its weeks.

The rows that link weeks are left out, and come in as not binding. The joined basis is then optimal except that it
may break those rows, which dual simplex mends in few iterations.
"""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from spinelike._data.values import Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import Basis, optimal_basis, slack_basis
from spinelike._linear.parts import part_of
from spinelike._linear.problem import Problem

# A week of hours. Shorter pieces leave more to mend, and longer ones are slower for each step.
_STEPS_IN_A_WEEK = 168
_FEWEST_WEEKS = 3
# With more of the rows linking weeks, the weeks say little about the whole.
_MOST_LINKS = 0.1
_MOST_THREADS = 8


def basis_from_weeks(problem: Problem, steps: Ints, threads: int | None, deadline: Deadline) -> Basis | None:
    """`steps` has each column's time step. None if the problem does not fall into weeks, or one has no optimum."""
    weeks = round((int(steps.max()) + 1) / _STEPS_IN_A_WEEK)
    if weeks < _FEWEST_WEEKS:
        return None
    column_weeks = np.minimum(steps // _STEPS_IN_A_WEEK, weeks - 1).astype(np.int32)
    row_weeks = _row_weeks(problem, column_weeks)
    if np.mean(row_weeks < 0) > _MOST_LINKS:
        return None
    joined, shared = slack_basis(problem), Deadline(deadline.remaining)

    def solve(rows: Ints, columns: Ints) -> bool:
        if not rows.size:
            return True
        week = part_of(problem, rows, columns)
        model = highs.load(week, presolve="off", solver="simplex", threads=1)
        highs.run(model, shared)
        if basis := optimal_basis(model, week):
            joined.columns[columns], joined.rows[rows] = basis
        return basis is not None

    pool = ThreadPoolExecutor(threads or min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        solved = all(pool.map(solve, _members(row_weeks, weeks), _members(column_weeks, weeks)))
    finally:
        shared.cancel()
        pool.shutdown(cancel_futures=True)
    return joined if solved else None


def _row_weeks(problem: Problem, column_weeks: Ints) -> Ints:
    """The week that holds all of a row's columns, or else -1."""
    matrix = problem.matrix
    filled = np.diff(matrix.indptr) > 0
    weeks, firsts = column_weeks[matrix.indices], matrix.indptr[:-1][filled]
    earliest, latest = np.minimum.reduceat(weeks, firsts), np.maximum.reduceat(weeks, firsts)
    result = np.full(len(filled), -1)
    result[filled] = np.where(earliest == latest, latest, -1)
    return result


def _members(week_of: Ints, weeks: int) -> list[Ints]:
    order = np.argsort(week_of, kind="stable")
    return np.split(order, np.searchsorted(week_of[order], np.arange(weeks)))[1:]
