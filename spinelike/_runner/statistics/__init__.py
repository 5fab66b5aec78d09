"""Figures that are worked out from a solved window, a file for each kind."""

from itertools import chain
from typing import TypeVar

from spinelike._data.outcome import Outcome, TotalKey
from spinelike._runner.statistics.accounts import accounts
from spinelike._runner.statistics.costs import Payments, cost_by_type, named_costs, payments
from spinelike._runner.statistics.curtailment import curtailment
from spinelike._runner.statistics.shadow_prices import shadow_prices
from spinelike._runner.statistics.solved import SolvedWindow

_Key = TypeVar("_Key")


def add_statistics(outcome: Outcome, solved: SolvedWindow, weight: float = 1.0) -> float:
    """Add a window's figures to the outcome so many times, and return its cost. Both leave out the look-ahead."""
    paid = payments(solved)
    _add(outcome.totals, dict(chain(accounts(solved, paid), curtailment(solved))), weight)
    outcome.shadow_prices += shadow_prices(solved)
    return _add_costs(outcome, solved, paid, weight)


def add_investments(outcome: Outcome, master: SolvedWindow) -> float:
    """The same for a Benders master, which has only costs. They go to the accounts that the windows have opened."""
    paid = payments(master)
    for (payer, _), amount in paid.items():
        account = "storage" if payer.entity.entity_class == "node" else payer.entity.entity_class
        if (key := TotalKey(account, payer.entity.entity_class, payer.entity.elements, "cost")) in outcome.totals:
            outcome.totals[key] += amount
    return _add_costs(outcome, master, paid, 1.0)


def _add_costs(outcome: Outcome, solved: SolvedWindow, paid: Payments, weight: float) -> float:
    costs = named_costs(solved.model, paid)
    _add(outcome.entity_costs, costs, weight)
    _add(outcome.costs, cost_by_type(solved.model, costs), weight)
    return weight * sum(costs.values(), 0.0)


def _add(sums: dict[_Key, float], amounts: dict[_Key, float], weight: float) -> None:
    for key, amount in amounts.items():
        sums[key] = sums.get(key, 0.0) + weight * amount
