"""Putting the page together."""

from collections.abc import Sequence
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from spinelike._errors import Mistake, counted
from spinelike._report import facts, tables, text
from spinelike._report.chart import TEMPLATE, Chart
from spinelike._report.contents import MOST_BRANCHES, Contents, Scenario, read_contents
from spinelike._report.packing import Fitted, Packed, fit, pack, script_json, size_of
from spinelike._report.target import replace_page, require_page
from spinelike._report.tracks import ROUND_LENGTHS
from spinelike._version import __version__

# For the charts and tables of all scenarios. Plotly's own script adds 5 MB.
_BUDGET = 13_000_000
_MOST_ROWS, _BYTES_PER_ROW = 3000, 260

# Each section's anchor and heading, and its kinds of chart.
_SECTIONS = {
    ("solutions", "Solutions"): "capacity_range storage_capacity_range connection_capacity_range bounds",
    ("system", "System"): "system map energy_flow",
    ("dispatch", "Dispatch"): "network_dispatch dispatch",
    ("operation", "Operation"): "storage storage_longterm prices commitment",
    ("totals", "Capacity and cost"): (
        "technology_capacity capacity costs emissions capacity_over_time storage_capacity connection_capacity"
    ),
    ("limits", "Limits"): "",
    ("accounts", "Accounts"): "earnings curtailment",
    ("units", "Units"): "curve",
}
_IN_TWO_COLUMNS = ("totals", "accounts")
# What a card's title and note add to the height of its chart.
_CAPTION_PIXELS = 90

# By kind, then by subject: the chart for each branch.
_Stack = dict[str, dict[str, list[Packed]]]


class _Section(NamedTuple):
    anchor: str
    heading: str
    stacks: list[_Stack]
    tables: list[tables.Table]
    # Why it has no figures.
    absence: str


class _Sheet(NamedTuple):
    """All that is shown of one scenario."""

    scenario: Scenario
    notices: list[facts.Notice]
    tiles: list[facts.Tile]
    notes: list[str]
    branches: list[str]
    sections: list[_Section]
    units: list[facts.UnitRow]
    most_rows: int
    left_out: dict[str, int]


def write_report(db_path: str | Path, target: str | Path, scenarios: Sequence[str] = ()) -> list[Mistake]:
    """Write the page for these scenarios, or for all that have been run, and return what its reader should know."""
    db_path, target = Path(db_path), Path(target)
    require_page(target)
    contents = read_contents(db_path, scenarios)
    replace_page(target, _render(contents, db_path.name))
    unsolved = [name for name, history in contents.histories.items() if history.last is None]
    cause = "it has not been solved, so the page shows only the model"
    return [*contents.outdated, *(Mistake(f"scenario '{name}'", cause) for name in unsolved)]


def _render(contents: Contents, database: str) -> str:
    comparison = [pack(chart) for chart in contents.comparison()]
    budget = (_BUDGET - size_of(comparison) - _BYTES_PER_ROW * len(contents.histories)) // len(contents.scenarios)
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": text.number, "percent": text.percent, "counted": counted}
    cases = (each.case for each in contents.scenarios.values() if each.case)
    return environment.get_template("page.html").render(
        title=next((case.system.model.name for case in cases), database),
        database=database,
        written=datetime.now().strftime("%Y-%m-%d %H:%M"),
        version=__version__,
        contents=contents,
        comparison=comparison,
        sheets=[_sheet(each, max(budget, 0)) for each in contents.scenarios.values()],
        in_two_columns=_IN_TWO_COLUMNS,
        settings=script_json({"template": TEMPLATE, "lengths": [[each, text.length(each)] for each in ROUND_LENGTHS]}),
        style=_asset(__package__, "assets/page.css"),
        script=_asset(__package__, "assets/page.js"),
        plotly=_asset("plotly", "package_data/plotly.min.js"),
    )


def _asset(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def _sheet(scenario: Scenario, budget: int) -> _Sheet:
    case = scenario.case
    units = list(facts.unit_rows(case)) if case else []
    listed: dict[str, list[tables.Table]] = {}
    if figures := scenario.figures:
        listed["limits"] = list(tables.limit_tables(case, figures.limits))
        listed["accounts"] = list(tables.account_tables(case, figures.accounts)) if case else []
    lengths = [len(units), *(len(table.rows) for own in listed.values() for table in own)]
    # The tables get at most a third of the room.
    most_rows = _MOST_ROWS
    while (size := _BYTES_PER_ROW * sum(min(each, most_rows) for each in lengths)) > budget / 3 and most_rows > 50:
        most_rows //= 2
    fitted, absences = fit(scenario, max(budget - size, 0)), facts.absences(scenario)
    _add_hints([each.chart for each in fitted.charts])
    sections = [
        _Section(
            anchor,
            heading,
            _stacks(fitted, kinds.split(), columns=2 if anchor in _IN_TWO_COLUMNS else 1),
            listed.get(anchor, []),
            absences.get(anchor, ""),
        )
        for (anchor, heading), kinds in _SECTIONS.items()
    ]
    return _Sheet(
        scenario,
        list(facts.notices(scenario)),
        list(facts.tiles(scenario)),
        list(facts.reading_notes(case)) if case else [],
        [branch.name for branch in case.branches[:MOST_BRANCHES]] if case else [],
        [each for each in sections if each.stacks or each.tables or each.absence or (each.anchor == "units" and units)],
        units,
        most_rows,
        fitted.left_out,
    )


def _add_hints(charts: list[Chart]) -> None:
    """Say what can be clicked, where the chart that it leads to is on the page."""
    kinds = {chart.key: chart.kind for chart in charts}
    for chart in charts:
        targets = {kinds.get(key) for keys in chart.leads_to.values() for key in keys}
        clicks = [
            click
            for click, opened in (("a node for its dispatch", "dispatch"), ("a technology for its units", "capacity"))
            if any(target and target.endswith(opened) for target in targets)
        ]
        chart.hint = f"Click {', or '.join(clicks)}." if clicks else ""


def _stacks(fitted: Fitted, kinds: list[str], columns: int) -> list[_Stack]:
    """Each kind of chart goes into the column that is shortest so far."""
    stacks: list[_Stack] = [{} for _ in range(columns)]
    heights = [0] * columns
    for kind in kinds:
        own = [each for each in fitted.charts if each.chart.kind == kind]
        if own or fitted.left_out[kind]:
            column = heights.index(min(heights))
            heights[column] += _CAPTION_PIXELS + (own[0].chart.layout.get("height", 0) if own else 0)
            subjects = stacks[column][kind] = {}
            for each in own:
                subjects.setdefault(each.chart.subject, []).append(each)
    return [stack for stack in stacks if stack]
