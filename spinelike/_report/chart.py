"""A chart, and the look that all share. Charts are Plotly's JSON, which is far quicker to make than its objects."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spinelike._data.values import Ints, format_times
from spinelike._report.colours import INK, MUTED, RULE
from spinelike._report.text import length, plain
from spinelike._report.tracks import Steps

Json = dict[str, Any]

# Hover labels give five significant digits.
DIGITS = ",.5~r"
# The pixels that a chart has on the page, and a legend in a row above a chart.
PAGE_WIDTH = 1110
LEGEND_ABOVE: Json = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
_MOST_HOLES_MARKED = 24
_CUT = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": MUTED, "width": 1, "dash": "dot"}}
_AXIS = {
    "automargin": True,
    "gridcolor": RULE,
    "linecolor": RULE,
    "zerolinecolor": "#9aa5b1",
    "exponentformat": "B",
    "separatethousands": True,
    "tickfont": {"color": MUTED},
    "title": {"font": {"color": MUTED, "size": 12}, "standoff": 10},
}
TEMPLATE: Json = {
    "layout": {
        "font": {"family": "system-ui, 'Segoe UI', 'Liberation Sans', Arial, sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "margin": {"l": 10, "r": 16, "t": 24, "b": 10},
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": "#cbd2d9", "font": {"color": INK}, "namelength": -1},
        "legend": {"tracegroupgap": 0},
        "xaxis": _AXIS,
        "yaxis": {**_AXIS, "ticklabelstandoff": 4},
    }
}


class TimeAxis(NamedTuple):
    steps: Steps
    # Whether values are those at the steps' ends, or hold through the steps.
    at_ends: bool


@dataclass
class Chart:
    """Its key is `kind`, `kind/subject`, and either with `@branch` after it. Title and note are plain text."""

    kind: str
    title: str
    data: list[Json]
    layout: Json
    note: str = ""
    subject: str = ""
    # None if the chart is the same for all branches, and empty for their mean.
    branch: str | None = None
    time: TimeAxis | None = None
    # What it is chosen by among the charts of its kind, if not by its subject, and the heading that it stands under.
    tab: str = ""
    heading: str = ""
    # By the number of a trace, the key of the chart that a click on each of its points opens.
    leads_to: dict[int, list[str]] = field(default_factory=dict)
    hint: str = ""
    # In pixels. Any narrower, and its labels would overlap.
    least_width: int = 0

    @property
    def key(self) -> str:
        return self.kind + (f"/{self.subject}" if self.subject else "") + (f"@{self.branch}" if self.branch else "")


def on_side(names: Sequence[str], listed: str, xaxis: Json) -> Json:
    """The layout of a chart with a row for each name."""
    return {"height": 90 + 26 * len(names), "xaxis": xaxis, "yaxis": name_axis(listed, names)}


def axis(title: str, **more: Any) -> Json:
    return {"title": {"text": title}, **more}


def name_axis(title: str, names: Sequence[str], **more: Any) -> Json:
    """An axis for positions 0, 1, … from the top. As categories, names could be merged or taken for dates."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [plain(name, 32) for name in names]}
    look = {
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "ticks": "",
        "ticklabelstandoff": 6,
        "tickfont": {"color": INK},
    }
    return axis(title, range=[len(names) - 0.5, -0.5], **ticks, **look, **more)


def held(values: Any) -> Any:
    """A value for each step, with the last again for the end of its step."""
    return np.concatenate([values, values[..., -1:]], axis=-1)


def over_time(chart: Chart, steps: Steps, *, at_ends: bool = False) -> Chart:
    """Give the chart its time axis. Its traces have a value for each edge of the steps, or for each end."""
    seconds = steps.end if at_ends else np.append(steps.start, steps.end[-1])
    times = seconds.astype("datetime64[s]")
    for trace in chart.data:
        trace["x"] = times
    look = {"type": "date", "showgrid": False, "ticks": "outside", "tickcolor": RULE, "showline": True}
    span = format_times(np.append(steps.start[0], steps.end[-1]))
    xaxis = axis("Time", range=span, hoverformat="%a %Y-%m-%d %H:%M", **look)
    if len(holes := steps.holes):
        # A break hides its first moment, at which the step before it ends.
        ends = format_times(steps.end[holes - 1] + 1)
        starts = format_times(steps.start[holes])
        xaxis |= axis(
            "Time (what lies between the modelled periods is cut out)",
            rangebreaks=[{"bounds": bounds} for bounds in zip(ends, starts, strict=True)],
            tickvals=format_times(_ticks(steps)),
            tickformat="%H:%M<br>%Y-%m-%d",
        )
        if len(holes) <= _MOST_HOLES_MARKED:
            chart.layout["shapes"] = [{"x0": start, "x1": start, **_CUT} for start in starts]
    # The same margins put the same moment at the same place in every chart.
    margin = {"l": 70, "r": 170}
    chart.layout = {"height": 320, "margin": margin, "hovermode": "x unified", "xaxis": xaxis, **chart.layout}
    chart.time = TimeAxis(steps, at_ends)
    if steps.averaged_to:
        chart.note += f" Values are means over {length(steps.averaged_to)}; the database has every step."
    return chart


def _ticks(steps: Steps) -> Ints:
    """The starts of the periods, and of their halves or quarters if there is room. Plotly's own would fall in holes."""
    periods = np.split(steps.start, steps.holes)
    parts = 4 if len(periods) <= 2 else 2 if len(periods) <= 4 else 1
    ticks = np.unique([period[len(period) * part // parts] for period in periods for part in range(parts)])
    return ticks[:: -(-len(ticks) // 8)]
