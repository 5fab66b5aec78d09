"""Data that SpineOpt runs without a word, and that would be refused or mean something else if typed here."""

from spinelike._catalogue import PARAMETERS
from spinelike._data.parsing import parse
from spinelike._data.values import Duration, Instant
from spinelike._errors import InputError, place
from spinelike._formats.spine.alternatives import combine, derive, layers_of, store, switch_off
from spinelike._formats.spine.document import Document, Json, and_more, compact, place_of
from spinelike._formats.spine.raw import each_entry, to_raw

_BLOCK = "temporal_block"


def tie_loose_ends(document: Document) -> None:
    _unbalance_groups_without_blocks(document)
    _switch_off_empty_blocks(document)
    _drop_stray_map_keys(document)


def _unbalance_groups_without_blocks(document: Document) -> None:
    """Such a group has no time slices in SpineOpt, and only names a sum. Here it would run hourly."""
    timed = {link[0] for link in document.known(f"node__{_BLOCK}")}
    if not timed or document.known(f"model__default_{_BLOCK}") or not document.known("model"):
        return
    for group, members in document.members("node").items():
        if group in timed or not document.has("node", (group,)):
            continue
        given = layers_of(document, "node", (group,), "balance_type")
        # Its members give up their balances all the same.
        if any(str(kind).endswith("group") for kind in given.values()):
            cause = f"the group has no {_BLOCK}, so as in SpineOpt neither it nor its members have a balance"
            document.warn(place("node", (group,), "balance_type"), cause, f"Give it one in node__{_BLOCK}.")
            for member in (name for name in members if document.has("node", (name,))):
                inputs = [layers_of(document, "node", (member,), "balance_type"), given]
                layers = combine(document, inputs, lambda own, kind: "none" if str(kind).endswith("group") else own)
                store(document, "node", (member,), "balance_type", layers)
        derive(document, "node", (group,), "balance_type", ["balance_type"], lambda _: "none")


def _switch_off_empty_blocks(document: Document) -> None:
    for block in document.entities.get(_BLOCK, ()):
        ends = [layers_of(document, _BLOCK, block, name) for name in ("block_start", "block_end")]
        if all(ends) and len(document.entities[_BLOCK]) > 1 and switch_off(document, _BLOCK, block, ends, _is_empty):
            cause = "it does not end after it starts, so as in SpineOpt it has no slice, and it is made inactive"
            document.warn(place(_BLOCK, block), cause, "Check block_start and block_end.")


def _is_empty(*ends: Json) -> bool:
    if None in ends:
        return False
    parameter = PARAMETERS[_BLOCK]["block_start"]
    try:
        start, end = (parse(parameter, to_raw(parameter, each)) for each in ends)
    except InputError:
        return False
    if isinstance(start, Duration) and isinstance(end, Duration):
        return end.months <= start.months and end.seconds <= start.seconds
    return isinstance(start, Instant) and isinstance(end, Instant) and end.seconds <= start.seconds


def _drop_stray_map_keys(document: Document) -> None:
    """SpineOpt looks scenarios up in a map, and never sees its other keys."""
    scenarios = {name for (name,) in document.known("stochastic_scenario")}
    draws = compact([document.values[key] for key in document.keys_of("model", "monte_carlo_scenarios")])
    strays: dict[str, None] = {}

    def is_used(name: Json) -> bool:
        return isinstance(name, str) and (name in scenarios or compact(name) in draws)

    def tidied(value: Json) -> Json:
        if not isinstance(value, dict) or value.get("type") != "map":
            return value
        data = value.get("data")
        rows = [list(row) for row in data.items()] if isinstance(data, dict) else data
        if (
            value.get("index_type", "str") == "str"
            and isinstance(rows, list)
            and all(isinstance(row, list) and row for row in rows)
        ):
            kept = [row for row in rows if is_used(row[0])]
            # A map with no key in use is not untidy but wrong, and is left to `check`.
            if 0 < len(kept) < len(rows):
                strays.update((str(row[0]), None) for row in rows if not is_used(row[0]))
                value = value | {"data": kept}
        return each_entry(value, tidied)

    for key, value in document.values.items():
        if isinstance(value, dict) and PARAMETERS[key.entity_class][key.parameter].kind in ("number", "numbers"):
            document.values[key] = tidied(value)
            if strays:
                first = and_more(f"'{next(iter(strays))}'", len(strays))
                cause = f"the map's key {first} is not a stochastic_scenario, so as in SpineOpt it is passed over"
                document.warn(place_of(key), cause)
                strays.clear()
