"""Operating one plan of investments through all windows: what that costs, and the cuts that follow from it."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from spinelike._data.outcome import Outcome
from spinelike._data.values import Floats, Ints
from spinelike._formulation.carry import Carry
from spinelike._formulation.model import WindowModel
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.decomposition.master import Cut
from spinelike._linear.expression import sums_by
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution
from spinelike._linear.solver import Solver
from spinelike._runner.algorithms.benders.renewables import Shares
from spinelike._runner.algorithms.rolling import solved_windows
from spinelike._runner.algorithms.stages import after_stages
from spinelike._runner.context import RunContext
from spinelike._runner.tally import Tally


class Limit(NamedTuple):
    """coefficients · point ≥ least"""

    coefficients: Floats
    least: float


class Trial:
    """`cost` is the master's and the weighted windows', with the last look-ahead. It is ∞ if the plan does not work."""

    def __init__(self, run: RunContext, point: Floats, label: str) -> None:
        assert run.horizon.master
        self._run, self._master, self._label = run, run.horizon.master, label
        self.point, self.cost = point.copy(), np.inf
        self.cuts: list[Cut] = []
        self.limits: list[Limit] = []
        self.is_coupled = self.can_earn = False
        self.shares = Shares(self._master)
        self._tally = Tally(run)
        self._outcome = self._tally.outcome
        # The window that has no solution, to be diagnosed only if no plan works.
        self._failed: tuple[WindowProblem, Solution] | None = None
        with run.stopwatch.phase("build", detail=label):
            window = run.horizon.build(0, Carry(master_values=self.point))
        window.warnings = run.first_window.warnings
        staged = after_stages(replace(run, first_window=window))
        if isinstance(staged, Outcome):
            self._outcome = staged
        else:
            self._operate(replace(staged, stopwatch=run.stopwatch.saying(label)))

    @property
    def works(self) -> bool:
        return bool(np.isfinite(self.cost))

    @cached_property
    def finished(self) -> Outcome:
        return self._tally.finish()

    def diagnosed(self) -> Outcome:
        if self._failed:
            self._run.write_model(self._failed[0])
            self._tally.add(*self._failed)
        elif self._outcome.solved:
            return Outcome(self._run.scenario, "infeasible", findings=self.shares.findings())
        return self._outcome

    def _operate(self, run: RunContext) -> None:
        weights, cost = run.horizon.window_weights, 0.0
        for number, (window, solution) in enumerate(solved_windows(run)):
            self.is_coupled |= len(weights) > 1 and _is_held(window.model)
            if solution.values is None:
                self._failed = window, solution
                self._find_limits(window, number, solution)
                return
            weight, is_last = weights[number], number == len(weights) - 1
            self._tally.add(window, solution, weight)
            self.shares.add(window, solution.values, weight)
            self.can_earn |= _can_earn(window.problem)
            cost += weight * _cost(window, solution, is_last)
            with run.stopwatch.phase("solve", number + 1, len(weights)):
                self._add_cut(number, window, solution, weight, is_last)
        self.limits += [Limit(*limit) for limit in self.shares.limits(self.point)]
        if self.shares.settle(self.point):
            self._tally.add_master(self._master, self.point)
            self.cost = cost + float(self._master.problem.cost @ self.point) + self._master.problem.offset

    def _add_cut(self, piece: int, window: WindowProblem, solution: Solution, weight: float, is_last: bool) -> None:
        """Only a linear program's cost is convex, so whole numbers are relaxed for the cut."""
        problem = window.problem
        if problem.integer.any():
            solution = Solver(self._run.options).solve(replace(problem, integer=np.zeros_like(problem.integer)))
        if solution.status == "optimal" and solution.reduced_costs is not None:
            self.is_coupled |= _rests_on_history(window, solution.reduced_costs)
            own, masters = _given_columns(window.model, with_look_ahead=is_last)
            slopes = sums_by(masters, weight * solution.reduced_costs[own], len(self.point))
            columns = np.flatnonzero(slopes)
            self.cuts.append(Cut(piece, weight * _cost(window, solution, is_last), columns, slopes[columns]))

    def _find_limits(self, failed: WindowProblem, number: int, solution: Solution) -> None:
        """Feasibility cuts: from this window, and from all later ones if they can be built without it."""
        horizon = self._run.horizon
        if solution.status != "infeasible":
            return
        is_alone = not (self.is_coupled or any(variable.lookback for variable in failed.model.variables))
        for later in range(number, len(horizon.windows) if is_alone else number + 1):
            with self._run.stopwatch.phase("solve", later + 1, len(horizon.windows), self._label):
                window = failed if later == number else horizon.build(later, failed.model.carry)
                if window is failed and solution.added:
                    window = window.including(solution.added.numbers)
                own, masters = _given_columns(window.model, with_look_ahead=True)
                change = Solver(self._run.options).solve(_least_change(window.problem, own))
            if change.objective is None or change.reduced_costs is None:
                return
            if change.objective > 1e-9:
                self.is_coupled |= _rests_on_history(window, change.reduced_costs)
                slopes = sums_by(masters, change.reduced_costs[own], len(self.point))
                self.limits.append(Limit(-slopes, change.objective - float(slopes @ self.point)))


