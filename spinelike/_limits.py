"""Size limits, checked before anything large is allocated."""

import os
from typing import NamedTuple

from spinelike._errors import InputError, Mistake


class Limit(NamedTuple):
    default: int
    meaning: str


LIMITS = {
    "file_mb": Limit(1_000, "megabytes in a file or folder to import"),
    "unpacked_mb": Limit(2_000, "megabytes in a workbook once unpacked"),
    "json_depth": Limit(64, "levels of nesting in JSON"),
    "time_slices": Limit(2_000_000, "time slices over all windows and stochastic branches"),
    "problem_size": Limit(200_000_000, "variables plus non-zeros in one problem"),
}


class LimitError(InputError):
    """Something is larger than its limit, so there is no point in looking for further mistakes."""


def variable_for(name: str) -> str:
    """The environment variable that overrides a limit."""
    return f"SPINELIKE_MAX_{name.upper()}"


def limit(name: str) -> float:
    """The limit in force."""
    text = os.environ.get(variable_for(name))
    if text is None:
        return LIMITS[name].default
    try:
        value = float(text)
    except ValueError:
        value = 0
    if not value > 0:
        raise InputError(Mistake(variable_for(name), f"{text!r} is not a positive number", "Set it to one."))
    return value


def require_within(name: str, amount: float, where: str) -> None:
    """Refuse an amount above the named limit."""
    if amount > (allowed := limit(name)):
        raise LimitError(
            Mistake(
                where,
                f"{amount:,.0f} {LIMITS[name].meaning} is above the limit {name} of {allowed:,.10g}",
                f"If that is meant, raise it with --limit {name}=N or the environment variable {variable_for(name)}.",
            )
        )
