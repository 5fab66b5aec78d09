"""The rows of a budget: the one place that knows how a limit over the horizon meets a window.

A rolling window's row bounds what it spends, look-ahead included, by what is due to it less what earlier windows spent.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import HOUR, Floats
from spinelike._errors import Mistake
from spinelike._formulation.carry import Account
from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import Budget, Rows, Spending
from spinelike._linear.expression import Expr, Numbers, all_finite, finite_or, total
from spinelike._timeline.points import Points

# As a share of the limit: what a solver's tolerances can leave over, or take too much.
_NOISE = 1e-7
_SHARING_FIX = {
    "by_time": "Lengthen window_duration, set budget_sharing to 'first_come', or solve without roll_forward.",
    "first_come": "Lengthen window_duration, set budget_sharing to 'by_time', or solve without roll_forward.",
}


def budget_rows(component: Component, budget: Budget) -> Rows:
    allowance, model = allowance_of(component, budget), component.model
    relation = allowance.spending.compared(budget.sense, allowance.left)
    if not all_finite(allowance.limit):
        relation = relation.where(np.isfinite(allowance.limit))
    if isinstance(allowance, _RollingAllowance):
        relation = relation.where(allowance.applies)
        model.ledger.update(allowance.entries())
        model.inspections.append(allowance.sharing_matters)
    if any(np.any(each.repeats != 1) for each in budget.spent):
        model.inspections.append(allowance.repeats_matter)
    return Rows(allowance.t, relation, budget.parameter, budget=budget)


def allowance_of(component: Component, budget: Budget) -> "Allowance":
    return (_RollingAllowance if component.model.is_rolling else Allowance)(component, budget)


class Allowance:
    """What may be spent in each of a budget's rows: one for each branch, and for an annual budget each year."""

    def __init__(self, component: Component, budget: Budget) -> None:
        self._component, self._budget, self._timeline = component, budget, component.model.timeline
        self._is_annual = budget.over == "year"
        self.t = self._timeline.years.grid(budget.t) if self._is_annual else budget.t.whole

    @cached_property
    def limit(self) -> Numbers:
        return self._component.limit(self._budget.parameter, self.t)

    @cached_property
    def left(self) -> Numbers:
        """Slices that stand for part of a year get that part of its limit."""
        return finite_or(self.limit, 0.0) * (self._years(1.0) if self._is_annual else 1.0)

    @cached_property
    def spending(self) -> Expr:
        return self._sum(lambda each: each.amount)

    def in_words(self, row: int) -> str:
        """How the row's amount follows from the limit. Nothing if they are the same."""
        if not self._is_annual or np.isclose(years := self._years(1.0)[row], 1.0):
            return ""
        hours = years * self._timeline.years.length(self.t)[row] * self.t.clock.unit / HOUR
        return f"prorated to {self._of(self.left, row):.7g} for the {hours:,.7g} h that the slices stand for"

    def repeats_matter(self, values: Floats) -> Iterator[Mistake]:
        """A warning if the limit would allow another answer, had the slices counted as often as their costs do."""
        limit, counted, repeated = self._of(self.limit, 0), *self._totals(values)
        noise, sign = _NOISE * max(abs(limit), np.abs(counted).max()), 1 if self._budget.sense == "<=" else -1
        matters = (sign * (repeated - limit) > noise) | (np.abs(counted - limit) <= noise)
        if (rows := np.flatnonzero(matters & (np.abs(repeated - counted) > noise))).size:
            cause = (
                f"as in SpineOpt, it counts each slice once, whatever its weight: that gives {counted[rows[0]]:.7g}, "
                f"but over the time that the slices stand for the flow is {repeated[rows[0]]:.7g}, against {limit:.7g}"
            )
            fix = "Set weigh_cumulated_flows on the model to count the weights."
            yield self._component.entity.mistake(self._budget.parameter, cause, fix)

    def _totals(self, values: Floats) -> tuple[Floats, Floats]:
        """What is spent over the horizon, with each slice once and with its repeats."""
        return self._solved(values, lambda _: 1.0), self._solved(values, lambda each: each.repeats)

    def _solved(self, values: Floats, weight: Callable[[Spending], Numbers]) -> Floats:
        amounts = self._sum(lambda each: Expr(constant=each.amount.evaluate(values, each.t.size) * weight(each)))
        return amounts.evaluate(values, self.t.size)

    def _sum(self, amount: Callable[[Spending], Expr]) -> Expr:
        t, spent = self.t, self._budget.spent
        if self._budget.over == "horizon":
            return total(each.t.sum(amount(each)) for each in spent)
        if self._is_annual:
            return total(self._timeline.moved(amount(each), each.t, t, "sum_starting_in") for each in spent)
        in_all = total(amount(each).weighted_sum(np.ones(each.t.size)) for each in spent)
        # The same sum for each branch.
        return in_all.combined(np.arange(t.size), np.zeros(t.size, dtype=np.int64), np.ones(t.size), t.size)

    def _years(self, weight: Numbers) -> Floats:
        """The years that each row's slices stand for."""
        own = self._budget.t
        shares = Expr(constant=self._timeline.years.share(own) * weight)
        return np.asarray(self._timeline.moved(shares, own, self.t, "sum_starting_in").constant)

    def _of(self, numbers: Numbers, row: int) -> float:
        return float(np.broadcast_to(numbers, self.t.size)[row])


