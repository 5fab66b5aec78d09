"""Rows and columns in the modeller's words."""

from dataclasses import dataclass

import numpy as np

from spinelike._catalogue import PARAMETERS
from spinelike._formulation.model import Origin
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.problem import Block, locate
from spinelike._runner.horizon import Built
from spinelike._timeline.points import Points


def number(value: float) -> str:
    return f"{value + 0.0:.7g}"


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
    def time(self) -> str:
        return self.point.clock.text(self.point.start[0])

    @property
    def when(self) -> str:
        point = self.point
        names = point.clock.tree.names
        return self.time + (f" in {names[point.scenario[0]]}" if len(names) > 1 else "")

    @property
    def subject(self) -> str:
        """The entity as a person would name it."""
        component = self.component
        return component.owner.name if isinstance(component, Flow) else component.name

    @property
    def side(self) -> str:
        """Which of its owner's flows it is, if it is one."""
        flow = self.component
        return f" ({flow.direction.removesuffix('_node')} {flow.node.name})" if isinstance(flow, Flow) else ""

    def setting(self, parameter: str) -> str:
        """The parameter with its value here: "unit_capacity of 100"."""
        entity = self.component.entity
        holder = getattr(self.component, "rated_by", None) if parameter == "connection_capacity" else None
        definition = PARAMETERS[entity.entity_class].get(parameter)
        if definition is None:
            return parameter
        value = (holder or self.component).entity.peek(parameter)
        if isinstance(value, tuple) or definition.kind not in ("number", "numbers", "constant", "duration"):
            return parameter
        if definition.kind == "duration":
            return f"{parameter} of {value}" if value else parameter
        if parameter not in (holder or self.component):
            return parameter
        here = float(np.ravel((holder or self.component).given(parameter, self.point))[0])
        return f"{parameter} of {number(here)}" if np.isfinite(here) else parameter


class Glossary:
    def __init__(self, built: Built) -> None:
        self.problem = built.problem
        self.model = built.model
        self._origins = {
            id(block): each for block, each in zip(built.problem.row_blocks, built.model.origins, strict=True)
        }
        self._variables = {
            id(block): each
            for block, each in zip(built.problem.column_blocks, built.model.column_variables, strict=True)
        }

    def row(self, index: int) -> tuple[Place, Origin]:
        block, position = locate(self.problem.row_blocks, index)
        origin = self._origins[id(block)]
        return Place(block, position, origin.component), origin

    def column(self, index: int) -> tuple[Place, Variable]:
        block, position = locate(self.problem.column_blocks, index)
        variable = self._variables[id(block)]
        return Place(block, position, variable.owner), variable

    def bound(self, index: int, *, upper: bool) -> tuple[str, str] | None:
        """The parameter behind a column's bound, and the bound in words. None for a plain zero."""
        place, variable = self.column(index)
        low, high = self.problem.lower[index], self.problem.upper[index]
        is_history = not 0 <= index - variable.first < variable.grid.decisions.size
        what = f"{variable.name} of {place.subject}{place.side}"
        if low == high and is_history and not place.point.clock.window.is_first:
            return "", f"{what} was {number(low)} at {place.when}, in an earlier window"
        if low == high:
            names = [variable.initial_parameter] * is_history + [variable.fix_parameter]
            parameter = next((name for name in names if name in variable.owner), names[0])
            return parameter, f"{what} is held at {number(low)} by {parameter} at {place.when}"
        if upper:
            return "", f"{what} is at most {number(high)} at {place.when}"
        if low == 0:
            return None
        return (
            variable.lower_parameter,
            f"{what} is at least its {variable.lower_parameter or 'bound'} of {number(low)}",
        )
