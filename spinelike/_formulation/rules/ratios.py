"""Ratios between two flows of units."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from spinelike._formulation.part_load import AT_MINIMUM, PartLoadCurve, efficiency
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Curve, UnitFlow
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.registry import Rows, Statements, declaration, rule
from spinelike._formulation.rules.segments import weighted
from spinelike._linear.expression import Expr
from spinelike._timeline.grid import Grid

_SENSES = {"fix": "==", "min": ">=", "max": "<="}
_DIRECTIONS = {"in": "from_node", "out": "to_node"}


class _Names(NamedTuple):
    sense: str
    ratio: str
    coefficient: str
    start_flow: str | None


_NODE_RATIOS = {
    f"{kind}_ratio_{first}_{second}_unit_flow": (
        _DIRECTIONS[first],
        _DIRECTIONS[second],
        _Names(
            sense,
            f"{kind}_ratio_{first}_{second}_unit_flow",
            f"{kind}_units_on_coefficient_{first}_{second}",
            "unit_start_flow" if kind == "fix" and first != second else None,
        ),
    )
    for (kind, sense), first, second in product(_SENSES.items(), _DIRECTIONS, _DIRECTIONS)
}
_FLOW_RATIOS = [
    _Names(sense, f"{kind}_ratio", f"{kind}_units_on_coefficient", "start_flow" if kind == "fix" else None)
    for kind, sense in _SENSES.items()
]


@rule(
    "unit__node__node",
    when=_NODE_RATIOS,
    uses=(
        *(names.coefficient for *_, names in _NODE_RATIOS.values()),
        "unit_start_flow",
        "ratio_at_minimum_load",
        "efficiency_factor",
    ),
)
def node_ratio(link: Component) -> Statements:
    """`<fix|min|max>_ratio_<d1>_<d2>_unit_flow` ties the unit's d1 flow at node1 to its d2 flow at node2.

        flow 1  (=, ≥, ≤)  Σ ratio × segment of flow 2 + units_on_coefficient × units_on
            ± unit_start_flow × units_started_up / Δ

    The start flow is added under fix_ratio_in_out and taken away under fix_ratio_out_in.
    The equation holds on the coarser of the two flows' slices. An output that is no emission counts in it as
    flow / efficiency_factor. With ratio_at_minimum_load, a fixed ratio becomes the straight line through
    minimum load and full load, and that is also the ratio of the starting phase.
    """
    for tie in _node_ties(link):
        yield _ratio(link, *tie)


@rule(
    "unit_flow__unit_flow",
    when=(names.ratio for names in _FLOW_RATIOS),
    uses=(*(names.coefficient for names in _FLOW_RATIOS), "start_flow", "ratio_at_minimum_load", "efficiency_factor"),
)
def flow_ratio(link: Component) -> Statements:
    """A ratio ties any two unit flows, also of different units. Its units_on and starts are those of unit1.

        flow 1  (=, ≥, ≤)  Σ ratio × segment of flow 2 + units_on_coefficient × units_on
            ± start_flow × units_started_up / Δ

    The start flow belongs to fix_ratio. It is added if flow 1 is an input and taken away if it is an output.
    """
    for tie in _flow_ties(link):
        yield _ratio(link, *tie)


def fixed_ratios(unit: Unit) -> Iterator[tuple[Component, str, UnitFlow, UnitFlow]]:
    """Each fixed ratio of a unit: where it is set, its name, and its two flows."""
    for entity_class, ties in _TIES.items():
        for link in unit.model.links(entity_class, unit.name):
            yield from (
                (link, names.ratio, first, second) for names, first, second in ties(link) if names.sense == "=="
            )


def _node_ties(link: Component) -> Iterator[tuple[_Names, UnitFlow, UnitFlow]]:
    unit, node1, node2 = link.key
    for parameter in sorted(link.entity.values.keys() & _NODE_RATIOS):
        direction1, direction2, names = _NODE_RATIOS[parameter]
        yield names, link.model.unit_flow(unit, node1, direction1), link.model.unit_flow(unit, node2, direction2)


def _flow_ties(link: Component) -> Iterator[tuple[_Names, UnitFlow, UnitFlow]]:
    for names in _FLOW_RATIOS:
        if names.ratio in link:
            yield names, link.model.unit_flow(*link.key[:3]), link.model.unit_flow(*link.key[3:])


_TIES = {"unit__node__node": _node_ties, "unit_flow__unit_flow": _flow_ties}


def _ratio(link: Component, names: _Names, first: UnitFlow, second: UnitFlow) -> Rows:
    t = link.model.timeline.coarsest(first.grids + second.grids)
    left, right = first.rate(t), weighted(second, link, names.ratio, t)
    no_load = _no_load(link, names.coefficient, first, t) if names.coefficient in link else Expr()
    if names.start_flow and names.start_flow in link and first.unit.switches:
        no_load -= first.sign * link.value(names.start_flow, t) / t.duration * first.unit.started(t)
    is_part_load = names.sense == "==" and AT_MINIMUM in link
    if is_part_load or first.unit.starting_flow or second.unit.starting_flow:
        line = PartLoadCurve(link, names.ratio, first, second, t, is_part_load)
        left, right = line.running_first, line.slope * line.running_second
        no_load += line.no_load
    if first.unit.entity.peek("efficiency_factor") != 1 or second.unit.entity.peek("efficiency_factor") != 1:
        # Multiplied out, as a factor may be 0.
        one, other = efficiency(first, t), efficiency(second, t)
        if first.unit is second.unit and first.is_product and second.is_product:
            no_load = one * no_load
        else:
            left, right, no_load = other * left, one * right, one * other * no_load
    return Rows(t, left.compared(names.sense, right + no_load), names.ratio)


def _no_load(link: Component, parameter: str, flow: UnitFlow, t: Grid) -> Expr:
    if link.is_nonzero(parameter) and not flow.unit.on and flow.unit["online_variable_type"] != "none":
        cause = f"unit '{flow.unit.name}' never goes offline, so this applies at all times"
        link.warn(parameter, cause, "Set its online_variable_type: 'binary' to let it stop, 'none' if that is meant.")
    return link.value(parameter, t) * flow.unit.online(t)


@declaration("unit__node__node", "unit_flow__unit_flow")
def curve_shapes(link: Component) -> None:
    """Tell the segments whether a solver would take a later one first: one with less input, or more output."""
    if any(not isinstance(value, float) for value in link.entity.values.values()):
        for names, first, second in _TIES[link.entity.entity_class](link):
            if not isinstance(link.entity.peek(names.ratio), float):
                _note_shape(link, names, first, second)


def _note_shape(link: Component, names: _Names, first: UnitFlow, second: UnitFlow) -> None:
    t = link.model.timeline.coarsest(first.grids + second.grids)
    wants_less = names.sense == ">=" or (names.sense == "==" and first.direction == "from_node")
    for flow in [second] if second.segments else second.parts:
        assert isinstance(flow, UnitFlow)
        ratios = [np.broadcast_to(link.value(names.ratio, t, segment=i), t.size) for i in range(len(flow.segments))]
        if len(ratios) > 1 and (steps := np.diff(ratios, axis=0)).any():
            is_convex = bool(np.all(steps >= 0 if wants_less else steps <= 0))
            if names.sense == "==" or not is_convex:
                flow.curves.append(Curve(link, names.ratio, is_convex))
