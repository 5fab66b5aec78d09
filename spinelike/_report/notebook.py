"""The report's charts as Plotly figures."""

import textwrap
from pathlib import Path
from typing import Any

from spinelike._data.dataset import BASE
from spinelike._errors import InputError
from spinelike._report.chart import TEMPLATE, Chart
from spinelike._report.colours import MUTED
from spinelike._report.contents import read_contents
from spinelike._report.text import plain

_NOTE_WIDTH = 110
# The pixels that a notebook can be trusted to have.
_USUAL_WIDTH = 700


def figures(db_path: str | Path, scenario: str = BASE) -> dict[str, Any]:
    """A `plotly.graph_objects.Figure` for each chart of the scenario and of the comparison, by key.

    The keys are system, map, energy_flow, network_dispatch/NETWORK, dispatch/NODE, storage, storage_longterm, prices,
    commitment, technology_capacity, capacity, storage_capacity, connection_capacity, capacity_over_time, costs,
    emissions/NODE, earnings, curtailment, capacity_range, bounds, curve/UNIT and comparison/costs, /output, /capacity
    and /emissions. The manual's page on the report has those that drill down. `@BRANCH` after the key of a chart over
    time gives one stochastic branch in place of the mean. A chart that would be empty is left out.
    """
    contents = read_contents(Path(db_path), [scenario], with_others=True)
    # A scenario that has only draws is shown by the first.
    chosen = contents.scenarios.get(scenario) or next(iter(contents.scenarios.values()))
    if chosen.case is None:
        raise InputError(*chosen.mistakes)
    run = chosen.history.solved
    caveat = "The inputs have changed since this was solved." if run and run.row["inputs_changed"] else ""
    charts = (*chosen.overview(), *chosen.over_time(), *contents.comparison())
    return {chart.key: _figure(chart, caveat) for chart in charts}


def _figure(chart: Chart, caveat: str) -> Any:
    """On the page the title and the note stand above the chart; a figure carries them itself."""
    from plotly.graph_objects import Figure

    lines = [plain(line, _NOTE_WIDTH) for line in textwrap.wrap(f"{caveat} {chart.note}".strip(), _NOTE_WIDTH)]
    heading = plain(chart.title, 80) + (f", branch {plain(chart.branch)}" if chart.branch else "")
    subtitle = {"text": "<br>".join(lines), "font": {"color": MUTED, "size": 12}}
    title = {"text": heading, "subtitle": subtitle, "x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 22}}
    room, margin = 44 + 16 * len(lines), chart.layout.get("margin", {})
    layout = {
        **chart.layout,
        "template": TEMPLATE,
        "title": title,
        "height": chart.layout.get("height", 100) + room,
        "margin": {**margin, "t": margin.get("t", 24) + room},
    }
    if chart.least_width > _USUAL_WIDTH:
        layout["width"] = chart.least_width
    return Figure(chart.data, layout)
