"""A model's time, cut into the periods that are to be clustered."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Duration, Ints
from spinelike._errors import InputError, Mistake
from spinelike._formulation.model import WindowModel
from spinelike._system.entities import Entity
from spinelike._timeline.blocks import MAPPING, Slices
from spinelike._timeline.grid import Grid


class Stretch(NamedTuple):
    """Periods that may stand for each other. The last may be shorter, and then stands for itself."""

    periods: Slices
    # Where each period's steps begin among those of the whole chronology, and where the last one's end.
    steps: Ints


class Chronology:
    """A period stands only for others in the same temporal block, investment period and year."""

    def __init__(self, model: WindowModel, length: Duration) -> None:
        self._model = model
        self.warnings: list[Mistake] = []
        _require_one_chronology(model)
        # The grids of operation, by the entity whose temporal blocks they come from.
        self.grids: dict[Entity, Grid] = {
            node.entity: node.grid for node in model.nodes.values() if node.own_flows or node.state
        }
        self.grids |= {unit.entity: unit.grid for unit in model.units.values() if unit.on}
        if not self.grids:
            raise model.system.model.error("", "it has no flows, so there is nothing to cluster", "Add a unit.")
        finest = model.timeline.finest(self.grids.values())
        edges = np.union1d(finest.slices.start, finest.slices.end)
        periods = [self._periods(start, end, length, edges) for start, end in self._spans(finest, length)]
        cuts = [np.append(each.start, each.end[-1]) for each in periods]
        self.step = int(np.gcd.reduce(np.diff(edges)[finest.slices.holding(edges[:-1]) >= 0]))
        # Steps of equal length, on which series are compared.
        self.starts = np.concatenate([np.arange(own[0], own[-1], self.step) for own in cuts])
        self.stretches = [
            Stretch(each, np.searchsorted(self.starts, own)) for each, own in zip(periods, cuts, strict=True)
        ]
        self._warn_of_cut_slices(np.concatenate(cuts))

    def _spans(self, finest: Grid, length: Duration) -> list[tuple[int, int]]:
        model, timeline = self._model, self._model.timeline
        investments = {grid for asset in model.assets for grid in asset.count_grids}
        parts = [grid.slices for grid in (*investments, timeline.years.grid(finest), *filter(None, [model.periods]))]
        edges = [edge for part in parts for edge in (part.start, part.end)]
        edges += [np.array([own.start[0], own.end[-1]]) for own in timeline.blocks.slices.values()]
        cuts = np.unique(np.concatenate(edges)).tolist()
        spans = [(start, end) for start, end in pairwise(cuts) if finest.slices.holding(np.array([start]))[0] >= 0]
        if all(end - start < 2 * length.seconds for start, end in spans):
            cause = f"no temporal block, investment period or year has room for two periods of {length}"
            raise InputError(Mistake("--length", cause, "Choose shorter periods."))
        return spans

    def _periods(self, start: int, end: int, length: Duration, edges: Ints) -> Slices:
        periods = Slices.between(np.arange(start, end, length.seconds), end)
        if not (fits := np.isin(periods.start, edges)).all():
            time = self._model.timeline.clock.text(periods.start[np.argmin(fits)])
            cause = f"a period of {length} would start at {time}, in the middle of the finest time slice"
            raise InputError(Mistake("--length", cause, "Choose a multiple of the resolution."))
        return periods

    def _warn_of_cut_slices(self, cuts: Ints) -> None:
        for entity, grid in self.grids.items():
            holding = grid.slices.holding(cuts)
            if np.any((holding >= 0) & (grid.slices.start[holding] != cuts)):
                cause = "its time slices are cut where a period begins, so it must balance over a shorter time"
                self.warnings.append(entity.mistake("", cause, "Choose a length that is a multiple of its resolution."))


def _require_one_chronology(model: WindowModel) -> None:
    if model.is_rolling:
        fix = "Cluster a scenario that does not roll, and then run its plan rolling with --capacities-from."
        raise model.system.model.error("roll_forward", "representative periods need the whole horizon at once", fix)
    for block in model.system.all("temporal_block"):
        if MAPPING in block:
            raise block.error(MAPPING, "the scenario has representative periods already", "Cluster one that has none.")
