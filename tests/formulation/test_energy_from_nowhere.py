"""Energy comes from somewhere and goes somewhere, or a warning says how much does not."""

import pytest
from cases import Case, near, series
from support import new_database

import spinelike
from spinelike._store import files
from spinelike._store.merge import merge


def warnings(case):
    return case.solve().warnings


def without(case, entity_class, *elements):
    case.dataset.activity[entity_class, elements, "Base"] = False
    return case


def gas_plant(hours=2, **model):
    case = Case(hours, **model).node(demand=10).node("gas", stock_price=30).backup().output(unit_capacity=100).input()
    return case.ratio("power", "gas", fix_ratio_out_in_unit_flow=0.5)


def test_a_plant_with_its_fuel_is_no_news():
    assert warnings(gas_plant()) == ""


def test_a_plant_whose_fuel_node_is_inactive():
    expected = "unit 'plant': 20 MWh come out of it without its input from 'gas', which is inactive"
    assert expected in warnings(without(gas_plant(), "node", "gas"))


def test_the_amount_is_summed_over_windows_without_their_look_ahead():
    case = without(gas_plant(6, roll_forward="2h").block("ahead", block_end="5h"), "node", "gas")
    assert "60 MWh come out of it" in warnings(case)


def test_the_amount_is_weighted_like_a_cost():
    case = without(gas_plant().block("sample", weight=3).fan(), "node", "gas")
    assert "60 MWh come out of it" in warnings(case)


def test_an_idle_plant_without_fuel_is_no_news():
    assert warnings(without(gas_plant().output(vom_cost=999), "node", "gas")) == ""


def second_input(case, node):
    return case.source(node).input(node=node).ratio("power", node, fix_ratio_out_in_unit_flow=9)


def test_another_input_does_not_make_up_for_the_fuel():
    assert "without its input from 'gas'" in warnings(without(second_input(gas_plant(), "water"), "node", "gas"))


def test_a_fuel_that_is_switched_on_in_its_place_does():
    case = without(second_input(gas_plant(), "hydrogen"), "node", "gas")
    case.dataset.activity["node", ("hydrogen",), "Base"] = True
    assert warnings(case) == ""


def test_a_plant_whose_fuel_node_is_deleted(tmp_path):
    path = new_database(tmp_path)
    with files.writing(path) as connection:
        merge(connection, gas_plant().output(vom_cost=2).dataset)
    db = spinelike.open(path)
    db.execute("DELETE FROM node WHERE name = 'gas'")
    (warning,) = db.solve().warnings
    assert "unit 'plant': 20 MWh come out of it with no input, as node 'gas' was deleted" in str(warning)
    db.execute("UPDATE unit SET deleted_input = NULL")
    assert not db.solve().warnings


@pytest.mark.parametrize(
    ("ratio", "is_free"),
    [({}, True), ({"min_ratio_out_out_unit_flow": 1}, True), ({"max_ratio_out_out_unit_flow": 1}, False)],
)
def test_an_output_that_no_ratio_limits(ratio, is_free):
    case = gas_plant().node("heat", demand=10).output(node="heat").ratio("heat", "power", **ratio)
    assert ("20 MWh reach 'heat' from nowhere" in warnings(case)) == is_free


def test_a_unit_whose_output_is_inactive_swallows_its_input():
    case = Case().node(demand=-7).input("boiler", "power").output("boiler", "heat")
    case.ratio("heat", "power", "boiler", fix_ratio_out_in_unit_flow=1)
    assert "unit 'boiler': 7 MWh vanish in it" in warnings(without(case, "node", "heat"))


def cable(ratio, **ends):
    return Case().node(demand=40).output(node="far", vom_cost=1).line("cable", "far", "power", ratio, **ends)


def test_a_line_without_a_ratio():
    assert "connection 'cable': 40 MWh come out of it from nowhere" in warnings(cable(None))
    assert warnings(cable(0.9)) == ""


def test_a_line_without_a_ratio_swallows_a_surplus():
    assert "connection 'cable': 10 MWh vanish in it" in warnings(cable(None).node("far", demand=-50))


def test_a_line_with_only_a_least_ratio():
    case = cable(None).add("connection__node__node", "cable", "power", "far", min_ratio_out_in_connection_flow=0.9)
    assert "40 MWh come out of it from nowhere" in warnings(case)


def test_a_line_whose_far_end_is_inactive():
    assert "from nowhere, as its end at 'far' is inactive" in warnings(without(cable(1), "node", "far"))


def test_a_spill_is_no_news():
    assert (
        warnings(Case().node(demand=-5).add("connection", "spill").add("connection__from_node", "spill", "power")) == ""
    )


def test_a_level_in_a_store_that_is_not_built():
    case = Case(2).store(demand=series(80, 0), node_state_cap=100, initial_node_state=80, candidate_storages=1)
    said = warnings(case.node(storage_investment_cost=1000))
    assert "initial_node_state: 80 MWh of the level before the first slice" in said
    assert warnings(case.node(demand=series(0, 80))) == ""


def test_a_level_in_a_store_that_is_retired():
    case = Case(2).store(demand=series(0, 80), node_state_cap=100, initial_node_state=80)
    assert "80 MWh are drawn from a store that has just been retired" in warnings(
        case.node(number_of_storages=series(1, 0))
    )


