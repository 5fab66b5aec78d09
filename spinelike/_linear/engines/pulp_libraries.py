"""Solvers that are Python libraries. Where PuLP drops an option or a solution, we go to their own model."""

from typing import Any

from spinelike._data.outcome import Status
from spinelike._linear.engines.pulp_solvers import PulpSolver
from spinelike._linear.exchange.pulp_model import PulpModel

# Solvers write no bound as 1e20 or more.
_INFINITE = 1e20


def _stopped(status: Status, bound: float) -> tuple[Status, float | None]:
    """Of a MILP that has a solution."""
    return "optimal" if status == "optimal" else "feasible", bound if abs(bound) < _INFINITE else None


class Gurobi(PulpSolver):
    def _own_arguments(self, seconds: int | None) -> dict[str, Any]:
        # PuLP takes a gap of 0 for none.
        return {"MIPGap": self._options.mip_gap}

    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        own = model.lp.solverModel
        return (
            _stopped(status, own.ObjBound) if own.IsMIP and own.SolCount and status != "unbounded" else (status, None)
        )


class Copt(PulpSolver):
    def _own_arguments(self, seconds: int | None) -> dict[str, Any]:
        return {"RelGap": self._options.mip_gap}

    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        own = model.lp.solverModel
        if not (own.ismip and own.getAttr("HasMipSol")) or status == "unbounded":
            return status, None
        found = {variable.name: variable.x for variable in own.getVars()}
        for variable in model.variables:
            variable.varValue = found.get(variable.name)
        return _stopped(status, own.getAttr("BestBnd"))


class Xpress(PulpSolver):
    # Its MIPSTATUS when it stops with a solution, and when it ends with the optimum.
    _WITH_SOLUTION = 4, 6

    def _own_arguments(self, seconds: int | None) -> dict[str, Any]:
        # PuLP looks for the time limit where it has not put it.
        return {"timeLimit": None, "options": [("TIMELIMIT", seconds)] if seconds else []}

    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        own = model.lp.solverModel.attributes
        if not model.problem.integer.any() or own.mipstatus not in self._WITH_SOLUTION:
            return status, None
        return _stopped(status, own.bestbound)


class Scip(PulpSolver):
    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        own = model.lp.solverModel
        if status not in ("optimal", "feasible"):
            return status, None
        if not own.getNSols():
            return "failed", None
        return _stopped("optimal" if own.getStatus() == "gaplimit" else status, own.getDualbound())


class Cplex(PulpSolver):
    def _verdict(self, model: PulpModel, status: Status) -> tuple[Status, float | None]:
        if not model.problem.integer.any() or status not in ("optimal", "feasible"):
            return status, None
        return _stopped(status, model.lp.solverModel.solution.MIP.get_best_objective())
