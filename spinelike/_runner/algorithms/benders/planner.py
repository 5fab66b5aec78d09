"""The master's side: from the trials so far, the next plan to try and the least that any plan can cost."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.outcome import Outcome
from spinelike._data.values import Floats, Ints
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.master import Cut, Master, Optimum
from spinelike._linear.live import LiveProblem
from spinelike._linear.problem import Problem
from spinelike._runner.algorithms.benders.trial import Limit, Trial
from spinelike._runner.context import RunContext

# What it costs, as a share of its price, to leave an investment out of service for the whole horizon.
_IDLING = 1e-6
# Stands in for the number of candidates where they have no limit.
_VERY_MANY = 1e6


class Planner:
    def __init__(self, run: RunContext) -> None:
        assert run.horizon.master
        self._run, self._window = run, run.horizon.master
        self._problem, assets = self._window.problem, self._window.model.assets
        self._investments = [asset.investment for asset in assets if asset.investment]
        blocks = self._problem.column_blocks
        self._is_investment = np.repeat([each.is_investment for each in blocks], [each.size for each in blocks]) > 0
        self.trials: list[Trial] = []
        # Trials that the master came back to, as the cuts underrate them.
        self._excluded: list[Trial] = []
        self._largest: Floats | None = None
        # The columns of what is in service, and the most that each can be.
        self._in_service: Ints = np.zeros(0, dtype=np.int64)
        self._most: Floats = np.zeros(0)
        self._retired = [asset.retirement.retired for asset in assets if asset.retirement]
        # The cuts seldom care when something is in service. Ties then go to building early and retiring late.
        self._tie_break = np.zeros_like(self._problem.cost)
        for investment in self._investments:
            points, asset = investment.grid.decisions, investment.asset
            added, available = (
                each.first + np.arange(points.size) for each in (investment.added, investment.available)
            )
            price = _IDLING * (np.abs(self._problem.cost[added]).max() or 1.0)
            self._tie_break[added], self._tie_break[available] = price, -price / points.size
            self._in_service = np.append(self._in_service, available)
            most = np.minimum(asset.limit(f"candidate_{asset.noun}s", points), self._problem.upper[available])
            self._most = np.append(self._most, most)

    def first(self) -> Optimum:
        """The cheapest plan, or else that with the starting values."""
        cheapest, problem = self._optimum(), self._problem
        lower, upper = problem.lower.copy(), problem.upper.copy()
        for investment in (each for each in self._investments if not each.planned):
            asset, points = investment.asset, investment.grid.decisions
            start = np.broadcast_to(asset.value_or_nan(f"benders_starting_{asset.noun}s_invested", points), points.size)
            columns = investment.available.first + np.flatnonzero(~np.isnan(start))
            lower[columns] = upper[columns] = start[~np.isnan(start)]
        if cheapest.point is None or (np.array_equal(lower, problem.lower) and np.array_equal(upper, problem.upper)):
            return Optimum(-np.inf, cheapest.point)
        started = self._optimum(replace(problem, lower=lower, upper=upper))
        if started.point is None or np.any(problem.integer & (np.ceil(lower) > np.floor(upper))):
            cause = (
                "the benders_starting values break a limit on candidates, lifetimes or investment groups, "
                "or are not whole where they must be"
            )
            raise self._window.model.system.model.error("model_type", cause, "Change them, or remove them.")
        return Optimum(-np.inf, started.point)

    def after(self, trial: Trial) -> Optimum:
        """With no point if there is nothing new to try."""
        self.trials.append(trial)
        is_stuck = not any(each.works for each in self.trials) and not trial.limits
        while not is_stuck and (found := self._optimum()).point is not None:
            if (tried := self._tried(found.point)) is None:
                return found
            if tried in self._excluded or not self._can_exclude():
                break
            self._excluded.append(tried)
        if any(each.works for each in self.trials):
            return Optimum(found.bound)
        if self._largest is not None:
            return Optimum(-np.inf)
        self._largest = self._largest_plan()
        return Optimum(-np.inf, self._largest if self._largest is None or not self._tried(self._largest) else None)

    def failure(self) -> Outcome:
        """Why no plan works: the master has none, or a window fails even with all that may be built."""
        from spinelike._explain.diagnose import diagnose

        if not self.trials:
            alone = LiveProblem(self._problem, self._run.options).solve(prices=False)
            findings = diagnose(self._window, alone.status, self._run.options.time_limit)
            status = "failed" if alone.values is not None else alone.status
            return Outcome(self._run.scenario, status, message="in the Benders master", findings=findings)
        largest = None if self._largest is None else self._tried(self._largest)
        outcome = (largest or self.trials[-1]).diagnosed()
        plan = "with as much built as is allowed" if largest else f"in each of the {len(self.trials)} plans tried"
        said = [plan, outcome.message] if self._is_investment.any() else [outcome.message]
        return replace(outcome, message=", ".join(filter(None, said)))

    def _tried(self, point: Floats) -> Trial | None:
        columns = self._is_investment
        same = (each for each in self.trials if np.allclose(each.point[columns], point[columns], 1e-9, 1e-9))
        return next(same, None)

    def _optimum(self, problem: Problem | None = None) -> Optimum:
        """Where operation can earn money, a floor under it keeps the master bounded, and proves nothing if it binds."""
        cuts, own = list(self._cuts()), problem or self._problem
        pieces = max((cut.piece + 1 for _, made in cuts for cut in made), default=1)
        is_floor_true = bool(cuts) and not any(trial.can_earn for trial in self.trials)
        size = min((abs(trial.cost) for trial in self.trials if trial.works), default=0.0)
        size = max(size or np.abs(own.cost).max(initial=0), 1.0)
        if not len(own.cost):
            return Optimum(min((trial.cost for trial in self.trials), default=-np.inf), own.cost)
        deepest = -10 * max((abs(cut.value) for _, made in cuts for cut in made), default=0.0) - 10 * size
        own = self._without_excluded(replace(own, cost=own.cost + self._tie_break))
        for floor in (0.0,) if is_floor_true or not cuts else (-np.inf, deepest):
            master = Master(own, np.full(pieces, floor), np.ones_like(own.cost), size)
            for point, made in cuts:
                master.add_cuts(point, made)
            for coefficients, least in self._limits():
                master.add_limit(np.flatnonzero(coefficients), coefficients[coefficients != 0], least)
            with self._run.stopwatch.phase("solve", detail="master"):
                found = self._minimum(master)
            if found.point is not None:
                point = found.point[: len(self._tie_break)]
                is_proven = is_floor_true or floor == -np.inf
                return Optimum(found.bound - float(self._tie_break @ point) if is_proven else -np.inf, point)
        return found

    def _minimum(self, master: Master) -> Optimum:
        deadline = Deadline(self._run.options.time_limit)
        return master.integer_minimum(0.0, deadline) if master.problem.integer.any() else master.minimum(deadline)

    def _cuts(self) -> Iterator[tuple[Floats, list[Cut]]]:
        """A cut for each window. Windows that hand something on make one together, which can overrate a plan."""
        whole = [trial for trial in self.trials if len(trial.cuts) == len(self._run.horizon.windows)]
        for trial in whole:
            if not any(each.is_coupled for each in self.trials):
                yield trial.point, trial.cuts
                continue
            slopes = np.zeros_like(trial.point)
            for cut in trial.cuts:
                slopes[cut.columns] += cut.gradient
            # It is lowered until it overrates none of the plans that were tried.
            value = min(sum(cut.value for cut in other.cuts) - slopes @ (other.point - trial.point) for other in whole)
            yield trial.point, [Cut(0, float(value), np.flatnonzero(slopes), slopes[slopes != 0])]

    def _limits(self) -> Iterator[Limit]:
        """None of them may rule out a plan that has worked."""
        working = [trial.point for trial in self.trials if trial.works]
        for coefficients, least in (limit for trial in self.trials for limit in trial.limits):
            yield Limit(coefficients, min([least, *(float(coefficients @ point) for point in working)]))

    def _can_exclude(self) -> bool:
        is_whole = self._problem.integer[self._in_service].all() and np.isfinite(self._most).all()
        return bool(self._in_service.size and is_whole and not self._retired)

    def _without_excluded(self, problem: Problem) -> Problem:
        """Of each excluded plan, some whole number in service must be higher or lower."""
        live, columns, count = LiveProblem(problem, self._run.options), self._in_service, len(self._in_service)

        def rows(flags: Ints, coefficients: Floats) -> csr_array:
            places = np.tile(np.arange(count), 2), np.append(columns, flags)
            return csr_array((np.append(np.ones(count), coefficients), places), (count, len(live.problem.cost)))

        for trial in self._excluded:
            tried, flags = trial.point[columns], live.add_columns("differs", np.zeros(2 * count), 0, 1, integer=True)
            live.add_rows("higher", rows(flags[:count], -(tried + 1)), lower=0.0)
            live.add_rows("lower", rows(flags[count:], self._most - tried + 1), upper=self._most)
            any_of = csr_array((np.ones(2 * count), flags, [0, 2 * count]), (1, len(live.problem.cost)))
            live.add_rows("differs", any_of, lower=1.0)
        return live.problem

    def _largest_plan(self) -> Floats | None:
        cost, upper = self._tie_break.copy(), self._problem.upper.copy()
        reward = 1e3 * np.abs(self._tie_break).max(initial=0) or 1.0
        cost[self._in_service] -= reward
        for retired in self._retired:
            cost[retired.first : retired.first + retired.grid.decisions.size] += reward
        upper[self._in_service] = np.minimum(upper[self._in_service], _VERY_MANY)
        largest = replace(self._problem, cost=cost / (np.abs(cost).max(initial=0) or 1.0), upper=upper)
        return LiveProblem(largest, self._run.options).solve(prices=False).values
