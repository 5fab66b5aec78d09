"""Charts as the JSON in the page, within a budget of bytes."""

import base64
import json
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from spinelike._report.chart import Chart
from spinelike._report.contents import MOST_STEPS, Scenario

_FEWEST_STEPS = 168
# Inside a script element, nothing may look like the start of a tag or a comment.
_SCRIPT_SAFE = str.maketrans({"<": "\\u003c"})
# Single precision shows seven digits, which is more than any label has.
_VALUE = np.dtype("<f4")


class Packed(NamedTuple):
    chart: Chart
    json: str


class Fitted(NamedTuple):
    charts: list[Packed]
    # By kind, how many charts there was no room for.
    left_out: Counter[str]


def script_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), default=_array).translate(_SCRIPT_SAFE)


def _array(value: Any) -> object:
    if not isinstance(value, np.ndarray):
        return value.item()
    return {"floats": base64.b64encode(value.astype(_VALUE).tobytes()).decode()}


def pack(chart: Chart) -> Packed:
    """Traces over time share one list of times, which the page puts back."""
    content: dict[str, object] = {"data": chart.data, "layout": chart.layout}
    if chart.leads_to:
        content["leadsTo"] = chart.leads_to
    if time := chart.time:
        content["data"] = [{name: value for name, value in trace.items() if name != "x"} for trace in chart.data]
        content["time"] = {
            "start": _runs(time.steps.start),
            "end": _runs(time.steps.end),
            "atEnds": time.at_ends,
        }
    return Packed(chart, script_json(content))


def _runs(times: Any) -> list[list[int]]:
    """Times as [increase, how often] from zero, which is short for regular steps."""
    increases = np.diff(times, prepend=0)
    first = np.flatnonzero(np.diff(increases, prepend=increases[0] - 1))
    return np.column_stack([increases[first], np.diff(first, append=len(times))]).tolist()  # type: ignore[no-any-return]


def size_of(charts: list[Packed]) -> int:
    """With the title, the note and the markup round each."""
    return sum(len(each.json) + len(each.chart.note) + 12 * len(each.chart.key) + 400 for each in charts)


def fit(scenario: Scenario, budget: int) -> Fitted:
    """Steps are averaged until the charts fit. If that is not enough, the longest series of charts are cut short."""
    overview = [pack(chart) for chart in scenario.overview()]
    room = max(budget - size_of(overview), budget // 2)
    most_steps = MOST_STEPS
    while True:
        over_time = [pack(chart) for chart in scenario.over_time(most_steps)]
        if (size := size_of(over_time)) <= room or most_steps == _FEWEST_STEPS:
            break
        longest = max(len(each.chart.time.steps) for each in over_time if each.chart.time)
        most_steps = max(min(most_steps, longest) * room // size - 1, _FEWEST_STEPS)

    by_kind: dict[str, list[Packed]] = {}
    for each in (*overview, *over_time):
        by_kind.setdefault(each.chart.kind, []).append(each)
    sizes = {kind: size_of(own) for kind, own in by_kind.items()}
    left_out: Counter[str] = Counter()
    while sum(sizes.values()) > budget:
        kind = max(sizes, key=sizes.__getitem__)
        sizes[kind] -= size_of([by_kind[kind].pop()])
        left_out[kind] += 1
    return Fitted([each for own in by_kind.values() for each in own], left_out)
