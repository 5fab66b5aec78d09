"""What every algorithm starts from: a scenario that is read and checked, with its first window built."""

from dataclasses import dataclass, replace
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formulation.carry import Carry
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import SolveOptions
from spinelike._runner.horizon import Horizon
from spinelike._runner.stopwatch import Stopwatch
from spinelike._system.draws import Draw
from spinelike._system.load import load_system
from spinelike._system.stages import STAGE_CLASSES, as_stages_read_it, in_order
from spinelike._warnings import is_harmless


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
    # Which draw of a Monte Carlo run this is.
    draw: Draw | None = None

    def write_model(self, window: WindowProblem) -> None:
        if self.model_file:
            from spinelike._linear.exchange.export import write_model

            write_model(window.whole().problem, self.model_file)


def prepare(
    dataset: Dataset, scenario: str, stopwatch: Stopwatch | None = None, draw: Draw | None = None
) -> tuple[Horizon, WindowProblem]:
    """The first window, or else every mistake that reading the values and building it can find.

    The window does not hold yet what stages, or a Benders master, will hand to it.
    """
    mistakes: list[Mistake] = []
    stopwatch = stopwatch or Stopwatch()
    with stopwatch.phase("read"):
        system = load_system(dataset, scenario, mistakes, draw)
    try:
        with stopwatch.phase("build"):
            horizon = Horizon(system)
            window = horizon.build(0, Carry())
            if not mistakes:
                window.warnings += _add_stages(dataset, horizon, window, draw)
    except InputError as error:
        mistakes += error.mistakes
    if mistakes:
        refusal = InputError(*dict.fromkeys(mistakes))
        # Those of the build are left out, as a value that was refused would make others look unused.
        refusal.warnings = system.warnings
        raise refusal
    return horizon, window


def _add_stages(dataset: Dataset, horizon: Horizon, window: WindowProblem, draw: Draw | None) -> list[Mistake]:
    """Read and check each stage. Returns the warnings that the model itself does not have."""
    warnings, dataset = [], as_stages_read_it(dataset, horizon.system)
    for stage in in_order(horizon.system):
        try:
            system = load_system(dataset, stage["stage_scenario"], draw=draw)
            # How the stages hang together is for the model's own scenario to say.
            system.entities.update({name: horizon.system.entities[name] for name in STAGE_CLASSES})
            system.stage = stage.name
            horizon.stages[stage.name] = Horizon(system, horizon.master)
            found = horizon.stages[stage.name].build(0, Carry()).warnings
        except InputError as error:
            raise InputError(*(in_stage(stage.name, mistake) for mistake in error.mistakes)) from None
        warnings += [in_stage(stage.name, each) for each in found if each not in window.warnings and _matters(each)]
    return warnings


def _matters(warning: Mistake) -> bool:
    """A value that has no effect on a stage may be there for the model itself, which also speaks for the stages."""
    return warning.where.startswith("stage__") or not (is_harmless(warning) or warning.where.startswith("stage "))


def in_stage(stage: str, mistake: Mistake) -> Mistake:
    return replace(mistake, where=", ".join(filter(None, [f"stage '{stage}'", mistake.where])))
