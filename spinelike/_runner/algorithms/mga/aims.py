"""What each kind of MGA maximises, given the solutions found so far."""

from collections.abc import Callable

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.mga_terms import Participant, goes_by_distance
from spinelike._formulation.model import WindowModel
from spinelike._runner.algorithms.mga.near_optimum import NearOptimum, Terms

# Less than this is the solver's noise, and nothing that was built.
_NOTHING = 1e-6
# What the sum of the satisfactions counts beside the least of them.
_TIE_BREAK = 1e-4


def aim_of(model: WindowModel) -> Callable[[NearOptimum], Terms]:
    match model.system.model["model_algorithm"]:
        case "hsj_mga_algorithm":
            return _hop_skip_jump
        case "fuzzy_mga_algorithm":
            return _fuzzy
    return _Distance() if goes_by_distance(model) else _weighted


def _of_built(near: NearOptimum, coefficients: Floats) -> dict[int, float]:
    return dict(zip(near.built.tolist(), coefficients.tolist(), strict=True))


def _weighted(near: NearOptimum) -> Terms:
    return _of_built(near, np.array([each.weight(len(near.found)) for each in near.taking_part]))


def _hop_skip_jump(near: NearOptimum) -> Terms:
    """Build the least of all that any earlier solution has built."""
    return _of_built(near, np.where(np.max(near.found, axis=0) > _NOTHING, -1.0, 0.0))


def _fuzzy(near: NearOptimum) -> Terms:
    """The least of the satisfactions, each from 0 to 1: with the cost, and with the change in each kind of asset."""
    weights = np.zeros(len(near.built))
    for built in near.found:
        weights = np.where(built > _NOTHING, 1 / np.maximum(built, _NOTHING), weights)
    # A satisfaction is 1 less such a sum.
    shortfalls = [{near.excess: 1 / near.allowance if near.allowance else 0.0}]
    for noun in dict.fromkeys(each.asset.noun for each in near.taking_part):
        own = weights * [each.asset.noun == noun for each in near.taking_part]
        if (before := own @ near.found[-1]) > _NOTHING:
            shortfalls.append(_of_built(near, own / before))
    # A new column for each solution leaves the rows of the earlier ones without effect.
    least = int(near.add_columns("mga_satisfaction", 1, -np.inf)[0])
    aim = {least: 1.0}
    for shortfall in shortfalls:
        near.add_row("mga_satisfaction", shortfall | {least: 1.0}, upper=1.0)
        aim.update({column: aim.get(column, 0.0) - _TIE_BREAK * share for column, share in shortfall.items()})
    return aim


class _Distance:
    """The least distance to all earlier solutions. Each call adds the rows for the latest of them."""

    def __init__(self) -> None:
        self._least: int | None = None

    def __call__(self, near: NearOptimum) -> Terms:
        if self._least is None:
            self._least = int(near.add_columns("mga_distance", 1)[0])
        count = len(near.built)
        changes, has_fallen = near.add_columns("mga_change", count), near.add_columns("mga_less", count, binary=True)
        columns = zip(near.built.tolist(), changes.tolist(), has_fallen.tolist(), strict=True)
        for place, (built, change, fell) in enumerate(columns):
            each, before = near.taking_part[place], near.found[-1][place]
            weight = abs(each.weight(len(near.found)))
            big_m = _big_m(each, weight)
            near.add_row("mga_change", {change: 1.0, built: -weight, fell: -big_m}, upper=-weight * before)
            near.add_row("mga_change", {change: 1.0, built: weight, fell: big_m}, upper=weight * before + big_m)
            near.add_row("mga_change", {change: 1.0, built: -weight}, lower=-weight * before)
            near.add_row("mga_change", {change: 1.0, built: weight}, lower=weight * before)
            near.note_reach(place, big_m / 2 / weight if weight else np.inf)
        near.add_row("mga_distance", dict.fromkeys(changes.tolist(), -1.0) | {self._least: 1.0}, upper=0.0)
        return {self._least: 1.0}


def _big_m(participant: Participant, weight: float) -> float:
    """No larger than the candidates call for, as a huge one lets a binary that is nearly 0 count as 1."""
    enough = 2 * weight * (participant.most() + 1) if weight else 0.0
    return float(min(participant.asset[participant.big_m_name] or np.inf, enough))
