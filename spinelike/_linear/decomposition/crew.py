"""Who solves the weeks."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.week import Evaluation, Week


class Crew(Protocol):
    def evaluate(
        self, weeks: list[Week], points: list[Floats], penalties: Floats, deadline: Deadline
    ) -> list[Evaluation | None]:
        """Each week at its point. The same list of weeks comes many times, so their solvers are worth keeping."""


class Threads:
    """HiGHS releases Python's lock while it solves, so threads use all cores and share the weeks' memory."""

    def __init__(self, count: int | None) -> None:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._count = count or usable or 1

    def evaluate(
        self, weeks: list[Week], points: list[Floats], penalties: Floats, deadline: Deadline
    ) -> list[Evaluation | None]:
        pool, shared = ThreadPoolExecutor(self._count), Deadline(deadline.remaining)
        try:
            return list(pool.map(lambda week, point: week.evaluate(point, penalties, shared), weeks, points))
        finally:
            shared.cancel()
            pool.shutdown(cancel_futures=True)
