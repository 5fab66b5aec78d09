from cases import Case


def holding(way, amount):
    case = (
        Case(2).node(demand=30).output(vom_cost=1).node("reserve", is_reserve_node=True, demand=amount, **{way: True})
    )
    return case.output(node="reserve")


def sharing(case, **values):
    return case.group("all", "power", "reserve", balance_type="none").output(node="all", unit_capacity=100, **values)


def test_an_offer_that_shares_no_capacity_is_warned_of():
    warnings = holding("upward_reserve", 50).output(unit_capacity=40).solve().warnings
    assert "unit 'plant': 100 MWh of reserve for 'reserve' are offered on top of its capacity" in warnings
    assert sharing(holding("upward_reserve", 50)).solve().warnings == ""


def test_lowering_a_flow_below_zero_is_warned_of():
    assert "40 MWh of reserve are offered by lowering" in sharing(holding("downward_reserve", 50)).solve().warnings
    assert "are offered" not in sharing(holding("downward_reserve", 30)).solve().warnings
