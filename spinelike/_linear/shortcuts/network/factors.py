"""The angles of a network follow from what its buses inject. One sparse factorisation stands in for them all."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from spinelike._data.values import Floats, Ints
from spinelike._linear.expression import ranges
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.network.in_angles import Buses

# Smaller factors are what rounding leaves where terms cancel. HiGHS would drop them too.
_CRUMB = 1e-9
_CANCELLED = 1e-11


class SingularError(Exception):
    """The balances do not determine the angles."""


class Limits(NamedTuple):
    matrix: csr_array
    lower: Floats
    upper: Floats


class FactoredNetwork:
    """An island is a connected network in one time slice and stochastic scenario.

    The limits are the rows that hold angles, apart from the balances that determine them, and the angles' bounds.
    """

    def __init__(self, problem: Problem, buses: Buses) -> None:
        self.problem = problem
        self._buses = buses = _grounded(problem.matrix, buses)
        if not len(buses.rows):
            raise SingularError
        count, width = problem.matrix.shape
        self.columns = np.delete(np.arange(width), buses.angles)
        balances = problem.matrix[buses.rows]
        laplacian = balances[:, buses.angles]
        self._injections, self._demand = balances[:, self.columns], problem.row_lower[buses.rows]
        try:
            self._factors = splu(laplacian.tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
        except RuntimeError:
            raise SingularError from None
        self.islands, self._island_of_bus = connected_components(laplacian, directed=False)
        self._buses_by_island = np.argsort(self._island_of_bus, kind="stable")
        self._island_starts = np.searchsorted(self._island_of_bus[self._buses_by_island], np.arange(self.islands + 1))

        others = np.delete(np.arange(count), buses.rows)
        others = others[np.isfinite(problem.row_lower[others]) | np.isfinite(problem.row_upper[others])]
        has_angles = np.diff(problem.matrix[others][:, buses.angles].indptr) > 0
        # The problem's rows that hold no angle, and those that are limits. The limits after them are bounds.
        self.plain_rows, self.limit_rows = others[~has_angles], others[has_angles]
        bounded = buses.angles[np.isfinite(problem.lower[buses.angles]) | np.isfinite(problem.upper[buses.angles])]
        self.bounded_angles = bounded
        self.limits = Limits(
            vstack([problem.matrix[self.limit_rows], eye_array(width, format="csr")[bounded]], format="csr"),
            np.append(problem.row_lower[self.limit_rows], problem.lower[bounded]),
            np.append(problem.row_upper[self.limit_rows], problem.upper[bounded]),
        )
        self._on_angles, self._on_columns = self.limits.matrix[:, buses.angles], self.limits.matrix[:, self.columns]
        self.island_of_limit: Ints = self._island_of_bus[self._on_angles.indices[self._on_angles.indptr[:-1]]]

    @property
    def buses(self) -> int:
        return len(self._buses.rows)

    def condensed(self, limits: Ints) -> Problem:
        """The problem without angles, with its plain rows and then these limits."""
        problem, columns, added = self.problem, self.columns, self.in_injections(limits)
        passed_on = self._factors.solve(problem.cost[self._buses.angles], "T")
        return replace(
            problem,
            cost=problem.cost[columns] - passed_on @ self._injections,
            offset=problem.offset + float(passed_on @ self._demand),
            lower=problem.lower[columns],
            upper=problem.upper[columns],
            integer=problem.integer[columns],
            matrix=vstack([problem.matrix[self.plain_rows][:, columns], added.matrix], format="csr"),
            row_lower=np.append(problem.row_lower[self.plain_rows], added.lower),
            row_upper=np.append(problem.row_upper[self.plain_rows], added.upper),
        )

    def in_injections(self, limits: Ints) -> Limits:
        """These limits in the columns of the condensed problem."""
        factors, own = self._distribution_factors(self._on_angles[limits]), self._on_columns[limits]
        matrix = csr_array(own - factors @ self._injections)
        noise = np.full(matrix.shape[1], _CRUMB)
        np.maximum.at(noise, own.indices, _CANCELLED * np.abs(own.data))
        matrix.data[np.abs(matrix.data) <= noise[matrix.indices]] = 0
        matrix.eliminate_zeros()
        shift = factors @ self._demand
        return Limits(matrix, self.limits.lower[limits] - shift, self.limits.upper[limits] - shift)

    def values(self, condensed: Floats) -> Floats:
        """The power flow: all the problem's columns, from those of the condensed problem."""
        values = np.empty(len(self.problem.cost))
        values[self.columns] = condensed
        values[self._buses.angles] = self._factors.solve(self._demand - self._injections @ condensed)
        return values

    def duals(self, condensed: Floats, limits: Ints) -> Floats:
        """The duals of all the problem's rows, from those of its plain rows and these limits."""
        duals, of_limits = np.zeros(len(self.problem.row_lower)), np.zeros(len(self.limits.lower))
        duals[self.plain_rows], of_limits[limits] = np.split(condensed, [len(self.plain_rows)])
        duals[self.limit_rows] = of_limits[: len(self.limit_rows)]
        unpaid = self.problem.cost[self._buses.angles] - of_limits @ self._on_angles
        duals[self._buses.rows] = self._factors.solve(unpaid, "T")
        return duals

    def _distribution_factors(self, on_angles: csr_array) -> csr_array:
        """By row and bus. One solve with the factors serves a row of every island, so the work grows linearly."""
        terms = on_angles.tocoo()
        keys = self._island_of_bus[terms.col].astype(np.int64) * terms.shape[0] + terms.row
        keys, piece_of_term = np.unique(keys, return_inverse=True)
        island, row = np.divmod(keys, max(terms.shape[0], 1))
        turn = np.arange(len(keys)) - np.searchsorted(island, island)
        piece, position = ranges(self._island_starts[island], self._island_starts[island + 1])
        bus, factors = self._buses_by_island[position], np.empty(len(piece))
        turn_of_term, turn_of_factor = turn[piece_of_term], turn[piece]
        for now in range(turn.max(initial=-1) + 1):
            given, wanted = turn_of_term == now, turn_of_factor == now
            sides = np.bincount(terms.col[given], terms.data[given], self.buses)
            factors[wanted] = self._factors.solve(sides, "T")[bus[wanted]]
        return csr_array((factors, (row[piece], bus)), shape=on_angles.shape)


def _grounded(matrix: csr_array, buses: Buses) -> Buses:
    """Without one bus of each island in which no angle is given: its angle stays a column, and its balance a limit."""
    laplacian = matrix[buses.rows][:, buses.angles]
    count, island = connected_components(laplacian, directed=False)
    is_tied = np.abs(laplacian.sum(axis=1)) > _CANCELLED * abs(laplacian).sum(axis=1)
    references = np.unique(island, return_index=True)[1][np.bincount(island, is_tied, count) == 0]
    return Buses(np.delete(buses.rows, references), np.delete(buses.angles, references))
