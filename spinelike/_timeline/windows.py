"""The windows that a horizon is solved in."""

from dataclasses import dataclass, replace

from spinelike._data.values import Listed
from spinelike._limits import require_within
from spinelike._system.entities import Entity
from spinelike._timeline.calendar import after, count_steps, steps


@dataclass(frozen=True, slots=True)
class Window:
    start: int
    end: int
    # Results and costs count up to here, and the rest is look-ahead. None when the model does not roll.
    keep_until: int | None = None
    is_first: bool = True
    # Where the last of several windows ends.
    last_end: int | None = None


def windows_of(model: Entity) -> list[Window]:
    start, end = model["model_start"].seconds, model["model_end"].seconds
    rolls = model["roll_forward"]
    length = model["window_duration"] or (rolls[0] if rolls else None)
    first_end = min(after(start, length), end) if length else end
    if not rolls or length is None:
        return [Window(start, first_end)]
    if first_end == end:
        return [Window(start, end, end)]
    if len(rolls) == 1 and not isinstance(rolls, Listed):
        count = count_steps(start, end, rolls[0])
        require_within("time_slices", count, model.mistake("roll_forward", "").where)
        starts = steps(start, count, rolls[0]).tolist()
    else:
        starts = [start]
        for roll in rolls:
            starts.append(after(starts[-1], roll))
        starts = [time for time in starts if time < end]
    windows = []
    for time, following in zip(starts, [*starts[1:], None], strict=True):
        window_end = after(time, length)
        if following is not None and rolls == (length,):
            window_end = following  # Months of different lengths must still meet.
        is_last = following is None or window_end >= end
        keep_until = window_end if is_last or following is None else min(following, window_end)
        windows.append(Window(time, window_end, keep_until, time == start))
        if is_last:
            break
    return [replace(window, last_end=windows[-1].end) for window in windows]


def window_weights(model: Entity, count: int) -> list[float]:
    """Under Benders, how many times each window counts. As in SpineOpt, those beyond the list count once."""
    weights = model["window_weight"]
    if not isinstance(weights, float | tuple):
        raise model.error("window_weight", "it varies with time", "Give one number, or a list.")
    return [weights] * count if isinstance(weights, float) else [*weights, *[1.0] * count][:count]
