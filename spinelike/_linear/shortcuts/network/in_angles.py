"""Restates a DC power flow in its angles alone: balances and line limits become rows in differences of angles."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.values import Ints
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.reduction import Mask, Point, Reduction, Step, reduce, substitution


class Buses(NamedTuple):
    """Balance rows, each with the angle column that it determines."""

    rows: Ints
    angles: Ints


def buses_of(problem: Problem) -> Buses:
    blocks = [(block, block.angles) for block in problem.row_blocks if block.angles is not None]
    none = np.zeros(0, np.int64)
    rows = np.concatenate([none, *(np.arange(block.first, block.first + block.size) for block, _ in blocks)])
    angles, first = np.unique(np.concatenate([none, *(angles for _, angles in blocks)]), return_index=True)
    return Buses(rows[first], angles)


def in_angles(problem: Problem, buses: Buses) -> tuple[Reduction, Buses]:
    """The smaller problem, and its buses. Flows that cannot be restated, such as those with a cost, stay."""
    is_balance, is_angle = np.zeros(len(problem.row_lower), dtype=bool), np.zeros(len(problem.cost), dtype=bool)
    is_balance[buses.rows] = is_angle[buses.angles] = True
    # A row that gives a node's injection must stay an equality, so that the injection can be written out.
    gives_injection = abs(problem.matrix) @ _injections(problem, is_balance, is_angle) > 0
    reduction = reduce(problem, spared_rows=is_balance | gives_injection, spared_columns=is_angle | problem.integer)
    for make in (_netted, _without_flows, _without_injections):
        if step := make(reduction.problem, is_balance[reduction.rows], is_angle[reduction.columns]):
            reduction.apply(step)
    rows = _positions(reduction.rows, len(is_balance))[buses.rows]
    angles = _positions(reduction.columns, len(is_angle))[buses.angles]
    left = (rows >= 0) & (angles >= 0)
    left[left] = (reduction.problem.row_lower == reduction.problem.row_upper)[rows[left]]
    return reduction, Buses(rows[left], angles[left])


def _positions(kept: Ints, count: int) -> Ints:
    positions = np.full(count, -1)
    positions[kept] = np.arange(len(kept))
    return positions


def _line_equations(problem: Problem, is_balance: Mask, is_angle: Mask, flows: int) -> tuple[Ints, csr_array]:
    """The equalities between angles and so many continuous columns, which are in no other such row; and those terms."""
    rows = np.flatnonzero((problem.row_lower == problem.row_upper) & ~is_balance)
    part = problem.matrix[rows]
    terms = np.diff(part.indptr)
    part.data[is_angle[part.indices]] = 0
    part.eliminate_zeros()
    fits = (np.diff(part.indptr) == flows) & (terms > flows)
    rows, part = rows[fits], part[fits]
    is_own = (np.bincount(part.indices, minlength=len(is_angle)) == 1) & ~problem.integer
    fits = is_own[part.indices].reshape(-1, flows).all(axis=1)
    return rows[fits], part[fits]


def _netted(problem: Problem, is_balance: Mask, is_angle: Mask) -> Step | None:
    """Join the two directions of each line in one column of either sign."""
    _, part = _line_equations(problem, is_balance, is_angle, flows=2)
    forth, back = part.indices[0::2], part.indices[1::2]
    by_column = problem.matrix.tocsc()
    ahead, behind = by_column[:, forth], by_column[:, back]
    # What is left where the two do not cancel.
    unlike = (ahead + behind).tocoo()
    opposed = (problem.lower[forth] == 0) & (problem.lower[back] == 0) & (problem.cost[forth] == -problem.cost[back])
    opposed[unlike.col[~_is_ceiling(problem, unlike.row, part.indices)]] = False
    if not opposed.any():
        return None
    forth, back = forth[opposed], back[opposed]
    kept = np.ones(len(problem.cost), dtype=bool)
    kept[back] = False
    # A ceiling on the flow back becomes a floor under the net flow.
    ceilings = behind[:, opposed].tocoo()
    own = np.isin(ceilings.row, unlike.row[opposed[unlike.col]])
    floors = csr_array((-ceilings.data[own], (ceilings.row[own], forth[ceilings.col[own]])), shape=by_column.shape)
    lower = problem.lower.copy()
    lower[forth] = -problem.upper[back]
    cost, matrix = problem.cost, problem.matrix

    def undo(point: Point) -> Point:
        values = np.zeros(len(kept))
        values[kept] = point.values
        values[back], values[forth] = np.maximum(-values[forth], 0), np.maximum(values[forth], 0)
        return Point(values, point.duals, cost - point.duals @ matrix)

    smaller = replace(
        problem,
        cost=cost[kept],
        lower=lower[kept],
        upper=problem.upper[kept],
        integer=problem.integer[kept],
        matrix=csr_array(matrix + floors)[:, kept],
    )
    return Step(smaller, undo, columns=kept)


def _is_ceiling(problem: Problem, rows: Ints, flows: Ints) -> Mask:
    """Whether each row only caps one of the flows, at 0 or more, as the capacity of a candidate line does."""
    part = problem.matrix[rows].tocoo()
    is_flow = np.isin(part.col, flows)
    most = part.data * np.where(part.data > 0, problem.upper[part.col], problem.lower[part.col])
    rest = np.bincount(part.row[~is_flow], most[~is_flow], len(rows))
    caps_one = np.bincount(part.row[is_flow], np.where(part.data[is_flow] > 0, 1, 2), len(rows)) == 1
    return np.asarray(caps_one & (problem.row_lower[rows] == -np.inf) & (rest <= problem.row_upper[rows]))


def _without_flows(problem: Problem, is_balance: Mask, is_angle: Mask) -> Step | None:
    """Write each net flow as its difference of angles. The row that said so then holds the line's limits."""
    rows, part = _line_equations(problem, is_balance, is_angle, flows=1)
    order = np.argsort(part.indices)
    return substitution(problem, rows[order], part.indices[order], part.data[order]) if len(rows) else None


def _injections(problem: Problem, is_balance: Mask, is_angle: Mask) -> Mask:
    """The free columns that are in one balance and one other row."""
    matrix, count = problem.matrix, len(problem.cost)
    is_free = (problem.lower == -np.inf) & ~is_angle & ~problem.integer
    in_balances = np.bincount(matrix[is_balance].indices, minlength=count)
    return np.asarray(is_free & (in_balances == 1) & (np.bincount(matrix.indices, minlength=count) == 2))


def _without_injections(problem: Problem, is_balance: Mask, is_angle: Mask) -> Step | None:
    """Write out the columns that only hand a sum from one equality on to a balance."""
    matrix, hands_on = problem.matrix, _injections(problem, is_balance, is_angle)
    equalities = np.flatnonzero((problem.row_lower == problem.row_upper) & ~is_balance)
    part = matrix[equalities].tocoo()
    entries = np.flatnonzero(hands_on[part.col])
    entries = entries[np.bincount(part.row[entries], minlength=len(equalities))[part.row[entries]] == 1]
    entries = entries[np.argsort(part.col[entries])]
    if not len(entries):
        return None
    return substitution(problem, equalities[part.row[entries]], part.col[entries], part.data[entries])
