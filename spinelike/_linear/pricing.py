"""A MILP's prices come from a second solve, with its integers fixed."""

import threading
from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions


def with_integers_fixed(problem: Problem, values: Floats) -> Problem:
    return replace(
        problem,
        lower=np.where(problem.integer, np.round(values), problem.lower),
        upper=np.where(problem.integer, np.round(values), problem.upper),
        integer=np.zeros_like(problem.integer),
    )


class EarlyPricing:
    """Solves for the integers that a search holds at half time, while it goes on.

    In a large model the time that a search leaves is too short for that, and its first solutions have poor flows.
    """

    def __init__(self, problem: Problem, options: SolveOptions, deadline: Deadline) -> None:
        self._problem, self._options, self._deadline = problem, options, Deadline(deadline.remaining)
        self.deadline, self._half_time = deadline, Deadline((options.time_limit or 0) / 2)
        self._latest: Floats | None = None
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._whole: Floats | None = None
        self.solution = Solution("failed")

    def note(self, news: Solution) -> None:
        self.deadline.tell(news)
        if not self._options.time_limit or self._options.threads == 1:
            return
        if news.values is not None and len(news.values) == len(self._problem.cost):
            self._latest = news.values
            if self._thread.ident is None:
                self._thread.start()

    def wait_if_for(self, values: Floats) -> bool:
        """Whether these are the integers that it has taken up."""
        if self._whole is None or not np.array_equal(self._whole, np.round(values[self._problem.integer])):
            return False
        self._thread.join()
        return True

    def __enter__(self) -> "EarlyPricing":
        return self

    def __exit__(self, *_: object) -> None:
        self._deadline.cancel()
        self._wake.set()
        if self._thread.ident is not None:
            self._thread.join()

    def _work(self) -> None:
        if not self._wake.wait(min(self._half_time.remaining, threading.TIMEOUT_MAX)):
            values = self._latest
            assert values is not None
            self._whole = np.round(values[self._problem.integer])
            self.solution = HighsEngine(self._options).solve(with_integers_fixed(self._problem, values), self._deadline)
