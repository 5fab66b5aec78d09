"""Making the next rolling window by moving this one in time, and stating again only what reads a series."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from spinelike._data.values import Floats, Ints
from spinelike._errors import InputError
from spinelike._formulation.build import apply_rule, objective_of
from spinelike._formulation.carry import Carry
from spinelike._formulation.coverage import Coverage
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import Phase, Rule
from spinelike._formulation.rules.flows import flow_variable
from spinelike._linear.builder import Builder
from spinelike._linear.expression import Numbers, ranges
from spinelike._linear.problem import Problem
from spinelike._system.entities import Entity
from spinelike._timeline.points import Points
from spinelike._timeline.timeline import Timeline

# The lists of a model that a rule can add to, and have its part replaced in.
_STATED = ("origins", "charges", "derived", "inspections")


class _Application(NamedTuple):
    """A rule on one entity, with where its statements lie in each of those lists."""

    rule: Rule
    component: Component
    spans: list[range]


class _CountingCoverage(Coverage):
    def __init__(self, timeline: Timeline, varying: set[tuple[Entity, str]]) -> None:
        super().__init__(timeline)
        self._varying = varying
        self.reads = 0

    def sample(self, entity: Entity, parameter: str, t: Points, segment: int, blank: float = np.nan) -> Numbers:
        self.reads += (entity, parameter) in self._varying
        return super().sample(entity, parameter, t, segment, blank)

    def sample_or_nan(self, entity: Entity, parameter: str, t: Points, segment: int) -> Numbers:
        self.reads += (entity, parameter) in self._varying
        return super().sample_or_nan(entity, parameter, t, segment)


class MovingWindow:
    """Watches a window being built, and then moves its model on in place. Nothing may still be using the model then."""

    def __init__(self, varying: set[tuple[Entity, str]]) -> None:
        self._varying = varying
        self._applications: list[_Application] = []
        self._can_move = True
        self._rows: csr_array | None = None

    def watch(self, model: WindowModel) -> None:
        self.model = model
        model.coverage = self._coverage = _CountingCoverage(model.timeline, self._varying)
        model.timeline.make_movable()

    def apply(self, rule: Rule, component: Component) -> None:
        """Apply the rule, and note if that read anything that varies."""
        reads, before = self._coverage.reads, self._lengths()
        apply_rule(rule, component)
        # Minimum times and ramps read the rows of this series themselves.
        has_schedule = component.asset and (component.asset.entity, "fix_units_on") in self._varying
        if rule.phase == Phase.DECLARE:
            # Variables work out their own bounds anew. Other declarations steer rules that would not be run again.
            self._can_move &= self._coverage.reads == reads or rule.function.__name__ == flow_variable.__name__
        elif self._coverage.reads > reads or has_schedule:
            self._applications.append(_Application(rule, component, list(map(range, before, self._lengths()))))

    def moved(self, problem: Problem, timeline: Timeline, carry: Carry) -> Problem | None:
        """The next window's problem, from this one's. None if it has another shape, or a mistake."""
        model = self.model
        if not (self._can_move and model.timeline.move_to(timeline)):
            return None
        model.carry, model.warnings, model.coverage = carry, model.timeline.warnings, Coverage(model.timeline)
        try:
            with np.errstate(invalid="ignore", over="ignore"):
                restated = self._restated()
                lower, upper = self._bounds(problem)
        except InputError:
            return None
        if restated is None or model.coverage.mistakes:
            return None
        if not all(np.isfinite(each).all() for each in (restated.matrix.data, restated.cost, restated.offset)):
            return None
        rows = self._row_numbers()
        row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
        row_lower[rows], row_upper[rows] = restated.row_lower, restated.row_upper
        matrix = self._matrix(problem.matrix, rows, restated.matrix)
        moved = replace(problem, lower=lower, upper=upper, matrix=matrix, row_lower=row_lower, row_upper=row_upper)
        return replace(moved, cost=restated.cost, offset=restated.offset) if self._costs_vary else moved

    @property
    def _costs_vary(self) -> bool:
        return any(application.spans[_STATED.index("charges")] for application in self._applications)

    def _lengths(self) -> list[int]:
        return [len(getattr(self.model, name)) for name in _STATED]

    def _restated(self) -> Problem | None:
        """The rows that read series, alone, and the costs if any of them does."""
        model, scratch = self.model, Builder()
        builder, stated = model.builder, [getattr(model, name) for name in _STATED]
        scratch.columns, model.builder = builder.columns, scratch
        try:
            if not all(self._again(application, stated) for application in self._applications):
                return None
        finally:
            model.builder = builder
            for name, own in zip(_STATED, stated, strict=True):
                setattr(model, name, own)
        names = [builder.row_blocks[number].name for each in self._applications for number in each.spans[0]]
        if scratch.column_blocks or names != [block.name for block in scratch.row_blocks]:
            return None
        return scratch.finish(objective_of(model) if self._costs_vary else ())

    def _again(self, application: _Application, stated: list[list[Any]]) -> bool:
        """Put the rule's new statements in the place of its old ones. False if they do not fit there."""
        model = self.model
        for name in _STATED:
            setattr(model, name, [])
        apply_rule(application.rule, application.component)
        if self._lengths() != list(map(len, application.spans)):
            return False
        for number, new in zip(application.spans[0], model.origins, strict=True):
            old = stated[0][number]
            has_same_points = old.points is new.points or (
                old.points is not None and new.points is not None and np.array_equal(old.points, new.points)
            )
            if not (has_same_points and old.component is new.component and old.grid.size == new.grid.size):
                return False
        for name, own, span in zip(_STATED, stated, application.spans, strict=True):
            own[span.start : span.stop] = getattr(model, name)
        return True

    def _bounds(self, problem: Problem) -> tuple[Floats, Floats]:
        lower, upper = problem.lower.copy(), problem.upper.copy()
        for variable in self.model.variables:
            for columns, bounds in variable.moving_bounds():
                lower[columns], upper[columns] = bounds
        return lower, upper

    def _row_numbers(self) -> Ints:
        blocks = [self.model.builder.row_blocks[number] for each in self._applications for number in each.spans[0]]
        first, size = np.array([(block.first, block.size) for block in blocks], dtype=np.int64).reshape(-1, 2).T
        return ranges(first, first + size)[1]

    def _matrix(self, matrix: csr_array, rows: Ints, new: csr_array) -> csr_array:
        """The same object if no coefficient has changed, so that a solver can tell."""
        old, self._rows = matrix[rows] if self._rows is None else self._rows, new
        if all(np.array_equal(getattr(old, part), getattr(new, part)) for part in ("indptr", "indices", "data")):
            return matrix
        order = np.arange(matrix.shape[0])
        order[rows] = matrix.shape[0] + np.arange(len(rows))
        return csr_array(vstack([matrix, new], format="csr")[order])
