"""Which parameter is behind each number of a row or a cost.

No rule has to say: it is run again with each value that it read nudged in turn, and the numbers that move are that
value's. So the answer cannot drift from the equations.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from spinelike._data.values import Map, Series, TimePattern, Value
from spinelike._errors import InputError
from spinelike._explain.terms import Glossary, Setting, Terms, is_numeric
from spinelike._formulation.build import apply_rules, rows_and_costs
from spinelike._formulation.model import Charge, WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import Cost, Rows, Rule
from spinelike._linear.problem import Block, locate
from spinelike._system.entities import Entity
from spinelike._timeline.points import Points

# A rule that reads more values than this, such as a whole network's, has only its own entity's traced.
_MOST_NUDGES = 150
_MOST_TERMS, _SAMPLED = 200, 24

# A column by its variable, slice and scenario, as a rule that is run again numbers its own variables anew.
_Label: TypeAlias = tuple[str, tuple[str, ...], int, int]
# An expression's coefficients in one slice; under None, its constant.
_Numbers: TypeAlias = dict[_Label | None, float]
# A statement's kind and name, and how many such came before it.
_Key: TypeAlias = tuple[type, str, int]
_Statements: TypeAlias = dict[_Key, Rows | Cost]
_Read: TypeAlias = tuple[Entity, str]


@dataclass
class ParameterAttribution:
    """The values behind each column's coefficient, behind the constant, and those that act in another way."""

    columns: dict[int, list[Setting]] = field(default_factory=dict)
    constant: list[Setting] = field(default_factory=list)
    others: list[Setting] = field(default_factory=list)

    @property
    def numeric(self) -> list[Setting]:
        in_terms = (setting for settings in self.columns.values() for setting in settings)
        zeros = (setting for setting in self.others if isinstance(setting.value, float))
        return list(dict.fromkeys([*self.constant, *in_terms, *zeros]))


class Sources:
    def __init__(self, glossary: Glossary) -> None:
        self.glossary = glossary
        self._last: tuple[Rule, Component, _Trial] | None = None

    @cached_property
    def _scratch(self) -> WindowModel:
        """A second model, because running a rule adds to the one that it runs on."""
        model = self.glossary.model
        scratch = WindowModel(model.system, model.assignments, model.timeline, model.carry)
        with np.errstate(invalid="ignore", over="ignore"):
            apply_rules(scratch)
        return scratch

    @cached_property
    def _twins(self) -> dict[Entity, Component]:
        scratch = self._scratch
        return {each.entity: each for name in scratch.system.entities for each in scratch.components(name)}

    def of_row(self, row: int) -> ParameterAttribution:
        place, origin = self.glossary.row(row)
        index = place.position if origin.points is None else int(origin.points[place.position])
        terms = self.glossary.terms(row)
        return self._behind(origin.rule, origin.component, place.block.name, index, place.point, terms)

    def of_cost(self, charge: Charge, index: int) -> ParameterAttribution:
        terms = Terms.of(charge.cost.amount, index)
        point = charge.cost.t.select(np.array([index]))
        return self._behind(charge.rule, charge.component, charge.cost.parameter, index, point, terms)

    def _behind(
        self,
        rule: Rule,
        about: Component,
        name: str,
        index: int,
        point: Points,
        terms: Terms,
    ) -> ParameterAttribution:
        blocks = self.glossary.problem.column_blocks
        labels = {column: _label(blocks, column) for column in _sample(blocks, terms)}
        wanted = _by_label(blocks, terms)
        for component in self._applied_to(rule, about):
            trial = self._trial(rule, component)
            fitting = [key for key in trial.statements if key[1] in (name, "")]
            key = next(
                (key for key in fitting if not _moved(wanted, trial.numbers(trial.statements, key, index))), None
            )
            if key is None:
                continue
            behind = ParameterAttribution()
            for entity, parameter in trial.reads:
                setting = Setting.at(entity, parameter, point)
                if not is_numeric(entity, parameter):
                    behind.others.append(setting)
                elif len(trial.reads) <= _MOST_NUDGES or entity is about.entity:
                    moved = _moved(wanted, trial.numbers(trial.nudged(entity, parameter), key, index) or wanted)
                    for column in (column for column, label in labels.items() if label in moved):
                        behind.columns.setdefault(column, []).append(setting)
                    if None in moved:
                        behind.constant.append(setting)
                    elif moved and moved.isdisjoint(wanted):
                        behind.others.append(setting)  # A zero that has wiped out its term.
            return behind
        return ParameterAttribution()

    def _applied_to(self, rule: Rule, about: Component) -> list[Component]:
        """A rule may name its rows after another entity than the one that it was applied to."""
        entity = about.entity
        components = self._scratch.components
        if entity.entity_class not in rule.classes:
            every = (each for name in rule.classes for each in components(name))
            return [each for each in every if not rule.when or any(name in each for name in rule.when)]
        if entity in self._twins:
            return [self._twins[entity]]
        return [each for each in components(entity.entity_class) if each.key == about.key]

    def _trial(self, rule: Rule, component: Component) -> "_Trial":
        # Only the last is kept, as each holds whole series.
        if self._last is None or self._last[0] is not rule or self._last[1] is not component:
            self._last = rule, component, _Trial(rule, component)
        return self._last[2]


