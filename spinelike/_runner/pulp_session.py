"""A one-window scenario as a PuLP problem that the user may add to before it is solved."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from spinelike._data.outcome import Outcome
from spinelike._data.values import format_times
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solver import Solver
from spinelike._runner.algorithms.stages import after_stages
from spinelike._runner.context import RunContext
from spinelike._runner.tally import Tally

if TYPE_CHECKING:
    from spinelike._linear.exchange.pulp_model import PulpModel


class PulpSession:
    def __init__(self, run: RunContext) -> None:
        self._solver = Solver(run.options)
        if (count := len(run.horizon.windows)) > 1:
            cause = f"a rolling model is {count} problems, each built on the solution of the one before"
            raise run.horizon.system.model.error(
                "roll_forward", cause, "Call solve() instead of build(), or remove this parameter."
            )
        for name, plain in (("model_algorithm", "basic_algorithm"), ("model_type", None)):
            if (chosen := run.horizon.system.model[name]) != plain and (plain or run.horizon.master):
                cause = f"{chosen} solves a series of problems, and only one can be built"
                raise run.horizon.system.model.error(
                    name, cause, "Call solve() instead of build(), or remove this parameter."
                )
        if isinstance(staged := after_stages(run), Outcome):
            reasons = [staged.message, *(finding.message for finding in staged.findings[:1])]
            raise InputError(
                Mistake("", f"the problem needs the results of a stage, which is {staged.status}, {': '.join(reasons)}")
            )
        self._run = staged
        self._preparation = run.stopwatch.lap()

    @cached_property
    def _window(self) -> WindowProblem:
        return self._run.first_window.whole()

    @cached_property
    def _pulp(self) -> "PulpModel":
        from spinelike._linear.exchange.pulp_model import PulpModel

        return PulpModel(self._window.problem)

    def pulp_problem(self) -> Any:
        return self._pulp.lp

    def pulp_variables(self, result_name: str, *key: str) -> dict[tuple[str, str], Any]:
        """One entity's variables of a kind, by stochastic scenario and time."""
        variables = self._run.first_window.model.variables
        found = next((each for each in variables if (each.name, each.key) == (result_name, key)), None)
        if found is None:
            known = (" ".join([each.name, *each.key]) for each in variables)
            wanted = " ".join([result_name, *key])
            raise InputError(Mistake(wanted, "the problem has no such variable", did_you_mean(wanted, known)))
        points = found.grid.decisions
        labels = zip(points.scenario_names(), format_times(points.start, points.clock.utc_offset), strict=True)
        return {label: self._pulp.variables[column] for column, label in enumerate(labels, found.first)}

    def solve(self) -> Outcome:
        window, tally = self._window, Tally(self._run)
        with self._run.stopwatch.phase("solve"):
            solution = self._solver.solve_pulp(self._pulp)
        tally.add(window, solution)
        outcome = tally.finish()
        outcome.seconds = self._preparation | {"solve": outcome.seconds["solve"]}
        if solution.objective is not None and outcome.objective is not None:
            added = solution.objective - outcome.objective
            if abs(added) > 1e-7 * (1 + abs(outcome.objective)):
                outcome.objective = solution.objective
                if not window.model.goals:
                    outcome.costs["user_costs"] = added
        return outcome
