"""Names the parameter behind a number that is too small or too large for a solver, in whatever units."""

from collections.abc import Iterable, Iterator

import numpy as np

from spinelike._data.outcome import Finding
from spinelike._errors import Mistake
from spinelike._explain.sources import Sources
from spinelike._explain.terms import Glossary, Setting, number
from spinelike._explain.unbounded import costs_on
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import Extreme, Solution

_BESIDE = "beside the model's other numbers"


def overlooked_values(window: WindowProblem, solution: Solution) -> Iterator[Mistake]:
    """Warnings for a solved window."""
    assert solution.values is not None
    problem = window.problem
    for extreme, setting in _settings(window, solution.extremes):
        if extreme.kind == "cost":
            paid = number(abs(problem.cost[extreme.column] * solution.values[extreme.column]))
            cause = (
                "is too small beside the largest cost to affect the solver's choices, "
                f"though it is counted ({paid} in a slice)"
            )
            fix = "Lower the largest penalty, or raise this cost."
        else:
            level = (problem.matrix[[extreme.row]] @ solution.values)[0]
            missed = number(max(problem.row_lower[extreme.row] - level, level - problem.row_upper[extreme.row]))
            cause = f"is too small for the solver {_BESIDE}, and the solution misses it by {missed} in a slice"
            fix = "Solve this part as a model of its own, or leave the value out."
        yield setting.entity.mistake(setting.parameter, f"{number(_size(setting))} {cause}", fix)


def suspect_values(window: WindowProblem, solution: Solution) -> Iterator[Finding]:
    """Findings for a window on which the solver failed."""
    for extreme, setting in _settings(window, solution.extremes):
        entity, size = setting.entity, "small" if extreme.is_small else "large"
        fix = "set it to 0" if extreme.is_small else "lower it, or leave it out if it stands for no limit"
        text = f"the {setting} of {' '.join(entity.elements)} may be too {size} for the solver {_BESIDE}; {fix}"
        yield Finding("conflict", text, entity.name, setting.parameter)


def _settings(window: WindowProblem, extremes: Iterable[Extreme]) -> Iterator[tuple[Extreme, Setting]]:
    """Of the values that make up each number, the one that is furthest out."""
    sources = Sources(Glossary(window))
    for extreme in extremes:
        if settings := [each for each in _behind(sources, extreme) if _size(each)]:
            yield extreme, (min if extreme.is_small else max)(settings, key=lambda each: abs(_size(each)))


def _behind(sources: Sources, extreme: Extreme) -> list[Setting]:
    if extreme.kind == "cost":
        return costs_on(sources, extreme.column)
    if extreme.kind == "bound":
        glossary = sources.glossary
        place, _ = glossary.column(extreme.column)
        name = glossary.bound_parameter(extreme.column, upper=bool(np.isfinite(glossary.problem.upper[extreme.column])))
        return [Setting.at(place.component.entity, name, place.point)] if name else []
    behind = sources.of_row(extreme.row)
    return behind.constant if extreme.kind == "side" else behind.columns.get(extreme.column, [])


def _size(setting: Setting) -> float:
    """Its value, or of a list the largest."""
    values = setting.value if isinstance(setting.value, tuple) else (setting.value,)
    return max((each for each in values if isinstance(each, float)), key=abs, default=0.0)
