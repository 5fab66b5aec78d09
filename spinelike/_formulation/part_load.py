"""A ratio that changes with the load, with time, or in the starting phase."""

import numpy as np

from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._linear.expression import Expr, Numbers
from spinelike._timeline.grid import Grid

AT_MINIMUM = "ratio_at_minimum_load"
_MINIMUM = "minimum_operating_point"


def efficiency(flow: UnitFlow, t: Grid) -> Numbers:
    return flow.unit.value("efficiency_factor", t) if flow.is_product else 1.0


class PartLoadCurve:
    """running_first = slope × running_second + no_load, where "running" leaves out the starting phase."""

    def __init__(self, link: Component, ratio: str, first: UnitFlow, second: UnitFlow, t: Grid, bends: bool) -> None:
        self._link, self._ratio, self._t = link, ratio, t
        if any(part.segments for part in (second, *second.parts) if isinstance(part, UnitFlow)) and not isinstance(
            link.entity.peek(ratio), float
        ):
            cause = f"a ratio over operating_points cannot be combined with {AT_MINIMUM} or has_starting_phase"
            raise link.entity.error(ratio, cause, "Give one number, or let the list describe part load.")
        self._full = link.value(ratio, t)
        self._lowest = link.value(AT_MINIMUM, t) if bends else self._full
        self.slope: Numbers = self._full
        self.no_load = Expr()
        if bends:
            self._bend(first, second)
        self.running_first, self.running_second = first.running(t), second.running(t)
        if second.starting and not first.is_product:
            self.running_first -= self._lowest * second.starting(t)
        elif first.starting and not second.is_product:
            self.running_second -= first.starting(t) / self._positive(self._lowest)
        elif not (first.starting or second.starting) and first.is_product != second.is_product:
            self._refuse_yield_while_starting(first if first.is_product else second)

    def _bend(self, first: UnitFlow, second: UnitFlow) -> None:
        t, rated = self._t, second if _MINIMUM in second else first
        if _MINIMUM not in rated:
            raise self._link.entity.error(AT_MINIMUM, f"neither flow has a {_MINIMUM}", "Set it on one of the two.")
        capacity, share = rated.finite(rated.rating(t), _MINIMUM), rated.value(_MINIMUM, t)
        # Flow 2 at full and at minimum load, for a capacity of 1.
        top, bottom = (
            (1.0, share) if rated is second else (1 / self._positive(self._full), share / self._positive(self._lowest))
        )
        is_straight = np.asarray(self._lowest == self._full)
        if np.any((top <= bottom) & ~is_straight):
            cause = (
                "with this value, the ratio's second flow would be at least as large at minimum load as at full load"
            )
            raise self._link.entity.error(AT_MINIMUM, cause, f"Check it against {self._ratio} and {_MINIMUM}.")
        self.slope = self._full + (self._full - self._lowest) * bottom / np.where(is_straight, 1.0, top - bottom)
        self.no_load = (self._full - self.slope) * top * capacity * rated.unit.online(t)

    def _positive(self, ratio: Numbers) -> Numbers:
        if np.any(ratio <= 0):
            cause = (
                "it must be above 0 here, at minimum load too, as the ratio's second flow is the first divided by it"
            )
            raise self._link.entity.error(self._ratio, cause, "Swap the two flows.")
        return ratio

    def _refuse_yield_while_starting(self, product: UnitFlow) -> None:
        if loaded := product.unit.starting_flow:
            cause = "it ties an output to a flow that goes on in the starting phase, when there is no output"
            raise self._link.entity.error(self._ratio, cause, f"Tie the output to the flow at '{loaded.node.name}'.")
