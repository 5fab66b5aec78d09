"""What goes without saying here, said for SpineOpt."""

from collections import defaultdict
from functools import partial
from itertools import count, product

from spinelike._data.dataset import BASE, ValueKey
from spinelike._errors import Mistake, place
from spinelike._formats.spine.alternatives import combine, layers_of, store
from spinelike._formats.spine.document import Document, Json
from spinelike._formats.spine.investments import INVESTMENTS
from spinelike._formats.spine.ratios import NODE_PAIR, SIDES

_BLOCK, _STRUCTURE = "temporal_block", "stochastic_structure"
# A block's last slice is cut at its end, so this gives one slice whatever the horizon.
_ONE_SLICE = "1000Y"


def make_explicit(document: Document) -> None:
    if not document.entities.get(f"model__default_{_BLOCK}"):
        _link_nodes_to_blocks(document)
        _link_units_to_blocks(document)
    if not _is_linked(document, _STRUCTURE):
        _add_deterministic_structure(document)
    for target in (_BLOCK, _STRUCTURE):
        for entity_class, link in (("node", "node"), ("unit", "units_on")):
            names = [name for (name,) in document.entities.get(entity_class, ())]
            _warn_of_unlinked(document, entity_class, _unlinked(document, names, link, target), target)
    _link_investments(document)
    _order_segments(document)
    _direct_pipes(document)
    _list_base(document)


def _is_linked(document: Document, target: str) -> bool:
    return any(document.entities.get(f"{link}{target}") for link in ("model__default_", "node__", "units_on__"))


def _add_object(document: Document, entity_class: str, stem: str) -> str:
    """Add an object under a free name."""
    names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    name = next(name for name in names if not document.has(entity_class, (name,)))
    document.add(entity_class, (name,))
    return name


def _add_block(document: Document, stem: str, resolution: str) -> str:
    name = _add_object(document, _BLOCK, stem)
    document.values[ValueKey(_BLOCK, (name,), "resolution")] = {"type": "duration", "data": resolution}
    return name


def _set_default(document: Document, target: str, name: str) -> None:
    for model in document.entities.get("model", ()):
        document.add(f"model__default_{target}", (*model, name))


def _spare_blocks(document: Document) -> list[str]:
    """Those that nothing names. A node with no block runs on the one of these that is active."""
    named = {each[1] for name, members in document.entities.items() if name.endswith(f"_{_BLOCK}") for each in members}
    grouped = {name for entity_class, *names in document.groups if entity_class == _BLOCK for name in names}
    return [name for (name,) in document.entities.get(_BLOCK, ()) if name not in named | grouped]


def _link_nodes_to_blocks(document: Document) -> None:
    nodes = _unlinked(document, [name for (name,) in document.entities.get("node", ())], "node", _BLOCK)
    is_bare = not _is_linked(document, _BLOCK)
    blocks = _spare_blocks(document)
    # A new block would take on the weight of another that has the same slices.
    if not blocks and (is_bare or (nodes and not document.keys_of(_BLOCK, "weight"))):
        blocks = [_add_block(document, "hourly", "1h")]
    for block in blocks:
        if is_bare:
            _set_default(document, _BLOCK, block)
        else:
            for node in nodes:
                document.add(f"node__{_BLOCK}", (node, block))


def _link_units_to_blocks(document: Document) -> None:
    """A unit with no block follows its flows, which can be said where they all have the same blocks."""
    blocks: dict[str, set[str]] = defaultdict(set)
    for node, block in document.entities.get(f"node__{_BLOCK}", ()):
        blocks[node].add(block)
    choices: dict[str, set[frozenset[str]]] = defaultdict(set)
    for side in SIDES:
        for unit, node in document.entities.get(f"unit__{side}", ()):
            choices[unit].add(frozenset(blocks[node]))
    for unit in _unlinked(document, list(choices), "units_on", _BLOCK):
        if len(choices[unit]) == 1:
            for block in sorted(choices[unit].pop()):
                document.add(f"units_on__{_BLOCK}", (unit, block))


