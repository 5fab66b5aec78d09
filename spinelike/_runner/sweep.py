"""Many scenarios or Monte Carlo draws of one dataset: in turn, in parallel processes, or on a Dask cluster."""

import logging
import os
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from spinelike._data.dataset import Dataset
from spinelike._data.outcome import Outcome
from spinelike._errors import InputError, Mistake
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import decomposes_unasked
from spinelike._runner.run import outcomes_of, start_run
from spinelike._runner.stopwatch import Listener
from spinelike._runner.workers import run_tasks
from spinelike._runner.workers.job import Lost
from spinelike._system.draws import Draw, draws_of


class Refusal(NamedTuple):
    """A scenario whose input is wrong, or whose results could not be written."""

    scenario: str
    error: InputError


Answer = Outcome | Refusal


@dataclass(frozen=True)
class ScenarioTask:
    scenario: str
    options: SolveOptions
    draw: Draw | None = None
    # Gives no answer if the problem is one for decomposition, whose weeks should then spread over the whole cluster.
    leaves_decomposition: bool = False

    @property
    def name(self) -> str:
        return self.draw.solution_name(self.scenario) if self.draw else self.scenario

    def __call__(self, dataset: Dataset) -> list[Answer]:
        return list(self.answers(dataset))

    def answers(self, dataset: Dataset, listener: Listener | None = None) -> Iterator[Answer]:
        try:
            run = start_run(dataset, self.scenario, self.options, listener=listener, draw=self.draw)
            if not (self.leaves_decomposition and decomposes_unasked(run.first_window.problem, self.options)):
                yield from outcomes_of(run)
        except InputError as error:
            yield Refusal(self.name, error)
        except MemoryError:
            yield self.failed("the memory ran out")
        except Exception as error:
            logging.getLogger("spinelike").exception("Scenario %r met a fault in spinelike.", self.scenario)
            yield self.failed(f"{type(error).__name__}: {error}")

    def failed(self, reason: str) -> Outcome:
        return Outcome(self.name, "failed", message=reason, solution_of=self.scenario if self.draw else None)


def scenarios_and_draws(dataset: Dataset, scenarios: Sequence[str]) -> list[tuple[str, Draw | None]]:
    """What there is to solve: each scenario, or each of its draws."""
    return [(scenario, draw) for scenario in scenarios for draw in draws_of(dataset, scenario) or (None,)]


def sweep(
    dataset: Dataset,
    scenarios: Sequence[str],
    options: SolveOptions,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Listener | None = None,
) -> Generator[Answer, None, None]:
    """Each scenario's answers as soon as they are there. What goes wrong in one does not touch the others."""
    if jobs < 1 or (jobs > 1 and scheduler is not None):
        cause = (
            f"{jobs} is not allowed"
            if jobs < 1
            else "it sets the number of local processes, and cannot be combined with a scheduler"
        )
        raise InputError(Mistake("jobs", cause, "Give 1 or more jobs, or else a scheduler."))
    parts = scenarios_and_draws(dataset, scenarios)
    if (jobs := min(jobs, len(parts))) > 1:
        options = replace(options, threads=options.threads or max((os.cpu_count() or 1) // jobs, 1))
    if scheduler is not None and options.method == "decomposition":
        yield from _with_weeks_on(scheduler, dataset, scenarios, options, progress)
        return
    tasks = [ScenarioTask(name, options, draw, scheduler is not None and len(parts) == 1) for name, draw in parts]
    if scheduler is None and jobs <= 1:
        for task in tasks:
            yield from task.answers(dataset, progress)
        return
    for number, result in run_tasks(dataset, tasks, jobs, scheduler):
        if isinstance(result, InputError):
            yield Refusal(tasks[number].name, result)
        elif isinstance(result, Lost):
            yield tasks[number].failed(result.reason)
        elif not result and scheduler is not None:
            yield from _with_weeks_on(scheduler, dataset, scenarios, options, progress)
        else:
            yield from result


def _with_weeks_on(
    scheduler: str, dataset: Dataset, scenarios: Sequence[str], options: SolveOptions, progress: Listener | None
) -> Iterator[Answer]:
    """The scenarios in turn in this process, which is the master, and their weeks on the cluster."""
    from spinelike._runner.workers.cluster import connected
    from spinelike._runner.workers.cluster_crew import ClusterCrew

    with connected(scheduler) as client:
        options = replace(options, crew=ClusterCrew(client, options.threads))
        for scenario, draw in scenarios_and_draws(dataset, scenarios):
            yield from ScenarioTask(scenario, options, draw).answers(dataset, progress)
