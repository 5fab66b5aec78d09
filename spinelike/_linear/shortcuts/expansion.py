"""A starting basis for a problem whose capacities are to be chosen.

A capacity appears in a row at every step. That makes each simplex iteration slow, so interior point does the work.
Many capacities end at zero or at their limit. A coarse copy of the problem tells which, and they are held there.
"""

from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import Basis, optimal_basis
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Reduction, reduce
from spinelike._linear.shortcuts.steps import coarsened

# A column in this many rows is taken for a capacity.
_DENSE = 100
# Below this many rows that hold a capacity, simplex is the faster.
_INTERIOR_FROM_ROWS = 10_000
# Six hours still tell day from night.
_COARSER = 6
# Above this, rounding exceeds the solver's absolute tolerances.
_LARGEST_LIMIT = 1e6


def suits_interior_point(problem: Problem) -> bool:
    uses = _uses(problem)
    return bool(uses[uses >= _DENSE].sum() >= _INTERIOR_FROM_ROWS)


def basis_from_coarse(original: Problem, reduction: Reduction, threads: int, deadline: Deadline) -> Basis | None:
    """The optimal basis of the reduced problem with some capacities held. None if none is, or that has no optimum."""
    problem = reduction.problem
    guess = _rough_values(original, threads, deadline)
    if guess is None:
        return None
    guess, is_capacity = guess[reduction.columns], _uses(problem) >= _DENSE
    at_lower = is_capacity & (guess <= problem.lower + verify.ROUNDING)
    at_upper = is_capacity & (guess >= problem.upper - verify.ROUNDING) & ~at_lower
    if not (at_lower | at_upper).any():
        return None
    lower, upper = np.where(at_upper, problem.upper, problem.lower), np.where(at_lower, problem.lower, problem.upper)
    scale = _scale(problem)
    model = highs.load(_scaled(replace(problem, lower=lower, upper=upper), scale), solver="ipm", threads=threads)
    highs.run(model, deadline)
    return optimal_basis(model, _scaled(problem, scale))


def _rough_values(problem: Problem, threads: int, deadline: Deadline) -> Floats | None:
    coarse, columns = coarsened(problem, _COARSER)
    reduction = reduce(coarse)
    method = "ipm" if suits_interior_point(reduction.problem) else "simplex"
    model = highs.load(reduction.problem, solver=method, threads=threads)
    highs.run(model, deadline)
    values = highs.answer(model, is_mip=False).values
    return None if values is None else reduction.restore(values, None)[0][columns]


def _uses(problem: Problem) -> Ints:
    return np.bincount(problem.matrix.indices, minlength=len(problem.cost))


def _scale(problem: Problem) -> float:
    limits = np.abs(np.concatenate([problem.lower, problem.upper, problem.row_lower, problem.row_upper]))
    largest = limits[np.isfinite(limits)].max(initial=_LARGEST_LIMIT)
    return float(2.0 ** -min(np.ceil(np.log2(largest / _LARGEST_LIMIT)), 10))


def _scaled(problem: Problem, scale: float) -> Problem:
    """The problem in larger units, which has the same optimal basis."""
    limits = {name: getattr(problem, name) * scale for name in ("lower", "upper", "row_lower", "row_upper")}
    return replace(problem, **limits)
