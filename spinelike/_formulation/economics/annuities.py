"""What part of an investment's cost is paid within the horizon."""

import numpy as np

from spinelike._data.values import DAY, Floats, Ints
from spinelike._formulation.economics.conventions import SPINEOPT, URBS, Convention, discounting_of, study_of
from spinelike._formulation.economics.discounting import yearly_payments
from spinelike._formulation.economics.interest import annuity
from spinelike._formulation.parts.asset import Asset
from spinelike._linear.expression import Numbers
from spinelike._timeline.calendar import years_between, years_of
from spinelike._timeline.grid import Grid


def share_paid(asset: Asset, t: Grid, *, only_years_begun: bool = False) -> Numbers:
    """For an investment in each slice: its annuity × the discounted years in which that is due, or else all of it.

    With `only_years_begun`, no more annuities are due than years of service begin within the horizon.
    """
    convention, study = _convention(asset), study_of(asset)
    if convention is None:
        return 1.0
    payback_time = convention.payback_time.format(asset.noun)
    if payback_time not in asset:
        return convention.discount(study, convention.rate(study, t), t.start)
    interest = asset.value(convention.interest_rate.format(asset.noun), t)
    life: Numbers
    if convention.by_calendar_year:
        life, rate = _whole_years(asset, payback_time), convention.rate(study, t)
        interest = np.where(interest == 0, rate, interest)
        due = _calendar_years_due(asset, t, life, rate, only_years_begun)
    else:
        life = asset.value(payback_time, t)
        due = _modelled_years_due(asset, t, life)
    return annuity(interest, life, in_advance=convention.in_advance) * due


def rolling_rent(asset: Asset, t: Grid) -> Numbers | None:
    """The annuity for each duration unit, if it is paid as the windows go by. Only given investments can be paid so."""
    payback_time = URBS.payback_time.format(asset.noun)
    if not (asset.model.is_rolling and payback_time in asset):
        return None
    interest, life = asset.value(URBS.interest_rate.format(asset.noun), t), asset.value(payback_time, t)
    return annuity(interest, life, in_advance=URBS.in_advance) / asset.model.timeline.years.length(t)


def _convention(asset: Asset) -> Convention | None:
    """urbs's annuity works without discounting too, so an asset can choose it by itself."""
    parameter = URBS.payback_time.format(asset.noun)
    if parameter not in asset:
        return discounting_of(asset)
    asset.refuse_rolling(parameter, "later windows would use the investment without paying")
    if SPINEOPT.switch in study_of(asset):
        fix = f"Use {SPINEOPT.payback_time.format(asset.noun)}, or {URBS.switch}."
        raise asset.entity.error(parameter, f"it cannot be combined with {SPINEOPT.switch}", fix)
    return URBS


def _calendar_years_due(asset: Asset, t: Grid, life: int, rates: Floats, only_years_begun: bool) -> Floats:
    """Each calendar year counts in full, up to and including that of model_end."""
    lead = _whole_years(asset, f"{asset.noun}_lead_time")
    if lead:
        cause = (
            "it only spreads the annuity payments and, as in SpineOpt, does not delay when the investment can be used"
        )
        asset.warn(
            f"{asset.noun}_lead_time",
            cause,
            f"For a delay, give candidate_{asset.noun}s as a time series that is 0 until the earliest date of service.",
        )
    # Payments start in each year of the lead time in equal parts, and each part runs for the economic lifetime.
    age = np.arange(lead + life + 1.0)[:, None]
    due = np.maximum(np.minimum(age, max(lead, 1) - 1) - np.maximum(age - life + 1, 0) + 1, 0) / max(lead, 1)
    is_within = years_of(t.start) + age <= years_of(np.array([asset.model.horizon_end]))
    if only_years_begun:
        is_within &= age < years_between(t.start, np.full(t.size, asset.model.horizon_end))
    return np.asarray((due * is_within * SPINEOPT.discount(study_of(asset), rates, t.start, age)).sum(axis=0))


def _modelled_years_due(asset: Asset, t: Grid, life: Numbers) -> Floats:
    """The years, or parts of one, that the rest of the horizon stands for."""
    model = asset.model
    if model.periods:
        left = years_between(t.start, np.full(t.size, model.periods.end[-1]))
        return yearly_payments(study_of(asset), t.start, np.minimum(life, left))
    ends, years = _operating_years(asset)
    left = np.append(np.cumsum(years[::-1])[::-1], 0.0)[np.searchsorted(ends, t.start, "right")]
    # What lasts less than a year is bought again within it.
    return np.minimum(np.maximum(life, 1.0), left)


def _operating_years(asset: Asset) -> tuple[Ints, Floats]:
    """The end of each slice of operation, and the years that it stands for. A Benders master asks its windows."""
    own, ends, years = asset.model.timeline, [], []
    for timeline, weight in asset.model.assignments.weighted_windows or [(own, 1.0)]:
        t = asset.grid if timeline is own else own.counterpart(asset.grid, timeline)
        assert t
        share = (weight * timeline.years.share(t) * (1.0 if t.kept is None else t.kept))[: len(t.slices)]
        ends.append(np.minimum(t.slices.end, t.clock.window.keep_until or t.slices.end))
        years.append(share)
    return np.concatenate(ends), np.concatenate(years)


def _whole_years(asset: Asset, parameter: str) -> int:
    duration = asset[parameter]
    if duration.seconds or duration.months % 12:
        nearest = max(round(duration.months / 12 + duration.seconds / (365 * DAY)), 1)
        cause = f"{duration} is not a whole number of years, which discounting needs"
        raise asset.entity.error(parameter, cause, f"Write it as '{nearest}Y'.")
    return int(duration.months // 12)
