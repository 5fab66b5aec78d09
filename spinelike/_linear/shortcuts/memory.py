"""What scaling or reducing a rolling window worked out about a matrix, kept for the next that has the same one."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

_Result = TypeVar("_Result")


class Memory:
    """This one keeps nothing. Whatever is asked of a memory may depend only on the matrix and the key."""

    def begin(self, matrix: csr_array) -> csr_array:
        """The matrix to go on with: the last problem's own object, if they are equal."""
        return matrix

    def recall(self, name: str, matrix: csr_array, key: Any, make: Callable[[], _Result]) -> _Result:
        return make()

    def widened(self, name: str, matrix: csr_array, kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Also all that earlier problems kept. Removing less is safe, and lets the later steps see the same matrix."""
        return kept


class LastMemory(Memory):
    """Keeps what the last problem needed."""

    def __init__(self) -> None:
        self._first: csr_array | None = None
        # Each holds on to its matrix, so that no other can get the same id.
        self._entries: dict[tuple[str, int], tuple[csr_array, Any, Any]] = {}
        self._earlier: dict[tuple[str, int], tuple[csr_array, Any, Any]] = {}

    def begin(self, matrix: csr_array) -> csr_array:
        self._earlier, self._entries = self._entries, {}
        if self._first is None or not _are_equal(self._first, matrix):
            self._first = matrix
        return self._first

    def recall(self, name: str, matrix: csr_array, key: Any, make: Callable[[], _Result]) -> _Result:
        entry = self._earlier.get((name, id(matrix)))
        result: _Result = entry[2] if entry and (key is None or np.array_equal(entry[1], key)) else make()
        self._entries[name, id(matrix)] = matrix, key, result
        return result

    def widened(self, name: str, matrix: csr_array, kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
        if entry := self._earlier.get((name, id(matrix))):
            kept = kept | entry[1]
        self._entries[name, id(matrix)] = matrix, kept, None
        return kept


NO_MEMORY = Memory()


def _are_equal(one: csr_array, other: csr_array) -> bool:
    parts = ("shape", "indptr", "indices", "data")
    return one is other or all(np.array_equal(getattr(one, part), getattr(other, part)) for part in parts)
