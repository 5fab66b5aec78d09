"""How HiGHS is put to a problem: a large LP by the shortcuts that its structure allows, and all else as it is."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import Basis, LastBasis, optimal_basis, start_from
from spinelike._linear.engines.search import search
from spinelike._linear.problem import Problem
from spinelike._linear.shortcuts.expansion import by_interior_point, penalties, suits_interior_point
from spinelike._linear.shortcuts.memory import NO_MEMORY, LastMemory
from spinelike._linear.shortcuts.race import race
from spinelike._linear.shortcuts.reduction import Reduction, reduce
from spinelike._linear.shortcuts.steps import steps_of
from spinelike._linear.shortcuts.weeks import basis_from_weeks
from spinelike._linear.solution import Solution, SolveOptions

if TYPE_CHECKING:
    from spinelike._linear.shortcuts.network.shortcut import NetworkShortcut

_CAREFUL = {"presolve": "off"} | {f"{kind}_feasibility_tolerance": 1e-9 for kind in ("primal", "dual", "mip")}
# A smaller problem is solved in the time that it takes to reduce it.
_SHORTCUTS_FROM_NONZEROS = 5_000
# A larger window spends its time in the solver, and its reduction would only hold memory.
_MEMORY_UP_TO_NONZEROS = 200_000
_DEVEX = 1
# The usual pricing would first spend a solve on each row's weight. Simplex works in one thread, and starting others
# would take nearly as long as a small window's solve.
_FROM_A_BASIS = {"simplex_dual_edge_weight_strategy": _DEVEX, "threads": 1}
# PIQP takes under half of this on most models. After that, HiGHS's own interior point runs beside it.
_HEAD_START_SECONDS, _HEAD_START_PER_NONZERO = 20.0, 1e-4


class HighsEngine:
    name = "highs"
    version = highs.VERSION

    def __init__(self, options: SolveOptions, is_rolling: bool = False) -> None:
        self._options = options
        self._threads = options.threads or 0
        self._last = LastBasis() if is_rolling else None
        self._memory = LastMemory() if is_rolling else NO_MEMORY

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        is_mip = bool(problem.integer.any())
        if not careful and self._has_network(problem):
            solution = self._network.solve(problem, deadline)
            if solution.values is not None or deadline.passed:
                return solution
        if not careful and not is_mip and problem.matrix.nnz >= _SHORTCUTS_FROM_NONZEROS:
            solution = self._by_shortcuts(problem, deadline)
            # That there is no solution is only ever said of the problem as it was given.
            if solution.values is not None or deadline.passed:
                return solution
        method, settings = self._options.method, _CAREFUL if careful else {}
        try:
            if is_mip:
                settings = settings | ({} if method == "auto" else {"mip_lp_solver": method})
                gap = float(self._options.mip_gap)
                return search(problem, deadline, None, mip_rel_gap=gap, threads=self._threads, **settings)
            return highs.answer(self._run(problem, deadline, method, **settings), is_mip=False)
        except highs.RefusedError as error:
            return Solution("failed", message=str(error))

    def _has_network(self, problem: Problem) -> bool:
        """Rounds of added limits go on from a basis, which interior point cannot."""
        is_large = problem.matrix.nnz >= _SHORTCUTS_FROM_NONZEROS
        return is_large and self._options.method != "ipm" and any(b.angles is not None for b in problem.row_blocks)

    @cached_property
    def _network(self) -> "NetworkShortcut":
        from spinelike._linear.shortcuts.network.shortcut import NetworkShortcut

        return NetworkShortcut(self._options)

    def _by_shortcuts(self, problem: Problem, deadline: Deadline) -> Solution:
        memory = self._memory if problem.matrix.nnz <= _MEMORY_UP_TO_NONZEROS else NO_MEMORY
        reduction, method = reduce(problem, memory=memory), self._options.method
        try:
            if method == "auto" and suits_interior_point(reduction.problem):
                reduction = reduce(problem, spared_columns=penalties(problem))
                head_start = _HEAD_START_SECONDS + _HEAD_START_PER_NONZERO * reduction.problem.matrix.nnz
                solution = race(
                    partial(by_interior_point, reduction.problem, self._threads),
                    partial(self._solve_reduced, problem, reduction, "ipm"),
                    None if self._threads == 1 else head_start,
                    deadline,
                )
            else:
                solution = self._solve_reduced(problem, reduction, method, deadline)
        except highs.RefusedError:
            return Solution("failed")
        if solution.values is None:
            return solution
        values, duals = reduction.restore(solution.values, solution.duals)
        if duals is not None and not verify.proves_optimal(problem, values, duals):
            return Solution("failed")
        return replace(solution, values=values, duals=duals, is_proven=duals is not None)

    def _solve_reduced(self, original: Problem, reduction: Reduction, method: str, deadline: Deadline) -> Solution:
        model = self._run_reduced(original, reduction, method, deadline)
        if self._last:
            self._last.keep(optimal_basis(model, reduction.problem), original, reduction)
        return highs.answer(model, is_mip=False)

    def _run_reduced(self, original: Problem, reduction: Reduction, method: str, deadline: Deadline) -> highs.Highs:
        problem = reduction.problem
        # A problem read back from PuLP has lost its times.
        has_times = bool(original.column_blocks and problem.matrix.nnz)
        if method == "ipm":
            return self._run(problem, deadline, method)
        basis = None
        if has_times:
            steps = steps_of(original.column_blocks, original)[reduction.columns]
            basis = basis_from_weeks(problem, steps, self._options.threads, deadline)
        if basis is None and self._last:
            basis = self._last.fitted(original, reduction)
        if basis:
            return self._run(problem, deadline, "simplex", basis, **_FROM_A_BASIS)
        return self._run(problem, deadline, method)

    def _run(
        self, problem: Problem, deadline: Deadline, method: str, start: Basis | None = None, /, **settings: object
    ) -> highs.Highs:
        if method != "auto":
            settings["solver"] = method
        model = highs.load(problem, **{"threads": self._threads, **settings})
        if start:
            start_from(model, start)
        highs.run(model, deadline)
        return model
