"""Cuts a problem into a master and weeks, by what each row that joins weeks is like.

- A balance across a border: the few columns on its far side, such as a store's level, go to the master.
- An inequality across a border, such as a ramp: each week keeps it with the other's columns at their kindest
  bounds. That relaxes the problem, so the lower bound holds, and the solution is repaired afterwards.
- Any other row, such as a yearly budget: the master gives each week a share of it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, vstack

from spinelike._data.values import Floats, Ints
from spinelike._linear.decomposition.intervals import activity_range, label_range
from spinelike._linear.decomposition.layout import Layout
from spinelike._linear.decomposition.week import Week
from spinelike._linear.parts import part_of
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Mask

_MOST_BORDER_COLUMNS, _MANY_TIES = 2, 3


class Place(NamedTuple):
    """Where a week's rows and columns lie in the layout's problem, and the master's columns that it reads."""

    rows: Ints
    columns: Ints
    links: Ints


@dataclass
class Split:
    """The master's columns are the `shared` ones of the problem, and then the shares."""

    master: Problem
    weeks: list[Week]
    places: list[Place]
    shared: Ints
    # The problem's row behind each of the master's first rows. The others sum the shares.
    master_rows: Ints
    # The terms that each share stands for, and its row in the problem.
    share_terms: csr_array
    share_rows: Ints
    relaxed_rows: Ints

    def point_of(self, values: Floats) -> Floats:
        return np.append(values[self.shared], self.share_terms @ values)


