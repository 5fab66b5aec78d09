"""Builds the window that an entity is to be explained in."""

from spinelike._data.dataset import Dataset
from spinelike._data.instants import parse_instant
from spinelike._errors import InputError, Mistake
from spinelike._explain.entity import explain_entities, find_entities
from spinelike._formulation.carry import Carry
from spinelike._runner.context import prepare
from spinelike._runner.horizon import Horizon


def explain(dataset: Dataset, scenario: str, entity_name: str, steps: int, at: str | None = None) -> str:
    """The entity's equations in `steps` slices, from the first or from the one that holds the time `at`."""
    horizon, built = prepare(dataset, scenario)
    entities, windows = find_entities(horizon.system, entity_name), horizon.windows
    since = None if at is None else _seconds(at, horizon)
    number = 0 if since is None else sum(window.start <= since for window in windows) - 1
    text = explain_entities(horizon.build(number, Carry()) if number else built, entities, steps, since)
    return text + (f"\nThis is window {number + 1} of {len(windows)}." if len(windows) > 1 else "")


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
