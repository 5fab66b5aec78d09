"""Ratios between two flows, said with SpineOpt 0.11's unit__node__node where that means the same."""

from collections import Counter, defaultdict
from collections.abc import Container

from spinelike._data.dataset import Elements, ValueKey
from spinelike._formats.spine.document import Document

FLOW_PAIR = "unit_flow__unit_flow"
NODE_PAIR = "unit__node__node"
SIDES = {"from_node": "in", "to_node": "out"}
_SENSES = ("fix_", "min_", "max_")


def lower_ratios(document: Document, keep: Container[Elements] = ()) -> None:
    """Move the pairs of flows within one unit, other than those to keep."""
    keys: dict[tuple[str, Elements], list[ValueKey]] = defaultdict(list)
    for key in document.values:
        if key.entity_class in (FLOW_PAIR, NODE_PAIR):
            keys[key.entity_class, key.elements].append(key)
    targets = {
        pair: (pair[0], pair[1], pair[4])
        for pair in document.entities.get(FLOW_PAIR, ())
        if pair[0] == pair[3] and pair not in keep
    }
    sharers = Counter([*targets.values(), *document.entities.get(NODE_PAIR, ())])
    # The activity of a unit__node__node, and values such as its start flow, hold for all pairs of directions at once.
    exclusive = {
        *(key[:2] for key in document.activity),
        *(entity for entity, own in keys.items() if not all(key.parameter.startswith(_SENSES) for key in own)),
    }
    for pair, target in targets.items():
        if sharers[target] > 1 and exclusive & {(FLOW_PAIR, pair), (NODE_PAIR, target)}:
            continue
        moves = {key: ValueKey(NODE_PAIR, target, _name(key), key.alternative) for key in keys[FLOW_PAIR, pair]}
        if {_ratio_of(key) for key in moves.values()} & {_ratio_of(key) for key in keys[NODE_PAIR, target]}:
            continue
        del document.entities[FLOW_PAIR][pair]
        document.add(NODE_PAIR, target)
        for old, new in moves.items():
            document.values[new] = document.values.pop(old)
        for alternative in document.alternatives:
            if (active := document.activity.pop((FLOW_PAIR, pair, alternative), None)) is not None:
                document.activity[NODE_PAIR, target, alternative] = active
    if not document.entities.get(FLOW_PAIR):
        document.entities.pop(FLOW_PAIR, None)


def _name(key: ValueKey) -> str:
    if key.parameter == "start_flow":
        return "unit_start_flow"
    if not key.parameter.startswith(_SENSES):
        return key.parameter
    name = f"{key.parameter}_{SIDES[key.elements[2]]}_{SIDES[key.elements[5]]}"
    return f"{name}_unit_flow" if key.parameter.endswith("_ratio") else name


def _ratio_of(key: ValueKey) -> str:
    """What a ratio and its units_on coefficient have in common."""
    return key.parameter.replace("units_on_coefficient", "ratio").removesuffix("_unit_flow")
