"""Checking and solving one scenario."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from spinelike._data.dataset import Dataset
from spinelike._data.outcome import Outcome
from spinelike._data.values import format_times
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import Solution, SolveOptions
from spinelike._linear.solver import Solver
from spinelike._runner.costs import cost_by_type
from spinelike._runner.horizon import Horizon
from spinelike._runner.results import result_chunks
from spinelike._system.load import load_system

if TYPE_CHECKING:
    from spinelike._linear.exchange.pulp_model import PulpModel


class Progress(NamedTuple):
    """`window` counts from 1."""

    phase: str
    window: int
    windows: int


def prepare(
    dataset: Dataset, scenario: str, loaded: Callable[[], None] = lambda: None
) -> tuple[Horizon, WindowProblem]:
    """The first window, or else every mistake that reading the values and building it can find."""
    mistakes: list[Mistake] = []
    system = load_system(dataset, scenario, mistakes)
    loaded()
    try:
        horizon = Horizon(system)
        built = horizon.build(0)
    except InputError as error:
        mistakes += error.mistakes
    if mistakes:
        refusal = InputError(*dict.fromkeys(mistakes))
        # Those of the build are left out, as a value that was refused would make others look unused.
        refusal.warnings = system.warnings
        raise refusal
    return horizon, built


def check_scenario(dataset: Dataset, scenario: str) -> list[Mistake]:
    """The warnings. Mistakes are raised, all at once."""
    return prepare(dataset, scenario)[0].warnings


def run_scenario(
    dataset: Dataset,
    scenario: str,
    options: SolveOptions,
    *,
    write_model: Path | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Outcome:
    """Solve every window. `write_model` gets the first, or the one that has no solution."""
    run = _Run(dataset, scenario, options, progress)
    for number in range(len(run.horizon.windows)):
        if number:
            with run.phase("build", number):
                run.built = run.horizon.build(number)
        elif write_model:
            _write(run.built, write_model)
        with run.phase("solve", number):
            solution = run.solver.solve(run.built.problem)
        run.record(number, solution)
        if not run.outcome.solved:
            if write_model and number:
                _write(run.built, write_model)
            break
    return run.outcome


class Session:
    """A one-window scenario as a PuLP problem that may be added to before it is solved."""

    def __init__(self, dataset: Dataset, scenario: str, options: SolveOptions) -> None:
        self._run = _Run(dataset, scenario, options, None)
        if (count := len(self._run.horizon.windows)) > 1:
            cause = f"a rolling model is {count} problems, each built on the solution of the one before"
            raise self._run.horizon.system.model.error(
                "roll_forward", cause, "Solve it without building, or remove this."
            )

    @cached_property
    def _pulp(self) -> "PulpModel":
        from spinelike._linear.exchange.pulp_model import PulpModel

        return PulpModel(self._run.built.problem)

    def pulp_problem(self) -> Any:
        return self._pulp.lp

    def pulp_variables(self, result_name: str, *key: str) -> dict[tuple[str, str], Any]:
        """One entity's variables of a kind, by stochastic scenario and time."""
        variables = self._run.built.model.variables
        found = next((each for each in variables if (each.name, each.key) == (result_name, key)), None)
        if found is None:
            known = (" ".join([each.name, *each.key]) for each in variables)
            wanted = " ".join([result_name, *key])
            raise InputError(Mistake(wanted, "the problem has no such variable", did_you_mean(wanted, known)))
        points = found.grid.decisions
        labels = zip(points.scenario_names(), format_times(points.start, points.clock.utc_offset), strict=True)
        return {label: self._pulp.variables[column] for column, label in enumerate(labels, found.first)}

    def solve_pulp(self) -> Outcome:
        run = self._run
        run.outcome = Outcome(run.outcome.scenario, "optimal", seconds={**run.outcome.seconds, "solve": 0.0})
        with run.phase("solve", 0):
            solution = run.solver.solve_pulp(self._pulp)
        run.record(0, solution, as_built=False)
        return run.outcome


