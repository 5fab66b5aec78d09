"""A problem as a `pulp.LpProblem`, and back again with whatever was added to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pulp
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints
from spinelike._errors import InputError, Mistake
from spinelike._linear.exchange import pulp_versions
from spinelike._linear.exchange.names import names
from spinelike._linear.magnitudes import Groups, groups_of
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Extreme, Solution


class PulpModel:
    """`lp` has a named constraint for each row that is not free. `variables` are in the order of the columns."""

    def __init__(self, problem: Problem, readable: bool = True) -> None:
        self.problem = problem
        self.lp = pulp.LpProblem("spinelike", pulp.LpMinimize)
        rows, columns = problem.matrix.shape
        self.row_names = names(problem.row_blocks) if readable else [f"r{row}" for row in range(rows)]
        column_names = names(problem.column_blocks) if readable else [f"x{column}" for column in range(columns)]
        self.variables: list[Any] = [
            self.lp.add_variable(name, _finite(lower), _finite(upper), pulp.LpInteger if whole else pulp.LpContinuous)
            for name, lower, upper, whole in zip(
                column_names, problem.lower.tolist(), problem.upper.tolist(), problem.integer.tolist(), strict=True
            )
        ]
        costs = zip(self.variables, problem.cost.tolist(), strict=True)
        self.lp.setObjective(pulp_versions.expression([term for term in costs if term[1]], float(problem.offset)))
        self._add_rows()

    def _add_rows(self) -> None:
        problem, matrix = self.problem, self.problem.matrix
        terms = list(zip([self.variables[j] for j in matrix.indices.tolist()], matrix.data.tolist(), strict=True))
        starts = matrix.indptr.tolist()
        for row, (lower, upper) in enumerate(zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)):
            if math.isfinite(lower):
                sense, side = pulp.LpConstraintEQ if lower == upper else pulp.LpConstraintGE, lower
            elif math.isfinite(upper):
                sense, side = pulp.LpConstraintLE, upper
            else:
                continue
            pulp_versions.add_constraint(
                self.lp, self.row_names[row], terms[starts[row] : starts[row + 1]], sense, side
            )


@dataclass
class Snapshot:
    """An LpProblem as it stands, in arrays. The model's own columns come first."""

    model: PulpModel
    problem: Problem
    variables: list[Any]
    constraints: list[Any]
    # For each of the model's own rows, its row here, or -1 if it is free or was removed.
    own_rows: Ints
    # -1 if the objective is maximised, since `problem` always minimises.
    sign: int

    @property
    def groups(self) -> tuple[Groups, Groups]:
        """The rows and columns that share a unit: those of one of the model's blocks."""
        rows, columns = (np.full(count, -1) for count in self.problem.matrix.shape)
        own_rows, own_columns = (each.numbers for each in groups_of(self.model.problem))
        rows[self.own_rows[self.own_rows >= 0]] = own_rows[self.own_rows >= 0]
        columns[: len(own_columns)] = own_columns
        return Groups.runs(rows), Groups.runs(columns)

    def _own(self, extremes: tuple[Extreme, ...]) -> Iterator[Extreme]:
        for each in extremes:
            rows = np.flatnonzero(self.own_rows == each.row) if each.row >= 0 else np.array([-1])
            if rows.size and each.column < len(self.model.variables):
                yield each._replace(row=int(rows[0]))

    def hand_back(self, solution: Solution) -> Solution:
        """Put the values into PuLP's objects, and return the solution in the model's own rows and columns."""
        solution = replace(solution, extremes=tuple(self._own(solution.extremes)))
        if solution.values is None or solution.objective is None:
            return solution
        for variable, value in zip(self.variables, solution.values.tolist(), strict=True):
            variable.varValue = value
        duals = reduced_costs = None
        own = slice(len(self.model.variables))
        if solution.duals is not None and solution.reduced_costs is not None:
            reduced_costs = self.sign * solution.reduced_costs[own]
            for constraint, dual in zip(self.constraints, solution.duals.tolist(), strict=True):
                constraint.pi = self.sign * dual
            duals = np.append(self.sign * solution.duals, 0.0)[self.own_rows]
        objective, bound = self.sign * solution.objective, solution.bound and self.sign * solution.bound
        values = solution.values[own]
        return replace(
            solution, objective=objective, bound=bound, values=values, duals=duals, reduced_costs=reduced_costs
        )


def snapshot(model: PulpModel) -> Snapshot:
    lp, identity = model.lp, pulp_versions.identity
    if pulp_versions.has_special_ordered_sets(lp):
        raise InputError(Mistake("the PuLP problem", "it has special ordered sets", "State them with binaries."))
    variables = list({identity(variable): variable for variable in (*model.variables, *lp.variables())}.values())
    column = {identity(variable): j for j, variable in enumerate(variables)}
    named = pulp_versions.constraints(lp)
    constraints = [constraint for _, constraint in named]
    objective = pulp_versions.expression([]) if lp.objective is None else pulp.lpSum([lp.objective])
    sign = -1 if lp.sense == pulp.LpMaximize else 1
    problem = Problem(
        cost=sign * _matrix([objective], column).toarray()[0],
        offset=sign * float(objective.constant),
        lower=_limits([variable.lowBound for variable in variables], -np.inf),
        upper=_limits([variable.upBound for variable in variables], np.inf),
        integer=np.array([variable.cat == pulp.LpInteger for variable in variables], dtype=bool),
        matrix=_matrix(constraints, column),
        row_lower=_limits([constraint.getLb() for constraint in constraints], -np.inf),
        row_upper=_limits([constraint.getUb() for constraint in constraints], np.inf),
        column_blocks=[],
        row_blocks=[],
    )
    row = {name: i for i, (name, _) in enumerate(named)}
    own_rows = np.array([row.get(name, -1) for name in model.row_names], dtype=np.int64)
    return Snapshot(model, problem, variables, constraints, own_rows, sign)


def _matrix(rows: list[Any], column: dict[int, int]) -> csr_array:
    starts, indices, data = [0], [], []
    for row in rows:
        for variable, coefficient in row.items():
            if coefficient:
                indices.append(column[pulp_versions.identity(variable)])
                data.append(coefficient)
        starts.append(len(data))
    arrays = np.array(data, dtype=float), np.array(indices, dtype=np.int32), np.array(starts, dtype=np.int32)
    return csr_array(arrays, shape=(len(rows), len(column)))


def _limits(limits: list[float | None], absent: float) -> Floats:
    return np.array([absent if limit is None else limit for limit in limits], dtype=float)


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
