"""Pieces of a problem."""

from spinelike._data.values import Ints
from spinelike._linear.problem import Problem


def part_of(problem: Problem, rows: Ints, columns: Ints) -> Problem:
    """Those rows and columns alone, without names or the objective's constant."""
    return Problem(
        cost=problem.cost[columns],
        offset=0.0,
        lower=problem.lower[columns],
        upper=problem.upper[columns],
        integer=problem.integer[columns],
        matrix=problem.matrix[rows][:, columns],
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        column_blocks=[],
        row_blocks=[],
    )
