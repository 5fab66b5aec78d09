"""Stores that do not charge and discharge at once."""

from collections.abc import Iterator

from spinelike._formulation.parts.flow import ConnectionFlow, Flow, UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.passages import Passage, passages
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, Numbers, all_finite
from spinelike._timeline.grid import Grid

_EXCLUSIVE = "forbid_simultaneous_charging"


@rule("node", when=_EXCLUSIVE)
def charging_or_discharging(node: Node) -> Statements:
    """A store charges or discharges in a slice, and never both. M is the most that a flow can be, so this is exact.

        charging flow ≤ M × charging,  discharging flow ≤ M × (1 − charging),  charging ∈ {0, 1}

    This applies to each unit between the store and another node, and to each connection to a node that the store both
    charges from and discharges to. It does not restrict an inflow, a spill or a river to the next reservoir.
    """
    if not node.state:
        return
    ways = passages(node, "to_node"), passages(node, "from_node")
    both_ways = {way.far.node for way in ways[0]} & {way.far.node for way in ways[1]}
    charging, discharging = (
        [way for way in own if isinstance(way.near, UnitFlow) or way.far.node in both_ways] for own in ways
    )
    if not (charging and discharging and node[_EXCLUSIVE]):
        return
    into, out_of = _limited_flows(node, charging), _limited_flows(node, discharging)
    t = node.model.timeline.finest(flow.grid for flow in (*into, *out_of))
    is_charging = Variable(node, "node_charging", t, upper=1.0, integer=True)(t)
    for flows, allowed in ((into, is_charging), (out_of, 1 - is_charging)):
        for flow, rated in flows.items():
            yield Rows(t, flow.rate(t) <= _most(node, flow, rated, t) * allowed)


def _limited_flows(node: Node, ways: list[Passage]) -> dict[Flow, Flow]:
    """For each way the flow to shut, with the one whose capacity bounds it: at the store, unless the other is finer."""
    limited = {}
    for near in dict.fromkeys(way.near for way in ways):
        fars = [way.far for way in ways if way.near is near]
        options = [(flow, rated) for flow in (near, *fars) for rated in _ratings(flow)]
        if not options:
            noun, name = near.noun, near.owner.name
            cause = f"it needs a {noun}_capacity on {noun} '{name}', which charges or discharges the store"
            raise node.entity.error(_EXCLUSIVE, cause, f"Set one on its flow at '{node.name}'.")
        flow, rated = max(options, key=lambda option: len(option[0].grid.slices))
        limited[flow] = rated
    return limited


def _ratings(flow: Flow) -> Iterator[Flow]:
    """Itself, or a group's flow that it is part of, if that has a capacity."""
    if isinstance(flow, ConnectionFlow) and flow.rated_by:
        yield flow
    elif isinstance(flow, UnitFlow):
        yield from (each for each in flow.unit.flows if "unit_capacity" in each and flow in each.parts)


def _most(node: Node, flow: Flow, rated: Flow, t: Grid) -> Numbers:
    owner, timeline = flow.owner, node.model.timeline
    most = rated.capacity(flow.grid) * owner.max_count(flow.grid)
    if not all_finite(most):
        cause = f"it needs a finite capacity and number of candidates for {flow.noun} '{owner.name}'"
        raise node.entity.error(_EXCLUSIVE, cause, "Set both to the largest values that could be useful.")
    return timeline.moved(Expr(constant=most), flow.grid, t).constant
