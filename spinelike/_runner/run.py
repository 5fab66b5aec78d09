"""Checking and solving one scenario."""

from collections.abc import Iterator
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._data.outcome import Outcome
from spinelike._errors import Mistake
from spinelike._linear.solution import SolveOptions
from spinelike._linear.solver import check_options
from spinelike._runner.algorithms import algorithm_for
from spinelike._runner.context import RunContext, prepare
from spinelike._runner.stopwatch import Listener, Stopwatch


def check_scenario(dataset: Dataset, scenario: str) -> list[Mistake]:
    """The warnings. Mistakes are raised, all at once."""
    return prepare(dataset, scenario)[1].warnings


def start_run(
    dataset: Dataset,
    scenario: str,
    options: SolveOptions,
    model_file: Path | None = None,
    listener: Listener | None = None,
) -> RunContext:
    stopwatch = Stopwatch(listener)
    horizon, first_window = prepare(dataset, scenario, stopwatch)
    check_options(options)
    return RunContext(dataset, scenario, options, horizon, first_window, stopwatch, model_file)


def outcomes_of(run: RunContext) -> Iterator[Outcome]:
    """Each solution that the scenario's algorithm gives."""
    run.write_model(run.first_window)
    return algorithm_for(run)(run)


def run_scenario(dataset: Dataset, scenario: str, options: SolveOptions) -> Outcome:
    """The scenario's own solution."""
    return next(outcomes_of(start_run(dataset, scenario, options)))
