"""A live problem gives, after each change, what a fresh solve of the changed problem gives."""

import numpy as np
import pytest
from linear_problems import INF, assert_optimal, make, power_system, solve_plainly, solver_or_skip
from scipy.sparse import csr_array

from spinelike._linear.engines import highs
from spinelike._linear.live import LiveProblem
from spinelike._linear.solution import SolveOptions


@pytest.fixture(params=[("highs", "auto"), ("highs", "pulp"), ("cbc", "auto")], ids="-".join)
def options(request):
    solver, backend = request.param
    solver_or_skip(solver=solver)
    return SolveOptions(solver=solver, backend=backend, mip_gap=0)


def row(*coefficients):
    return csr_array(np.array([coefficients], dtype=float))


def test_each_change_acts(options):
    problem = make([10, 30], [([1, 1], 100, 100)], upper=[80, INF])
    live = LiveProblem(problem, options)
    first = live.solve()
    assert (first.objective, first.bound, first.reduced_costs.tolist()) == (1400, 1400, [-20, 0])
    live.set_bounds(np.array([0]), 0, 90)
    assert live.solve().objective == 1200
    (permits,) = live.add_columns("permits", np.array([5.0]))
    (cap,) = live.add_rows("cap", row(1, 0, -1), upper=60)
    capped = live.solve()
    assert (capped.objective, capped.values[permits], capped.duals[cap]) == (1200 + 5 * 30, 30, -5)
    live.set_objective(np.array([0.0, -1, 1]), offset=7)
    assert live.solve().objective == 7 - 100
    live.add_rows("too much", row(1, 0, 0), lower=95)
    assert live.solve().status == "infeasible"
    live.set_bounds(np.array([0]), 0, 95)
    assert live.solve().objective == 7 - 5 + 35
    assert (problem.matrix.shape, problem.upper[0], problem.cost[0]) == ((1, 2), 80, 10)


def test_integers_may_be_added_and_prices_left_out(options):
    live = LiveProblem(make([10, 30], [([1, 1], 100, 100)]), options)
    assert live.solve().objective == 1000
    live.add_columns("plants", np.array([300.0]), integer=True)
    live.add_rows("capacity", row(1, 0, -45), upper=0)
    unpriced, priced = live.solve(prices=False), live.solve()
    assert unpriced.duals is None
    assert (unpriced.objective, unpriced.bound, priced.objective) == pytest.approx([2 * 300 + 900 + 300] * 3)
    assert priced.duals.tolist() == [30, -20]


@pytest.mark.parametrize("seed", range(3))
def test_a_solve_goes_on_from_the_last_basis(monkeypatch, seed):
    iterations, run = [], highs.run
    monkeypatch.setattr(
        highs,
        "run",
        lambda model, *rest: (run(model, *rest), iterations.append(model.getInfo().simplex_iteration_count)),
    )
    live = LiveProblem(power_system(seed, 100), SolveOptions())
    solution, cold = live.solve(), iterations[-1]
    span = next(block.span for block in live.problem.column_blocks if block.name == "output1")
    for _ in range(3):
        largest = span.start + np.argmax(solution.values[span])
        live.add_rows("cut", row(*np.arange(len(solution.values)) == largest), upper=0.9 * solution.values[largest])
        solution = live.solve()
        assert iterations[-1] < 0.25 * cold
        assert_optimal(live.problem, solution)
        assert solution.objective == pytest.approx(solve_plainly(live.problem).objective, rel=1e-9)
