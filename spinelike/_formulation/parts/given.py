"""The investments in a window of a Benders run, which the master's plan fixes."""

from typing import TYPE_CHECKING

import numpy as np

from spinelike._data.values import Ints
from spinelike._formulation.parts.variable import Variable
from spinelike._timeline.grid import Grid

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel
    from spinelike._formulation.parts.asset import Asset, Investment


def chosen_by(master: "WindowModel", asset: "Asset") -> "Investment | None":
    """None for a candidate that only a stage has."""
    entity_class = asset.entity.entity_class
    return master.asset(entity_class, asset.name).investment if master.system.find(entity_class, asset.name) else None


def given_variables(asset: "Asset", chosen: "Investment | None", t: Grid) -> dict[Variable, Ints]:
    """What is added, in service and retired, each with the master's column for each decision."""
    plan, variables = asset.model.carry.master_values, {}
    names = [f"{asset.noun}s_{name}" for name in ("invested", "invested_available", asset.retired_as)]
    stated = asset.entity.peek(f"initial_{names[1]}")
    initials = None, stated if isinstance(stated, float) else 0.0, None
    for name, columns, initial in zip(names, _columns(asset, chosen, t), initials, strict=True):
        values = np.zeros(t.size) if plan is None else np.append(plan, 0.0)[columns][t.decision]
        # Its fix_ values are the master's to keep.
        variable = Variable(
            asset, name, t, lower=values, upper=values, is_investment=True, fixed_as="plan", initial=initial
        )
        variables[variable] = columns
    return variables


def _columns(asset: "Asset", chosen: "Investment | None", t: Grid) -> list[Ints]:
    if not chosen:
        return [np.full(t.decisions.size, -1)] * 3
    if chosen.grid.decisions.size > len(chosen.grid.slices) and asset.model.is_rolling:
        cause = "its investments differ between stochastic scenarios, and those start anew in each Benders window"
        raise asset.entity.error("", cause, "Give its investments a stochastic structure with one scenario.")
    decisions = chosen.grid.decisions_at(t.decisions)
    # What is in service lasts through the master's slice. Adding and retiring happen at its start.
    lasts = decisions >= 0
    begins = lasts & (chosen.grid.decisions.start[decisions] == t.decisions.start)
    pairs = (chosen.added, begins), (chosen.available, lasts), (chosen.retired, begins)
    return [np.where(holds, variable.first + decisions, -1) for variable, holds in pairs]
