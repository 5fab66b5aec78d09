"""Tasks in worker processes on this machine.

A multiprocessing pool would run the user's script again in each worker, and give up altogether when one is killed.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, cast

from spinelike._runner.workers.job import Job, Lost, Task, work


def in_processes(job: Job, tasks: Sequence[Task], jobs: int) -> Iterator[tuple[int, Any]]:
    workers = [_Worker(job) for _ in range(jobs)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(number: int) -> tuple[int, Any]:
        worker = idle.get()
        try:
            return number, worker.run(tasks[number])
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([threads.submit(run, number) for number in range(len(tasks))]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.dismiss()


class _Worker:
    """A process that runs one task after another, and is started anew if it dies."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Any:
        try:
            requests, answers = self._pipes()
            _send((self._job, task), requests)
            return pickle.load(answers)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._stop()
            return Lost("its worker process died, perhaps for lack of memory")

    def dismiss(self) -> None:
        self._dismissed = True
        self._stop()

    def _pipes(self) -> tuple[IO[bytes], IO[bytes]]:
        with self._lock:
            if self._dismissed:
                raise EOFError
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                    # Ctrl-C is for the main process alone, which then stops its workers.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            return cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                if sys.platform != "win32":
                    # The whole group, with any solver program that the worker has started.
                    os.killpg(process.pid, 9)
                process.kill()


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, protocol=5)
    pipe.flush()


def _serve() -> None:
    gc.set_threshold(200_000)
    # A solver that prints must not write into the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[tuple[Job, Task]] = SimpleQueue()

    def listen() -> None:
        # The pipe closes when the main process ends, however it ends; no solve should outlive it.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _send(work(*requests.get()), answers)


if __name__ == "__main__":
    _serve()
