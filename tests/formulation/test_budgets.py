"""Every cap over the horizon is one kind of statement."""

import pytest
from cases import Case, near

from spinelike._runner.run import prepare

# Each lets the cheap plant give 6 of the 8 MWh. A year's limit counts for 4 of its 8,760 hours.
CAPS = {
    "max_total_cumulated_unit_flow_to_node": (("unit__to_node", "plant", "power"), 6),
    "max_annual_stock": (("node", "gas"), 6 * 8760 / 4),
    "max_annual_emission": (("node", "co2"), 6 * 8760 / 4),
    "max_total_emission": (("node", "co2"), 6),
}
WITH_COST = {**CAPS, "max_total_cost": (("model", "m"), 100)}


def capped(parameter, **model):
    case = Case(4, **model).node(demand=2).backup(10).node("gas", stock_price=1).node("co2", is_emission_node=True)
    case.input().output().output(node="co2")
    for node in ("power", "co2"):
        case.ratio(node, "gas", fix_ratio_out_in_unit_flow=1)
    entity, limit = WITH_COST[parameter]
    return case.add(*entity, **{parameter: limit})


@pytest.mark.parametrize("parameter", CAPS)
def test_a_cap_binds(parameter):
    assert capped(parameter).cost() == near(6 * 1 + 2 * 10)


@pytest.mark.parametrize("parameter", WITH_COST)
def test_the_rows_of_a_cap_know_their_budget(parameter):
    origins = prepare(capped(parameter).dataset, "Base")[1].model.origins
    assert [origin.budget.parameter for origin in origins if origin.budget] == [parameter]


@pytest.mark.parametrize("parameter", WITH_COST)
def test_a_cap_is_refused_under_rolling(parameter):
    assert f"{parameter}: it cannot be combined with roll_forward" in capped(parameter, roll_forward="2h").refusal()