def _given_columns(model: WindowModel, *, with_look_ahead: bool) -> tuple[Ints, Ints]:
    """The window's columns that the master fixes, and for each the master's own."""
    keep_until = None if with_look_ahead else model.timeline.clock.window.keep_until
    own, masters = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    for variable, sources in model.given.items():
        is_kept = variable.grid.decisions.start < (np.inf if keep_until is None else keep_until)
        places = np.flatnonzero(is_kept & (sources >= 0))
        own.append(variable.first + places)
        masters.append(sources[places])
    return np.concatenate(own), np.concatenate(masters)


def _cost(window: WindowProblem, solution: Solution, with_look_ahead: bool) -> float:
    assert solution.values is not None and solution.objective is not None
    if with_look_ahead:
        return solution.objective - sum(each.whole_amount(solution.values) for each in window.model.penalties)
    return sum(charge.amount(solution.values) for charge in window.model.charges)


def _least_change(problem: Problem, columns: Ints) -> Problem:
    """By how much must these fixed columns move, in all, for the relaxed problem to have a solution?"""
    moved, count = problem.matrix[:, columns], 2 * len(columns)
    return Problem(
        cost=np.append(np.zeros_like(problem.cost), np.ones(count)),
        offset=0.0,
        lower=np.append(problem.lower, np.zeros(count)),
        upper=np.append(problem.upper, np.full(count, np.inf)),
        integer=np.zeros(len(problem.cost) + count, dtype=bool),
        matrix=csr_array(hstack([problem.matrix, moved, -moved])),
        row_lower=problem.row_lower,
        row_upper=problem.row_upper,
        column_blocks=[],
        row_blocks=[],
    )


def _is_held(model: WindowModel) -> bool:
    """Whether a stage, an earlier window's plan or a shared budget bears on the window."""
    return bool(model.carry.stages or model.carry.plans) or any(origin.budget for origin in model.origins)


def _rests_on_history(window: WindowProblem, reduced_costs: Floats) -> bool:
    """If what earlier windows left has no value at the margin, a cut holds whatever they leave."""
    if window.model.timeline.clock.window.is_first:
        return False
    blocks = zip(window.problem.column_blocks, window.model.column_variables, strict=False)
    return any(
        np.abs(reduced_costs[block.span]).max() > 1e-9 for block, variable in blocks if block.first != variable.first
    )


def _can_earn(problem: Problem) -> bool:
    """Whether the cost can fall below 0, for all that the signs tell."""
    return bool(problem.offset < 0 or np.any((problem.cost < 0) | ((problem.cost > 0) & (problem.lower < 0))))
