"""Economics by the year as urbs has them: annuities, and periods through which a support year repeats."""

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Expr, Numbers, sums_by
from spinelike._timeline.calendar import years_between
from spinelike._timeline.grid import Grid

_RATE = "intertemporal_discount_rate"
_SPINEOPT_DISCOUNTING = "multiyear_economic_discounting"


def period_weight(component: Component, t: Grid, *, discounted: bool = False) -> Numbers:
    """How often each slice counts, beyond its weight, so that the slices of a period fill its years."""
    model = component.model
    if not model.periods:
        return 1.0
    study, periods = _study(component), model.periods.slices
    period = periods.holding(t.start)
    if (outside := (period < 0) | (t.end > periods.end[period])).any():
        cause = f"the slice at {t.clock.text(t.start[np.argmax(outside)])} of '{component.name}' is not within a period"
        raise study.entity.error(_RATE, cause, "Fit the slices of model__default_investment_temporal_block round it.")
    modelled = sums_by(period, model.timeline.years.share(t), len(periods)) / t.paths
    years = years_between(periods.start, periods.end)
    if (modelled == 0).any() and component.asset:
        cause = f"it has no time slice in the period from {t.clock.text(periods.start[np.argmin(modelled)])}"
        component.asset.warn("", f"{cause}, so that period is free", "Give each period a temporal block.")
    worth = _present_value(study, periods.start, years) if discounted else years
    return np.asarray(worth[period] / np.where(modelled > 0, modelled, np.inf)[period])


def share_paid(asset: Asset, t: Grid) -> Numbers:
    """The share of its cost that an investment in each slice is charged."""
    model, parameter = asset.model, f"{asset.noun}_depreciation_years"
    if parameter not in asset:
        return _present_value(_study(asset), t.start, None)
    asset.refuse_rolling(parameter, "later windows would use the investment without paying")
    if _SPINEOPT_DISCOUNTING in model.system.model:
        fix = f"Use {asset.noun}_investment_econ_lifetime, or intertemporal_discount_rate."
        raise asset.entity.error(parameter, f"it cannot be combined with {_SPINEOPT_DISCOUNTING}", fix)
    life = asset.value(parameter, t)
    annuity = 1 / _annuity_value(asset.value(f"{asset.noun}_interest_rate", t), life)
    if model.periods:
        left = years_between(t.start, np.full(t.size, model.periods.end[-1]))
        return annuity * _present_value(_study(asset), t.start, np.minimum(life, left))
    operating = asset.grid
    from_here_on = np.cumsum(model.timeline.years.share(operating)[len(operating.slices) - 1 :: -1])[::-1]
    left = np.append(from_here_on, 0.0)[np.searchsorted(operating.slices.end, t.start, "right")]
    # What lasts less than a year is bought again within it.
    return annuity * np.minimum(np.maximum(life, 1.0), left)


def still_in_service(asset: Asset, added: Expr, t: Grid) -> Expr:
    """For each investment slice, the sum of what was added and lasts through it."""
    since, until = (years_between(np.full(t.size, t.start[0]), times) for times in (t.start, t.end))
    needed = since + asset[f"{asset.noun}_service_share"] * (until - since)
    needed = np.where(t.end == t.end[-1], until - 1, needed)
    lasts = since + asset.value(f"{asset.noun}_depreciation_years", t)
    path = np.arange(t.size) // len(t.slices)
    counts = (path[:, None] == path) & (since <= since[:, None]) & (lasts >= needed[:, None] - 1e-9)
    rows, sources = np.nonzero(counts)
    return added.combined(rows, sources, np.ones(len(rows)), t.size)


def _study(component: Component) -> Component:
    study = component.model.components("model")[0]
    study.refuse_rolling(_RATE)
    if _SPINEOPT_DISCOUNTING in study:
        raise study.entity.error(_RATE, f"{_SPINEOPT_DISCOUNTING} is set too", "Remove one of the two.")
    return study


def _present_value(study: Component, start: Ints, years: Numbers | None) -> Floats:
    """What 1, paid at these times and at the start of each further one of so many years, is worth at model_start."""
    rate = study[_RATE]
    waited = years_between(np.full(len(start), study["model_start"].seconds), start)
    payments = 1.0 if years is None else (1 + rate) * _annuity_value(rate, years)
    return np.asarray(payments * (1 + rate) ** -waited)


def _annuity_value(rate: Numbers, years: Numbers) -> Floats:
    """What 1 at the end of each of so many years is worth now."""
    return np.where(rate == 0, years, -np.expm1(-years * np.log1p(rate)) / np.where(rate == 0, 1.0, rate))
