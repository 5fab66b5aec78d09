"""From a problem to a verified solution with a truthful status, whichever solver does the work."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Protocol

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import InputError, Mistake
from spinelike._linear import extremes, verify
from spinelike._linear.deadline import Deadline, Watcher
from spinelike._linear.engines.highs_engine import HighsEngine
from spinelike._linear.engines.live_highs import LiveHighsEngine
from spinelike._linear.lazy import LazySolver
from spinelike._linear.magnitudes import Groups, each_alone
from spinelike._linear.pricing import EarlyPricing, with_integers_fixed
from spinelike._linear.problem import Problem
from spinelike._linear.scaling import Scaling, scaling_of
from spinelike._linear.shortcuts.memory import NO_MEMORY, LastMemory
from spinelike._linear.solution import Solution, SolveOptions

if TYPE_CHECKING:
    from spinelike._linear.exchange.pulp_model import PulpModel

# From this many non-zeros in a whole run, PuLP's object for each row costs more time than the solve.
_MATRIX_FROM_NONZEROS = 20_000
# A smaller problem is never slow enough to be decomposed unasked.
_DECOMPOSITION_FROM_NONZEROS = 500_000
# The search for whole numbers leaves this share of the time limit for prices, which may take these seconds more.
_SHARE_FOR_PRICES, _SECONDS_FOR_PRICES = 0.08, 2.0
# In scaled units. Where nothing is paid, rounding still is.
_LEAST_TURNOVER = 1e-2
_UNPROVEN = "the solver called this optimal, but its prices show a cheaper solution; look for extreme costs"


class Engine(Protocol):
    """A solver as it is: what it answers is a claim, yet to be checked."""

    name: str
    version: str

    def solve(self, problem: Problem, deadline: Deadline, careful: bool = False) -> Solution:
        """`careful` asks for tighter tolerances and no shortcuts."""


class Solver:
    """Solves the `runs` problems of one run, one after the other, or those that a live problem passes through."""

    def __init__(self, options: SolveOptions, runs: int = 1, *, is_live: bool = False) -> None:
        check_options(options)
        self._options = options
        self._runs = runs
        # Hears how far a search for whole numbers has got, in the problem's own units.
        self.watcher: Watcher = lambda _: None
        self._is_live = is_live
        # Of a live problem: the matrix that was last scaled, and how.
        self._last: tuple[object, Scaling] | None = None
        self._memory = LastMemory() if runs > 1 else NO_MEMORY
        if options.method == "decomposition":
            options = replace(options, method="auto", backend="pulp" if options.backend == "pulp" else "matrix")
        self._engine: Engine = _engine(options, is_rolling=runs > 1)
        self._backend = options.backend if isinstance(self._engine, HighsEngine) else "pulp"
        if is_live and self._backend != "pulp":
            self._engine, self._backend = LiveHighsEngine(options), "matrix"

    def solve(self, problem: Problem, *, prices: bool = True) -> Solution:
        if problem.lazy:
            return self._lazy.solve(problem, prices, Deadline(self._options.time_limit))
        if self._backend == "auto":
            self._backend = "matrix" if problem.matrix.nnz * self._runs >= _MATRIX_FROM_NONZEROS else "pulp"
        # The other engines make their own LpProblem, and PuLP cannot hold every plain contradiction.
        if self._backend == "pulp" and isinstance(self._engine, HighsEngine) and _fits_pulp(problem):
            from spinelike._linear.exchange.pulp_model import PulpModel

            return self.solve_pulp(PulpModel(problem, readable=bool(problem.column_blocks)), prices=prices)
        return self._signed(self._solve(problem, prices), self._backend)

    @cached_property
    def _lazy(self) -> LazySolver:
        # Never live: the rows that an algorithm adds later go before the lazy ones.
        inner = Solver(self._options, self._runs)
        inner.watcher = lambda news: self.watcher(news)
        return LazySolver(inner._solve_within)

    def _solve_within(self, problem: Problem, prices: bool, seconds: float | None) -> Solution:
        self._options = replace(self._options, time_limit=seconds)
        return self.solve(problem, prices=prices)

    def solve_pulp(self, model: "PulpModel", *, prices: bool = True) -> Solution:
        """Solve the LpProblem as it now stands. Values and duals are those of the model's own columns and rows."""
        from spinelike._linear.exchange.pulp_model import snapshot

        current = snapshot(model)
        return self._signed(current.hand_back(self._solve(current.problem, prices, current.groups)), "pulp")

    def _signed(self, solution: Solution, backend: str) -> Solution:
        return replace(solution, solver=self._engine.name, solver_version=self._engine.version, backend=backend)

    def _solve(self, problem: Problem, prices: bool, groups: tuple[Groups, Groups] | None = None) -> Solution:
        if not _has_only_numbers(problem):
            return Solution("failed", message="the problem holds an infinite coefficient or one that is not a number")
        limit, share = self._options.time_limit, 1 - _SHARE_FOR_PRICES * problem.integer.any()
        deadline, scaling = Deadline(limit and limit * share), self._scaling(problem, groups)
        solution = self._solve_scaled(scaling, problem, deadline, prices)
        if solution.values is None and not deadline.passed and extremes.spoils_coefficients(scaling, problem):
            # Solvers drop such coefficients, so the verdict was on another problem.
            scaling = scaling_of(problem, each_alone(problem))
            solution = self._solve_scaled(scaling, problem, deadline, prices)
        if solution.values is not None and (finer := scaling.for_costs_paid(problem, solution.values)):
            second = self._solve_scaled(finer, problem, deadline, prices)
            if second.values is not None and problem.cost @ second.values <= problem.cost @ solution.values:
                return second
        return solution

    def _scaling(self, problem: Problem, groups: tuple[Groups, Groups] | None) -> Scaling:
        if self._last and self._last[0] is problem.matrix:
            return self._last[1].for_costs_of(problem)
        scaling = scaling_of(problem, groups, self._memory)
        if self._is_live and not groups:
            scaling = scaling.continuing(self._last[1], problem) if self._last else scaling
            self._last = problem.matrix, scaling
        return scaling

    def _solve_scaled(self, scaling: Scaling, problem: Problem, deadline: Deadline, prices: bool) -> Solution:
        scaled = scaling.apply(problem)
        deadline = deadline.watched_by(lambda news: self.watcher(scaling.restore(replace(news, values=None))))
        solution = _verdict_at_sight(scaled) or self._whole_or_by_weeks(scaled, deadline, prices)
        if solution.status == "failed" and not deadline.passed:
            solution.extremes = tuple(extremes.suspects(scaled))
        elif solution.values is not None:
            groups = scaling.row_groups, scaling.column_groups
            solution.extremes = tuple(extremes.overlooked(scaled, solution.values, *groups))
        if prices and solution.values is not None and solution.duals is None and not solution.why_no_prices:
            is_optimal = solution.status == "optimal" or (scaled.integer.any() and solution.message != _UNPROVEN)
            solution.why_no_prices = f"{self._engine.name} gave no duals" if is_optimal else "the optimum is not proven"
        return scaling.restore(solution)

    def _whole_or_by_weeks(self, problem: Problem, deadline: Deadline, prices: bool) -> Solution:
        options, whole = self._options, partial(self._best_attempt, problem, deadline, prices)
        if options.method != "decomposition" and not decomposes_unasked(problem, options):
            return whole()
        if isinstance(self._engine, HighsEngine) and problem.column_blocks:
            from spinelike._linear.decomposition import method

            return method.solve(problem, options, deadline, whole)
        reason = "it needs HiGHS on the matrix back end"
        return replace(whole(), why_not_decomposed=reason if options.method == "decomposition" else "")

    def _best_attempt(self, problem: Problem, deadline: Deadline, prices: bool) -> Solution:
        lower, upper = verify.whole_bounds(problem)
        tidy, doubted = replace(problem, lower=lower, upper=upper), None
        for careful in (False, True):
            solution = self._attempt(tidy, deadline, careful, prices)
            if solution.values is not None:
                solution = _verified(problem, solution, solution.values)
            if solution.message == _UNPROVEN:
                doubted = solution
            elif solution.status == "optimal" or (solution.status != "failed" and not doubted):
                return solution
            if deadline.passed:
                message = f"the time limit of {self._options.time_limit:g} s was reached before a solution was found"
                return doubted or Solution("failed", message=message)
        return doubted or solution

    def _attempt(self, problem: Problem, deadline: Deadline, careful: bool, prices: bool) -> Solution:
        limit = self._options.time_limit
        for_prices = deadline.later((limit or 0) * _SHARE_FOR_PRICES + _SECONDS_FOR_PRICES)
        with EarlyPricing(problem, self._options, for_prices) as early:
            claim = self._engine.solve(problem, deadline.watched_by(early.note), careful)
            return self._judged(problem, claim, deadline, careful, prices, early)

    def _judged(
        self, problem: Problem, claim: Solution, deadline: Deadline, careful: bool, prices: bool, early: EarlyPricing
    ) -> Solution:
        if (values := claim.values) is None:
            return self._why_not(problem, claim, deadline)
        if not problem.integer.any():
            return _proven(problem, replace(claim, gap=0.0 if claim.status == "optimal" else None))
        if claim.bound is None and claim.gap is not None:
            # Solvers behind PuLP tell only their gap, and do not know the objective's constant.
            cost = float(problem.cost @ values)
            claim = replace(claim, bound=cost - claim.gap * abs(cost) + problem.offset)
        whole = np.where(problem.integer, np.round(values), values)
        if not prices and verify.violation(problem, whole) <= verify.ROUNDING:
            return replace(claim, values=whole, duals=None)
        return _with_gap(problem, self._priced(problem, claim, values, careful, early))

    def _why_not(self, problem: Problem, claim: Solution, deadline: Deadline) -> Solution:
        """Tell infeasible from unbounded, which solvers mix up, above all after presolve and with integers."""
        if deadline.passed:
            return Solution("failed")
        can_run_away = ((problem.cost < 0) & (problem.upper == np.inf)) | (
            (problem.cost > 0) & (problem.lower == -np.inf)
        )
        if claim.status == "infeasible" and not can_run_away.any():
            return claim
        # Large penalties can also keep a solver from any verdict, which it reaches without them.
        costless = self._engine.solve(replace(problem, cost=np.zeros_like(problem.cost)), deadline)
        if costless.values is None or not can_run_away.any():
            return costless if costless.status == "infeasible" else Solution("failed", message=claim.message)
        from spinelike._linear.conflicts import runaway

        if runaway(problem, deadline.remaining) is not None:
            return Solution("unbounded")
        return Solution("failed", message=f"the solver found no optimum ({claim.message or claim.status})")

    def _priced(
        self, problem: Problem, claim: Solution, values: Floats, careful: bool, early: EarlyPricing
    ) -> Solution:
        """Fix the integers at whole numbers and solve again: that gives duals, and flows that fit those numbers."""
        whole, fixed = np.where(problem.integer, np.round(values), values), with_integers_fixed(problem, values)
        deadline = early.deadline
        priced = early.solution if early.wait_if_for(values) else Solution("failed")
        if priced.status != "optimal" and not deadline.passed:
            priced = self._engine.solve(fixed, deadline, careful)
        is_priced = priced.status == "optimal" and priced.values is not None
        if claim.status != "optimal" and (other := early.solution.values) is not None:
            best = priced.values if is_priced and priced.values is not None else values
            if problem.cost @ other < problem.cost @ best:
                return replace(claim, values=other, duals=early.solution.duals)
        if not is_priced or priced.values is None:
            why = "the time limit was reached in" if deadline.passed else "the solver failed in"
            return replace(claim, values=whole, duals=None, why_no_prices=f"{why} the solve with fixed integers")
        before, after = float(problem.cost @ values), float(problem.cost @ priced.values)
        rounding = verify.TOLERANCE * max(verify.turnover(problem, values), _LEAST_TURNOVER)
        allowed = self._options.mip_gap * abs(before + problem.offset) + rounding
        if after - before > allowed:
            return Solution(
                "failed",
                message="the solution gets dearer than the gap allows when its integer variables are rounded; "
                "look for very large limits",
            )
        solution = replace(claim, values=np.where(problem.integer, whole, priced.values), duals=priced.duals)
        if claim.status == "optimal" and before - after > allowed:
            return _unproven(solution)
        return _proven(fixed, solution)


