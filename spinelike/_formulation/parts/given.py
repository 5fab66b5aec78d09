"""The investments and retirements in a window of a Benders run, which the master's plan fixes."""

from typing import TYPE_CHECKING

import numpy as np

from spinelike._formulation.parts.variable import Variable
from spinelike._timeline.grid import Grid

if TYPE_CHECKING:
    from spinelike._formulation.parts.asset import Asset


def masters_variable(asset: "Asset", name: str) -> Variable | None:
    """None for a decision that only a stage has."""
    master = asset.model.assignments.master
    return master.model.variables_by_name.get((name, asset.key)) if master else None


def given_grid(asset: "Asset", name: str) -> Grid:
    source = masters_variable(asset, name)
    if source and source.grid.decisions.size > len(source.grid.slices) and asset.model.is_rolling:
        cause = (
            "its investments differ between stochastic scenarios, which Benders with rolling windows cannot handle, "
            "as the scenario tree starts again in each window"
        )
        raise asset.entity.error("", cause, "Give its investments a stochastic structure with one scenario.")
    return asset.model.timeline.following(source.grid if source else None, asset.investment_structure)


def given_variable(asset: "Asset", name: str, t: Grid, *, is_level: bool = False) -> Variable:
    """A level, such as the number in service, lasts through the master's slice. A change happens at its start."""
    columns, plan = np.full(t.decisions.size, -1), asset.model.carry.master_values
    if source := masters_variable(asset, name):
        decisions = source.grid.decisions_at(t.decisions)
        holds = (decisions >= 0) & (is_level | (source.grid.decisions.start[decisions] == t.decisions.start))
        columns = np.where(holds, source.first + decisions, -1)
    values = np.zeros(t.size) if plan is None else np.append(plan, 0.0)[columns][t.decision]
    initial = 0.0 if is_level else None
    # Its fix_ values are the master's to keep.
    given = Variable(asset, name, t, lower=values, upper=values, is_investment=True, fixed_as="plan", initial=initial)
    given.initial_parameter = f"initial_{name}"
    asset.model.given[given] = columns
    return given
