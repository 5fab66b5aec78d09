"""What a row's terms can sum to within the bounds of their columns."""

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints


def activity_range(matrix: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most for each row. The matrix must hold no zeros."""
    rows, columns = matrix.shape
    # Negative coefficients move to a second set of columns, which takes the opposite bounds.
    indices = np.where(matrix.data < 0, matrix.indices + columns, matrix.indices)
    by_sign = csr_array((matrix.data, indices, matrix.indptr), shape=(rows, 2 * columns))
    return by_sign @ np.append(lower, upper), by_sign @ np.append(upper, lower)


def label_range(matrix: csr_array, labels: Ints) -> tuple[Ints, Ints]:
    """The least and the largest label among each row's columns. Negative labels do not count; with no other, −1."""
    filled, none = np.diff(matrix.indptr) > 0, np.iinfo(np.int32).max
    least, largest = np.full((2, matrix.shape[0]), -1)
    if matrix.nnz:
        entries, firsts = labels.astype(np.int32)[matrix.indices], matrix.indptr[:-1][filled]
        largest[filled] = np.maximum.reduceat(entries, firsts)
        least[filled] = np.minimum.reduceat(np.where(entries < 0, none, entries), firsts)
    return np.where(largest < 0, -1, least), largest


def largest_coefficients(matrix: csr_array) -> Floats:
    """For each row; 1 for an empty one."""
    filled, largest = np.diff(matrix.indptr) > 0, np.ones(matrix.shape[0])
    if matrix.nnz:
        largest[filled] = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1][filled])
    return largest
