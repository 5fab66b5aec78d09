"""Reading, in one snapshot, all that a report shows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spinelike._data.dataset import BASE, Dataset
from spinelike._errors import InputError, Mistake
from spinelike._report.case import Case
from spinelike._report.chart import Chart
from spinelike._report.charts import (
    assets,
    comparison,
    curves,
    diagram,
    dispatch,
    earnings,
    geography,
    sankey,
    series,
    solutions,
    technologies,
    totals,
)
from spinelike._report.colours import Palette
from spinelike._report.groups import Groups
from spinelike._report.stored import Figures, History, Run, Tracks, read_figures, read_histories, read_tracks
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
    figures: Figures | None = None
    # The ranges over the solutions that it is one of.
    ranges: list[Chart] = field(default_factory=list)

    def overview(self) -> Iterator[Chart]:
        """The charts whose size does not depend on the number of steps."""
        if self.history.solved:
            yield from totals.costs(self.history.solved.costs)
        if self.case:
            whole = (diagram.diagram, geography.maps, sankey.sankey, technologies.technology_capacity)
            for family in (*whole, assets.capacity, totals.emissions, curves.curves):
                yield from family(self.case)
        if self.case and self.figures:
            yield from earnings.earnings(self.case, self.figures.accounts)
            yield from earnings.curtailment(self.case, self.figures.accounts)
        yield from solutions.bounds(self.figures.iterations if self.figures else ())
        yield from self.ranges

    def over_time(self, most_steps: int = MOST_STEPS) -> Iterator[Chart]:
        if self.case is None:
            return
        yield from assets.build_out(self.case, most_steps)
        for branch in (None, *self.case.branches[:MOST_BRANCHES]):
            whole = (dispatch.network_dispatch, series.summed_storage, series.network_prices)
            for family in (*whole, dispatch.dispatch, series.storage, series.prices, series.commitment):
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
        return comparison.comparison(costs, {name: case for name, case in cases.items() if case}, self.palette)


def read_contents(path: Path, named: Sequence[str] = (), *, with_others: bool = False) -> Contents:
    """The named scenarios, or with none named all that have been run."""
    with files.reading(path) as connection:
        dataset, everything = read_snapshot(connection).dataset, read_histories(connection)
        names = [each for name in named for each in _with_solutions(name, everything, dataset)]
        names = [*names, *(everything if with_others or not named else ())] or [_first_with_a_model(dataset)]
        histories = {name: everything.get(name, History(name)) for name in names}
        detailed = _in_full(histories)
        runs = {each.scenario: each.solved for each in detailed if each.solved}
        tracks = {name: read_tracks(connection, run) for name, run in runs.items()}
        figures = {name: read_figures(connection, run) for name, run in runs.items()}
        families = {each.input_scenario for each in detailed}
        sizing = {
            family: {
                name: (run, tracks.get(name) or read_tracks(connection, run, solutions.SIZING))
                for name, run in own.items()
            }
            for family in families
            if len(own := _solutions_of(family, everything)) > 1
        }
        outdated = list(dict.fromkeys(note for name in histories for note in outdated_results(connection, name)))
    scenarios = {each.scenario: Scenario(each, None, figures=figures.get(each.scenario)) for each in detailed}
    systems = {
        name: (system, Groups(system))
        for name, each in scenarios.items()
        if (system := _system(dataset, each.history.input_scenario, each.mistakes, name))
    }
    palette = Palette(
        {elements[0] for elements in dataset.entities.get("unit", ())},
        (key[0] for own in tracks.values() for key in own.get("unit_flow", ())),
        (name for _, groups in systems.values() for name in groups.technologies),
    )
    for name, (system, groups) in systems.items():
        scenarios[name].case = Case(system, groups, runs.get(name), tracks.get(name, {}), palette)
    for family, members in sizing.items():
        shown = [each for each in scenarios.values() if each.history.input_scenario == family]
        ranges = _ranges(dataset, family, members, {each.history.scenario: each.case for each in shown if each.case})
        for each in shown:
            each.ranges = ranges
    ever_run = {history.input_scenario for history in histories.values()}
    unsolved = [] if named else sorted(dataset.scenarios.keys() - ever_run, key=natural_order)
    if with_others:
        histories = {name: histories[name] for name in everything}
    return Contents(histories, scenarios, unsolved, outdated, palette)


def _in_full(histories: dict[str, History]) -> list[History]:
    """Each scenario has a place before any has a second, so that the many draws of one do not crowd the others out."""
    seen: Counter[str] = Counter()
    turn = {}
    for name, history in histories.items():
        turn[name] = seen[history.input_scenario]
        seen[history.input_scenario] += 1
    chosen = set(sorted(turn, key=turn.__getitem__)[:MOST_SCENARIOS])
    return [history for name, history in histories.items() if name in chosen]


def _solutions_of(scenario: str, histories: dict[str, History]) -> dict[str, Run]:
    own = {name: each.solved for name, each in histories.items() if each.input_scenario == scenario and each.solved}
    # The plans of a Benders run are steps on its way, and no alternatives.
    is_benders = scenario in own and any(name.startswith(f"{scenario}/iteration_") for name in own)
    return {} if is_benders else own


def _ranges(
    dataset: Dataset, scenario: str, solved: dict[str, tuple[Run, Tracks]], cases: dict[str, Case]
) -> list[Chart]:
    """Over all the solutions, also those that are not shown in full."""
    first = next(iter(cases.values()), None)
    if first is None or not any(
        result.endswith(("_available", "_retired")) for _, own in solved.values() for result in own
    ):
        return []
    plans = {}
    for name, (run, tracks) in solved.items():
        is_other_draw = name not in cases and named_draw(dataset, name)[1]
        system = _system(dataset, scenario, [], name) if is_other_draw else cases.get(name, first).system
        if system:
            plans[name] = solutions.plan_of(Case(system, first.groups, run, tracks, first.palette))
    return list(solutions.ranges(scenario, plans, is_grouped=first.groups.joins_units))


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
