"""Collects columns, rows and costs, and joins them into a problem."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

from spinelike._data.values import Floats, Ints
from spinelike._limits import largest_problem, require_within
from spinelike._linear.expression import Expr, Numbers, Relation, Term
from spinelike._linear.problem import Block, Labels, Problem


class Builder:
    def __init__(self) -> None:
        self.column_blocks: list[Block] = []
        self.row_blocks: list[Block] = []
        self.columns = 0
        self.rows = 0
        self._bounds: list[tuple[Numbers, Numbers, bool]] = []
        self._sides: list[tuple[str, Numbers]] = []
        self._terms: list[tuple[int, Term]] = []
        self._size = 0
        self._size_limit = largest_problem()

    def add_columns(
        self,
        name: str,
        owner: tuple[str, ...],
        labels: Labels,
        lower: Numbers,
        upper: Numbers,
        integer: bool,
        is_investment: bool = False,
    ) -> Block:
        block = Block(name, owner, labels, self.columns, len(labels.start), is_investment)
        self._grow(block.size)
        self.column_blocks.append(block)
        self._bounds.append((lower, upper, integer))
        self.columns += block.size
        return block

    def add_rows(
        self, name: str, owner: tuple[str, ...], labels: Labels, relation: Relation, keep: NDArray[np.bool_] | None
    ) -> Block:
        """Add the relation's rows, or those marked in `keep`. The labels are those of the rows added."""
        terms, constant = relation.difference.terms, relation.difference.constant
        if keep is not None:
            position = np.cumsum(keep) - 1
            terms = tuple(_restricted(term, keep, position) for term in terms)
            constant = constant[keep] if isinstance(constant, np.ndarray) else constant
        block = Block(name, owner, labels, self.rows, len(labels.start))
        self._grow(sum([len(term.columns) for term in terms]))
        self.row_blocks.append(block)
        self._sides.append((relation.sense, -constant))
        self._terms += [(block.first, term) for term in terms]
        self.rows += block.size
        return block

    def finish(self, objective: Iterable[tuple[Expr, Floats]]) -> Problem:
        """The problem that minimises these expressions, each summed with its weights."""
        cost, offset = np.zeros(self.columns), 0.0
        for expression, weights in objective:
            if isinstance(expression.constant, np.ndarray) or expression.constant:
                offset += float(np.sum(expression.constant * weights))
            for term in expression.terms:
                np.add.at(cost, term.columns, term.scaled(weights).coefficient)
        lower, upper = np.empty(self.columns), np.empty(self.columns)
        integer = np.empty(self.columns, dtype=bool)
        for block, bounds in zip(self.column_blocks, self._bounds, strict=True):
            span = block.span
            lower[span], upper[span], integer[span] = bounds
        row_lower, row_upper = np.full(self.rows, -np.inf), np.full(self.rows, np.inf)
        for block, (sense, side) in zip(self.row_blocks, self._sides, strict=True):
            if sense != "<=":
                row_lower[block.span] = side + 0.0  # Turns -0.0 into 0.0.
            if sense != ">=":
                row_upper[block.span] = side + 0.0
        self._sides.clear()
        return Problem(
            cost,
            offset,
            lower,
            upper,
            integer,
            self._matrix(),
            row_lower,
            row_upper,
            self.column_blocks,
            self.row_blocks,
        )

    def _matrix(self) -> csr_array:
        count = sum(len(term.columns) for _, term in self._terms)
        rows, columns, values = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
        every_row = np.arange(self.rows, dtype=np.int32)
        while self._terms:
            first, term = self._terms.pop()
            span = slice(count - len(term.columns), count)
            rows[span] = every_row[first : first + len(term.columns)] if term.rows is None else first + term.rows
            columns[span], values[span] = term.columns, term.coefficient
            count = span.start
        matrix = coo_array((values, (rows, columns)), shape=(self.rows, self.columns)).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def _grow(self, amount: int) -> None:
        self._size += amount
        if self._size > self._size_limit:
            require_within("problem_size", self._size, "the model")


def _restricted(term: Term, keep: NDArray[np.bool_], position: Ints) -> Term:
    kept = keep if term.rows is None else keep[term.rows]
    coefficient = term.coefficient[kept] if isinstance(term.coefficient, np.ndarray) else term.coefficient
    return Term(None if term.rows is None else position[term.rows[kept]], term.columns[kept], coefficient)
