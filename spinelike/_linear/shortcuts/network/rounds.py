"""Solves without line limits, runs the power flow, adds the limits that it breaks, and solves again."""

from dataclasses import replace

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._linear import verify
from spinelike._linear.deadline import Deadline
from spinelike._linear.engines import highs
from spinelike._linear.engines.basis import Basis, optimal_basis, start_from
from spinelike._linear.shortcuts.network.factors import FactoredNetwork
from spinelike._linear.solution import Solution, SolveOptions

# Mending the worst few overloads of an island mends most others too.
_ADDED_PER_ISLAND = 10
# The search for whole numbers starts again after each round, so it gets the limits that are this near as well.
_NEARLY = 0.05
# Whole numbers that were found at the time limit still need flows that break no limit.
_LEAST_SECONDS_TO_MEND = 10.0
_DEVEX = 1


class Rounds:
    """`limits` are those in the problem so far. `start` is a basis of the problem with the first limits."""

    def __init__(self, network: FactoredNetwork, limits: Ints, options: SolveOptions, start: Basis | None) -> None:
        self._network, self._options = network, options
        self.limits = limits
        self._first = network.condensed(limits)
        relaxed = replace(self._first, integer=np.zeros_like(self._first.integer))
        settings = {"solver": "simplex", "presolve": "off", "simplex_dual_edge_weight_strategy": _DEVEX}
        self._model = highs.load(relaxed, threads=options.threads or 0, **settings)
        if start:
            start_from(self._model, start)

    def solve(self, deadline: Deadline) -> Solution:
        """The values and duals are those of the problem with angles."""
        relaxed = self._linear(deadline)
        if not self._first.integer.any():
            return relaxed
        return Solution("failed") if relaxed.values is None else self._mixed(relaxed.values, deadline)

    def basis(self) -> Basis | None:
        return optimal_basis(self._model, self._network.condensed(self.limits))

    def _linear(self, deadline: Deadline) -> Solution:
        network = self._network
        while True:
            highs.run(self._model, deadline)
            solution = highs.answer(self._model, is_mip=False)
            if solution.values is None or solution.duals is None:
                return Solution("failed")
            values = network.values(solution.values)
            if not self._add_broken(values):
                return replace(solution, values=values, duals=network.duals(solution.duals, self.limits))

    def _mixed(self, relaxed: Floats, deadline: Deadline) -> Solution:
        """A search that lacks some limits still gives a bound, and whole numbers that may well do with all of them."""
        network, options = self._network, self._options
        best, bound, latest = None, -np.inf, relaxed
        while True:
            self._add_broken(latest, _NEARLY)
            model = highs.load(
                network.condensed(self.limits), mip_rel_gap=float(options.mip_gap), threads=options.threads or 0
            )
            if best is not None:
                highs.suggest(model, best[network.columns])
            highs.run(model, deadline)
            claim = highs.answer(model, is_mip=True)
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
        columns = np.flatnonzero(self._first.integer).astype(np.int32)
        whole = np.round(condensed[columns])
        self._model.changeColsBounds(len(columns), columns, whole, whole)
        return self._linear(Deadline(max(deadline.remaining, _LEAST_SECONDS_TO_MEND))).values

    def _cost(self, values: Floats) -> float:
        return float(self._first.cost @ values[self._network.columns] + self._first.offset)

    def _judged(self, values: Floats | None, bound: float, *, is_proven: bool) -> Solution:
        if values is None:
            return Solution("failed")
        cost = self._cost(values)
        gap = max(cost - bound, 0) / abs(cost) if cost else 0.0 if is_proven or bound >= 0 else np.inf
        known = {"gap": gap, "bound": bound} if np.isfinite(gap) else {}
        if is_proven or gap <= self._options.mip_gap:
            return replace(Solution("optimal", values=values), **known)
        return replace(Solution("feasible", values=values, message="time limit reached"), **known)

    def _add_broken(self, values: Floats, margin: float = 0.0) -> bool:
        """Add each island's worst limits, if any is broken or has less than this share of its size to spare."""
        network, (matrix, lower, upper) = self._network, self._network.limits
        activity = matrix @ values
        excess = np.maximum(lower - activity, activity - upper)
        excess[self.limits] = -np.inf
        size = np.maximum(np.abs(activity), 1)
        broken = np.flatnonzero(excess > verify.ROUNDING - margin * size)
        if not broken.size:
            return False
        broken = broken[np.lexsort((-(excess / size)[broken] * np.sqrt(size[broken]), network.island_of_limit[broken]))]
        islands = network.island_of_limit[broken]
        broken = broken[np.arange(len(broken)) - np.searchsorted(islands, islands) < _ADDED_PER_ISLAND]
        added = network.in_injections(broken)
        highs.add_rows(self._model, *added)
        self.limits = np.append(self.limits, broken)
        return True
