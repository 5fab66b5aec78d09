"""N-1 security: no single outage of a line overloads another."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.network import Flags, Network
from spinelike._formulation.parts.outages import EMERGENCY, TOLERANCE, Outage, OutageLimits, Rating
from spinelike._formulation.parts.rerouting import rerouting_rows, variable_after
from spinelike._formulation.registry import Lazy, Statements, rule
from spinelike._linear.expression import Expr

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

    The injections stay as they are. An outage that would split the network is not checked. With candidate lines, the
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
    if network.candidates:
        yield from rerouting_rows(limits, is_limited=reason is None)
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
        causes = [variable_after(network, each, line, "connection_rerouted_flow", -np.inf, np.inf) for each in switched]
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
        line, point = map(int, np.unravel_index(np.argmax(excess), excess.shape))
        found += [(excess[line, point], outage.line, line, point)] if excess.any() else []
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
