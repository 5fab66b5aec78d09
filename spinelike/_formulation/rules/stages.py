"""Holding a model to what a stage has solved before it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._catalogue import RESULTS
from spinelike._catalogue.algorithms import HAND_DOWNS
from spinelike._data.values import Duration, Floats, Ints, Listed
from spinelike._errors import Mistake
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Penalty, Phase, Rows, Statements, check, rule
from spinelike._linear.expression import Expr
from spinelike._system.entities import Entity
from spinelike._system.stages import feeds
from spinelike._timeline.calendar import after, count_steps, steps
from spinelike._timeline.grid import Grid

_FOR_ALL, *_FOR_ONE = HAND_DOWNS


@rule(*HAND_DOWNS, uses=("output_resolution", "slack_penalty"), phase=Phase.AGGREGATE)
def hand_down(link: Component) -> Statements:
    """A variable is fixed to the stage's result in each slice that touches a time given by output_resolution.

        variable = the stage's value

    With slack_penalty it may deviate. The penalty affects the optimisation, but is left out of the reported costs:

        variable + stage_slack_pos − stage_slack_neg = the stage's value
        penalty = slack_penalty × (stage_slack_pos + stage_slack_neg)
    """
    model, (stage, output, *_) = link.model, link.key
    resolution = link["output_resolution"]
    has_slack = link.entity.entity_class != _FOR_ALL and link["slack_penalty"] is not None
    if not feeds(model.system, stage):
        return
    if resolution is None and (general := model.system.find(_FOR_ALL, stage, output)):
        resolution = general["output_resolution"]
    points = _points(model, resolution)
    for variable in handed_down(model, link.entity):
        if held := _held(variable, stage, points):
            t, target = held
            about = Component(model, link.entity)
            about.key = (stage, output, *variable.key)
            level, is_known = variable(t), ~np.isnan(target)
            if has_slack:
                short, over = Variable(about, "stage_slack_pos", t), Variable(about, "stage_slack_neg", t)
                level = level + short(t) - over(t)
                missed = short(t) + over(t)
                yield Penalty("stage_penalties", "slack_penalty", t, link.value("slack_penalty", t) * missed, "event")
                model.inspections.append(partial(_misses, link, t, missed))
            yield Rows(t, (level == np.nan_to_num(target)).where(is_known), about=about)


@check(*HAND_DOWNS)
def something_is_held(link: Component) -> None:
    model, (stage, output, *_) = link.model, link.key
    if not (model.timeline.clock.window.is_first and feeds(model.system, stage)):
        return
    variables, results = _named_by(model, link.entity), model.carry.stages.get(stage)
    if not variables:
        cause = f"it has no effect, as there is no such variable {output} to fix"
        link.warn("", cause, "Name an entity that has one; a group has none of its own.")
    elif results is not None and not any((each.name, each.key) in results for each in variables):
        link.warn(
            "",
            f"it has no effect, as the stage has no such variable {output}",
            "Check that the entity is active, and has that variable, in the stage_scenario.",
        )
    elif not len(_points(model, link.entity.peek("output_resolution"))):
        cause = (
            "it has no effect, as it is longer than the window with its look-ahead, "
            "so the stage's result is never imposed"
        )
        link.warn("output_resolution", cause, "Shorten it, or leave it out to impose the result at the window's end.")


def handed_down(model: WindowModel, link: Entity) -> list[Variable]:
    """The variables that the link holds. One for a single entity takes that entity over from one for all."""
    variables = _named_by(model, link)
    if link.entity_class != _FOR_ALL:
        return variables
    others = (each for name in _FOR_ONE for each in model.system.all(name) if each.elements[:2] == link.elements)
    taken = {variable for other in others for variable in _named_by(model, other)}
    return [variable for variable in variables if variable not in taken]


def _named_by(model: WindowModel, link: Entity) -> list[Variable]:
    output, owner = link.elements[1], link.entity_class.rpartition("__")[2]
    variables = [variable for variable in model.variables if variable.name == output]
    if link.entity_class == _FOR_ALL or not variables or owner not in RESULTS[output].keys:
        return variables
    return [variable for variable in variables if variable.key[RESULTS[output].keys.index(owner)] == link.elements[2]]


def _points(model: WindowModel, resolution: tuple[Duration, ...] | None) -> Ints:
    whole = model.timeline.blocks.whole()
    blocks = [slices for slices in model.timeline.blocks.slices.values() if len(slices)] or [whole]
    start, end = min(int(each.start[0]) for each in blocks), max(int(each.end[-1]) for each in blocks)
    if resolution and resolution[0] and not isinstance(resolution, Listed):
        points = steps(start, count_steps(start, end, resolution[0]) + 1, resolution[0])[1:]
    else:
        times = [start]
        for step in resolution or (Duration(),):
            times.append(after(times[-1], step) if step else end)
        points = np.array(times[1:])
    return np.sort(points[points <= end])


def _held(variable: Variable, stage: str, points: Ints) -> tuple[Grid, Floats] | None:
    """The slices that touch a point, and their targets. Before the stage is solved, 0 stands in for a check."""
    slices, results = variable.grid.slices, variable.owner.model.carry.stages.get(stage)
    chosen = np.flatnonzero(np.searchsorted(points, slices.end, "right") > np.searchsorted(points, slices.start))
    if not len(chosen) or (results is not None and (variable.name, variable.key) not in results):
        return None
    t = variable.grid.part(chosen)
    return t, np.zeros(t.size) if results is None else results[variable.name, variable.key].at(t)


def _misses(link: Component, t: Grid, missed: Expr, values: Floats) -> Iterator[Mistake]:
    amounts = missed.evaluate(values, t.size) * (1.0 if t.kept is None else t.kept > 0)
    if amounts[worst := int(np.argmax(amounts))] > 1e-6:
        cause = f"the stage's value is missed by {amounts[worst]:.6g} in the slice from {t.clock.text(t.start[worst])}"
        yield link.entity.mistake("slack_penalty", cause, "The penalty is in result_window, and not in the costs.")
