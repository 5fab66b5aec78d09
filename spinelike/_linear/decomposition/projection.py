"""The point of a polyhedron that is nearest to a given one."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_matrix, csr_array, diags_array, hstack

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.intervals import largest_coefficients
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem

# Interior point stops this near to a bound, as a share of the column's size, where it means the bound itself.
_SNAP = 1e-6
_MOST_ITERATIONS = 80
_ROUGHLY = 1e-4
_FAR = 1e4


def nearest(problem: Problem, centre: Floats, weights: Floats) -> Floats | None:
    """Minimise Σ weights × (x − centre)² within the rows and bounds. None if that fails.

    HiGHS's active-set method takes seconds for what PIQP's interior point does in a tenth of one.
    """
    import piqp

    # Solving for the move from the centre keeps the numbers small.
    free = problem.lower < problem.upper
    origin = np.where(free, centre, problem.lower)
    activity, matrix = problem.matrix @ origin, problem.matrix[:, free]
    sizes = largest_coefficients(matrix)
    matrix = csr_array(diags_array(1 / sizes) @ matrix)
    lower, upper = _in_reach((problem.row_lower - activity) / sizes, (problem.row_upper - activity) / sizes)
    binds = (np.diff(matrix.indptr) > 0) & (np.isfinite(lower) | np.isfinite(upper))
    equal, unequal = binds & (lower == upper), binds & (lower < upper)
    solver = piqp.SparseSolver()
    solver.settings.max_iter = _MOST_ITERATIONS
    solver.settings.eps_abs = 1e-8
    solver.setup(
        csc_matrix(diags_array(weights[free] * 1e2 / weights.max(initial=1e-300).clip(max=1))),
        np.zeros(np.count_nonzero(free)),
        csc_matrix(matrix[equal]),
        lower[equal],
        csc_matrix(matrix[unequal]),
        lower[unequal],
        upper[unequal],
        *_in_reach((problem.lower - origin)[free], (problem.upper - origin)[free]),
    )
    status = solver.solve()
    is_near = status == piqp.PIQP_MAX_ITER_REACHED and solver.result.info.primal_res < _ROUGHLY
    if status != piqp.PIQP_SOLVED and not is_near:
        return None
    origin[free] += solver.result.x
    return origin


def _in_reach(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """A huge limit that stands for none leads interior point astray."""
    return np.where(lower < -_FAR, -np.inf, lower), np.where(upper > _FAR, np.inf, upper)


def nearest_vertex(problem: Problem, point: Floats, scales: Floats) -> Floats | None:
    """Minimise Σ |x − point| ÷ scales by simplex, which keeps the rows to its tolerance in their own units."""
    point = np.where(point - problem.lower < _SNAP * scales, problem.lower, point)
    point = np.where(problem.upper - point < _SNAP * scales, problem.upper, point)
    activity, count = problem.matrix @ point, len(point)
    moves = replace(
        problem,
        cost=np.tile(np.minimum(scales.max(initial=1) / scales, 1e9), 2),
        offset=0.0,
        lower=np.zeros(2 * count),
        upper=np.append(problem.upper - point, point - problem.lower),
        integer=np.zeros(2 * count, dtype=bool),
        matrix=csr_array(hstack([problem.matrix, -problem.matrix])),
        row_lower=problem.row_lower - activity,
        row_upper=problem.row_upper - activity,
    )
    model = highs.load(moves, solver="simplex", threads=1)
    highs.run(model, Deadline(None))
    values = highs.answer(model, is_mip=False).values
    return None if values is None else np.clip(point + values[:count] - values[count:], problem.lower, problem.upper)
