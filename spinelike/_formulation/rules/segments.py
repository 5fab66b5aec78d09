"""Flows cut into segments at their operating points."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Curve, UnitFlow
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, declaration, rule
from spinelike._linear.expression import Expr, Numbers, all_finite, total
from spinelike._timeline.grid import Grid

_ORDERED = "ordered_unit_flow_op"
_COEFFICIENT = "unit_flow_coefficient"


def weighted(flow: UnitFlow, link: Component, parameter: str, t: Grid) -> Expr:
    """The flow times the link's parameter, segment by segment where that is a list."""
    if isinstance(link.entity.peek(parameter), float) or not (flow.segments or flow.is_group):
        return link.value(parameter, t) * flow.rate(t)
    if flow.segments:
        return total(link.value(parameter, t, segment=i) * segment(t) for i, segment in enumerate(flow.segments))
    return total(weighted(part, link, parameter, t) for part in flow.parts if isinstance(part, UnitFlow))


@declaration(*(f"{name}__user_constraint" for name in UNIT_FLOWS), when=_COEFFICIENT)
def curve_in_constraint(link: Component) -> None:
    """A list of coefficients is a curve too: tell the segments whether a solver would take a later one first."""
    if not link.varies(_COEFFICIENT):
        return
    flow = _flow_of(link)
    for part in [flow] if flow.segments else flow.parts:
        assert isinstance(part, UnitFlow)
        t, count = part.grid, len(part.segments)
        slopes = [np.broadcast_to(link.value(_COEFFICIENT, t, segment=i), t.size) for i in range(count)]
        if count > 1 and (steps := np.diff(slopes, axis=0)).any():
            sense = link.model.system.get("user_constraint", link.key[2]).peek("constraint_sense")
            wanted = {"<=": {1.0}, ">=": {-1.0}}.get(sense) or _rises_wanted(link)
            is_convex = len(wanted) == 1 and bool(np.all(wanted.pop() * steps >= 0))
            if sense == "==" or not is_convex:
                part.curves.append(Curve(link, _COEFFICIENT, is_convex))


def _flow_of(link: Component) -> UnitFlow:
    return link.model.unit_flow(link.key[0], link.key[1], link.entity.entity_class.split("__")[1])


def _rises_wanted(link: Component) -> set[float]:
    """For each other flow of an equation, 1 if a smaller sum of the segments pays, and −1 if a larger one does.

    Less of an input or an emission pays, and so does more of any other output.
    """
    wanted = set()
    for name in UNIT_FLOWS:
        for other in link.model.links(f"{name}__user_constraint", link.key[2], 2):
            if other.entity is not link.entity:
                flow = _flow_of(other)
                signs = np.unique(np.sign(other.value(_COEFFICIENT, flow.grid)))
                wanted |= {float(sign if flow.is_product else -sign) for sign in signs if sign}
    return wanted


@rule(*UNIT_FLOWS, when="operating_points", uses="ordered_unit_flow_op")
def segments(flow: UnitFlow) -> Statements:
    """A flow is the sum of its segments, each as wide as the step between two operating points.

        flow = Σ segment[i],  segment[i] ≤ (point[i] − point[i−1]) × capacity × units_on

    When they are ordered, active[i] counts the units that have reached segment i and replaces units_on:

        active[i+1] ≤ active[i] ≤ units_on,  segment[i] ≥ (point[i] − point[i−1]) × capacity × active[i+1]
    """
    t, parts = flow.grid, flow.segments
    capacity = flow.finite(flow.capacity(t), "operating_points")
    widths = [float(step) * capacity for step in np.diff(np.atleast_1d(flow["operating_points"]), prepend=0.0)]
    online = flow.unit.online(t)
    yield Rows(t, flow.rate(t) == total(part(t) for part in parts))
    not_convex = [curve for curve in flow.curves if not curve.is_convex]
    is_convex = not not_convex
    if flow[_ORDERED] is None and not is_convex:
        link, parameter, _ = min(not_convex, key=lambda curve: (curve.link.key, curve.parameter))
        cause = "the curve is not convex, so its segments are kept in order with integer variables"
        link.warn(
            parameter,
            cause,
            f"Set {_ORDERED} on '{flow.name}': true keeps the order without this warning, "
            "and false lets the solver use the most efficient segment first.",
        )
    elif not flow[_ORDERED]:
        for part, width in zip(parts, widths, strict=True):
            yield Rows(t, part(t) <= width * online)
        if flow[_ORDERED] is None and flow.curves:
            flow.model.inspections.append(lambda values: _out_of_order(flow, widths, online, values))
        return
    # SpineOpt's order is as loose as the unit's commitment, which is enough only where the curve is convex.
    whole = flow.unit.is_discrete or (not is_convex and flow.unit.has_integer_count(t))
    active = [Variable(flow, "unit_flow_op_active", t, integer=whole, segment=i)(t) for i in range(len(parts))]
    for earlier, later in pairwise([online, *active]):
        yield Rows(t, later <= earlier, _ORDERED)
    for part, width, reached in zip(parts, widths, active, strict=True):
        yield Rows(t, part(t) <= width * reached)
    for part, width, passed in zip(parts, widths, active[1:], strict=False):
        yield Rows(t, part(t) >= width * passed, _ORDERED)
    if not (whole or is_convex):
        yield from _all_or_none(flow, t, online, active)


def _all_or_none(flow: UnitFlow, t: Grid, online: Expr, active: list[Expr]) -> Statements:
    """A fraction of a unit cannot be counted in whole numbers, so all that is online enters a segment together."""
    most = flow.unit.max_count(t)
    if not all_finite(most):
        cause = "ordering the segments of a curve that is not convex needs a finite number of units"
        raise flow.unit.entity.error("candidate_units", cause, f"Give one, or set {_ORDERED} to false.")
    for i, reached in enumerate(active[1:], 1):
        entered = Variable(flow, "unit_flow_op_entered", t, upper=1.0, integer=True, segment=i)(t)
        yield Rows(t, reached <= most * entered, _ORDERED)
        yield Rows(t, reached >= online - most * (1 - entered), _ORDERED)


def _out_of_order(flow: UnitFlow, widths: list[Numbers], online: Expr, values: Floats) -> Iterator[Mistake]:
    """Even a convex curve is filled out of order when wasting its input pays."""
    t = flow.grid
    filled = [part(t).evaluate(values, t.size) for part in flow.segments]
    for (earlier, later), width in zip(pairwise(filled), widths, strict=False):
        room = (width * online).evaluate(values, t.size) - earlier
        if (skipped := np.minimum(room, later) > 1e-5 * np.max(sum(widths))).any():
            time = t.clock.text(t.start[np.argmax(skipped)])
            cause = f"at {time} the solution uses a segment before the one below it is full, and so leaves the curve"
            yield flow.entity.mistake(
                "operating_points", cause, f"Set {_ORDERED} to true, on an integer or binary unit."
            )
            return
