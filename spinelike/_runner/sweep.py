"""Many scenarios of one dataset: in turn, in parallel processes, or on a Dask cluster."""

import logging
import os
import pickle
import zlib
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from typing import NamedTuple

from spinelike._data.dataset import Dataset
from spinelike._data.outcome import Outcome
from spinelike._errors import InputError, Mistake
from spinelike._limits import LIMITS, limit, variable_for
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import Progress, run_scenario
from spinelike._version import __version__


class Refusal(NamedTuple):
    """A scenario whose input is wrong, or whose results could not be written."""

    scenario: str
    error: InputError


Answer = Outcome | Refusal


def sweep(
    dataset: Dataset,
    scenarios: Sequence[str],
    options: SolveOptions,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Generator[Answer, None, None]:
    """Each scenario's answer as soon as it is there. What goes wrong in one does not touch the others."""
    if jobs < 1 or (jobs > 1 and scheduler is not None):
        cause = f"{jobs} is not allowed" if jobs < 1 else "that is for this machine, and a scheduler is for a cluster"
        raise InputError(Mistake("jobs", cause, "Give 1 or more jobs, or else a scheduler."))
    if scheduler is not None:
        from spinelike._runner.sweep_dask import on_cluster

        yield from on_cluster(_pack(dataset, options), scenarios, scheduler)
    elif (jobs := min(jobs, len(scenarios))) > 1:
        from spinelike._runner.sweep_processes import in_processes

        shared = replace(options, threads=options.threads or max((os.cpu_count() or 1) // jobs, 1))
        yield from in_processes(_pack(dataset, shared), scenarios, jobs)
    else:
        for scenario in scenarios:
            yield _attempt(dataset, scenario, options, progress)


def _attempt(
    dataset: Dataset, scenario: str, options: SolveOptions, progress: Callable[[Progress], None] | None = None
) -> Answer:
    try:
        return run_scenario(dataset, scenario, options, progress=progress)
    except InputError as error:
        return Refusal(scenario, error)
    except MemoryError:
        return Outcome(scenario, "failed", message="the memory ran out")
    except Exception as error:
        logging.getLogger("spinelike").exception("Scenario %r met a fault in spinelike.", scenario)
        return Outcome(scenario, "failed", message=f"{type(error).__name__}: {error}")


class Job(NamedTuple):
    """All that a worker needs, so that it shares no disk with the process that writes the database."""

    version: str
    limits: dict[str, str]
    data: bytes


def _pack(dataset: Dataset, options: SolveOptions) -> Job:
    limits = {variable_for(name): str(limit(name)) for name in LIMITS}
    return Job(__version__, limits, zlib.compress(pickle.dumps((dataset, options)), level=1))


def work(job: Job, scenario: str) -> Answer:
    """What a worker does with a scenario."""
    if job.version != __version__:
        cause = f"a worker has spinelike {__version__}, not {job.version}"
        return Refusal(scenario, InputError(Mistake("--scheduler", cause, "Install the same release everywhere.")))
    os.environ.update(job.limits)
    dataset, options = pickle.loads(zlib.decompress(job.data))
    return _attempt(dataset, scenario, options)
