"""A starting basis for a long horizon. Its days are solved in turn, each with a look ahead.

Stores tie the hours together, so each simplex iteration on the whole would touch the limits of every hour. What the
days leave to mend is therefore mended among the few columns that were near to changing in them.
"""

from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines.basis import AT_UPPER, BASIC, Basis, slack_basis
from spinelike._linear.parts import part_of
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.network.factors import FactoredNetwork
from spinelike._linear.shortcuts.network.in_angles import Buses
from spinelike._linear.shortcuts.network.rounds import Rounds
from spinelike._linear.solution import SolveOptions

_KEPT_STEPS, _STEPS_AHEAD = 24, 6
# With more rows that reach far back, as to an investment, the first day would decide too much.
_LONG_STEPS, _MOST_LONG_ROWS = 48, 0.01
# The share of the columns at a bound that are nearest to leaving it.
_NEAR_SHARE = 0.1
_MOST_SIFTINGS = 4
_LEAST_GAIN = 1e-7


def basis_from_days(
    problem: Problem, buses: Buses, steps: Ints, options: SolveOptions, deadline: Deadline
) -> Basis | None:
    """`steps` has each column's time step. None if a day has no solution after those before it."""
    matrix, count = problem.matrix, int(steps.max()) + 1
    if count < 2 * _KEPT_STEPS:
        return None
    rows = np.flatnonzero(np.diff(matrix.indptr))
    earliest, latest = (pick.reduceat(steps[matrix.indices], matrix.indptr[rows]) for pick in (np.minimum, np.maximum))
    if np.mean(latest - earliest > _LONG_STEPS) > _MOST_LONG_ROWS:
        return None
    rows_by_step, columns_by_step = _ByStep(rows, latest), _ByStep(np.arange(len(steps)), steps)
    joined = _Joined(problem, buses, options, deadline)
    for first in range(0, count - _STEPS_AHEAD, _KEPT_STEPS):
        span = first, first + _KEPT_STEPS + _STEPS_AHEAD
        if not joined.solve(rows_by_step.between(*span), columns_by_step.between(*span), is_warm=False):
            return None
    return _sifted(problem, joined, rows)


def _sifted(problem: Problem, joined: "_Joined", rows: Ints) -> Basis | None:
    """Solve all days together, with the columns held that their prices keep firmly at a bound."""
    is_free = joined.basis.columns == BASIC
    for number in range(_MOST_SIFTINGS):
        reduced_costs = problem.cost - joined.duals @ problem.matrix
        firmness = np.where(joined.basis.columns == AT_UPPER, -reduced_costs, reduced_costs)
        held = firmness[~is_free]
        if not held.size or (number and held.min() >= -_LEAST_GAIN):
            break
        is_free |= (firmness <= max(np.quantile(held, _NEAR_SHARE), 0)) | (problem.lower == -np.inf)
        # The bases of the days, put end to end, are nearly singular. They serve only to say which limits bind.
        if not joined.solve(rows, np.flatnonzero(is_free), is_warm=number > 0):
            return None
    return joined.basis


class _Joined:
    """The latest values, duals and basis that each row and column has had in any part."""

    def __init__(self, problem: Problem, buses: Buses, options: SolveOptions, deadline: Deadline) -> None:
        self._problem, self._options, self._deadline = problem, options, deadline
        self._angle_of_row = np.full(len(problem.row_lower), -1)
        self._angle_of_row[buses.rows] = buses.angles
        self._values: Floats = np.zeros_like(problem.cost)
        self.duals: Floats = np.zeros_like(problem.row_lower)
        self.basis = slack_basis(problem)

    def solve(self, rows: Ints, columns: Ints, *, is_warm: bool) -> bool:
        """These rows and columns, with all other columns as they stand."""
        others = self._values.copy()
        others[columns] = 0
        part, given = part_of(self._problem, rows, columns), self._problem.matrix[rows] @ others
        part = replace(part, row_lower=part.row_lower - given, row_upper=part.row_upper - given)
        part.integer[:] = False
        own = np.flatnonzero(np.isin(self._angle_of_row[rows], columns))
        if not len(own):
            return False
        network = FactoredNetwork(part, Buses(own, np.searchsorted(columns, self._angle_of_row[rows[own]])))
        start = Basis(self.basis.columns[columns], self.basis.rows[rows])
        rounds = Rounds(network, self._options, start, is_warm=is_warm)
        solution, basis = rounds.solve(self._deadline), rounds.basis()
        if solution.values is None or solution.duals is None or basis is None:
            return False
        self._values[columns], self.duals[rows] = solution.values, solution.duals
        self.basis.columns[columns], self.basis.rows[rows] = basis
        return True


class _ByStep:
    def __init__(self, members: Ints, steps: Ints) -> None:
        order = np.argsort(steps, kind="stable")
        self._members, self._steps = members[order], steps[order]

    def between(self, first: int, stop: int) -> Ints:
        return np.sort(self._members[slice(*np.searchsorted(self._steps, [first, stop]))])
