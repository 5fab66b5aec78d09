"""Pieces of a problem, taken out or added."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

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


def with_rows(problem: Problem, others: Sequence[Problem]) -> Problem:
    """The rows of these problems after its own. They have its first columns."""
    blocks, (first, width) = [*problem.row_blocks], problem.matrix.shape
    matrices = [problem.matrix]
    for other in others:
        blocks += [replace(block, first=first + block.first) for block in other.row_blocks]
        matrix = other.matrix
        matrices.append(csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], width)))
        first += matrix.shape[0]
    return replace(
        problem,
        matrix=vstack(matrices, format="csr"),
        row_lower=np.concatenate([each.row_lower for each in (problem, *others)]),
        row_upper=np.concatenate([each.row_upper for each in (problem, *others)]),
        row_blocks=blocks if problem.row_blocks else [],
    )
