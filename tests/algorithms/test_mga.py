"""MGA, on 10 MW of demand that candidates of 1 MW serve for 10 (a), 12 (b) or 15 (c), with 10% of slack."""

import pytest
from cases import Case, near


def town(algorithm="mga_algorithm", **model):
    case = Case(model_algorithm=algorithm, **{"max_mga_slack": 0.1, **model}).node(demand=10)
    for name, cost in {"a": 10, "b": 12, "c": 15}.items():
        case.output(name, unit_capacity=1).unit(name, candidate_units=20, unit_investment_cost=cost)
    return case


def taking_part(case, *names, **values):
    for name in names:
        case.unit(name, units_invested_mga=True, **values)
    return case


def built(case, backend="matrix"):
    return [[each("units_invested", name)[0] for name in "abc"] for each in case.solutions(backend).values()]


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
def test_weights_give_the_ends_of_a_range(backend):
    # The 10 of slack buy one more of a, or swap 5 of a for b.
    case = taking_part(town(), "a", units_invested_mga_weight=[1, -1])
    assert built(case, backend) == [near([10, 0, 0]), near([11, 0, 0]), near([5, 5, 0])]
    solutions = case.solutions(backend)
    assert list(solutions) == ["Base", "Base/mga_1", "Base/mga_2"]
    assert [each.objective for each in solutions.values()] == near([100, 110, 110])
    assert [each.outcome.solution_of for each in solutions.values()] == [None, "Base", "Base"]


def test_a_group_counts_as_its_members_sum():
    case = town().group("dear", "b", "c", entity_class="unit")
    assert built(taking_part(case, "dear"))[1] == near([5, 5, 0])


def test_distance_is_from_all_earlier_solutions():
    # From 10, the farthest is 5. Then 7.5 is 2.5 from both, and 11 only 1 from the first.
    case = taking_part(town(max_mga_iterations=2), "a", units_invested_big_m_mga=1e9)
    assert [each[0] for each in built(case)] == near([10, 5, 7.5])


def test_every_big_m_counts_as_used():
    assert taking_part(town(), "a", "b", units_invested_big_m_mga=99).warnings() == ""


def test_a_big_m_that_binds_is_reported():
    case = taking_part(town(max_mga_iterations=1), "a", units_invested_big_m_mga=4)
    further = case.solutions()["Base/mga_1"]
    assert further("units_invested", "a") == near([8])
    assert "within 2 of each earlier one, and that binds" in further.warnings


def test_hop_skip_jump_shuns_all_that_was_built():
    case = taking_part(town("hsj_mga_algorithm", max_mga_iterations=2), *"abc")
    assert built(case)[1:] == [near([5, 5, 0]), near([8, 0, 2])]


def test_fuzzy_meets_half_way():
    # Swapping x of a for b satisfies by x / 10 with the change and by 1 − 2x / 10 with the cost.
    case = taking_part(town("fuzzy_mga_algorithm", max_mga_iterations=1), *"abc")
    assert built(case)[1] == near([10 - 10 / 3, 10 / 3, 0])


def test_slack_that_the_aim_does_not_need_is_not_wasted():
    case = taking_part(town("hsj_mga_algorithm", max_mga_iterations=1, max_mga_slack=2), "a").backup(20)
    further = case.output("b", vom_cost=1).solutions()["Base/mga_1"]
    assert further.objective == near(10 * (12 + 1))
    assert further("node_price", "power") == near([12 + 1])


def test_buying_and_retiring_at_once_is_not_building():
    case = taking_part(town(max_mga_slack=10), "a")
    assert built(case)[1][0] == near(20)


def test_a_negative_cost_gets_its_slack_upwards():
    case = taking_part(town(), "a", units_invested_mga_weight=-1)
    case.output("seller", "market", vom_cost=-200).node("market", demand=1)
    assert [each.objective for each in case.solutions().values()] == near([-100, -90])


def test_a_solution_without_end_closes_the_series():
    case = taking_part(town(), "a", units_invested_mga_weight=[1, -1], candidate_units="inf", unit_investment_cost=0)
    outcomes = [each.outcome for each in case.solutions().values()]
    assert [each.status for each in outcomes] == ["optimal", "unbounded"]
    assert "give the candidates a limit or a cost" in outcomes[1].message


def test_a_repeated_solution_is_reported():
    case = taking_part(town("hsj_mga_algorithm", max_mga_iterations=1, max_mga_slack=0), "a")
    assert "builds the same as 'Base'" in case.solutions()["Base/mga_1"].warnings


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (town(), "no candidate takes part"),
        (taking_part(town("hsj_mga_algorithm"), "a"), "no further solution"),
        (taking_part(town(max_mga_iterations=3), "a"), "2 of the 3 further solutions have the weights of an earlier"),
        (taking_part(town().backup(), "a", "backup_power"), "nothing can be built here"),
        (taking_part(town("basic_algorithm"), "a"), "units_invested_mga: it has no effect"),
        (taking_part(town("hsj_mga_algorithm"), "a", units_invested_mga_weight=2), "weight: it has no effect"),
        (town("basic_algorithm", model_type="spineopt_mga"), "For MGA, set model_algorithm"),
    ],
)
def test_a_set_up_that_does_nothing_warns(case, said):
    assert said in case.warnings()


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (taking_part(town(max_mga_iterations=3), "a", units_invested_mga_weight=[1, 2]), "it has 2 weights"),
        (taking_part(town(max_mga_iterations=1.5), "a"), "not a whole number"),
        (town(roll_forward="1h", model_end="2030-01-02"), "cannot be combined with roll_forward"),
        (town(model_type="spineopt_benders"), "cannot be combined with spineopt_benders"),
    ],
)
def test_mistakes(case, said):
    assert said in case.refusal()
