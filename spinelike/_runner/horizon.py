"""Building the windows of a scenario, each from what those before it carry over."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from spinelike._catalogue.algorithms import BENDERS
from spinelike._errors import InputError, Mistake
from spinelike._formulation.assignments import Assignments
from spinelike._formulation.build import apply_rules, finish
from spinelike._formulation.carry import Carry
from spinelike._formulation.model import WindowModel
from spinelike._formulation.movable import varying_values
from spinelike._formulation.moving_window import MovingWindow
from spinelike._formulation.unused import unused_values
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.problem import Problem
from spinelike._system.entities import System
from spinelike._timeline.timeline import Timeline
from spinelike._timeline.windows import Window, window_weights, windows_of


class Horizon:
    """A scenario's windows. Building one changes nothing here, so they can be built in any order, and again."""

    def __init__(self, system: System, master: WindowProblem | None = None) -> None:
        self.system = system
        self.windows = windows_of(system.model)
        # Under Benders, the problem that chooses the investments of all windows, those of the stages too.
        self.master = _master(system) if system.stage is None and system.model["model_type"] == BENDERS else master
        # Each stage's own horizon, parents first.
        self.stages: dict[str, Horizon] = {}
        self._assignments = Assignments(system, self.master)

    @property
    def window_weights(self) -> list[float]:
        return window_weights(self.system.model, len(self.windows))

    def build(self, number: int, carry: Carry, watcher: MovingWindow | None = None) -> WindowProblem:
        """Building the first window also checks what can be checked of all the others."""
        model = WindowModel(self.system, self._assignments, self._timeline(number, carry), carry)
        if watcher:
            watcher.watch(model)
        of_later_windows: list[Mistake] = []
        # Infinite limits meet zeros on purpose; what is still not finite at the end is refused.
        with np.errstate(invalid="ignore", over="ignore"):
            mistakes = apply_rules(model, watcher.apply if watcher else None)
            if number == 0:
                mistakes += self._check_later_windows(model, of_later_windows)
            if mistakes := [*mistakes, *model.coverage.mistakes.values()]:
                raise InputError(*dict.fromkeys(mistakes))
            problem = finish(model)
        warnings = [*model.warnings, *model.coverage.warnings.values()]
        if number == 0:
            warnings = [*self.system.warnings, *of_later_windows, *warnings, *self._overrun(model), *_weightless(model)]
            warnings += self._of_benders(model)
            warnings += [*model.coverage.lost_data(model.horizon_end), *unused_values(model)]
            warnings += _cut_flows(model) if model.is_rolling else model.coverage.unused_forecasts(model.horizon_end)
        return WindowProblem(model, problem, first_of_each_kind(warnings))

    def in_turn(self, in_use: int = 1) -> Callable[[int, Carry], WindowProblem]:
        """A quicker `build` for the windows after the first, in their order.

        Each may use up the window that lies `in_use` before it, and leaves those in between as they are.
        """
        if len(self.windows) < 3 or self.master or (varying := varying_values(self.system)) is None:
            return self.build
        latest: deque[tuple[MovingWindow, Problem]] = deque()

        def build(number: int, carry: Carry) -> WindowProblem:
            last = latest.popleft() if len(latest) == in_use else None
            if last and (problem := last[0].moved(last[1], self._timeline(number, carry), carry)):
                moving, model = last[0], last[0].model
                warnings = first_of_each_kind([*model.warnings, *model.coverage.warnings.values()])
                window = WindowProblem(model, problem, warnings)
            else:
                window = self.build(number, carry, moving := MovingWindow(varying))
            latest.append((moving, window.problem))
            return window

        return build

    def _of_benders(self, model: WindowModel) -> Iterator[Mistake]:
        if self.master and self.system.stage is None:
            yield from self.master.warnings
            study, count = self.system.model, len(self.window_weights)
            if isinstance(weights := study["window_weight"], tuple) and len(weights) != count:
                rest = "the last windows count once" if len(weights) < count else "the last weights have no effect"
                cause = f"it has {len(weights)} weights for {count} windows, so {rest}"
                yield study.mistake("window_weight", cause, "Give one for each window.")
            distinct = set(self.window_weights)
            for origin in model.origins if distinct != {1.0} else ():
                # A year's limit is prorated, which comes to the same if all windows weigh the same.
                if origin.budget and (origin.budget.over != "year" or len(distinct) > 1):
                    cause = "this limit counts each window once, so the total weighted by window_weight may break it"
                    fix = "Scale the limit, or use a price in its place."
                    yield origin.component.entity.mistake(origin.budget.parameter, cause, fix)

    def _timeline(self, number: int, carry: Carry) -> Timeline:
        return Timeline(self.system, self.windows[number], len(self.windows), dict(carry.slices))

    def _check_later_windows(self, model: WindowModel, warnings: list[Mistake]) -> list[Mistake]:
        if len(self.windows) == 1:
            return []
        for number in range(1, len(self.windows)):
            timeline = self._timeline(number, model.carry)
            model.coverage.check_window(timeline)
            warnings += timeline.warnings
        for variable in model.variables:
            if variable.lookback and variable.grid.branches_before(self.windows[0].keep_until or 0):
                cause = (
                    "its stochastic structure branches before the next window, which cannot tell "
                    f"which branch's {variable.name} to start from"
                )
                fix = "Make the first stochastic_scenario_end at least roll_forward."
                return [variable.owner.entity.mistake("", cause, fix)]
        return []

    def _overrun(self, model: WindowModel) -> list[Mistake]:
        """Windows that do not fit the horizon."""
        study, last, text = self.system.model, self.windows[-1], model.timeline.clock.text
        if self.master and "window_weight" in study:
            return []
        parameter = "window_duration" if "window_duration" in study else "roll_forward"
        if last.end != model.horizon_end:
            cause = f"the last window ends at {text(last.end)}, not at model_end, and costs are counted up to there"
            return [study.mistake(parameter, cause, "Make the windows fit the horizon.")]
        if any(one.end < following.start for one, following in pairwise(self.windows)):
            cause = "it is shorter than roll_forward, so the time between windows is not modelled"
            return [study.mistake(parameter, cause, "Lengthen it.")]
        return []


