"""Within a phase, the order of the rules changes neither the problem nor the warnings."""

import random

import pytest
from canonical import canonical_lines
from cases import Case, near
from rule_systems import bases, systems_using, window_of

from spinelike._formulation import rules

IN_ORDER = rules.by_phase()


def not_convex():
    """The first 50 MW take 3 MW of gas each, and the next 50 take 2."""
    case = Case().source().node(demand=50).input(fuel_cost=1).output(unit_capacity=100, operating_points=[0.5, 1])
    return case.ratio("gas", "power", fix_ratio_in_out_unit_flow=[3, 2])


def without_capacity(**values):
    return Case(2).node(demand=1).output().unit(candidate_units=2, unit_investment_cost=5, **values)


def looking_back():
    """A store and a line that start for free, under a limit on all costs."""
    case = Case(4, max_total_cost=1000).store(node_state_cap=9, node_state_cost=1).output(vom_cost=2)
    return case.line("pipe", "power", "town", delay="2h").node("town", demand=1, node_slack_penalty=50)


def built(case):
    return canonical_lines(window_of(case).problem), sorted(case.warnings().splitlines())


def use_order(monkeypatch, order):
    monkeypatch.setattr(rules, "by_phase", lambda: sorted(order, key=lambda rule: rule.phase))


def test_shuffled_rules_build_the_same_problem_and_warnings(monkeypatch):
    cases = [not_convex(), without_capacity(units_on_cost=1), looking_back(), *(case for case, _ in bases())]
    for rule in IN_ORDER:
        found = next(systems_using(rule), None)
        assert found, f"no system in BASES uses the rule {rule.function.__name__}"
        cases.append(found)
    expected = {case: built(case) for case in dict.fromkeys(cases)}
    shuffled = [random.Random(seed).sample(IN_ORDER, len(IN_ORDER)) for seed in range(2)]
    # In reverse, every two rules have changed places.
    for order in (IN_ORDER[::-1], *shuffled):
        use_order(monkeypatch, order)
        for case, wanted in expected.items():
            assert built(case) == wanted


def test_segments_are_ordered_also_when_their_rule_comes_first(monkeypatch):
    use_order(monkeypatch, sorted(IN_ORDER, key=lambda rule: rule.family != "segments"))
    assert not_convex().cost() == near(50 * 3)


@pytest.mark.parametrize("values", [{}, {"units_on_cost": 1}, {"min_up_time": "2h"}, {"unit_annual_cost": 1}])
def test_a_candidate_without_capacity_is_reported(values):
    assert "the unit has no capacity" in without_capacity(**values).warnings()


def test_a_ratio_by_the_units_online_is_a_capacity():
    case = without_capacity().source().input()
    case.ratio("power", "gas", max_ratio_out_in_unit_flow=0, max_units_on_coefficient_out_in=4)
    assert "no capacity" not in case.warnings()
    assert case.cost() == near(5 / 4)
