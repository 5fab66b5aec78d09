"""Checking and solving one scenario."""

from collections.abc import Iterator
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._data.outcome import Outcome
from spinelike._data.scalars import placed
from spinelike._errors import InputError, Mistake
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import check_options
from spinelike._runner import algorithms
from spinelike._runner.context import RunContext, prepare
from spinelike._runner.stopwatch import Listener, Stopwatch
from spinelike._system.draws import Draw, draws_of


def check_scenario(dataset: Dataset, scenario: str) -> list[Mistake]:
    """The warnings. Mistakes are raised, all at once; in a Monte Carlo run, those of the first draw that has any."""
    warnings: dict[Mistake, None] = {}
    for number, draw in enumerate(draws_of(dataset, scenario) or (None,)):
        try:
            warnings |= dict.fromkeys(prepare(dataset, scenario, draw=draw)[1].warnings)
        except InputError as error:
            # What the first draw does not have is a mistake of this one.
            raise placed(error, f"draw '{draw.solution_name(scenario)}'") if number and draw else error from None
    return list(warnings)


def start_run(
    dataset: Dataset,
    scenario: str,
    options: SolveOptions,
    model_file: Path | None = None,
    listener: Listener | None = None,
    draw: Draw | None = None,
) -> RunContext:
    stopwatch = Stopwatch(listener)
    draw = draw or next(iter(draws_of(dataset, scenario)), None)
    horizon, first_window = prepare(dataset, scenario, stopwatch, draw)
    check_options(options)
    return RunContext(dataset, scenario, options, horizon, first_window, stopwatch, model_file, draw)


def outcomes_of(run: RunContext) -> Iterator[Outcome]:
    """Each solution that the scenario's algorithm gives."""
    for outcome in algorithms.solve(run):
        if run.draw:
            outcome.scenario = run.draw.solution_name(run.scenario) + outcome.scenario.removeprefix(run.scenario)
            outcome.solution_of = run.scenario
        if outcome.solution_of and outcome.scenario in run.dataset.scenarios:
            cause = f"a solution of '{run.scenario}' would be stored under this name, in place of its own results"
            raise InputError(Mistake(f"scenario '{outcome.scenario}'", cause, "Rename it."))
        yield outcome


def run_scenario(dataset: Dataset, scenario: str, options: SolveOptions) -> Outcome:
    """The scenario's own solution."""
    return next(outcomes_of(start_run(dataset, scenario, options)))
