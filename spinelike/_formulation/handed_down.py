"""What a stage has solved, as series that its children are held to."""

from collections.abc import Iterable

import numpy as np

from spinelike._data.dataset import Elements
from spinelike._data.values import Floats, Ints, Series
from spinelike._formulation.parts.variable import Variable
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample


class Trajectory:
    """One variable over all of a stage's windows. Each value is stamped at its slice's start."""

    def __init__(self) -> None:
        # For each window, the slices' starts and the values by stochastic scenario; under None, the expected ones.
        self._windows: list[tuple[Ints, dict[str | None, Floats]]] = []
        self._end = 0
        self._series: dict[str | None, Series] = {}

    def extend(self, variable: Variable, values: Floats, is_last: bool) -> None:
        """Add a window. Only the last keeps its look-ahead."""
        grid, keep_until = variable.grid, variable.grid.clock.window.keep_until
        points, solved, count = grid.decisions, variable.solved(values), len(grid.slices)
        slices, likelihood = grid.slices.holding(points.start), np.asarray(grid.per_decision(grid.probability))
        in_all = np.bincount(slices, likelihood, count)
        expected = np.bincount(slices, likelihood * solved, count) / np.where(in_all > 0, in_all, np.nan)
        by_scenario: dict[str | None, Floats] = {None: expected}
        for number in np.unique(points.scenario):
            own = by_scenario[grid.clock.tree.names[number]] = np.full(count, np.nan)
            own[slices[points.scenario == number]] = solved[points.scenario == number]
        kept = slice(None) if is_last or keep_until is None else grid.slices.start < keep_until
        self._windows.append((grid.slices.start[kept], {name: own[kept] for name, own in by_scenario.items()}))
        self._end = int(grid.slices.end[-1])

    def at(self, points: Points) -> Floats:
        """Its mean over each slice, and NaN beyond its end. A scenario that the stage lacks gets the expected value."""
        targets = np.array(sample(self._in(None), points))
        for number in np.unique(points.scenario):
            own = sample(self._in(points.clock.tree.names[number]), points)
            targets = np.where((points.scenario == number) & ~np.isnan(own), own, targets)
        return targets

    def _in(self, scenario: str | None) -> Series:
        if scenario not in self._series:
            values = np.concatenate([own.get(scenario, own[None] * np.nan) for _, own in self._windows])
            # A block with a date for its start is in every window, and the last of them counts.
            times, last = np.unique(np.concatenate([starts for starts, _ in self._windows])[::-1], return_index=True)
            # The last value still holds for a slice that starts right at the end.
            self._series[scenario] = Series(np.append(times, self._end + 1), np.append(values[::-1][last], np.nan))
        return self._series[scenario]


class StageResults(dict[tuple[str, Elements], Trajectory]):
    """By a variable's name and key."""

    def extend(self, variables: Iterable[Variable], values: Floats, is_last: bool) -> None:
        for variable in variables:
            self.setdefault((variable.name, variable.key), Trajectory()).extend(variable, values, is_last)
