"""The stored accounts of units, stores and connections, and their sums by group."""

from collections.abc import Callable, Iterable

import numpy as np

# By the name of a measure. NaN is a figure that is not known.
Account = dict[str, float]

_NOISE, _NOISE_SHARE = 1e-6, 1e-7
_PER_MWH = {"market_value": "revenue", "levelised_cost": "cost"}


def account_of(stored: dict[str, float | None]) -> Account:
    """Without the solver's noise, and without ratios of it."""
    account = {name: np.nan if value is None else value * (abs(value) > _NOISE) for name, value in stored.items()}
    if abs(account.get("profit", np.inf)) <= _NOISE_SHARE * abs(account.get("cost", 0.0)):
        account["profit"] = 0.0
    return account | {ratio: np.nan for ratio in _PER_MWH if ratio in account and not account["energy"]}


def summed(accounts: Iterable[tuple[str, Account]], group_of: Callable[[str], str]) -> dict[str, Account]:
    """Each group's totals, with `count` for its members. A ratio is that of the totals."""
    members: dict[str, list[Account]] = {}
    for name, account in accounts:
        members.setdefault(group_of(name), []).append(account)
    return {name: _total(own) for name, own in members.items()}


def _total(accounts: list[Account]) -> Account:
    total = {measure: sum(account[measure] for account in accounts) for measure in accounts[0]}
    if _PER_MWH.keys() <= total.keys():
        energy = sum(map(_discounted_energy, accounts))
        total |= {ratio: total[money] / energy if energy else np.nan for ratio, money in _PER_MWH.items()}
    return total | {"count": len(accounts)}


def _discounted_energy(account: Account) -> float:
    """What its figures for each MWh were divided by."""
    known = (account[money] / account[ratio] for ratio, money in _PER_MWH.items() if abs(account[ratio]) > 1e-9)
    return next(known, account["energy"])
