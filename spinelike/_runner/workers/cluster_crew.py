"""A decomposition's weeks on a Dask cluster. Each stays on one worker, with its solver and its last basis."""

import logging
import math
import warnings
from collections import Counter
from contextlib import suppress
from typing import Any

from spinelike._data.values import Floats
from spinelike._errors import InputError
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.crew import Threads
from spinelike._linear.decomposition.week import Evaluation, Week
from spinelike._runner.workers.job import pack, work

# How often to look whether the workers that owe answers are still there.
_POLL_SECONDS = 1.0


class ClusterCrew:
    """This process keeps every week too. A lost worker's weeks go to the others, and with none left are solved here."""

    def __init__(self, client: Any, threads: int | None) -> None:
        self._client, self._here = client, Threads(threads)
        self._weeks: list[Week] = []
        # For each week that a worker holds, that worker's address and the week there.
        self._homes: dict[int, tuple[str, Any]] = {}
        self._has_warned = False

    def evaluate(
        self, weeks: list[Week], points: list[Floats], penalties: Floats, deadline: Deadline
    ) -> list[Evaluation | None]:
        if weeks is not self._weeks:
            self._weeks, self._homes = weeks, {}
        answers: dict[int, Evaluation | None] = {}
        while (open_ := [n for n in range(len(weeks)) if n not in answers]) and not deadline.passed:
            found = self._on_cluster(open_, points, penalties, deadline)
            if found is None:
                self._warn()
                here = self._here.evaluate([weeks[n] for n in open_], [points[n] for n in open_], penalties, deadline)
                found = dict(zip(open_, here, strict=True))
            answers |= found
        return [answers.get(number) for number in range(len(weeks))]

    def _on_cluster(
        self, numbers: list[int], points: list[Floats], penalties: Floats, deadline: Deadline
    ) -> dict[int, Evaluation | None] | None:
        """The answers of the workers that stayed. None if the cluster cannot help."""
        if not (workers := self._workers()):
            return None
        answers: dict[int, Any] = {}
        try:
            self._deal(workers)
            futures = {}
            for number in numbers:
                worker, week = self._homes[number]
                task = week, points[number], penalties, deadline.remaining
                futures[number] = self._client.submit(_evaluate, *task, workers=[worker], pure=False)
            for number, future in futures.items():
                # Dask would wait for ever for the worker that a task is tied to.
                while number not in answers and self._homes[number][0] in workers and not deadline.passed:
                    try:
                        answers[number] = future.result(_POLL_SECONDS)
                    except TimeoutError:
                        workers = self._workers()
        except Exception as error:
            logging.getLogger("spinelike").debug("The cluster failed: %r", error)
            self._homes = {}
            return None
        for answer in answers.values():
            if isinstance(answer, InputError):
                raise answer
        return answers

    def _workers(self) -> dict[str, int]:
        """The threads of each. A scheduler that is gone has none."""
        with suppress(Exception):
            if self._client.status == "running":
                return dict(self._client.nthreads())
        return {}

    def _deal(self, workers: dict[str, int]) -> None:
        """Give each worker its share of the weeks, moving as few as can be."""
        shares = {name: math.ceil(len(self._weeks) * count / sum(workers.values())) for name, count in workers.items()}
        loads: Counter[str] = Counter()
        for number, (worker, _) in list(self._homes.items()):
            if loads[worker] < shares.get(worker, 0):
                loads[worker] += 1
            else:
                del self._homes[number]
        for number in range(len(self._weeks)):
            if number not in self._homes:
                worker = min(workers, key=lambda name: (loads[name] + 1) / workers[name])
                loads[worker] += 1
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    held = self._client.submit(work, pack(self._weeks[number]), _kept, workers=[worker], pure=False)
                self._homes[number] = worker, held

    def _warn(self) -> None:
        if not self._has_warned:
            logging.getLogger("spinelike").warning("No Dask worker answers. Until one does, the weeks are solved here.")
        self._has_warned = True


def _kept(week: Week) -> Week:
    return week


def _evaluate(
    week: Week | InputError, point: Floats, penalties: Floats, seconds: float
) -> Evaluation | InputError | None:
    return week if isinstance(week, InputError) else week.evaluate(point, penalties, Deadline(seconds))
