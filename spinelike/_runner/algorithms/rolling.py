"""The plain run: each window once, in turn. A model that does not roll has one window."""

from collections.abc import Iterator
from functools import partial

from spinelike._data.outcome import Outcome
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.meanwhile import meanwhile
from spinelike._linear.solution import Solution
from spinelike._linear.solver import Solver
from spinelike._runner.context import RunContext
from spinelike._runner.in_service import kept_in_service
from spinelike._runner.tally import Tally

# A larger window spends its time in the solver, and a second one would only hold memory.
_OVERLAP_UP_TO_NONZEROS = 200_000


def solve(run: RunContext) -> Iterator[Outcome]:
    tally = Tally(run)

    def add(window: WindowProblem, solution: Solution) -> None:
        if solution.values is None and window is not run.first_window:
            run.write_model(window)
        tally.add(window, solution)

    if run.options.threads == 1 or run.first_window.problem.matrix.nnz > _OVERLAP_UP_TO_NONZEROS:
        for window, solution in solved_windows(run, in_use=1):
            add(window, solution)
    else:
        windows = solved_windows(run, in_use=2)
        solved = next(windows, None)
        while solved:
            with meanwhile(partial(add, *solved)):
                solved = next(windows, None)
    yield tally.finish()


def solved_windows(run: RunContext, *, in_use: int | None = None) -> Iterator[tuple[WindowProblem, Solution]]:
    """Each window with its solution, up to the first that has none.

    With `in_use`, the caller needs only so many of the latest windows, counting the one that it asks for. That one can
    then be made from an earlier one.
    """
    build = run.horizon.in_turn(in_use) if in_use else run.horizon.build
    window, count = run.first_window, len(run.horizon.windows)
    solver = Solver(run.options, count)
    for number in range(1, count + 1):
        with run.stopwatch.phase("solve", number, count):
            solver.watcher = partial(run.stopwatch.tell_bounds, number, count)
            solution = kept_in_service(window, solver.solve(window.problem))
        yield window, solution
        if solution.values is None or number == count:
            return
        with run.stopwatch.phase("build", number + 1, count):
            window = build(number, window.model.carry.after(window.model, solution.values))
