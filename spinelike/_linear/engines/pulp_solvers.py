"""Running a solver through PuLP: any of them, and the programs CBC and GLPK."""

import inspect
import math
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from spinelike._data.outcome import Status
from spinelike._errors import InputError, Mistake
from spinelike._linear.deadline import Deadline
from spinelike._linear.exchange import pulp_versions
from spinelike._linear.exchange.pulp_model import PulpModel
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions


class PulpSolver:
    """Any solver, through the arguments that PuLP's interfaces share."""

    def __init__(self, name: str, interface: str, options: SolveOptions) -> None:
        self.name = name
        self.version = ""
        self.interface = interface
        self._options = options
        if refused := self._refused():
            fix = "Leave it out, or choose the solver highs."
            raise InputError(*(Mistake(f"solver '{name}'", f"it cannot be given {what}", fix) for what in refused))

    def _refused(self) -> list[str]:
        """The options that were set and that this solver would ignore."""
        options = self._options
        taken = inspect.signature(getattr(pulp, self.interface)).parameters
        ignored = {
            f"the method {options.method}": options.method != "auto",
            f"a mip_gap of {options.mip_gap:g}": options.mip_gap != SolveOptions.mip_gap and "gapRel" not in taken,
            "a time limit": options.time_limit is not None and "timeLimit" not in taken,
            "a number of threads": options.threads is not None and "threads" not in taken,
        }
        return [what for what, is_ignored in ignored.items() if is_ignored]

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        model = PulpModel(problem, readable=False)
        # Some interfaces fail on a problem with no constraint or no variable in use.
        spare = model.lp.add_variable("spare", 0, 1)
        pulp_versions.add_constraint(model.lp, "spare_row", [(spare, 1.0)], pulp.LpConstraintLE, 1.0)
        seconds = None if deadline.remaining == math.inf else max(math.ceil(deadline.remaining), 1)
        with tempfile.TemporaryDirectory(prefix="spinelike-") as folder:
            try:
                solution = self._run(model, Path(folder), seconds, careful)
            except MemoryError:
                raise
            except Exception as error:
                # Each library has errors of its own, as for a licence that has expired or is too small.
                return Solution("failed", message=f"{self.name} did not finish: {' '.join(str(error).split())}")
        if solution.values is None and deadline.passed:
            # PuLP calls CPLEX's time limit without a solution infeasible.
            solution = Solution("failed")
        return replace(solution, solver_version=self.version)

    def _run(self, model: PulpModel, folder: Path, seconds: int | None, careful: bool) -> Solution:
        interface = getattr(pulp, self.interface)
        wanted = {"gapRel": self._options.mip_gap, "timeLimit": seconds, "threads": self._options.threads}
        taken = inspect.signature(interface).parameters
        arguments = {name: value for name, value in wanted.items() if name in taken and value is not None}
        return self._call(model, interface(msg=False, **arguments | self._own_arguments(seconds)), folder)

    def _own_arguments(self, seconds: int | None) -> dict[str, Any]:
        return {}

    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        """The status and the bound, for a solver that knows better than PuLP reports."""
        return status, None

    def _call(self, model: PulpModel, solver: Any, folder: Path) -> Solution:
        solver.tmpDir = str(folder)
        status, gap = pulp_versions.solve(model.lp, solver)
        status, bound = self._verdict(model, status)
        if status not in ("optimal", "feasible"):
            return Solution(status, message=f"{self.name} gave no solution" if status == "failed" else "")
        # A column that appears nowhere never reaches the solver.
        idle = np.clip(0.0, model.problem.lower, model.problem.upper)
        values = np.array([variable.varValue for variable in model.variables], dtype=float)
        dual = {name: constraint.pi for name, constraint in pulp_versions.constraints(model.lp)}
        duals = np.array([dual.get(name, 0.0) for name in model.row_names], dtype=float)
        return Solution(
            status,
            gap=gap,
            bound=bound,
            values=np.where(np.isnan(values), idle, values),
            duals=duals if status == "optimal" and not np.isnan(duals).any() else None,
            message="" if status == "optimal" else "stopped at a limit",
        )


