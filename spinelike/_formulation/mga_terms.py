"""What MGA varies: for each entity or group that takes part, the number that is built."""

from typing import NamedTuple

import numpy as np

from spinelike._catalogue.definitions import ASSET_CLASSES
from spinelike._data.values import Floats
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.variable import Variable


class Participant(NamedTuple):
    asset: Asset
    # The candidates whose investments it adds up.
    members: list[Asset]

    @property
    def weight_name(self) -> str:
        return f"{self.asset.noun}s_invested_mga_weight"

    @property
    def big_m_name(self) -> str:
        return f"{self.asset.noun}s_invested_big_m_mga"

    def weight(self, iteration: int) -> float:
        weights = self.asset[self.weight_name]
        return float(
            weights[iteration - 1] if isinstance(weights, tuple) and len(weights) > 1 else np.ravel(weights)[0]
        )

    def terms(self) -> list[tuple[Variable, Floats]]:
        """Each member's investments, with the probability of each decision."""
        added = [member.investment.added for member in self.members if member.investment]
        return [(each, np.asarray(each.grid.per_decision(each.grid.probability))) for each in added]

    def most(self) -> float:
        """No solution builds more."""
        limits = (
            member.limit(f"candidate_{member.noun}s", added.grid.decisions) * np.maximum(probability, 1e-9)
            for member, (added, probability) in zip(self.members, self.terms(), strict=True)
        )
        return float(sum(np.sum(limit) for limit in limits))


def participants(model: WindowModel) -> list[Participant]:
    """Also those without a candidate, which have no members."""
    found = []
    for entity_class in ASSET_CLASSES:
        for entity in model.system.all(entity_class):
            asset = model.asset(entity_class, entity.name)
            if asset[f"{asset.noun}s_invested_mga"]:
                members = (model.asset(entity_class, each.name) for each in dict.fromkeys([entity, *entity.leaves()]))
                found.append(Participant(asset, [member for member in members if member.investment]))
    return found


def goes_by_distance(model: WindowModel) -> bool:
    return bool([asset for asset in model.assets if asset[f"{asset.noun}s_invested_big_m_mga"]])


def further_solutions(model: WindowModel, taking_part: list[Participant]) -> int:
    study = model.system.model
    if study["max_mga_iterations"] is not None or study["model_algorithm"] != "mga_algorithm":
        return int(study["max_mga_iterations"] or 0)
    lists = (each.asset[each.weight_name] for each in taking_part)
    return max((len(weights) for weights in lists if isinstance(weights, tuple)), default=1)
