"""A process of its own for a solver, so that it can be ended.

Solvers take Ctrl-C for themselves, print as they like, overrun time limits and start programs of their own.
"""

import atexit
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, BinaryIO

from spinelike._linear.deadline import Deadline
from spinelike._linear.solution import Solution

_POLL_SECONDS = 0.1
_START = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import serve; serve(sys.argv[1], int(sys.argv[2]))"


class SolverProcessError(Exception):
    """The process ended, or was ended, without an answer."""


class _Process:
    def __init__(self) -> None:
        self.surroundings = _surroundings()
        self._folder = Path(tempfile.mkdtemp(prefix="spinelike-"))
        # Nothing is ever written to this pipe. It closes when we end, however that comes about.
        watched, self._lifeline = os.pipe()
        with (self._folder / "output").open("wb") as output:
            self._child = subprocess.Popen(
                [sys.executable, "-c", _START, str(self._folder), str(watched), *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=output,
                pass_fds=[watched] if os.name == "posix" else [],
                start_new_session=True,
            )
        os.close(watched)

    def call(self, request: object, deadline: Deadline) -> tuple[Any, Exception | None]:
        answers: SimpleQueue[tuple[Any, Exception | None] | None] = SimpleQueue()

        def converse() -> None:
            assert self._child.stdin and self._child.stdout
            answer = None
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                pickle.dump(request, self._child.stdin)
                self._child.stdin.flush()
                while isinstance(message := pickle.load(self._child.stdout), Solution):
                    deadline.tell(message)
                answer = message
            answers.put(answer)

        threading.Thread(target=converse, daemon=True).start()
        while not deadline.passed:
            with suppress(Empty):
                if answer := answers.get(timeout=_POLL_SECONDS):
                    return answer
                last_words = (self._folder / "output").read_text(errors="replace").strip().splitlines()[-1:]
                raise SolverProcessError(
                    ": ".join([f"its process ended with status {self._child.wait()}", *last_words])
                )
        raise SolverProcessError("it overran the time limit")

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def end(self) -> None:
        """End it, with any program that it has started."""
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._child.pid)], capture_output=True)
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        os.close(self._lifeline)
        with suppress(OSError), self._child:
            pass
        shutil.rmtree(self._folder, ignore_errors=True)


# Starting one takes longer than a small solve, so it is kept for the next.
_idle: list[_Process] = []
_turn = threading.Lock()
# In the other process, the pipe that was its standard output.
_answers: list[BinaryIO] = []


def call(function: Callable[..., Any], *arguments: object, deadline: Deadline | None = None) -> Any:
    """What the function returns or raises there. At the deadline, and on Ctrl-C, the process is ended."""
    with _turn:
        if any(each.surroundings != _surroundings() or not each.is_alive for each in _idle):
            _end_idle()
        process = _idle.pop() if _idle else _Process()
    try:
        result, error = process.call((function, arguments), deadline or Deadline(None))
    except BaseException:
        process.end()
        raise
    _idle.append(process)
    if error:
        raise error
    return result


def _surroundings() -> object:
    """What decides which solvers and licences are found."""
    return (
        {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")},
        Path.cwd(),
        [*sys.path],
    )


@atexit.register
def _end_idle() -> None:
    while _idle:
        _idle.pop().end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def serve(folder: str, lifeline: int) -> None:
    """The other process: it answers calls until its input closes."""
    if sys.platform != "win32" and not os.fork():
        # A thread could not keep watch while a solver holds Python's lock.
        os.closerange(0, 3)
        os.read(lifeline, 1)
        shutil.rmtree(folder, ignore_errors=True)
        os.killpg(0, signal.SIGKILL)
    tempfile.tempdir = folder
    _answers.append(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    with suppress(EOFError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            try:
                answer: tuple[object, Exception | None] = function(*arguments), None
            except Exception as error:
                answer = None, error
            tell(answer)


def tell(message: object) -> None:
    """In the other process: send an answer, or a `Solution` for the deadline's watcher."""
    with _turn:
        pickle.dump(message, _answers[0])
        _answers[0].flush()
