"""The ways of solving a scenario, a file for each. An algorithm yields outcomes, the scenario's own first."""

from collections.abc import Iterator

from spinelike._catalogue.algorithms import MGA_ALGORITHMS
from spinelike._data.outcome import Outcome
from spinelike._errors import InputError, Mistake
from spinelike._runner.algorithms import rolling
from spinelike._runner.algorithms.stages import after_stages
from spinelike._runner.context import RunContext


def solve(run: RunContext) -> Iterator[Outcome]:
    """A Monte Carlo run is no algorithm here: each of its draws is a run, and a task of a sweep."""
    is_mga = run.horizon.system.model["model_algorithm"] in MGA_ALGORITHMS
    if run.options.method == "decomposition" and (is_mga or run.horizon.master):
        cause = f"decomposition cannot be combined with {'MGA' if is_mga else 'a model_type of spineopt_benders'}"
        raise InputError(Mistake("method", cause, "Leave the method out."))
    if run.horizon.master:
        from spinelike._runner.algorithms import benders

        run.write_model(run.horizon.master)
        yield from benders.solve(run)
    elif isinstance(staged := after_stages(run), Outcome):
        yield staged
    else:
        staged.write_model(staged.first_window)
        if is_mga:
            from spinelike._runner.algorithms import mga

            yield from mga.solve(staged)
        else:
            yield from rolling.solve(staged)
