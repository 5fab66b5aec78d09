"""HiGHS's search for whole numbers, which tells how far it has got and keeps to its time limit."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution

# On a larger problem HiGHS can go for minutes without a look at the clock, so it runs in a process that can be ended.
_APART_FROM_NONZEROS = 100_000
_SECONDS_TO_ANSWER = 1.0


def search(problem: Problem, deadline: Deadline, start: Floats | None = None, **settings: object) -> Solution:
    """What HiGHS claims for a MILP. `start` is a solution to beat."""
    if deadline.remaining == math.inf or problem.matrix.nnz < _APART_FROM_NONZEROS:
        return _search_here(problem, deadline, start, settings)
    from spinelike._linear.engines import solver_process

    best = Solution("failed")

    def keep(news: Solution) -> None:
        nonlocal best
        best = replace(news, values=best.values if news.values is None else news.values)
        deadline.tell(news)

    request = replace(problem, row_blocks=[], column_blocks=[]), deadline.remaining, start, settings
    try:
        latest = Deadline(deadline.remaining + _SECONDS_TO_ANSWER, keep)
        solution: Solution = solver_process.call(_search_apart, *request, deadline=latest)
    except solver_process.SolverProcessError as error:
        message = "time limit reached" if deadline.passed else f"highs did not finish: {error}"
        return replace(best, status="failed" if best.values is None else "feasible", message=message)
    return solution


def _search_apart(problem: Problem, seconds: float, start: Floats | None, settings: dict[str, object]) -> Solution:
    from spinelike._linear.engines.solver_process import tell

    return _search_here(problem, Deadline(seconds, tell), start, settings)


def _search_here(problem: Problem, deadline: Deadline, start: Floats | None, settings: dict[str, object]) -> Solution:
    model = highs.load(problem, **settings)
    if start is not None:
        highs.suggest(model, start)
    told = None

    def tell(state: Any, is_new: bool) -> None:
        nonlocal told
        numbers = state.mip_primal_bound, state.mip_dual_bound, state.mip_gap
        if is_new or numbers[:2] != told:
            told = numbers[:2]
            objective, bound, gap = (each if math.isfinite(each) else None for each in numbers)
            values = np.array(state.mip_solution) if is_new else None
            deadline.tell(Solution("feasible", objective, gap=gap, bound=bound, values=values))

    highs.run(model, deadline, watch=tell)
    return highs.answer(model, is_mip=True)
