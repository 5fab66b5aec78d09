"""When the shortcut applies, and what it remembers from one problem to the next."""

from dataclasses import replace

import numpy as np

from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import BASIC, Basis, slack_basis
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.network.days import basis_from_days
from spinelike._linear.shortcuts.network.factors import FactoredNetwork, SingularError
from spinelike._linear.shortcuts.network.in_angles import buses_of, in_angles
from spinelike._linear.shortcuts.network.rounds import Rounds
from spinelike._linear.shortcuts.reduction import Reduction
from spinelike._linear.shortcuts.steps import steps_of
from spinelike._linear.solution import Solution, SolveOptions

# Each equality that stays is a dense row. An island's balance is one, so smaller islands are solved whole.
_BUSES_PER_EQUALITY = 10


class NetworkShortcut:
    """Starts from the limits that bound the problem before, if that had the same columns: they mostly bind again."""

    def __init__(self, options: SolveOptions) -> None:
        self._options = options
        self._last: Basis | None = None

    def solve(self, problem: Problem, deadline: Deadline) -> Solution:
        """It fails where it does not apply, and where the problem has no optimum without its line limits."""
        try:
            solution = self._solve(problem, deadline)
        except (SingularError, highs.RefusedError):
            return Solution("failed")
        values, duals = solution.values, solution.duals
        if values is None or verify.violation(problem, values) > verify.TOLERANCE:
            return Solution("failed")
        return solution if duals is None or verify.proves_optimal(problem, values, duals) else Solution("failed")

    def _solve(self, problem: Problem, deadline: Deadline) -> Solution:
        reduction, buses = in_angles(problem, buses_of(problem))
        lower, upper = verify.whole_bounds(reduction.problem)
        network = FactoredNetwork(replace(reduction.problem, lower=lower, upper=upper), buses)
        equalities = np.count_nonzero(network.limits.lower == network.limits.upper)
        if max(equalities, network.islands) * _BUSES_PER_EQUALITY > network.buses:
            return Solution("failed")
        start = self._last_fitted(problem, reduction)
        if start is None:
            steps = steps_of(problem.column_blocks, problem)[reduction.columns]
            start = basis_from_days(network.problem, buses, steps, self._options, deadline)
        rounds = Rounds(network, self._options, start)
        solution = rounds.solve(deadline)
        if solution.values is None:
            return solution
        if basis := rounds.basis():
            self._last = slack_basis(problem)
            self._last.columns[reduction.columns], self._last.rows[reduction.rows] = basis
        # HiGHS's memory goes before the full-size arrays come.
        del rounds, network
        values, duals = reduction.restore(solution.values, solution.duals)
        return replace(solution, values=values, duals=duals)

    def _last_fitted(self, problem: Problem, reduction: Reduction) -> Basis | None:
        last, (rows, columns) = self._last, problem.matrix.shape
        if last is None or len(last.columns) != columns or len(last.rows) > rows:
            return None
        statuses = np.append(last.rows, np.full(rows - len(last.rows), BASIC, dtype=np.int8))
        return Basis(last.columns[reduction.columns], statuses[reduction.rows])
