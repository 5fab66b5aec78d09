"""The parameters that a rule declares, with `when` and `uses`, are those that it reads."""

import sys
from unittest.mock import patch

import pytest
from rule_systems import systems_using, window_of

from spinelike._catalogue import PARAMETERS, RESULTS, algorithms, time
from spinelike._explain.facts import is_supported
from spinelike._formulation import build, rules
from spinelike._formulation.parts.component import Component
from spinelike._system.entities import Entity

EVERY = {name for parameters in PARAMETERS.values() for name, each in parameters.items() if is_supported(each)}
IN_NO_EQUATION = {
    # They make the slices and their weights.
    *(each.name for parameters in time.PARAMETERS.values() for each in parameters),
    "represents_year",
    "hours_per_year",
    # They are the bounds of a variable.
    *(f"{prefix}_{name}" for prefix in ("fix", "initial") for name in RESULTS),
    "cost_type_names",
    # They steer a series of solves.
    *(each.name for parameters in algorithms.PARAMETERS.values() for each in parameters),
    "shared_values",
    # Only the report and the warnings read them.
    *(name for parameters in PARAMETERS.values() for name, each in parameters.items() if each.is_label),
}
# A rule may read these without declaring them, as they have their equation elsewhere.
WITH_OWN_RULE = {name for rule in rules.with_equations() for name in rule.when}
# These rules act on a variable that another rule makes.
RUNS_AFTER = {"non_anticipativity": "intact_flow"}


def reads(rule, case):
    """What the rule asks about, also through parts and helpers; and the values that its own file's code reads."""
    asked, own = set(), set()
    apply_rule, rule_file = build.apply_rule, rule.function.__code__.co_filename
    accessors = {Entity.peek.__code__.co_filename, Component.value.__code__.co_filename, __file__}

    def noting(method, is_read):
        def noted(self, parameter, *more, **options):
            asked.add(parameter)
            frame = sys._getframe()
            while frame.f_code.co_filename in accessors:
                frame = frame.f_back
            if is_read and frame.f_code.co_filename == rule_file:
                own.add(parameter)
            return method(self, parameter, *more, **options)

        return noted

    def alone(applied, component):
        if applied.function.__name__ == RUNS_AFTER.get(rule.function.__name__):
            apply_rule(applied, component)
        if applied is not rule:
            return
        with (
            patch.object(Entity, "__getitem__", noting(Entity.__getitem__, True)),
            patch.object(Entity, "peek", noting(Entity.peek, False)),
            patch.object(Component, "__contains__", noting(Component.__contains__, False)),
            patch.object(Component, "value", noting(Component.value, False)),
            patch.object(Component, "limit", noting(Component.limit, False)),
            patch.object(Component, "is_nonzero", noting(Component.is_nonzero, False)),
        ):
            apply_rule(rule, component)

    # No other rule runs, as it would work out and keep what this one should ask for.
    with patch.object(build, "apply_rule", alone):
        window_of(case)
    return asked, own


@pytest.mark.parametrize("rule", rules.with_equations(), ids=lambda rule: rule.function.__name__)
def test_a_rule_reads_what_it_declares(rule):
    declared, unread, undeclared = {*rule.when, *rule.uses}, set(rule.uses), set()
    assert declared <= EVERY
    for case in systems_using(rule):
        asked, own = reads(rule, case)
        unread -= asked
        undeclared |= own - declared - IN_NO_EQUATION - WITH_OWN_RULE
        if not unread:
            break
    assert not undeclared, "add these to the rule's `uses`"
    assert not unread, "the rule never asks for these, in any system of BASES"


def test_every_parameter_is_declared_by_a_rule():
    declared = {name for rule in rules.with_equations() for name in (*rule.when, *rule.uses)}
    assert EVERY - declared - IN_NO_EQUATION == set()
