"""Running tasks in other processes or on a Dask cluster. A task is any picklable function of data that all share."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from spinelike._errors import InputError
from spinelike._runner.workers.job import Lost, pack

_Shared = TypeVar("_Shared")
_Result = TypeVar("_Result")


def run_tasks(
    shared: _Shared, tasks: Sequence[Callable[[_Shared], _Result]], jobs: int, scheduler: str | None
) -> Iterator[tuple[int, _Result | Lost | InputError]]:
    """Each task's position and its result, as soon as that is there. An InputError is a worker's refusal."""
    if scheduler is not None:
        from spinelike._runner.workers.cluster import on_cluster

        return on_cluster(pack(shared), tasks, scheduler)
    from spinelike._runner.workers.processes import in_processes

    return in_processes(pack(shared), tasks, jobs)
