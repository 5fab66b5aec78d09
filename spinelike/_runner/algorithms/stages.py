"""Stages: other views of the model, such as a coarse year, that are solved first and hand results down."""

from dataclasses import replace

from spinelike._catalogue.algorithms import HAND_DOWNS
from spinelike._data.outcome import Outcome
from spinelike._errors import Mistake
from spinelike._formulation.carry import Carry
from spinelike._formulation.handed_down import StageResults
from spinelike._runner.algorithms.rolling import solved_windows
from spinelike._runner.context import RunContext, in_stage
from spinelike._runner.horizon import first_of_each_kind
from spinelike._runner.tally import Tally


def after_stages(run: RunContext) -> RunContext | Outcome:
    """The run with its first window held to the stages' results, or else the outcome of the stage that failed."""
    if not run.horizon.stages:
        return run
    if _is_its_own_stage(run):
        window = run.horizon.build(0, Carry(stages=dict.fromkeys(run.horizon.stages, StageResults())))
        return replace(run, first_window=replace(window, warnings=run.first_window.warnings))
    results: dict[str, StageResults] = {}
    warnings: list[Mistake] = []
    carry = replace(run.first_window.model.carry, stages=results)
    for name, horizon in run.horizon.stages.items():
        stopwatch = run.stopwatch.saying(f"stage '{name}'")
        with stopwatch.phase("build"):
            window = horizon.build(0, Carry(stages=dict(results), master_values=carry.master_values))
        solved = _solve(replace(run, horizon=horizon, first_window=window, stopwatch=stopwatch), name, warnings)
        if isinstance(solved, Outcome):
            return solved
        results[name] = solved
    with run.stopwatch.phase("build"):
        window = run.horizon.build(0, carry)
    window.warnings = first_of_each_kind([*run.first_window.warnings, *window.warnings, *warnings])
    return replace(run, first_window=window)


def _is_its_own_stage(run: RunContext) -> bool:
    """As when a stage's scenario is solved to see its results. One window gains nothing from its own optimum."""
    scenarios = {horizon.system.scenario for horizon in run.horizon.stages.values()}
    return scenarios == {run.scenario} and len(run.horizon.windows) == 1 and not run.horizon.master


def _solve(run: RunContext, stage: str, warnings: list[Mistake]) -> StageResults | Outcome:
    system, results = run.horizon.system, StageResults()
    outputs = {link.elements[1] for name in HAND_DOWNS for link in system.all(name) if link.elements[0] == stage}
    for window, solution in solved_windows(run):
        if solution.values is None:
            run.write_model(window)
            tally = Tally(run)
            tally.add(window, solution)
            where = f"in stage '{stage}', under scenario '{system.scenario}'"
            return replace(tally.finish(), message=": ".join(filter(None, [where, tally.outcome.message])))
        if solution.status == "feasible":
            warnings.append(
                in_stage(
                    stage, Mistake("", f"the results that it passes on are not proven optimal: {solution.message}")
                )
            )
        warnings += (in_stage(stage, each) for each in window.warnings if each.where.startswith("stage__"))
        variables = (variable for variable in window.model.variables if variable.name in outputs)
        results.extend(variables, solution.values, window.model.timeline.clock.window == run.horizon.windows[-1])
    return results