def _with_gap(problem: Problem, solution: Solution) -> Solution:
    """The solve with fixed integers may have narrowed it."""
    if solution.values is None or solution.bound is None:
        return solution
    if not (objective := float(problem.cost @ solution.values + problem.offset)):
        return solution
    gap = max(objective - solution.bound, 0) / abs(objective)
    return replace(solution, gap=gap if solution.gap is None else min(gap, solution.gap))


def _proven(problem: Problem, claim: Solution) -> Solution:
    """The claim of an optimum stands unless its own prices refute it."""
    if claim.status != "optimal" or claim.values is None or claim.duals is None:
        return claim
    if claim.is_proven or verify.proves_optimal(problem, claim.values, claim.duals):
        return claim
    return _unproven(claim)


def _unproven(claim: Solution) -> Solution:
    return replace(claim, status="feasible", gap=None, bound=None, duals=None, message=_UNPROVEN)


def _has_only_numbers(problem: Problem) -> bool:
    limits = problem.lower, problem.upper, problem.row_lower, problem.row_upper
    factors = problem.cost, problem.matrix.data, np.array(problem.offset)
    return not any(np.isnan(part).any() for part in limits) and all(np.isfinite(part).all() for part in factors)


def _fits_pulp(problem: Problem) -> bool:
    return _has_only_numbers(problem) and not _verdict_at_sight(problem) and not (problem.lower > problem.upper).any()


