"""What a window is handed by those before it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from spinelike._data.dataset import Elements
from spinelike._data.values import Floats
from spinelike._formulation.plans import Plan, plans_of
from spinelike._timeline.blocks import Slices
from spinelike._timeline.grid import Grid

if TYPE_CHECKING:
    from spinelike._formulation.handed_down import StageResults
    from spinelike._formulation.model import WindowModel
    from spinelike._formulation.parts.variable import Variable


class Account(NamedTuple):
    """A sum that runs on through the windows, such as what has been spent of a budget."""

    entity_class: str
    elements: Elements
    name: str
    # The start of the horizon, year or investment period that it is for.
    since: int


@dataclass(frozen=True)
class Carry:
    """It never changes, so a window can be built again from it, as Benders does. The first window's is empty."""

    # By a grid's key, the latest slices that have been solved.
    slices: Mapping[Hashable, Slices] = field(default_factory=dict)
    # By a variable's name and key, its values in those slices.
    history: Mapping[tuple[str, Elements], Floats] = field(default_factory=dict)
    # Likewise, what the window before planned for its look-ahead, if the variable is held to that.
    plans: Mapping[tuple[str, Elements], Plan] = field(default_factory=dict)
    # What earlier windows have entered in their ledgers.
    totals: Mapping[Account, float] = field(default_factory=dict)
    # What the stages that feed this model have solved, by their names.
    stages: Mapping[str, "StageResults"] = field(default_factory=dict)
    # Under Benders, the value of each of the master's columns.
    master_values: Floats | None = None

    def after(self, model: "WindowModel", values: Floats) -> "Carry":
        """The next window's carry: as much of this solved one as later ones can look back at."""
        keep_until = model.timeline.clock.window.keep_until
        assert keep_until is not None
        by_grid: dict[Grid, list[Variable]] = {}
        for variable in model.variables:
            if variable.lookback:
                by_grid.setdefault(variable.grid, []).append(variable)
        slices, history = {}, {}
        for grid, variables in by_grid.items():
            kept = grid.slices.start < keep_until
            earlier = self.slices.get(grid.key) or Slices(grid.start[:0], grid.end[:0])
            start = np.append(earlier.start, grid.slices.start[kept])
            end = np.append(earlier.end, np.minimum(grid.slices.end[kept], keep_until))
            # Twice the lookback leaves room for a longer month or slice next time.
            horizon = keep_until - 2 * max(variable.lookback for variable in variables)
            count = max(int(np.sum(end > horizon)), 1)
            slices[grid.key] = Slices(start[-count:], end[-count:])
            for variable in variables:
                key = variable.name, variable.key
                own = variable.solved(values)[grid.decision[: len(kept)][kept]]
                history[key] = np.append(self.history.get(key, ()), own)[-count:]
        added = {account: self.totals.get(account, 0.0) + kept(values) for account, kept in model.ledger.items()}
        return replace(
            self, slices=slices, history=history, plans=plans_of(model, values), totals={**self.totals, **added}
        )
