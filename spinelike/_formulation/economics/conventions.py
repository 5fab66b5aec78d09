"""What SpineOpt and urbs do differently with money over the years, as inputs to one calculation."""

from dataclasses import dataclass

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._formulation.economics.interest import discount_factor
from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Numbers
from spinelike._timeline.calendar import years_between, years_of
from spinelike._timeline.points import Points


@dataclass(frozen=True)
class Convention:
    # The model's parameters that switch discounting on, and that give its rate.
    switch: str
    discount_rate: str
    # An asset's parameters for the years and the rate of its annuity. {} stands for unit, storage or connection.
    payback_time: str
    interest_rate: str
    # Whether an annuity is due at the start of each year, and not at its end.
    in_advance: bool
    # Whether time is counted in whole calendar years from discount_year, and not exactly from model_start.
    by_calendar_year: bool

    def rate(self, study: Component, t: Points) -> Floats:
        return np.broadcast_to(study.value(self.discount_rate, t), t.size)

    def discount(self, study: Component, rate: Numbers, times: Ints, years_later: Numbers = 0.0) -> Floats:
        """What 1 counts for in the objective, if it is paid at these times, or so many years later."""
        if self.by_calendar_year:
            base = study["discount_year"] or study["model_start"]
            waited = (years_of(times) - years_of(np.array([base.seconds]))).astype(np.float64)
        else:
            waited = years_between(np.full(len(times), study["model_start"].seconds), times)
        return discount_factor(rate, waited + years_later)


SPINEOPT = Convention(
    switch="multiyear_economic_discounting",
    discount_rate="discount_rate",
    payback_time="{}_investment_econ_lifetime",
    interest_rate="{}_discount_rate_technology_specific",
    in_advance=True,
    by_calendar_year=True,
)
URBS = Convention(
    switch="intertemporal_discount_rate",
    discount_rate="intertemporal_discount_rate",
    payback_time="{}_depreciation_years",
    interest_rate="{}_interest_rate",
    in_advance=False,
    by_calendar_year=False,
)


def study_of(component: Component) -> Component:
    """The entity of the class model."""
    return component.model.components("model")[0]


def discounting_of(component: Component) -> Convention | None:
    """The convention by which the model discounts, if it does."""
    study = study_of(component)
    chosen = [each for each in (URBS, SPINEOPT) if each.switch in study and study[each.switch] is not None]
    if not chosen:
        return None
    study.refuse_rolling(chosen[0].switch)
    if len(chosen) > 1:
        raise study.entity.error(URBS.switch, f"{SPINEOPT.switch} is set too", "Remove one of the two.")
    return chosen[0]


def has_milestone_years(component: Component) -> bool:
    return bool(component.model.system.model.peek(SPINEOPT.switch) == "milestone_years")
