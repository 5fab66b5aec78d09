"""Putting the page together, and writing it."""

import os
import tempfile
from collections.abc import Sequence
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from spinelike import __version__
from spinelike._errors import InputError, Mistake
from spinelike._report import facts, text
from spinelike._report.chart import TEMPLATE
from spinelike._report.packing import Fitted, Packed, fit, pack, script_json, size_of
from spinelike._report.study import MOST_BRANCHES, Scenario, Study, read_study
from spinelike._report.tracks import ROUND_LENGTHS

# For the charts and tables of all scenarios. Plotly's own script adds 5 MB.
_BUDGET = 13_000_000
_MOST_UNIT_ROWS, _BYTES_PER_ROW = 1000, 260
_SQLITE_HEADER = b"SQLite format 3\0"

# Each section's anchor and heading, and the kinds of chart in it.
_SECTIONS = {
    ("system", "System"): ("system", "energy_flow"),
    ("dispatch", "Dispatch"): ("dispatch",),
    ("operation", "Operation"): ("storage", "storage_longterm", "prices", "commitment"),
    ("totals", "Capacity and cost"): (
        *("costs", "capacity", "storage_capacity", "connection_capacity", "capacity_over_time", "emissions"),
    ),
    ("units", "Units"): ("curve",),
}


class _Section(NamedTuple):
    anchor: str
    heading: str
    # By kind, then by subject: the chart for each branch.
    kinds: dict[str, dict[str, list[Packed]]]


class _Sheet(NamedTuple):
    """All that is shown of one scenario."""

    scenario: Scenario
    notices: list[facts.Notice]
    tiles: list[facts.Tile]
    notes: list[str]
    branches: list[str]
    sections: list[_Section]
    units: list[facts.UnitRow]
    left_out: dict[str, int]


def write_report(db_path: str | Path, target: str | Path, scenarios: Sequence[str] = ()) -> list[Mistake]:
    """Write the page for these scenarios, or for all that have been run, and return what its reader should know."""
    db_path, target = Path(db_path), Path(target)
    _require_page(target)
    study = read_study(db_path, scenarios)
    _replace(target, _render(study, db_path.name))
    unsolved = [name for name, history in study.histories.items() if history.last is None]
    cause = "it has not been solved, so the page shows only the model"
    return [*study.outdated, *(Mistake(f"scenario '{name}'", cause) for name in unsolved)]


def _render(study: Study, database: str) -> str:
    comparison = [pack(chart) for chart in study.comparison()]
    budget = (_BUDGET - size_of(comparison) - _BYTES_PER_ROW * len(study.histories)) // len(study.scenarios)
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": text.number, "percent": text.percent, "counted": text.counted}
    cases = (each.case for each in study.scenarios.values() if each.case)
    return environment.get_template("page.html").render(
        title=next((case.system.model.name for case in cases), database),
        database=database,
        written=datetime.now().strftime("%Y-%m-%d %H:%M"),
        version=__version__,
        study=study,
        comparison=comparison,
        sheets=[_sheet(each, max(budget, 0)) for each in study.scenarios.values()],
        most_unit_rows=_MOST_UNIT_ROWS,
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
    fitted = fit(scenario, max(budget - _BYTES_PER_ROW * min(len(units), _MOST_UNIT_ROWS), 0))
    sections = [_Section(*names, _grouped(fitted, kinds)) for names, kinds in _SECTIONS.items()]
    return _Sheet(
        scenario,
        list(facts.notices(scenario)),
        list(facts.tiles(scenario)),
        list(facts.reading_notes(case)) if case else [],
        [branch.name for branch in case.branches[:MOST_BRANCHES]] if case else [],
        [section for section in sections if section.kinds or (section.anchor == "units" and units)],
        units,
        fitted.left_out,
    )


def _grouped(fitted: Fitted, kinds: tuple[str, ...]) -> dict[str, dict[str, list[Packed]]]:
    grouped: dict[str, dict[str, list[Packed]]] = {kind: {} for kind in kinds}
    for each in fitted.charts:
        if each.chart.kind in grouped:
            grouped[each.chart.kind].setdefault(each.chart.subject, []).append(each)
    return {kind: own for kind, own in grouped.items() if own or fitted.left_out[kind]}


def _require_page(target: Path) -> None:
    """A slip of the arguments must not replace a database or any other work."""
    try:
        if target.is_dir():
            raise InputError(
                Mistake(str(target), "this is a folder", f"Name the page, such as {target / 'report.html'}.")
            )
        if target.is_file():
            with target.open("rb") as file:
                if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                    raise InputError(Mistake(str(target), "this is a database", "Name another file for the page."))
        elif target.exists():
            raise InputError(Mistake(str(target), "this is no ordinary file", "Name a file for the page."))
        if not target.parent.is_dir():
            raise InputError(Mistake(str(target), f"the folder {target.parent} does not exist", "Create it first."))
    except OSError as error:
        raise _unwritable(target, error) from None
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(Mistake(str(target), "the report is a web page", "End its name in .html."))


def _replace(target: Path, page: str) -> None:
    """The page appears whole or not at all."""
    real = Path(os.path.realpath(target))
    try:
        with tempfile.TemporaryDirectory(prefix=".spinelike-", dir=real.parent) as scratch:
            draft = Path(scratch, "page")
            with draft.open("w", encoding="utf-8", errors="replace") as file:
                file.write(page)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(real)
    except OSError as error:
        raise _unwritable(target, error) from None


def _unwritable(target: Path, error: OSError) -> InputError:
    return InputError(
        Mistake(str(target), f"it cannot be written ({error.strerror})", "Choose another name or folder.")
    )
