"""The rows of a budget: the one place that knows how a limit over the horizon meets a window."""

import numpy as np

from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import Budget, Rows
from spinelike._linear.expression import Expr, Numbers, all_finite, finite_or, total
from spinelike._timeline.grid import Grid


def budget_rows(component: Component, budget: Budget) -> Rows:
    is_annual = budget.over == "year"
    component.refuse_rolling(
        budget.parameter, "no window sees the whole year" if is_annual else "each window would get all of it"
    )
    t = component.model.timeline.years.grid(budget.t) if is_annual else budget.t.whole
    limit = component.limit(budget.parameter, t)
    allowed = finite_or(limit, 0.0) * (_share_of_year(component, budget, t) if is_annual else 1.0)
    relation = _spent(component, budget, t).compared(budget.sense, allowed)
    if not all_finite(limit):
        relation = relation.where(np.isfinite(limit))
    return Rows(t, relation, budget.parameter, budget=budget)


def _spent(component: Component, budget: Budget, t: Grid) -> Expr:
    if budget.over == "horizon":
        return total(own.sum(amount) for own, amount in budget.spent)
    if budget.over == "year":
        return total(component.model.timeline.moved(amount, own, t, "sum_starting_in") for own, amount in budget.spent)
    in_all = total(amount.weighted_sum(np.ones(own.size)) for own, amount in budget.spent)
    # The same sum for each branch.
    return in_all.combined(np.arange(t.size), np.zeros(t.size, dtype=np.int64), np.ones(t.size), t.size)


def _share_of_year(component: Component, budget: Budget, years: Grid) -> Numbers:
    """Slices that stand for part of a year get that part of its limit."""
    timeline = component.model.timeline
    return timeline.moved(Expr(constant=timeline.years.share(budget.t)), budget.t, years, "sum_starting_in").constant
