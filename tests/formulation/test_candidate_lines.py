"""Candidate lines under PTDF, against the cheapest of all the networks that could be built."""

import pytest
from cases import near
from formulation.test_networks import triangle
from meshed_grids import MeshedGrid


@pytest.mark.parametrize("seed", range(6))
def test_unbuilt_lines_are_out_of_the_network_also_where_they_affect_each_other(seed):
    grid = MeshedGrid.random(seed, candidates={1: 2500.0, 6: 300.0, 7: 1500.0, 8: 4000.0})
    solved = grid.case().solve()
    assert solved.objective == near(grid.least_cost())
    every, injections, flows = list(range(9)), grid.injections(solved), grid.flows(solved)
    built = [line for line in every if line not in grid.candidates or solved("connections_invested", f"l{line}")[0]]
    assert flows[built] == near(grid.power_flow(built) @ injections)
    assert grid.flows(solved, "connection_intact_flow") == near(grid.power_flow(every) @ injections)


@pytest.mark.parametrize("cost", [10.0, 1e5])
def test_a_candidate_may_be_the_only_link_to_a_node(cost):
    grid = MeshedGrid.random(0, chords=0, candidates={0: cost, 1: cost}, absent={4: [1]})
    assert grid.case().cost() == near(grid.least_cost())


def with_candidate(**values):
    """With the direct line a sends 30 of the 90, at a cost of 2700. Without it, a sends all for 900."""
    return (
        triangle("ptdf")
        .investment_block(resolution="1Y")
        .add("connection", "ac", **{"candidate_connections": 1, **values})
    )


@pytest.mark.parametrize("monitored", [True, False])
def test_a_line_that_would_cause_congestion_is_not_built(monitored):
    solved = with_candidate(connection_investment_cost=1, connection_monitored=monitored).solve()
    assert (solved.objective, solved("connections_invested", "ac")) == (near(900), [0])


@pytest.mark.parametrize(("kind", "count"), [("integer", 2), ("continuous", 1.5)])
def test_any_amount_of_a_line_has_its_whole_reactance(kind, count):
    """The other way takes only 30, so the direct line must take 60 of the 90."""
    case = with_candidate(
        candidate_connections=3, connection_investment_variable_type=kind, connection_investment_cost=100
    )
    case.add("connection__from_node", "bc", "b", connection_capacity=30).output("dear", "b", unit_capacity=0)
    assert case.cost() == near(900 + 100 * count)


def test_an_unbuilt_line_carries_nothing_in_a_direction_without_a_capacity():
    case = (
        triangle("ptdf")
        .investment_block(resolution="1Y")
        .add("connection__from_node", "bc", "b", connection_capacity=10)
    )
    case.line("new", "a", "c").line("new", "c", "a", connection_capacity=100)
    values = {"connection_reactance": 0.1, "connection_monitored": True, "connection_investment_cost": 1e5}
    case.add("connection", "new", candidate_connections=1, **values).backup(node="c")
    assert case.cost() == near(30 * 10 + 60 * 100)


def test_without_intact_flows_an_unbuilt_line_must_carry_its_share():
    case = with_candidate(connection_investment_cost=1).add("model", "m", use_connection_intact_flow=False)
    assert case.cost() == near(2700 + 1)


def test_a_fixed_intact_flow_holds_the_injections():
    """With the direct line, two thirds of a's 60 and a third of b's 30 would take it."""
    case = with_candidate(connection_investment_cost=1)
    case.add("connection__from_node", "ac", "a", fix_connection_intact_flow=50)
    assert case.solve().output("cheap", "a") == near([60])
