"""Where a run has got to, and the seconds that each phase took."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from spinelike._linear.solution import Solution


class Progress(NamedTuple):
    """`window` counts from 1. `detail` is an algorithm's own word on how far it is, such as its gap."""

    phase: str
    window: int = 1
    windows: int = 1
    detail: str = ""


Listener = Callable[[Progress], None]


class Stopwatch:
    def __init__(self, listener: Listener | None = None) -> None:
        self.tell: Listener = listener or (lambda _: None)
        self._seconds: dict[str, float] = {}

    @contextmanager
    def phase(self, name: str, window: int = 1, windows: int = 1, detail: str = "") -> Iterator[None]:
        self.tell(Progress(name, window, windows, detail))
        began = time.perf_counter()
        yield
        self._seconds[name] = self._seconds.get(name, 0.0) + time.perf_counter() - began

    def tell_bounds(self, window: int, windows: int, news: Solution) -> None:
        """How far a search for whole numbers has got, or a decomposition, which has its own words for it."""
        parts = (
            "no solution yet" if news.objective is None else f"best {news.objective:,.8g}",
            "" if news.bound is None else f"bound {news.bound:,.8g}",
            "" if news.gap is None else f"gap {100 * news.gap:.3g}%" if news.gap < 10 else "gap over 1,000%",
        )
        self.tell(Progress("solve", window, windows, news.message or ", ".join(filter(None, parts))))

    def saying(self, label: str) -> "Stopwatch":
        """The same watch for a part of the run, such as a stage, which its progress then names."""
        part = Stopwatch(lambda news: self.tell(news._replace(detail=", ".join(filter(None, [label, news.detail])))))
        part._seconds = self._seconds
        return part

    def lap(self) -> dict[str, float]:
        """The seconds since the last lap, so that each of a run's outcomes has its own."""
        seconds, self._seconds = self._seconds, {}
        return dict.fromkeys(("read", "build", "solve", "write"), 0.0) | seconds
