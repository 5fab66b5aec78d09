"""What the solve command says while it works, and when it has finished."""

import json
import math
import textwrap
import time
from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import Connection

from spinelike._api.solving import Run, in_scenarios
from spinelike._cli.options import BAD_INPUT, DONE, NO_SOLUTION
from spinelike._cli.terminal import Terminal, clock, folded
from spinelike._errors import InputError, Mistake, counted
from spinelike._runner.stopwatch import Progress
from spinelike._runner.sweep import Refusal
from spinelike._store import files
from spinelike._store.outcomes import PHASES
from spinelike._store.results import outdated_results, run_with_results, views_of_run

_JSON_FIELDS = ("scenario", "status", "objective", "gap", "rows", "columns", "nonzeros", "seconds")
_VERBS = {
    "read": "reading",
    "build": "building",
    "solve": "solving",
    "diagnose": "looking for the cause",
    "write": "writing results",
}


def _amount(value: float) -> str:
    """Ten digits, and no thousands separator, so that it can be pasted anywhere."""
    return f"{value:.0f}" if 1e10 <= abs(value) < 1e16 else f"{round(value, 9) + 0.0:.10g}"


def _time_left(started: float, done: int, total: int) -> str:
    return f", about {clock((time.monotonic() - started) / done * (total - done))} left" if done > 0 else ""


class Reporter:
    """Reports one scenario in full, or each of several in a line."""

    def __init__(self, terminal: Terminal, path: Path, tasks: list[str], as_json: bool) -> None:
        self._terminal = terminal
        self._path = path
        # The scenarios, or their draws. Each may have further solutions.
        self._tasks = frozenset(tasks)
        self._scenarios = len(tasks)
        self._as_json = as_json
        self._runs: list[Run] = []
        self._refusals: list[Refusal] = []
        self._started = self._first_window_started = time.monotonic()
        terminal.doing = self._sweep_status() or "solving"

    def _sweep_status(self) -> str:
        done = sum(run.scenario in self._tasks for run in self._runs) + len(self._refusals)
        left = _time_left(self._started, done, self._scenarios)
        return f"{done} of {self._scenarios} scenarios done{left}" if self._scenarios > 1 else ""

    def progress(self, progress: Progress) -> None:
        doing = _VERBS.get(progress.phase, progress.phase)
        if progress.window <= 1 and progress.phase != "solve":
            self._first_window_started = time.monotonic()
        if progress.windows > 1:
            left = _time_left(self._first_window_started, progress.window - 1, progress.windows)
            doing = f"window {progress.window} of {progress.windows}{left}: {doing}"
        self._terminal.doing = "; ".join(filter(None, (self._sweep_status(), doing, progress.detail)))

    def add(self, answer: Run | Refusal) -> None:
        if isinstance(answer, Run):
            self._runs.append(answer)
            record = {name: getattr(answer, name) for name in _JSON_FIELDS}
            line = _headline(answer)
        else:
            self._refusals.append(answer)
            record = dict.fromkeys(_JSON_FIELDS) | {"scenario": answer.scenario, "status": "failed"}
            line = f"{answer.scenario}: not stored, see the errors below"
        if self._as_json:
            finite = {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in record.items()}
            self._terminal.say(json.dumps(finite))
        elif self._scenarios > 1:
            self._terminal.say(line)
        self._terminal.doing = self._sweep_status()

    def finish(self) -> int:
        """Print the summary and return the exit status. If anything failed, the last line says why."""
        views, outdated = self._stored()
        warnings = [warning for run in self._runs for warning in run.warnings]
        self._terminal.warn(list(dict.fromkeys([*warnings, *self._missing_draws()])))
        if not self._as_json:
            self._summarise(views, bool(warnings))
        self._terminal.complain("warning", folded(outdated, most=3))
        failed = [run for run in self._runs if not run.solved]
        for run in failed:
            self._explain_failure(run)
        self._terminal.complain("error", folded(self._refused(), most=20))
        return BAD_INPUT if self._refusals else NO_SOLUTION if failed else DONE

    def _missing_draws(self) -> Iterator[Mistake]:
        draws = [run for run in self._runs if run.solution_of and run.scenario in self._tasks]
        for scenario in dict.fromkeys(run.solution_of for run in draws if not run.solved):
            solved = [run.solved for run in draws if run.solution_of == scenario]
            if any(solved):
                cause = f"the mean and range in summary_solutions are of only {sum(solved)} of its {len(solved)} draws"
                yield Mistake(
                    f"scenario '{scenario}'",
                    cause,
                    "Set node_slack_penalty, so that a draw with unserved demand has a solution too.",
                )

    def _stored(self) -> tuple[list[str], list[Mistake]]:
        """The views that were filled, and a warning for each scenario whose results are not those of its input."""
        if not self._runs or self._refusals:
            return [], []
        try:
            with files.reading(self._path) as connection:
                views = sorted({view for run in self._runs for view in views_of_run(connection, run.id)})
                return views, list(dict.fromkeys(each for run in self._runs for each in _outdated(connection, run)))
        except InputError:
            # The results are written; that another program has since taken the file is no failure.
            return [], []

    def _summarise(self, views: list[str], has_warnings: bool) -> None:
        say = self._terminal.say
        if self._scenarios == 1 and self._runs:
            say("\n".join([*_details(self._runs[0]), *map(_headline, self._runs[1:])]))
        if views:
            several = ["summary_solutions"] if any(run.solution_of and run.solved for run in self._runs) else []
            names = ", ".join(["result_cost", *views, *several, *(["run_warning"] if has_warnings else [])])
            say(f"Results are in {self._path}:")
            say(textwrap.fill(names, 80, initial_indent="  ", subsequent_indent="  "))

    def _explain_failure(self, run: Run) -> None:
        # The findings of the kind limit repeat the others' clauses, for SQL.
        messages = [finding.message for finding in run.findings if finding.kind != "limit"]
        self._terminal.complain("finding", messages[1:])
        state = "failed" if run.status == "failed" else f"is {run.status}"
        reasons = filter(None, [run.message, *messages[:1]])
        self._terminal.complain("error", [": ".join([f"scenario '{run.scenario}' {state}", *reasons])])

    def _refused(self) -> list[Mistake]:
        found: dict[Mistake, list[str]] = {}
        for scenario, error in self._refusals:
            for mistake in error.mistakes:
                found.setdefault(mistake, []).append(scenario)
        return [in_scenarios(mistake, scenarios) for mistake, scenarios in found.items()]


