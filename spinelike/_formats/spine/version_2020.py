"""Names that SpineOpt changed before it had data versions, and so never migrated."""

from spinelike._data.dataset import ValueKey
from spinelike._errors import Mistake
from spinelike._formats.spine.alternatives import derive, layers_of, store
from spinelike._formats.spine.document import Document, Json, place_of

_TRUTHS = {
    f"{prefix}_{str(truth).lower()}": truth
    for prefix in ("value", "node_has_state", "is_reserve_node")
    for truth in (True, False)
}
_OPTIONS = {"node_opf_type": {f"node_opt_type_{kind}": f"node_opf_type_{kind}" for kind in ("normal", "reference")}}
_GROUPS = {"node_group__node": "node", "unit_group__unit": "unit", "commodity_group__commodity": "commodity"}


def respell(document: Document) -> None:
    def truth(value: Json) -> Json:
        return _TRUTHS.get(value, value) if isinstance(value, str) else value

    document.values = {key: truth(value) for key, value in document.values.items()}
    document.defaults = {key: truth(value) for key, value in document.defaults.items()}
    document.rename_options(_OPTIONS)
    if (document.version or 1) == 1:
        _groups(document)
        _commitment_blocks(document)
        _unbalanced_nodes(document)
        _operating_costs(document)


def _groups(document: Document) -> None:
    """A group's members were relationships."""
    for key in document.keys_of("node_group__node", "fractional_demand"):
        share = ValueKey("node", key.elements[-1:], *key[2:])
        if document.values.setdefault(share, document.values[key]) != document.values[key]:
            cause = "the node has different shares of two groups, and can now have only one"
            document.refuse(key, Mistake(place_of(key), cause, "Give the node a demand of its own."))
    for link, entity_class in _GROUPS.items():
        if document.entities.get(link):
            document.groups |= {(entity_class, each[0], each[-1]): None for each in document.entities[link]}
            document.drop_class(link)


def _commitment_blocks(document: Document) -> None:
    """A unit, or a group of them, named the node whose blocks and structure its commitment had."""
    if not (links := document.entities.get("units_on_resolution")):
        return
    members = document.members("unit")
    for target in ("temporal_block", "stochastic_structure"):
        for link in links:
            for own in document.entities.get(f"node__{target}", ()):
                for unit in (link[0], *members.get(link[0], ())) if own[0] == link[-1] else ():
                    document.add(f"units_on__{target}", (unit, own[-1]))
    document.drop_class("units_on_resolution")


def _unbalanced_nodes(document: Document) -> None:
    sense, kind = "nodal_balance_sense", "balance_type"
    for node in {key.elements for key in document.keys_of("node", sense) if document.values[key] == "none"}:
        derive(document, "node", node, kind, (kind, sense), lambda own, given: "none" if given == "none" else own)
        derive(document, "node", node, sense, (sense,), lambda given: None if given == "none" else given)


def _operating_costs(document: Document) -> None:
    """It was charged like vom_cost and fuel_cost, so it takes the place of one that is free."""
    for flow_class in ("unit__from_node", "unit__to_node"):
        for key in {key.elements: key for key in document.keys_of(flow_class, "operating_cost")}.values():
            free = [name for name in ("vom_cost", "fuel_cost") if not layers_of(document, *key[:2], name)]
            if free:
                store(document, *key[:2], free[0], layers_of(document, *key[:3]))
            else:
                document.refuse(
                    key,
                    Mistake(place_of(key), "it is now part of vom_cost", "Add its value to vom_cost, and remove it."),
                )
            store(document, *key[:3], {})
