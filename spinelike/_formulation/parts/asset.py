"""What units, stores and connections have in common: there are some, and more can be added."""

from functools import cached_property, partial, reduce
from typing import ClassVar

import numpy as np

from spinelike._data.plan import PlannedAsset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.given import given_grid, given_variable
from spinelike._formulation.parts.investment_periods import InvestmentPeriods
from spinelike._formulation.parts.planned import planned_bounds
from spinelike._formulation.parts.retirement import Retirement
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.expression import Expr, Numbers
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points


class Asset(Component):
    # The word in its parameters' names: candidate_units, storage_investment_cost.
    noun: ClassVar[str]
    retired_as: ClassVar[str] = "decommissioned"

    @property
    def asset(self) -> "Asset":
        return self

    @cached_property
    def grid(self) -> Grid:
        """The slices in which it operates."""
        raise NotImplementedError

    @property
    def has_capacity(self) -> bool:
        """Whether how many there are limits a flow or a level."""
        raise NotImplementedError

    @cached_property
    def investment(self) -> "Investment | None":
        return Investment(self) if self.is_nonzero(f"candidate_{self.noun}s") else None

    @cached_property
    def retirement(self) -> Retirement | None:
        """Only units have the parameters for it."""
        if not self.is_nonzero("retirable_units"):
            return None
        planned = self.model.system.planned_retirements.get(self.entity)
        return Retirement(self, planned)

    @property
    def count_grids(self) -> list[Grid]:
        """The slices at whose starts a decision can change how many there are."""
        return [decision.grid for decision in (self.investment, self.retirement) if decision]

    def investment_grid(self, planned: PlannedAsset | None) -> Grid:
        cuts = planned.changes if planned else ()
        return self.model.timeline.grid(self.investment_blocks, self.investment_structure, unbroken=True, cuts=cuts)

    @property
    def investment_structure(self) -> str | None:
        link_class = f"{self.entity.entity_class}__investment_stochastic_structure"
        return self.model.assignments.structure(
            self.entity, link_class, "model__default_investment_stochastic_structure"
        )

    @property
    def investment_blocks(self) -> tuple[Entity, ...]:
        link_class = f"{self.entity.entity_class}__investment_temporal_block"
        return self.model.assignments.blocks(self.entity, link_class, "model__default_investment_temporal_block")

    def existing(self, t: Points) -> Numbers:
        return self.value(f"number_of_{self.noun}s", t, default=0.0 if self.investment else 1.0)

    def count(self, t: Grid) -> Expr:
        """How many there are: existing and not retired, and added."""
        count = Expr(constant=self.existing(t))
        if self.retirement:
            count -= self.retirement.retired(t)
        return self.investment.available(t) + count if self.investment else count

    def cut_at_investments(self, t: Grid) -> Grid:
        """Where to state a capacity: the mean count over a slice would let it be used before it is built."""
        return reduce(self.model.timeline.refined, self.count_grids, t)

    @property
    def count_varies(self) -> bool:
        return bool(self.count_grids) or self.varies(f"number_of_{self.noun}s")

    def max_count(self, t: Points) -> Numbers:
        """How many there can be. NaN where that is not known, as before the horizon."""
        number = f"number_of_{self.noun}s"
        existing = self.value_or_nan(number, t) if number in self else self.existing(t)
        return existing + self.value_or_nan(f"candidate_{self.noun}s", t) if self.investment else existing

    def has_integer_count(self, t: Points) -> bool:
        """Whether the count is always a whole number."""
        existing = self.existing(t)
        are_whole = all(decision.integer for decision in (self.investment, self.retirement) if decision)
        return bool(np.all(existing == np.round(existing))) and are_whole


def capacity_grids(assets: list[Asset]) -> list[Grid]:
    """Where to compare these assets' sizes: on their investment slices, or with none where they operate."""
    return [grid for asset in assets for grid in asset.count_grids] or [asset.grid for asset in assets]


class Investment:
    def __init__(self, asset: Asset) -> None:
        self.asset, model, noun = asset, asset.model, asset.noun
        self.planned = planned = model.system.planned.get(asset.entity)
        self.integer: bool = asset[f"{noun}_investment_variable_type"] == "integer"
        # For each slice, what earlier windows added in the same period.
        self.added_earlier: Numbers = 0.0
        if model.assignments.master:
            self.grid = given_grid(asset, f"{noun}s_invested")
            self.added = given_variable(asset, f"{noun}s_invested", self.grid)
            self.available = given_variable(asset, f"{noun}s_invested_available", self.grid, is_level=True)
            self.retired = given_variable(asset, f"{noun}s_{asset.retired_as}", self.grid)
            return
        self.grid = asset.investment_grid(planned)
        variable = partial(Variable, asset, grid=self.grid, integer=self.integer and not planned, is_investment=True)
        added, available = planned_bounds(asset.entity, planned, self.grid) if planned else [(0.0, np.inf)] * 2
        periods = InvestmentPeriods(asset, self.grid, asset.investment_blocks) if model.is_rolling else None
        self.added_earlier = periods.earlier if periods else 0.0
        fixed_less = periods.towards(f"fix_{noun}s_invested") if periods else 0.0
        self.added = variable(f"{noun}s_invested", lower=added[0], upper=added[1], fixed_less=fixed_less)
        if periods:
            periods.record(self.added)
        self.available = variable(f"{noun}s_invested_available", lower=available[0], upper=available[1], initial=0.0)
        self.retired = variable(f"{noun}s_{asset.retired_as}")