def _verdict_at_sight(problem: Problem) -> Solution | None:
    """The answer to a problem that needs no solver, or that solvers would stumble over."""
    if verify.crossed(*verify.whole_bounds(problem)).size or verify.impossible_rows(problem).size:
        return Solution("infeasible")
    if not problem.cost.size:
        return _verified(problem, Solution("optimal", gap=0.0, duals=np.zeros_like(problem.row_lower)), np.zeros(0))
    return None


def _verified(problem: Problem, claim: Solution, values: Floats) -> Solution:
    worst = verify.violation(problem, values)
    if worst > verify.TOLERANCE:
        message = f"the solver's answer breaks a constraint by {worst:.3g}; look for very large or very small numbers"
        return Solution("failed", max_violation=worst, message=message)
    objective = float(problem.cost @ values + problem.offset)
    bound = objective if claim.bound is None and claim.gap == 0 else claim.bound and min(claim.bound, objective)
    # Adding zero turns -0.0 into 0.0.
    solution = replace(claim, objective=objective, bound=bound, values=values + 0.0, max_violation=worst)
    if claim.duals is not None:
        solution.duals, solution.reduced_costs = claim.duals + 0.0, problem.cost - claim.duals @ problem.matrix
    return solution


def _engine(options: SolveOptions, is_rolling: bool) -> Engine:
    if options.solver.strip().casefold() == "highs":
        return HighsEngine(options, is_rolling)
    from spinelike._linear.engines.pulp_engine import PulpEngine

    return PulpEngine(options)


