"""Which of PuLP's interfaces a solver's name stands for."""

import warnings

import pulp

from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._linear.engines.pulp_libraries import Copt, Cplex, Gurobi, Scip, Xpress
from spinelike._linear.engines.pulp_solvers import Cbc, Glpk, PulpSolver
from spinelike._linear.solution import SolveOptions

# Everyday names, each with PuLP's interfaces to that solver, the best first.
_INTERFACES = {
    "cbc": ("COIN_CMD", "PULP_CBC_CMD"),
    "glpk": ("GLPK_CMD",),
    "scip": ("SCIP_PY", "SCIP_CMD"),
    "gurobi": ("GUROBI", "GUROBI_CMD"),
    "cplex": ("CPLEX_PY", "CPLEX_CMD"),
    "xpress": ("XPRESS_PY", "XPRESS", "XPRESS_CMD"),
    "copt": ("COPT", "COPT_CMD"),
}
_SOLVERS: dict[str, type[PulpSolver]] = {
    "COIN_CMD": Cbc,
    "PULP_CBC_CMD": Cbc,
    "GLPK_CMD": Glpk,
    "SCIP_PY": Scip,
    "GUROBI": Gurobi,
    "CPLEX_PY": Cplex,
    "XPRESS_PY": Xpress,
    "COPT": Copt,
}


def interface_for(options: SolveOptions) -> str:
    name = options.solver.strip().casefold()
    where = f"solver '{options.solver}'"
    known = {interface.casefold(): (interface,) for interface in _interfaces()} | _INTERFACES
    if name not in known:
        fix = f"{did_you_mean(name, ['highs', *known])} {_on_offer()}".strip()
        raise InputError(Mistake(where, "there is no such solver", fix))
    obstacles = []
    for interface in known[name]:
        if (obstacle := _obstacle(interface)) is None:
            break
        obstacles.append(obstacle)
    else:
        cause = f"it does not start: {max(obstacles)}" if any(obstacles) else "it is not installed"
        raise InputError(Mistake(where, cause, _on_offer()))
    if options.backend == "matrix":
        fix = f"Choose the back end pulp. {_on_offer()}"
        raise InputError(Mistake(where, "the matrix back end is for highs only", fix))
    return interface


def solver_for(interface: str, options: SolveOptions) -> PulpSolver:
    return _SOLVERS.get(interface, PulpSolver)(_everyday(interface), interface, options)


def _interfaces() -> list[str]:
    return [name for name in pulp.listSolvers() if hasattr(pulp, name)]


def _obstacle(interface: str) -> str | None:
    """None if it is available. Else what it says, such as that its licence has expired, or "" if it is not there."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if interface in _interfaces() and getattr(pulp, interface)(msg=False).available():
                return None
        except pulp.PulpSolverError:
            return ""
        except Exception as error:
            return str(error).rstrip(".")
    return next((str(each.message).rstrip(".") for each in caught if " error" in str(each.message)), "")


def _everyday(interface: str) -> str:
    return next((name for name, interfaces in _INTERFACES.items() if interface in interfaces), interface.casefold())


def _on_offer() -> str:
    found = {_everyday(interface) for interface in _interfaces() if _obstacle(interface) is None}
    return f"Available here: {', '.join(['highs', *sorted(found - {'highs'})])}."
