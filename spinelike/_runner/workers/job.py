"""What is sent to a worker, and what it does with it."""

import os
import pickle
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from spinelike._errors import InputError, Mistake
from spinelike._limits import LIMITS, limit, variable_for
from spinelike._version import __version__

Task = Callable[[Any], Any]


class Job(NamedTuple):
    """All that a worker needs, so that it shares no disk with the process that writes the database."""

    version: str
    limits: dict[str, str]
    data: bytes


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task that no worker finished."""

    reason: str


def pack(shared: object) -> Job:
    limits = {variable_for(name): str(limit(name)) for name in LIMITS}
    return Job(__version__, limits, zlib.compress(pickle.dumps(shared), level=1))


def work(job: Job, task: Task) -> Any:
    if job.version != __version__:
        cause = f"a worker has spinelike {__version__}, not {job.version}"
        return InputError(Mistake("--scheduler", cause, "Install the same release everywhere."))
    os.environ.update(job.limits)
    return task(pickle.loads(zlib.decompress(job.data)))
