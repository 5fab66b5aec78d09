"""Operating points, and the lists that must match them."""

from collections.abc import Iterator
from itertools import pairwise

from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._data.values import Map, Value
from spinelike._system.entities import Entity, System
from spinelike._system.flaws import Flaw, LeftOut, within
from spinelike._system.flows import FlowName, Flows, terms

_POINTS = "operating_points"
_EXAMPLE = "Give rising shares of capacity, such as [0.5, 1]."


def _listed(numbers: tuple[float, ...]) -> str:
    return f"[{', '.join(f'{number:g}' for number in numbers)}]"


def bad_operating_points(system: System, left_out: LeftOut) -> Iterator[Flaw]:
    for flow in (flow for entity_class in UNIT_FLOWS for flow in system.all(entity_class) if _POINTS in flow):
        points = flow.peek(_POINTS)
        if not isinstance(points, tuple):
            found = f"{points:g}" if isinstance(points, float) else "a value that varies"
            yield Flaw(flow, _POINTS, f"{found} is not a list", _EXAMPLE)
        elif points[0] == 0:
            yield Flaw(flow, _POINTS, f"{_listed(points)} starts at 0", "Each point ends a segment: leave the 0 out.")
        elif any(later <= earlier for earlier, later in pairwise(points)):
            yield Flaw(flow, _POINTS, f"{_listed(points)} does not rise", _EXAMPLE)
        elif (flow, "unit_capacity") in left_out:
            yield Flaw(flow, _POINTS)
        elif flow.peek("unit_capacity") in (None, float("inf")):
            yield Flaw(flow, _POINTS, "they are shares of a unit_capacity, and the flow has none", "Give it one.")


def _factors(system: System, flows: Flows) -> Iterator[tuple[Entity, str, FlowName, FlowName | None]]:
    """Each factor that is more than a number, the flow whose segments it multiplies, and the other flow of a ratio."""
    for tie in flows.ties():
        if tie.parameter == tie.ratio and not isinstance(tie.entity.values[tie.ratio], float):
            yield tie.entity, tie.ratio, tie.second, tie.first
    for entity, flow in terms(system, "unit", "user_constraint"):
        if "unit_flow_coefficient" in entity:
            yield entity, "unit_flow_coefficient", flow, None


def _unwrapped(value: Value) -> Value:
    if isinstance(value, Map):
        return Map(value.keys, tuple(map(_unwrapped, value.values)))
    return value[0] if isinstance(value, tuple) and len(value) == 1 else value


def unwrap_single_factors(system: System, flows: Flows) -> None:
    """A ratio or coefficient that is a list of one holds for the whole flow, like a number."""
    for entity, parameter, _, _ in _factors(system, flows):
        entity.values[parameter] = _unwrapped(entity.values[parameter])


def _mismatch(entity: Entity, parameter: str, lengths: set[int], flow: Entity) -> Flaw | None:
    points = flow.peek(_POINTS)
    if not (wrong := lengths - {len(points)}):
        return None
    cause = (
        f"the list has {min(wrong)} items, but {flow.entity_class} '{flow.name}' has "
        f"{len(points)} operating_points, {_listed(points)}"
    )
    return Flaw(entity, parameter, cause, "Give one item for each point.")


def _list_lengths(entity: Entity, parameter: str) -> set[int]:
    return {len(value) for value in within(entity.peek(parameter)) if isinstance(value, tuple)}


def _unmatched_factors(system: System, flows: Flows, left_out: LeftOut) -> Iterator[Flaw | None]:
    for entity, parameter, name, other in _factors(system, flows):
        if not (lengths := _list_lengths(entity, parameter)):
            continue
        own, family = flows.own(name), flows.under(name)
        segmented = [own] if own is not None and _POINTS in own else [flow for flow in family if _POINTS in flow]
        if any((flow, _POINTS) in left_out for flow in family):
            yield Flaw(entity, parameter)
        elif segmented:
            yield next(filter(None, (_mismatch(entity, parameter, lengths, flow) for flow in segmented)), None)
        else:
            fix = "Give that flow operating_points, or give one number here."
            if other and any(_POINTS in flow for flow in flows.under(other)):
                fix = f"A list goes with the second flow of a ratio; the points on {other} are on the first. {fix}"
            yield Flaw(entity, parameter, f"it is a list, but {name} has no operating_points", fix)


def _unmatched_segment_values(system: System, left_out: LeftOut) -> Iterator[Flaw | None]:
    for flow in (flow for entity_class in UNIT_FLOWS for flow in system.all(entity_class)):
        for parameter in ("fix_unit_flow_op", "initial_unit_flow_op"):
            if parameter not in flow or not (lengths := _list_lengths(flow, parameter)):
                continue
            if _POINTS in flow:
                yield _mismatch(flow, parameter, lengths, flow)
            elif (flow, _POINTS) in left_out:
                yield Flaw(flow, parameter)
            else:
                yield Flaw(flow, parameter, "it is a list, but the flow has no operating_points", _EXAMPLE)


def unmatched_lists(system: System, flows: Flows, left_out: LeftOut) -> Iterator[Flaw]:
    yield from filter(None, _unmatched_factors(system, flows, left_out))
    yield from filter(None, _unmatched_segment_values(system, left_out))
