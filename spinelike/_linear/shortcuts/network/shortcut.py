"""When the shortcut applies, and what it remembers from one problem to the next."""

from dataclasses import replace

import numpy as np

from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import BASIC, Basis, slack_basis
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.network.factors import FactoredNetwork
from spinelike._linear.shortcuts.network.in_angles import buses_of, in_angles
from spinelike._linear.shortcuts.network.rounds import Rounds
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
        reduction, buses = in_angles(problem, buses_of(problem))
        if not len(buses.rows):
            return Solution("failed")
        lower, upper = verify.whole_bounds(reduction.problem)
        try:
            network = FactoredNetwork(replace(reduction.problem, lower=lower, upper=upper), buses)
        except RuntimeError:
            return Solution("failed")
        is_first = network.limits.lower == network.limits.upper
        if max(is_first.sum(), network.islands) * _BUSES_PER_EQUALITY > network.buses:
            return Solution("failed")
        columns, plain_rows = reduction.columns[network.columns], reduction.rows[network.plain_rows]
        # The bounds of angles are no rows of the problem, and share a spare place after its last.
        limit_rows = np.full(len(is_first), len(problem.row_lower))
        limit_rows[: len(network.limit_rows)] = reduction.rows[network.limit_rows]
        start = self._start(problem)
        if start:
            is_first |= start.rows[limit_rows] != BASIC
            start = Basis(start.columns[columns], start.rows[np.append(plain_rows, limit_rows[is_first])])
        try:
            rounds = Rounds(network, np.flatnonzero(is_first), self._options, start)
            solution = rounds.solve(deadline)
        except highs.RefusedError:
            return Solution("failed")
        if solution.values is None:
            return solution
        if basis := rounds.basis():
            self._last = last = slack_basis(problem)
            rows = np.append(plain_rows, limit_rows[rounds.limits])
            is_row = rows < len(last.rows)
            last.columns[columns], last.rows[rows[is_row]] = basis.columns, basis.rows[is_row]
        values, duals = reduction.restore(solution.values, solution.duals)
        if duals is not None and not verify.proves_optimal(problem, values, duals):
            return Solution("failed")
        if verify.violation(problem, values) > verify.TOLERANCE:
            return Solution("failed")
        return replace(solution, values=values, duals=duals)

    def _start(self, problem: Problem) -> Basis | None:
        last, (rows, columns) = self._last, problem.matrix.shape
        if last is None or len(last.columns) != columns or len(last.rows) > rows:
            return None
        return Basis(last.columns, np.append(last.rows, np.full(rows + 1 - len(last.rows), BASIC, dtype=np.int8)))
