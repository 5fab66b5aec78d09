"""The clock that results are written on. It changes when that of the input series does, so that their times match."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from spinelike._data.dataset import BASE, Dataset, RawSeries
from spinelike._data.instants import parse_instant
from spinelike._data.values import Ints, format_offset, format_times
from spinelike._errors import InputError

# A time on the model's clock, and the offset from UTC that applies from then on.
ClockChanges = tuple[tuple[int, int], ...]

_STAMP_LENGTH = len("2030-01-01T00:00:00")


@dataclass(frozen=True)
class ResultClock:
    # That of the model, which has one offset throughout.
    utc_offset: int | None
    changes: ClockChanges = ()

    def texts(self, seconds: Ints) -> list[str]:
        if self.utc_offset is None or not self.changes:
            return format_times(seconds, self.utc_offset)
        since, offsets = zip(*self.changes, strict=True)
        shown = np.array([self.utc_offset, *offsets])[np.searchsorted(since, seconds, "right")]
        suffixes = {offset: format_offset(offset) for offset in (self.utc_offset, *offsets)}
        local = format_times(seconds + shown - self.utc_offset)
        return [text + suffixes[offset] for text, offset in zip(local, shown.tolist(), strict=True)]

    def seconds(self, texts: Sequence[str]) -> Ints:
        """The times of stored results, on the model's clock."""
        local = np.array([text[:_STAMP_LENGTH] for text in texts], "datetime64[s]").astype(np.int64)
        if self.utc_offset is None:
            return local
        examples = {text[_STAMP_LENGTH:]: text for text in texts}
        offsets = {suffix: parse_instant(text).offset or 0 for suffix, text in examples.items()}
        return local + self.utc_offset - np.array([offsets[text[_STAMP_LENGTH:]] for text in texts], np.int64)


def clock_changes(dataset: Dataset, scenario: str, utc_offset: int | None) -> ClockChanges:
    """Those of the series that have the model's offset at some time. There are none if such series disagree."""
    if utc_offset is None:
        return ()
    used, suffix = {BASE, *dataset.scenarios.get(scenario, ())}, format_offset(utc_offset)
    series = (raw for key, raw in dataset.values.items() if key.alternative in used and isinstance(raw, RawSeries))
    distinct = {id(each.times): each.times for each in series}.values()
    stamps = {stamp for times in distinct if any(time.endswith(suffix) for time in times) for stamp in times}
    offsets: dict[int, int] = {}
    for stamp in stamps if not all(stamp.endswith(suffix) for stamp in stamps) else ():
        # A series that was overruled, or is of an inactive entity, has not been checked.
        with suppress(InputError):
            instant = parse_instant(stamp)
            if (offset := instant.offset) is not None:
                time = instant.seconds - offset + utc_offset
                if offsets.setdefault(time, offset) != offset:
                    return ()
    points = sorted(offsets.items())
    earlier = [utc_offset, *(offset for _, offset in points)]
    return tuple(point for point, before in zip(points, earlier, strict=False) if point[1] != before)
