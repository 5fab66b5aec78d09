import pulp
import pytest
from linear_problems import INF, make, solver_or_skip

from spinelike._linear.exchange.pulp_model import PulpModel


@pytest.fixture(params=["highs", "cbc", "glpk"])
def solve(request):
    return solver_or_skip(request.param).solve_pulp


@pytest.fixture
def model():
    """Demand of 10, from a plant at 2 that is limited to 6 and one at 5. The first row is free."""
    return PulpModel(make([2, 5], [([1, 0], -INF, INF), ([1, 1], 10, 10), ([1, 0], -INF, 6)], offset=100))


def test_an_added_constraint(model, solve):
    assert solve(model).objective == pytest.approx(132)
    model.lp += model.variables[0] <= 1
    solution = solve(model)
    assert solution.objective == pytest.approx(100 + 2 + 45)
    assert solution.duals == pytest.approx([0, 5, 0])
    assert pulp.value(model.lp.objective) == pytest.approx(147)


def test_an_added_integer_with_a_cost(model, solve):
    permits = model.lp.add_variable("permits", 0, None, "Integer")
    model.lp += model.variables[1] <= 3 * permits, "permits_needed"
    model.lp.setObjective(model.lp.objective + 7 * permits + 1)
    solution = solve(model)
    assert solution.objective == pytest.approx(132 + 14 + 1)
    assert solution.values == pytest.approx([6, 4])
    assert permits.value() == 2


def test_changed_bounds_sides_and_sense(model, solve):
    model.variables[1].upBound = 9
    model.lp.get_constraint_by_name(model.row_names[1]).changeRHS(12)
    model.lp.sense = pulp.LpMaximize
    solution = solve(model)
    assert solution.objective == pytest.approx(100 + 2 * 3 + 5 * 9)
    assert solution.duals == pytest.approx([0, 2, 0])


def test_an_added_contradiction(model, solve):
    model.lp += model.variables[0] >= 7
    assert solve(model).status == "infeasible"
