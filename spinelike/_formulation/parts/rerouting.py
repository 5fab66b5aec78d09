"""The flows after an outage where they depend on which candidate lines are built."""

from spinelike._formulation.parts.flow_bounds import FlowBounds
from spinelike._formulation.parts.network import AfterOutage, Flags, Network
from spinelike._formulation.parts.outages import EMERGENCY, Outage, OutageLimits
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements
from spinelike._linear.expression import Expr, at_most


def variable_after(network: Network, line: int, outage: int, name: str, lower: float, upper: float) -> Expr:
    owner = AfterOutage(network.lines[line].connection, network.lines[outage].connection)
    return Variable(owner, name, network.grid, lower=lower, upper=upper)(network.grid)


def rerouting_rows(limits: OutageLimits, *, is_limited: bool) -> Statements:
    bounds = FlowBounds(limits.network)
    for outage in limits.outages:
        yield from _with_candidates(limits, outage, bounds, is_limited)


def _with_candidates(limits: OutageLimits, outage: Outage, bounds: FlowBounds, is_limited: bool) -> Statements:
    """After the outage, as before it, a candidate either follows its angles or carries nothing."""
    network, t, out = limits.network, limits.network.grid, limits.network.lines[outage.line].connection
    happens = network.holds & outage.factors[network.topology_at, outage.line].any(axis=1)
    largest, most_bypassed = bounds.flows_after(outage.line), bounds.bypassed(outage.line)
    for number, rerouted in zip(network.candidates, outage.causes, strict=False):
        if number == outage.line:
            continue
        connection, is_built = network.lines[number].connection, network.is_built(number)
        about, flow = AfterOutage(connection, out), limits.flow_after(outage, number)
        bypassed = network.bypassed[number](t) + rerouted
        for sign in (1.0, -1.0):
            yield Rows(t, sign * bypassed <= most_bypassed[number] * (1 - is_built), "connection_bypassed_flow", about)
            yield Rows(t, (sign * flow <= largest[number] * is_built).where(happens), "connection_is_built", about)
            if is_limited and number in limits.ratings:
                limit, rated = limits.ratings[number]
                # Where part of a line can be built, the part must not be next to nothing.
                counts = [Expr(constant=1.0), *([] if connection.has_integer_count(t) else [connection.count(t)])]
                for count in counts:
                    yield Rows(t, at_most(sign * flow, limit, count).where(happens), EMERGENCY, AfterOutage(rated, out))
    yield from _line_is_out(limits, outage, happens, float(bounds.flows[outage.line]))


def _line_is_out(limits: OutageLimits, outage: Outage, happens: Flags, largest: float) -> Statements:
    """It carries nothing, unless the candidates that are built leave it the only link between its ends.

    Each part of the network without it and the candidates lies on a side, 0 or 1. A built line joins parts of one side.
    """
    network, t, line = limits.network, limits.network.grid, outage.line
    out, flow = network.lines[line].connection, limits.flow_after(outage, line)
    others = [number for number in network.candidates if number != line]
    for topology, in_service in enumerate(network.topologies):
        now, is_sure = happens & (network.topology_at == topology), in_service.copy()
        is_sure[[line, *others]] = False
        part = network.islands(is_sure)
        starts, ends = part[network.starts].tolist(), part[network.ends].tolist()
        if starts[line] == ends[line]:
            yield Rows(t, (flow == 0.0).where(now), "connection_contingency", out)
            continue
        links = [number for number in others if in_service[number] and starts[number] != ends[number]]
        side: dict[int, Expr] = {starts[line]: Expr(constant=1.0)}
        for number in (line, *links):
            for each in {starts[number], ends[number]} - side.keys():
                side[each] = variable_after(network, number, line, "side_of_split", 0.0, 1.0)
        for sign in (1.0, -1.0):
            most = largest * (1 - side[ends[line]])
            yield Rows(t, (sign * flow <= most).where(now), "connection_contingency", out)
            for number in links:
                relation = sign * (side[starts[number]] - side[ends[number]]) <= 1 - network.is_built(number)
                yield Rows(t, relation.where(now), "side_of_split", AfterOutage(network.lines[number].connection, out))
