"""One time limit, shared by all the solves that make up an answer, and the way by which they report progress."""

import math
import time
from collections.abc import Callable

from spinelike._linear.solution import Solution

# Hears of a search's objective, bound and gap so far, and of the values when they are new. Any thread may call it.
Watcher = Callable[[Solution], None]


class Deadline:
    def __init__(self, seconds: float | None, watcher: Watcher | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self.tell: Watcher = watcher or (lambda _: None)
        self.is_cancelled = False

    def cancel(self) -> None:
        """Stop the solves that other threads run under this deadline."""
        self._end, self.is_cancelled = -math.inf, True

    def later(self, seconds: float) -> "Deadline":
        return Deadline(self._end + seconds - time.monotonic(), self.tell)

    def watched_by(self, watcher: Watcher) -> "Deadline":
        return Deadline(self._end - time.monotonic(), watcher)

    @property
    def remaining(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0
