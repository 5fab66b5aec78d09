"""Solves without line limits, runs the power flow, adds the limits that it breaks, and solves again."""

from dataclasses import replace
from typing import Any

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import BASIC, Basis, basic_members, nearest_bounds, start_from
from spinelike._linear.engines.search import search
from spinelike._linear.shortcuts.network.factors import FactoredNetwork
from spinelike._linear.solution import Solution, SolveOptions

# Mending the worst few overloads of an island mends most others too.
_ADDED_PER_ISLAND = 10
# The search for whole numbers starts again after each round, so it gets the limits that are this near as well.
_NEARLY = 0.05
# Whole numbers that were found at the time limit still need flows that break no limit.
_SECONDS_TO_MEND = 2.0
# It needs a third fewer iterations than Devex, and each of them is dear with dense rows.
_STEEPEST_EDGE = 2


class Rounds:
    """`start` is a basis of the problem with angles. The limits that bind in it are there from the first round.

    Unless `is_warm`, that is all it is used for.
    """

    def __init__(
        self, network: FactoredNetwork, options: SolveOptions, start: Basis | None, *, is_warm: bool = True
    ) -> None:
        self._network, self._options = network, options
        is_first = network.limits.lower == network.limits.upper
        if start:
            of_limits = np.append(start.rows[network.limit_rows], start.columns[network.bounded_angles])
            is_first |= of_limits != BASIC
            start = Basis(
                start.columns[network.columns], np.append(start.rows[network.plain_rows], of_limits[is_first])
            )
        # The limits that HiGHS holds, in its order.
        self._limits = np.flatnonzero(is_first)
        self._condensed = network.condensed(self._limits)
        self._latest = np.zeros_like(network.problem.cost)
        relaxed = replace(self._condensed, integer=np.zeros_like(self._condensed.integer))
        settings = {"solver": "simplex", "presolve": "off", "simplex_dual_edge_weight_strategy": _STEEPEST_EDGE}
        self._model = highs.load(relaxed, threads=options.threads or 0, **settings)
        if start and is_warm:
            start_from(self._model, start)

    def solve(self, deadline: Deadline) -> Solution:
        """The values and duals are those of the problem with angles."""
        relaxed = self._linear(deadline)
        if not self._condensed.integer.any():
            return relaxed
        return Solution("failed") if relaxed.values is None else self._mixed(relaxed.values, deadline)

    def basis(self) -> Basis | None:
        """That of the latest linear solve, for the problem with angles."""
        network, basic = self._network, basic_members(self._model)
        if basic is None:
            return None
        basis = nearest_bounds(network.problem, self._latest)
        held_rows, of_limits = np.split(basic.rows, [len(network.plain_rows)])
        is_slack = np.ones(len(network.limits.lower), dtype=bool)
        is_slack[self._limits] = of_limits
        slack_rows, slack_bounds = np.split(is_slack, [len(network.limit_rows)])
        is_basic = np.ones(len(basis.columns), dtype=bool)
        is_basic[network.columns], is_basic[network.bounded_angles] = basic.columns, slack_bounds
        basis.columns[is_basic] = BASIC
        basis.rows[network.plain_rows[held_rows]] = basis.rows[network.limit_rows[slack_rows]] = BASIC
        return basis

    def _linear(self, deadline: Deadline) -> Solution:
        network = self._network
        while True:
            highs.run(self._model, deadline)
            solution = highs.answer(self._model, is_mip=False)
            # With dense rows HiGHS may stop just short of its tolerances, or find that its start is nearly singular.
            for restart in (lambda: self._model.setBasis(self._model.getBasis()), self._model.clearSolver):
                if solution.status == "failed" and not deadline.passed:
                    restart()
                    highs.run(self._model, deadline)
                    solution = highs.answer(self._model, is_mip=False)
            if solution.values is None or solution.duals is None:
                return Solution("failed")
            self._latest = values = network.values(solution.values)
            if not self._add_broken(values):
                return replace(solution, values=values, duals=network.duals(solution.duals, self._limits))

    def _mixed(self, relaxed: Floats, deadline: Deadline) -> Solution:
        """A search that lacks some limits still gives a bound, and whole numbers that may well do with all of them."""
        network, options = self._network, self._options
        best, bound, latest = None, -np.inf, relaxed
        while True:
            self._add_broken(latest, _NEARLY)
            start = None if best is None else best[network.columns]
            settings = {"mip_rel_gap": float(options.mip_gap), "threads": options.threads or 0}
            # What this search finds may still break limits, so nobody is told of it.
            claim = search(network.condensed(self._limits), deadline.watched_by(lambda _: None), start, **settings)
            bound = max(bound, -np.inf if claim.bound is None else claim.bound)
            if claim.values is None:
                return self._judged(best, bound, is_proven=False) if deadline.passed else Solution("failed")
            latest = network.values(claim.values)
            is_whole_answer = not self._add_broken(latest)
            found = latest if is_whole_answer else self._mended(claim.values, deadline)
            best = min((each for each in (found, best) if each is not None), key=self._cost, default=None)
            solution = self._judged(best, bound, is_proven=is_whole_answer and claim.status == "optimal")
            if solution.status == "optimal" or claim.status != "optimal":
                return solution

    def _mended(self, condensed: Floats, deadline: Deadline) -> Floats | None:
        """The best flows within all limits for these whole numbers."""
        columns = np.flatnonzero(self._condensed.integer).astype(np.int32)
        whole = np.round(condensed[columns])
        self._model.changeColsBounds(len(columns), columns, whole, whole)
        return self._linear(deadline.later(_SECONDS_TO_MEND)).values

    def _cost(self, values: Floats) -> float:
        return float(self._condensed.cost @ values[self._network.columns] + self._condensed.offset)

    def _judged(self, values: Floats | None, bound: float, *, is_proven: bool) -> Solution:
        if values is None:
            return Solution("failed")
        cost = self._cost(values)
        gap = max(cost - bound, 0) / abs(cost) if cost else 0.0 if is_proven or bound >= 0 else np.inf
        known: dict[str, Any] = {"gap": gap, "bound": bound} if np.isfinite(gap) else {}
        if is_proven or gap <= self._options.mip_gap:
            return replace(Solution("optimal", values=values), **known)
        return replace(Solution("feasible", values=values, message="time limit reached"), **known)

    def _add_broken(self, values: Floats, margin: float = 0.0) -> bool:
        """Add each island's worst limits, if any is broken or has less than this share of its size to spare."""
        network, (matrix, lower, upper) = self._network, self._network.limits
        activity = matrix @ values
        excess = np.maximum(lower - activity, activity - upper)
        excess[self._limits] = -np.inf
        size = np.maximum(np.abs(activity), 1)
        broken = np.flatnonzero(excess > verify.ROUNDING - margin * size)
        if not broken.size:
            return False
        broken = broken[np.lexsort((-(excess / size)[broken] * np.sqrt(size[broken]), network.island_of_limit[broken]))]
        islands = network.island_of_limit[broken]
        broken = broken[np.arange(len(broken)) - np.searchsorted(islands, islands) < _ADDED_PER_ISLAND]
        added = network.in_injections(broken)
        highs.add_rows(self._model, *added)
        self._limits = np.append(self._limits, broken)
        return True
