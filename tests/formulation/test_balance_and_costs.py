import pytest
from cases import Case, near, series


@pytest.mark.parametrize("step", ["15m", "1h", "4h"])
@pytest.mark.parametrize("weight", [1, 365])
@pytest.mark.parametrize("kind", ["linear", "binary"])
def test_a_cost_of_20_is_a_price_of_20(step, weight, kind):
    case = Case(4).block("steps", resolution=step, weight=weight).node(demand=5).unit(online_variable_type=kind)
    solved = case.output(unit_capacity=10, vom_cost=20).solve()
    assert solved.objective == near(5 * 20 * 4 * weight)
    assert set(solved("node_price", "power")) == {20}
    assert solved.outcome.price_method == {"linear": "duals", "binary": "integers fixed"}[kind]


def test_with_minutes_every_rate_is_per_minute():
    assert Case(duration_unit="minute").node(demand=5).output(vom_cost=2).cost() == near(5 * 2 * 60)


def test_slack_is_paid_in_both_directions():
    solved = Case(2).node(demand=series(4, -3), node_slack_penalty=10).solve()
    assert solved.costs == near({"objective_penalties": 70})
    assert solved("node_slack_pos", "power") + solved("node_slack_neg", "power") == near([4, 0, 0, 3])


def test_members_share_their_groups_demand():
    case = Case().node("a", fractional_demand=0.25, demand=1).node("b", fractional_demand=0.75)
    case.group("both", "a", "b", demand=100, balance_type="none").backup(1, "a").backup(10, "b")
    assert case.cost() == near(26 + 750)


def test_a_group_balance_replaces_its_members():
    case = Case(2).node("a", demand=7).backup(1, "a").backup(10, "b").block("hours")
    solved = (
        case.group("both", "a", "b", demand=100, balance_type="group").block("long", "both", resolution="2h").solve()
    )
    assert solved.objective == near(200)
    assert "node 'a', demand: it has no effect" in solved.warnings


def test_each_cost_lands_in_its_type():
    case = Case(4).block("steps", resolution="2h", weight=3).source(tax_out_unit_flow=0.5, tax_net_unit_flow=0.25)
    case.node(demand=10, tax_in_unit_flow=7).output(unit_capacity=40, vom_cost=2).input(fuel_cost=5)
    case.ratio("gas", "power", fix_ratio_in_out_unit_flow=2).unit(online_variable_type="binary", initial_units_on=0)
    case.unit(units_on_cost=11, start_up_cost=13, fom_cost=0.1, curtailment_cost=1)
    hours = 4 * 3
    assert case.solve().costs == near(
        {
            "fuel_costs": 20 * 5 * hours,
            "variable_om_costs": 10 * 2 * hours,
            "taxes": (10 * 7 + 20 * 0.5 - 20 * 0.25) * hours,
            "units_on_costs": 11 * hours,
            "start_up_costs": 13 * 3,
            "fixed_om_costs": 40 * 0.1 * hours,
            "renewable_curtailment_costs": 30 * hours,
        }
    )


def test_a_groups_fixed_cost_counts_once():
    case = Case().output(node="a").output(node="b").group("both", "a", "b", balance_type="none")
    assert case.output(node="both", unit_capacity=10).unit(fom_cost=3).cost() == near(30)


def test_a_cumulated_bound_counts_energy_without_the_weight():
    case = Case(4).block("steps", resolution="2h", weight=2).node(demand=10).backup()
    assert case.output(max_total_cumulated_unit_flow_to_node=25).cost() == near(15 * 100 * 2)


def test_a_cumulated_bound_on_a_group_of_units():
    case = Case(2).node(demand=10).backup(1).output("a", vom_cost=2, unit_capacity=3).output("b", vom_cost=5)
    case.group("both", "a", "b", entity_class="unit").output("both", min_total_cumulated_unit_flow_to_node=10)
    assert case.cost() == near(6 * 2 + 4 * 5 + 10)


def test_a_fixed_flow_is_free_where_the_series_has_no_value():
    case = Case(3).node(demand=10).backup().output(fix_unit_flow=series(4, None))
    assert case.solve().output() == near([4, 10, 10])


def limited(hours=2, **constraint):
    case = Case(hours).node(demand=10).backup().output().add("user_constraint", "limit", constraint_sense="<=")
    case.add("unit__to_node__user_constraint", "plant", "power", "limit", unit_flow_coefficient=2)
    return case.add("user_constraint", "limit", **constraint)


def test_a_user_constraint_holds_in_each_slice():
    assert limited(right_hand_side=series(8, 14)).solve().output() == near([4, 7])


def test_a_user_constraints_slack_is_a_rate_paid_once():
    case = limited(4, right_hand_side=8, user_constraint_slack_penalty=3).block("steps", resolution="2h")
    case.add("unit__to_node__user_constraint", "backup_power", "power", "limit", unit_flow_coefficient=1)
    assert case.cost() == near(12 * 3 * 4)


def test_a_user_constraint_holds_on_its_coarsest_slices():
    case = limited(right_hand_side=8).block("hours").block("long", "other", resolution="2h").node(demand=series(10, 0))
    case.node("other", demand=1, balance_type="none")
    assert case.add("node__user_constraint", "other", "limit", demand_coefficient=2).solve().output() == near([6, 0])


def test_a_user_constraint_weighs_each_segment():
    case = limited(1, right_hand_side=11).output(unit_capacity=10, operating_points=[0.5, 1])
    case.add("unit__to_node__user_constraint", "plant", "power", "limit", unit_flow_coefficient=[1, 3])
    assert case.solve().output() == near([7])
