"""Figures that are worked out from a solved window, a file for each kind."""

from itertools import chain
from typing import TypeVar

from spinelike._data.outcome import Outcome
from spinelike._runner.statistics.accounts import accounts
from spinelike._runner.statistics.costs import cost_by_type, named_costs, payments
from spinelike._runner.statistics.curtailment import curtailment
from spinelike._runner.statistics.shadow_prices import shadow_prices
from spinelike._runner.statistics.solved import SolvedWindow

_Key = TypeVar("_Key")


def add_statistics(outcome: Outcome, solved: SolvedWindow) -> float:
    """Add a window's figures to the outcome, and return its cost. Both leave out the look-ahead."""
    paid = payments(solved)
    costs = named_costs(solved.model, paid)
    _add(outcome.entity_costs, costs)
    _add(outcome.costs, cost_by_type(solved.model, costs))
    _add(outcome.totals, dict(chain(accounts(solved, paid), curtailment(solved))))
    outcome.shadow_prices += shadow_prices(solved)
    return sum(costs.values(), 0.0)


def _add(sums: dict[_Key, float], amounts: dict[_Key, float]) -> None:
    for key, amount in amounts.items():
        sums[key] = sums.get(key, 0.0) + amount
