"""Multi-year economics as SpineOpt has them: what later costs are worth, and what part of an investment is paid."""

import numpy as np

from spinelike._data.values import DAY, Duration, Floats, Ints, Series
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.periods import period_weight
from spinelike._linear.expression import Numbers
from spinelike._timeline.calendar import after, count_steps, steps, years_of
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample

MODE = "multiyear_economic_discounting"
_YEAR = Duration(months=12)


def operating_discount(component: Component, t: Grid) -> Numbers:
    """What an operating cost in each slice counts for."""
    if component.model.periods:
        return period_weight(component, t, discounted=True)
    if MODE not in component.model.system.model or component.asset is None:
        return 1.0
    study = component.model.components("model")[0]
    study.refuse_rolling(MODE)
    start, end = int(t.slices.start[0]), int(t.slices.end[-1])
    if study[MODE] == "consecutive_years":
        origin = min((int(own.start[0]) for own in component.model.timeline.blocks.slices.values()), default=start)
        years = _years(origin, after(end, _YEAR))
        return sample(Series(years, _factor(study, _rate(study, t, years), years_of(years))), t)
    periods = component.model.timeline.grid(component.asset.investment_blocks, None, unbroken=True).slices
    if start < periods.start[0] or end > periods.end[-1]:
        cause = f"with milestone_years, the investment slices must cover all costs of '{component.asset.name}'"
        raise study.entity.error(MODE, cause, "Extend its investment temporal block.")
    sums = [
        _factor(study, rate, years_of(_years(first, last))).sum()
        for first, last, rate in zip(periods.start, periods.end, _rate(study, t, periods.start), strict=True)
    ]
    return sample(Series(np.append(periods.start, periods.end[-1]), np.array([*sums, 0.0])), t)


def milestone_share(component: Component, t: Grid) -> Numbers:
    """With milestone years a slice's discount already adds up its years, so a long slice counts as one year."""
    if component.model.system.model.peek(MODE) != "milestone_years":
        return 1.0
    year = np.array([after(int(start), _YEAR) - start for start in t.start])
    return np.where(t.end - t.start >= 1.5 * year, year / (t.end - t.start), 1.0)


def investment_discount(asset: Asset, t: Grid) -> Numbers:
    """The share of its cost that an investment in each slice is charged: its annuities within the horizon."""
    study = asset.model.components("model")[0]
    if study[MODE] is None:
        return 1.0
    study.refuse_rolling(MODE)
    rates = np.broadcast_to(study.value("discount_rate", t), t.size)
    if f"{asset.noun}_investment_econ_lifetime" not in asset:
        return _factor(study, rates, years_of(t.start))
    life = _whole_years(asset, f"{asset.noun}_investment_econ_lifetime")
    lead = _whole_years(asset, f"{asset.noun}_lead_time")
    if lead:
        cause = "it spreads the payments and, as in SpineOpt, does not delay when the investment can be used"
        asset.warn(f"{asset.noun}_lead_time", cause, f"Limit candidate_{asset.noun}s over time to delay it.")
    own_rates = np.broadcast_to(asset.value(f"{asset.noun}_discount_rate_technology_specific", t), t.size)
    # Payments start in each year of the lead time in equal parts, and each part runs for the economic lifetime.
    age = np.arange(lead + life + 1)
    due = np.maximum(np.minimum(age, max(lead, 1) - 1) - np.maximum(age - life + 1, 0) + 1, 0) / max(lead, 1)
    last_year = years_of(np.array([asset.model.horizon_end]))
    shares = np.empty(t.size)
    for point, (vintage, rate, own_rate) in enumerate(zip(years_of(t.start), rates, own_rates, strict=True)):
        payments = due * _factor(study, rate, vintage + age)
        shares[point] = annuity(own_rate or rate, life) * payments[vintage + age <= last_year].sum()
    return shares


def annuity(rate: float, years: float) -> float:
    """The equal payment at the start of each year that pays off 1."""
    return float(rate / (1 + rate) / (1 - (1 + rate) ** -years) if rate else 1 / years)


def _years(start: int, end: int) -> Ints:
    return steps(start, count_steps(start, end, _YEAR), _YEAR)


def _rate(study: Component, t: Grid, times: Ints) -> Floats:
    """The discount rate at these times; past the horizon, the last one."""
    times = np.minimum(times, t.slices.start[-1])
    points = Points(t.clock, times, times + 1, np.zeros(len(times), dtype=np.int64))
    return np.broadcast_to(study.value("discount_rate", points), len(times))


def _factor(study: Component, rate: Numbers, years: Ints) -> Floats:
    base = study["discount_year"] or study["model_start"]
    return np.asarray((1.0 + rate) ** -(years - years_of(np.array([base.seconds]))), dtype=np.float64)


def _whole_years(asset: Asset, parameter: str) -> int:
    duration = asset[parameter]
    if duration.seconds or duration.months % 12:
        nearest = max(round(duration.months / 12 + duration.seconds / (365 * DAY)), 1)
        cause = f"{duration} is not a whole number of years, which discounting needs"
        raise asset.entity.error(parameter, cause, f"Write it as '{nearest}Y'.")
    return int(duration.months // 12)