class _Trial:
    """One rule on one entity: what it states, what it reads, and what it states with a value nudged."""

    def __init__(self, rule: Rule, component: Component) -> None:
        self._rule, self._component = rule, component
        self._nudged: dict[_Read, _Statements] = {}
        with _recording(component.model) as self.reads:
            self.statements = self._run()

    def _run(self) -> _Statements:
        statements: _Statements = {}
        counts: dict[tuple[type, str], int] = defaultdict(int)
        with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
            for statement in rows_and_costs(self._rule, self._component):
                kind = type(statement), statement.parameter if isinstance(statement, Cost) else statement.name
                statements[*kind, counts[kind]] = statement
                counts[kind] += 1
        return statements

    def nudged(self, entity: Entity, parameter: str) -> _Statements:
        if (entity, parameter) not in self._nudged:
            value = entity.values[parameter]
            entity.values[parameter] = _nudge(value)
            try:
                self._nudged[entity, parameter] = self._run()
            except InputError:
                self._nudged[entity, parameter] = {}
            finally:
                entity.values[parameter] = value
        return self._nudged[entity, parameter]

    def numbers(self, statements: _Statements, key: _Key, index: int) -> _Numbers:
        statement = statements.get(key)
        if statement is None or index >= statement.t.size:
            return {}
        expression = statement.amount if isinstance(statement, Cost) else statement.relation.difference
        return _by_label(self._component.model.builder.column_blocks, Terms.of(expression, index))


@contextmanager
def _recording(model: WindowModel) -> Iterator[list[_Read]]:
    """Afterwards the list holds the values that are set and were read meanwhile."""
    before = {
        entity: entity.read for each in model.system.entities.values() for entity in each.values() if entity.values
    }
    reads: list[_Read] = []
    for entity in before:
        entity.read = set()
    try:
        yield reads
    finally:
        for entity, earlier in before.items():
            reads += [(entity, name) for name in sorted(entity.read) if name in entity]
            entity.read = earlier


def _label(blocks: list[Block], column: int) -> _Label:
    block, position = locate(blocks, column)
    assert isinstance(block.labels, Points)
    return block.name, block.owner, int(block.labels.start[position]), int(block.labels.scenario[position])


def _sample(blocks: list[Block], terms: Terms) -> dict[int, float]:
    """Of a long sum, the first few terms of each variable."""
    columns, chosen = terms.columns, np.arange(len(terms.columns))
    if len(columns) > _MOST_TERMS:
        firsts = np.array([block.first for block in blocks])
        block_start = np.searchsorted(columns, firsts[np.searchsorted(firsts, columns, "right") - 1])
        chosen = chosen[chosen - block_start < _SAMPLED]
    return dict(zip(columns[chosen].tolist(), terms.coefficients[chosen].tolist(), strict=True))


def _by_label(blocks: list[Block], terms: Terms) -> _Numbers:
    return {None: terms.constant} | {_label(blocks, column): each for column, each in _sample(blocks, terms).items()}


def _moved(one: _Numbers, other: _Numbers) -> set[_Label | None]:
    if not other:
        return set(one)
    noise = 1e-13 * min(1.0, max(map(abs, one.values()), default=0.0), abs(one.get(None) or 1.0))
    pairs = ((label, one.get(label, 0.0), other.get(label, 0.0)) for label in one.keys() | other.keys())
    return {label for label, a, b in pairs if not math.isclose(a, b, rel_tol=1e-11, abs_tol=noise)}


def _nudge(value: Value) -> Value:
    """A slightly different value, whose shares stay shares and whose lists keep their order."""
    shrink, shift = 0.971, 0.0137
    match value:
        case float():
            return value * shrink + shift
        case Series():
            return replace(value, values=value.values * shrink + shift)
        case TimePattern():
            return TimePattern(tuple((periods, each * shrink + shift) for periods, each in value.entries))
        case Map():
            return Map(value.keys, tuple(map(_nudge, value.values)))
        case tuple():
            return tuple(map(_nudge, value))
    return value
