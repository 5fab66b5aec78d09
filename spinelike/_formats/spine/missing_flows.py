"""Ratios and terms on flows that do not exist, which SpineOpt either skips or counts as 0."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from spinelike._data.dataset import Elements, ValueKey
from spinelike._errors import place
from spinelike._formats.spine.alternatives import activity_of, combine, layers_of, store, switch_off
from spinelike._formats.spine.document import Document, Json, place_of
from spinelike._formats.spine.ratios import NODE_PAIR, SIDES

_RATIO = re.compile(r"(?:fix|min|max)_(?:ratio|units_on_coefficient)_(in|out)_(in|out)(?:_(?:unit|connection)_flow)?")
_DIRECTIONS = {side: direction for direction, side in SIDES.items()}
# From this data version, SpineOpt uses a plain fixed ratio to replace one flow by the other, and writes no equation.
_FIRST_VERSION_THAT_SUBSTITUTES = 13


class _Flow(NamedTuple):
    owner_class: str
    owner: str
    node: str
    direction: str

    @property
    def entity(self) -> tuple[str, Elements]:
        return f"{self.owner_class}__{self.direction}", (self.owner, self.node)

    def __str__(self) -> str:
        return f"{self.entity[0]} ({self.owner}, {self.node})"


class _Flows:
    """The flows of the file and of the database that it goes into."""

    def __init__(self, document: Document) -> None:
        self._members = {name: document.members(name) for name in ("node", "unit", "connection")}
        self._flows = {
            _Flow(owner_class, elements[0], elements[-1], direction)
            for owner_class, direction in product(("unit", "connection"), SIDES)
            for elements in document.known(f"{owner_class}__{direction}")
        }
        self._is_whole = bool(document.known("model"))
        self._two_way = {
            key.elements[0]
            for values in (document.values, document.existing.values)
            for key, value in values.items()
            if key.parameter == "connection_type" and "bidirectional" in str(value)
        }

    def is_group(self, node: str) -> bool:
        return node in self._members["node"]

    def first_leaf(self, node: str) -> str:
        return next((each for each in self._members["node"].get(node, ()) if not self.is_group(each)), node)

    def lacks(self, flow: _Flow) -> bool:
        """A part of a study lacks none, as they may be in a file that is still to come."""
        owners = [flow.owner, *self._members[flow.owner_class].get(flow.owner, ())]
        nodes = [flow.node, *self._members["node"].get(flow.node, ())]
        is_two_way = flow.owner_class == "connection" and flow.owner in self._two_way
        candidates = product([flow.owner_class], owners, nodes, SIDES if is_two_way else [flow.direction])
        return self._is_whole and self._flows.isdisjoint(candidates)


def settle_missing_flows(document: Document) -> None:
    flows = _Flows(document)
    _settle_terms(document, flows)
    zeros: dict[_Flow, None] = {}
    skipped = []
    for key in [key for key in document.values if key.entity_class in (NODE_PAIR, "connection__node__node")]:
        if document.values.get(key) is None or not (pair := _flows_of(key, flows)):
            continue
        if not (missing := [flow for flow in pair if flows.lacks(flow)]):
            if _is_skipped(document, flows, key, pair, pair[1:]):
                _unset_where_inactive(document, key, pair)
        elif missing[1:] or key.alternative in document.unused or _is_skipped(document, flows, key, pair, missing):
            skipped.append(key)
            if document.values[key] != 0:
                cause = f"there is no {' and no '.join(map(str, missing))}, so as in SpineOpt it is passed over"
                document.warn(place_of(key), cause, "If it should hold, add the flow, or check the order of the nodes.")
        elif "_ratio_" in key.parameter:
            zeros[missing[0]] = None
            cause = f"there is no {missing[0]}, which SpineOpt counts as 0 here. So that flow is added and fixed at 0"
            document.warn(place_of(key), cause, "That limits the other flow: remove the ratio if it is not meant to.")
    for key in skipped:
        del document.values[key]
    for flow in zeros:
        entity = flow._replace(node=flows.first_leaf(flow.node)).entity
        document.add(*entity)
        document.values[ValueKey(*entity, f"fix_{flow.owner_class}_flow")] = 0


def _flows_of(key: ValueKey, flows: _Flows) -> tuple[_Flow, _Flow] | None:
    owner_class, (owner, *nodes) = key.entity_class.split("__")[0], key.elements

    def pair(first: str, second: str) -> tuple[_Flow, _Flow]:
        one = _Flow(owner_class, owner, nodes[0], _DIRECTIONS[first])
        return one, one._replace(node=nodes[1], direction=_DIRECTIONS[second])

    if match := _RATIO.fullmatch(key.parameter):
        return pair(*match.groups())
    if key.parameter == "unit_start_flow":
        return min(pair("in", "out"), pair("out", "in"), key=lambda each: sum(map(flows.lacks, each)))
    return None


def _is_skipped(
    document: Document, flows: _Flows, key: ValueKey, pair: tuple[_Flow, _Flow], missing: Sequence[_Flow]
) -> bool:
    """Whether the other flow is free in SpineOpt when one is missing."""
    first, second = pair
    sense = "fix" if key.parameter == "unit_start_flow" else key.parameter[:3]
    ratio = f"{sense}_ratio_{SIDES[first.direction]}_{SIDES[second.direction]}_{first.owner_class}_flow"
    if not layers_of(document, *key[:2], ratio) or (first.owner_class == "connection" and first in missing):
        return True
    if sense != "fix":
        return False
    is_plain = not layers_of(document, *key[:2], "connection_flow_delay") and not any(
        flows.is_group(flow.node) or layers_of(document, *flow.entity, "operating_points") for flow in pair
    )
    return is_plain and document.written_for >= _FIRST_VERSION_THAT_SUBSTITUTES


def _unset_where_inactive(document: Document, key: ValueKey, pair: tuple[_Flow, _Flow]) -> None:
    """A scenario may switch a flow off and leave its ratio on."""
    switches = [activity_of(document, *flow.entity) for flow in pair]
    if all(all(layers.values()) for layers in switches):
        return
    stranded = False

    def value(own: Json, is_active: bool | None, *are_active: bool | None) -> Json:
        nonlocal stranded
        is_stranded = own is not None and is_active is not False and False in are_active
        stranded |= is_stranded
        return None if is_stranded else own

    layers = combine(document, [layers_of(document, *key[:3]), activity_of(document, *key[:2]), *switches], value)
    if stranded:
        store(document, *key[:3], layers)
        document.warn(place(*key[:3]), "as in SpineOpt it is passed over wherever one of its flows is inactive")


def _settle_terms(document: Document, flows: _Flows) -> None:
    """A missing flow adds nothing to a user constraint or an investment group."""
    idle = set()
    for owner_class, direction, target in product(
        ("unit", "connection"), SIDES, ("user_constraint", "investment_group")
    ):
        term_class = f"{owner_class}__{direction}__{target}"
        for term in document.entities.get(term_class, ()):
            flow = _Flow(owner_class, term[0], term[1], direction)
            if flows.lacks(flow):
                idle.add((term_class, term))
                cause = f"there is no {flow}, so as in SpineOpt it is passed over"
                document.warn(place(term_class, term), cause, "If it should count, add the flow.")
            elif not all((switch := activity_of(document, *flow.entity)).values()):
                switch_off(document, term_class, term, [switch], lambda is_active: is_active is False)
    if idle:
        document.drop(lambda *entity: entity in idle)
