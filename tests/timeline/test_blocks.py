import pytest
from cases import Case, at, mapped, near, series


def load(hours=6, **model):
    return Case(hours, **model).node(demand=1).output(vom_cost=1)


def lengths(case):
    chunks = (chunk for chunk in case.solve().outcome.results if ("node_demand", ("power",)) in chunk.series)
    return [hours for chunk in chunks for hours in ((chunk.end - chunk.start) / 3600).tolist()]


def test_with_no_block_the_slices_are_hours():
    assert lengths(load(3)) == [1, 1, 1]


def test_the_one_block_that_nothing_names_is_the_default():
    case = load().add("temporal_block", "steps", resolution="4h")
    assert lengths(case) == [4, 2]
    assert "has several to choose from" in case.add("temporal_block", "other").refusal()


def test_months_are_calendar_months():
    case = load(model_start="2032-01-01", model_end="2032-04-01").block("months", resolution="1M")
    assert lengths(case) == [31 * 24, 29 * 24, 31 * 24]


def test_a_list_of_resolutions_ends_the_block():
    case = load().block("steps", resolution=["1h", "3h"])
    assert lengths(case) == [1, 3]
    assert "the block ends there" in case.warnings()


def test_blocks_may_follow_each_other_but_not_overlap():
    case = load().block("near", block_end="2h").block("far", block_start="2h", resolution="4h")
    assert lengths(case) == [1, 1, 4]
    assert "overlaps" in case.block("near", block_end="3h").refusal()


def test_blocks_that_share_a_slice_multiply_their_weights():
    assert load(1).block("mine", weight=2).block("theirs", "other", weight=3).cost() == near(6)


def seasons(**store):
    """Four periods of two hours. The first two are like `sunny`, the third is a mix, and the last is like `dark`."""
    mapping = mapped({at(0): [1, 0], at(2): [1, 0], at(4): [0.5, 0.5], at(6): [0, 1]}, "date_time")
    case = Case(8).block("all", representative_periods_mapping=mapping)
    case.block("sunny", block_end="2h", weight=2.5, representative_period_index=1)
    case.block("dark", block_start="6h", block_end="8h", weight=1.5, representative_period_index=2)
    return case.store(demand=10, **store).output(vom_cost=series(1, 1, 1, 1, 1, 1, 9, 9))


def test_representative_periods_count_by_their_weights():
    solved = seasons().cyclic("sunny").cyclic("dark").solve()
    assert (solved.objective, solved.warnings) == (near(20 * 2.5 + 180 * 1.5), "")


def test_a_store_that_refills_for_free_in_each_period_is_reported():
    assert "starts afresh at 2030-01-01T06:00" in seasons(initial_node_state=0).warnings()


def test_a_long_term_store_carries_energy_between_periods():
    solved = seasons(is_longterm_storage=True, initial_node_state=0).solve()
    # The dark periods draw 1.5 × 20, which the 2.5 sunny ones put by.
    assert solved("node_state_longterm", "power") == near([12, 24, 20, 0])
    assert (solved.objective, solved.warnings) == (near(80), "")


def test_a_long_term_store_with_a_free_start_is_reported():
    case = seasons(is_longterm_storage=True).cyclic("sunny").cyclic("dark").add("node__temporal_block", "power", "all")
    assert "as full as it likes" in case.warnings()
    assert case.cyclic("all").warnings() == ""


def test_one_investment_serves_all_representative_periods():
    case = seasons().node(has_state=False).output(unit_capacity=5).unit(candidate_units=9, unit_investment_cost=7)
    assert case.cost() == near(20 * 2.5 + 180 * 1.5 + 2 * 7)


@pytest.mark.parametrize(("mix", "message"), [([0.5, 0.4], "add up to 0.9"), ("rainy", "not a representative block")])
def test_a_bad_mapping_is_refused(mix, message):
    mapping = mapped({at(0): mix}, "date_time")
    assert message in seasons().block("all", representative_periods_mapping=mapping).refusal()


def test_a_long_term_store_on_a_branching_tree_is_refused():
    refusal = seasons(is_longterm_storage=True).fan().refusal()
    assert "is_longterm_storage: it cannot be combined with a branching" in refusal
