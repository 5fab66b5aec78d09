"""The generator: applies every rule to every entity that calls for it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from spinelike._data.values import Floats, Ints
from spinelike._errors import InputError, Mistake
from spinelike._formulation import rules
from spinelike._formulation.assignments import Assignments
from spinelike._formulation.budgets import budget_rows
from spinelike._formulation.economics.discounting import operating_discount, period_weight
from spinelike._formulation.lazy_rows import WindowLazyRows
from spinelike._formulation.model import Charge, RowOrigin, WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import Balance, Budget, Cost, Goal, Lazy, Penalty, Rows, Rule
from spinelike._limits import LimitError
from spinelike._linear.expression import Expr, all_finite, sums_by
from spinelike._linear.problem import Problem, locate
from spinelike._timeline.grid import Grid

_OF_THE_MASTER = ("investments", "investment_groups", "retirement", "benders")


def apply_rules(model: WindowModel, apply: Callable[[Rule, Component], None] | None = None) -> list[Mistake]:
    """State all rows and costs, going on past mistakes so that all of them are returned."""
    mistakes: list[Mistake] = []
    for rule in (rule for rule in rules.by_phase() if _is_due(rule, model.assignments)):
        for entity_class in rule.classes:
            for component in model.components(entity_class, rule.when):
                try:
                    (apply or apply_rule)(rule, component)
                except LimitError:
                    raise
                except InputError as error:
                    mistakes += error.mistakes
    return mistakes


def _is_due(rule: Rule, assignments: Assignments) -> bool:
    """Under Benders, the master has the equations of investing, and the windows all others."""
    if rule.family == "investment_warnings":
        return True
    is_masters = rule.has_equation and rule.family in _OF_THE_MASTER
    return is_masters if assignments.is_master else not (is_masters and assignments.master)


def rows_and_costs(rule: Rule, component: Component) -> Iterator[Rows | Cost]:
    for statement in rule.function(component):
        if isinstance(statement, Lazy):
            component.model.lazy.append((rule, statement.rows))
        else:
            yield budget_rows(component, statement) if isinstance(statement, Budget) else statement


def apply_rule(rule: Rule, component: Component) -> None:
    for statement in rows_and_costs(rule, component):
        if isinstance(statement, Cost):
            _charge(rule, component, statement)
        else:
            _add_rows(rule, statement.about or component, statement)


def objective_of(model: WindowModel) -> Iterator[tuple[Expr, Floats]]:
    return ((charge.cost.amount, charge.weights) for charge in [*(model.goals or model.charges), *model.penalties])


def finish(model: WindowModel) -> Problem:
    _mark_buses(model)
    problem = model.builder.finish(objective_of(model))
    problem.lazy = WindowLazyRows(model) if model.lazy else None
    if not np.isfinite(problem.matrix.data).all():
        entry = np.argmin(np.isfinite(problem.matrix.data))
        block, _ = locate(problem.row_blocks, int(np.searchsorted(problem.matrix.indptr, entry, "right")) - 1)
        raise _not_finite(model.origins[problem.row_blocks.index(block)].component, block.name)
    if not (np.isfinite(problem.cost).all() and np.isfinite(problem.offset)):
        ones = np.ones(len(problem.cost))
        for charge in model.charges:
            if not np.isfinite(charge.cost.amount.evaluate(ones, charge.cost.t.size) @ charge.weights):
                raise _not_finite(charge.component, charge.cost.parameter)
    return problem


def _mark_buses(model: WindowModel) -> None:
    blocks = model.builder.row_blocks
    for number, origin in enumerate(model.origins) if model.angles else ():
        angle = model.angles.get((origin.component, blocks[number].name))
        if angle and angle.grid is origin.grid:
            decisions = angle.grid.decision[slice(None) if origin.points is None else origin.points]
            blocks[number] = replace(blocks[number], angles=angle.first + decisions)


def _charge(rule: Rule, component: Component, cost: Cost) -> None:
    t = cost.t
    if isinstance(cost, Penalty):
        once = 1 / t.sum_per_decision(np.ones(t.size))[t.decision]
        component.model.penalties.append(Charge(rule, component, cost, once))
        return
    # The amount may hang on a variable that branches where this grid does not.
    branches = t.paths > 1 and _first_of_each(cost.amount, t, np.ones(t.size, dtype=bool)).sum() > t.decisions.size
    weights = t.weight_by_path if branches else t.weight
    if cost.per == "time":
        weights = weights * t.duration
    if isinstance(cost, Goal):
        component.model.goals.append(Charge(rule, component, cost, weights * period_weight(component, t)))
        return
    if cost.per != "investment":
        weights = weights * operating_discount(component, t)
    component.model.charges.append(Charge(rule, component, cost, weights))


def _add_rows(rule: Rule, component: Component, rows: Rows) -> None:
    t, relation = rows.t, rows.relation
    name = rows.name or next((each for each in rule.when if each in component.entity.values), rule.function.__name__)
    constant, holds = relation.difference.constant, relation.holds
    if not relation.difference.terms or not all_finite(constant):
        low, high = constant <= 0, constant >= 0
        satisfied = {"<=": low, ">=": high, "==": low & high}[relation.sense]
        holds = holds & ~np.asarray(satisfied & (np.isinf(constant) | (not relation.difference.terms)))
        if np.any(holds & ~np.isfinite(constant)):
            raise _not_finite(component, name)
    keep = None if holds is True or np.all(holds) else np.broadcast_to(holds, t.size)
    if t.paths > 1:
        keep = _first_of_each(relation.difference, t, np.ones(t.size, dtype=bool) if keep is None else keep)
    if keep is not None and not keep.any():
        return
    points = None if keep is None else np.flatnonzero(keep)
    model = component.model
    model.builder.add_rows(name, component.key, t if points is None else t.select(points), relation, keep)
    model.origins.append(RowOrigin(rule, component, t, points, isinstance(rows, Balance), rows.budget))


def _first_of_each(difference: Expr, t: Grid, keep: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Paths that have not parted yet state the same row; keep it once."""
    fingerprint = [t.start.astype(float), t.scenario.astype(float), np.zeros(t.size) + difference.constant]
    for salt in (1, 2):
        parts = (
            sums_by(term.row_indices(), term.coefficient * _scrambled(term.columns, salt), t.size)
            for term in difference.terms
        )
        fingerprint.append(sum(parts, np.zeros(t.size)))
    candidates = np.flatnonzero(keep)
    _, first = np.unique(np.stack(fingerprint, axis=1)[candidates], axis=0, return_index=True)
    chosen = np.zeros(t.size, dtype=bool)
    chosen[candidates[first]] = True
    return chosen


def _scrambled(columns: Ints, salt: int) -> Floats:
    """A pseudo-random number in [1, 2) for each column, by the SplitMix64 mixer."""
    mixed = (2 * columns + salt).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(1.0 + (mixed >> np.uint64(12)) / 2.0**52, dtype=np.float64)


def _not_finite(component: Component, name: str) -> InputError:
    cause = "its equation has a number that is infinite or too large to compute with"
    return component.entity.error(name, cause, "Give finite values to the parameters in it.")