class _RollingAllowance(Allowance):
    """Look-ahead past the last window is never kept, so it neither spends nor earns any of the budget."""

    def __init__(self, component: Component, budget: Budget) -> None:
        super().__init__(component, budget)
        t, study = self.t, component.model.system.model
        window, start = t.clock.window, study["model_start"].seconds
        assert window.last_end is not None and window.keep_until is not None
        self._last_end, self._keep_until = window.last_end, window.keep_until
        self._sharing: str = study["budget_sharing"]
        first, end = self._timeline.years.around(t.start) if self._is_annual else (np.full(t.size, start), np.inf)
        end = np.minimum(end, np.full(t.size, self._last_end)).astype(np.int64)
        # The time that each row's limit is for, and how far into it the window sees.
        self._period = Points(t.clock, np.minimum(first, end - 1), end, t.scenario)
        self._first, self._seen = first, np.minimum(np.maximum(t.end, window.end), end)

    @cached_property
    def limit(self) -> Numbers:
        return self._component.limit(self._budget.parameter, self._period)

    @cached_property
    def left(self) -> Numbers:
        left = self._due - self._earlier("spent")
        return np.where(np.abs(left) <= _NOISE * np.abs(self._due), 0.0, left)

    @cached_property
    def spending(self) -> Expr:
        return self._sum(lambda each: each.amount * _before(each, self._last_end))

    @cached_property
    def applies(self) -> NDArray[np.bool_]:
        """Under first_come, a minimum waits for the window that sees the end."""
        in_every_window = self._sharing == "by_time" or self._budget.sense == "<="
        return np.asarray((self._seen >= self._period.end) | in_every_window)

    def entries(self) -> Iterator[tuple[Account, Callable[[Floats], float]]]:
        """What later windows must know of this one."""
        for row in range(len(self.t.slices)):
            yield self._account("spent", row), partial(self._kept, row, False)
            yield self._account("spent with repeats", row), partial(self._kept, row, True)
            if self._is_annual:
                yield self._account("years", row), partial(self._kept_years, row)

    def in_words(self, row: int) -> str:
        due, earlier = self._due[row], self._earlier("spent")[row]
        until = self.t.clock.text(self._seen[row] if self._sharing == "by_time" else self._period.end[row])
        parts = [f"prorated to {due:.7g} up to {until}"] if due != self._of(self.limit, row) else []
        if earlier:
            parts.append(f"of which earlier windows used {earlier:.7g} and left {self._of(self.left, row):.7g}")
        return ", ".join([*parts, f"as budget_sharing is '{self._sharing}'"]) if parts else ""

    def sharing_matters(self, values: Floats) -> Iterator[Mistake]:
        used = self.spending.evaluate(values, self.t.size)
        binds = self.applies & (self._due != 0) & (np.abs(used - self.left) <= 10 * _NOISE * np.abs(self._due))
        for row in np.flatnonzero(binds)[:1].tolist():
            share = ", ".join(filter(None, [f"{self._of(self.limit, row):.7g}", self.in_words(row)]))
            cause = (
                "the result depends on how this limit is shared among the rolling windows: "
                "it first binds in the window "
                f"from {self.t.clock.text(self.t.clock.window.start)}, where it is {share}"
            )
            yield self._component.entity.mistake(self._budget.parameter, cause, _SHARING_FIX[self._sharing])

    def repeats_matter(self, values: Floats) -> Iterator[Mistake]:
        if self._keep_until >= self._last_end:
            yield from super().repeats_matter(values)

    def _totals(self, values: Floats) -> tuple[Floats, Floats]:
        counted = self._earlier("spent") + self._kept(0, False, values)
        return counted, self._earlier("spent with repeats") + self._kept(0, True, values)

    @cached_property
    def _due(self) -> Floats:
        """The part of the limit that this window and those before it have between them."""
        t, period = self.t, self._period
        if self._is_annual:
            years = self._years(_share_before(self._budget.t, self._last_end))
            if self._sharing == "first_come":
                # The rest of the year is taken to be weighted as this window is.
                years = years * (period.end - t.start) / np.maximum(np.minimum(t.end, period.end) - t.start, 1)
            share = self._earlier("years") + years
        elif self._sharing == "by_time":
            share = (self._seen - period.start) / (period.end - period.start)
        else:
            share = np.ones(t.size)
        return np.asarray(finite_or(self.limit, 0.0) * share)

    def _kept(self, row: int, with_repeats: bool, values: Floats) -> float:
        """Any branch may be the one that later windows follow, so the worst counts."""
        spent = self._solved(
            values, lambda each: _before(each, self._keep_until) * (each.repeats if with_repeats else 1)
        )
        by_branch = spent[row :: len(self.t.slices)]
        return float(by_branch.max() if self._budget.sense == "<=" else by_branch.min())

    def _kept_years(self, row: int, _: Floats) -> float:
        return float(self._years(_share_before(self._budget.t, self._keep_until))[row])

    def _earlier(self, what: str) -> Floats:
        totals = self._component.model.carry.totals
        return np.array([totals.get(self._account(what, row), 0.0) for row in range(self.t.size)])

    def _account(self, what: str, row: int) -> Account:
        entity = self._component.entity
        return Account(entity.entity_class, entity.elements, f"{self._budget.parameter} {what}", int(self._first[row]))


def _share_before(t: Points, time: int) -> Numbers:
    return 1.0 if t.end[-1] <= time else np.clip((time - t.start) / (t.end - t.start), 0, 1)


def _before(spending: Spending, time: int) -> Numbers:
    """The share of each slice's amount that falls before this time."""
    share = _share_before(spending.t, time)
    return np.ceil(share) if spending.is_at_start else share
