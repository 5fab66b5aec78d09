"""Making sure that varying values reach over every slice that needs them, in this window and in later ones."""

from collections.abc import Iterable, Iterator

import numpy as np

from spinelike._data.values import Instant, Map, Series, TimePattern, Value
from spinelike._errors import Mistake
from spinelike._formulation.doubtful_slices import DoubtfulSlices
from spinelike._linear.expression import Numbers
from spinelike._system.entities import Entity
from spinelike._system.flaws import within
from spinelike._timeline.doubts import rows_skipped
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import has_row_for_each, sample
from spinelike._timeline.timeline import Timeline

# What fixes a level or a count is meant for one moment of its slice. These are meant for all of it.
_FIXED_THROUGHOUT = ("fix_unit_flow", "fix_unit_flow_op", "fix_connection_flow", "fix_units_on")


class Coverage:
    """Keeps the first shortfall of each value, and a stand-in lets the build go on to find other mistakes."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._needs: dict[tuple[Entity, str, Points, int, bool], None] = {}
        self._fixed: dict[tuple[Entity, str, Points, int], None] = {}
        self._doubtful = DoubtfulSlices()
        self.mistakes: dict[tuple[Entity, str], Mistake] = {}
        self.warnings: dict[tuple[Entity, str], Mistake] = {}

    def sample(self, entity: Entity, parameter: str, t: Points, segment: int, blank: float = np.nan) -> Numbers:
        self._needs[entity, parameter, t, segment, bool(np.isinf(blank))] = None
        return self._checked(entity, parameter, t, segment, bool(np.isinf(blank)))

    def sample_or_nan(self, entity: Entity, parameter: str, t: Points, segment: int) -> Numbers:
        value = entity[parameter]
        if parameter in _FIXED_THROUGHOUT and isinstance(value, Series | TimePattern | Map):
            self._fixed[entity, parameter, t, segment] = None
        return sample(value, t, segment)

    def check_window(self, other: Timeline) -> None:
        """Sample all that this window needed in another window too."""
        for entity, parameter, t, segment, is_limit in self._needs:
            if isinstance(t, Grid) and (there := self._timeline.counterpart(t, other)) is not None:
                self._checked(entity, parameter, there, segment, is_limit)
        for entity, parameter, t, segment in self._sampled():
            if isinstance(t, Grid) and (there := self._timeline.counterpart(t, other)) is not None:
                self._doubtful.inspect(entity, parameter, there, segment)

    def lost_data(self, horizon_end: int) -> Iterator[Mistake]:
        """Warnings of data that are lost or made up on the way to the slices, of this window and those checked."""
        for entity, parameter, t, segment in self._sampled():
            self._doubtful.inspect(entity, parameter, t, segment)
        yield from self._doubtful.warnings()
        yield from self._skipped_stamps(horizon_end)

    def _sampled(self) -> Iterable[tuple[Entity, str, Points, int]]:
        return dict.fromkeys(need[:4] for need in self._needs) | self._fixed

    def _skipped_stamps(self, horizon_end: int) -> Iterator[Mistake]:
        """Warnings of a row missing from a series that is otherwise regular."""
        clock = self._timeline.clock
        for entity, parameter, t in dict.fromkeys(need[:3] for need in self._needs):
            series = entity.peek(parameter)
            if not isinstance(series, Series) or series.repeat or series.ignore_year or len(series.times) < 4:
                continue
            if has_row_for_each(series, t.start, t.end):
                continue
            missing = series.times[:-1] + np.diff(series.times).min()
            skips = rows_skipped(series.times) & (missing < horizon_end) & (series.times[1:] > clock.window.start)
            if isinstance(t, Grid) and skips.any():
                # Between two blocks no row is needed.
                skips &= (t.slices.holding(missing) >= 0) | (missing >= t.slices.end[-1]) & (
                    t.slices.end[-1] >= clock.window.end
                )
            if skips.any():
                time = int(missing[np.argmax(skips)])
                cause = f"the series has a gap: no row for {clock.text(time)}, so the previous value is used then too"
                yield entity.mistake(parameter, cause, "Add the row, with the same value if that is meant.")

    def unused_forecasts(self, horizon_end: int) -> Iterator[Mistake]:
        """Warnings of maps by date in a model of one window, which reads only one of their entries."""
        start = self._timeline.clock.window.start
        for entity, parameter in dict.fromkeys(need[:2] for need in self._needs):
            keys = (key for value in within(entity.peek(parameter)) if isinstance(value, Map) for key in value.keys)
            if any(isinstance(key, Instant) and start < key.seconds < horizon_end for key in keys):
                cause = (
                    "a map by date holds one forecast for each rolling window, and this model has one window, "
                    "so only one entry is used"
                )
                yield entity.mistake(parameter, cause, "Give a time series, or set roll_forward.")

    def _checked(self, entity: Entity, parameter: str, t: Points, segment: int, is_limit: bool) -> Numbers:
        value = entity.peek(parameter)
        numbers = sample(value, t, segment)
        if not (missing := np.isnan(numbers)).any():
            return numbers
        if is_limit:
            numbers = sample(value, t, segment, blank=np.inf)
            if not np.isnan(numbers).any():
                cause = f"it has no value at {_first(t, missing)}, so there is no limit then"
                self.warnings.setdefault((entity, parameter), entity.mistake(parameter, cause, "Give a number."))
                return numbers
            missing = np.isnan(numbers)
        cause, fix = _shortfall(value, t)
        cause = f"it has no value for {_first(t, missing)}{cause}"
        self.mistakes.setdefault((entity, parameter), entity.mistake(parameter, cause, fix))
        return np.where(missing, 1.0, numbers) if np.ndim(numbers) else 1.0


def _first(t: Points, missing: object) -> str:
    chosen = np.flatnonzero(np.broadcast_to(np.asarray(missing), t.size))
    point = chosen[np.argmin(t.start[chosen])]
    names = t.clock.tree.names
    scenario = f" in the stochastic scenario '{names[t.scenario[point]]}'" if len(names) > 1 else ""
    return t.clock.text(t.start[point]) + scenario


def _shortfall(value: Value, t: Points) -> tuple[str, str]:
    match value:
        case Series():
            first, last = (t.clock.text(time) for time in value.times[[0, -1]])
            return f"; the series runs from {first} to {last}", "Give it a value for that time, or shorten the horizon."
        case TimePattern():
            return "; no period of the pattern covers that time", "Add a period that does."
        case Map(keys=(str(), *_)):
            return f"; the map has the keys {', '.join(map(str, value.keys))}", "Give each scenario a value throughout."
    return "", "Give it a value for that time."
