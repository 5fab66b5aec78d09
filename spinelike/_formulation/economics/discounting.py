"""What a slice of operation counts for: the years that it stands for, and their discount."""

import numpy as np

from spinelike._data.values import Duration, Floats, Ints, Series
from spinelike._formulation.economics.conventions import SPINEOPT, URBS, discounting_of, has_milestone_years, study_of
from spinelike._formulation.economics.interest import present_value
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Numbers, sums_by
from spinelike._timeline.calendar import after, count_steps, steps, years_between
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample

_YEAR = Duration(months=12)


def operating_discount(component: Component, t: Grid) -> Numbers:
    """What an operating cost in each slice counts for."""
    if component.model.periods:
        return period_weight(component, t, discounted=True)
    if component.asset is None or not discounting_of(component):
        return 1.0
    return (_by_milestone if has_milestone_years(component) else _by_year)(component.asset, t)


def period_weight(component: Component, t: Grid, *, discounted: bool = False) -> Numbers:
    """How often each slice counts, beyond its weight, so that the slices of a period fill its years."""
    model = component.model
    if not model.periods:
        return 1.0
    discounting_of(component)  # It refuses what periods cannot be combined with.
    study, periods = study_of(component), model.periods.slices
    period = periods.holding(t.start)
    if (outside := (period < 0) | (t.end > periods.end[period])).any():
        cause = (
            f"the slice at {t.clock.text(t.start[np.argmax(outside)])} of '{component.name}' is not within one "
            "investment period"
        )
        raise study.entity.error(
            URBS.switch,
            cause,
            "Change the slices of model__default_investment_temporal_block so that one of them contains it.",
        )
    modelled = sums_by(period, model.timeline.years.share(t), len(periods)) / t.paths
    years = years_between(periods.start, periods.end)
    if (modelled == 0).any() and component.asset:
        cause = f"it has no time slice in the period from {t.clock.text(periods.start[np.argmin(modelled)])}"
        component.asset.warn(
            "", f"{cause}, so operation in that period costs nothing", "Give each period a temporal block."
        )
    worth = yearly_payments(study, periods.start, years) if discounted else years
    return np.asarray(worth[period] / np.where(modelled > 0, modelled, np.inf)[period])


def yearly_payments(study: Component, start: Ints, years: Numbers) -> Floats:
    """What 1 counts for under urbs's convention, if it is paid for so many years, the first time at `start`."""
    rate = study[URBS.discount_rate]
    return present_value(rate, years, in_advance=True) * URBS.discount(study, rate, start)


def milestone_share(component: Component, t: Grid) -> Numbers:
    """With milestone years a slice's discount already adds up its years, so a long slice counts as one year."""
    if not has_milestone_years(component):
        return 1.0
    year = np.array([after(int(start), _YEAR) - start for start in t.start])
    return np.where(t.end - t.start >= 1.5 * year, year / (t.end - t.start), 1.0)


def _by_year(asset: Asset, t: Grid) -> Numbers:
    study, blocks = study_of(asset), asset.model.timeline.blocks.slices.values()
    origin = min((int(own.start[0]) for own in blocks), default=int(t.slices.start[0]))
    years = _years(origin, after(int(t.slices.end[-1]), _YEAR))
    return sample(Series(years, SPINEOPT.discount(study, _rate(study, t, years), years)), t)


def _by_milestone(asset: Asset, t: Grid) -> Numbers:
    """A slice counts once for each year of its investment slice."""
    study, periods = study_of(asset), asset.model.timeline.grid(asset.investment_blocks, None, unbroken=True).slices
    if t.slices.start[0] < periods.start[0] or t.slices.end[-1] > periods.end[-1]:
        cause = (
            f"with milestone_years, the investment slices of '{asset.name}' must cover all the time in "
            "which it has costs"
        )
        raise study.entity.error(SPINEOPT.switch, cause, "Extend its investment temporal block.")
    sums = [
        SPINEOPT.discount(study, rate, _years(first, last)).sum()
        for first, last, rate in zip(periods.start, periods.end, _rate(study, t, periods.start), strict=True)
    ]
    return sample(Series(np.append(periods.start, periods.end[-1]), np.array([*sums, 0.0])), t)


def _years(start: int, end: int) -> Ints:
    return steps(start, count_steps(start, end, _YEAR), _YEAR)


def _rate(study: Component, t: Grid, times: Ints) -> Floats:
    """The discount rate at these times; past the horizon, the last one."""
    times = np.minimum(times, t.slices.start[-1])
    points = Points(t.clock, times, times + 1, np.zeros(len(times), dtype=np.int64))
    return SPINEOPT.rate(study, points)
