"""The work that runs in processes of its own. Each task imports only what it needs."""

import json
import os
import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.systems import System


def write(system: str, path: str, scenarios: str) -> None:
    from benchmarks.as_spinelike import write_database

    write_database(System(*json.loads(system)), Path(path), int(scenarios))


def pypsa(system: str) -> None:
    from benchmarks.as_pypsa import solve

    print(json.dumps({"objective": solve(System(*json.loads(system)))}))


def without_solver(path: str) -> None:
    """Read, build and write, with made-up numbers in place of a solution."""
    import numpy as np

    import spinelike
    from spinelike._linear.problem import Problem
    from spinelike._linear.solution import Solution
    from spinelike._linear.solver import Solver

    def make_up(_self: Solver, problem: Problem) -> Solution:
        rows, columns = problem.matrix.shape
        random = np.random.default_rng(0).random
        return Solution("optimal", 0.0, 0.0, values=random(columns), duals=random(rows))

    with patch.object(Solver, "solve", make_up):
        print(json.dumps(spinelike.open(path).solve().seconds))


def without_shortcut(name: str, path: str) -> None:
    """Solve with one of the shortcuts for large LPs switched off."""
    import numpy as np

    from spinelike._cli import main
    from spinelike._linear.engines import highs_engine
    from spinelike._linear.problem import Problem
    from spinelike._linear.shortcuts.reduction import Reduction

    def unreduced(problem: Problem, **_: object) -> Reduction:
        return Reduction(problem, np.arange(problem.matrix.shape[0]), np.arange(problem.matrix.shape[1]), [])

    function = {
        "reduction": "reduce",
        "weeks": "basis_from_weeks",
        "last basis": "LastBasis",
        "interior point": "suits_interior_point",
    }[name]
    with patch.object(highs_engine, function, unreduced if name == "reduction" else lambda *_: None):
        main(["solve", path, "--json"])


def until_solver(path: str) -> None:
    """End when HiGHS holds the whole problem and is told to run. The method is given, or PIQP would go first."""
    from spinelike._cli import main
    from spinelike._linear.engines import highs

    def end(*_: Any) -> None:
        os._exit(0)

    with patch.object(highs, "run", end):
        main(["solve", path, "--backend", "matrix", "--method", "ipm"])


if __name__ == "__main__":
    tasks = write, pypsa, without_solver, without_shortcut, until_solver
    {task.__name__: task for task in tasks}[sys.argv[1]](*sys.argv[2:])
