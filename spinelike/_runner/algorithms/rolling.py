"""The plain run: each window once, in turn. A model that does not roll has one window."""

from collections.abc import Iterator
from functools import partial

from spinelike._data.outcome import Outcome
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.solution import Solution
from spinelike._linear.solver import Solver
from spinelike._runner.context import RunContext
from spinelike._runner.tally import Tally


def solve(run: RunContext) -> Iterator[Outcome]:
    tally = Tally(run)
    for window, solution in solved_windows(run, one_at_a_time=True):
        if solution.values is None and window is not run.first_window:
            run.write_model(window)
        tally.add(window, solution)
    yield tally.finish()


def solved_windows(run: RunContext, *, one_at_a_time: bool = False) -> Iterator[tuple[WindowProblem, Solution]]:
    """Each window with its solution, up to the first that has none.

    With `one_at_a_time` the caller is done with each window when it asks for the next, which can then be made from it.
    """
    build = run.horizon.in_turn() if one_at_a_time else run.horizon.build
    window, count = run.first_window, len(run.horizon.windows)
    solver = Solver(run.options, count)
    for number in range(1, count + 1):
        with run.stopwatch.phase("solve", number, count):
            solver.watcher = partial(run.stopwatch.tell_bounds, number, count)
            solution = solver.solve(window.problem)
        yield window, solution
        if solution.values is None or number == count:
            return
        with run.stopwatch.phase("build", number + 1, count):
            window = build(number, window.model.carry.after(window.model, solution.values))
