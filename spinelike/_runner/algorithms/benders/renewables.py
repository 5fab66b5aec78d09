"""The renewable share: how far a plan is from it, and what more would have to be built."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spinelike._data.outcome import Finding
from spinelike._data.values import Floats
from spinelike._errors import place
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.rules.benders import SHARE, SHARE_SLACK, demanding_nodes, renewable_flows
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.expression import Term, finite_or
from spinelike._timeline.grid import Grid

_TOLERANCE = 1e-7


@dataclass
class _Share:
    wanted: float
    # The master's column for what may be missing, if that has a price.
    slack: int | None
    # What one more of each of the master's columns would yield.
    slopes: Floats
    demand: float = 0.0
    output: float = 0.0

    @property
    def missing(self) -> float:
        missing = self.wanted * self.demand - self.output
        return missing if missing > _TOLERANCE * self.demand else 0.0


class Shares:
    """Sums over the weighted windows, without their look-ahead, for each commodity that asks for a share."""

    def __init__(self, master: WindowProblem) -> None:
        slacks = {
            variable.key[0]: variable.first for variable in master.model.variables if variable.name == SHARE_SLACK
        }
        self._shares = {
            each.name: _Share(each.constant(SHARE), slacks.get(each.name), np.zeros_like(master.problem.cost))
            for each in master.model.components("commodity", (SHARE,))
        }

    def add(self, window: WindowProblem, values: Floats, weight: float) -> None:
        for commodity in window.model.components("commodity", (SHARE,)):
            share = self._shares[commodity.name]
            for node in demanding_nodes(commodity):
                share.demand += weight * float(np.sum(node.demand(node.grid) * _hours(node.grid)))
            for flow in renewable_flows(commodity):
                rate = flow.rate(flow.grid).evaluate(values, flow.grid.size)
                share.output += weight * float(rate @ _hours(flow.grid))
                _add_slopes(share.slopes, flow, rate, values, weight)

    def limits(self, point: Floats) -> Iterator[tuple[Floats, float]]:
        """For each share that is missed, coefficients and the least that their product with a plan must be."""
        for share in (share for share in self._shares.values() if share.missing):
            coefficients = share.slopes.copy()
            if share.slack is not None:
                coefficients[share.slack] = 1.0
            yield coefficients, share.missing + float(share.slopes @ point)

    def settle(self, point: Floats) -> bool:
        """Write what is missing into the plan's slack columns. False if a share without a slack is missed."""
        for share in self._shares.values():
            if share.slack is not None:
                point[share.slack] = share.missing
        return not self.findings()

    def findings(self) -> list[Finding]:
        return [
            Finding(
                "shortfall",
                f"{place('commodity', (name,), SHARE)} asks for {share.wanted:.4g}, and renewable units supply only"
                f" {share.output / share.demand:.4g} of the demand. The share is met by investing, "
                "not by changing the dispatch:"
                f" add renewable candidates, lower it, or set {SHARE}_slack_penalty",
                name,
                SHARE,
                amount=share.missing,
            )
            for name, share in self._shares.items()
            if share.missing and share.slack is None
        ]


def _hours(t: Grid) -> Floats:
    return t.weight * t.duration * (1.0 if t.kept is None else t.kept)


def _add_slopes(slopes: Floats, flow: UnitFlow, rate: Floats, values: Floats, weight: float) -> None:
    """More capacity yields more only where what there is runs in full."""
    unit, t = flow.unit, flow.grid
    if not (investment := unit.investment):
        return
    # A flow without a capacity of its own may have that of a group of nodes.
    limiting = [each for each in unit.flows if flow in each.parts and "unit_capacity" in each] or [flow]
    capacity = finite_or(limiting[0].capacity(t), 0.0)
    used = rate if limiting[0] is flow else limiting[0].rate(t).evaluate(values, t.size)
    is_full = used >= capacity * unit.count(t).evaluate(values, t.size) * (1 - 1e-6) - 1e-9
    gain: Term = investment.available(t).terms[0].scaled(weight * capacity * is_full * _hours(t))
    sources = unit.model.given[investment.available][gain.columns - investment.available.first]
    np.add.at(slopes, sources[sources >= 0], np.broadcast_to(gain.coefficient, sources.shape)[sources >= 0])
