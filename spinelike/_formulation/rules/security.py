"""N-1 security: no single outage of a line overloads another."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.network import AfterOutage, Flags, Network
from spinelike._formulation.parts.outages import EMERGENCY, TOLERANCE, Outage, OutageLimits, Rating
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Lazy, Rows, Statements, rule
from spinelike._linear.expression import Expr, at_most

_BINDING = "contingency_is_binding"
# Where less of a transfer between a line's ends can go round it, it is the only link between them.
_RADIAL = 1e-8
# So many rows are stated from the start, for each line those of at most so many outages. The rest are lazy.
_FIRST_ROWS, _FIRST_OUTAGES = 100_000, 20


@rule(
    "commodity",
    when="commodity_physics",
    uses=("connection_contingency", EMERGENCY, "commodity_lodf_tolerance", "connection_monitored"),
)
def outage_security(commodity: Component) -> Statements:
    """Under commodity_physics 'lodf', the outage of any one contingency line overloads no monitored line.

        |net flow + lodf[outage, line] × net flow of the line that is out| ≤ connection_emergency_capacity

    The injections stay as they are. An outage that would split the network is passed over. With candidate lines, the
    flows after an outage are those of the network that is built.
    """
    network = Network.of(commodity)
    if not network or commodity["commodity_physics"] != "lodf":
        return
    outages = _outages(network)
    ratings = _ratings(network) if outages else {}
    if not ratings:
        return
    limits = OutageLimits(network, outages, ratings)
    is_held, reason = limits.effects > 0, None
    if any(link.elements[1] == _BINDING for link in commodity.model.system.all("report__output")):
        is_held[:], reason = False, "report"
    elif not network.candidates and (tolerance := commodity["commodity_lodf_tolerance"]):
        is_held, reason = limits.effects > tolerance, "tolerance"
    for outage in outages if network.candidates else ():
        yield from _with_candidates(limits, outage, is_limited=reason is None)
    is_held[:, network.candidates] = False
    first = is_held & _largest_effects(limits)
    yield from limits.statements(limits.numbers_of(first))
    limits.is_lazy = is_held & ~first
    if limits.is_lazy.any():
        yield Lazy(limits)
    commodity.model.readings.append(partial(_binding, limits))
    if reason:
        commodity.model.inspections.append(partial(_overloads, limits, reason))


def _outages(network: Network) -> list[Outage]:
    connections = [line.connection for line in network.lines]
    lines = [number for number, connection in enumerate(connections) if connection["connection_contingency"]]
    if not lines:
        cause = "no line has connection_contingency, so 'lodf' checks no outage and acts as 'ptdf'"
        network.commodity.warn("commodity_physics", cause, "Set connection_contingency on the lines that may fail.")
        return []
    factors = network.bypass_factors(np.array([*network.candidates, *lines]))
    of_candidates, outages, radial = factors[:, :, : len(network.candidates)], [], []
    for place, line in enumerate(lines, len(network.candidates)):
        own = factors[:, :, place : place + 1]
        detour = -own[:, line : line + 1]
        is_meshed = detour > _RADIAL
        if np.any(network.topologies[:, line] & ~is_meshed.ravel()):
            radial.append(connections[line])
        if not is_meshed.any():
            continue
        if not network.candidates:
            outages.append(Outage(line, [network.net_flow(line)], own / np.where(is_meshed, detour, np.inf)))
            continue
        is_candidate = line in network.candidates
        switched = network.candidates if is_candidate else [*network.candidates, line]
        causes = [_variable(network, each, line, "connection_rerouted_flow", -np.inf, np.inf) for each in switched]
        outages.append(
            Outage(line, causes, is_meshed * (of_candidates if is_candidate else np.dstack([of_candidates, own])))
        )
    if radial:
        cause = f"its outage would split the network, so that is not checked{_more(len(radial))}"
        radial[0].warn("connection_contingency", cause, "Set it to false, or add a second path.")
    return outages


def _ratings(network: Network) -> dict[int, Rating]:
    """Of a line's flows, the one with the least emergency capacity counts."""
    t, ratings, unrated = network.grid, {}, []
    for number in np.flatnonzero(network.is_monitored).tolist():
        line, own = network.lines[number], []
        for flow in (flow for flow in line.flows if EMERGENCY in flow):
            conversion = 1.0 if line.connection.is_two_way else flow.value("connection_conv_cap_to_flow", t)
            is_there = network.in_service[number] & network.holds
            own.append(Rating(np.where(is_there, flow.limit(EMERGENCY, t) * conversion, np.inf), flow))
        if own:
            least = min(own, key=lambda rating: rating.limit.min())
            ratings[number] = Rating(np.min([rating.limit for rating in own], axis=0), least.flow)
        else:
            unrated.append(line.connection)
    if unrated:
        cause = f"it has no {EMERGENCY}, so nothing limits its flow after an outage{_more(len(unrated))}"
        unrated[0].warn("connection_monitored", cause, f"Set {EMERGENCY} on one of its flows.")
    return ratings


