"""Parameters that say nearly the same: how they differ, and what is said when both are set."""

import pytest
from cases import Case, near

from spinelike._catalogue.siblings import SIBLINGS
from spinelike._explain.describe import describe


def plant(hours=2, **model):
    return Case(hours, **model).node(demand=1).output(unit_capacity=1)


def candidate(**model):
    case = plant(8760, **model).block("steps", resolution="1Y")
    return case.unit(candidate_units=1, unit_investment_cost=1000)


def test_the_two_annuities_cost_what_describe_says():
    at_end = 1000 * 0.07 / (1 - 1.07**-20)
    in_advance = at_end / 1.07 * (1 + 1 / 1.07)
    assert candidate().unit(unit_depreciation_years=20, unit_interest_rate=0.07).cost() == near(at_end)
    discounted = candidate(multiyear_economic_discounting="consecutive_years", discount_rate=0.07)
    assert discounted.unit(unit_investment_econ_lifetime="20Y").cost() == near(in_advance)
    for name in ("unit_depreciation_years", "unit_investment_econ_lifetime"):
        assert all(f"{cost:.2f}" in describe(name) for cost in (at_end, in_advance))


@pytest.mark.parametrize(("loss", "kept"), [("frac_state_loss", 100 / 1.1), ("self_discharge", 90)])
def test_the_two_losses_leave_what_describe_says(loss, kept):
    assert Case().store(initial_node_state=100, **{loss: 0.1}).solve()("node_state", "power") == near([kept])
    assert f" {kept:.3g} " in " ".join(describe(loss).split())


def test_describe_names_the_sibling_both_ways():
    for pair in SIBLINGS:
        assert f"sibling     {pair.urbs}\n" in describe(pair.spineopt)
        assert f"sibling     {pair.spineopt}\n" in describe(pair.urbs)


LIFETIMES = {"unit_investment_tech_lifetime": "20Y", "unit_depreciation_years": 20}
BOTH = {
    "fom_cost": plant().unit(fom_cost=1, unit_annual_cost=5),
    "frac_state_loss": plant().store(initial_node_state=1, frac_state_loss=0.1, self_discharge=0.1),
    "ramp_up_limit": plant().output(ramp_up_limit=0.5, max_gradient_up=0.5),
    "ramp_down_limit": plant().output(ramp_down_limit=0.5, max_gradient_down=0.5),
    "tax_net_unit_flow": plant()
    .output(node="co2")
    .node("co2", is_emission_node=True, emission_price=1, tax_net_unit_flow=1),
    "weight": plant().block("steps", weight=2, represents_year=True),
    "unit_availability_factor": plant().unit(unit_availability_factor=0.5).output(intermittent_supply=0.5),
    "stock_price": plant().input(fuel_cost=1).node("gas", stock_price=1),
    "unit_investment_tech_lifetime": candidate(intertemporal_discount_rate=0.1).unit(**LIFETIMES),
}


@pytest.mark.parametrize("name", BOTH)
def test_setting_both_gives_one_warning(name):
    warnings = BOTH[name].warnings()
    assert f"{name} is set too" in warnings
    assert warnings.count("is set too") == 1


def test_a_sibling_that_cannot_act_is_reported_as_unused():
    case = candidate().unit(unit_depreciation_years=20, unit_investment_econ_lifetime="20Y")
    assert "unit_investment_econ_lifetime: it has no effect" in case.warnings()


@pytest.mark.parametrize(
    "case",
    [
        plant().unit(fom_cost=0, unit_annual_cost=5),
        plant().block("steps", weight=1, represents_year=True),
        plant().output(fuel_cost=1).node(stock_price=1),
        candidate().unit(**LIFETIMES),
    ],
)
def test_nothing_is_said_where_they_do_not_overlap(case):
    assert "is set too" not in case.warnings()