def _master(system: System) -> WindowProblem:
    """The investments alone, in one window over the whole horizon."""
    window = Window(system.model["model_start"].seconds, system.model["model_end"].seconds)
    model = WindowModel(system, Assignments(system, is_master=True), Timeline(system, window, 1, {}), Carry())
    # What there is to say of the blocks so far is about operation, and the windows say it.
    model.warnings.clear()
    with np.errstate(invalid="ignore", over="ignore"):
        if mistakes := [*apply_rules(model), *model.coverage.mistakes.values()]:
            raise InputError(*dict.fromkeys(mistakes))
        return WindowProblem(model, finish(model), [*model.warnings, *model.coverage.warnings.values()])


def first_of_each_kind(warnings: Iterable[Mistake]) -> list[Mistake]:
    """The first of each kind for each value: later windows would say the same of other times."""
    firsts: dict[tuple[str, str], Mistake] = {}
    for warning in warnings:
        firsts.setdefault((warning.where, warning.fix or warning.cause), warning)
    return list(firsts.values())


def _cut_flows(model: WindowModel) -> Iterator[Mistake]:
    for node in model.nodes.values():
        if node.own_flows and node.grid.straddles_roll:
            cause = (
                "one of its slices spans the start of the next window, "
                "so the results kept for the part before that are the mean of the whole slice"
            )
            yield node.entity.mistake("", cause, "Make roll_forward a multiple of its resolution.")


def _weightless(model: WindowModel) -> Iterator[Mistake]:
    """Costs on slices that all have weight 0."""
    if free := [charge for charge in model.charges if not charge.cost.t.slice_weights.any()]:
        blocks = [block for block in model.system.all("temporal_block") if block.peek("weight") == 0]
        first = f"{free[0].cost.parameter} of '{free[0].component.name}'"
        which = "the objective is 0" if len(free) == len(model.charges) else f"{first} counts for nothing"
        more = f", nor do {len(free) - 1} more costs" if 1 < len(free) < len(model.charges) else ""
        fix = "A slice's weight is the product of the weights of all its blocks. Give this block a weight above 0."
        for block in blocks[:1]:
            yield block.mistake("weight", f"it is 0, and no slice is left with a weight, so {which}{more}", fix)
