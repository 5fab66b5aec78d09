"""Looks at solved windows for energy that a modeller would not accept, and adds up how much."""

from collections.abc import Callable, Iterator
from typing import Any

from spinelike._data.dataset import Dataset
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.inspections import losses, reserves, shifting, stores, untied, within_slices
from spinelike._formulation.inspections.stakes import Inspected, Stake, Wiring
from spinelike._formulation.model import WindowModel
from spinelike._system.entities import System

# Each yields a stake, if only of 0, for every entity that it can apply to.
_Inspection = Callable[[Any, Inspected], Iterator[Stake]]
_INSPECTIONS: tuple[tuple[str, _Inspection], ...] = (
    ("unit", untied.outputs_from_nothing),
    ("unit", untied.inputs_to_nothing),
    ("unit", reserves.offers_without_capacity),
    ("unit", reserves.offers_beyond_the_flow),
    ("connection", untied.ends_without_ratio),
    ("node", stores.level_without_store),
    ("node", stores.cycle_in_windows),
    ("node", stores.release_multiplied),
    ("node", losses.round_trips),
    ("node", shifting.past_delay),
    ("node", within_slices.level_in_finer_slices),
    ("unit", within_slices.capacity_in_finer_slices),
    ("connection", within_slices.capacity_in_finer_slices),
)


class Inspector:
    """Follows one solution through its windows."""

    def __init__(self, dataset: Dataset, system: System) -> None:
        self._wiring = Wiring(dataset, system)
        # The inspections that found something to look at in the first window, with the entity's class and place.
        self._applying: list[tuple[_Inspection, str, int]] | None = None
        self._stakes: dict[tuple[str, str, str], Stake] = {}

    def add(self, model: WindowModel, values: Floats, duals: Floats | None) -> None:
        window, applying = Inspected(self._wiring, model, values, duals), []
        for inspection, entity_class, place in self._all(model) if self._applying is None else self._applying:
            stakes = list(inspection(model.components(entity_class)[place], window))
            if stakes:
                applying.append((inspection, entity_class, place))
            for stake in stakes:
                key = stake.where, stake.what, stake.fix
                self._stakes[key] = self._stakes[key].plus(stake) if key in self._stakes else stake
        if self._applying is None:
            self._applying = applying

    def warnings(self) -> list[Mistake]:
        """The largest first."""
        stakes = sorted((stake for stake in self._stakes.values() if stake.counts), key=lambda stake: -stake.energy)
        return [stake.warning() for stake in stakes]

    @staticmethod
    def _all(model: WindowModel) -> list[tuple[_Inspection, str, int]]:
        return [(each, name, place) for name, each in _INSPECTIONS for place in range(len(model.components(name)))]