def _more(lines: int) -> str:
    return "" if lines == 1 else f"; the same holds for {lines - 1:,} more line{'s' * (lines > 2)}"


def _largest_effects(limits: OutageLimits) -> Flags:
    """By outage and line: for each line, the few outages that move the most flow onto it."""
    count = min(max(_FIRST_ROWS // (2 * len(limits.ratings) * limits.network.grid.size), 1), _FIRST_OUTAGES)
    chosen = np.zeros(limits.effects.shape, dtype=bool)
    np.put_along_axis(chosen, np.argsort(-limits.effects, axis=0, kind="stable")[:count], True, axis=0)
    return chosen


def _variable(network: Network, line: int, outage: int, name: str, lower: float, upper: float) -> Expr:
    owner = AfterOutage(network.lines[line].connection, network.lines[outage].connection)
    return Variable(owner, name, network.grid, lower=lower, upper=upper)(network.grid)


def _with_candidates(limits: OutageLimits, outage: Outage, is_limited: bool) -> Statements:
    """After the outage, as before it, a candidate either follows its angles or carries nothing."""
    network, t, out = limits.network, limits.network.grid, limits.network.lines[outage.line].connection
    happens = network.holds & outage.factors[:, outage.line].any(axis=1)[network.topology_at]
    # No line gains more than the one that is out carried.
    largest = network.largest_flows + network.largest_flows[outage.line]
    bounds = network.largest_bypassed(largest, outage.line)
    for number, rerouted in zip(network.candidates, outage.causes, strict=False):
        if number == outage.line:
            continue
        connection, is_built = network.lines[number].connection, network.is_built(number)
        about, flow = AfterOutage(connection, out), limits.flow_after(outage, number)
        bypassed = network.bypassed[number](t) + rerouted
        for sign in (1.0, -1.0):
            yield Rows(t, sign * bypassed <= bounds[number] * (1 - is_built), "connection_bypassed_flow", about)
            yield Rows(t, (sign * flow <= largest[number] * is_built).where(happens), "connection_is_built", about)
            if is_limited and number in limits.ratings:
                limit, rated = limits.ratings[number]
                # Where part of a line can be built, the part must not be next to nothing.
                share = 1.0 if connection.has_integer_count(t) else connection.count(t)
                for count in (1.0,) if isinstance(share, float) else (1.0, share):
                    yield Rows(t, at_most(sign * flow, limit, count).where(happens), EMERGENCY, AfterOutage(rated, out))
    yield from _line_is_out(limits, outage, happens)


def _line_is_out(limits: OutageLimits, outage: Outage, happens: Flags) -> Statements:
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
                side[each] = _variable(network, number, line, "side_of_split", 0.0, 1.0)
        for sign in (1.0, -1.0):
            most = network.largest_flows[line] * (1 - side[ends[line]])
            yield Rows(t, (sign * flow <= most).where(now), "connection_contingency", out)
            for number in links:
                relation = sign * (side[starts[number]] - side[ends[number]]) <= 1 - network.is_built(number)
                yield Rows(t, relation.where(now), "side_of_split", AfterOutage(network.lines[number].connection, out))


def _binding(limits: OutageLimits, values: Floats) -> Iterator[Derived]:
    lines = limits.network.lines
    for outage, after in zip(limits.outages, limits.flows_after(values), strict=True):
        binds = (np.abs(after) >= limits.limits * (1 - TOLERANCE)) & (after != 0)
        for line in np.flatnonzero(binds.any(axis=1)).tolist():
            key = lines[outage.line].connection.name, lines[line].connection.name
            yield Derived(_BINDING, key, limits.network.grid, Expr(constant=1.0 * binds[line]))


def _overloads(limits: OutageLimits, reason: str, values: Floats) -> Iterator[Mistake]:
    """What the limits that were left out let through."""
    network, t = limits.network, limits.network.grid
    found = []
    for outage, after in zip(limits.outages, limits.flows_after(values), strict=True):
        excess = np.where(np.abs(after) > limits.limits * (1 + 10 * TOLERANCE), np.abs(after) - limits.limits, 0.0)
        line, point = np.unravel_index(np.argmax(excess), excess.shape)
        found += [(excess[line, point], outage.line, int(line), int(point))] if excess.any() else []
    if not found:
        return
    excess, out, line, point = max(found)
    limit = limits.limits[line, point]
    worst = (
        f"the outage of {network.lines[out].connection.name} at {t.clock.text(t.start[point])} would put "
        f"{network.lines[line].connection.name} {excess:,.4g} above its {EMERGENCY} of {limit:,.6g}"
    )
    worst += f", the worst of {len(found):,} outages that overload a line" * (len(found) > 1)
    entity = network.commodity.entity
    if reason == "tolerance":
        cause, fix = f"small factors are dropped, so {worst}", "Set it to 0 to hold every limit."
        yield entity.mistake("commodity_lodf_tolerance", cause, fix)
    else:
        cause = f"as in SpineOpt, a report of {_BINDING} lifts the limits after an outage, so {worst}"
        yield entity.mistake("commodity_physics", cause, f"Remove {_BINDING} from report__output to hold them.")
