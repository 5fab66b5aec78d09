"""Keeps investments in service that a solver took out of it for nothing.

While an investment is idle, keeping it and dropping it cost the same, and solvers tend to drop it. A later window
would then buy it again, and a plan would show less than it paid for.
"""

from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.parts.asset import Investment
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution
from spinelike._linear.verify import ROUNDING

# A share of the size of a row's terms.
_NOISE = 1e-9


def kept_in_service(window: WindowProblem, solution: Solution) -> Solution:
    """A solution of the same cost. A rolling window that drops an investment to save money gets a warning."""
    if (values := solution.values) is None or window.model.assignments.master:
        return solution
    problem, assets = window.problem, window.model.assets
    dropped = [each.investment for each in assets if each.investment and _is_dropped_early(each.investment, values)]
    free = [each for each in dropped if problem.cost @ (_kept([each], values) - values) <= 0]
    # Together first, as equal_investments lets none stay alone.
    if free and _is_allowed(problem, values, together := _kept(free, values)):
        values = together
    elif len(free) > 1:
        for investment in free:
            alone = _kept([investment], values)
            values = alone if _is_allowed(problem, values, alone) else values
    for investment in (each for each in dropped if each not in free):
        if (warning := _short_sighted(investment, values)) and _is_allowed(
            problem, values, _kept([investment], values)
        ):
            window.warnings.append(warning)
    return replace(solution, values=values)


def _is_dropped_early(investment: Investment, values: Floats) -> bool:
    """Unless the lifetime is only an upper limit, what leaves service has reached the end of it."""
    asset = investment.asset
    has_lifetime = f"{asset.noun}_investment_tech_lifetime" in asset
    if investment.planned or (has_lifetime and asset.entity.peek(f"{asset.noun}_investment_lifetime_sense") != "<="):
        return False
    return bool(investment.retired.solved(values).max() > _rounding(investment, values))


def _rounding(investment: Investment, values: Floats) -> float:
    return ROUNDING * max(float(investment.available.solved(values).max()), 1.0)


def _kept(investments: list[Investment], values: Floats) -> Floats:
    kept = values.copy()
    for investment in investments:
        t = investment.grid
        available, retired = (each.first + t.decision for each in (investment.available, investment.retired))
        kept[available] = values[available] + np.cumsum(values[retired].reshape(t.paths, -1), axis=1).ravel()
        kept[retired] = 0.0
    return kept


def _is_allowed(problem: Problem, before: Floats, after: Floats) -> bool:
    """Whether no row or bound is broken further than it was."""

    def breach(amounts: Floats, lower: Floats, upper: Floats) -> Floats:
        return np.maximum(np.maximum(lower - amounts, amounts - upper), 0.0)

    size = np.abs(before) + np.abs(after)
    rows = (breach(problem.matrix @ each, problem.row_lower, problem.row_upper) for each in (before, after))
    bounds = (breach(each, problem.lower, problem.upper) for each in (before, after))
    limits = (*rows, abs(problem.matrix) @ size), (*bounds, size)
    return all(np.all(new <= old + _NOISE * scale) for old, new, scale in limits)


def _short_sighted(investment: Investment, values: Floats) -> Mistake | None:
    asset, t = investment.asset, investment.grid
    window, noun = t.clock.window, asset.noun
    if window.keep_until is None or window.end == window.last_end:
        return None
    retired = np.where(t.start < window.keep_until, investment.retired.solved(values)[t.decision], 0.0)
    if retired[point := int(np.argmax(retired))] <= _rounding(investment, values):
        return None
    price = np.broadcast_to(asset.value(f"{noun}_investment_cost", t, default=0.0), t.size)[point]
    if not price:
        return None
    cause = (
        f"a rolling window takes {retired[point]:.7g} of the added {noun}s out of service at "
        f"{t.clock.text(t.start[point])}, to save their fixed cost. It cannot see a later use for them, "
        f"and building them again costs {price * retired[point]:.7g}"
    )
    fix = f"Set {noun}_investment_tech_lifetime, or choose the investments in a run that does not roll."
    return asset.entity.mistake(f"candidate_{noun}s", cause, fix)
