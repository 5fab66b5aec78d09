"""Where the same data meant something else to an older SpineOpt, said so that the author's answer stays.

SpineOpt's migrations leave these alone. The document still has its old names.
"""

from contextlib import suppress

from spinelike._data.dataset import ValueKey
from spinelike._errors import place
from spinelike._formats.spine.alternatives import combine, derive, layers_of, store
from spinelike._formats.spine.document import Document, Json, and_more, excerpt, place_of
from spinelike._formats.spine.investments import is_candidate
from spinelike._formats.spine.meanings_1_0 import each_number
from spinelike._formats.spine.ratios import NODE_PAIR

_LONGTERM = "is_longterm_storage"
_FORCED = "forced_availability_factor"


def keep_old_meanings(document: Document) -> None:
    if document.written_for <= 12:
        for entity_class in ("unit", "connection"):
            _multiply_forced_availability(document, entity_class)
    if document.written_for <= 14:
        _give_candidates_a_unit(document)
        _drop_idle_start_flows(document)
    # The flag came in the middle of version 15.
    if document.written_for <= 14 or (document.written_for == 15 and _template_lacks_longterm(document)):
        _make_stores_longterm(document)


def _template_lacks_longterm(document: Document) -> bool:
    return ("node", "has_state") in document.defaults and ("node", _LONGTERM) not in document.defaults


def _make_stores_longterm(document: Document) -> None:
    """Every store's level was followed through the represented periods."""
    if document.keys_of("node", _LONGTERM):
        return
    mapped = {key.elements[0] for key in document.keys_of("temporal_block", "representative_periods_mapping")}
    mapped |= {group for group, members in document.members("temporal_block").items() if mapped.intersection(members)}
    links = document.entities.get("node__temporal_block", {})
    defaults = list(document.entities.get("model__default_temporal_block", ()))
    stores = []
    for node in dict.fromkeys(key.elements for key in document.keys_of("node", "has_state") if document.values[key]):
        own = [link for link in links if link[:1] == node] or defaults
        if any(link[-1] in mapped for link in own):
            document.values[ValueKey("node", node, _LONGTERM)] = True
            stores.append(node)
    if stores:
        cause = (
            "it is set to true, as every store was long-term before SpineOpt 0.10. The level is now bounded at the "
            "end of each represented period, and no longer in each of its slices"
        )
        document.warn(and_more(place("node", stores[0], _LONGTERM), len(stores)), cause)


def _give_candidates_a_unit(document: Document) -> None:
    """The default number_of_units held for candidates too. For stores and connections it never did."""
    default = document.defaults.get(("unit", "number_of_units"))
    default = 1 if default is None else default
    bare = []
    for unit in dict.fromkeys(key.elements for key in document.keys_of("unit", "candidate_units")):
        inputs = [layers_of(document, "unit", unit, name) for name in ("number_of_units", "candidate_units")]
        is_bare = combine(document, inputs, lambda own, candidates: own is None and is_candidate(candidates))
        if default and any(is_bare.values()):
            bare.append(unit)
            store(
                document,
                "unit",
                unit,
                "number_of_units",
                combine(document, inputs[:1], lambda own: default if own is None else own),
            )
    if bare:
        where = and_more(place("unit", bare[0], "number_of_units"), len(bare))
        cause = f"it is set to {excerpt(default)}, which was the default of a candidate too up to SpineOpt 0.9.0"
        document.warn(where, cause, "Set it to 0 if none exists yet.")


def _drop_idle_start_flows(document: Document) -> None:
    """A start flow acted only beside a heat rate, and would now act beside a ratio too."""
    for key in document.keys_of(NODE_PAIR, "unit_start_flow"):
        if document.values[key] and not layers_of(document, *key[:2], "unit_incremental_heat_rate"):
            del document.values[key]
            cause = "before SpineOpt 0.9 it had no effect without unit_incremental_heat_rate, so it is not imported"
            document.warn(place_of(key), cause, "Set it again if it should count.")


def _multiply_forced_availability(document: Document, entity_class: str) -> None:
    name = f"{entity_class}_availability_factor"
    default = document.defaults.get((entity_class, name))

    def product(own: Json, forced: Json) -> Json:
        if forced in (None, 1):
            return own
        own = next(factor for factor in (own, default, 1) if factor is not None)
        constant, other = (own, forced) if isinstance(own, int | float) else (forced, own)
        if not isinstance(constant, int | float):
            raise _BothVary
        return each_number(other, lambda number: constant * number)

    for elements in dict.fromkeys(key.elements for key in document.keys_of(entity_class, _FORCED)):
        # What cannot be multiplied stays, and is reported as retired.
        with suppress(_BothVary):
            derive(document, entity_class, elements, name, (name, _FORCED), product)
            store(document, entity_class, elements, _FORCED, {})


class _BothVary(Exception):
    """Neither of two factors is a plain number."""
