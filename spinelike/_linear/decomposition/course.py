"""The bounds of a decomposition, iteration by iteration."""

import time
from collections.abc import Callable

import numpy as np

from spinelike._data.outcome import Iteration


def relative_gap(lower: float, upper: float) -> float:
    if not np.isfinite([lower, upper]).all():
        return np.inf
    return max(upper - lower, 0.0) / max(abs(upper), 1e-9)


class Course:
    """`tell` gets a few words on each iteration, for the progress line."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._began, self.tell = time.perf_counter(), tell
        self.iterations: list[Iteration] = []

    def note(self, lower: float, upper: float) -> None:
        number, gap = len(self.iterations) + 1, relative_gap(lower, upper)
        self.iterations.append(Iteration(number, lower, upper, time.perf_counter() - self._began))
        self.tell(f"iteration {number}, " + (f"gap {gap:.2%}" if np.isfinite(gap) else "no gap yet"))
