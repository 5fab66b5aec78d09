"""Decomposition as a way to solve any problem: by weeks where that applies, and else whole, saying why."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.benders import Benders, GaveUpError
from spinelike._linear.decomposition.choice import is_slow_whole, obstacle
from spinelike._linear.decomposition.course import Course
from spinelike._linear.decomposition.crew import Threads
from spinelike._linear.decomposition.proof import Proof
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions

# A gap of 0 is met to the solver's rounding.
_LEAST_GAP = 1e-8
# A search that stalls this near is not worth the hours that the whole problem may take.
_NEAR_ENOUGH = 0.01


def solve(problem: Problem, options: SolveOptions, deadline: Deadline, whole: Callable[[], Solution]) -> Solution:
    """`whole` solves the problem in one piece. Only it may say that there is no solution."""
    if reason := obstacle(problem):
        return replace(whole(), why_not_decomposed=reason)
    gap = max(options.decomposition_gap, _LEAST_GAP)
    course = Course(lambda text: deadline.tell(Solution("feasible", message=text)))
    benders = Benders(problem, gap, options.crew or Threads(options.threads), course)
    proof, reason = benders.proof, ""
    try:
        benders.solve(deadline)
    except GaveUpError as error:
        reason = str(error)
    # The weeks' solvers go before the whole problem's comes.
    del benders
    stop = f"the decomposition stopped because {reason}" if reason else "time limit reached"
    found = _solution(problem, proof, gap, stop, options)
    is_usable = proof.gap <= _NEAR_ENOUGH and options.decomposition_gap > 0
    if reason and proof.gap > gap and not (is_usable and is_slow_whole(problem)):
        course.tell(f"solving the whole problem, because {reason}")
        second = whole()
        if second.status == "optimal" or proof.upper >= (np.inf if second.objective is None else second.objective):
            found = replace(second, why_not_decomposed=reason)
    lower, upper = found.bound, found.objective
    iterations = course.settled(-np.inf if lower is None else lower, np.inf if upper is None else upper)
    return replace(found, iterations=tuple(iterations))


def _solution(problem: Problem, proof: Proof, gap: float, stop: str, options: SolveOptions) -> Solution:
    if proof.values is None:
        limit = f"the time limit of {options.time_limit or 0:g} s was reached before a solution was found"
        return Solution("failed", message=limit)
    # Prices that prove no useful bound are far from the true ones.
    duals = proof.duals if proof.gap <= max(gap, _NEAR_ENOUGH) else None
    return Solution(
        "optimal" if proof.gap <= gap else "feasible",
        objective=proof.upper,
        gap=proof.gap if np.isfinite(proof.gap) else None,
        bound=min(proof.lower, proof.upper) if np.isfinite(proof.gap) else None,
        values=proof.values + 0.0,
        duals=None if duals is None else duals + 0.0,
        reduced_costs=None if duals is None else problem.cost - duals @ problem.matrix,
        max_violation=verify.violation(problem, proof.values),
        message="" if proof.gap <= gap else stop,
        why_no_prices="the decomposition stopped far from the optimum" if duals is None else "",
        is_decomposed=True,
    )
