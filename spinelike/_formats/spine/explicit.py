"""What goes without saying here, said for SpineOpt."""

from itertools import count, pairwise

from spinelike._data.dataset import BASE, ValueKey
from spinelike._errors import Mistake, place
from spinelike._formats.spine.alternatives import combine, layers_of, store
from spinelike._formats.spine.document import Document, Json
from spinelike._formats.spine.investments import INVESTMENTS
from spinelike._formats.spine.ratios import NODE_PAIR

_BLOCK, _STRUCTURE = "temporal_block", "stochastic_structure"
# A block's last slice is cut at its end, so this gives one slice whatever the horizon.
_ONE_SLICE = "1000Y"


def make_explicit(document: Document) -> None:
    if not _is_linked(document, _BLOCK):
        _add_block(document, "hourly", "1h", "model__default_temporal_block")
    if not _is_linked(document, _STRUCTURE):
        _add_deterministic_structure(document)
    for target in (_BLOCK, _STRUCTURE):
        for entity_class, link in (("node", "node"), ("unit", "units_on")):
            names = [name for (name,) in document.entities.get(entity_class, ())]
            _warn_of_unlinked(document, entity_class, _unlinked(document, names, link, target), target)
    _link_investments(document)
    _order_segments(document)
    _list_base(document)


def _is_linked(document: Document, target: str) -> bool:
    return any(document.entities.get(f"{link}{target}") for link in ("model__default_", "node__", "units_on__"))


def _add_default(document: Document, entity_class: str, stem: str, link: str) -> str:
    """Add an object under a free name, as every model's default."""
    names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    name = next(name for name in names if not document.has(entity_class, (name,)))
    document.add(entity_class, (name,))
    for model in document.entities.get("model", ()):
        document.add(link, (*model, name))
    return name


def _add_block(document: Document, stem: str, resolution: str, link: str) -> None:
    name = _add_default(document, _BLOCK, stem, link)
    document.values[ValueKey(_BLOCK, (name,), "resolution")] = {"type": "duration", "data": resolution}


def _add_deterministic_structure(document: Document) -> None:
    scenario = min(document.entities.get("stochastic_scenario") or [("realization",)])
    document.add("stochastic_scenario", scenario)
    name = _add_default(document, _STRUCTURE, "deterministic", "model__default_stochastic_structure")
    document.add("stochastic_structure__stochastic_scenario", (name, *scenario))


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
        # A new block would take on the weight of another that has the same slice.
        if _unlinked(document, names, entity_class, block) and not document.keys_of(_BLOCK, "weight"):
            _add_block(document, "investments", _ONE_SLICE, f"model__default_{block}")
        _warn_of_unlinked(document, entity_class, _unlinked(document, names, entity_class, block), block)
        if len(document.entities.get("stochastic_scenario", ())) > 1:
            _warn_of_unlinked(document, entity_class, _unlinked(document, names, entity_class, structure), structure)


def _order_segments(document: Document) -> None:
    """Unless told, SpineOpt uses the best segment of a falling heat rate or a rising efficiency first."""
    for parameter, flow_class, sign in (
        ("fix_ratio_in_out_unit_flow", "unit__to_node", 1),
        ("fix_ratio_out_in_unit_flow", "unit__from_node", -1),
    ):

        def order(chosen: Json, ratio: Json, sign: int = sign) -> Json:
            ratios = ratio["data"] if isinstance(ratio, dict) and ratio["type"] == "array" else ()
            return True if chosen is None and any(sign * (b - a) < 0 for a, b in pairwise(ratios)) else chosen

        for unit, node1, node2 in dict.fromkeys(key.elements for key in document.keys_of(NODE_PAIR, parameter)):
            flow = flow_class, (unit, node2), "ordered_unit_flow_op"
            chosen, ratios = layers_of(document, *flow), layers_of(document, NODE_PAIR, (unit, node1, node2), parameter)
            if BASE not in chosen and document.has(*flow[:2]) and any(order(None, ratio) for ratio in ratios.values()):
                store(document, *flow, combine(document, [chosen, ratios], order))
                cause = (
                    "the curve is not convex, so it is written as true; SpineOpt keeps the order only in a binary unit"
                )
                document.warnings.append(Mistake(place(*flow), cause))


def _list_base(document: Document) -> None:
    """SpineOpt sees only the alternatives that a scenario lists, and without a scenario all of them."""
    if document.scenarios or document.activity or len(document.alternatives) > 1:
        document.scenarios = {
            scenario: list(dict.fromkeys([BASE, *alternatives]))
            for scenario, alternatives in {BASE: [], **document.scenarios}.items()
        }
