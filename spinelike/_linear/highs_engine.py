"""How HiGHS is put to a problem."""

from spinelike._linear import highs
from spinelike._linear.deadline import Deadline
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution, SolveOptions

_CAREFUL = {"presolve": "off", "primal_feasibility_tolerance": 1e-9, "mip_feasibility_tolerance": 1e-9}


class HighsEngine:
    name = "highs"
    version = highs.VERSION

    def __init__(self, options: SolveOptions) -> None:
        self._options = options

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        options = self._options
        is_mip = bool(problem.integer.any())
        settings: dict[str, object] = {"mip_rel_gap": float(options.mip_gap), "threads": options.threads or 0}
        if options.method != "auto":
            settings["mip_lp_solver" if is_mip else "solver"] = options.method
        try:
            model = highs.load(problem, **settings, **(_CAREFUL if careful else {}))
        except highs.RefusedError as error:
            return Solution("failed", message=str(error))
        highs.run(model, deadline)
        return highs.answer(model, is_mip)
