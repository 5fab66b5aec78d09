"""The ways of solving a scenario, a file for each. An algorithm yields outcomes, the scenario's own first."""

from collections.abc import Callable, Iterator

from spinelike._data.outcome import Outcome
from spinelike._runner.algorithms import rolling
from spinelike._runner.context import RunContext

Algorithm = Callable[[RunContext], Iterator[Outcome]]


def algorithm_for(run: RunContext) -> Algorithm:
    return rolling.solve
