"""A solved window, with what the statistics share."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.economics.conventions import discounting_of
from spinelike._formulation.economics.discounting import operating_discount
from spinelike._formulation.model import RowOrigin
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.expression import Numbers
from spinelike._linear.solution import Solution
from spinelike._timeline.grid import Grid


class SolvedWindow:
    def __init__(self, window: WindowProblem, solution: Solution) -> None:
        assert solution.values is not None
        self.model, self.problem = window.model, window.problem
        rows, columns = self.problem.matrix.shape
        self.values: Floats = solution.values[:columns]
        # When emissions are minimised, a dual is no price.
        has_prices = solution.duals is not None and not self.model.goals
        self.duals = solution.duals[:rows] if has_prices and solution.duals is not None else None
        self.reduced_costs = solution.reduced_costs if has_prices else None
        self._hours: dict[Grid, Floats] = {}

    @cached_property
    def _firsts(self) -> list[int]:
        return [block.first for block in self.model.builder.column_blocks]

    def variable_of(self, column: int) -> Variable:
        return self.model.column_variables[bisect_right(self._firsts, column) - 1]

    def hours(self, t: Grid) -> Floats:
        """For each point, the duration units that it stands for in an expected total, less the look-ahead."""
        if t not in self._hours:
            self._hours[t] = t.weight * t.duration * (1.0 if t.kept is None else t.kept)
        return self._hours[t]

    @cached_property
    def is_discounted(self) -> bool:
        return discounting_of(self.model.components("model")[0]) is not None

    def discount(self, component: Component, t: Grid) -> Numbers:
        """A flow is discounted as the prices at its node are."""
        if not self.is_discounted:
            return 1.0
        return operating_discount(component.node if isinstance(component, Flow) else component, t)


def on_points(origin: RowOrigin, per_row: Floats) -> Floats:
    """Numbers of a block's rows, on all points of its grid."""
    if origin.points is None:
        return per_row
    spread = np.zeros(origin.grid.size)
    spread[origin.points] = per_row
    return spread
