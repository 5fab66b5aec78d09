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

    def note(self, lower: float, upper: float, relaxed: float = np.inf) -> None:
        """`relaxed` is the best cost with integers continuous, which shows progress while there is no upper bound."""
        number, gap = len(self.iterations) + 1, relative_gap(lower, upper if upper < np.inf else relaxed)
        self.iterations.append(Iteration(number, lower, upper, time.perf_counter() - self._began))
        words = f"gap {gap:.2%}" + " before rounding" * bool(upper == np.inf) if np.isfinite(gap) else "no gap yet"
        self.tell(f"iteration {number}, {words}")

    def settled(self, lower: float, upper: float) -> list[Iteration]:
        """The iterations, given the bounds that were proven in the end.

        On the way they are estimates, which can overshoot. No bound counts as tighter than the proven ones.
        """
        if not self.iterations:
            return []
        numbers, lowers, uppers, seconds = np.array(self.iterations, dtype=float).T
        lowers, uppers = np.minimum(np.maximum.accumulate(lowers), lower), np.maximum(uppers, upper)
        lowers[-1], uppers[-1] = lower, upper
        uppers = np.maximum.accumulate(uppers[::-1])[::-1]
        rows = np.column_stack([np.minimum(lowers, upper), uppers, seconds]).tolist()
        return [Iteration(int(number), *row) for number, row in zip(numbers, rows, strict=True)]