def split(layout: Layout, must_link: Mask) -> Split:
    """`must_link` marks the inequalities that may not be relaxed."""
    problem, matrix = layout.problem, layout.problem.matrix
    earliest, latest = label_range(matrix, layout.steps)
    may_relax = ~layout.was_equality & ~must_link & (latest - earliest <= layout.week_length // 2)
    pieces = _without_repeated_columns(matrix, layout.pieces, layout.was_equality)
    pieces = _without_border_columns(matrix, pieces, ~may_relax)
    first, last = label_range(matrix, pieces)
    shared, master_rows = np.flatnonzero(pieces < 0), np.flatnonzero(last < 0)
    relaxed, budgets = np.flatnonzero((first < last) & may_relax), np.flatnonzero((first < last) & ~may_relax)
    budget_of, share_pieces, share_terms = _by_piece(matrix[budgets], pieces)
    master = _master(problem, shared, master_rows, budgets, budget_of, share_terms)

    # Every row of every week, over the problem's columns and the shares.
    inner, shares = np.flatnonzero((first == last) & (last >= 0)), len(budget_of)
    copies, copy_pieces, copy_terms, copy_lower, copy_upper = _relaxed(problem, relaxed, pieces)
    rows = np.concatenate([inner, copies, budgets[budget_of]])
    row_pieces = np.concatenate([last[inner], copy_pieces, share_pieces])
    terms = vstack([matrix[inner], copy_terms, share_terms], format="csr")
    share_lower, share_upper = (
        np.where(np.isfinite(side), 0.0, side)[budgets[budget_of]] for side in (problem.row_lower, problem.row_upper)
    )
    row_lower = np.concatenate([problem.row_lower[inner], copy_lower, share_lower])
    row_upper = np.concatenate([problem.row_upper[inner], copy_upper, share_upper])
    entries = -np.ones(shares), (len(rows) - shares + np.arange(shares), np.arange(shares))
    coupling = csr_array(hstack([terms[:, shared], coo_array(entries, shape=(len(rows), shares))], format="csr"))
    every = Problem(
        problem.cost, 0.0, problem.lower, problem.upper, problem.integer, terms, row_lower, row_upper, [], []
    )

    weeks, places = [], []
    for piece in np.unique(pieces[pieces >= 0]):
        own, columns = np.flatnonzero(row_pieces == piece), np.flatnonzero(pieces == piece)
        linked = coupling[own]
        links = np.unique(linked.indices)
        box = master.lower[links], master.upper[links]
        families = layout.families[rows[own]]
        weeks.append(Week(part_of(every, own, columns), linked[:, links], box, families))
        places.append(Place(rows[own], columns, links))
    return Split(master, weeks, places, shared, master_rows, share_terms, budgets[budget_of], relaxed)


def _without_repeated_columns(matrix: csr_array, pieces: Ints, equalities: Mask) -> Ints:
    """Give the master the columns that many equalities tie to its own, which it could not learn from cuts.

    A representative day's first and last level are such: they move the store's level on every day that it stands for.
    """
    shared_terms = np.diff(matrix[:, pieces < 0].indptr)
    ties = equalities & (shared_terms >= 2) & (np.diff(matrix.indptr) - shared_terms <= _MOST_BORDER_COLUMNS)
    return np.where(np.bincount(matrix[ties].indices, minlength=len(pieces)) >= _MANY_TIES, -1, pieces)


def _without_border_columns(matrix: csr_array, pieces: Ints, links: Mask) -> Ints:
    """Give the master the columns that alone keep a linking row from lying in one piece."""
    first, last = label_range(matrix, pieces)
    crossing = matrix[(first < last) & links]
    result = pieces.copy()
    for row in np.flatnonzero(np.diff(crossing.indptr)):
        columns = crossing.indices[crossing.indptr[row] : crossing.indptr[row + 1]]
        columns = columns[result[columns] >= 0]
        if columns.size:
            counts = np.bincount(result[columns])
            away = columns[result[columns] != len(counts) - 1 - counts[::-1].argmax()]
            if len(away) <= _MOST_BORDER_COLUMNS:
                result[away] = -1
    return result


def _by_piece(matrix: csr_array, pieces: Ints) -> tuple[Ints, Ints, csr_array]:
    """A row for each piece that each row has terms in: which row, which piece, and those terms."""
    entries, count = matrix.tocoo(), int(pieces.max(initial=0)) + 1
    own = pieces[entries.col] >= 0
    rows, columns = entries.row[own].astype(np.int64), entries.col[own]
    keys, numbers = np.unique(rows * count + pieces[columns], return_inverse=True)
    terms = coo_array((entries.data[own], (numbers, columns)), shape=(len(keys), matrix.shape[1]))
    return keys // count, keys % count, terms.tocsr()


def _relaxed(problem: Problem, rows: Ints, pieces: Ints) -> tuple[Ints, Ints, csr_array, Floats, Floats]:
    """Each piece's copy of each row: which row, which piece, its terms and its two sides."""
    matrix = problem.matrix[rows]
    row_of, copy_pieces, own_terms = _by_piece(matrix, pieces)
    shared_terms = csr_array(matrix[row_of].multiply((pieces < 0)[None, :]))
    terms = csr_array(own_terms + shared_terms)
    others = csr_array(matrix[row_of] - terms)
    terms.eliminate_zeros()
    others.eliminate_zeros()
    least, most = activity_range(others, problem.lower, problem.upper)
    lower, upper = problem.row_lower[rows[row_of]] - most, problem.row_upper[rows[row_of]] - least
    kept = np.isfinite(lower) | np.isfinite(upper)
    return rows[row_of][kept], copy_pieces[kept], terms[kept], lower[kept], upper[kept]


def _master(
    problem: Problem, shared: Ints, own_rows: Ints, budgets: Ints, budget_of: Ints, share_terms: csr_array
) -> Problem:
    own, shares = part_of(problem, np.append(own_rows, budgets), shared), len(budget_of)
    entries = np.ones(shares), (len(own_rows) + budget_of, np.arange(shares))
    least, most = activity_range(share_terms, problem.lower, problem.upper)
    return Problem(
        cost=np.append(own.cost, np.zeros(shares)),
        offset=problem.offset,
        lower=np.append(own.lower, least),
        upper=np.append(own.upper, most),
        integer=np.append(own.integer, np.zeros(shares, dtype=bool)),
        matrix=csr_array(hstack([own.matrix, coo_array(entries, shape=(len(own.row_lower), shares))], format="csr")),
        row_lower=own.row_lower,
        row_upper=own.row_upper,
        column_blocks=[],
        row_blocks=[],
    )
