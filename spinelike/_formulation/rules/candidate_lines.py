"""Lines under PTDF that are in the network only if they are built."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow_bounds import FlowBounds
from spinelike._formulation.parts.line import Line
from spinelike._formulation.parts.network import Network
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, total

_INTACT = "connection_intact_flow"
_HOLDING_INTACT = (f"fix_{_INTACT}", f"{_INTACT}_non_anticipativity_time")


@rule("commodity", when="commodity_physics", uses=("use_connection_intact_flow", "candidate_connections"))
def candidate_line(commodity: Component) -> Statements:
    """A candidate line under PTDF is in the network if any of it is built, and has no effect on the flows if not.

        net flow = connection_reactance_base / connection_reactance × difference of angles − bypassed flow
        |bypassed flow| ≤ M × (1 − is built)
        |net flow| ≤ its largest flow × is built

    The bypassed flow cancels the first term while the line is not built. M is the largest value of that term that the
    capacities of the other lines allow.
    """
    network = Network.of(commodity)
    if not (network and network.candidates):
        return
    t, bounds = network.grid, FlowBounds(network)
    for number, most in bounds.bypassed().items():
        connection, is_built = network.lines[number].connection, network.is_built(number)
        bypassed, flow = network.bypassed[number](t), network.net_flow(number)
        for sign in (1.0, -1.0):
            yield Rows(t, sign * bypassed <= most * (1 - is_built), "connection_bypassed_flow", connection)
            if not bounds.is_rated[number]:
                relation = sign * flow <= bounds.flows[number] * is_built
                yield Rows(t, relation.where(network.holds), "connection_is_built", connection)
        investment, switch = connection.investment, network.switches[number]
        if investment and switch is not investment.available:
            own = investment.grid
            count, candidates = investment.available(own), connection.limit("candidate_connections", own)
            if not np.isfinite(candidates).all():
                cause = "under PTDF a line that may stay unbuilt needs a finite number of candidates"
                raise connection.entity.error(
                    "candidate_connections", cause, "Give the largest number that could be built."
                )
            yield Rows(own, count <= candidates * switch(own), "connection_is_built", connection)
            if investment.integer:
                yield Rows(own, count >= switch(own), "connection_is_built", connection)


@rule("commodity", when="commodity_physics", uses=("use_connection_intact_flow", f"fix_{_INTACT}"))
def intact_flow(commodity: Component) -> Statements:
    """A line's intact flow is what it would carry, for the same injections, if every candidate line were built.

    net intact flow = Σ ptdf[line, node] with all candidates × injection at the node

    It is computed after the solve, and is part of the problem only where fix_connection_intact_flow is set.
    """
    if not (network := Network.of(commodity)):
        return
    monitored = np.flatnonzero(network.is_monitored).tolist()
    held = [number for number in monitored if _is_held(network.lines[number])]
    if not (held or network.candidates) or not network.model.system.model["use_connection_intact_flow"]:
        return
    t, factors = network.grid, network.bypass_factors(np.array(network.candidates, dtype=np.int64))
    for number in held:
        line = network.lines[number]
        leaves, arrives, leaves_back, arrives_back = (Variable(flow, _INTACT, t)(t) for flow in line.flows)
        net = (leaves - leaves_back == _net_intact(network, factors, number)).where(network.holds)
        for relation in (net, leaves == arrives, leaves_back == arrives_back):
            yield Rows(t, relation, _INTACT, line.connection)
    if network.candidates:
        network.model.readings.append(partial(_intact_flows, network, factors, sorted({*monitored} - {*held})))


def _is_held(line: Line) -> bool:
    return any(parameter in flow for flow in line.flows for parameter in _HOLDING_INTACT)


def _net_intact(network: Network, factors: Floats, number: int) -> Expr:
    bypassed = (variable(network.grid) for variable in network.bypassed.values())
    shifts = (network.over_time(factors[:, number, place]) * flow for place, flow in enumerate(bypassed))
    return network.net_flow(number) - total(shifts)


def _intact_flows(network: Network, factors: Floats, numbers: list[int], values: Floats) -> Iterator[Derived]:
    t = network.grid
    for number in numbers:
        net = np.where(network.holds, _net_intact(network, factors, number).evaluate(values, t.size), np.nan)
        for flow, sign in zip(network.lines[number].flows, (1, 1, -1, -1), strict=True):
            yield Derived(_INTACT, flow.key, t, Expr(constant=np.maximum(sign * net, 0)))