def _outdated(connection: Connection, run: Run) -> list[Mistake]:
    if run.solved:
        return outdated_results(connection, run.scenario)
    earlier = run_with_results(connection, run.scenario)
    return [Mistake(f"scenario '{run.scenario}'", f"the result views still show run {earlier}")] if earlier else []


def _headline(run: Run) -> str:
    parts = [f"{run.scenario}: {run.status}"]
    if run.solved and run.objective is not None:
        parts.append(f"objective {_amount(run.objective)}")
    if run.solved and run.gap and run.gap > 1e-9:
        parts.append(f"gap {100 * run.gap:.2g}%" if run.gap < 0.1 else f"gap {run.gap:,.0%}")
    return ", ".join(parts) + (f" ({run.message})" if run.solved and run.message else "")


def _details(run: Run) -> list[str]:
    costs = {name: _amount(value) for name, value in run.costs.items() if value and run.solved}
    total = sum(run.costs.values())
    if costs and not math.isclose(total, run.objective or 0, rel_tol=1e-9, abs_tol=1e-9):
        costs["total cost, not minimised"] = _amount(total)
    name_width, value_width = (max(map(len, texts), default=0) for texts in (costs, costs.values()))
    size = f"{counted(run.rows, 'row')}, {counted(run.columns, 'column')}"
    seconds = ", ".join(f"{phase} {run.seconds[phase]:.2f}" for phase in PHASES)
    return [
        _headline(run),
        *(f"  {name:<{name_width}}  {value:>{value_width}}" for name, value in costs.items()),
        f"Run {run.id}: {size}; seconds: {seconds}",
    ]
