"""A problem that an algorithm changes and solves again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from spinelike._data.values import Floats, Ints
from spinelike._linear.expression import Numbers
from spinelike._linear.problem import Block, Problem
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._linear.solver import Solver


class LiveProblem:
    """HiGHS keeps it loaded, and starts each LP from the last basis. Other solvers start afresh.

    Rows and columns are added at the end, so the first ones keep their meaning. The problem given is left as it is.
    """

    def __init__(self, problem: Problem, options: SolveOptions) -> None:
        self.problem = problem
        self._solver = Solver(options, is_live=True)

    def add_columns(
        self, name: str, cost: Floats, lower: Numbers = 0.0, upper: Numbers = np.inf, *, integer: bool = False
    ) -> Ints:
        """Add a column for each cost, in no row yet, and return their indices."""
        problem, count = self.problem, len(cost)
        matrix, (rows, first) = problem.matrix, problem.matrix.shape
        self.problem = replace(
            problem,
            cost=np.append(problem.cost, cost),
            lower=np.append(problem.lower, np.broadcast_to(lower, count)),
            upper=np.append(problem.upper, np.broadcast_to(upper, count)),
            integer=np.append(problem.integer, np.full(count, integer)),
            matrix=csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(rows, first + count)),
            column_blocks=_extended(problem.column_blocks, name, first, count),
        )
        return np.arange(first, first + count)

    def add_rows(self, name: str, matrix: csr_array, lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Ints:
        """Add lower ≤ matrix·x ≤ upper, and return the rows' indices. Each is an equality or has one finite side."""
        problem, count, first = self.problem, matrix.shape[0], len(self.problem.row_lower)
        self.problem = replace(
            problem,
            matrix=vstack([problem.matrix, matrix], format="csr"),
            row_lower=np.append(problem.row_lower, np.broadcast_to(lower, count)),
            row_upper=np.append(problem.row_upper, np.broadcast_to(upper, count)),
            row_blocks=_extended(problem.row_blocks, name, first, count),
        )
        return np.arange(first, first + count)

    def set_bounds(self, columns: Ints, lower: Numbers, upper: Numbers) -> None:
        self.problem = problem = replace(self.problem, lower=self.problem.lower.copy(), upper=self.problem.upper.copy())
        problem.lower[columns], problem.upper[columns] = lower, upper

    def set_objective(self, cost: Floats, offset: float = 0.0) -> None:
        self.problem = replace(self.problem, cost=np.array(cost, dtype=np.float64), offset=offset)

    def solve(self, *, prices: bool = True) -> Solution:
        """A verified solution. Without `prices`, a MILP is spared the second solve that finds its duals."""
        return self._solver.solve(self.problem, prices=prices)


class _Numbered(NamedTuple):
    """The labels of rows and columns that belong to no time."""

    start: Ints
    end: Ints

    def texts(self) -> Sequence[str]:
        return [str(number + 1) for number in range(len(self.start))]


def _extended(blocks: list[Block], name: str, first: int, count: int) -> list[Block]:
    """A problem without names stays without. Added rows lie at the time of its first block."""
    if first and not blocks:
        return blocks
    times = np.full(count, next((block.labels.start[0] for block in blocks if block.size), 0), dtype=np.int64)
    return [*blocks, Block(name, (), _Numbered(times, times), first, count)]
