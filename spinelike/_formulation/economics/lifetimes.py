"""Which of the investments made are still in service."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._formulation.parts.asset import Asset, Investment
from spinelike._linear.expression import Expr
from spinelike._timeline.calendar import years_between


class Lifetime(NamedTuple):
    parameter: str
    # How the number in service compares with the sum of what was added and has not reached the end of its life.
    sense: str
    surviving: Expr


def lifetimes(asset: Asset, investment: Investment) -> Iterator[Lifetime]:
    """The technical lifetime, and among periods the years of depreciation, for each investment slice."""
    if investment.planned:
        return
    if (technical := f"{asset.noun}_investment_tech_lifetime") in asset:
        sense = asset[f"{asset.noun}_investment_lifetime_sense"]
        yield Lifetime(technical, sense, _added_within(asset, investment, technical, sense))
    if (depreciation := f"{asset.noun}_depreciation_years") in asset and asset.model.periods:
        yield Lifetime(depreciation, "==", _lasting_through(asset, investment, depreciation))


def _added_within(asset: Asset, investment: Investment, parameter: str, sense: str) -> Expr:
    added = investment.added
    # Under >=, free investments before the horizon would be 0. Leaving them out saves years of history.
    history_matters = sense != ">=" or added.fix_parameter in asset or added.initial_parameter in asset
    since = None if history_matters else asset.model.system.model["model_start"].seconds
    return added.sum_overlapping(investment.grid.last(asset[parameter], since))


def _lasting_through(asset: Asset, investment: Investment, parameter: str) -> Expr:
    t = investment.grid
    since, until = (years_between(np.full(t.size, t.start[0]), times) for times in (t.start, t.end))
    needed = since + asset[f"{asset.noun}_service_share"] * (until - since)
    needed = np.where(t.end == t.end[-1], until - 1, needed)
    lasts = since + asset.value(parameter, t)
    path = np.arange(t.size) // len(t.slices)
    counts = (path[:, None] == path) & (since <= since[:, None]) & (lasts >= needed[:, None] - 1e-9)
    rows, sources = np.nonzero(counts)
    return investment.added(t).combined(rows, sources, np.ones(len(rows)), t.size)
