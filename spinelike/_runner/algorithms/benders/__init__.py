"""Benders decomposition: a master chooses the investments, and the windows say what it costs to operate them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spinelike._data.outcome import Outcome
from spinelike._errors import Mistake
from spinelike._linear.decomposition.course import Course, relative_gap
from spinelike._runner.algorithms.benders.planner import Planner
from spinelike._runner.algorithms.benders.trial import Trial
from spinelike._runner.context import RunContext
from spinelike._runner.stopwatch import Progress

# Plans that turn out not to work do not count towards max_iterations, and have this limit of their own.
_MOST_FAILURES = 100
_CLOSED = 1e-9


def solve(run: RunContext) -> Iterator[Outcome]:
    study, planner = run.horizon.system.model, Planner(run)
    course = Course(lambda text: run.stopwatch.tell(Progress("solve", detail=text)))
    best: Trial | None = None
    plan = planner.first()
    while plan.point is not None:
        last = Trial(run, plan.point, f"iteration {len(planner.trials) + 1}")
        best = last if last.works and (best is None or last.cost < best.cost) else best
        expected, plan = plan.bound, planner.after(last)
        upper = best.cost if best else np.inf
        course.note(min(plan.bound, upper), upper)
        if _is_done(run, planner.trials, expected) or relative_gap(plan.bound, upper) <= _CLOSED:
            break
    if best is None:
        yield replace(planner.failure(), seconds=run.stopwatch.lap())
        return
    outcome = replace(best.finished, iterations=course.iterations)
    yield _judged(run, outcome, min(plan.bound, best.cost), best, has_more=plan.point is not None)
    for number, trial in enumerate(planner.trials, 1) if study["report_benders_iterations"] and not run.draw else ():
        if trial.works:
            yield replace(trial.finished, scenario=f"{run.scenario}/iteration_{number}", solution_of=run.scenario)


def _is_done(run: RunContext, trials: list[Trial], expected: float) -> bool:
    """As in SpineOpt, the gap that ends the run is between what the latest plan costs and what the master expected."""
    study, cost = run.horizon.system.model, trials[-1].cost
    count = sum(trial.works for trial in trials)
    is_near = np.isfinite(cost - expected) and 2 * (cost - expected) <= study["max_gap"] * (abs(cost) + abs(expected))
    is_spent = count >= study["max_iterations"] or len(trials) - count >= _MOST_FAILURES
    return bool(is_spent or (is_near and count >= study["min_iterations"]))


def _judged(run: RunContext, outcome: Outcome, lower: float, best: Trial, has_more: bool) -> Outcome:
    study, gap = run.horizon.system.model, relative_gap(lower, best.cost)
    outcome.gap = gap if np.isfinite(gap) else None
    if gap > max(study["max_gap"], 1e-6):
        reason = (
            "raise max_iterations"
            if has_more
            else "the cuts come from the linear relaxation of the dispatch, "
            "so they miss the cost of its integer variables"
        )
        outcome.status = "feasible"
        outcome.message = f"Benders stopped above max_gap after {len(outcome.iterations)} iterations: {reason}"
    if best.is_coupled and run.horizon.master and len(run.horizon.master.problem.cost):
        cause = (
            "the Benders cuts ignore what one window carries over to the next, such as storage levels, "
            "so the lower bound and the gap are estimates"
        )
        fix = "A cheaper plan may exist. For a proven bound, solve without roll_forward."
        outcome.warnings = [*outcome.warnings, Mistake(study.mistake("model_type", "").where, cause, fix)]
    return outcome
