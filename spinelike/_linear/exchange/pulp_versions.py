"""All that differs between PuLP 3.3 and PuLP 4."""

from collections.abc import Iterable
from typing import Any

import pulp

from spinelike._data.outcome import Status

_IS_4 = hasattr(pulp, "LpSolveStats")


def expression(terms: Iterable[tuple[Any, float]], constant: float = 0.0) -> Any:
    if _IS_4:
        return pulp.LpAffineExpression.from_list(terms, constant)
    return pulp.LpAffineExpression(terms, constant)


def add_constraint(lp: Any, name: str, terms: Iterable[tuple[Any, float]], sense: int, side: float) -> None:
    row = expression(terms, -side)
    if _IS_4:
        row.sense = sense
    else:
        row = pulp.LpConstraint(row, sense)
    lp.addConstraint(row, name)


def constraints(lp: Any) -> list[tuple[str, Any]]:
    """Each constraint with its name, in the order they were added."""
    return [(row.name, row) for row in lp.constraints()]


def identity(variable: Any) -> int:
    """What tells variables apart: their `==` makes a constraint, and PuLP 4 wraps them anew at each access."""
    return int(variable.id) if _IS_4 else id(variable)


def has_special_ordered_sets(lp: Any) -> bool:
    return bool(lp.has_sos() if _IS_4 else lp.sos1 or lp.sos2)


def solve(lp: Any, solver: Any) -> tuple[Status, float | None]:
    """Solve, and return the status that the solver claims and the gap if PuLP tells it."""
    result = lp.solve(solver)
    if _IS_4:
        code, has_solution, gap = int(result.status), result.has_solution, result.gap_rel
        proven = result.status in (pulp.LpSolveStatus.Optimal, pulp.LpSolveStatus.GapLimit)
    else:
        code, gap = result, None
        proven = lp.sol_status == pulp.LpSolutionOptimal
        has_solution = proven or lp.sol_status == pulp.LpSolutionIntegerFeasible
    if has_solution:
        return "optimal" if proven else "feasible", gap
    verdicts: dict[int, Status] = {-1: "infeasible", -2: "unbounded"}
    return verdicts.get(code, "failed"), None


def bundled_cbc() -> str | None:
    """The path of the CBC program that comes with PuLP 3.3."""
    return None if _IS_4 else str(pulp.PULP_CBC_CMD.pulp_cbc_path)
