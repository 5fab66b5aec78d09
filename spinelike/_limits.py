"""Size limits, checked before anything large is allocated."""

import math
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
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
    "draws": Limit(100_000, "draws in a Monte Carlo run"),
    "problem_size": Limit(200_000_000, "variables plus non-zeros in one problem"),
}

# A solve takes at least this much for each variable and non-zero, and usually about 200.
_BYTES_PER_ENTRY = 120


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
        raise InputError(
            Mistake(variable_for(name), f"{text!r} is not a positive number", "Set it to a number above 0.")
        )
    return value


def largest_problem() -> float:
    """The limit problem_size. Unless that has been changed, no more than the memory can hold while it is solved."""
    allowed = limit("problem_size")
    return min(allowed, _memory() / _BYTES_PER_ENTRY) if allowed == LIMITS["problem_size"].default else allowed


@cache
def _memory() -> float:
    """The bytes that the machine, the container and the process's own cap allow."""
    if sys.platform == "win32":
        return math.inf
    import resource

    caps = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    caps += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    for file in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            caps.append(int(Path("/sys/fs/cgroup", file).read_text()))
    return min((cap for cap in caps if cap > 0), default=math.inf)


def require_within(name: str, amount: float, where: str) -> None:
    """Refuse an amount above the named limit."""
    fix = f"If that is meant, raise it with --limit {name}=N or the environment variable {variable_for(name)}."
    if amount > (allowed := limit(name)):
        raise LimitError(
            Mistake(
                where,
                f"{amount:,.0f} {LIMITS[name].meaning} is above the limit {name} of {allowed:,.10g}",
                fix,
            )
        )
    if name == "problem_size" and amount > (room := largest_problem()):
        cause = f"{amount:,.0f} {LIMITS[name].meaning} is above the limit {name} of {room:,.0f}"
        raise LimitError(Mistake(where, f"{cause}, which is what {_memory() / 1e9:.2g} GB of memory can solve", fix))
