"""Gas networks. One tangent, flow ≤ 5 × upstream − 4 × downstream, keeps the arithmetic short."""

import pytest
from cases import Case, at, mapped, near, series

from spinelike._formats.spine.reader import read_spine
from spinelike._formats.spine.writer import write_spine

PAIR = "connection__node__node"


def field_and_city(hours=1, demand=500, **model):
    """Gas costs 1 at the field and 100 in the city."""
    case = Case(hours, **model).output("well", "field", vom_cost=1).backup(node="city").node("city", demand=demand)
    case.node("field", has_pressure=True, min_node_pressure=30, max_node_pressure=60)
    return case.node("city", has_pressure=True, min_node_pressure=40, max_node_pressure=70)


def pipe(case, *directions, name="pipe", **leaving):
    for start, end in directions:
        case.line(name, start, end, **leaving)
        case.add(PAIR, name, start, end, fixed_pressure_constant_1=[5, 0], fixed_pressure_constant_0=[4, 0])
    return case.add("connection", name, has_binary_gas_flow=True) if directions[1:] else case


ONE_WAY, BOTH_WAYS = [("field", "city")], [("field", "city"), ("city", "field")]


@pytest.mark.parametrize("directions", [ONE_WAY, BOTH_WAYS])
@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_the_pressure_bounds_limit_the_flow(directions, backend):
    solved = pipe(field_and_city(), *directions).solve(backend)
    assert solved.objective == near(140 + 360 * 100)
    assert solved("node_pressure", "field") + solved("node_pressure", "city") == near([60, 40])
    assert not solved.warnings


def test_a_pipe_turns_round():
    case = pipe(field_and_city(2, demand=series(500, 0)), *BOTH_WAYS).node("field", demand=series(0, 500))
    solved = case.output("well", "field", vom_cost=series(1, 900)).solve()
    assert solved("binary_gas_connection_flow", "pipe", "city", "to_node") == [1, 0]
    assert solved("connection_flow", "pipe", "field", "to_node") == near([0, 5 * 70 - 4 * 30])


def test_a_fixed_direction_holds():
    case = pipe(field_and_city(), *BOTH_WAYS).add(
        "connection__to_node", "pipe", "city", fix_binary_gas_connection_flow=0
    )
    assert case.cost() == near(500 * 100)


def test_a_compressor_lifts_the_pressure_by_its_factor():
    case = pipe(field_and_city().node("station", has_pressure=True), ("station", "city"))
    case.line("compressor", "field", "station").add(PAIR, "compressor", "field", "station", compression_factor=1.5)
    assert case.solve().output("well", "field") == near([5 * 90 - 4 * 40])


def test_ends_at_different_resolutions_meet_on_their_means():
    case = pipe(field_and_city(2), *BOTH_WAYS).block("long", "field", resolution="2h").block("short", "city")
    case.add("model", "m", use_highest_resolution_constraint_ratio_out_in_connection_flow=False)
    assert case.node("city", min_node_pressure=series(40, 50)).solve().output("well", "field") == near([300 - 4 * 45])


def test_each_branch_has_its_own_pressure():
    case = pipe(field_and_city(2), *BOTH_WAYS).fan()
    solved = case.node("field", max_node_pressure=mapped({"now": 60, "low": 50, "high": 40})).solve()
    assert [solved.output("well", "field", scenarios=[name])[0] for name in ("now", "low", "high")] == near(
        [140, 90, 40]
    )


def packed(**model):
    case = field_and_city(2, demand=series(0, 100), **model).output("well", "field", vom_cost=series(1, 50))
    case.store("pack", initial_node_state=140).group("ends", "field", "city", balance_type="none").add(
        "connection", "pipe"
    )
    for side in ("connection__from_node", "connection__to_node"):
        for node in ("field", "city", "pack"):
            case.add(side, "pipe", node)
    case.add(PAIR, "pipe", "pack", "ends", connection_linepack_constant=4, fix_ratio_out_in_connection_flow=1)
    return case.add(PAIR, "pipe", "ends", "pack", fix_ratio_out_in_connection_flow=1)


