"""Finds, for any rule, small systems that it acts on, so that a new rule is tested without a list to add it to."""

import copy
from functools import cache

from formulation.test_every_parameter import BASES, trial_values

from spinelike._catalogue import PARAMETERS
from spinelike._errors import InputError
from spinelike._runner.run import prepare


def window_of(case):
    """The first window, or None if the system is refused."""
    try:
        return prepare(case.dataset, "Base")[1]
    except InputError:
        return None


@cache
def bases():
    return [(case, window_of(case).model) for case in (make() for make in BASES)]


def variants(rule):
    """Each base with one of the parameters set that set the rule off."""
    for case, _ in bases():
        for entity_class in rule.classes:
            for name in (name for name in rule.when if name in PARAMETERS[entity_class]):
                for elements in case.dataset.entities.get(entity_class, ()):
                    for value in trial_values(PARAMETERS[entity_class][name]):
                        trial = copy.deepcopy(case).add(entity_class, *elements, **{name: value})
                        if window := window_of(trial):
                            yield trial, window.model


def systems_using(rule):
    """Each as a case and its model."""
    for candidates in (bases(), variants(rule)):
        yield from ((case, model) for case, model in candidates if _acts(rule, model))


def _acts(rule, model):
    if any(each.rule is rule for each in (*model.origins, *model.charges, *model.goals)):
        return True
    # Only these two kinds of rule never state anything.
    is_silent = not rule.has_equation or rule.classes == ("temporal_block",)
    return is_silent and any(model.components(name, rule.when) for name in rule.classes)
