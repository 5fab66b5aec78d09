import subprocess
import sys

import numpy as np
import pytest
from linear_problems import INF, assert_optimal, make, market_split, solver_or_skip

from spinelike._errors import InputError
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._linear.solver import Solver

ROUTES = [("highs", "matrix"), ("highs", "pulp"), ("cbc", "auto"), ("glpk", "auto")]


@pytest.fixture(params=ROUTES, ids="-".join)
def route(request):
    return request.param


@pytest.fixture
def solve(route):
    return solver_or_skip(*route).solve


def dispatch():
    """Demand of 10, from a plant at 2 that is limited to 6 and one at 5."""
    return make([2, 5], [([1, 1], 10, 10), ([1, 0], -INF, 6), ([0, 1], 1, INF)], offset=100)


def test_values_duals_and_constant(solve, route):
    solution = solve(dispatch())
    assert (solution.status, solution.gap, solution.solver) == ("optimal", 0, route[0])
    assert solution.objective == pytest.approx(100 + 2 * 6 + 5 * 4)
    assert solution.values == pytest.approx([6, 4])
    assert solution.duals == pytest.approx([5, -3, 0])
    assert solution.max_violation < 1e-9
    assert solution.solver_version[0].isdigit()


def test_a_milp_has_the_duals_of_its_fixed_integers(solve):
    rows = [([1, 1, 0], 10, 10), ([1, 0, -20], -INF, 0)]
    solution = solve(make([2, 5, 7], rows, upper=[INF, INF, 1], integer=[False, False, True]))
    assert solution.objective == pytest.approx(27)
    assert solution.values == pytest.approx([10, 0, 1])
    assert solution.duals == pytest.approx([2, 0])
    assert solution.gap == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("problem", "objective"),
    [
        (make([], offset=3), 3),
        (make([], [([], -1, INF)]), 0),
        (make([1, -1], lower=2, upper=5), -3),
        (make([0, 0], lower=2), 0),
        (make([0, 0], [([1, 1], 4, 4)], offset=2), 2),
        (make([1, 0, 0], [([1, 0, 0], 2, INF)], lower=[0, 3, -INF], upper=[INF, 4, -2]), 2),
        (make([1], [([0], -INF, 1), ([1], -INF, INF), ([0], 0, 0), ([1], 2, INF)]), 2),
        (make([1], [([1], -7, INF)], lower=-INF, upper=-2), -7),
    ],
    ids=["empty", "no columns", "no rows", "nothing", "no objective", "unused", "empty and free rows", "negative"],
)
def test_degenerate_problems(solve, problem, objective):
    solution = solve(problem)
    assert_optimal(problem, solution)
    assert solution.objective == pytest.approx(objective)


def test_integers_without_upper_or_whole_bounds(solve):
    problem = make([1, -1, 0, 1], [([2, 0, 0, 0], 7, INF), ([0, 0, 0, 2], -7, INF)], integer=True)
    problem.lower[2:], problem.upper[1:3] = [0.5, -INF], [2.5, 1.5]
    assert solve(problem).values == pytest.approx([4, 2, 1, -3])


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ({"cost": [1], "rows": [([0], 1, INF)]}, "infeasible"),
        ({"cost": [], "rows": [([], 1, 1)]}, "infeasible"),
        ({"cost": [1], "lower": 2, "upper": 1}, "infeasible"),
        ({"cost": [1], "rows": [([1], INF, INF)]}, "infeasible"),
        ({"cost": [1, 1], "rows": [([1, 1], 5, INF)], "upper": 2}, "infeasible"),
        ({"cost": [-1, 0, 0], "rows": [([0, 1, 1], 5, INF), ([0, 1, 1], -INF, 4)]}, "infeasible"),
        ({"cost": [-1]}, "unbounded"),
        ({"cost": [-2, 1], "rows": [([1, -1], -INF, 3)]}, "unbounded"),
        ({"cost": [1, 0], "rows": [([1, 1], 3, 3)], "lower": -INF}, "unbounded"),
        ({"cost": [np.nan]}, "failed"),
    ],
)
def test_problems_without_a_solution(solve, arguments, status, integer):
    solution = solve(make(**arguments, integer=integer))
    assert (solution.status, solution.values, solution.objective) == (status, None, None)


def test_an_unbounded_relaxation_of_an_infeasible_milp(solve):
    problem = make([-1, 0, 0], [([0, 2, 2], 3, 3)], upper=[INF, 5, 5], integer=[False, True, True])
    assert solve(problem).status == "infeasible"


def test_a_time_limit_without_a_solution_fails(route):
    solution = solver_or_skip(*route, time_limit=0.1).solve(market_split())
    assert (solution.status, solution.values) == ("failed", None)
    assert "time limit of 0.1 s" in solution.message


