"""A time limit covers the prices too, and keeps the best solution. A search tells how far it has got."""

import time

import numpy as np
import pytest
from cases import Case, series
from linear_problems import INF, make, market_split, solver_or_skip

from spinelike._linear.engines import search, solver_process
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._runner.run import outcomes_of, start_run


def plant_and_backup():
    """A plant of 10 MW that costs 30 to build and 1 to run, and a backup at 9, for a demand of 10."""
    rows = [([0, 1, 1], 10, 10), ([-10, 1, 0], -INF, 0)]
    return make([30, 1, 9], rows, upper=[1, INF, INF], integer=[True, False, False])


def test_prices_get_only_what_is_left_of_the_limit(monkeypatch):
    allowed = []

    def solve(_self, problem, deadline, careful=False):
        allowed.append(deadline.remaining)
        if problem.integer.any():
            return Solution("feasible", values=np.array([1.0, 0, 10]), bound=20.0)
        monkeypatch.setattr(time, "monotonic", lambda: now + 2000)
        return Solution("failed")

    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)
    monkeypatch.setattr(HighsEngine, "solve", solve)
    solution = solver_or_skip(backend="matrix", time_limit=1000).solve(plant_and_backup())
    assert allowed == pytest.approx([920, 1002])
    assert (solution.status, solution.objective) == ("feasible", 120)
    assert "time limit" in solution.why_no_prices


def test_an_early_solution_is_improved_while_the_search_goes_on(monkeypatch):
    def stall(problem, deadline, *_, **__):
        deadline.tell(Solution("feasible", values=np.array([1.0, 0, 10])))
        time.sleep(deadline.remaining + 0.3)
        return Solution("feasible", values=np.array([0.0, 0, 10]), bound=20.0)

    monkeypatch.setattr("spinelike._linear.engines.highs_engine.search", stall)
    solution = solver_or_skip(backend="matrix", time_limit=0.1).solve(plant_and_backup())
    assert (solution.status, solution.objective, solution.gap) == ("feasible", 40, 0.5)


def test_a_search_that_is_ended_from_outside_keeps_its_best_solution(monkeypatch):
    monkeypatch.setattr(search, "_APART_FROM_NONZEROS", 0)
    monkeypatch.setattr(search, "_SECONDS_TO_ANSWER", 600)
    deadlines, call = [], solver_process.call

    def noting(*arguments, deadline):
        deadlines.append(deadline)
        return call(*arguments, deadline=deadline)

    monkeypatch.setattr(solver_process, "call", noting)
    solver = solver_or_skip(backend="matrix", time_limit=600)
    solver.watcher = lambda news: news.objective and deadlines[0].cancel()
    solution = solver.solve(market_split(slack=True))
    assert solution.status == "feasible"
    assert solution.duals is not None


def test_progress_has_the_bound_and_gap_in_the_model_s_own_units():
    case = Case(4).node(demand=series(30, 80, 20, 90)).backup()
    for name, cost in (("a", 1e-9), ("b", 2e-9)):
        case.output(name, unit_capacity=50, vom_cost=cost, minimum_operating_point=0.5)
        case.unit(name, online_variable_type="binary", start_up_cost=1e-8)
    heard = []
    outcome = next(outcomes_of(start_run(case.dataset, "Base", SolveOptions(mip_gap=0), listener=heard.append)))
    best = [each.detail.split(", ")[0] for each in heard if each.detail.startswith("best")]
    assert float(best[-1].removeprefix("best ").replace(",", "")) == pytest.approx(outcome.objective)
