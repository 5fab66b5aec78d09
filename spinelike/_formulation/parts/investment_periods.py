"""An investment period that rolling windows cut into several slices, as daily windows do to a year."""

from functools import partial
from itertools import accumulate

import numpy as np

from spinelike._data.values import Floats, Ints, Series
from spinelike._formulation.carry import Account
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.variable import Variable
from spinelike._system.entities import Entity
from spinelike._timeline.calendar import after, count_steps, steps
from spinelike._timeline.grid import Grid


class InvestmentPeriods:
    """Periods have the resolution of the investment block, from model_start. With no block, the horizon is one."""

    def __init__(self, asset: Component, t: Grid, blocks: tuple[Entity, ...]) -> None:
        self._asset, self._t = asset, t
        starts = self._starts(blocks)
        self._since = starts[np.searchsorted(starts, t.slices.start, "right") - 1]
        # Only the window's first slice can go on with a period.
        self.earlier: Floats = asset.model.carry.totals.get(self._account(0), 0.0) * (t.start == t.start[0])

    def towards(self, fix_parameter: str) -> Floats:
        """What counts towards a fixed amount. A row of its series within the slice asks for that amount anew."""
        fixed, slices = self._asset.entity.values.get(fix_parameter), self._t.slices
        is_new = isinstance(fixed, Series) and ((slices.start[0] <= fixed.times) & (fixed.times < slices.end[0])).any()
        return self.earlier * (not is_new)

    def record(self, added: Variable) -> None:
        """Hand on what is added in the last period that the window keeps a part of."""
        last = int(np.searchsorted(self._t.slices.start, self._t.clock.window.keep_until or 0)) - 1
        if last >= 0:
            self._asset.model.ledger[self._account(last)] = partial(self._added, added, last)

    def _added(self, added: Variable, last: int, values: Floats) -> float:
        own = added.solved(values)[self._t.decision[: last + 1]]
        return float(own[self._since[: last + 1] == self._since[last]].sum())

    def _starts(self, blocks: tuple[Entity, ...]) -> Ints:
        model = self._asset.model
        origin = model.system.model["model_start"].seconds
        if not blocks:
            return np.array([origin])
        lengths = min(blocks, key=lambda block: model.timeline.blocks.slices[block].start[0]).peek("resolution")
        if len(lengths) > 1:
            return np.array(list(accumulate(lengths, after, initial=origin)))
        return steps(origin, count_steps(origin, int(self._t.slices.end[-1]), lengths[0]), lengths[0])

    def _account(self, number: int) -> Account:
        entity = self._asset.entity
        return Account(entity.entity_class, entity.elements, "invested", int(self._since[number]))
