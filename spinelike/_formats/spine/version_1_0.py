"""SpineOpt 1.0's vocabulary, brought to that of 0.11."""

from collections.abc import Callable
from functools import partial

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Elements, ValueKey
from spinelike._errors import Mistake, place
from spinelike._formats.spine.document import Document, excerpt, place_of
from spinelike._formats.spine.meanings_1_0 import keep_meanings
from spinelike._formats.spine.names_1_0 import CLASS_NAMES, OPTION_NAMES, PARAMETER_NAMES
from spinelike._formats.spine.ratios import FLOW_PAIR, NODE_PAIR

_FIRST_VERSION = 22
# The classes that begin with a unit flow of either direction, with what follows the flow in their name here.
_ON_FLOWS = {
    "unit_flow": "",
    "unit_flow__investment_group": "__investment_group",
    "unit_flow__user_constraint": "__user_constraint",
}
_NEW_CLASSES = {"node__to_unit", *_ON_FLOWS, *CLASS_NAMES}
_OLD_CLASSES = {
    *CLASS_NAMES.values(),
    NODE_PAIR,
    "unit__from_node",
    *(f"unit__{side}{rest}" for side in ("from_node", "to_node") for rest in _ON_FLOWS.values() if rest),
}
_NEW_NAMES = {(entity_class, name): new for (entity_class, new), name in PARAMETER_NAMES.items()} | {
    ("node", "has_voltage_angle"): "physics_type on a grid",
    ("node", "has_pressure"): "physics_type on a grid",
    ("unit", "fix_units_out_of_service"): "out_of_service_count_fix",
}

_Entity = tuple[str, Elements]


def is_1_0(document: Document) -> bool:
    """By the stated version and the names in use. Some files of 1.0 state the version before it."""
    if document.entities.get("node__to_unit") or (document.version or 0) >= _FIRST_VERSION:
        return True
    parameters = {(key.entity_class, key.parameter) for key in document.values}
    new = len(parameters & PARAMETER_NAMES.keys()) + len(document.entities.keys() & _NEW_CLASSES)
    old = len(parameters & _NEW_NAMES.keys()) + len(document.entities.keys() & _OLD_CLASSES)
    return new > old and (document.version is None or not old or "node__to_unit" in document.dimensions)


def downgrade(document: Document) -> None:
    for entity_class in sorted(document.entities.keys() & _OLD_CLASSES):
        cause = "the file is in SpineOpt 1.0's vocabulary, which has retired this class"
        document.mistakes.append(Mistake(f"class '{entity_class}'", cause, "Use one vocabulary throughout."))
        document.drop_class(entity_class)
    _move_entities(document, partial(_entity_here, document))
    _move_definitions(document)
    _rename_parameters(document)
    document.rename_options(OPTION_NAMES)
    keep_meanings(document)


def _entity_here(document: Document, entity_class: str, elements: Elements) -> _Entity | None:
    if entity_class == "node__to_unit":
        return "unit__from_node", elements[::-1]
    if entity_class not in (FLOW_PAIR, *_ON_FLOWS):
        return CLASS_NAMES.get(entity_class, entity_class), elements
    if entity_class == FLOW_PAIR:
        first, second = (_flow(document, entity_class, elements, pair) for pair in (elements[:2], elements[2:]))
        return (FLOW_PAIR, first + second) if first and second else None
    if flow := _flow(document, entity_class, elements, elements[:2]):
        return f"unit__{flow[2]}{_ON_FLOWS[entity_class]}", flow[:2] + elements[2:]
    return None


def _flow(document: Document, entity_class: str, elements: Elements, pair: Elements) -> Elements | None:
    """(unit, node, direction) for two names in the order that the energy flows."""
    readings = {"unit__to_node": (*pair, "to_node"), "node__to_unit": (*pair[::-1], "from_node")}
    found = [
        flow
        for flow_class, flow in readings.items()
        if document.has(flow_class, pair) or flow[:2] in document.existing.entities.get(f"unit__{flow[-1]}", ())
    ]
    if not found and len(pair) == 2:
        found = [
            flow for flow in readings.values() if document.has("unit", flow[:1]) and document.has("node", flow[1:2])
        ]
        if found and entity_class != "unit_flow":
            # Spine cannot store a relationship of a flow that it lacks, so SpineOpt runs without it.
            cause = f"there is no flow from '{pair[0]}' to '{pair[1]}', so as in SpineOpt it is passed over"
            document.warn(place(entity_class, elements), cause, "If it should hold, add the flow, or swap the names.")
            return None
    if len(found) == 1:
        return found[0]
    if found:
        cause, fix = "is both a unit__to_node and a node__to_unit", "Give the unit and the node different names."
    else:
        cause, fix = (
            "is neither a unit__to_node nor a node__to_unit",
            "Add the flow, or give its two names in the order in which the energy flows.",
        )
    document.mistakes.append(Mistake(place(entity_class, elements), f"the flow {excerpt(pair)} {cause}", fix))
    return None


def _move_entities(document: Document, move: Callable[[str, Elements], _Entity | None]) -> None:
    entities = [move(name, elements) for name, members in document.entities.items() for elements in members]
    document.values = {
        ValueKey(*entity, *key[2:]): value for key, value in document.values.items() if (entity := move(*key[:2]))
    }
    document.activity = {
        (*entity, key[2]): active for key, active in document.activity.items() if (entity := move(*key[:2]))
    }
    document.groups = {(CLASS_NAMES.get(name, name), group, member): None for name, group, member in document.groups}
    document.entities = {}
    for entity in filter(None, entities):
        document.add(*entity)


def _classes_here(entity_class: str) -> list[str]:
    if entity_class in _ON_FLOWS:
        return [f"unit__{side}{_ON_FLOWS[entity_class]}" for side in ("from_node", "to_node")]
    return [{**CLASS_NAMES, "node__to_unit": "unit__from_node"}.get(entity_class, entity_class)]


def _move_definitions(document: Document) -> None:
    document.dimensions = {name: given for name, given in document.dimensions.items() if name not in CLASSES}
    document.defaults = {
        (here, parameter): default
        for (name, parameter), default in document.defaults.items()
        if name not in _OLD_CLASSES
        for here in _classes_here(name)
        if (here, parameter) not in _NEW_NAMES
    }


def _rename_parameters(document: Document) -> None:
    document.defaults = {(key[0], PARAMETER_NAMES.get(key, key[1])): value for key, value in document.defaults.items()}
    values, document.values = document.values, {}
    for key, value in values.items():
        named = key.entity_class, key.parameter
        if named in _NEW_NAMES and not PARAMETERS[key.entity_class][key.parameter].inert:
            cause = "the file is in SpineOpt 1.0's vocabulary, which has retired this name"
            document.refuse(key, Mistake(place_of(key), cause, f"Use {_NEW_NAMES[named]}."))
        else:
            document.values[key._replace(parameter=PARAMETER_NAMES.get(named, key.parameter))] = value


def names_in_1_0(entity_class: str) -> list[str]:
    """What 1.0 calls the parameters of a class of ours."""
    return [_NEW_NAMES.get((entity_class, name), name) for name in PARAMETERS[entity_class]]
