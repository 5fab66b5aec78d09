"""What relaxing each limit would save, in the limit's own units."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from spinelike._catalogue.limits import CAPACITIES, INVESTMENT_LIMITS, LEVELS, RATES
from spinelike._data.outcome import ShadowPrices
from spinelike._data.values import Floats, Ints
from spinelike._formulation.model import RowOrigin
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import ConnectionFlow, Flow
from spinelike._formulation.parts.unit import Unit
from spinelike._linear.expression import sums_by
from spinelike._linear.problem import Block
from spinelike._runner.statistics.solved import SolvedWindow, on_points
from spinelike._timeline.grid import Grid

# A dual below this share of the largest is the solver's rounding.
_NOISE = 1e-11
_PRICED = RATES | LEVELS | INVESTMENT_LIMITS
_Times = tuple[Ints, Ints, list[str]]


def shadow_prices(solved: SolvedWindow) -> Iterator[ShadowPrices]:
    """Those of the limits that bind somewhere, without the look-ahead."""
    if solved.duals is not None:
        pricing = _Pricing(solved, solved.duals)
        yield from pricing.of_rows()
        yield from pricing.of_bounds()


class _Pricing:
    def __init__(self, solved: SolvedWindow, duals: Floats) -> None:
        self._solved = solved
        self._noise = _NOISE * float(np.max(np.abs(duals), initial=0.0))
        # Relaxing lowers a least value, and raises a most value or an equation's right-hand side.
        savings = np.where(np.isinf(solved.problem.row_upper), duals, -duals)
        self._savings = np.where(np.abs(savings) > self._noise, savings, 0.0)
        self._times: dict[Grid, tuple[Ints, _Times]] = {}
        self._worths: dict[Grid, Floats] = {}

    def of_rows(self) -> Iterator[ShadowPrices]:
        origins, blocks = self._solved.model.origins, self._solved.model.builder.row_blocks
        edges = [*(block.first for block in blocks), sum(block.size for block in blocks)]
        binding_rows = np.diff(np.flatnonzero(self._savings).searchsorted(edges))
        for number in np.flatnonzero(binding_rows).tolist():
            origin, block = origins[number], blocks[number]
            if block.name in _PRICED or origin.budget or origin.component.entity.entity_class == "user_constraint":
                yield from self._of_block(origin, block)

    def of_bounds(self) -> Iterator[ShadowPrices]:
        """Limits on one variable's rate are its bounds."""
        solved = self._solved
        for variable in solved.model.variables if solved.reduced_costs is not None else ():
            for parameter, sign in ((variable.lower_parameter, 1.0), (variable.upper_parameter, -1.0)):
                if parameter in RATES and parameter in variable.owner:
                    assert solved.reduced_costs is not None
                    t = variable.grid
                    span = slice(variable.first, variable.first + t.decisions.size)
                    savings = sign * solved.reduced_costs[span]
                    binds = savings > self._noise
                    if variable.is_fixed_somewhere:
                        binds &= solved.problem.lower[span] < solved.problem.upper[span]
                    if binds.any():
                        yield self._per_mwh(variable.owner, parameter, t, np.where(binds, savings, 0.0))

    def _of_block(self, origin: RowOrigin, block: Block) -> Iterator[ShadowPrices]:
        t, owner, parameter, savings = origin.grid, origin.component, block.name, self._savings[block.span]
        if origin.budget:
            yield self._of_budget(origin, on_points(origin, savings))
            return
        if parameter in CAPACITIES:
            savings = np.where(self._is_in_use[block.span], savings, 0.0)
        if parameter == "connection_capacity" and isinstance(owner, ConnectionFlow):
            owner = owner.rated_by or owner
        savings = t.sum_per_decision(on_points(origin, savings))
        is_rate, like = parameter in RATES, owner
        if owner.entity.entity_class == "user_constraint":
            parameter, operated = "right_hand_side", self._operated_in(block)
            is_rate, like = operated is not None, operated or owner
        if is_rate:
            yield self._per_mwh(owner, parameter, t, savings, like)
        elif parameter in LEVELS:
            worth = t.sum_per_decision(t.weight * self._solved.discount(owner, t))
            yield self._over_time(owner, parameter, t, savings / _divisor(worth))
        else:
            yield self._by_slice(owner, parameter, t, savings)

    @cached_property
    def _is_in_use(self) -> Floats:
        """For each row, whether any of its terms is not zero."""
        terms = abs(self._solved.problem.matrix) @ np.abs(self._solved.values)
        return np.asarray(terms > 1e-12 * np.max(terms, initial=0.0))

    def _operated_in(self, block: Block) -> Component | None:
        """A flow or a unit online in a user constraint, which makes it a limit on a rate."""
        matrix = self._solved.problem.matrix
        for column in matrix.indices[matrix.indptr[block.first] : matrix.indptr[block.first + 1]].tolist():
            variable = self._solved.variable_of(column)
            if isinstance(variable.owner, Flow) or (isinstance(variable.owner, Unit) and variable is variable.owner.on):
                return variable.owner
        return None

    def _of_budget(self, origin: RowOrigin, savings: Floats) -> ShadowPrices:
        """One limit holds on every branch, so its price is the sum of theirs."""
        t, budget = origin.grid, origin.budget
        assert budget is not None
        savings = savings.reshape(t.paths, -1).sum(axis=0)
        if budget.over == "year" and self._solved.is_discounted:
            own, hours = budget.t, budget.t.weight * budget.t.duration
            year = t.slices.holding(own.start)
            worth = sums_by(year, hours * self._solved.discount(origin.component, own), len(savings))
            savings = savings * sums_by(year, hours, len(savings)) / _divisor(worth)
        entity = origin.component.entity
        prices = ShadowPrices(entity.entity_class, entity.elements, budget.parameter, savings)
        if len(savings) > 1 or self._solved.model.is_rolling:
            keep_until = t.clock.window.keep_until
            kept = np.flatnonzero(t.slices.start < (np.inf if keep_until is None else keep_until))
            prices.values, prices.start, prices.end = savings[kept], t.slices.start[kept], t.slices.end[kept]
            prices.end = prices.end if keep_until is None else np.minimum(prices.end, keep_until)
        return prices

    def _per_mwh(
        self, owner: Component, parameter: str, t: Grid, savings: Floats, like: Component | None = None
    ) -> ShadowPrices:
        """Less all that the objective multiplies a MWh by, as with a node's price."""
        # Only a discount differs between the entities on a grid.
        if self._solved.is_discounted or t not in self._worths:
            worth = t.sum_per_decision(t.weight * t.duration * self._solved.discount(like or owner, t))
            self._worths[t] = _divisor(worth)
        return self._over_time(owner, parameter, t, savings / self._worths[t])

    def _by_slice(self, owner: Component, parameter: str, t: Grid, savings: Floats) -> ShadowPrices:
        if t.decisions.size == 1 and not self._solved.model.is_rolling:
            return ShadowPrices(owner.entity.entity_class, owner.entity.elements, parameter, savings)
        return self._over_time(owner, parameter, t, savings)

    def _over_time(self, owner: Component, parameter: str, t: Grid, prices: Floats) -> ShadowPrices:
        if t not in self._times:
            keep_until = t.clock.window.keep_until
            kept = np.flatnonzero(t.decisions.start < (np.inf if keep_until is None else keep_until))
            points = t.decisions.select(kept)
            end = points.end if keep_until is None else np.minimum(points.end, keep_until)
            self._times[t] = kept, (points.start, end, points.scenario_names())
        kept, times = self._times[t]
        return ShadowPrices(owner.entity.entity_class, owner.entity.elements, parameter, prices[kept], *times)


def _divisor(worth: Floats) -> Floats:
    """A slice that counts for nothing has no price."""
    return np.where(worth > 0, worth, np.inf)
