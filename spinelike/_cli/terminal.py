"""What a person sees: lines of text, folded lists of mistakes, and a sign of life during long work."""

import logging
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from spinelike._errors import Mistake
from spinelike._warnings import by_kind, without_particulars

if TYPE_CHECKING:
    from rich.live import Live

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {"error": "red", "warning": "yellow"}
_QUIET_SECONDS = 1.0
# In a log file, the first line of progress comes after this long, and then ever less often.
_FIRST_LOG_SECONDS, _LONGEST_LOG_SECONDS = 3.0, 60.0


def _printable(text: str) -> str:
    """A name cannot send commands to the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def folded(items: Iterable[object], most: int) -> Iterator[str]:
    """Of the texts that differ only in names and numbers, the first few."""
    kinds: dict[str, list[str]] = {}
    for text in dict.fromkeys(map(str, items)):
        kinds.setdefault(without_particulars(text), []).append(text)
    for texts in kinds.values():
        if len(texts) > most + 1:
            texts[most - 1 :] = [f"{texts[most - 1]} (And {len(texts) - most:,} more like this.)"]
        yield from texts


class Terminal(logging.Handler):
    """All output passes through here, so that it never lands in the middle of the progress line."""

    def __init__(self) -> None:
        super().__init__()
        # What the command is doing now.
        self.doing = ""
        self.shows_all_warnings = False
        self._live: Live | None = None
        self._turn = threading.RLock()

    def say(self, text: str = "") -> None:
        self._echo(_printable(text), err=False)

    def complain(self, level: str, items: Iterable[object]) -> None:
        for item in items:
            label = click.style(f"{level}:", fg=_COLOURS.get(level), bold=True)
            self._echo(f"{label} {_printable(str(item))}", err=True)

    def warn(self, warnings: Iterable[Mistake]) -> None:
        """One line for each kind, those that can touch the answer first."""
        kinds = by_kind(warnings)
        if self.shows_all_warnings:
            self.complain("warning", (each for kind in kinds for each in (kind.first, *kind.others)))
            return
        self.complain("warning", kinds)
        if more := sum(len(kind.others) for kind in kinds):
            self.complain("note", [f"--all-warnings prints all {len(kinds) + more:,} warnings."])

    def emit(self, record: logging.LogRecord) -> None:
        self.complain("note", [self.format(record)])

    def _echo(self, text: str, *, err: bool) -> None:
        stream = sys.stderr if err else sys.stdout
        encoding = getattr(stream, "encoding", None) or "utf-8"
        with self._turn:
            self._hide_progress()
            click.echo(text.encode(encoding, "backslashreplace").decode(encoding), err=err)

    @contextmanager
    def working(self, doing: str) -> Iterator[None]:
        """Show what is being done, and for how long, once that takes a while."""
        self.doing, done = doing, threading.Event()
        show = self._animate if sys.stderr.isatty() else self._log
        thread = threading.Thread(target=show, args=(done, time.monotonic()), daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            self._hide_progress()

    def _status(self, started: float) -> str:
        return _printable(f"[{clock(time.monotonic() - started)}] {self.doing}")

    def _log(self, done: threading.Event, started: float) -> None:
        pause = _FIRST_LOG_SECONDS
        while not done.wait(pause):
            self._echo(self._status(started), err=True)
            pause = min(2 * pause, _LONGEST_LOG_SECONDS)

    def _animate(self, done: threading.Event, started: float) -> None:
        if done.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner = Spinner("line")
        while not done.wait(0.15):
            spinner.update(text=Text(self._status(started)))
            with self._turn:
                if self._live is None:
                    self._live = Live(
                        spinner,
                        console=Console(stderr=True),
                        transient=True,
                        auto_refresh=False,
                        redirect_stdout=False,
                        redirect_stderr=False,
                    )
                    self._live.start()
                self._live.refresh()

    def _hide_progress(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None
