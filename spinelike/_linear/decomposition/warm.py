"""An LP that is changed a little and solved again, many times."""

from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem

_DEVEX = 1
# Simplex can cycle on steep cuts and penalties. It gets this many iterations for each row, and some in any case.
_ITERATIONS_PER_ROW, _LEAST_ITERATIONS, _MOST_INTERIOR_ITERATIONS = 10, 5_000, 300


def load_to_keep(problem: Problem) -> highs.Highs:
    settings = {"simplex_dual_edge_weight_strategy": _DEVEX, "ipm_iteration_limit": _MOST_INTERIOR_ITERATIONS}
    return highs.load(problem, threads=1, **settings)


def solve_again(model: highs.Highs, deadline: Deadline) -> bool:
    """From the last basis. Where that leads to numerical trouble, a fresh start mostly does not."""
    most = _LEAST_ITERATIONS + _ITERATIONS_PER_ROW * model.getNumRow()
    for method, presolve in (("simplex", "off"), ("simplex", "on"), ("ipm", "on")):
        highs.configure(model, solver=method, presolve=presolve, simplex_iteration_limit=most)
        highs.run(model, deadline)
        if highs.is_optimal(model) or deadline.passed:
            break
        if method == "simplex":
            model.clearSolver()
    return highs.is_optimal(model)
