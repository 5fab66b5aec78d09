"""A problem's time steps, and the same problem in longer ones."""

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints
from spinelike._linear.problem import Block, Problem


def steps_of(blocks: list[Block], problem: Problem) -> Ints:
    """For each row or column of the blocks, how many of the problem's distinct start times lie before its own."""
    labels = {id(block.labels): block.labels for block in problem.column_blocks}
    starts = np.unique(np.concatenate([each.start for each in labels.values()]))
    # What lies before the longest series is history, and belongs to the first step.
    starts = starts[starts >= max(labels.values(), key=lambda each: len(each.start)).start.min()]
    distinct = {id(block.labels): block.labels for block in blocks}
    steps = {key: np.searchsorted(starts, each.start).astype(np.int32) for key, each in distinct.items()}
    return np.concatenate([steps[id(block.labels)] for block in blocks])


def coarsened(problem: Problem, factor: int) -> tuple[Problem, Ints]:
    """A rough copy in which every `factor` steps are one, and the column there that stands for each column here.

    The columns of a run of steps take one value, and its rows and bounds hold on average.
    """
    columns, rows = (_runs(blocks, problem, factor) for blocks in (problem.column_blocks, problem.row_blocks))
    row_sizes = np.bincount(rows)
    matrix = _summing(rows).T @ problem.matrix @ _summing(columns)
    matrix = csr_array(matrix.multiply(1 / row_sizes[:, None]))
    matrix.data[np.abs(matrix.data) < 1e-12] = 0
    matrix.eliminate_zeros()
    coarse = Problem(
        cost=np.bincount(columns, problem.cost).astype(float),
        offset=problem.offset,
        lower=_means(columns, problem.lower),
        upper=_means(columns, problem.upper),
        integer=np.zeros(matrix.shape[1], dtype=bool),
        matrix=matrix,
        row_lower=_means(rows, problem.row_lower),
        row_upper=_means(rows, problem.row_upper),
        column_blocks=[],
        row_blocks=[],
    )
    return coarse, columns


def _runs(blocks: list[Block], problem: Problem, factor: int) -> Ints:
    """Number the runs. One ends with its block, and where time starts again for another stochastic scenario."""
    begins = np.diff(steps_of(blocks, problem) // factor, prepend=-1) != 0
    begins[[block.first for block in blocks if block.size]] = True
    return np.cumsum(begins, dtype=np.int32) - 1


def _summing(runs: Ints) -> csr_array:
    return csr_array((np.ones(len(runs)), runs, np.arange(len(runs) + 1, dtype=np.int32)))


def _means(runs: Ints, numbers: Floats) -> Floats:
    return np.bincount(runs, numbers) / np.bincount(runs)
