"""Rows, columns and values in the modeller's words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spinelike._catalogue import PARAMETERS
from spinelike._data.values import Floats, Ints, Map, Series, TimePattern, Value
from spinelike._formulation.model import RowOrigin
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.expression import Expr, sums_by
from spinelike._linear.problem import Block, locate
from spinelike._system.entities import Entity
from spinelike._timeline.points import Clock, Points
from spinelike._timeline.sampling import sample


def number(value: float) -> str:
    text = f"{value + 0.0:.7g}"
    return f"{value:.0f}" if "e+" in text and abs(value) < 1e15 else text


def value_text(value: Value) -> str:
    match value:
        case bool():
            return str(value).lower()
        case float() | int():
            return number(value)
        case tuple():
            return f"[{', '.join(map(value_text, value))}]"
        case Series():
            return f"a series of {len(value.times):,}"
        case TimePattern():
            return "a time pattern"
        case Map():
            return "a map"
    return str(value)


def listed(names: Sequence[str], most: int = 3) -> str:
    """a, b and c; or a, b and 5 more."""
    names = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def subject(component: Component) -> str:
    """The name that a person would call it by: for a flow or a ratio, that of its unit or connection."""
    return component.entity.elements[0]


def title(component: Component) -> str:
    """Its full name: `ccgt to power` for a flow."""
    if isinstance(component, Flow):
        return f"{component.owner.name} {component.direction.removesuffix('_node')} {component.node.name}"
    return component.name


def is_numeric(entity: Entity, parameter: str) -> bool:
    return PARAMETERS[entity.entity_class][parameter].kind in ("number", "numbers", "constant")


def _varies(entity: Entity, parameter: str) -> bool:
    return is_numeric(entity, parameter) and isinstance(entity.peek(parameter), Series | TimePattern | Map)


class Setting(NamedTuple):
    """A parameter of an entity, with its value in one slice."""

    entity: Entity
    parameter: str
    value: Value

    @classmethod
    def at(cls, entity: Entity, parameter: str, point: Points) -> "Setting":
        value = entity.peek(parameter)
        if _varies(entity, parameter):
            here = float(np.ravel(sample(value, point))[0])
            value = value if np.isnan(here) else here
        return cls(entity, parameter, value)

    @property
    def varies(self) -> bool:
        return _varies(self.entity, self.parameter)

    def __str__(self) -> str:
        if self.value is None or self.value is True:
            return self.parameter
        return f"{self.parameter} of {value_text(self.value)}"


class Terms(NamedTuple):
    """One linear expression, its columns rising."""

    columns: Ints
    coefficients: Floats
    constant: float

    @classmethod
    def of(cls, expression: Expr, index: int) -> "Terms":
        """One of an expression's rows."""
        columns, coefficients = [np.zeros(0, np.int64)], [np.zeros(0)]
        for term in expression.terms:
            chosen = [index] if term.rows is None else np.flatnonzero(term.rows == index)
            columns.append(term.columns[chosen])
            coefficients.append(np.broadcast_to(term.coefficient, term.columns.shape)[chosen])
        unique, position = np.unique(np.concatenate(columns), return_inverse=True)
        sums = sums_by(position, np.concatenate(coefficients), len(unique))
        constant = np.ravel(expression.constant)[index if np.ndim(expression.constant) else 0]
        return cls(unique[sums != 0], sums[sums != 0], float(constant))


@dataclass(frozen=True)
class Place:
    """One row or column: whose it is, and when."""

    block: Block
    position: int
    component: Component

    @property
    def point(self) -> Points:
        assert isinstance(self.block.labels, Points)
        return self.block.labels.select(np.array([self.position]))

    @property
    def start(self) -> int:
        return int(self.block.labels.start[self.position])

    @property
    def time(self) -> str:
        return self.point.clock.text(self.start)

    @property
    def when(self) -> str:
        return when(self.point)


def when(point: Points) -> str:
    """A slice's start, with its stochastic scenario if there are several."""
    names = point.clock.tree.names
    return short_time(point.clock, point.start[0]) + (f" in {names[point.scenario[0]]}" if len(names) > 1 else "")


def short_time(clock: Clock, time: int) -> str:
    return re.sub(r"(T\d\d:\d\d):00", r"\1", clock.text(time))


class Glossary:
    """Finds the rule behind a row and the variable behind a column."""

    def __init__(self, built: WindowProblem) -> None:
        self.problem = problem = built.problem
        self.model = model = built.model
        self._origins = dict(zip(map(id, problem.row_blocks), model.origins, strict=True))
        self._variables = dict(zip(map(id, problem.column_blocks), model.column_variables, strict=True))

    def row(self, index: int) -> tuple[Place, RowOrigin]:
        block, position = locate(self.problem.row_blocks, index)
        origin = self._origins[id(block)]
        return Place(block, position, origin.component), origin

    def column(self, index: int) -> tuple[Place, Variable]:
        block, position = locate(self.problem.column_blocks, index)
        variable = self._variables[id(block)]
        return Place(block, position, variable.owner), variable

    @cached_property
    def column_starts(self) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *(block.labels.start for block in self.problem.column_blocks)])

    def terms(self, row: int) -> Terms:
        """The row with all on its left side."""
        matrix = self.problem.matrix
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        order = np.argsort(matrix.indices[span])
        return Terms(matrix.indices[span][order], matrix.data[span][order], -self.side(row)[1])

    def side(self, row: int) -> tuple[str, float]:
        """A row's sign, and the number to the right of it."""
        low, high = self.problem.row_lower[row], self.problem.row_upper[row]
        return ("=", low) if low == high else ("≥", low) if np.isfinite(low) else ("≤", high)

    def name(self, column: int) -> str:
        """`unit_flow[ccgt to power]`, with what else sets the variable apart, such as its segment."""
        _, variable = self.column(column)
        return f"{variable.name}[{', '.join([title(variable.owner), *variable.key[len(variable.owner.key) :]])}]"

    def is_history(self, column: int) -> bool:
        """Whether the column stands for a slice before the window, or before a fresh start."""
        place, variable = self.column(column)
        return place.block.first != variable.first

    def is_carried(self, column: int) -> bool:
        """Whether the column holds what an earlier window solved."""
        place, _ = self.column(column)
        window = place.point.clock.window
        is_past = self.model.system.model.peek("model_start").seconds <= place.start < window.start
        return bool(is_past) and self.is_history(column)

    def bound_parameter(self, column: int, *, upper: bool) -> str:
        """The parameter that sets a column's bound, if one alone does."""
        place, variable = self.column(column)
        owner, low, high = variable.owner, self.problem.lower[column], self.problem.upper[column]
        if self.is_carried(column):
            return ""
        if low == high:
            is_initial = self.is_history(column) and variable.initial_parameter in owner
            is_fixed = variable.fix_parameter in owner and not np.all(
                np.isnan(sample(owner.entity.peek(variable.fix_parameter), place.point))
            )
            if is_initial and (not is_fixed or place.block.labels.end[place.position] == variable.grid.start[0]):
                return variable.initial_parameter
            if is_fixed:
                return variable.fix_parameter
        parameter = variable.upper_parameter if upper else variable.lower_parameter if low else ""
        return parameter if parameter in owner else ""
