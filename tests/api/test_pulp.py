"""Building a real PuLP problem, and adding to it."""

import pulp
import pytest
from support import new_database, thermal_fleet

import spinelike


@pytest.fixture
def db(tmp_path):
    """Two units of 10 MW, at 1 and at 2, and a demand of 10 and then 7."""
    return spinelike.open(new_database(tmp_path, thermal_fleet(2, 2)))


def output(db, problem, unit):
    return db.variables(problem, "unit_flow", unit, "power", "to_node")


def test_the_problem_is_a_real_one_with_readable_names(db):
    problem = db.build()
    assert isinstance(problem, pulp.LpProblem)
    assert "nodal_balance(power)@2030_01_01T01_00_00" in [row.name for row in problem.constraints()]
    assert [time for _, time in output(db, problem, "u1")] == ["2030-01-01T00:00:00", "2030-01-01T01:00:00"]
    problem.solve(pulp.HiGHS(msg=False))
    assert pulp.value(problem.objective) == pytest.approx(17)


def test_an_added_constraint_changes_results_and_prices(db):
    problem = db.build()
    cheap = output(db, problem, "u1")
    problem += pulp.lpSum(cheap.values()) <= 12, "quota"
    assert db.solve_problem(problem).objective == pytest.approx(12 + 2 * 5)
    assert sum(variable.varValue for variable in cheap.values()) == pytest.approx(12)
    assert problem.get_constraint_by_name("quota").pi == pytest.approx(-1)
    assert db.results("summary_energy")["energy"].tolist() == pytest.approx([12, 5])
    assert db.results("node_price")["value"].tolist() == pytest.approx([2, 2])
    assert "from Python" in db.results("run_warning")["cause"].iloc[-1]


def test_an_added_variable_and_cost_count_as_user_costs(db):
    problem = db.build()
    peak = problem.add_variable("peak", 0, None, pulp.LpInteger)
    for flow in output(db, problem, "u1").values():
        problem += flow <= peak
    problem.setObjective(problem.objective + 1.5 * peak)
    # A MW of peak saves 2 up to 7 MW, and 1 above.
    run = db.solve_problem(problem)
    assert (run.objective, run.costs["user_costs"]) == pytest.approx((14 + 2 * 3 + 10.5, 10.5))


def test_an_impossible_addition_keeps_the_earlier_results(db):
    problem = db.build()
    db.solve_problem(problem)
    problem += pulp.lpSum(output(db, problem, "u1").values()) >= 21
    run = db.solve_problem(problem)
    assert (run.status, "added in Python" in run.message) == ("infeasible", True)
    with pytest.warns(UserWarning, match="earlier run"):
        assert db.results("cost")["value"].sum() == pytest.approx(17)


def test_misuse_is_explained(db):
    with pytest.raises(spinelike.InputError, match="not built from this database"):
        db.solve_problem(pulp.LpProblem("mine"))
    with pytest.raises(spinelike.InputError, match="Did you mean 'unit_flow u1 power to_node'"):
        db.variables(db.build(), "unit_flow", "u1", "power")
    db.set("model", "m", roll_forward="1h")
    with pytest.raises(spinelike.InputError, match="roll_forward"):
        db.build()
