"""Where SpineOpt 1.0 changed more than a name. The document has this project's names already."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from spinelike._data.dataset import BASE, Elements
from spinelike._data.shared_values import SHARED_VALUES, SharedValues, as_raw
from spinelike._errors import Mistake, place
from spinelike._formats.spine.alternatives import Layers, activity_of, combine, derive, layers_of, store
from spinelike._formats.spine.document import Document, Json, place_of
from spinelike._formats.spine.investments import INVESTMENTS
from spinelike._formats.spine.ratios import FLOW_PAIR, lower_ratios

_NODE_PHYSICS = {"voltage_angle_physics": "has_voltage_angle", "pressure_physics": "has_pressure"}
_REVERSED_SENSES = {"fix": "fix", "min": "max", "max": "min"}
_RATIOS = tuple(f"{sense}_ratio" for sense in _REVERSED_SENSES)
_UNIT_TERMS = (*(f"{sense}_units_on_coefficient" for sense in _REVERSED_SENSES), "start_flow")


def keep_meanings(document: Document) -> None:
    for entity_class, noun in INVESTMENTS.items():
        _investment_types(document, entity_class, noun)
    _grids(document)
    _outages(document)
    _spell_out_defaults(document, FLOW_PAIR, *_RATIOS, *_UNIT_TERMS)
    lower_ratios(document)
    for pair in list(document.entities.get(FLOW_PAIR, ())):
        _flow_pair(document, pair)


def each_number(value: Json, change: Callable[[float], float]) -> Json:
    """A number, or a series, pattern or map with each of its numbers changed."""
    if isinstance(value, int | float):
        return change(value)
    if not isinstance(value, dict):
        return value
    data = value.get("data")
    if isinstance(data, dict):
        data = {key: each_number(item, change) for key, item in data.items()}
    elif isinstance(data, list):
        data = [
            [*item[:-1], each_number(item[-1], change)]
            if item and isinstance(item, list)
            else each_number(item, change)
            for item in data
        ]
    return value | {"data": data}


def _spell_out_defaults(document: Document, entity_class: str, *parameters: str) -> None:
    for parameter in parameters:
        if default := document.defaults.pop((entity_class, parameter), None):
            for elements in document.entities.get(entity_class, ()):
                layers = layers_of(document, entity_class, elements, parameter)
                store(document, entity_class, elements, parameter, {BASE: default} | layers)


def _investment_types(document: Document, entity_class: str, noun: str) -> None:
    """The default type is continuous for all, `none` allows no investment, and `binary` at most one."""
    sources = type_name, limit_name = f"{noun}_investment_variable_type", f"candidate_{noun}s"
    default = document.defaults.pop((entity_class, type_name), None) or "continuous"
    _spell_out_defaults(document, entity_class, limit_name)

    def limit(chosen: Json, candidates: Json, *shared: Json) -> Json:
        if (chosen or default) == "binary":
            candidates = SharedValues.of_any(map(as_raw, shared)).replaced(candidates)
            return each_number(candidates, lambda count: min(count, 1))
        return None if (chosen or default) == "none" else candidates

    def variable_type(chosen: Json, candidates: Json) -> Json:
        if chosen is None and (candidates is None or (noun, default) == ("unit", "continuous")):
            return None
        return (
            "integer"
            if (chosen or default) == "binary"
            else None
            if (chosen or default) == "none"
            else chosen or default
        )

    for key in document.keys_of(entity_class, type_name):
        if document.values[key] == "none" and layers_of(document, entity_class, key.elements, limit_name):
            cause = f"none switches the investment off, so {limit_name} is left unset wherever this is none"
            document.warnings.append(Mistake(place_of(key), cause))
    shared = [layers_of(document, "model", model, SHARED_VALUES) for model in document.entities.get("model", ())]
    for elements in dict.fromkeys(key.elements for key in document.keys_of(entity_class, *sources)):
        inputs = [layers_of(document, entity_class, elements, name) for name in sources]
        is_named = any(isinstance(candidates, str) for candidates in inputs[1].values())
        store(
            document,
            entity_class,
            elements,
            limit_name,
            combine(document, [*inputs, *shared] if is_named else inputs, limit),
        )
        store(document, entity_class, elements, type_name, combine(document, inputs, variable_type))


def _outages(document: Document) -> None:
    """out_of_service_count_fix fixes the outage variable where there is one, and is else the units unavailable."""
    sources = given, kind = "units_unavailable", "outage_variable_type"
    _spell_out_defaults(document, "unit", kind)

    def is_scheduled(chosen: Json) -> bool:
        return chosen is not None and not str(chosen).endswith("none")

    def unavailable(count: Json, chosen: Json) -> Json:
        return None if is_scheduled(chosen) else each_number(count, lambda each: 0 if math.isnan(each) else each)

    for unit in dict.fromkeys(key.elements for key in document.keys_of("unit", given)):
        derive(document, "unit", unit, "fix_units_out_of_service", sources, lambda n, k: n if is_scheduled(k) else None)
        derive(document, "unit", unit, given, sources, unavailable)


def _grids(document: Document) -> None:
    """Voltage angles and pressures are flags of nodes here, not physics of grids."""
    if document.defaults.get(("commodity", "commodity_physics")) in list(_NODE_PHYSICS):
        _spell_out_defaults(document, "commodity", "commodity_physics")
    inputs: dict[Elements, list[Layers]] = defaultdict(list)
    for link in document.entities.get("node__commodity", ()):
        inputs[link[:1]] += [
            layers_of(document, "commodity", link[1:], "commodity_physics"),
            activity_of(document, "commodity", link[1:]),
            activity_of(document, "node__commodity", link),
        ]
    chosen = {key: document.values[key] for key in document.keys_of("commodity", "commodity_physics")}
    for physics, flag in _NODE_PHYSICS.items():
        if keys := [key for key, value in chosen.items() if value == physics]:
            for node, layers in inputs.items():
                if any((flags := combine(document, layers, partial(_has_physics, physics))).values()):
                    store(document, "node", node, flag, flags)
            document.values.update(dict.fromkeys(keys, "none"))


def _has_physics(physics: str, *grids: Json) -> bool:
    """`grids` has three items for each: its physics, whether it is active, and whether the node's link to it is."""
    return any(grids[at] == physics and False not in grids[at + 1 : at + 3] for at in range(0, len(grids), 3))


