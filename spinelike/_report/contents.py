"""Reading, in one snapshot, all that a report shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spinelike._data.dataset import BASE, Dataset
from spinelike._errors import InputError, Mistake
from spinelike._report.case import Case
from spinelike._report.chart import Chart
from spinelike._report.charts import assets, comparison, curves, diagram, dispatch, sankey, series, totals
from spinelike._report.colours import Palette
from spinelike._report.stored import History, Tracks, read_histories, read_tracks
from spinelike._report.text import natural_order
from spinelike._store import files
from spinelike._store.inputs import read_snapshot
from spinelike._store.results import outdated_results
from spinelike._system.draws import named_draw
from spinelike._system.entities import System
from spinelike._system.load import load_system
from spinelike._system.scenario import ranks_of

# Further scenarios are compared by status and cost only, and further branches count only in the mean.
MOST_SCENARIOS, MOST_BRANCHES = 12, 8
# A leap year of hours.
MOST_STEPS = 8784


@dataclass
class Scenario:
    history: History
    # None if the inputs make no system.
    case: Case | None
    # What is wrong with the inputs as they are now.
    mistakes: list[Mistake] = field(default_factory=list)

    def overview(self) -> Iterator[Chart]:
        """The charts whose size does not depend on the number of steps."""
        if self.history.solved:
            yield from totals.costs(self.history.solved.costs)
        if self.case:
            for family in (diagram.diagram, sankey.sankey, assets.capacity, totals.emissions, curves.curves):
                yield from family(self.case)

    def over_time(self, most_steps: int = MOST_STEPS) -> Iterator[Chart]:
        if self.case is None:
            return
        yield from assets.build_out(self.case, most_steps)
        for branch in (None, *self.case.branches[:MOST_BRANCHES]):
            for family in (dispatch.dispatch, series.storage, series.prices, series.commitment):
                for chart in family(self.case, branch, most_steps):
                    if self.case.branches:
                        chart.branch = branch.name if branch else ""
                        chart.note += "" if branch else " This is the weighted mean of the stochastic branches."
                    yield chart


@dataclass
class Contents:
    histories: dict[str, History]
    # Those that are shown in full.
    scenarios: dict[str, Scenario]
    # Those that are defined, and have never been run.
    unsolved: list[str]
    outdated: list[Mistake]
    palette: Palette

    def comparison(self) -> Iterator[Chart]:
        costs = {name: history.solved.costs for name, history in self.histories.items() if history.solved}
        cases = {name: self.scenarios[name].case for name in costs if name in self.scenarios}
        summaries = {name: comparison.summarise(case) for name, case in cases.items() if case}
        return comparison.comparison(costs, summaries, self.palette)


def read_contents(path: Path, named: Sequence[str] = (), *, with_others: bool = False) -> Contents:
    """The named scenarios, or with none named all that have been run."""
    with files.reading(path) as connection:
        dataset, everything = read_snapshot(connection).dataset, read_histories(connection)
        names = [each for name in named for each in _with_solutions(name, everything, dataset)]
        names = [*names, *(everything if with_others or not named else ())] or [_first_with_a_model(dataset)]
        histories = {name: everything.get(name, History(name)) for name in names}
        detailed = list(histories.values())[:MOST_SCENARIOS]
        tracks = {each.scenario: read_tracks(connection, each.solved) for each in detailed if each.solved}
        outdated = list(dict.fromkeys(note for name in histories for note in outdated_results(connection, name)))
    units = {elements[0] for elements in dataset.entities.get("unit", ())}
    palette = Palette(units, (key[0] for own in tracks.values() for key in own.get("unit_flow", ())))
    scenarios = {each.scenario: _scenario(dataset, each, tracks.get(each.scenario, {}), palette) for each in detailed}
    ever_run = {history.input_scenario for history in histories.values()}
    unsolved = [] if named else sorted(dataset.scenarios.keys() - ever_run, key=natural_order)
    if with_others:
        histories = {name: histories[name] for name in everything}
    return Contents(histories, scenarios, unsolved, outdated, palette)


def _with_solutions(name: str, histories: dict[str, History], dataset: Dataset) -> list[str]:
    """The name, which must be that of a run or a scenario, and those of its further solutions."""
    found = [each.scenario for each in histories.values() if name in (each.scenario, each.input_scenario)]
    if not found:
        ranks_of(dataset, name)
    return found or [name]


def _first_with_a_model(dataset: Dataset) -> str:
    """Base, unless the model is active only in other scenarios."""
    return next((name for name in (BASE, *dataset.scenarios) if _system(dataset, name, [])), BASE)


def _system(dataset: Dataset, scenario: str, mistakes: list[Mistake], solution: str = "") -> System | None:
    try:
        return load_system(dataset, scenario, mistakes, named_draw(dataset, solution)[1])
    except InputError as error:
        mistakes += error.mistakes
        return None


def _scenario(dataset: Dataset, history: History, tracks: Tracks, palette: Palette) -> Scenario:
    mistakes: list[Mistake] = []
    system = _system(dataset, history.input_scenario, mistakes, history.scenario)
    return Scenario(history, Case(system, history.solved, tracks, palette) if system else None, mistakes)
