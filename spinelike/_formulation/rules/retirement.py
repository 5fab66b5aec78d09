"""Closing existing units to save their fixed cost."""

import numpy as np

from spinelike._formulation.economics.conventions import discounting_of, study_of
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Rows, Statements, check, rule
from spinelike._linear.expression import Expr, Numbers, at_most
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points


@rule("unit", when="retirable_units", uses=("number_of_units", "unit_retirement_variable_type"))
def retirement(unit: Unit) -> Statements:
    """Existing units can retire for good at the start of an investment slice. They then have no capacity or fixed cost.

        units_retired = units_retired before + units_retiring ≤ retirable_units,  units_retired ≤ number_of_units

    If number_of_units falls over time, units that have already retired can count towards that fall.
    """
    if not (retirement := unit.retirement):
        return
    t, retired = retirement.grid, retirement.retired
    change = retirement.retiring(t)
    if np.any(fall := _fall(unit, t)):
        change -= Variable(unit, "retired_units_expiring", t, upper=fall, is_investment=True)(t)
    yield Rows(t, retired(t) == retired(t.before) + change, "units_retired_transition")
    if not retirement.planned:
        yield Rows(t, at_most(retired(t), unit.limit("retirable_units", t)))
    t = unit.model.timeline.refined(unit.grid, t) if unit.varies("number_of_units") else t
    yield Rows(t, retired(t) <= Expr(constant=unit.existing(t)), "number_of_units")


def _fall(unit: Unit, t: Grid) -> Numbers:
    """By how much number_of_units falls from the end of the slice before to the end of each slice."""
    if not unit.varies("number_of_units"):
        return 0.0

    def at_end(slices: Grid) -> Numbers:
        last = unit.value_or_nan("number_of_units", Points(t.clock, slices.end - 1, slices.end, slices.scenario))
        return np.where(np.isnan(last), unit.value_or_nan("number_of_units", slices), last)

    return np.fmax(at_end(t.before) - at_end(t), 0.0)


@rule("unit", when="unit_retirement_cost")
def retirement_cost(unit: Unit) -> Statements:
    """Closing a unit is paid for once, and is discounted as an investment made at that time would be.

    cost = unit_retirement_cost × units_retiring
    """
    if retirement := unit.retirement:
        t, study = retirement.grid, study_of(unit)
        price = unit.value("unit_retirement_cost", t)
        if convention := discounting_of(unit):
            price = price * convention.discount(study, convention.rate(study, t), t.start)
        # The objective multiplies by the slice's weight, but a unit closes only once.
        weights = t.on_every_path(t.slice_weights)
        price = price / np.where(weights > 0, weights, 1.0)
        yield Cost("unit_retirement_costs", "unit_retirement_cost", t, price * retirement.retiring(t), "investment")


@check("unit", when="retirable_units")
def retirement_saves(unit: Unit) -> None:
    if not (retirement := unit.retirement) or retirement.planned:
        return
    has_rating = any("unit_capacity" in flow for flow in unit.flows)
    if not unit.has_capacity:
        cause = "the unit has no capacity, so it is unlimited whether or not it retires"
        unit.warn("retirable_units", cause, "Set unit_capacity.")
    elif not np.any(unit.existing(unit.grid)):
        unit.warn("retirable_units", "it has no effect, as no unit exists", "Set number_of_units.")
    elif not (unit.is_nonzero("unit_annual_cost") or (has_rating and unit.is_nonzero("fom_cost"))):
        cause = "the unit has no fixed cost to save, so an idle one may or may not retire"
        unit.warn("retirable_units", cause, "Set fom_cost or unit_annual_cost.")
    elif (gap := unit.model.timeline.first_gap(retirement.grid, unit.grid)) is not None:
        cause = f"no investment slice covers {unit.grid.clock.text(gap)}, so retired units are in service then"
        unit.warn("retirable_units", cause, "Extend its investment temporal block.")
