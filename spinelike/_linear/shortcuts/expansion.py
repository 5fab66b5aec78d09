"""A problem whose capacities are to be chosen.

A capacity appears in a row at every step. That makes each simplex iteration slow, so PIQP's interior point comes near
the optimum, and HiGHS goes on from there to a vertex.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_matrix

from spinelike._data.values import Floats, Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import start_at_optimum
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution

# A column in this many rows is taken for a capacity.
_DENSE = 100
# Below this many rows that hold a capacity, simplex is the faster.
_INTERIOR_FROM_ROWS = 3_000
# PIQP cannot be stopped. From this size it takes more than a few seconds, and so runs in a process that can.
_APART_FROM_NONZEROS = 100_000
# A limit this far above the usual ones stands for none, and would lead PIQP astray. Simplex still keeps to it.
_NO_LIMIT = 2.0**20
# PIQP diverges on costs far above this.
_MOST_COST = 2.0**18
_MOST_ITERATIONS, _OTHER_UNITS = 200, 16
# From a point that is less feasible than this, in usual amounts, a fresh start is quicker.
_NEAR = 1e-5
_CHOOSE, _DEVEX = 0, 1


def suits_interior_point(problem: Problem) -> bool:
    uses = _uses(problem)
    return bool(uses[uses >= _DENSE].sum() >= _INTERIOR_FROM_ROWS)


def penalties(problem: Problem) -> NDArray[np.bool_]:
    """The priced columns of a single row. Substituted, they give the objective a constant that dwarfs the optimum."""
    return np.asarray((_uses(problem) == 1) & (problem.cost > 0))


def by_interior_point(problem: Problem, threads: int, deadline: Deadline) -> Solution:
    """An optimal vertex, or else `failed`. Whether there is none is for HiGHS to say."""
    if problem.matrix.nnz < _APART_FROM_NONZEROS:
        return _solve(problem, threads, deadline.remaining)
    from spinelike._linear.engines import solver_process

    try:
        solution: Solution = solver_process.call(_solve, problem, threads, deadline.remaining, deadline=deadline)
    except (solver_process.SolverProcessError, MemoryError):
        return Solution("failed")
    return solution


def _solve(problem: Problem, threads: int, seconds: float) -> Solution:
    deadline = Deadline(seconds)
    amount, price = _usual(np.append(problem.row_lower, problem.row_upper), 0.5), _usual(problem.cost, 0.1)
    price = max(price, _usual(problem.cost, 1) / _MOST_COST)
    point = _near_optimum(_in_units(problem, amount, price))
    if point is None and not deadline.passed:
        # Now and then it stalls, and in other units it does not.
        amount, price = amount * _OTHER_UNITS, price * _OTHER_UNITS
        point = _near_optimum(_in_units(problem, amount, price))
    if point is None or deadline.passed:
        return Solution("failed")
    settings = {"simplex_strategy": _CHOOSE, "simplex_dual_edge_weight_strategy": _DEVEX}
    model = highs.load(problem, solver="simplex", threads=threads, **settings)
    start_at_optimum(model, problem, point[0] * amount, point[1] * price, amount / price)
    highs.run(model, deadline)
    return highs.answer(model, is_mip=False) if highs.is_optimal(model) else Solution("failed")


def _in_units(problem: Problem, amount: float, price: float) -> Problem:
    limits = {name: getattr(problem, name) / amount for name in ("lower", "upper", "row_lower", "row_upper")}
    return replace(problem, cost=problem.cost / price, **limits)


def _near_optimum(problem: Problem) -> tuple[Floats, Floats] | None:
    """The values and duals at which PIQP ends."""
    import piqp

    row_lower, row_upper = _within_reach(problem.row_lower, problem.row_upper)
    lower, upper = _within_reach(problem.lower, problem.upper)
    equal = row_lower == row_upper
    unequal = ~equal & (np.isfinite(row_lower) | np.isfinite(row_upper))
    zeros = _capacities_last(problem)
    count, spare = len(problem.cost), np.zeros(zeros.shape[0] - len(problem.cost))
    matrix = csc_matrix(problem.matrix)
    matrix.resize(len(equal), zeros.shape[0])
    solver = piqp.SparseSolver()
    solver.settings.max_iter = _MOST_ITERATIONS
    solver.setup(
        zeros,
        np.append(problem.cost, spare),
        matrix[equal],
        row_lower[equal],
        matrix[unequal],
        row_lower[unequal],
        row_upper[unequal],
        np.append(lower, spare - 1),
        np.append(upper, spare + 1),
    )
    status, result = solver.solve(), solver.result
    if status != piqp.PIQP_SOLVED and not (status == piqp.PIQP_MAX_ITER_REACHED and result.info.primal_res < _NEAR):
        return None
    duals = np.zeros(len(equal))
    duals[equal], duals[unequal] = -result.y, result.z_l - result.z_u
    return np.array(result.x[:count]), duals


def _capacities_last(problem: Problem) -> csc_matrix:
    """A quadratic cost of zeros that ties each capacity to many spare columns.

    PIQP's ordering, AMD, leaves a column to the last if it has 10·√size entries. Taken earlier, the capacities fill
    the factors, and an iteration takes 5 to 50 times as long.
    """
    capacities, count = np.flatnonzero(_uses(problem) >= _DENSE), len(problem.cost)
    spare = round(10 * np.sqrt(sum(problem.matrix.shape))) + 110
    starts = np.append(np.zeros(count, dtype=np.int64), np.arange(spare + 1) * len(capacities))
    return csc_matrix((np.zeros(starts[-1]), np.tile(capacities, spare), starts), shape=(count + spare,) * 2)


def _within_reach(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    is_range = lower < upper
    return np.where(is_range & (lower < -_NO_LIMIT), -np.inf, lower), np.where(
        is_range & (upper > _NO_LIMIT), np.inf, upper
    )


def _usual(numbers: Floats, quantile: float) -> float:
    """The power of two nearest to that quantile of their sizes."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return float(2 ** np.round(np.log2(np.quantile(sizes, quantile)))) if sizes.size else 1.0


def _uses(problem: Problem) -> Ints:
    return np.bincount(problem.matrix.indices, minlength=len(problem.cost))
