"""Where the search starts, and how far a step in each of the master's columns is."""

from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.intervals import largest_coefficients
from spinelike._linear.decomposition.layout import Layout
from spinelike._linear.decomposition.split import Split
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.steps import coarsened
from spinelike._linear.solution import SolveOptions

# The coarse copy has about this many steps, each a day of an hourly year.
_COARSE_STEPS = 365
_FACTORS = (6, 12, 24, 48, 84, 168)


class Guess(NamedTuple):
    """Values of the layout's columns, and the size of the objective's terms there."""

    values: Floats
    cost_scale: float


def coarse_guess(original: Problem, layout: Layout, deadline: Deadline) -> Guess:
    """The optimum with longer steps. If that has none, every column is at rest."""
    problem, steps = layout.problem, int(layout.steps.max()) + 1
    factor = next((each for each in _FACTORS if steps <= each * (_COARSE_STEPS + 1)), _FACTORS[-1])
    coarse, columns = coarsened(original, min(factor, layout.week_length))
    found = HighsEngine(SolveOptions(threads=1)).solve(coarse, deadline).values
    values = np.zeros_like(problem.cost) if found is None else found[columns[layout.reduction.columns]]
    values = np.clip(values, problem.lower, problem.upper)
    return Guess(values, float(np.abs(problem.cost) @ np.abs(values) + abs(problem.offset)))


def first_penalty(layout: Layout) -> float:
    """Twice the dearest way to operate. With free operation, what capacity costs for each step."""
    costs, is_operation = np.abs(layout.problem.cost), layout.steps >= 0
    return 2 * float(costs[is_operation].max(initial=0) or costs.max(initial=0) / layout.week_length or 1)


def scales_of(layout: Layout, parts: Split, values: Floats) -> Floats:
    """The size of each of the master's columns: the largest value of its series or its row's shares.

    None is less than a typical series, as the coarse copy leaves much at zero that is needed.
    """
    problem, is_operation = layout.problem, layout.steps >= 0
    largest = np.zeros(layout.series.max() + 1)
    np.maximum.at(largest, layout.series, np.abs(values))
    used = largest[np.unique(layout.series[is_operation])]
    used = used[used > 1e-6 * used.max(initial=0)]
    if not used.size:
        used = np.abs(np.append(problem.row_lower, problem.row_upper))
        used = used[np.isfinite(used) & (used > 0)]
    typical = float(np.median(used)) if used.size else 1.0
    # A capacity may count in units of any size, which its rows tell.
    operation = problem.matrix[:, is_operation]
    rows = np.diff(operation.indptr) > 0
    relative = problem.matrix[:, parts.shared][rows].multiply(1 / largest_coefficients(operation)[rows, None])
    sizes = np.where(is_operation[parts.shared], 1.0, largest_coefficients(relative.T.tocsr()))
    shared = np.maximum(largest[layout.series[parts.shared]], typical / sizes)
    of_row = np.zeros(len(problem.row_lower))
    np.maximum.at(of_row, parts.share_rows, abs(parts.share_terms) @ np.abs(values))
    shares = np.maximum(of_row[parts.share_rows], typical * largest_coefficients(parts.share_terms))
    span = parts.master.upper - parts.master.lower
    return np.asarray(np.minimum(np.append(shared, shares), np.where(span > 0, span, np.inf)))
