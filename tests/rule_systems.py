"""Finds, for any rule, small systems that it acts on, so that a new rule is tested without a list to add it to."""

import copy
from functools import cache
from itertools import product

from cases import at, mapped
from formulation.test_every_parameter import BASES, by_ptdf, operating, represented, trial_values

from spinelike._catalogue import PARAMETERS
from spinelike._errors import InputError
from spinelike._runner.run import prepare


def window_of(case):
    """The first window, or None if the system is refused."""
    try:
        return prepare(case.dataset, "Base")[1]
    except InputError:
        return None


def _rarely_read():
    """Systems for parameters that matter only beside others that no base has."""
    yield operating().input(node="spare", unit_capacity=1)
    yield by_ptdf().add("connection", "ab", candidate_connections=1).add("model", "m", use_connection_intact_flow=False)
    weighted = represented().add("temporal_block", "day", representative_period_index=1)
    yield weighted.block("all", representative_periods_mapping=mapped({at(0): [1], at(2): [1]}, "date_time"))


@cache
def bases():
    return [(case, window_of(case).model) for case in (*(make() for make in BASES), *_rarely_read())]


def _variants(names):
    for (case, _), name in product(bases(), names):
        for entity_class in (each for each in case.dataset.entities if name in PARAMETERS[each]):
            parameter = PARAMETERS[entity_class][name]
            values = [each for each in trial_values(parameter) if each != parameter.default]
            for elements, value in product(case.dataset.entities[entity_class], values):
                trial = copy.deepcopy(case).add(entity_class, *elements, **{name: value})
                if window := window_of(trial):
                    yield trial, window.model


def systems_using(rule, names=None):
    """The bases that the rule acts on, and then variants of them with one of these parameters, or its own, set."""
    for candidates in (bases(), _variants(names or (*rule.when, *rule.uses))):
        yield from (case for case, model in candidates if _acts(rule, model))


def _acts(rule, model):
    if any(each.rule is rule for each in (*model.origins, *model.charges, *model.goals)):
        return True
    # Only these two kinds of rule never state anything.
    is_silent = not rule.has_equation or rule.classes == ("temporal_block",)
    return is_silent and any(model.components(name, rule.when) for name in rule.classes)
