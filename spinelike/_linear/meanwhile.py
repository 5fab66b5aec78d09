"""Work for the time in which a thread would only wait for the solver, which runs on another core."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_waiting = threading.local()


@contextmanager
def meanwhile(chore: Callable[[], None]) -> Iterator[None]:
    """This thread does the chore once: when it first waits for HiGHS within the block, or else at the block's end."""
    _waiting.chore = chore
    try:
        yield
        do_chore()
    finally:
        _waiting.chore = None


def do_chore() -> None:
    if chore := getattr(_waiting, "chore", None):
        _waiting.chore = None
        chore()
