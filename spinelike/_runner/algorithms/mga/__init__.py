"""Modelling to generate alternatives: other things to build that cost little more than the optimum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spinelike._data.outcome import Outcome
from spinelike._errors import Mistake
from spinelike._formulation.mga_terms import further_solutions, participants
from spinelike._linear.live import LiveProblem
from spinelike._linear.solution import Solution
from spinelike._runner.algorithms.mga.aims import aim_of
from spinelike._runner.algorithms.mga.near_optimum import NearOptimum
from spinelike._runner.context import RunContext
from spinelike._runner.in_service import kept_in_service
from spinelike._runner.tally import Tally

_UNBOUNDED = "an unlimited amount can be built within the cost limit; give the candidates a limit or a cost"


def solve(run: RunContext) -> Iterator[Outcome]:
    model, live = run.first_window.model, LiveProblem(run.first_window.problem, run.options)
    with run.stopwatch.phase("solve"):
        optimum = live.solve()
    yield _tallied(run, optimum)
    taking_part = [each for each in participants(model) if each.members]
    if optimum.values is None or not taking_part:
        return
    near = NearOptimum(live, optimum, taking_part, model.system.model["max_mga_slack"])
    aim, count = aim_of(model), further_solutions(model, taking_part)
    for number in range(1, count + 1):
        with run.stopwatch.phase("solve", detail=f"further solution {number} of {count}"):
            solution = near.explore(aim(near))
        name = f"{run.scenario}/mga_{number}"
        if solution.values is None:
            reason = _UNBOUNDED if solution.status == "unbounded" else solution.message
            failure = Outcome(name, solution.status, message=reason, solution_of=run.scenario)
            yield replace(failure, seconds=run.stopwatch.lap())
            return
        outcome = _tallied(run, solution)
        outcome.scenario, outcome.solution_of = name, run.scenario
        outcome.warnings += [*dict.fromkeys(near.held_back()), *_repeats(run.scenario, near)]
        yield outcome


def _tallied(run: RunContext, solution: Solution) -> Outcome:
    tally = Tally(run)
    tally.add(run.first_window, kept_in_service(run.first_window, solution))
    return tally.finish()


def _repeats(scenario: str, near: NearOptimum) -> Iterator[Mistake]:
    *earlier, latest = near.found
    for number, built in enumerate(earlier):
        if np.allclose(built, latest, rtol=1e-6, atol=1e-6):
            twin = f"{scenario}/mga_{number}" if number else scenario
            cause = f"it builds the same as '{twin}', for every candidate that takes part in MGA"
            fix = "Raise max_mga_slack, let more candidates take part, or try another model_algorithm."
            yield Mistake(f"solution '{scenario}/mga_{len(earlier)}'", cause, fix)
            return
