"""Which representative blocks stand for which periods."""

import math
from collections.abc import Iterable

import numpy as np

from spinelike._data.values import Floats, Instant, Value
from spinelike._system.entities import Entity, System
from spinelike._timeline.blocks import MAPPING, Slices

_INDEX = "representative_period_index"


def shares_of_periods(system: System, represented: Iterable[Entity], periods: Slices) -> dict[Entity, Floats]:
    """For each representative block, its share in each of these periods of the represented blocks."""
    shares: dict[Entity, Floats] = {}
    for block in represented:
        for start, mix in zip(block[MAPPING].keys, block[MAPPING].values, strict=True):
            for period in np.flatnonzero(periods.start == start.seconds):
                for representative, weight in mix_of_period(system, block, start, mix).items():
                    shares.setdefault(representative, np.zeros(len(periods)))[period] = weight
    return shares


def mix_of_period(system: System, block: Entity, start: Instant, mix: Value) -> dict[Entity, float]:
    blocks = [each for each in system.all("temporal_block") if not each.members and MAPPING not in each]
    if not isinstance(mix, tuple):
        named = [each for each in blocks if each.name == mix]
        if not named:
            fix = f"Name one of {', '.join(each.name for each in blocks)}."
            raise block.error(MAPPING, f"the period at {start} names '{mix}', which is not a representative block", fix)
        return {named[0]: 1.0}
    weights = {}
    for index, weight in enumerate(mix, 1):
        indexed = [each for each in blocks if each[_INDEX] == index]
        if len(indexed) != 1:
            cause = (
                f"weight number {index} of the period at {start} needs one block with that {_INDEX}, "
                f"and {len(indexed)} blocks have it"
            )
            raise block.error(MAPPING, cause, "Number the representative blocks from 1, each once.")
        assert isinstance(weight, float)
        weights[indexed[0]] = weight
    if not math.isclose(sum(weights.values()), 1, rel_tol=1e-6):
        cause = f"the weights of the period at {start} add up to {sum(weights.values()):g}"
        raise block.error(MAPPING, cause, "Make them add up to 1.")
    return {each: weight for each, weight in weights.items() if weight}
