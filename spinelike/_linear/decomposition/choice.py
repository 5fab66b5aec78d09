"""Whether a problem can be decomposed, and whether that is worth it unasked."""

import numpy as np

from spinelike._linear.decomposition.calendar import STEPS_IN_A_WEEK, block_numbers, calendar_of
from spinelike._linear.problem import Problem, locate
from spinelike._linear.shortcuts.reduction import reduce
from spinelike._linear.shortcuts.steps import steps_of

# The whole problem takes many minutes from this many terms of capacities that are still to be chosen.
SLOW_FROM_CAPACITY_TERMS = 200_000
# With fewer weeks, or more capacities, the master needs so many iterations that little is gained.
_FEWEST_WEEKS, _MOST_CAPACITIES = 10, 500


def obstacle(problem: Problem) -> str:
    """Why the problem does not fall into a master and weeks. Empty if it does."""
    if not problem.column_blocks:
        return "it has no variables over time"
    steps = calendar_of(problem).steps
    operates = (steps >= 0) & (problem.lower < problem.upper)
    if len(np.unique(steps[operates])) < 2:
        return "its operation has only one time step"
    whole = np.flatnonzero(operates & problem.integer)
    if whole.size:
        block = locate(problem.column_blocks, whole[0])[0]
        others = len(np.unique(block_numbers(problem.column_blocks)[whole])) - 1
        which = f"{block.name} of '{'__'.join(block.owner)}'" + (f" and {others} more series" if others else "")
        return f"it has integer variables in its operation ({which}), and not only in its investments"
    return ""


def is_slow_whole(problem: Problem) -> bool:
    """A capacity has a term at every step, and it is those that make a long horizon hard for every solver."""
    is_investment = np.array([block.is_investment for block in problem.column_blocks], dtype=bool)
    if not is_investment.any():
        return False
    is_investment = is_investment[block_numbers(problem.column_blocks)]
    if np.count_nonzero(is_investment[problem.matrix.indices]) < SLOW_FROM_CAPACITY_TERMS:
        return False
    if steps_of(problem.column_blocks, problem).max() + 1 < _FEWEST_WEEKS * STEPS_IN_A_WEEK or obstacle(problem):
        return False
    # Capacities that their own rows and bounds fix are no longer to be chosen.
    reduction = reduce(problem, spared_columns=~is_investment | problem.integer)
    if not reduction.problem.cost[is_investment[reduction.columns]].any():
        return False
    terms = np.bincount(reduction.problem.matrix.indices, minlength=len(reduction.columns))
    terms = terms[is_investment[reduction.columns] & (terms >= STEPS_IN_A_WEEK)]
    return bool(terms.sum() >= SLOW_FROM_CAPACITY_TERMS and len(terms) <= _MOST_CAPACITIES)