class _Run:
    """Adds up the windows of a scenario into its outcome."""

    def __init__(
        self, dataset: Dataset, scenario: str, options: SolveOptions, progress: Callable[[Progress], None] | None
    ) -> None:
        self._options = options
        self._progress = progress or (lambda _: None)
        self.outcome = Outcome(scenario, "optimal", seconds=dict.fromkeys(("read", "build", "solve", "write"), 0.0))
        seconds, began = self.outcome.seconds, time.perf_counter()

        def loaded() -> None:
            seconds["read"] = time.perf_counter() - began
            self._progress(Progress("build", 1, 1))

        self.horizon, self.built = prepare(dataset, scenario, loaded)
        seconds["build"] = time.perf_counter() - began - seconds["read"]
        self.solver = Solver(options, len(self.horizon.windows))

    @contextmanager
    def phase(self, name: str, number: int) -> Iterator[None]:
        self._progress(Progress(name, number + 1, len(self.horizon.windows)))
        began = time.perf_counter()
        yield
        self.outcome.seconds[name] += time.perf_counter() - began

    def record(self, number: int, solution: Solution, *, as_built: bool = True) -> None:
        outcome, problem = self.outcome, self.built.problem
        outcome.solver, outcome.solver_version, outcome.backend = (
            solution.solver,
            solution.solver_version,
            solution.backend,
        )
        outcome.utc_offset = self.horizon.system.utc_offset
        outcome.rows += problem.matrix.shape[0]
        outcome.columns += problem.matrix.shape[1]
        outcome.nonzeros += problem.matrix.nnz
        if solution.values is None:
            self._record_failure(number, solution)
        else:
            began = time.perf_counter()
            self._record_solution(number, solution, as_built)
            outcome.seconds["write"] += time.perf_counter() - began
        outcome.warnings = self.horizon.warnings

    def _record_solution(self, number: int, solution: Solution, as_built: bool) -> None:
        outcome, model, values = self.outcome, self.built.model, solution.values
        assert values is not None and solution.objective is not None
        costs = cost_by_type(model, values)
        objective = sum([goal.amount(values) for goal in model.goals] or costs.values(), 0.0)
        if not as_built and abs(solution.objective - objective) > 1e-7 * (1 + abs(objective)):
            if not model.goals:
                costs["user_costs"] = solution.objective - objective
            objective = solution.objective
        for cost_type, amount in costs.items():
            outcome.costs[cost_type] = outcome.costs.get(cost_type, 0.0) + amount
        outcome.objective = (outcome.objective or 0.0) + objective
        outcome.windows.append((self.horizon.windows[number].start, solution.objective))
        outcome.gap = max((gap for gap in (outcome.gap, solution.gap) if gap is not None), default=None)
        outcome.max_violation = max(outcome.max_violation or 0.0, solution.max_violation or 0.0)
        if solution.status == "feasible":
            outcome.status, outcome.message = "feasible", solution.message
        # When emissions are minimised, a balance's dual is no price.
        duals = None if model.goals else solution.duals
        if duals is not None:
            outcome.price_method = "integers fixed" if self.built.problem.integer.any() else "duals"
        for chunk in result_chunks(model, values, duals):
            outcome.results.append(chunk)
        self.horizon.warn([warning for inspect in model.inspections for warning in inspect(values)])
        if number + 1 < len(self.horizon.windows):
            self.horizon.carry(model, values)

    def _record_failure(self, number: int, solution: Solution) -> None:
        from spinelike._explain.diagnose import diagnose

        outcome, windows = self.outcome, self.horizon.windows
        outcome.status, outcome.message = solution.status, solution.message
        outcome.objective = outcome.gap = outcome.max_violation = None
        if len(windows) > 1:
            text = self.built.model.timeline.clock.text
            window = f"window {number + 1} of {len(windows)}, from {text(windows[number].start)}, is {solution.status}"
            outcome.message = f"{window}: {solution.message}" if solution.message else window
        self._progress(Progress("diagnose", number + 1, len(windows)))
        outcome.findings = diagnose(self.built, solution.status, self._options.time_limit)


def _write(built: WindowProblem, path: Path) -> None:
    from spinelike._linear.exchange.export import write_model

    write_model(built.problem, path)
