"""Solvers behind PuLP. Those that are not installed are skipped, and stand-ins play their faults."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from cases import Case
from linear_problems import INF, make, market_split, solver_or_skip

from spinelike._errors import InputError
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import pulp_choice, solver_process
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.engines.pulp_libraries import Gurobi, Xpress
from spinelike._linear.engines.pulp_solvers import PulpSolver
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._runner.run import run_scenario

LIBRARIES = ["gurobi", "cplex", "scip", "xpress", "copt"]
CHILD = """
import signal, sys
name, sys.path[:] = sys.argv[1], sys.argv[2:]
from linear_problems import market_split, Solver, SolveOptions
signal.signal(signal.SIGINT, signal.default_int_handler)
solver = Solver(SolveOptions(name))
print("running", flush=True)
try:
    solver.solve(market_split(slack=True))
except KeyboardInterrupt:
    sys.exit(130)
"""


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_gives_the_optimum_in_silence(name, capfd):
    solution = solver_or_skip(name, mip_gap=0).solve(make([2, 5], [([1, 1], 10.5, INF)], integer=[True, False]))
    assert (solution.status, solution.objective, solution.gap) == ("optimal", pytest.approx(22), pytest.approx(0))
    assert (solution.duals is None) == bool(solution.why_no_prices)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_keeps_its_solution_at_the_time_limit(name):
    solution = solver_or_skip(name, time_limit=1).solve(market_split(slack=True))
    assert solution.status == "feasible"
    assert solution.gap > 0.5


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_that_finds_nothing_in_time_has_failed(name):
    solution = solver_or_skip(name, time_limit=0.5).solve(market_split())
    assert solution.status == "failed"
    assert "time limit" in solution.message


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("name", "how"), [("cbc", signal.SIGTERM), ("cbc", signal.SIGINT), *((name, signal.SIGINT) for name in LIBRARIES)]
)
def test_a_signal_ends_the_solver_too(name, how, tmp_path):
    solver_or_skip(name)
    command, environment = [sys.executable, "-c", CHILD, name, *sys.path], {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as child:
        try:
            assert child.stdout.readline() == "running\n"
            family = []
            while name == "cbc" and not any("cbc" in each.name() for each in family):
                family = psutil.Process(child.pid).children(recursive=True)
            time.sleep(0.3)
            family = psutil.Process(child.pid).children(recursive=True)
            child.send_signal(how)
            assert child.wait(20) == (130 if how == signal.SIGINT else -how)
        finally:
            child.kill()
    deadline = Deadline(20)
    while any(map(is_running, family)):
        assert not deadline.passed
        time.sleep(0.05)
    assert not list(tmp_path.iterdir())


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_chatter_crashes_and_overruns_stay_in_the_other_process(capfd):
    assert solver_process.call(os.write, 1, b"Academic licence\n") == 17
    with pytest.raises(solver_process.SolverProcessError, match="status 3"):
        solver_process.call(os._exit, 3)
    with pytest.raises(solver_process.SolverProcessError, match="time limit"):
        solver_process.call(time.sleep, 600, deadline=Deadline(0.1))
    assert capfd.readouterr() == ("", "")


class StandIn:
    """As PuLP 3.3 drives Gurobi to its time limit: with values, and a status that says there are none."""

    def __init__(self, msg, timeLimit=None, gapRel=None, **parameters):
        StandIn.parameters = parameters


@pytest.fixture
def stand_in(monkeypatch):
    def solve(lp, _solver):
        lp.solverModel = type("Model", (), {"IsMIP": 1, "SolCount": 1, "ObjBound": 6.0})
        for variable in lp.variables():
            variable.varValue = 4.0
        return "failed", None

    monkeypatch.setattr("pulp.GUROBI", StandIn)
    monkeypatch.setattr("spinelike._linear.exchange.pulp_versions.solve", solve)


def test_gurobi_s_solution_at_a_time_limit_is_kept_and_a_gap_of_zero_reaches_it(stand_in):
    solution = Gurobi("gurobi", "GUROBI", SolveOptions(mip_gap=0)).solve(make([2], integer=True), Deadline(9))
    assert (solution.status, solution.values.tolist(), solution.bound) == ("feasible", [4], 6)
    assert StandIn.parameters == {"MIPGap": 0}


def test_xpress_gets_its_time_limit_as_a_control(stand_in):
    Xpress("xpress", "GUROBI", SolveOptions(time_limit=9)).solve(make([2]), Deadline(9))
    assert StandIn.parameters == {"options": [("TIMELIMIT", 9)]}


def test_a_licence_error_is_the_solver_s(monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError("Model too large for size-limited license")

    monkeypatch.setattr("pulp.GUROBI", refuse)
    solution = PulpSolver("gurobi", "GUROBI", SolveOptions()).solve(make([2]), Deadline(None))
    assert solution.message == "gurobi did not finish: Model too large for size-limited license"
    monkeypatch.setattr(pulp_choice, "_interfaces", lambda: ["GUROBI"])
    with pytest.raises(InputError, match="it does not start: Model too large"):
        pulp_choice.interface_for(SolveOptions("gurobi"))


def test_missing_prices_are_warned_of(monkeypatch):
    def without_duals(_self, problem, *_):
        return Solution("optimal", values=solve(_self, problem, *_).values)

    solve = HighsEngine.solve
    monkeypatch.setattr(HighsEngine, "solve", without_duals)
    (warning,) = run_scenario(Case().node(demand=5).backup().dataset, "Base", SolveOptions()).warnings
    assert "prices are missing, because highs gave no duals" in warning.cause
