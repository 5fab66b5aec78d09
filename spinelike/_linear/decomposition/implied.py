"""Bounds that single rows imply for columns that have none. Without them the master's first answers are far out."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from spinelike._linear.decomposition.intervals import activity_range
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Mask, Point, Step


def with_implied_bounds(problem: Problem, wanted: Mask) -> Step:
    """The same problem, in which the `wanted` columns' infinite bounds are the tightest that any one row implies."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    entries = problem.matrix[:, np.flatnonzero(wanted)].tocoo()
    rows, columns, factors = entries.row, np.flatnonzero(wanted)[entries.col], entries.data
    # A row for each entry, with the other terms of that entry's row.
    own = coo_array((factors, (np.arange(len(rows)), columns)), shape=(len(rows), len(lower)))
    others = csr_array(problem.matrix[rows] - own)
    others.eliminate_zeros()
    least, most = activity_range(others, problem.lower, problem.upper)
    ends = (problem.row_lower[rows] - most) / factors, (problem.row_upper[rows] - least) / factors
    floors, ceilings = np.where(factors > 0, ends, ends[::-1])
    setters = []
    for sign, limits, bounds in ((1, floors, lower), (-1, ceilings, upper)):
        usable = np.flatnonzero(np.isfinite(limits) & np.isinf(bounds[columns]))
        usable = usable[np.argsort(-sign * limits[usable], kind="stable")]
        tightest = usable[np.unique(columns[usable], return_index=True)[1]]
        bounds[columns[tightest]] = limits[tightest]
        setters.append((sign, rows[tightest], columns[tightest], factors[tightest]))

    def undo(point: Point) -> Point:
        """The row behind a bound earns the reduced cost that presses against that bound."""
        earned = np.zeros_like(point.duals)
        for sign, rows, columns, factors in setters:
            np.add.at(earned, rows, sign * np.maximum(sign * point.reduced_costs[columns], 0) / factors)
        return Point(point.values, point.duals + earned, point.reduced_costs - earned @ problem.matrix)

    return Step(replace(problem, lower=lower, upper=upper), undo)