def _flow_pair(document: Document, pair: Elements) -> None:
    """1.0 has a start flow only between an input and an output, and counts the second flow's unit, not the first's."""
    own = {name: layers_of(document, FLOW_PAIR, pair, name) for name in (*_RATIOS, *_UNIT_TERMS)}
    if pair[2] == pair[5] and any(own["start_flow"].values()):
        cause = "SpineOpt 1.0 ignores it between two inputs or two outputs, so it is not imported"
        document.warnings.append(Mistake(place(FLOW_PAIR, pair, "flow_ratio_start_flow"), cause))
        own["start_flow"] = {}
        store(document, FLOW_PAIR, pair, "start_flow", {})
    if pair[0] == pair[3] or not any(value for name in _UNIT_TERMS for value in own[name].values()):
        return
    ratios = [value for name in _RATIOS for value in own[name].values() if value is not None]
    if document.has(FLOW_PAIR, pair[3:] + pair[:3]) or not all(isinstance(r, int | float) and r > 0 for r in ratios):
        cause = (
            "an online coefficient or start flow between two units needs a constant ratio above 0, given one way only"
        )
        document.mistakes.append(Mistake(place(FLOW_PAIR, pair), cause, "State the relation as a user_constraint."))
    else:
        _reverse(document, pair)


def _reverse(document: Document, pair: Elements) -> None:
    """Solve flow 1 = ratio × flow 2 + terms for flow 2."""

    def per_ratio(sign: int, term: Json, ratio: Json) -> Json:
        return None if ratio is None else each_number(term, lambda number: sign * number / ratio)

    derive(document, FLOW_PAIR, pair, "start_flow", ("start_flow", "fix_ratio"), partial(per_ratio, 1))
    names = {"start_flow": "start_flow"}
    for sense, reverse in _REVERSED_SENSES.items():
        ratio, coefficient = f"{sense}_ratio", f"{sense}_units_on_coefficient"
        derive(document, FLOW_PAIR, pair, coefficient, (coefficient, ratio), partial(per_ratio, -1))
        derive(document, FLOW_PAIR, pair, ratio, (ratio,), partial(per_ratio, 1, 1))
        names |= {ratio: f"{reverse}_ratio", coefficient: f"{reverse}_units_on_coefficient"}
    other = pair[3:] + pair[:3]
    del document.entities[FLOW_PAIR][pair]
    document.add(FLOW_PAIR, other)
    for key in [key for key in document.values if key[:2] == (FLOW_PAIR, pair)]:
        moved = key._replace(elements=other, parameter=names.get(key.parameter, key.parameter))
        document.values[moved] = document.values.pop(key)
    for alternative in activity_of(document, FLOW_PAIR, pair):
        document.activity[FLOW_PAIR, other, alternative] = document.activity.pop((FLOW_PAIR, pair, alternative))