class Cbc(PulpSolver):
    """CBC, whose version and gap are only in its log."""

    def _refused(self) -> list[str]:
        return []

    def _run(self, model: PulpModel, folder: Path, seconds: int | None, careful: bool) -> Solution:
        options, log = self._options, folder / "log"
        extra = (
            ["primalTolerance 1e-9", "dualTolerance 1e-9", "integerTolerance 1e-9", "preprocess off"] if careful else []
        )
        extra += {"auto": [], "simplex": ["dualSimplex"], "ipm": ["barrier"]}[options.method]
        solver = pulp.COIN_CMD(
            path=pulp_versions.bundled_cbc() if self.interface == "PULP_CBC_CMD" else None,
            msg=False,
            gapRel=options.mip_gap,
            timeLimit=seconds,
            threads=options.threads,
            logPath=str(log),
            options=extra,
        )
        solution = self._call(model, solver, folder)
        text = log.read_text(errors="replace")
        self.version = _last(r"Version: (\S+)", text)
        if "No feasible solution found" in text and solution.values is not None:
            return Solution("failed", message="cbc stopped without a solution")
        if solution.values is not None:
            bound = _last(r"Lower bound: +(\S+)", text)
            solution.bound = _bound(bound, float(model.problem.cost @ solution.values), solution.status == "optimal")
        return solution


class Glpk(PulpSolver):
    """GLPK. PuLP's reader drops its duals and calls a solve that ran out of time optimal, so we read its files."""

    def _refused(self) -> list[str]:
        # Its interior point stops short of a vertex and takes neither integers nor a time limit.
        refused = ["the method ipm"] if self._options.method == "ipm" else []
        return refused + (["more than one thread"] if (self._options.threads or 1) > 1 else [])

    def _run(self, model: PulpModel, folder: Path, seconds: int | None, careful: bool) -> Solution:
        log = folder / "log"
        extra = ["--mipgap", str(self._options.mip_gap), "--log", str(log), *(["--xcheck"] if careful else [])]
        solver = pulp.GLPK_CMD(msg=False, timeLimit=seconds and min(seconds, 2_000_000), options=extra)
        files: list[str] = []

        def keep(*paths: str) -> tuple[int, dict[str, float]]:
            files.extend(Path(path).read_text() for path in paths)
            return 0, {}

        solver.readsol, solver.tmpDir = keep, str(folder)
        model.lp.solve(solver)
        text = log.read_text(errors="replace")
        self.version = _last(r"Solver,? v?(\d\S*)", text)
        return _read_glpk(model, files[0], files[1], text)


def _read_glpk(model: PulpModel, report: str, numbers: str, log: str) -> Solution:
    """The report gives the order of rows and columns, and the other file their numbers in full precision."""
    lines = [line.split() for line in numbers.splitlines()]
    summary = next(line for line in lines if line[0] == "s")
    is_mip, state = summary[1] == "mip", summary[4]
    if state not in "of" or (not is_mip and summary[5] != "f"):
        if re.search(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            return Solution("infeasible")
        return Solution("failed", message="glpk gave no solution")
    problem = model.problem
    values, duals = np.clip(0.0, problem.lower, problem.upper), np.zeros_like(problem.row_lower)
    names = re.findall(r"^ *\d+ (\S+)", report, re.MULTILINE)
    for name, line in zip(names, (line for line in lines if line[0] in "ij"), strict=False):
        if name[0] == "x":
            values[int(name[1:])] = float(line[2 if is_mip else 3])
        elif name[0] == "r" and not is_mip:
            duals[int(name[1:])] = float(line[4])
    if not is_mip:
        return Solution("optimal", values=values, duals=duals)
    optimal = state == "o" or "MIP GAP TOLERANCE REACHED" in log
    bound = _bound("" if state == "o" else _last(r">= +(-?\d\S+)", log), float(problem.cost @ values), state == "o")
    if optimal:
        return Solution("optimal", bound=bound, values=values)
    return Solution("feasible", bound=bound, values=values, message="time limit reached")


def _last(pattern: str, text: str) -> str:
    return str(["", *re.findall(pattern, text)][-1])


def _bound(text: str, objective: float, is_proven: bool) -> float | None:
    return float(text) if text else objective if is_proven else None
