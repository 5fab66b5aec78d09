"""Tasks on a Dask cluster that is already running."""

import logging
import socket
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any
from urllib.parse import urlsplit

from spinelike._errors import InputError, Mistake
from spinelike._runner.workers.job import Job, Lost, Task, work

_CONNECT_SECONDS = 10


def on_cluster(job: Job, tasks: Sequence[Task], address: str) -> Iterator[tuple[int, Any]]:
    with connected(address) as client:
        from distributed import as_completed

        if not client.nthreads():
            logging.getLogger("spinelike").warning("Waiting for a worker. Start one with: dask worker %s", address)
        with warnings.catch_warnings():
            # As a task, unlike scattered data, the job is sent again when the workers that held it die.
            warnings.filterwarnings("ignore", "Sending large graph")
            sent = client.submit(Job, *job, pure=False)
        pending = {client.submit(work, sent, task, pure=False): number for number, task in enumerate(tasks)}
        for future in as_completed(list(pending), loop=client.loop):
            result = _result(future)
            future.release()
            yield pending.pop(future), result


@contextmanager
def connected(address: str) -> Iterator[Any]:
    client = _connect(address)
    with _without_tracebacks(), client:
        yield client


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        fix = 'Install it with: pip install "dask[distributed]"'
        raise InputError(Mistake("--scheduler", "Dask is not installed", fix)) from None
    try:
        _probe(address)
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        fix = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        raise InputError(Mistake("--scheduler", f"no scheduler answers at '{address}' ({error})", fix)) from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs several when its scheduler is lost, and each task's result says that already."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    with ExitStack() as stack:
        for handler in logging.getLogger("distributed").handlers:
            handler.addFilter(is_plain)
            stack.callback(handler.removeFilter, is_plain)
        yield


def _probe(address: str) -> None:
    """Dask takes half a minute and a traceback to give up on a mistyped address."""
    parts = urlsplit(address if "://" in address else f"tcp://{address}")
    if parts.scheme not in ("tcp", "tls", "ws", "wss", "ucx") or not parts.hostname or not parts.port:
        raise ValueError("it is not of the form tcp://HOST:PORT")
    if parts.scheme == "tcp":
        socket.create_connection((parts.hostname, parts.port), _CONNECT_SECONDS).close()


def _result(future: Any) -> Any:
    """Dask itself gives a dead worker's task to another, and gives up only after several deaths."""
    try:
        return future.result()
    except Exception as error:
        reason = getattr(error, "reason", None) or f"{type(error).__name__}: {error}"
        return Lost(f"the cluster did not solve it: {reason}")
