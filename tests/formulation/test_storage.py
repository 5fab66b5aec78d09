import pytest
from cases import Case, near, series


def store(hours=2, **values):
    """A store of 50 that meets a demand of 10, and can buy at 1 and then at 5."""
    return Case(hours).store(node_state_cap=50, demand=10, **values).output(vom_cost=series(1, *[5] * (hours - 1)))


@pytest.mark.parametrize(
    ("initial", "cyclic", "cost", "warns"),
    [(None, False, 0, True), (15, False, 5, False), (None, True, 20, False), (45, True, 15 + 5 * 5, False)],
)
def test_the_four_ways_to_start(initial, cyclic, cost, warns):
    case = store(initial_node_state=initial).block("hours")
    solved = (case.cyclic("hours") if cyclic else case).solve()
    assert solved.objective == near(cost)
    assert ("as full as it likes" in solved.warnings) == warns


@pytest.mark.parametrize(("initial", "cost"), [(None, 20), (45, 15 + 5 * 5)])
def test_a_store_is_cyclic_without_a_block(initial, cost):
    solved = store(initial_node_state=initial, is_cyclic=True).solve()
    assert (solved.objective, solved.warnings) == (near(cost), "")


def test_a_cyclic_store_closes_each_separate_period():
    case = Case(6).block("first", block_end="2h").block("second", block_start="4h", weight=3, has_free_start=True)
    case.store(node_state_cap=50, demand=10, is_cyclic=True).output(vom_cost=series(1, 5, 0, 0, 4, 2))
    assert case.cost() == near(20 * 1 + 3 * 20 * 2)


def test_a_cycle_may_end_higher_unless_its_sense_says_otherwise():
    case = store(initial_node_state=20).output(vom_cost=-1).block("hours")
    assert case.cyclic("hours").cost() == near(-50)
    assert case.cyclic("hours", cyclic_condition_sense="==").cost() == near(-20)


def test_a_cycle_that_may_end_lower_still_starts_for_free():
    assert "as full as it likes" in store().block("hours").cyclic("hours", cyclic_condition_sense="<=").warnings()


@pytest.mark.parametrize(
    "block", [{"block_start": "2h"}, {"block_end": "2h"}, {"block_start": "1h", "block_end": "3h"}]
)
def test_the_initial_level_applies_before_the_blocks_first_step(block):
    case = Case(4).block("part", **block).store(demand=10, initial_node_state=35)
    assert case.solve()("node_state", "power") == near([25, 15])


def test_a_fixed_level_before_the_start_is_an_initial_level():
    solved = store(fix_node_state=series(15, None, first=-1)).solve()
    assert (solved.objective, solved.warnings) == (near(5), "")


def test_a_level_fixed_in_the_first_slice_leaves_the_start_free():
    solved = store(fix_node_state=series(0, None)).solve()
    assert solved.objective == near(50)
    assert "fixes the level at the end of a slice" in solved.warnings


def test_losses_fall_on_the_end_level():
    case = Case(4).block("steps", resolution="2h")
    case.store(initial_node_state=100, frac_state_loss=0.1, state_coeff=2, demand=5)
    first = (2 * 100 - 5 * 2) / (2 + 0.1 * 2)
    assert case.solve()("node_state", "power") == near([first, (2 * first - 10) / 2.2])


def test_diffusion_runs_one_way():
    case = Case().store("a", initial_node_state=100).store("b", initial_node_state=7)
    solved = case.add("node__node", "a", "b", diff_coeff=0.25).solve()
    assert solved("node_state", "a") + solved("node_state", "b") == near([80, 27])


@pytest.mark.parametrize(("cost", "level"), [(1, 2 * 15), (-1, 2 * 50 * 0.8)])
def test_bounds_hold_for_each_store(cost, level):
    case = Case().store(node_state_cap=50, initial_node_state=0, number_of_storages=2).output(vom_cost=cost)
    case.node(node_state_min=10, node_state_min_factor=0.3, node_availability_factor=0.8)
    assert case.solve()("node_state", "power") == near([level])


def two_days(**node):
    case = Case(6).block("first", block_end="2h").block("second", block_start="4h", block_end="6h")
    return case.node(demand=10, **node).output(vom_cost=1)


def test_a_level_carries_over_a_hole():
    solved = two_days(has_state=True, initial_node_state=35).solve()
    assert (solved.objective, solved.warnings) == (near(5), "")


def test_a_level_starts_afresh_after_a_hole_that_another_block_covers():
    solved = two_days(has_state=True, initial_node_state=0).block("all", "other").solve()
    assert solved.objective == near(20)
    assert "has no slices just before it" in solved.warnings
    assert "starts afresh at 2030-01-01T04:00" in solved.warnings


def test_such_a_hole_is_no_matter_without_a_level():
    solved = two_days().block("all", "other").solve()
    assert (solved.objective, solved.warnings) == (near(40), "")


def test_each_free_start_needs_a_cycle_of_its_own():
    case = two_days(has_state=True).block("second", has_free_start=True)
    case.cyclic("first").add("node__temporal_block", "power", "second")
    assert "starts afresh at 2030-01-01T04:00" in case.warnings()
    solved = case.cyclic("second").solve()
    assert (solved.objective, solved.warnings) == (near(40), "")
