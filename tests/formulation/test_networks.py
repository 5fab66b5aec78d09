import pytest
from cases import Case, near, series


def remote(hours=1, demand=50, **line):
    return Case(hours).node(demand=demand).backup().output(node="far", vom_cost=1).line("line", "far", "power", **line)


def test_capacity_and_cost_apply_on_their_own_side_of_the_loss():
    case = remote(ratio=0.9, connection_capacity=20, connection_flow_cost=2)
    case.add("connection", "line", number_of_connections=3, connection_availability_factor=0.5)
    assert case.cost() == near(30 * (1 + 2) + (50 - 27) * 100)


def test_the_price_includes_the_loss():
    assert remote(ratio=0.8).solve()("node_price", "power") == near([1.25])


@pytest.mark.parametrize("step", [1, 3])
def test_a_maximum_ratio_is_stated_on_any_step(step):
    case = remote(hours=3, ratio=None).block("steps", resolution=f"{step}h")
    case.add("connection__node__node", "line", "power", "far", max_ratio_out_in_connection_flow=0.5)
    assert case.cost() == near(3 * 100)


def test_a_minimum_factor_forces_a_flow():
    case = remote(connection_capacity=40).output(node="far", vom_cost=200)
    assert case.add("connection", "line", connection_min_factor=0.25).cost() == near(10 * 200 + 40 * 100)


def test_a_delay_between_slices_is_split_by_overlap():
    case = Case(4).source("far").source("power")
    case.line("line", "far", "power", delay="90m", fix_connection_flow=series(0, 0, 40, 0, 0, 0, first=-2))
    solved = case.solve()
    assert (solved("connection_flow", "line", "power", "to_node"), solved.warnings) == (near([0, 20, 20, 0]), "")


def test_a_delay_longer_than_the_initial_value_delivers_for_free_and_is_reported():
    solved = remote(hours=3, delay="2h", initial_connection_flow=0).solve()
    assert solved.objective == near(0 + 50 * 100 + 50)
    assert "arrives for free" in solved.warnings


def test_one_capacity_limits_both_ways():
    case = Case(2).two_way("line", "a", "b", 10).node("a", demand=series(0, 30)).node("b", demand=series(30, 0))
    case.output("at_a", "a", vom_cost=series(1, 5)).output("at_b", "b", vom_cost=series(5, 1))
    assert case.cost() == near(2 * (10 + 20 * 5))


def triangle(method):
    """Two thirds of what a sends to c take the direct line, and a third of what b sends."""
    case = Case().node("c", demand=90).output("cheap", "a", vom_cost=10).output("dear", "b", vom_cost=40)
    for name, capacity in (("ab", 100), ("bc", 100), ("ac", 40)):
        case.two_way(name, *name, capacity, connection_reactance=0.1, connection_monitored=method == "ptdf")
    for node in "abc":
        if method == "ptdf":
            case.add("commodity", "ac", commodity_physics="ptdf").add("node__commodity", node, "ac")
        else:
            case.node(node, has_voltage_angle=True)
    return case


@pytest.mark.parametrize("method", ["angles", "ptdf"])
def test_power_follows_the_reactances(method):
    solved = triangle(method).solve()
    assert solved.objective == near(30 * 10 + 60 * 40)
    assert [solved("node_price", node)[0] for node in "abc"] == near([10, 40, 70])


def test_under_ptdf_an_unavailable_line_is_out_of_the_network():
    assert triangle("ptdf").add("connection", "ac", connection_availability_factor=0).cost() == near(900)


def test_under_ptdf_a_line_of_which_there_is_none_is_out_of_the_network():
    assert triangle("ptdf").add("connection", "ac", number_of_connections=0).cost() == near(900)


def only_ac_monitored():
    case = triangle("ptdf").node("c", node_opf_type="reference")
    return case.add("connection", "ab", connection_monitored=False).add("connection", "bc", connection_monitored=False)


@pytest.mark.parametrize(("threshold", "cheap"), [(0.001, 30), (0.4, 60)])
def test_the_threshold_drops_the_third_of_what_b_sends(threshold, cheap):
    case = only_ac_monitored().add("commodity", "ac", commodity_ptdf_threshold=threshold)
    assert case.solve().output("cheap", "a") == near([cheap])


def test_no_factor_is_dropped_where_that_would_contradict_a_balance():
    solved = triangle("ptdf").add("commodity", "ac", commodity_ptdf_threshold=0.4).solve()
    assert solved.output("cheap", "a") == near([30])
    assert "commodity_ptdf_threshold: it has no effect" in solved.warnings


def test_under_ptdf_one_balance_may_serve_all_nodes():
    case = triangle("ptdf").group("all", *"abc", balance_type="group", demand=90)
    case.node("c", demand=0, fractional_demand=1)
    assert case.cost() == near(30 * 10 + 60 * 40)


@pytest.mark.parametrize("absent", [{"candidate_connections": 1}, {"connection_availability_factor": 0}])
def test_an_absent_line_that_ties_angles_is_reported(absent):
    assert "holds the angles at its ends equal" in triangle("angles").add("connection", "ac", **absent).warnings()


def test_angle_bounds_limit_the_flow():
    case = Case().node("b", demand=50, has_voltage_angle=True, fix_node_voltage_angle=0).backup(node="b")
    case.node("a", has_voltage_angle=True, max_voltage_angle=0.2).output(node="a")
    assert case.two_way("line", "a", "b", connection_reactance=0.01).cost() == near(30 * 100)
