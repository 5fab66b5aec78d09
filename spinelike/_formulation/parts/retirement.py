"""The existing units that a plan may close."""

from typing import TYPE_CHECKING

import numpy as np

from spinelike._data.plan import PlannedAsset
from spinelike._formulation.parts.given import given_grid, given_variable
from spinelike._formulation.parts.planned import planned_bounds
from spinelike._formulation.parts.variable import Variable

if TYPE_CHECKING:
    from spinelike._formulation.parts.asset import Asset


class Retirement:
    """Units retire at the starts of their investment slices, and stay retired."""

    def __init__(self, unit: "Asset", planned: PlannedAsset | None) -> None:
        self.planned = planned
        self.integer = unit["unit_retirement_variable_type"] == "integer" and not planned
        if unit.model.assignments.master:
            self.grid = given_grid(unit, "units_retired")
            self.retired = given_variable(unit, "units_retired", self.grid, is_level=True)
            self.retiring = given_variable(unit, "units_retiring", self.grid)
            return
        self.grid = grid = unit.investment_grid(planned)
        lower, upper = planned_bounds(unit.entity, planned, grid)[1] if planned else (0.0, np.inf)
        self.retired = Variable(
            unit, "units_retired", grid, lower=lower, upper=upper, integer=self.integer, is_investment=True, initial=0.0
        )
        self.retiring = Variable(unit, "units_retiring", grid, is_investment=True)
