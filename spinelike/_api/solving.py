"""Checking and solving the scenarios of a database file."""

import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, fields, replace
from datetime import UTC, datetime
from pathlib import Path

from spinelike._data.dataset import BASE
from spinelike._data.outcome import Finding, Outcome, Status, TotalKey
from spinelike._data.plan import PLAN
from spinelike._data.result_clock import clock_changes
from spinelike._errors import InputError, Mistake
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import check_scenario, outcomes_of, start_run
from spinelike._runner.stopwatch import Listener, Progress
from spinelike._runner.sweep import Refusal, scenarios_and_draws, sweep
from spinelike._store import files
from spinelike._store.inputs import input_hash, read_snapshot
from spinelike._store.outcomes import PHASES, Provenance
from spinelike._store.plans import read_plan
from spinelike._store.rescue import save_outcome
from spinelike._store.results import outdated_results
from spinelike._system.scenario import ranks_of


@dataclass(frozen=True)
class Run:
    """One solve of one scenario. `id` is that of its row in the view `run`."""

    id: int
    scenario: str
    status: Status
    objective: float | None
    gap: float | None
    message: str = field(repr=False)
    rows: int = field(repr=False)
    columns: int = field(repr=False)
    nonzeros: int = field(repr=False)
    seconds: dict[str, float] = field(repr=False)
    costs: dict[str, float] = field(repr=False)
    warnings: list[Mistake] = field(repr=False)
    findings: list[Finding] = field(repr=False)
    # For a further solution such as Base/mga_1, or a draw such as Base/cold, the scenario that was solved.
    solution_of: str | None = field(default=None, repr=False)
    # If the solve had several solutions, all of them: the scenario's own first, and draws in their order.
    solutions: tuple["Run", ...] = field(default=(), repr=False)

    @property
    def solved(self) -> bool:
        """Whether the run wrote results."""
        return self.status in ("optimal", "feasible")


class Study:
    """A database's input as it stood at one moment. Later edits neither wait for a solve nor leak into it."""

    def __init__(self, path: Path, capacities_from: str | None = None) -> None:
        started = time.perf_counter()
        self._path = path
        self._started_at = datetime.now(UTC).isoformat(timespec="seconds")
        self._token = uuid.uuid4().hex
        with files.reading(path) as connection:
            self.dataset, self._revision = read_snapshot(connection)
            if capacities_from is not None:
                self.dataset.plan = read_plan(connection, capacities_from)
        self._read_seconds = time.perf_counter() - started

    def choose(self, named: Sequence[str], *, every: bool = False) -> list[str]:
        """The scenarios named, and with `every` all that are defined; Base if that leaves none."""
        for scenario in named:
            ranks_of(self.dataset, scenario)
        # Solving the plan's own scenario would replace the results that the others rest on.
        others = (
            name for name in self.dataset.scenarios if not (self.dataset.plan and name == self.dataset.plan.scenario)
        )
        return list(dict.fromkeys([*named, *(others if every else ())])) or [BASE]

    def left_out_of_date(self, chosen: Sequence[str]) -> list[Mistake]:
        """After all scenarios were solved: Base is not among them, and its results may look as new as theirs."""
        # The results are written; that another program has since taken the file is no failure.
        with suppress(InputError), files.reading(self._path) as connection:
            if BASE not in chosen:
                fix = "Solving all scenarios leaves Base out, so solve it too."
                return [replace(found, fix=fix) for found in outdated_results(connection, BASE)]
        return []

    def check(self, scenarios: Sequence[str]) -> tuple[list[Mistake], list[Mistake]]:
        """The errors and the warnings, each once. One that only some scenarios have names them."""
        errors: dict[Mistake, list[str]] = {}
        warnings: dict[Mistake, list[str]] = {}
        found: tuple[Sequence[Mistake], Sequence[Mistake]]
        for scenario in scenarios:
            try:
                found = (), check_scenario(self.dataset, scenario)
            except InputError as error:
                found = error.mistakes, error.warnings
            for mistakes, kept in zip(found, (errors, warnings), strict=True):
                for mistake in dict.fromkeys(mistakes):
                    kept.setdefault(mistake, []).append(scenario)

        def labelled(found: dict[Mistake, list[str]]) -> list[Mistake]:
            return [m if len(names) == len(scenarios) else in_scenarios(m, names) for m, names in found.items()]

        return labelled(errors), labelled(warnings)

    def tasks(self, scenarios: Sequence[str]) -> list[str]:
        """The names of what there is to solve: each scenario, or each of its Monte Carlo draws."""
        parts = scenarios_and_draws(self.dataset, scenarios)
        return [draw.solution_name(scenario) if draw else scenario for scenario, draw in parts]

    def summed_up(self, scenario: str, runs: Sequence[Run]) -> Run:
        """The scenario's own run, with all its solutions. For draws: the first that has no solution, or the first."""
        tasks = {name: place for place, name in enumerate(self.tasks([scenario]))}
        own = [run for run in runs if scenario == (run.solution_of or run.scenario)]
        own.sort(key=lambda run: tasks.get(run.scenario, len(tasks)))
        first = next((run for run in own if run.scenario in tasks and not run.solved), own[0])
        return replace(first, solutions=tuple(own)) if any(run.solution_of for run in own) else first

    def solve(
        self,
        scenario: str,
        options: SolveOptions,
        write_model: Path | None = None,
        progress: Listener | None = None,
    ) -> Iterator[Run]:
        """Each of the scenario's solutions, stored as it is found."""
        files.require_writable(self._path)
        for outcome in outcomes_of(start_run(self.dataset, scenario, options, write_model, progress)):
            if progress:
                progress(Progress("write"))
            yield self.store(outcome)

    def solve_many(
        self,
        scenarios: Sequence[str],
        options: SolveOptions,
        jobs: int = 1,
        scheduler: str | None = None,
        progress: Listener | None = None,
    ) -> Generator[Run | Refusal, None, None]:
        """Each scenario is written as it finishes, by this process alone."""
        files.require_writable(self._path)
        answers = sweep(self.dataset, scenarios, options, jobs=jobs, scheduler=scheduler, progress=progress)
        with closing(answers):
            for answer in answers:
                try:
                    yield answer if isinstance(answer, Refusal) else self.store(answer)
                except InputError as error:
                    yield Refusal(answer.scenario, error)

    def store(self, outcome: Outcome) -> Run:
        outcome.seconds = dict.fromkeys(PHASES, 0.0) | outcome.seconds
        outcome.seconds["read"] += self._read_seconds
        hashed = input_hash(self.dataset, outcome.input_scenario)
        changes = clock_changes(self.dataset, outcome.input_scenario, outcome.utc_offset)
        origin = Provenance(self._started_at, hashed, self._revision, self._token, changes)
        if plan := self.dataset.plan:
            outcome.totals[TotalKey(PLAN, "scenario", (plan.scenario,), "run")] = plan.run_id
        run_id = save_outcome(self._path, outcome, origin)
        return Run(run_id, **{f.name: getattr(outcome, f.name) for f in fields(Run)[1:-1]})


def in_scenarios(mistake: Mistake, scenarios: Sequence[str]) -> Mistake:
    """The same mistake, saying which scenarios have it."""
    more = f" and {len(scenarios) - 3} more" if len(scenarios) > 3 else ""
    label = "scenario " + ", ".join(f"'{name}'" for name in scenarios[:3]) + more
    if mistake.where == label:
        return mistake
    return Mistake(f"{label}: {mistake.where}" if mistake.where else label, mistake.cause, mistake.fix)
