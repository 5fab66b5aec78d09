"""The solvers other than the embedded HiGHS. PuLP finds and runs them, in a process of their own."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import solver_process
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions

if TYPE_CHECKING:
    from spinelike._linear.engines.pulp_solvers import PulpSolver

# A solver that is ended loses its solution, so it may overrun by these seconds and this share of the time limit.
_SECONDS_TO_ANSWER, _SHARE_TO_ANSWER = 5.0, 0.15


class PulpEngine:
    def __init__(self, options: SolveOptions) -> None:
        self._options = options
        self.version = ""
        self.name, self._interface = solver_process.call(_find, options)

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        # Interfaces differ in whether they pass the objective's constant on, so none gets it.
        plain, seconds = replace(problem, offset=0.0, row_blocks=[], column_blocks=[]), deadline.remaining
        latest = Deadline(seconds * (1 + _SHARE_TO_ANSWER) + _SECONDS_TO_ANSWER)
        request = self._interface, self._options, plain, seconds, careful
        try:
            solution: Solution = solver_process.call(_solve, *request, deadline=latest)
        except solver_process.SolverProcessError as error:
            return Solution("failed", message=f"{self.name} did not finish: {error}")
        self.version = solution.solver_version or self.version
        if solution.bound is None or solution.values is None or not math.isfinite(solution.bound):
            return replace(solution, bound=None)
        cost = float(problem.cost @ solution.values)
        distance, objective = max(cost - solution.bound, 0), abs(cost + problem.offset)
        gap = distance / objective if objective else None if distance else 0.0
        return replace(solution, gap=gap, bound=solution.bound + problem.offset)


def _find(options: SolveOptions) -> tuple[str, str]:
    from spinelike._linear.engines.pulp_choice import interface_for

    solver = _solver(interface_for(options), options)
    return solver.name, solver.interface


def _solve(interface: str, options: SolveOptions, problem: Problem, seconds: float, careful: bool) -> Solution:
    return _solver(interface, options).solve(problem, Deadline(seconds), careful)


def _solver(interface: str, options: SolveOptions) -> "PulpSolver":
    from spinelike._linear.engines.pulp_choice import solver_for

    return solver_for(interface, options)