def decomposes_unasked(problem: Problem, options: SolveOptions) -> bool:
    if options.method != "auto" or not options.mip_gap or problem.matrix.nnz < _DECOMPOSITION_FROM_NONZEROS:
        return False
    from spinelike._linear.decomposition.choice import is_slow_whole

    return options.solver.strip().casefold() == "highs" and options.backend != "pulp" and is_slow_whole(problem)


def check_options(options: SolveOptions) -> None:
    limit, threads = options.time_limit, options.threads
    rules = {
        "backend": (options.backend in ("auto", "pulp", "matrix"), "auto, pulp or matrix"),
        "method": (
            options.method in ("auto", "simplex", "ipm", "decomposition"),
            "auto, simplex, ipm or decomposition",
        ),
        "mip_gap": (0 <= options.mip_gap < np.inf, "a share of 0 or more, such as 0.01 for 1%"),
        "time_limit": (limit is None or limit > 0, "a number of seconds above 0"),
        "threads": (threads is None or (isinstance(threads, int) and 0 < threads <= 1024), "a count from 1 to 1024"),
    }
    mistakes = [
        Mistake(name, f"{getattr(options, name)!r} is not allowed", f"Give {wanted}.")
        for name, (is_fine, wanted) in rules.items()
        if not is_fine
    ]
    if mistakes:
        raise InputError(*mistakes)
