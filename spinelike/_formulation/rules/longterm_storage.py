"""Stores whose level is followed through the periods that representative periods stand for."""

import math

import numpy as np

from spinelike._data.values import Instant, Value
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, total
from spinelike._system.entities import Entity, System
from spinelike._timeline.blocks import MAPPING

_INDEX = "representative_period_index"


@rule("temporal_block", when=MAPPING, uses="representative_period_index")
def represented_periods(block: Component) -> Statements:
    """A represented block has no flows or costs. Each of its periods is a mix of representative blocks.

    Σ weights of a period = 1
    """
    block.refuse_rolling(MAPPING)
    for start, mix in zip(block[MAPPING].keys, block[MAPPING].values, strict=True):
        _weights(block.model.system, block.entity, start, mix)
    yield from ()


@rule("node", when="is_longterm_storage")
def longterm_level(node: Node) -> Statements:
    """Over each represented period, a long-term store's level changes as it does over the blocks that represent it.

    state_longterm = state_longterm before + Σ weight × (last state of the block − state before the block)
    """
    longterm = node.longterm_state
    if longterm is None:
        return
    t = longterm.grid
    if node.grid.branches_before(math.inf):
        cause = "it cannot be combined with a branching stochastic structure"
        raise node.entity.error("is_longterm_storage", cause, "Give the node a structure with one branch.")
    shares: dict[Entity, list[float]] = {}
    for block in node.represented_blocks:
        for start, mix in zip(block[MAPPING].keys, block[MAPPING].values, strict=True):
            for period in np.flatnonzero(t.slices.start == start.seconds):
                for representative, weight in _weights(node.model.system, block, start, mix).items():
                    shares.setdefault(representative, [0.0] * len(t.slices))[period] = weight
    points = np.arange(t.size)
    change = total(
        _change_over(node, block).combined(points, points // len(t.slices), t.on_every_path(np.array(weights)), t.size)
        for block, weights in shares.items()
    )
    yield Rows(t, longterm(t) == longterm(t.before) + change)


def _change_over(node: Node, block: Entity) -> Expr:
    assert node.state
    t = node.grid
    own = t.slices.matching(node.model.timeline.blocks.slices[block])
    if (own < 0).any():
        cause = f"the representative block '{block.name}' is not one of this node's"
        raise node.entity.error("is_longterm_storage", cause, "Add it in node__temporal_block.")
    return node.state(t.part(own[-1:])) - node.state(t.before_slices(own[:1]))


def _weights(system: System, block: Entity, start: Instant, mix: Value) -> dict[Entity, float]:
    blocks = [each for each in system.all("temporal_block") if not each.members and MAPPING not in each]
    if not isinstance(mix, tuple):
        named = [each for each in blocks if each.name == mix]
        if not named:
            fix = f"Name one of {', '.join(each.name for each in blocks)}."
            raise block.error(MAPPING, f"the period at {start} names '{mix}', which is no representative block", fix)
        return {named[0]: 1.0}
    weights = {}
    for index, weight in enumerate(mix, 1):
        indexed = [each for each in blocks if each[_INDEX] == index]
        if len(indexed) != 1:
            cause = f"the period at {start} has a weight number {index}, and {len(indexed)} blocks have that {_INDEX}"
            raise block.error(MAPPING, cause, "Number the representative blocks from 1, each once.")
        assert isinstance(weight, float)
        weights[indexed[0]] = weight
    if not math.isclose(sum(weights.values()), 1, rel_tol=1e-6):
        cause = f"the weights of the period at {start} add up to {sum(weights.values()):g}"
        raise block.error(MAPPING, cause, "Make them add up to 1.")
    return {each: weight for each, weight in weights.items() if weight}
