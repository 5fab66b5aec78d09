import pytest
from support import cli

from spinelike._catalogue import CLASSES, PARAMETERS, RESULTS
from spinelike._explain.describe import describe
from spinelike._explain.rule_text import name_of, paragraphs, rules_using
from spinelike._formats.spine.names_1_0 import PARAMETER_NAMES
from spinelike._formulation import rules


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("ramp_up_limit", ["unit__from_node and unit__to_node", "unit 1/h", "range > 0", "flow − flow before"]),
        (" Number_Of_Units", ["default 1", "1.0 calls it existing_units", "units_on ≤ number_of_units"]),
        ("balance_type", ["options node, group, none", "default node"]),
        ("unit__node__node", ["a class", "key unit, node1, node2", "fix_ratio_in_out_unit_flow"]),
        ("result_node_price", ["a result", "money/MWh"]),
        ("unit_capacity", ["a parameter", "a result"]),
        ("has_pressure", ["Whether the node has a gas pressure", "min_node_pressure ≤ node_pressure"]),
        ("stage", ["stage_scenario"]),
        ("db_lp_solver", ["Has no effect"]),
        ("fix_ratio", ["0.11 does not have it"]),
        ("storage_state_max", ["SpineOpt 1.0's storage_state_max is node_state_cap here", "unit MWh"]),
        ("availability_factor", ["is unit_availability_factor here", "is connection_availability_factor here"]),
        ("node__to_unit", ["is unit__from_node here"]),
        ("discount_rate", ["Rule investment_cost", "cost × (1 + discount_rate)^−(year − discount_year)"]),
        ("nodal_balance", ["Rule nodal_balance", "Σ flows in"]),
    ],
)
def test_describe(name, parts):
    done = cli("describe", name)
    assert done.status == 0
    assert [part for part in parts if part not in " ".join(done.out.split())] == []


@pytest.mark.parametrize(
    ("name", "hint"), [("unit_capcity", "Did you mean 'unit_capacity'?"), ("ccgt_7", "spinelike explain"), ("", "''")]
)
def test_an_unknown_name(name, hint):
    done = cli("describe", name)
    assert done.status == 2
    assert hint in done.err


def test_every_name_is_described_by_its_meaning():
    parameters = {each for by_name in PARAMETERS.values() for each in by_name.values()}
    for entry in (*CLASSES.values(), *RESULTS.values(), *parameters):
        assert " ".join(entry.description.split()) in " ".join(describe(entry.name).split())
    for (_, new), ours in PARAMETER_NAMES.items():
        assert f"is {ours} here" in describe(new)


@pytest.mark.parametrize(
    ("parameter", "expected"),
    [
        ("max_units_on_coefficient_in_out", ["node_ratio"]),
        ("units_on_coefficient", ["user_constraint"]),
        ("storage_investment_lifetime_sense", ["lifetime"]),
        ("node_slack_penalty", ["nodal_balance"]),
        ("model_end", []),
    ],
)
def test_the_rules_of_a_parameter(parameter, expected):
    assert [name_of(rule) for rule in rules_using(parameter)] == expected


def test_every_rule_has_words_and_an_equation():
    for rule in rules.with_equations():
        assert paragraphs(rule)[0].text, name_of(rule)
        assert any(each.is_equation for each in paragraphs(rule)), name_of(rule)
