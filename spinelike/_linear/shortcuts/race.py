"""Two methods for one problem, where no rule tells which is the quicker."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from spinelike._linear.deadline import Deadline
from spinelike._linear.solution import Solution

Method = Callable[[Deadline], Solution]


def race(favourite: Method, other: Method, head_start: float | None, deadline: Deadline) -> Solution:
    """The first optimum. The other starts after so many seconds, if any, or as soon as the favourite has failed."""
    for_favourite, for_other = deadline.later(0), deadline.later(0)
    go = threading.Event()

    def follow() -> Solution:
        go.wait(head_start)
        solution = Solution("failed") if for_other.passed else other(for_other)
        if solution.status != "failed":
            for_favourite.cancel()
        return solution

    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(follow)
        try:
            solution = favourite(for_favourite)
            if solution.values is not None:
                return solution
            go.set()
            return second.result()
        finally:
            for_other.cancel()
            go.set()
