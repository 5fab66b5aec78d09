"""Choosing representative periods for a scenario, and stating them as an alternative."""

from dataclasses import dataclass, field, replace

import numpy as np

from spinelike._clustering.accuracy import SeriesError, series_errors
from spinelike._clustering.alternative import AlternativeWriter
from spinelike._clustering.chronology import Chronology
from spinelike._clustering.profiles import profiles_of
from spinelike._clustering.selection import select
from spinelike._data.dataset import Dataset
from spinelike._data.values import Duration, format_time
from spinelike._errors import InputError, Mistake
from spinelike._formulation.model import WindowModel
from spinelike._runner.context import prepare


@dataclass(frozen=True)
class Clustering:
    """What `cluster` wrote. `scenario` is also the name of the alternative."""

    scenario: str
    # Each representative period's start, and how many periods it stands for.
    periods: dict[str, int]
    # How far each series is off, the largest error first.
    errors: list[SeriesError] = field(repr=False)
    warnings: list[Mistake] = field(repr=False)


def cluster(dataset: Dataset, scenario: str, count: int, length: Duration, name: str) -> tuple[Clustering, Dataset]:
    """The choice, and what to merge into the database to have it as the scenario `name`."""
    first = prepare(dataset, scenario)[1]
    model = first.model
    chronology = Chronology(model, length)
    profiles = profiles_of(model, chronology)
    selections = [select(stretch, profiles, count) for stretch in chronology.stretches]
    writer = AlternativeWriter(dataset, model, chronology, name)
    additions = writer.write(selections, [*dataset.scenarios.get(scenario, ()), name])
    clustered = prepare(_merged(dataset, additions), name)[1]
    _require_same_hours(model, clustered.model)
    known = {(warning.where, warning.fix) for warning in first.warnings}
    new = [warning for warning in clustered.warnings if (warning.where, warning.fix) not in known]
    periods = {
        format_time(int(selection.stretch.periods.start[chosen]), model.system.utc_offset): int(repeats)
        for selection in selections
        for chosen, repeats in zip(*np.unique(selection.representative, return_counts=True), strict=True)
    }
    warnings = [*chronology.warnings, *writer.warnings, *new]
    return Clustering(name, periods, series_errors(profiles, selections), warnings), additions


def _merged(dataset: Dataset, additions: Dataset) -> Dataset:
    entities = {name: dataset.entities.get(name, {}) | own for name, own in additions.entities.items()}
    return replace(
        dataset,
        entities=dataset.entities | entities,
        values=dataset.values | additions.values,
        groups=dataset.groups | additions.groups,
        alternatives=list(dict.fromkeys([*dataset.alternatives, *additions.alternatives])),
        scenarios=dataset.scenarios | additions.scenarios,
        activity=dataset.activity | additions.activity,
    )


def _require_same_hours(whole: WindowModel, clustered: WindowModel) -> None:
    """Blocks that share some of their slices multiply their weights, which no choice of weights can undo."""
    for name, node in whole.nodes.items():
        if node.own_flows:
            before, after = (
                t.slice_weights @ (t.slices.end - t.slices.start) for t in (node.grid, clustered.nodes[name].grid)
            )
            if not np.isclose(before, after):
                cause = f"with representative periods its slices would count {after / before:.3g} times as much as now"
                raise InputError(node.entity.mistake("", cause, "Give each of its temporal blocks one resolution."))
