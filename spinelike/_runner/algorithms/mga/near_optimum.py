"""A solved problem with a limit on its cost, in which other objectives can be tried."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints
from spinelike._errors import Mistake
from spinelike._formulation.mga_terms import Participant
from spinelike._linear.expression import Numbers
from spinelike._linear.live import LiveProblem
from spinelike._linear.solution import Solution

# A sum of columns, each with its coefficient.
Terms = Mapping[int, float]
# The row of all costs is scaled to about this size, which the solver's tolerance can resolve.
_COST_SIZE = 1e6


class NearOptimum:
    """It has a column for what each participant has `built`, and one for the `excess` over the least cost."""

    def __init__(self, live: LiveProblem, optimum: Solution, taking_part: list[Participant], slack: float) -> None:
        assert optimum.values is not None and optimum.objective is not None
        self._live, self._original, self.taking_part = live, live.problem, taking_part
        self._size = max(abs(optimum.objective), 1.0)
        self._reaches: list[tuple[int, float, float]] = []
        money, cost = max(self._size / _COST_SIZE, 1.0), live.problem.cost
        # The most that `excess` may be, in its units.
        self.allowance = slack * abs(optimum.objective) / money
        self.excess = int(self.add_columns("mga_excess_cost", 1, -np.inf)[0])
        terms = dict(zip(np.flatnonzero(cost).tolist(), cost[cost != 0] / money, strict=True))
        least = float(cost @ optimum.values) / money
        self.add_row("max_mga_slack", terms | {self.excess: -1.0}, least, least)
        self.built = self.add_columns("mga_built", len(taking_part), -np.inf)
        sums = [self._count(each, column, optimum.values) for each, column in zip(taking_part, self.built, strict=True)]
        # What the participants have built in each solution so far.
        self.found: list[Floats] = [np.array(sums)]

    def add_columns(self, name: str, count: int, lower: Numbers = 0.0, *, binary: bool = False) -> Ints:
        return self._live.add_columns(name, np.zeros(count), lower, 1.0 if binary else np.inf, integer=binary)

    def add_row(self, name: str, terms: Terms, lower: float = -np.inf, upper: float = np.inf) -> None:
        entries = np.array(list(terms.values()), dtype=float), np.array(list(terms)), [0, len(terms)]
        row = csr_array(entries, shape=(1, len(self._live.problem.cost)))
        row.eliminate_zeros()
        self._live.add_rows(name, row, lower, upper)

    def note_reach(self, place: int, reach: float) -> None:
        """Note that a big M keeps a participant within this reach of the latest solution."""
        self._reaches.append((place, float(self.found[-1][place]), reach))

    def held_back(self) -> Iterator[Mistake]:
        """Where a big M, and not the cost, has stopped the latest solution."""
        for place, before, reach in self._reaches:
            if abs(self.found[-1][place] - before) >= reach * (1 - 1e-6):
                each, cause = self.taking_part[place], f"it keeps the number built within {reach:g} of each earlier one"
                yield each.asset.entity.mistake(each.big_m_name, f"{cause}, and that binds", "Raise it.")

    def explore(self, aim: Terms) -> Solution:
        """Maximise the aim within the cost limit. The answer is a solution of the original problem, at its cost."""
        live, objective = self._live, np.zeros(len(self._live.problem.cost))
        objective[list(aim)] = [-coefficient for coefficient in aim.values()]
        # An objective as large as the costs keeps the reduced costs of operation above the solver's tolerance.
        reach = max(float(np.abs(self.found[0]).max()), 1.0) * (np.abs(objective).max() or 1.0)
        live.set_objective(objective * max(self._size / reach, 1.0))
        live.set_bounds(np.array([self.excess]), -np.inf, self.allowance)
        found = live.solve(prices=False)
        if found.values is None:
            return found
        is_about_all = any(column not in self.built for column in aim)
        held = self.built if is_about_all else self.built[objective[self.built] != 0]
        cheapest = self._cheapest_with(held, found.values[held])
        values = cheapest.values
        if values is None or values[self.excess] > self.allowance + 1e-6 * (1 + self.allowance):
            cheapest, values = replace(found, duals=None, reduced_costs=None), found.values
        self.found.append(values[self.built])
        worse = cheapest if found.status == "optimal" else found
        return replace(self._in_original_terms(cheapest, values), status=worse.status, message=worse.message)

    def _cheapest_with(self, columns: Ints, values: Floats) -> Solution:
        """The aim leaves operation, and all else that is built, free to waste what remains of the slack."""
        live, original = self._live, self._original
        live.set_objective(np.pad(original.cost, (0, len(live.problem.cost) - len(original.cost))), original.offset)
        live.set_bounds(np.array([self.excess]), -np.inf, np.inf)
        live.set_bounds(columns, values, values)
        cheapest = live.solve()
        live.set_bounds(columns, -np.inf, np.inf)
        return cheapest

    def _in_original_terms(self, solution: Solution, values: Floats) -> Solution:
        original, duals, reduced_costs = self._original, solution.duals, solution.reduced_costs
        rows, columns = original.matrix.shape
        return replace(
            solution,
            objective=float(original.cost @ values[:columns]) + original.offset,
            bound=None,
            values=values[:columns],
            duals=None if duals is None else duals[:rows],
            reduced_costs=None if reduced_costs is None else reduced_costs[:columns],
        )

    def _count(self, participant: Participant, column: int, optimum: Floats) -> float:
        """Tie the column to the participant's investments, and return their sum in the optimum."""
        terms: dict[int, float] = {}
        for member, (added, probability) in zip(participant.members, participant.terms(), strict=True):
            assert member.investment
            places = np.arange(len(probability))
            terms.update(zip((added.first + places).tolist(), probability.tolist(), strict=True))
            self._serve_once_built(added.first + places, member.investment.available.first + places, optimum)
        self.add_row("mga_built", terms | {int(column): -1.0}, 0.0, 0.0)
        return float(sum(optimum[place] * share for place, share in terms.items()))

    def _serve_once_built(self, added: Ints, available: Ints, optimum: Floats) -> None:
        """Or else buying and retiring in one slice would count as building, also beyond the candidates."""
        count = len(added)
        entries = np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), np.append(added, available))
        rows = csr_array(entries, shape=(count, len(self._live.problem.cost)))
        self._live.add_rows("mga_in_service", rows, upper=np.maximum(optimum[added] - optimum[available], 0.0))
