"""Builds the window that an entity is to be explained in."""

from spinelike._data.dataset import Dataset
from spinelike._data.instants import parse_instant
from spinelike._data.outcome import Outcome
from spinelike._errors import InputError, Mistake
from spinelike._explain.entity import explain_entities, find_entities
from spinelike._linear.solution import SolveOptions
from spinelike._runner.algorithms.stages import after_stages
from spinelike._runner.horizon import Horizon
from spinelike._runner.run import start_run
from spinelike._system.draws import named_draw
from spinelike._system.stages import STAGE_CLASSES


def explain(dataset: Dataset, scenario: str, entity_name: str, steps: int, at: str | None = None) -> str:
    """The entity's equations in `steps` slices, from the first or from the one that holds the time `at`."""
    scenario, draw = named_draw(dataset, scenario)
    run = start_run(dataset, scenario, SolveOptions(), draw=draw)
    horizon, notes = run.horizon, []
    entities, windows = find_entities(horizon.system, entity_name), horizon.windows
    if any(entity.entity_class in (*STAGE_CLASSES, "output") for entity in entities):
        # The numbers in a stage's rows are its results.
        if isinstance(staged := after_stages(run), Outcome):
            notes.append(f"The stages' results are shown as 0, as the model is {staged.status} {staged.message}.")
        else:
            run = staged
    since = None if at is None else _seconds(at, horizon)
    number = 0 if since is None else sum(window.start <= since for window in windows) - 1
    built = horizon.build(number, run.first_window.model.carry) if number else run.first_window
    text = explain_entities(built, entities, steps, since, horizon.master)
    if len(windows) > 1:
        notes.append(f"This is window {number + 1} of {len(windows)}.")
    if horizon.master:
        notes.append("In a window, the investments are fixed at the plan that the Benders master tries; here at 0.")
    if run.draw:
        notes.append(f"This is the draw {run.draw.solution_name(scenario)}. Name another as the scenario.")
    return "\n".join([text, *notes])


def _seconds(text: str, horizon: Horizon) -> int:
    try:
        instant = parse_instant(text)
    except InputError as error:
        raise InputError(*(Mistake("--at", each.cause, each.fix) for each in error.mistakes)) from None
    seconds, offset, model = instant.seconds, horizon.system.utc_offset, horizon.system.model
    if instant.offset is not None and offset is not None:
        seconds += offset - instant.offset
    if not horizon.windows[0].start <= seconds < horizon.windows[-1].end:
        fix = f"Give a time from {model['model_start']} and before {model['model_end']}."
        raise InputError(Mistake("--at", f"{instant} is outside the horizon", fix))
    return seconds
