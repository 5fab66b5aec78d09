"""Arrays of linear expressions, kept as unmerged terms so that arithmetic on them costs next to nothing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats, Ints

Numbers: TypeAlias = float | Floats
Mask: TypeAlias = bool | np.bool_ | NDArray[np.bool_]


class Term(NamedTuple):
    """coefficient × column, added to each of `rows`. With no rows, to every row in turn."""

    rows: Ints | None
    columns: Ints
    coefficient: Numbers

    def row_indices(self) -> Ints:
        return np.arange(len(self.columns)) if self.rows is None else self.rows

    def scaled(self, factor: Numbers) -> "Term":
        if self.rows is not None and isinstance(factor, np.ndarray):
            factor = factor[self.rows]
        return Term(self.rows, self.columns, self.coefficient * factor)


class Expr:
    """One linear expression for each row. The number of rows is up to whoever uses it."""

    __slots__ = ("constant", "terms")
    # Makes NumPy hand `array * expr` over to us.
    __array_ufunc__ = None

    def __init__(self, terms: tuple[Term, ...] = (), constant: Numbers = 0.0) -> None:
        self.terms = terms
        self.constant = constant

    def __add__(self, other: "Linear") -> "Expr":
        if isinstance(other, Expr):
            return Expr(self.terms + other.terms, self.constant + other.constant)
        return Expr(self.terms, self.constant + other)

    __radd__ = __add__

    def __mul__(self, factor: Numbers) -> "Expr":
        if not isinstance(factor, np.ndarray) and factor in (0, 1):
            return self if factor else Expr()
        return Expr(tuple([term.scaled(factor) for term in self.terms]), self.constant * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Numbers) -> "Expr":
        return self * (1 / divisor)

    def __neg__(self) -> "Expr":
        return self * -1.0

    def __sub__(self, other: "Linear") -> "Expr":
        if not isinstance(other, Expr):
            return Expr(self.terms, self.constant - other)
        negated = [Term(rows, columns, -coefficient) for rows, columns, coefficient in other.terms]
        return Expr((*self.terms, *negated), self.constant - other.constant)

    def __rsub__(self, other: Numbers) -> "Expr":
        return -self + other

    def __le__(self, other: "Linear") -> "Relation":
        return self.compared("<=", other)

    def __ge__(self, other: "Linear") -> "Relation":
        return self.compared(">=", other)

    def __eq__(self, other: "Linear") -> "Relation":  # type: ignore[override]
        return self.compared("==", other)

    def compared(self, sense: str, other: "Linear") -> "Relation":
        return Relation(self - other, sense)

    def combined(self, rows: Ints, sources: Ints, weights: Floats, size: int) -> "Expr":
        """New expressions: each of `rows` gains its weight × the expression numbered in `sources`."""
        order = np.argsort(sources, kind="stable")
        rows, sources, weights = rows[order], sources[order], weights[order]
        terms = []
        for term in self.terms:
            old_rows = term.row_indices()
            entry, link = ranges(np.searchsorted(sources, old_rows), np.searchsorted(sources, old_rows, "right"))
            coefficient = np.broadcast_to(term.coefficient, old_rows.shape)[entry]
            terms.append(Term(rows[link], term.columns[entry], coefficient * weights[link]))
        constant = self.constant[sources] if isinstance(self.constant, np.ndarray) else self.constant
        return Expr(tuple(terms), sums_by(rows, weights * constant, size))

    def weighted_sum(self, weights: Floats) -> "Expr":
        """One expression: the sum of all, each times its weight."""
        terms = (term.scaled(weights)._replace(rows=np.zeros_like(term.columns)) for term in self.terms)
        return Expr(tuple(terms), float(np.sum(self.constant * weights)))

    def evaluate(self, values: Floats, size: int) -> Floats:
        """The expressions' values when the columns have these."""
        result: Floats = np.zeros(size) + self.constant
        for rows, columns, coefficient in self.terms:
            part = coefficient * values[columns]
            result += part if rows is None else sums_by(rows, part, size)
        return result


Linear: TypeAlias = Expr | Numbers


@dataclass(frozen=True, eq=False, slots=True)
class Relation:
    """`difference` (sense) 0, in the rows where `holds`."""

    difference: Expr
    sense: str
    holds: Mask = True

    def where(self, holds: Mask) -> "Relation":
        return Relation(self.difference, self.sense, self.holds & holds)


def total(parts: Iterable[Linear]) -> Expr:
    """The sum of any number of expressions, in linear time."""
    terms: list[Term] = []
    constant: Numbers = 0.0
    for part in parts:
        if isinstance(part, Expr):
            terms += part.terms
            constant = constant + part.constant
        else:
            constant = constant + part
    return Expr(tuple(terms), constant)


def at_most(expression: Expr, limit: Numbers, count: Linear = 1.0) -> Relation:
    """expression ≤ limit × count, except where the limit is infinite."""
    if all_finite(limit):
        return expression <= count * limit
    return (expression <= count * finite_or(limit, 0.0)).where(np.isfinite(limit))


def all_finite(numbers: Numbers) -> bool:
    return math.isfinite(numbers) if isinstance(numbers, float) else bool(np.isfinite(numbers).all())


def finite_or(numbers: Numbers, otherwise: Numbers) -> Numbers:
    if all_finite(numbers):
        return numbers
    finite = np.isfinite(numbers)
    return np.where(finite, numbers, otherwise) if finite.ndim else otherwise


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every i with each number from first[i] up to stop[i], as two flat arrays."""
    counts = np.maximum(stop - first, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + np.repeat(first - (np.cumsum(counts) - counts), counts)


def sums_by(index: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(index, values, size).astype(np.float64, copy=False)
