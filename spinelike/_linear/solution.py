"""What a solver is asked for and what it answers."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from spinelike._data.outcome import Status
from spinelike._data.values import Floats


@dataclass(frozen=True)
class SolveOptions:
    solver: str = "highs"
    backend: Literal["auto", "pulp", "matrix"] = "auto"
    method: Literal["auto", "simplex", "ipm"] = "auto"
    mip_gap: float = 1e-4
    # Seconds for each window.
    time_limit: float | None = None
    threads: int | None = None


class Extreme(NamedTuple):
    """A number that no choice of units brings within a solver's range. -1 stands for no row, or no column."""

    kind: Literal["coefficient", "cost", "side", "bound"]
    is_small: bool
    row: int = -1
    column: int = -1


@dataclass
class Solution:
    """`values` are there exactly when the status is optimal or feasible, and have been verified."""

    status: Status
    objective: float | None = None
    gap: float | None = None
    # No solution has a lower objective.
    bound: float | None = None
    values: Floats | None = None
    # The objective's change per unit more on each row's right-hand side; with integers fixed for a MILP.
    duals: Floats | None = None
    # The objective's change per unit that a column is moved from its bound. They come with the duals.
    reduced_costs: Floats | None = None
    max_violation: float | None = None
    solver: str = ""
    solver_version: str = ""
    backend: str = ""
    message: str = ""
    # Why there are no duals, though prices were asked for.
    why_no_prices: str = ""
    # What a solution passed over, or what may be why a solve failed.
    extremes: tuple[Extreme, ...] = ()