@pytest.mark.parametrize("name", ["highs", "cbc", "glpk"])
def test_a_time_limit_with_a_solution_is_feasible(name):
    solution = solver_or_skip(name, time_limit=1).solve(market_split(slack=True))
    assert solution.status == "feasible"
    assert solution.gap > 0.5
    assert solution.duals is not None


@pytest.mark.parametrize("name", ["highs", "cbc", "glpk"])
def test_the_gap_reaches_the_solver(name):
    problem = market_split(slack=True)
    # A fixed cost that dwarfs the rest, so that any solution is within the gap.
    problem.lower[0] = 1
    problem.cost[0] = 1e5
    solution = solver_or_skip(name, mip_gap=0.2, time_limit=20).solve(problem)
    assert solution.status == "optimal"
    assert 0 < solution.gap <= 0.2


@pytest.mark.parametrize(
    ("name", "method", "threads"),
    [("highs", "ipm", 1), ("highs", "simplex", 2), ("cbc", "ipm", 2), ("cbc", "simplex", 1), ("glpk", "simplex", 1)],
)
@pytest.mark.parametrize("integer", [False, True])
def test_methods_and_threads(name, method, threads, integer):
    problem = dispatch()
    problem.integer[0] = integer
    assert solver_or_skip(name, method=method, threads=threads).solve(problem).objective == pytest.approx(132)


def test_nothing_is_printed(solve, capfd):
    solve(dispatch())
    solve(make([-1], integer=True))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("runs", "backend"), [(1, "pulp"), (4999, "pulp"), (5000, "matrix")])
def test_auto_counts_the_whole_run(runs, backend):
    assert Solver(SolveOptions(), runs).solve(dispatch()).backend == backend


def test_the_matrix_path_does_not_import_pulp():
    code = (
        "import sys; sys.path[:] = sys.argv[1:]; from linear_problems import *;"
        "assert solver_or_skip(backend='matrix').solve(make([1], lower=2)).objective == 2;"
        "assert 'pulp' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, *sys.path], check=True)


@pytest.mark.parametrize(
    ("name", "meant"), [("HiGHS", "highs"), ("GLPK_CMD", "glpk"), ("Glpk", "glpk"), ("CBC", "cbc")]
)
def test_names_in_any_case(name, meant):
    solver_or_skip(meant)
    assert Solver(SolveOptions(solver=name)).solve(dispatch()).solver == meant


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"solver": "higs"}, "no such solver. Did you mean 'highs'. Available here: highs"),
        ({"solver": "mipcl_cmd"}, "not installed. Available here: highs"),
        ({"mip_gap": -1, "threads": 0}, "(?s)mip_gap: -1.*threads: 0"),
        ({"time_limit": float("nan")}, "time_limit: nan"),
        ({"backend": "fast"}, "auto, pulp or matrix"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        Solver(SolveOptions(**options))


@pytest.mark.parametrize(
    ("options", "words"),
    [({"backend": "matrix"}, "highs only"), ({"threads": 2}, "thread"), ({"method": "ipm"}, "ipm")],
)
def test_an_option_that_the_solver_would_ignore_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        solver_or_skip("glpk", **options)


@pytest.mark.parametrize(("mends", "status"), [(True, "optimal"), (False, "failed")])
@pytest.mark.parametrize("wrong", [[7, 3], [6, 3], [-1, 11], [np.nan, 4]])
def test_a_wrong_answer_is_tried_again_or_fails(monkeypatch, wrong, mends, status):
    def lie(_self, _problem, _deadline, careful=False):
        return Solution("optimal", values=np.array([6, 4] if careful and mends else wrong, dtype=float))

    monkeypatch.setattr(HighsEngine, "solve", lie)
    solution = solver_or_skip(backend="matrix").solve(dispatch())
    assert solution.status == status
    assert (solution.values is None) == (solution.max_violation > 0.01) == (not mends)


def test_a_huge_limit_does_not_let_a_unit_run_while_off():
    rows = [([1, 1, 0], 10, 10), ([1, 0, -1e8], -INF, 0), ([1, 1, 1], -INF, 50)]
    problem = make([1, 100, 500], rows, upper=[INF, INF, 1], integer=[False, False, True])
    assert solver_or_skip().solve(problem).objective == pytest.approx(510)


def test_a_coefficient_too_large_for_highs_is_named():
    solution = solver_or_skip().solve(make([1, 1], [([1e16, 1], 1, INF), ([1, 1], 1, INF), ([1, 2], 1, INF)]))
    assert solution.status == "failed"
    assert "1e15" in solution.message
