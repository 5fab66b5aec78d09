"""How much of its capacity each connection uses."""

from collections.abc import Iterator, Sequence

import numpy as np

from spinelike._report.case import Case, once_per_case
from spinelike._report.charts.assets import in_service
from spinelike._report.tracks import Branch, Track
from spinelike._system.entities import Entity
from spinelike._system.flows import FlowName

_OPPOSITE = {"from_node": "to_node", "to_node": "from_node"}
# A share of its capacity from which a connection counts as full.
FULL = 0.999


@once_per_case
def loadings(case: Case) -> dict[str, Track]:
    """The net flow ÷ the available capacity, at the fuller end. NaN while there is no capacity."""
    rated: dict[str, list[Entity]] = {}
    for direction in _OPPOSITE:
        for flow in case.system.all(f"connection__{direction}"):
            if "connection_capacity" in flow:
                rated.setdefault(flow.elements[0], []).append(flow)
    found = {}
    for name, flows in rated.items():
        if shares := list(_shares(case, case.system.get("connection", name), flows)):
            points = max(shares, key=lambda share: np.nan_to_num(share.values).max()).points
            found[name] = Track(points, np.fmax.reduce([share.values for share in shares if share.points is points]))
    return found


def _shares(case: Case, connection: Entity, rated: list[Entity]) -> Iterator[Track]:
    name = connection.name
    limits = {
        FlowName("connection", name, flow.elements[1], flow.entity_class.partition("__")[2]): flow for flow in rated
    }
    if connection.peek("connection_type") == "lossless_bidirectional":
        # It has no losses, so each direction is seen in full where it arrives.
        limits = {
            flow.name: rated[0] for flow in case.flows_of.get(("connection", name), ()) if flow.is_output
        } | limits
    for flow, limit in limits.items():
        forth, back = case.parts(flow), case.parts(flow._replace(direction=_OPPOSITE[flow.direction]))
        if not forth:
            continue
        points = max((part.track.points for part in forth), key=lambda each: len(each.start))
        step = np.searchsorted(points.steps.start, points.start)
        net, count = np.zeros(len(step)), np.zeros(len(step))
        branches: Sequence[Branch | None] = case.branches or [None]
        for branch in branches:
            is_on = np.isin(points.scenario, branch.scenarios) if branch else slice(None)
            rates = sum(part.sign * forth[0].sign * part.track.on(points.steps, branch) for part in (*forth, *back))
            net[is_on] = np.maximum(rates, 0.0)[step[is_on]]
            count[is_on] = in_service(case, "connection", name, points.steps, branch)[step[is_on]]
        capacity = count * case.value(connection, "connection_availability_factor", points).values
        for parameter in ("connection_capacity", "connection_conv_cap_to_flow"):
            capacity = capacity * case.value(limit, parameter, points).values
        yield Track(points, net / np.where(capacity > 1e-9, capacity, np.nan))
