"""A finished problem as arrays, with the names of its rows and columns kept by block."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints


class Labels(Protocol):
    """Where in time each row or column of a block lies. Text is made only when someone asks."""

    @property
    def start(self) -> Ints: ...

    @property
    def end(self) -> Ints: ...

    def texts(self) -> Sequence[str]:
        """A text for each position: its time, and its stochastic scenario if there are several."""


@dataclass(frozen=True, slots=True)
class Block:
    """A run of rows from one rule, or of columns of one variable, for one entity."""

    name: str
    owner: tuple[str, ...]
    labels: Labels
    first: int
    size: int
    # Of columns: whether they are an investment, and not operation.
    is_investment: bool = False
    # Of the balances of a bus in a DC power flow: for each, the column of the angle that it determines.
    angles: Ints | None = field(default=None, compare=False)

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + self.size)


class LazyRows(Protocol):
    """Inequalities that are too many to state, each with a number. Numbers come in rising order."""

    def broken(self, values: Floats) -> Ints:
        """Some that are worth adding; none only if the values break none."""

    def every(self) -> Ints: ...

    def rows(self, numbers: Ints) -> "Problem":
        """A problem that has only these rows."""


@dataclass
class Problem:
    """Minimise cost·x + offset, with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper.

    A row is an equality or has at most one finite side. It may be empty or free. Blocks cover
    all rows and columns in order, and two blocks may share a name and an owner.
    """

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    column_blocks: list[Block]
    row_blocks: list[Block]
    # More rows that a solution must meet. `Solver` adds them as they are needed.
    lazy: LazyRows | None = None


def locate(blocks: Sequence[Block], index: int) -> tuple[Block, int]:
    """The block that holds a row or column, and its position there."""
    block = blocks[bisect_right(blocks, index, key=lambda block: block.first) - 1]
    return block, index - block.first
