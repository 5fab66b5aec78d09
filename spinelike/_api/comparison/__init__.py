"""What differs between two scenarios, in their inputs and in their results."""

from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, Row, text

from spinelike._api.comparison.inputs import InputChange, input_changes
from spinelike._api.comparison.results import ResultChange, figures_of, result_changes
from spinelike._errors import Mistake
from spinelike._store import files
from spinelike._store.inputs import read_snapshot
from spinelike._store.results import outdated_results, why_no_results
from spinelike._system.scenario import ranks_of

INPUT_COLUMNS = ("class", *InputChange._fields[1:])


class Comparison(NamedTuple):
    inputs: list[InputChange]
    # By section, the largest change first. It is empty unless both scenarios have results.
    results: dict[str, list[ResultChange]]
    warnings: list[Mistake]


def compare(path: Path, first: str, second: str) -> Comparison:
    names = (first, second)
    with files.reading(path) as connection:
        dataset = read_snapshot(connection).dataset
        runs = [_run_with_results(connection, name) for name in names]
        # A further solution, such as Base/mga_1, has the inputs of the scenario that was solved.
        solved = [(run and run.solution_of) or name for run, name in zip(runs, names, strict=True)]
        inputs = input_changes(dataset, *(ranks_of(dataset, name) for name in solved))
        warnings = [
            warning
            for run, name in zip(runs, names, strict=True)
            for warning in (outdated_results(connection, name) if run else [why_no_results(connection, name)])
        ]
        a, b = runs
        if not (a and b):
            return Comparison(inputs, {}, list(dict.fromkeys(warnings)))
        figures = [figures_of(connection, run.id, dataset, name) for run, name in zip((a, b), solved, strict=True)]
    if a.capacities_from != b.capacities_from:
        plans = (run.capacities_from or "its own" for run in (a, b))
        inputs.insert(0, InputChange("run", "", "capacities_from", *plans))
    uncertainty = max(abs(run.objective) * (run.gap or 0) for run in (a, b))
    if 0 < abs(a.objective - b.objective) < uncertainty:
        cause = f"the objectives differ by less than the solver's gap of {uncertainty:.6g}, so either may be the lower"
        warnings.append(Mistake("", cause, "Solve both with a smaller --mip-gap."))
    return Comparison(inputs, result_changes(*figures), list(dict.fromkeys(warnings)))


def _run_with_results(connection: Connection, scenario: str) -> Row[tuple[object, ...]] | None:
    query = text("SELECT * FROM run WHERE has_results AND scenario = :scenario")
    return connection.execute(query, {"scenario": scenario}).first()
