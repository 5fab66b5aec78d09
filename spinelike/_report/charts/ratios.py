"""What a unit's parameters say of two of its flows, worked out apart from the solver's equations."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import Case
from spinelike._report.tracks import Points
from spinelike._system.flows import RATIO_PARAMETERS, FlowName, Tie

_AT_MINIMUM = "ratio_at_minimum_load"


class Law(NamedTuple):
    """The corners of the line that two flows of one online unit lie on, or beside.

    `corners[flow][k, t]` is that flow at corner k, by the parameters at point t.
    """

    sense: str
    corners: dict[FlowName, Floats]
    # Whether the line depends on how many units are online: if it bends, or misses the origin.
    needs_commitment: bool
    # Whether a start adds to a flow.
    has_start_flow: bool


def laws(case: Case, ties: list[Tie], points: Points, fallback: dict[FlowName, float]) -> Iterator[Law]:
    """A law for each ratio. `fallback` has each flow's size where no capacity gives one.

    Ratios to a throughput are joined into those between inputs and outputs.
    """
    through: dict[FlowName, list[Law]] = {}
    for tie in ties:
        if law := _Ratio(case, tie, points).law(fallback[tie.second]):
            if law.sense == "fix" and case.is_throughput(tie.second.node):
                through.setdefault(tie.second, []).append(law)
            else:
                yield law
    for throughput, own in through.items():
        yield from _joined(case, throughput, own)


def is_product(case: Case, flow: FlowName) -> bool:
    return flow.direction == "to_node" and any(map(case.carries_energy, case.leaves("node", flow.node)))


def _joined(case: Case, throughput: FlowName, own: list[Law]) -> Iterator[Law]:
    corners = {flow: values for law in own for flow, values in law.corners.items() if flow != throughput}
    inputs = [flow for flow in corners if flow.direction == "from_node" and case.carries_energy(flow.node)]
    if not inputs or len(corners) < 2 or len({values.shape for values in corners.values()}) > 1:
        yield from own
        return
    fuel = max(inputs, key=lambda flow: np.nanmax(corners[flow]))
    product = next((flow for flow in corners if is_product(case, flow)), fuel)
    flags = any(law.needs_commitment for law in own), any(law.has_start_flow for law in own)
    for flow in sorted(corners.keys() - {fuel}, key=lambda flow: (not is_product(case, flow), flow)):
        other = product if flow in inputs else fuel
        yield Law("fix", {flow: corners[flow], other: corners[other]}, *flags)


class _Ratio:
    """flow 1 = Σ ratio × segment of flow 2 + coefficient, for one unit online."""

    def __init__(self, case: Case, tie: Tie, points: Points) -> None:
        self._case, self._tie, self._points = case, tie, points
        self._sense = tie.ratio[:3]

    def _of_link(self, parameter: str, segment: int = 0) -> Floats:
        return self._case.value(self._tie.entity, parameter, self._points, segment).values

    def _of_flow(self, flow: FlowName, parameter: str) -> Floats:
        entity = self._case.system.find(flow.entity_class, flow.owner, flow.node)
        return self._case.value(entity, parameter, self._points).values

    def _of_unit(self, flow: FlowName, parameter: str) -> Floats:
        return self._case.value(self._case.system.find("unit", flow.owner), parameter, self._points).values

    def _range(self, flow: FlowName) -> tuple[Floats, Floats]:
        """A flow at minimum load and at full load; NaN without a capacity."""
        top = self._of_flow(flow, "unit_capacity") * self._of_flow(flow, "unit_conv_cap_to_flow")
        top = np.where(np.isfinite(top), top, np.nan)
        return top * np.nan_to_num(self._of_flow(flow, "minimum_operating_point")), top

    def law(self, fallback: float) -> Law | None:
        tie = self._tie
        no_load = self._of_link(self._coefficient())
        is_listed = isinstance(listed := tie.entity.peek(tie.ratio), tuple) and len(listed) > 1
        is_part_load = self._sense == "fix" and _AT_MINIMUM in tie.entity
        if is_listed:
            first, second = self._segments()
        elif is_part_load:
            first, second = self._part_load()
        else:
            first, second = self._straight(no_load, fallback)
        corners = {tie.first: first + no_load, tie.second: second}
        if not np.isfinite(first + no_load + second).all(axis=0).any():
            return None
        for flow in corners:
            if is_product(self._case, flow):
                corners[flow] = corners[flow] * self._of_unit(flow, "efficiency_factor")
        needs_commitment = is_listed or is_part_load or bool(no_load.any() or second[0].any())
        start_flow = tie.entity.values.get("unit_start_flow") or tie.entity.values.get("start_flow")
        return Law(self._sense, corners, needs_commitment, bool(start_flow) and self._sense == "fix")

    def _coefficient(self) -> str:
        ratio = self._tie.ratio
        names = (name for name, (own, *_) in RATIO_PARAMETERS.items() if own == ratio != name)
        return next(names, f"{self._sense}_units_on_coefficient")

    def _straight(self, no_load: Floats, fallback: float) -> tuple[Floats, Floats]:
        ratio = self._of_link(self._tie.ratio)
        low, top = self._range(self._tie.second)
        if self._sense == "fix" and not self._case.is_throughput(self._tie.second.node):
            implied = (np.array(self._range(self._tie.first)) - no_load) / np.where(ratio > 0, ratio, np.nan)
            low, top = np.fmax(low, implied[0]), np.fmin(top, implied[1])
        second = np.array([np.nan_to_num(low).clip(min=0), np.where(np.isnan(top), fallback, top)])
        return ratio * second, second

    def _part_load(self) -> tuple[Floats, Floats]:
        ratios = np.array([self._of_link(_AT_MINIMUM), self._of_link(self._tie.ratio)])
        if np.isfinite(self._of_flow(self._tie.second, "minimum_operating_point")).any():
            second = np.array(self._range(self._tie.second))
            return ratios * second, second
        first = np.array(self._range(self._tie.first))
        return first, first / np.where(ratios > 0, ratios, np.nan)

    def _segments(self) -> tuple[Floats, Floats]:
        """Segments filled in order. A group whose members have the segments has no one curve."""
        flow = self._tie.second
        entity = self._case.system.find(flow.entity_class, flow.owner, flow.node)
        shares = entity.peek("operating_points") if entity else None
        low, top = self._range(flow)
        edges = np.outer([0.0, *(shares if isinstance(shares, tuple) else [np.nan])], top)
        edges *= self._of_unit(flow, "unit_availability_factor")
        second = np.maximum(edges, low)
        first = np.zeros_like(second)
        for segment, (start, end) in enumerate(pairwise(edges)):
            first += self._of_link(self._tie.ratio, segment) * (np.clip(second, start, end) - start)
        return first, second
