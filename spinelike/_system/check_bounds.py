"""Plain numbers that contradict each other. What varies over time is left to the solver."""

import math
from collections.abc import Iterator

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._system.entities import Entity, System
from spinelike._system.flaws import Flaw, LeftOut
from spinelike._system.flows import RATIO_PARAMETERS

_ROUNDING = 1e-9
_LIMITS = ("start_up_limit", "shut_down_limit")
_FLOORS = ("min_unit_flow", "fix_unit_flow")


def _ordered_pairs(entity_class: str) -> dict[str, str]:
    """Each parameter with the one that it may not exceed: a min_x with its max_x."""
    names = PARAMETERS[entity_class]
    pairs = {name: "max" + name[3:] for name in names if name.startswith("min") and "coefficient" not in name}
    return {low: high for low, high in pairs.items() if high in names}


_PAIRS = {entity_class: pairs for entity_class in PARAMETERS if (pairs := _ordered_pairs(entity_class))}
# A ratio's bounds can cross without contradiction when a term for being online sets them apart.
_COEFFICIENT_OF = {ratio: name for name, (ratio, _, _) in RATIO_PARAMETERS.items() if name != ratio} | {
    f"{sense}_ratio": f"{sense}_units_on_coefficient" for sense in ("min", "max")
}


def _exceeds(number: float, ceiling: float) -> bool:
    return number > ceiling + _ROUNDING * max(1, abs(ceiling))


class _Bounds:
    def __init__(self, system: System, left_out: LeftOut) -> None:
        self._system = system
        self._left_out = left_out

    def _plain(self, entity: Entity, parameter: str) -> float:
        """The value if it is a plain number; else NaN, which contradicts nothing."""
        value = entity.peek(parameter)
        return value if isinstance(value, float) and (entity, parameter) not in self._left_out else math.nan

    def _is_given(self, entity: Entity, parameter: str) -> bool:
        return entity.peek(parameter) not in (None, 0) or (entity, parameter) in self._left_out

    def _above(self, entity: Entity, parameter: str, *factors: tuple[Entity, str]) -> Iterator[Flaw]:
        """A flaw if the parameter exceeds the product of the factors."""
        if parameter not in entity:
            return
        number, ceiling = self._plain(entity, parameter), math.prod(self._plain(*factor) for factor in factors)
        if _exceeds(number, ceiling):
            names = " × ".join(name for owner, name in factors if name in owner) or factors[0][1]
            yield Flaw(entity, parameter, f"{number:.12g} is above {names}, {ceiling:.12g}", "Change one of them.")

    def _has_fixed_number(self, entity: Entity, noun: str) -> bool:
        candidates = f"candidate_{noun}s"
        return not (entity.members or candidates in entity or (entity, candidates) in self._left_out)

    def pairs(self) -> Iterator[Flaw]:
        for entity_class, pairs in _PAIRS.items():
            for entity in self._system.all(entity_class):
                for low in sorted(entity.values.keys() & pairs.keys()):
                    coefficients = (_COEFFICIENT_OF[name] for name in (low, pairs[low]) if name in _COEFFICIENT_OF)
                    if not any(self._is_given(entity, name) for name in coefficients):
                        yield from self._above(entity, low, (entity, pairs[low]))

    def stores(self) -> Iterator[Flaw]:
        for node in self._system.all("node"):
            if not node.peek("has_state"):
                continue
            cap, usable = (node, "node_state_cap"), (node, "node_availability_factor")
            if self._plain(node, "number_of_storages") != 0:
                yield from self._above(node, "node_state_min", cap, usable)
            if self._has_fixed_number(node, "storage"):
                number = node, "number_of_storages"
                yield from self._above(node, "fix_node_state", cap, usable, number)
                # The level before the start may fill room that is out of use afterwards.
                room = (cap, number) if self._plain(*usable) <= 1 else (cap, usable, number)
                yield from self._above(node, "initial_node_state", *room)

    def units(self) -> Iterator[Flaw]:
        for unit in self._system.all("unit"):
            for parameter in ("fix_units_on", "initial_units_on"):
                if parameter not in unit:
                    continue
                kind, number = unit.peek("online_variable_type"), self._plain(unit, parameter)
                if kind == "binary" and _exceeds(number, 1):
                    fix = "Give 0 or 1, or make online_variable_type integer."
                    yield Flaw(unit, parameter, f"{number:g} is above 1, and the unit is binary", fix)
                elif parameter == "fix_units_on" and kind != "none" and self._has_fixed_number(unit, "unit"):
                    yield from self._above(unit, parameter, (unit, "number_of_units"))

    def unit_flow(self, flow: Entity) -> Iterator[Flaw]:
        if flow.values.keys().isdisjoint((*_LIMITS, *_FLOORS)):
            return
        for limit in _LIMITS:
            if limit in flow and _exceeds(
                least := self._plain(flow, "minimum_operating_point"), self._plain(flow, limit)
            ):
                cause = f"{flow.peek(limit):g} is below minimum_operating_point, {least:g}"
                yield Flaw(flow, limit, cause, "Raise it to that or more.")
        for parameter in _FLOORS:
            if parameter not in flow:
                continue
            unit, node = self._system.get("unit", flow.elements[0]), self._system.get("node", flow.elements[1])
            if self._has_fixed_number(unit, "unit") and not node.members:
                yield from self._above(
                    flow,
                    parameter,
                    (flow, "unit_capacity"),
                    (flow, "unit_conv_cap_to_flow"),
                    (unit, "unit_availability_factor"),
                    (unit, "number_of_units"),
                )

    def horizon(self) -> Iterator[Flaw]:
        model = self._system.model
        start, end = model.peek("model_start"), model.peek("model_end")
        if end.seconds <= start.seconds and self._left_out.isdisjoint({(model, "model_start"), (model, "model_end")}):
            found = str(end) if "model_end" in model else f"its default, {end},"
            yield Flaw(model, "model_end", f"{found} is not after model_start, {start}", "Give a later model_end.")


def contradictions(system: System, left_out: LeftOut) -> Iterator[Flaw]:
    bounds = _Bounds(system, left_out)
    if len(system.entities["model"]) == 1:
        yield from bounds.horizon()
    yield from bounds.pairs()
    yield from bounds.stores()
    yield from bounds.units()
    for entity_class in UNIT_FLOWS:
        for flow in system.all(entity_class):
            yield from bounds.unit_flow(flow)
