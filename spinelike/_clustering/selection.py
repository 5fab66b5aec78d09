"""Which period stands for which."""

from typing import NamedTuple

import numpy as np

from spinelike._clustering.chronology import Stretch
from spinelike._clustering.profiles import Profiles
from spinelike._data.values import Floats, Ints
from spinelike._errors import InputError, Mistake

# How much an error in the series' totals counts, against the distance between a period and its representative.
_WEIGHT_OF_TOTALS = 100.0
_ROUNDS = 3


class Selection(NamedTuple):
    stretch: Stretch
    # For each period, the number of the one that stands for it.
    representative: Ints


def select(stretch: Stretch, profiles: Profiles, count: int) -> Selection:
    """So many periods, of which the extreme ones stand only for themselves."""
    sizes = np.diff(stretch.steps)
    whole = int(np.sum(sizes == sizes[0]))
    representative = np.arange(len(sizes))
    if whole <= count:
        return Selection(stretch, representative)

    def by_period(values: Floats) -> Floats:
        return values[stretch.steps[0] : stretch.steps[whole]].reshape(whole, sizes[0], *values.shape[1:])

    demands = [by_period(demand) for demand in profiles.demands]
    extremes = [int(np.argmax(demand.max(axis=1))) for demand in demands]
    if profiles.availability is not None:
        # The period of least supply for its demand decides the backup that is built.
        need = demands[0].mean(axis=1) if demands and demands[0].min() > 0 else 1.0
        extremes.insert(1, int(np.argmin(by_period(profiles.availability).mean(axis=1) / need)))
    extremes = list(dict.fromkeys(extremes))[: max(count // 3, min(count - 1, 1))]
    others = np.setdiff1d(np.arange(whole), extremes)
    values = by_period(profiles.values)
    if count == 1 and demands:
        representative[:whole] = np.argmax(demands[0].max(axis=1))
    else:
        clusters = _clusters(values[others], count - len(extremes))
        representative[others] = others[_centres(values[others], clusters)][clusters]
    return Selection(stretch, representative)


def _clusters(values: Floats, count: int) -> Ints:
    """For each period, the number of its cluster. `values` are by period, step and series."""
    try:
        import tsam
    except ImportError:
        fix = "Install it with: pip install tsam"
        raise InputError(Mistake("cluster", "it needs the package tsam, which is not installed", fix)) from None
    import pandas as pd

    periods, steps, series = values.shape
    if count == 1 or not series:
        return np.arange(periods) * count // periods
    # The clustering knows only the order of steps, so they are passed as hours.
    index = pd.date_range("2000-01-01", periods=periods * steps, freq="h")
    frame = pd.DataFrame(values.reshape(-1, series), index, [str(number) for number in range(series)])
    found = tsam.aggregate(frame, count, period_duration=steps, preserve_column_means=False)
    return np.unique(found.cluster_assignments, return_inverse=True)[1]


def _centres(values: Floats, clusters: Ints) -> Ints:
    """For each cluster, a member near its middle, chosen so that together they keep each series' total.

    The series stay as they are, so they cannot be rescaled to their totals as is usual.
    """
    spread = np.ptp(values, axis=(0, 1))
    scaled = values / np.where(spread > 0, spread, 1.0)
    members = [np.flatnonzero(clusters == number) for number in range(clusters.max() + 1)]
    shares = np.array([len(own) for own in members]) / len(clusters)
    distances = [((scaled[own] - scaled[own].mean(axis=0)) ** 2).mean(axis=1).sum(axis=1) for own in members]
    centres = np.array([own[np.argmin(distance)] for own, distance in zip(members, distances, strict=True)])
    means = scaled.mean(axis=1)
    for _ in range(_ROUNDS):
        for number, own in enumerate(members):
            errors = (
                shares @ means[centres] - means.mean(axis=0) + shares[number] * (means[own] - means[centres[number]])
            )
            centres[number] = own[
                np.argmin(shares[number] * distances[number] + _WEIGHT_OF_TOTALS * (errors**2).sum(axis=1))
            ]
    return centres
