import pytest
from cases import Case, mapped, near

DEMAND = mapped({"now": 0, "low": 10, "high": 30})


def uncertain(hours=2, **tree):
    return Case(hours).fan(**tree).node(demand=DEMAND)


def test_costs_are_expected_and_prices_are_not_weighted():
    solved = uncertain().output(vom_cost=mapped({"now": 1, "low": 2, "high": 5})).solve()
    assert solved.objective == near(0.75 * 20 + 0.25 * 150)
    assert solved("node_price", "power", scenarios=("high", "low")) == near([5, 2])


@pytest.mark.parametrize(("later_price", "stored"), [(3, 10), (5, 30)])
def test_a_store_is_filled_before_the_future_is_known(later_price, stored):
    # Beyond 10, storing costs 1 and spares the later price one time in four.
    case = uncertain().store(initial_node_state=0)
    case.output(vom_cost=mapped({"now": 1, "low": later_price, "high": later_price}))
    assert case.solve().output(scenarios=["now"]) == near([stored])


def test_branches_that_converge_must_meet_at_one_level():
    case = uncertain(3).scenario("fan", "low", end="2h").scenario("fan", "high", end="2h")
    case.scenario("fan", "after", "low", "high").store(initial_node_state=30)
    solved = case.node(demand=mapped({"now": 0, "low": 10, "high": 30, "after": 25})).output(vom_cost=1).solve()
    assert solved.objective == near(0.25 * 20 + 5)


@pytest.mark.parametrize("has_blocks", [False, True])
@pytest.mark.parametrize(("structure", "online"), [("fan", 0.75 * 1 + 0.25 * 3), ("certain", 3)])
def test_commitment_follows_its_own_structure(has_blocks, structure, online):
    case = uncertain().output(unit_capacity=10).unit(number_of_units=3, units_on_cost=1)
    case.add("units_on__stochastic_structure", "plant", structure)
    assert (case.block("hours") if has_blocks else case).cost() == near(online)


def only_on_power():
    case = uncertain().add("node__stochastic_structure", "power", "fan")
    del case.dataset.entities["model__default_stochastic_structure"]
    return case


def test_a_unit_without_a_structure_follows_its_flows():
    case = only_on_power().block("hours").output(unit_capacity=10).unit(number_of_units=3, units_on_cost=1)
    assert case.cost() == near(1.5)


def test_a_node_without_a_structure_is_reported():
    assert "node 'gas': it has no stochastic structure" in only_on_power().source().input().warnings()


def test_a_certain_node_on_coarse_slices_supplies_every_branch():
    case = uncertain().block("hours").block("long", "gas", resolution="2h").source().output().input(fuel_cost=1)
    case.add("node__stochastic_structure", "gas", "certain").ratio("gas", "power", min_ratio_in_out_unit_flow=2)
    assert case.cost() == near(60)


def test_an_investment_is_shared_unless_it_has_a_structure():
    case = uncertain().output(unit_capacity=10).unit(candidate_units=9, unit_investment_cost=100).investment_block()
    assert case.cost() == near(300)
    assert case.add("model__default_investment_stochastic_structure", "m", "fan").cost() == near(150)


def test_a_cost_on_a_certain_node_is_expected_over_the_branches_of_its_members():
    case = uncertain().output().output(node="co2").node("co2", is_emission_node=True)
    case.ratio("co2", "power", fix_ratio_out_out_unit_flow=1)
    case.group("air", "co2", is_emission_node=True, emission_price=2)
    case.add("node__stochastic_structure", "air", "certain").add("node__stochastic_structure", "co2", "fan")
    assert case.cost() == near(2 * (0.75 * 10 + 0.25 * 30))


def test_curtailment_is_expected_over_the_branches_of_the_commitment():
    case = Case(2).fan().output(unit_capacity=10).add("node__stochastic_structure", "power", "certain")
    case.unit(curtailment_cost=1, number_of_units=3, fix_units_on=mapped({"now": 0, "low": 1, "high": 3}))
    assert case.cost() == near(0.75 * 10 + 0.25 * 30)


def test_a_cumulated_bound_keeps_the_scenario_weight_and_says_so():
    solved = uncertain().backup().output(max_total_cumulated_unit_flow_to_node=6).solve()
    assert solved.output(scenarios=("high", "low")) == near([24, 8])
    assert "counts times its stochastic scenario's weight" in solved.warnings


def test_weights_that_do_not_add_up_are_reported():
    solved = uncertain(low=None, high=None).output(vom_cost=1).solve()
    assert solved.objective == near(40)
    assert "add up to 2 at 2030-01-01T01:00" in solved.warnings


def test_a_branch_that_ends_early_is_refused():
    refusal = uncertain(3).output().scenario("fan", "low", end="2h").refusal()
    assert "none of its stochastic scenarios is in force at 2030-01-01T02:00:00 on the branch now → low" in refusal


def test_parents_that_end_at_different_times_are_refused():
    case = uncertain(4).output().scenario("fan", "low", end="2h").scenario("fan", "high", end="3h")
    assert "2 of its stochastic scenarios are in force" in case.scenario("fan", "after", "low", "high").refusal()


def test_a_loop_is_refused():
    assert "form a loop" in uncertain().output().scenario("fan", "now", "low").refusal()


def test_demand_shifting_across_branches_is_refused():
    assert "dsm_delay: demand shifting cannot be" in uncertain().node(dsm_delay="1h").output().refusal()