def _add_deterministic_structure(document: Document) -> None:
    scenario = min(document.entities.get("stochastic_scenario") or [("realization",)])
    document.add("stochastic_scenario", scenario)
    name = _add_object(document, _STRUCTURE, "deterministic")
    document.add("stochastic_structure__stochastic_scenario", (name, *scenario))
    _set_default(document, _STRUCTURE, name)


def _unlinked(document: Document, names: list[str], link: str, target: str) -> list[str]:
    if document.entities.get(f"model__default_{target}"):
        return []
    linked = {elements[0] for elements in document.entities.get(f"{link}__{target}", ())}
    return [name for name in names if name not in linked]


def _warn_of_unlinked(document: Document, entity_class: str, names: list[str], target: str) -> None:
    if names:
        where = place(entity_class, names[:1]) + (f" (and {len(names) - 1} more)" if names[1:] else "")
        cause = f"it has no {target.replace('_', ' ')}, which SpineOpt needs"
        document.warnings.append(Mistake(where, cause, f"Give it one, or add a model__default_{target}."))


def _link_investments(document: Document) -> None:
    for entity_class, noun in INVESTMENTS.items():
        names = sorted({key.elements[0] for key in document.keys_of(entity_class, f"candidate_{noun}s")})
        block, structure = f"investment_{_BLOCK}", f"investment_{_STRUCTURE}"
        if _unlinked(document, names, entity_class, block) and not document.keys_of(_BLOCK, "weight"):
            _set_default(document, block, _add_block(document, "investments", _ONE_SLICE))
        _warn_of_unlinked(document, entity_class, _unlinked(document, names, entity_class, block), block)
        if len(document.entities.get("stochastic_scenario", ())) > 1:
            _warn_of_unlinked(document, entity_class, _unlinked(document, names, entity_class, structure), structure)


def _order_segments(document: Document) -> None:
    """Unless told, SpineOpt uses the best segment of a falling heat rate or a rising efficiency first."""
    for sense, first, (direction, second) in product(("fix", "min", "max"), SIDES.values(), SIDES.items()):
        parameter = f"{sense}_ratio_{first}_{second}_unit_flow"
        order = partial(_order, sense == "min" or (sense, first) == ("fix", "in"))
        for link in dict.fromkeys(key.elements for key in document.keys_of(NODE_PAIR, parameter)):
            flow = f"unit__{direction}", (link[0], link[2]), "ordered_unit_flow_op"
            chosen, ratios = layers_of(document, *flow), layers_of(document, NODE_PAIR, link, parameter)
            has_points = layers_of(document, *flow[:2], "operating_points")
            if has_points and BASE not in chosen and any(order(None, ratio) for ratio in ratios.values()):
                store(document, *flow, combine(document, [chosen, ratios], order))
                cause = "the efficiency curve is not convex, so this is exported as true to keep its segments in order"
                fix = "SpineOpt keeps that order only if the unit's online_variable_type is binary."
                document.warnings.append(Mistake(place(*flow), cause, fix))


def _order(should_rise: bool, chosen: Json, ratio: Json) -> Json:
    ratios = ratio["data"] if isinstance(ratio, dict) and ratio["type"] == "array" else []
    return True if chosen is None and ratios != sorted(ratios, reverse=not should_rise) else chosen


def _direct_pipes(document: Document) -> None:
    """SpineOpt fails on tangents without a binary direction. On a one-way pipe, that is always 1."""
    for key in document.keys_of("connection__node__node", "fixed_pressure_constant_1"):
        pipe, start, _ = key.elements
        flag = "connection", (pipe,), "has_binary_gas_flow"
        if layers_of(document, *flag):
            continue
        if document.has("connection__to_node", (pipe, start)):
            fix = "Set it to true, and set fix_binary_gas_connection_flow to 1 on the flow to the downstream node."
            document.warnings.append(Mistake(place(*flag), "SpineOpt needs it for fixed_pressure_constant_1", fix))
        else:
            document.values[ValueKey(*flag)] = True


def _list_base(document: Document) -> None:
    """SpineOpt sees only the alternatives that a scenario lists, and without a scenario all of them."""
    if document.scenarios or document.activity or len(document.alternatives) > 1:
        document.scenarios = {
            scenario: list(dict.fromkeys([BASE, *alternatives]))
            for scenario, alternatives in {BASE: [], **document.scenarios}.items()
        }
