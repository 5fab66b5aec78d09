"""What an inspection is given, and what it finds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._data.dataset import Dataset
from spinelike._data.values import Floats
from spinelike._errors import Mistake, place
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow
from spinelike._linear.expression import Expr, Numbers
from spinelike._system.entities import Entity, System
from spinelike._system.flows import Flows, Tie, terms
from spinelike._timeline.grid import Grid

# Less than this share of the flows concerned is taken for the solver's rounding.
_NOISE = 1e-5
# And so is less than this share of the largest value in the solution.
_DUST = 1e-9


@dataclass(frozen=True)
class Stake:
    """An amount of energy that deserves a warning. `what` completes "12 MWh …"."""

    where: str
    what: str
    fix: str
    energy: float
    noise: float = 0.0
    # When it first happens, if that can be said.
    first: str = ""

    @property
    def counts(self) -> bool:
        return self.energy > self.noise

    def plus(self, later: "Stake") -> "Stake":
        energy, noise = self.energy + later.energy, max(self.noise, later.noise)
        return replace(self, energy=energy, noise=noise, first=self.first or later.first)

    def warning(self) -> Mistake:
        energy = f"{self.energy:,.0f}" if self.energy >= 1000 else f"{self.energy:.4g}"
        return Mistake(self.where, f"{energy} MWh {self.what}{f', first at {self.first}' * bool(self.first)}", self.fix)


class Wiring:
    """How the system's flows are tied and which are left out: the same in every window."""

    def __init__(self, dataset: Dataset, system: System) -> None:
        self.dataset, self.system = dataset, system

    @cached_property
    def ties(self) -> dict[str, list[Tie]]:
        """By unit, the ratios that one of its flows is in."""
        ties: dict[str, list[Tie]] = {}
        for tie in Flows(self.system).ties():
            if tie.parameter == tie.ratio:
                owners = (self.system.get("unit", flow.owner) for flow in (tie.first, tie.second))
                for name in {leaf.name for owner in owners for leaf in owner.leaves()}:
                    ties.setdefault(name, []).append(tie)
        return ties

    @cached_property
    def constrained(self) -> set[Entity]:
        """The flows in user constraints, which may tie them in any way."""
        flows = Flows(self.system)
        named = (name for owner in ("unit", "connection") for _, name in terms(self.system, owner, "user_constraint"))
        return {flow for name in named for flow in flows.under(name)}

    @cached_property
    def inactive_flows(self) -> dict[tuple[str, str], list[str]]:
        """By the class of a flow and its owner, the nodes of those that the scenario leaves out."""
        inactive: dict[tuple[str, str], list[str]] = {}
        for name in (*UNIT_FLOWS, *CONNECTION_FLOWS) if self.dataset.activity else ():
            for owner, node in sorted(self.dataset.entities.get(name, {}).keys() - self.system.entities[name].keys()):
                inactive.setdefault((name, owner), []).append(node)
        return inactive


class Inspected:
    """A solved window."""

    def __init__(self, wiring: Wiring, model: WindowModel, values: Floats, duals: Floats | None) -> None:
        self.wiring, self.model, self._values, self._duals = wiring, model, values, duals

    def may_pay_for_losses(self, node: Component) -> bool:
        """Whether its price is ever negative, or is not known."""
        if self._duals is None:
            return True
        blocks = zip(self.model.origins, self.model.builder.row_blocks, strict=True)
        prices = [self._duals[block.span] for origin, block in blocks if origin.is_balance and origin.component is node]
        return any(each.min() < -_DUST * np.abs(self._duals).max() for each in prices)

    def __call__(self, expression: Expr, t: Grid) -> Floats:
        return expression.evaluate(self._values, t.size)

    def rate(self, flow: Flow, t: Grid) -> Floats:
        return self(flow.rate(t), t)

    def moved(self, numbers: Numbers, source: Grid, target: Grid) -> Floats:
        return self(self.model.timeline.moved(Expr(constant=numbers), source, target), target)

    def following(self, flow: Flow, other: Flow, t: Grid) -> Floats:
        """A flow as it would be on finer slices, if it kept step with the other there."""
        if len(flow.grid.slices) >= len(other.grid.slices):
            return self.rate(flow, t)
        common = self.model.timeline.coarsest([flow.grid, other.grid])
        mean = self.moved(self.rate(other, common), common, t)
        ratio = self.moved(self.rate(flow, common), common, t) / np.where(mean > 0, mean, 1.0)
        return np.where(mean > 0, ratio * self.rate(other, t), self.rate(flow, t))

    @cached_property
    def _dust(self) -> float:
        return _DUST * float(np.max(np.abs(self._values), initial=0.0))

    def noise(self, scale: Numbers) -> float:
        return _NOISE * float(np.max(np.abs(scale))) + self._dust

    def stake(
        self, about: Component, parameter: str, t: Grid, energy: Floats, scale: Numbers, what: str, fix: str
    ) -> Stake:
        """The energy in each slice where it is positive, weighted like a cost and without the look-ahead."""
        weighted = np.where(energy > self.noise(scale), energy, 0.0) * self.weights(t)
        first = t.clock.text(int(t.start[weighted > 0].min())) if weighted.any() else ""
        return Stake(where(about, parameter), what, fix, float(weighted.sum()), first=first)

    @staticmethod
    def weights(t: Grid) -> Floats:
        weights = t.weight_by_path if t.paths > 1 else t.weight
        return weights if t.kept is None else weights * t.kept


def where(about: Component, parameter: str) -> str:
    return place(about.entity.entity_class, about.entity.elements, parameter)


def quoted(names: list[str]) -> str:
    return " and ".join(f"'{name}'" for name in dict.fromkeys(names))
