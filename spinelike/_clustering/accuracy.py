"""How far the series are off when each period is replaced by its representative."""

from typing import NamedTuple

import numpy as np

from spinelike._clustering.profiles import Profiles
from spinelike._clustering.selection import Selection


class SeriesError(NamedTuple):
    """`total` and `peak` are relative errors. The other two are root mean squares, as shares of the series' range."""

    series: str
    total: float
    peak: float
    duration_curve: float
    step_by_step: float


def series_errors(profiles: Profiles, selections: list[Selection]) -> list[SeriesError]:
    sources = np.concatenate(
        [
            np.arange(*selection.stretch.steps[chosen : chosen + 2])
            for selection in selections
            for chosen in selection.representative
        ]
    )
    errors = []
    for name, true in zip(profiles.names, profiles.values.T, strict=True):
        used, size = true[sources], np.abs(true)
        total, peak = (used.sum() - true.sum()) / size.sum(), (used.max() - true.max()) / size.max()
        pairs = ((np.sort(used), np.sort(true)), (used, true))
        curve, steps = (np.sqrt(np.mean((one - other) ** 2)) / np.ptp(true) for one, other in pairs)
        errors.append(SeriesError(name, *map(float, (total, peak, curve, steps))))
    return sorted(errors, key=lambda error: -error.duration_curve)
