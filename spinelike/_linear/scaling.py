"""Restates a problem in units that suit a solver, whose tolerances are absolute: about 1e-7.

Factors are powers of two, so no digit is lost. What is in suitable units already is left as it is.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.outcome import Iteration
from spinelike._data.values import Floats
from spinelike._linear.magnitudes import Groups, groups_of, magnitudes
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.memory import NO_MEMORY, Memory
from spinelike._linear.solution import Solution

# These are exponents of two. Numbers from about 0.001 to a million suit a solver.
_LOWEST, _HIGHEST = -10, 20
# Where numbers are moved, the largest goes between these, and the smallest cost to 1 if there is room.
_HIGH_FROM, _HIGH_TO = 6, 16
# Where a whole number switches more than this on or off, as a plant in kW does, HiGHS's presolve can cut off the
# optimum. Such a problem's amounts are moved down from there, to the second of these.
_HIGHEST_SWITCHED, _SWITCHED_TO = 13, 10
# To keep the smallest in sight, the largest may go this far. An unused penalty does less harm than a large amount.
_UTMOST_AMOUNT, _UTMOST_COST = 22, 36
# Solvers take 1e20 for infinite.
_INFINITE = 64
# A live problem keeps its units, and so its basis, while they are this near to the best.
_DRIFT = 6


@dataclass(frozen=True)
class Scaling:
    """The size of one scaled unit, in the problem's own units: for each row, each column and the objective."""

    rows: Floats
    columns: Floats
    row_groups: Groups
    column_groups: Groups
    objective: float = 1.0

    def apply(self, problem: Problem) -> Problem:
        """The problem in scaled units. It has the same optimal bases."""
        if self.objective != 1:
            problem = replace(problem, cost=problem.cost / self.objective, offset=problem.offset / self.objective)
        if (self.rows == 1).all() and (self.columns == 1).all():
            return problem
        matrix = problem.matrix
        data = matrix.data * self.columns[matrix.indices]
        data /= np.repeat(self.rows, np.diff(matrix.indptr))
        with np.errstate(over="ignore"):
            return replace(
                problem,
                cost=problem.cost * self.columns,
                lower=problem.lower / self.columns,
                upper=problem.upper / self.columns,
                matrix=csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape),
                row_lower=problem.row_lower / self.rows,
                row_upper=problem.row_upper / self.rows,
            )

    def restore(self, solution: Solution) -> Solution:
        """A solution of the scaled problem, in the problem's own units."""
        values, duals, reduced_costs = solution.values, solution.duals, solution.reduced_costs
        return replace(
            solution,
            objective=solution.objective and solution.objective * self.objective,
            bound=solution.bound and solution.bound * self.objective,
            values=None if values is None else values * self.columns,
            duals=None if duals is None else duals * self.objective / self.rows,
            reduced_costs=None if reduced_costs is None else reduced_costs * self.objective / self.columns,
            iterations=tuple(
                Iteration(number, lower and lower * self.objective, upper and upper * self.objective, seconds)
                for number, lower, upper, seconds in solution.iterations
            ),
        )

    def continuing(self, earlier: "Scaling", problem: Problem) -> "Scaling":
        """For a problem that has grown: the earlier units for what it had then, unless they have become unfit."""
        pairs = (self.rows, earlier.rows), (self.columns, earlier.columns)
        if any((np.abs(np.log2(new[: len(old)] / old)) > _DRIFT).any() for new, old in pairs):
            return self
        rows, columns = (np.append(old, new[len(old) :]) for new, old in pairs)
        return replace(self, rows=rows, columns=columns).for_costs_of(problem)

    def for_costs_of(self, problem: Problem) -> "Scaling":
        """The same rows and columns, with the objective's unit chosen for this problem's costs."""
        costs = self.column_groups.largest(np.abs(problem.cost) * self.columns)
        costs = costs[np.isfinite(costs)]
        exponent = _exponents(costs.min(), costs.max(), 0, _UTMOST_COST) if costs.size else 0
        return replace(self, objective=float(np.exp2(exponent)))

    def for_costs_paid(self, problem: Problem, values: Floats) -> "Scaling | None":
        """A smaller unit for the objective, if all that this solution pays is lost beside penalties that it avoids."""
        costs, amounts = np.abs(problem.cost) * self.columns / self.objective, np.abs(values) / self.columns
        if not (paid := float(costs @ amounts)):
            return None
        price = np.log2(paid / max(float(amounts[costs > 0].sum()), 1.0))
        lift = min(np.round(-price), np.floor(_INFINITE - np.log2(costs.max())))
        return replace(self, objective=self.objective / 2.0**lift) if price < _LOWEST - 3 and lift > 0 else None


def scaling_of(problem: Problem, groups: tuple[Groups, Groups] | None = None, memory: Memory = NO_MEMORY) -> Scaling:
    """The units in which to solve it. Each block has one, or each of `groups`. Integer columns keep theirs."""
    rows, columns = groups or groups_of(problem)
    low, high = magnitudes(problem, rows, columns, memory)

    def with_units(exponents: Floats) -> Scaling:
        factors = np.repeat(np.exp2(exponents), np.append(rows.sizes, columns.sizes))
        of_rows, of_columns = np.split(factors, [len(problem.row_lower)])
        of_columns[problem.integer] = 1
        return Scaling(of_rows, of_columns, rows, columns)

    scaling = with_units(exponents := _exponents(low, high, _LOWEST, _UTMOST_AMOUNT))
    if problem.integer.any() and _most_switched(problem, scaling.rows) > 2.0**_HIGHEST_SWITCHED:
        further = np.where(high - exponents > _HIGHEST_SWITCHED, np.minimum(high - _SWITCHED_TO, low), -np.inf)
        scaling = with_units(np.maximum(exponents, np.round(further).clip(None, 900)))
    return scaling.for_costs_of(problem)


def _most_switched(problem: Problem, row_units: Floats) -> float:
    """The largest coefficient of an integer column."""
    matrix = problem.matrix
    sizes = np.abs(matrix.data) / np.repeat(row_units, np.diff(matrix.indptr))
    return float(sizes[problem.integer[matrix.indices]].max(initial=0))


def _exponents(low: Floats, high: Floats, aim: int, utmost: int) -> Floats:
    """The unit for numbers from 2^low to 2^high. Large numbers cost a solver time, but small ones get lost."""
    up = np.maximum(np.minimum(aim - low, _HIGHEST - high), np.minimum(_LOWEST - low, utmost - high))
    up = np.where((low < _LOWEST) | (high < -1), np.maximum(up, _HIGH_FROM - high), 0).clip(0)
    down = np.where(high > _HIGHEST, np.minimum(high - _HIGH_TO, low), 0).clip(0)
    return np.asarray(np.round(down - up).clip(-900, 900))
