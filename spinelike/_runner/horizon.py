"""Building the windows of a scenario one after the other, each on what those before it solved."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import InputError, Mistake
from spinelike._formulation.assignments import Assignments
from spinelike._formulation.build import apply_rules, finish
from spinelike._formulation.model import PastValues, WindowModel
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.unused import unused_values
from spinelike._formulation.window_problem import WindowProblem
from spinelike._system.entities import System
from spinelike._timeline.blocks import Slices
from spinelike._timeline.grid import Grid
from spinelike._timeline.timeline import Timeline
from spinelike._timeline.windows import windows_of


class Horizon:
    def __init__(self, system: System) -> None:
        self.system = system
        self.windows = windows_of(system.model)
        self._assignments = Assignments(system)
        self._past_slices: dict[Hashable, Slices] = {}
        self._past_values: PastValues = {}
        # The first of each kind for each value: later windows would say the same of other times.
        self._warnings: dict[tuple[str, str], Mistake] = {}
        self.warn(system.warnings)

    @property
    def warnings(self) -> list[Mistake]:
        return list(self._warnings.values())

    def warn(self, warnings: Iterable[Mistake]) -> None:
        for warning in warnings:
            self._warnings.setdefault((warning.where, warning.fix or warning.cause), warning)

    def build(self, number: int) -> WindowProblem:
        """Building the first window also checks what can be checked of all the others."""
        model = WindowModel(self.system, self._assignments, self._timeline(number), self._past_values)
        # Infinite limits meet zeros on purpose; what is still not finite at the end is refused.
        with np.errstate(invalid="ignore", over="ignore"):
            mistakes = apply_rules(model)
            if number == 0:
                mistakes += self._check_later_windows(model)
            if mistakes := [*mistakes, *model.coverage.mistakes.values()]:
                raise InputError(*dict.fromkeys(mistakes))
            problem = finish(model)
        self.warn([*model.warnings, *model.coverage.warnings.values()])
        if number == 0:
            self.warn([*self._overrun(model), *model.coverage.skipped_stamps(model.horizon_end), *unused_values(model)])
            self.warn(_cut_flows(model) if model.is_rolling else model.coverage.unused_forecasts(model.horizon_end))
        return WindowProblem(model, problem)

    def carry(self, model: WindowModel, values: Floats) -> None:
        """Keep as much of a solved window as the next ones can look back at."""
        keep_until = model.timeline.clock.window.keep_until
        assert keep_until is not None
        by_grid: dict[Grid, list[Variable]] = {}
        for variable in model.variables:
            if variable.lookback:
                by_grid.setdefault(variable.grid, []).append(variable)
        slices, solved = {}, {}
        for grid, variables in by_grid.items():
            kept = grid.slices.start < keep_until
            earlier = self._past_slices.get(grid.key) or Slices(grid.start[:0], grid.end[:0])
            start = np.append(earlier.start, grid.slices.start[kept])
            end = np.append(earlier.end, np.minimum(grid.slices.end[kept], keep_until))
            # Twice the lookback leaves room for a longer month or slice next time.
            horizon = keep_until - 2 * max(variable.lookback for variable in variables)
            count = max(int(np.sum(end > horizon)), 1)
            slices[grid.key] = Slices(start[-count:], end[-count:])
            for variable in variables:
                key = variable.name, variable.key
                own = variable.solved(values)[grid.decision[: len(kept)][kept]]
                solved[key] = np.append(self._past_values.get(key, ()), own)[-count:]
        self._past_slices, self._past_values = slices, solved

    def _timeline(self, number: int) -> Timeline:
        return Timeline(self.system, self.windows[number], len(self.windows), self._past_slices)

    def _check_later_windows(self, model: WindowModel) -> list[Mistake]:
        if len(self.windows) == 1:
            return []
        for number in range(1, len(self.windows)):
            timeline = self._timeline(number)
            model.coverage.check_window(timeline)
            self.warn(timeline.warnings)
        for variable in model.variables:
            if variable.lookback and variable.grid.branches_before(self.windows[0].keep_until or 0):
                cause = (
                    f"its stochastic structure branches before the next window, so no one {variable.name} carries over"
                )
                fix = "Make the first stochastic_scenario_end at least roll_forward."
                return [variable.owner.entity.mistake("", cause, fix)]
        return []

    def _overrun(self, model: WindowModel) -> list[Mistake]:
        """Windows that do not fit the horizon."""
        study, last, text = self.system.model, self.windows[-1], model.timeline.clock.text
        parameter = "window_duration" if "window_duration" in study else "roll_forward"
        if last.end != model.horizon_end:
            cause = f"the last window ends at {text(last.end)}, not at model_end, and costs are counted up to there"
            return [study.mistake(parameter, cause, "Make the windows fit the horizon.")]
        if any(one.end < following.start for one, following in pairwise(self.windows)):
            cause = "it is shorter than roll_forward, so the time between windows is not modelled"
            return [study.mistake(parameter, cause, "Lengthen it.")]
        return []


def _cut_flows(model: WindowModel) -> Iterator[Mistake]:
    for node in model.nodes.values():
        if node.own_flows and node.grid.straddles_roll:
            cause = "one of its slices spans the start of the next window, so the part kept has the whole slice's mean"
            yield node.entity.mistake("", cause, "Make roll_forward a multiple of its resolution.")
