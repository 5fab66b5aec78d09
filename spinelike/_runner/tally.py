"""Adding up solved windows into one outcome."""

from dataclasses import replace

import numpy as np

from spinelike._data.outcome import Outcome
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.inspections import Inspector
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import Solution
from spinelike._runner.context import RunContext
from spinelike._runner.horizon import first_of_each_kind
from spinelike._runner.results import result_chunks
from spinelike._runner.statistics import add_investments, add_statistics
from spinelike._runner.statistics.solved import SolvedWindow
from spinelike._runner.stopwatch import Progress


class Tally:
    """One solution of a scenario. An algorithm with several solutions keeps a tally for each."""

    def __init__(self, run: RunContext) -> None:
        self._run = run
        self._inspector = Inspector(run.dataset, run.horizon.system)
        self.outcome = Outcome(run.scenario, "optimal", utc_offset=run.horizon.system.utc_offset)
        # What the solutions showed. It touches the answer for certain, so it leads the warnings.
        self._surprises: list[Mistake] = []

    def add(self, window: WindowProblem, solution: Solution, weight: float = 1.0) -> None:
        """Count a window's results and costs, less its look-ahead, or say why it has no solution."""
        window, solution = _with_added_rows(window, solution)
        outcome, matrix = self.outcome, window.problem.matrix
        outcome.solver, outcome.solver_version = solution.solver, solution.solver_version
        outcome.backend = solution.backend
        outcome.rows += matrix.shape[0]
        outcome.columns += matrix.shape[1]
        outcome.nonzeros += matrix.nnz
        outcome.warnings = first_of_each_kind([*outcome.warnings, *window.warnings])
        earlier = len(outcome.iterations)
        outcome.iterations += [each._replace(iteration=earlier + each.iteration) for each in solution.iterations]
        if reason := solution.why_not_decomposed:
            cause = f"the problem was solved whole and not by decomposition, because {reason}"
            outcome.warnings = first_of_each_kind([*outcome.warnings, Mistake("--method", cause)])
        if solution.values is None:
            self._add_failure(window, solution)
        else:
            self._add_solution(window, solution, weight)

    def add_master(self, master: WindowProblem, plan: Floats) -> None:
        """Count the investments that a Benders master chose for the windows."""
        cost = add_investments(self.outcome, SolvedWindow(master, Solution("optimal", values=plan)))
        self.outcome.objective = (self.outcome.objective or 0.0) + cost
        self.outcome.results.extend(list(result_chunks(master.model, plan, None)))
        self._surprises += [each for inspect in master.model.marginal_inspections for each in inspect(plan, None)]

    def finish(self) -> Outcome:
        self.outcome.warnings = [*self._inspector.warnings(), *self.outcome.warnings]
        self.outcome.seconds = self._run.stopwatch.lap()
        return self.outcome

    def _add_solution(self, window: WindowProblem, solution: Solution, weight: float) -> None:
        outcome, model, values = self.outcome, window.model, solution.values
        assert values is not None and solution.objective is not None
        solved = SolvedWindow(window, solution)
        cost = add_statistics(outcome, solved, weight)
        objective = sum(goal.amount(values) for goal in model.goals) if model.goals else cost
        outcome.objective = (outcome.objective or 0.0) + objective
        outcome.windows.append((model.timeline.clock.window.start, solution.objective))
        outcome.gap = max((gap for gap in (outcome.gap, solution.gap) if gap is not None), default=None)
        outcome.max_violation = max(outcome.max_violation or 0.0, solution.max_violation or 0.0)
        if solution.status == "feasible":
            outcome.status, outcome.message = "feasible", solution.message
        if solved.duals is not None:
            outcome.price_method = "integers fixed" if window.problem.integer.any() else "duals"
            outcome.price_method = "decomposition" if solution.is_decomposed else outcome.price_method
        for chunk in result_chunks(model, values, solved.duals):
            outcome.results.append(replace(chunk, weight=chunk.weight * weight))
        self._inspector.add(model, values, solved.duals)
        surprises = [warning for inspect in model.inspections for warning in inspect(values)]
        surprises += [each for inspect in model.marginal_inspections for each in inspect(values, solved.reduced_costs)]
        if solution.why_no_prices and not model.goals:
            where = "" if len(self._run.horizon.windows) == 1 else " in some windows"
            cause = f"node prices and shadow prices are missing{where}, because {solution.why_no_prices}"
            fix = "Choose the solver highs." if "duals" in cause else "Give a longer time limit, if one is set."
            surprises.append(Mistake(f"scenario '{outcome.scenario}'", cause, fix))
        if solution.extremes:
            from spinelike._explain.extremes import overlooked_values

            surprises += overlooked_values(window, solution)
        self._surprises = first_of_each_kind([*self._surprises, *surprises])
        outcome.warnings = first_of_each_kind([*self._surprises, *outcome.warnings])

    def _add_failure(self, window: WindowProblem, solution: Solution) -> None:
        from spinelike._explain.diagnose import diagnose
        from spinelike._explain.extremes import suspect_values

        outcome, windows, clock = self.outcome, self._run.horizon.windows, window.model.timeline.clock
        outcome.status, outcome.message = solution.status, solution.message
        outcome.objective = outcome.gap = outcome.max_violation = None
        number = windows.index(clock.window) + 1
        if len(windows) > 1:
            which = f"window {number} of {len(windows)}, from {clock.text(clock.window.start)}, is {solution.status}"
            outcome.message = f"{which}: {solution.message}" if solution.message else which
        self._run.stopwatch.tell(Progress("diagnose", number, len(windows)))
        outcome.findings = diagnose(window, solution.status, self._run.options.time_limit)
        outcome.findings += suspect_values(window, solution)


def _with_added_rows(window: WindowProblem, solution: Solution) -> tuple[WindowProblem, Solution]:
    """The lazy rows that the solve needed have prices, and may be why it failed, like any others."""
    if not (added := solution.added):
        return window, solution
    if solution.duals is not None and added.duals is not None:
        solution = replace(solution, duals=np.append(solution.duals[: len(window.problem.row_lower)], added.duals))
    return window.including(added.numbers), solution