def test_linepack_stores_what_the_pressures_allow():
    # The pipe holds from 4 × 35 to 4 × 50.
    assert packed().node("city", max_node_pressure=40).cost() == near(60 * 1 + 40 * 50)


def test_linepack_is_carried_into_the_next_window():
    case = packed(roll_forward="1h").node("field", fix_node_pressure=series(60, None))
    assert case.node("city", max_node_pressure=40).cost() == near(60 * 1 + 40 * 50)


@pytest.mark.parametrize(("price", "cost"), [(1e6, 500 * 100), (10, 10 + 140 + 360 * 100)])
def test_a_single_candidate_pipe_ties_the_pressures_only_if_it_is_built(price, cost):
    case = pipe(field_and_city(), *ONE_WAY, connection_capacity=999)
    case.add("connection", "pipe", candidate_connections=1, connection_investment_cost=price)
    assert case.cost() == near(cost)
    # Built, it would need 5 × 60 ≥ 4 × 80.
    assert case.node("city", min_node_pressure=80, max_node_pressure=90).cost() == near(500 * 100)
    assert "whether or not it is built" in case.add("connection", "pipe", candidate_connections=2).warnings()


def test_a_candidate_compressor_ties_nothing_until_it_is_built():
    case = field_and_city().line("compressor", "field", "city", connection_capacity=500)
    case.add("connection", "compressor", candidate_connections=1)
    assert case.add(PAIR, "compressor", "field", "city", compression_factor=0.5).cost() == near(500 * 100)
    assert case.add(PAIR, "compressor", "field", "city", compression_factor=1).cost() == near(500)


def test_a_big_m_that_limits_the_flow_is_named():
    solved = pipe(field_and_city(big_m=200).node("field", max_node_pressure=99), *BOTH_WAYS).solve()
    assert "big_m: 200 limits the flow or the pressures of 'pipe'" in solved.warnings


def test_a_direction_alone_needs_no_pressure():
    case = Case().line("pipe", "a", "b").add("connection", "pipe", has_binary_gas_flow=True)
    assert "has_binary_gas_flow: it has no effect" in case.warnings()
    solved = case.add(PAIR, "pipe", "a", "b", fixed_pressure_constant_1=0).solve()
    assert solved("binary_gas_connection_flow", "pipe", "b", "to_node") == [1]
    assert not solved.warnings


def test_what_is_missing_is_named():
    case = pipe(field_and_city(), *BOTH_WAYS)
    assert "Set has_pressure on 'city'" in case.node("city", has_pressure=False).warnings()
    assert "chooses one" in case.add("connection", "pipe", has_binary_gas_flow=False).refusal()
    assert "one item for each" in case.add(PAIR, "pipe", "field", "city", fixed_pressure_constant_0=[4]).refusal()
    assert "must be a store" in packed().node("pack", has_state=False).refusal()


def test_an_infeasible_pipe_is_explained_by_its_pressures():
    case = pipe(field_and_city(), *ONE_WAY).output("backup_city", "city", unit_capacity=0)
    said = " ".join(finding.message for finding in case.run().findings)
    assert all(part in said for part in ("city", at(0)[:16], "max_node_pressure", "fixed_pressure_constant_1"))


def test_a_one_way_pipe_is_exported_with_the_direction_that_spineopt_needs(tmp_path):
    case = pipe(field_and_city(), *ONE_WAY)
    write_spine(case.dataset, tmp_path / "gas.json")
    case.dataset, _ = read_spine(tmp_path / "gas.json")
    solved = case.solve()
    assert solved.objective == near(140 + 360 * 100)
    assert solved("binary_gas_connection_flow", "pipe", "city", "to_node") == [1]
