"""The existing units that a plan may close."""

import numpy as np

from spinelike._data.plan import PlannedAsset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.planned import planned_bounds
from spinelike._formulation.parts.variable import Variable
from spinelike._timeline.grid import Grid


class Retirement:
    """Units retire at the starts of their investment slices, and stay retired."""

    def __init__(self, unit: Component, grid: Grid, planned: PlannedAsset | None) -> None:
        self.grid, self.planned = grid, planned
        self.integer = unit["unit_retirement_variable_type"] == "integer" and not planned
        lower, upper = planned_bounds(unit.entity, planned, grid)[1] if planned else (0.0, np.inf)
        self.retired = Variable(
            unit, "units_retired", grid, lower=lower, upper=upper, integer=self.integer, is_investment=True, initial=0.0
        )
        self.retiring = Variable(unit, "units_retiring", grid, is_investment=True)
