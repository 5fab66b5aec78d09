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
    if count == 1 and extremes:
        representative[:whole] = extremes[0]
        return Selection(stretch, representative)
    values = _scaled(by_period(profiles.values))
    if profiles.availability is not None:
        # Periods of little supply decide the backup and the stores, so they count as much as all series together.
        shortfall = _shortfall(demands[0] if demands else None, by_period(profiles.availability))
        extremes.insert(1, int(np.argmax(shortfall)))
        scarcity = _scaled(np.broadcast_to(shortfall[:, None, None] ** 2, (*values.shape[:2], 1)))
        values = np.concatenate([values, scarcity * np.sqrt(values.shape[2])], axis=2)
    extremes = list(dict.fromkeys(extremes))[: min(max(count // 3, 1), count - 1)]
    others = np.setdiff1d(np.arange(whole), extremes)
    clusters = _clusters(values[others], count - len(extremes))
    representative[others] = others[_centres(values[others], clusters)][clusters]
    return Selection(stretch, representative)


def _scaled(values: Floats) -> Floats:
    """Each series with a range of 1. `values` are by period, step and series."""
    spread = np.ptp(values, axis=(0, 1))
    return np.asarray(values / np.where(spread > 0, spread, 1.0))


def _shortfall(demand: Floats | None, availability: Floats) -> Floats:
    """For each period, the demand that is left over if the weather supplies all of it on average."""
    need = 1.0 if demand is None or demand.mean() <= 0 else demand.mean(axis=1) / demand.mean()
    return np.asarray(np.maximum(need - availability.mean(axis=1) / (availability.mean() or 1.0), 0.0))


def _clusters(values: Floats, count: int) -> Ints:
    """For each period, the number of its cluster."""
    try:
        import tsam
    except ImportError:
        fix = "Install it with: pip install tsam 'highspy>=1.16.1'"
        raise InputError(Mistake("cluster", "it needs the package tsam, which is not installed", fix)) from None
    values = values[:, :, np.ptp(values, axis=(0, 1)) > 0]
    periods, steps, series = values.shape
    if count == 1 or not series:
        return np.asarray(np.arange(periods) * count // periods)
    if not hasattr(tsam, "aggregate"):
        from tsam.periodAggregation import aggregatePeriods  # tsam 2

        *_, clusters = aggregatePeriods(values.reshape(periods, -1), count, clusterMethod="hierarchical")
        return np.unique(clusters, return_inverse=True)[1]
    import pandas as pd

    # The clustering knows only the order of steps, so they are passed as hours.
    index = pd.date_range("2000-01-01", periods=periods * steps, freq="h")
    frame = pd.DataFrame(values.reshape(-1, series), index, [str(number) for number in range(series)])
    weights = (frame.max() - frame.min()).to_dict()
    found = tsam.aggregate(frame, count, period_duration=steps, weights=weights, preserve_column_means=False)
    return np.unique(found.cluster_assignments, return_inverse=True)[1]


def _centres(values: Floats, clusters: Ints) -> Ints:
    """For each cluster, a member near its middle, chosen so that together they keep each series' total.

    The series stay as they are, so they cannot be rescaled to their totals as is usual.
    """
    members = [np.flatnonzero(clusters == number) for number in range(clusters.max() + 1)]
    shares = np.array([len(own) for own in members]) / len(clusters)
    distances = [((values[own] - values[own].mean(axis=0)) ** 2).mean(axis=1).sum(axis=1) for own in members]
    centres = np.array([own[np.argmin(distance)] for own, distance in zip(members, distances, strict=True)])
    means = values.mean(axis=1)
    for _ in range(_ROUNDS):
        for number, own in enumerate(members):
            errors = (
                shares @ means[centres] - means.mean(axis=0) + shares[number] * (means[own] - means[centres[number]])
            )
            centres[number] = own[
                np.argmin(shares[number] * distances[number] + _WEIGHT_OF_TOTALS * (errors**2).sum(axis=1))
            ]
    return centres
