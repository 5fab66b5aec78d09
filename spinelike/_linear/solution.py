"""What a solver is asked for and what it answers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from spinelike._data.outcome import Iteration, Status
from spinelike._data.values import Floats, Ints

if TYPE_CHECKING:
    from spinelike._linear.decomposition.crew import Crew

_MIP_GAP, _DECOMPOSITION_GAP = 1e-4, 1e-3


@dataclass(frozen=True)
class SolveOptions:
    solver: str = "highs"
    backend: Literal["auto", "pulp", "matrix"] = "auto"
    method: Literal["auto", "simplex", "ipm", "decomposition"] = "auto"
    mip_gap: float = _MIP_GAP
    # Seconds for each window.
    time_limit: float | None = None
    threads: int | None = None
    is_gap_given: bool = False
    # Who solves a decomposition's weeks, if not this machine's cores.
    crew: "Crew | None" = None

    @classmethod
    def given(cls, **options: Any) -> "SolveOptions":
        """What a user asked for, and defaults for the rest."""
        return cls(**options, is_gap_given="mip_gap" in options)

    @property
    def decomposition_gap(self) -> float:
        return self.mip_gap if self.is_gap_given or self.mip_gap != _MIP_GAP else _DECOMPOSITION_GAP


class Extreme(NamedTuple):
    """A number that no choice of units brings within a solver's range. -1 stands for no row, or no column."""

    kind: Literal["coefficient", "cost", "side", "bound"]
    is_small: bool
    row: int = -1
    column: int = -1


class Added(NamedTuple):
    """The lazy rows that a solve needed: their numbers, round by round, and their duals."""

    numbers: list[Ints]
    duals: Floats | None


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
    # Whether an engine's answer has passed `verify.proves_optimal` already, on the problem that the engine was given.
    is_proven: bool = False
    solver: str = ""
    solver_version: str = ""
    backend: str = ""
    message: str = ""
    # Why there are no duals, though prices were asked for.
    why_no_prices: str = ""
    # What a solution passed over, or what may be why a solve failed.
    extremes: tuple[Extreme, ...] = ()
    # Whether the values and duals were joined from weeks, the bounds on the way, and why it was solved whole instead.
    is_decomposed: bool = False
    iterations: tuple[Iteration, ...] = ()
    why_not_decomposed: str = ""
    added: Added | None = None