def battery(case, efficiency=1, capacity=100, **store):
    case.store("store", **store)
    for name, source, sink in (("charge", "power", "store"), ("discharge", "store", "power")):
        case.output(name, sink, unit_capacity=capacity).input(name, source)
        case.ratio(sink, source, name, fix_ratio_out_in_unit_flow=efficiency)
    return case


@pytest.mark.parametrize("parameter", ["cyclic_condition", "is_cyclic"])
def test_a_cyclic_store_in_rolling_windows(parameter):
    case = Case(8, roll_forward="2h", window_duration="4h").block("hours").node(demand=10)
    battery(case, node_state_cap=20).output(vom_cost=series(90, 90, 50, 50, 30, 30, 10, 10))
    case = case.cyclic("hours", "store") if parameter == "cyclic_condition" else case.node("store", is_cyclic=True)
    assert f"{parameter}: 20 MWh more are in the store at the start than at the end" in warnings(case)


def test_a_cyclic_store_that_each_window_refills():
    case = Case(4, roll_forward="2h").node(demand=10).output(vom_cost=series(90, 80, 10, 10))
    battery(case, node_state_cap=20, initial_node_state=20, is_cyclic=True)
    assert "10 MWh are recharged only because the cyclic condition applies" in warnings(case)
    assert warnings(case.add("model", "m", roll_forward="4h")) == ""


def test_a_weight_repeats_what_a_store_gives():
    case = Case(2).block("sample", weight=4).store(demand=10, initial_node_state=20)
    assert "60 MWh more leave the store than it had" in warnings(case)


def surplus(efficiency=0.9, **options):
    """10 MW too many for 2 h, and a full store."""
    case = Case(2).node(demand=-10, node_slack_penalty=7)
    return battery(case, efficiency, node_state_cap=10, initial_node_state=10, **options)


def test_charging_while_discharging():
    said = warnings(surplus(fix_node_state=10))
    assert "node 'store': 20 MWh from 'power' are burnt in losses, as the store charges and" in said


def test_a_store_without_losses_burns_nothing():
    assert warnings(surplus(1)) == ""


def test_a_store_that_gives_back_more_than_it_takes():
    case = battery(Case().node(demand=10).backup(), 1.1, node_state_cap=10, initial_node_state=0)
    assert "10 MWh at 'power' come from nowhere" in warnings(case)


def test_charging_while_discharging_can_be_forbidden():
    solved = surplus(forbid_simultaneous_charging=True).solve()
    # It gives 8.1 in the first hour, which makes room for the 10 of the second.
    assert (solved.objective, solved.warnings) == (near(7 * (10 + 8.1)), "")


def test_that_needs_a_capacity():
    refusal = surplus(capacity=None, forbid_simultaneous_charging=True).refusal()
    assert "forbid_simultaneous_charging: it needs a unit_capacity on unit 'charge'" in refusal


def test_an_inflow_goes_on_while_the_store_discharges():
    case = battery(Case().node(demand=10), initial_node_state=0, forbid_simultaneous_charging=True)
    assert case.output("river", "store", unit_capacity=10, vom_cost=1).cost() == near(10)


def test_lines_that_carry_a_surplus_there_and_back():
    case = Case().node(demand=-19).line("there", "power", "far", 0.9, connection_flow_cost=1)
    case.line("back", "far", "power", 0.9)
    assert "19 MWh from 'power' are burnt in losses, as it flows to and from 'far' at once" in warnings(case)


def shifting(demand, **node):
    case = Case(8).node(demand=demand, dsm_delay="2h", **{"dsm_max_up": 30, "dsm_max_down": 30, **node})
    return case.output(vom_cost=series(100, 50, 50, 50, 50, 50, 50, 1))


def test_demand_shifted_past_its_delay():
    demand = series(10, *[0] * 7)
    assert "MWh more are shifted away than there is demand" in warnings(shifting(demand))
    solved = shifting(demand, dsm_max_down=demand).solve()
    assert (solved.objective, solved.warnings) == (near(10 * 50), "")


def test_each_slice_may_hand_on_its_own_demand():
    assert warnings(shifting(40)) == ""


def electrolyser():
    """Hourly power, and hydrogen in one slice of 2 h."""
    case = Case(2).block("hours").block("long", "hydrogen", resolution="2h").source("power").node("hydrogen", demand=10)
    case.input(node="power", fuel_cost=series(1, 9)).output(node="hydrogen", unit_capacity=10)
    return case.ratio("hydrogen", "power", fix_ratio_out_in_unit_flow=0.5)


def test_a_capacity_that_finer_flows_get_round():
    assert "unit_capacity: 10 MWh exceed it on the finer slices of node 'power'" in warnings(electrolyser())
    assert warnings(electrolyser().input(node="power", unit_capacity=20)) == ""


@pytest.mark.parametrize(("prices", "beyond"), [((1, 9), 12.5 - 4), ((9, 1), 12.5)])
def test_a_store_that_finer_flows_pass_through(prices, beyond):
    case = (
        Case(2).block("hours").block("long", "store", resolution="2h").node(demand=10).output(vom_cost=series(*prices))
    )
    battery(case, 0.8, node_state_cap=4, initial_node_state=0)
    assert f"{beyond} MWh pass through the store" in warnings(case)
