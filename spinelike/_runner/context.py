"""What every algorithm starts from: a scenario that is read and checked, with its first window built."""

from dataclasses import dataclass
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formulation.carry import Carry
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import SolveOptions
from spinelike._runner.horizon import Horizon
from spinelike._runner.stopwatch import Stopwatch
from spinelike._system.load import load_system


@dataclass(frozen=True)
class RunContext:
    dataset: Dataset
    scenario: str
    options: SolveOptions
    horizon: Horizon
    first_window: WindowProblem
    stopwatch: Stopwatch
    # Gets the first window, or the one that has no solution.
    model_file: Path | None = None

    def write_model(self, window: WindowProblem) -> None:
        if self.model_file:
            from spinelike._linear.exchange.export import write_model

            write_model(window.whole().problem, self.model_file)


def prepare(dataset: Dataset, scenario: str, stopwatch: Stopwatch | None = None) -> tuple[Horizon, WindowProblem]:
    """The first window, or else every mistake that reading the values and building it can find."""
    mistakes: list[Mistake] = []
    stopwatch = stopwatch or Stopwatch()
    with stopwatch.phase("read"):
        system = load_system(dataset, scenario, mistakes)
    try:
        with stopwatch.phase("build"):
            horizon = Horizon(system)
            window = horizon.build(0, Carry())
    except InputError as error:
        mistakes += error.mistakes
    if mistakes:
        refusal = InputError(*dict.fromkeys(mistakes))
        # Those of the build are left out, as a value that was refused would make others look unused.
        refusal.warnings = system.warnings
        raise refusal
    return horizon, window
