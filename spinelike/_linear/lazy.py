"""Solves a problem whose rows are too many to state: those that a solution breaks are added, and it is solved again."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spinelike._data.values import Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.parts import with_rows
from spinelike._linear.problem import LazyRows, Problem
from spinelike._linear.solution import Added, Solution

# The share of the time limit that is kept for mending whole numbers that were found with too few rows.
_SHARE_TO_MEND = 0.2
_LEAST_SECONDS = 1e-3


class LazySolver:
    """A problem with the same lazy rows as the one before starts with those that were added to that."""

    def __init__(self, solve: Callable[[Problem, bool, float | None], Solution]) -> None:
        self._solve = solve
        self._lazy: LazyRows | None = None
        self._numbers: list[Ints] = []
        self._rows: list[Problem] = []

    def solve(self, problem: Problem, prices: bool, deadline: Deadline) -> Solution:
        """The reduced costs are those of the whole problem. The duals of the added rows are kept apart."""
        if problem.lazy is not self._lazy:
            self._lazy, self._numbers, self._rows = problem.lazy, [], []
        searching = deadline
        if problem.integer.any():
            # Most rows are found far sooner without the search for whole numbers.
            self._rounds(replace(problem, integer=np.zeros_like(problem.integer)), False, deadline)
            searching = Deadline(deadline.remaining * (1 - _SHARE_TO_MEND))
        solution, is_whole = self._rounds(problem, prices, searching)
        if solution.values is not None and not is_whole:
            solution = self._mended(problem, solution, prices, deadline)
        if solution.duals is None:
            return replace(solution, added=Added(self._numbers.copy(), None))
        duals, of_added = np.split(solution.duals, [len(problem.row_lower)])
        return replace(solution, duals=duals, added=Added(self._numbers.copy(), of_added))

    def _rounds(self, problem: Problem, prices: bool, deadline: Deadline) -> tuple[Solution, bool]:
        """The last solution, and whether it breaks no row."""
        lazy = problem.lazy
        assert lazy
        while True:
            seconds = max(deadline.remaining, _LEAST_SECONDS) if deadline.remaining < np.inf else None
            solution = self._solve(replace(with_rows(problem, self._rows), lazy=None), prices, seconds)
            if solution.values is None and solution.status != "unbounded":
                return solution, False
            wanted = lazy.every() if solution.values is None else lazy.broken(solution.values)
            new = np.setdiff1d(wanted, np.concatenate([wanted[:0], *self._numbers]))
            if not new.size:
                return solution, True
            self._numbers.append(new)
            self._rows.append(lazy.rows(new))
            if solution.values is not None and (deadline.passed or solution.status == "feasible"):
                return solution, False

    def _mended(self, problem: Problem, claim: Solution, prices: bool, deadline: Deadline) -> Solution:
        """At the time limit: the best solution within all rows for the whole numbers at hand."""
        assert claim.values is not None
        message = "the time limit was reached before a solution was found that breaks no limit"
        failure = Solution("failed", solver=claim.solver, solver_version=claim.solver_version, message=message)
        if not problem.integer.any():
            return failure
        lower, upper = (np.where(problem.integer, claim.values, bound) for bound in (problem.lower, problem.upper))
        fixed = replace(problem, lower=lower, upper=upper, integer=np.zeros_like(problem.integer))
        solution, is_whole = self._rounds(fixed, prices, deadline)
        if not is_whole or solution.objective is None:
            return failure
        bound, cost = claim.bound, solution.objective
        gap = max(cost - bound, 0) / abs(cost) if bound is not None and cost else None
        return replace(solution, status="feasible", bound=bound, gap=gap, message="time limit reached")
