"""One time limit, shared by all the solves that make up an answer."""

import math
import time


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self.is_cancelled = False

    def cancel(self) -> None:
        """Stop the solves that other threads run under this deadline."""
        self._end, self.is_cancelled = -math.inf, True

    @property
    def remaining(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0
