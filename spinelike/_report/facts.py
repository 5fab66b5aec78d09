"""What the page says in words and tables: the headline, the notices, and each unit's figures."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spinelike._data.values import format_offset
from spinelike._errors import counted
from spinelike._report.case import Case
from spinelike._report.charts.totals import emitted
from spinelike._report.contents import MOST_BRANCHES, Scenario
from spinelike._report.text import length, moment, natural_order, number, percent
from spinelike._report.tracks import finest
from spinelike._system.flows import FlowName
from spinelike._warnings import Kind, by_kind, is_harmless

_MOST_EMISSION_TILES = 2
_NO_SOLUTION = {
    "infeasible": "The model has no solution.",
    "unbounded": "The model is unbounded: its cost can fall without end.",
}


class Tile(NamedTuple):
    label: str
    value: str
    unit: str = ""
    detail: str = ""


class Notice(NamedTuple):
    """`level` is bad, warn or info above the figures, or aside below them."""

    level: str
    heading: str
    text: str = ""
    lines: tuple[str, ...] = ()
    kinds: Sequence[Kind] = ()
    # Whether the kinds of warning show only after a click.
    is_closed: bool = False


class UnitRow(NamedTuple):
    unit: str
    colour: str
    flow: str
    energy: float
    capacity: float | None
    capacity_factor: float | None
    efficiency: float | None
    starts: float | None


def notices(scenario: Scenario) -> Iterator[Notice]:
    """What the reader must know before trusting a number, the gravest first."""
    name, last, solved = scenario.history.scenario, scenario.history.last, scenario.history.solved
    if last is None:
        yield Notice("info", "There are no results yet.", f"Solve the scenario '{name}', then write this report again.")
    elif last is not solved:
        # Findings of the kind limit repeat a clause of the others.
        findings = tuple(_sentence(finding.message) for finding in last.findings if finding.kind != "limit")
        text = _sentence(last.row["message"] or "") + " The inputs have changed since." * last.row["inputs_changed"]
        yield Notice("bad", _NO_SOLUTION.get(last.row["status"], "The run failed."), text, findings)
        if solved:
            text = f"They come from run {solved.row['id']}, the last that found a solution."
            yield Notice("warn", "The results below are those of an earlier run.", text)
    if scenario.mistakes:
        text = "" if scenario.case else "The charts that need them are left out."
        yield Notice("bad", "The inputs have errors.", text, tuple(map(str, scenario.mistakes)))
    if solved and solved.row["inputs_changed"]:
        text = "Solve again. Until then the results are old, while the diagram, curves and sizes show the new inputs."
        yield Notice("warn", "The inputs have changed since these results were computed.", text)
    if solved and solved.row["status"] == "feasible":
        reason = _sentence(solved.row["message"] or "")
        yield Notice("warn", "The solver stopped before it proved this solution best.", reason[:1].upper() + reason[1:])
    if scenario.case and (unserved := _unserved(scenario.case)):
        yield Notice(
            "warn", "Some demand was not served.", "The balance was missed at its node_slack_penalty.", unserved
        )
    warnings = last.warnings if last else scenario.case.system.warnings if scenario.case else []
    if serious := [warning for warning in warnings if not is_harmless(warning)]:
        yield Notice("aside", f"{counted(len(serious), 'warning')} may touch the answer.", kinds=by_kind(serious))
    if harmless := [warning for warning in warnings if is_harmless(warning)]:
        heading = f"{counted(len(harmless), 'warning')} about inputs that have no effect."
        yield Notice("aside", heading, kinds=by_kind(harmless), is_closed=True)


def _sentence(text: str) -> str:
    return text if not text or text.endswith((".", "?")) else f"{text}."


def _unserved(case: Case) -> tuple[str, ...]:
    missing = ((key[0], track.energy) for key, track in case.tracks("node_slack_pos").items())
    return tuple(f"node '{node}': {number(energy)} MWh" for node, energy in missing if energy > 1e-6)


def absences(scenario: Scenario) -> dict[str, str]:
    """By section, why a solved scenario has nothing or less to show there."""
    run, figures = scenario.history.solved, scenario.figures
    if run is None or figures is None:
        return {}
    if not figures.are_stored:
        cause = "An earlier release solved this scenario, and stored no {}. Solve it again to get them."
        return {"limits": cause.format("shadow prices"), "accounts": cause.format("accounts or curtailment")}
    if run.row["price_method"] == "none":
        return {
            "limits": "This run has no prices, so it cannot tell what a limit is worth.",
            "accounts": "This run has no prices, so the figures that need them are empty.",
        }
    if not figures.limits:
        return {"limits": "No limit has a price: relaxing one a little would save nothing."}
    if run.row["price_method"] == "integers fixed":
        return {"limits": "Integer decisions were held fixed to find these prices, so a limit on whole units has none."}
    return {}


def tiles(scenario: Scenario) -> Iterator[Tile]:
    run, case = scenario.history.solved, scenario.case
    if run:
        least = case and any(node.peek("minimise_emission") for node in case.system.all("node"))
        detail = "least emission" if least else "total cost"
        detail += f", gap {percent(run.row['gap'])}" if (run.row["gap"] or 0) > 1e-9 else ""
        yield Tile("Objective", number(run.row["objective"], 7), "t" if least else "", detail)
        if least:
            yield Tile("Total cost", number(sum(run.costs.values()), 7))
    if case is None:
        return
    demands = {node: case.demand(node) for (node,) in case.tracks("node_demand") if case.carries_energy(node)}
    # A group that balances on top of its members would count their energy twice.
    own = [
        node
        for node, energy in demands.items()
        if energy > 0 and not demands.keys() & set(case.leaves("node", node)) - {node}
    ]
    if own:
        where = f"at {own[0]}" if len(own) == 1 else f"at {counted(len(own), 'node')} together"
        yield Tile("Demand", number(sum(map(demands.__getitem__, own))), "MWh", where)
    emissions = {node: sum(by_unit.values()) for node, by_unit in emitted(case).items()}
    if len(emissions) > _MOST_EMISSION_TILES:
        emissions = {f"{len(emissions)} nodes together": sum(emissions.values())}
    yield from (Tile("Emissions", number(amount), "t", f"to {node}") for node, amount in emissions.items())
    steps = finest(flow.track for flow in case.flows) if case.flows else case.horizon.steps
    detail = " to ".join(moment(time).removesuffix(" 00:00") for time in (steps.start[0], steps.end[-1]))
    detail += "" if case.system.utc_offset is None else f" (UTC{format_offset(case.system.utc_offset)})"
    modelled = length(int(np.sum(steps.end - steps.start)))
    yield Tile("Time modelled", modelled, f"in {counted(len(steps), 'step')}" if case.flows else "", detail)


def reading_notes(case: Case) -> Iterator[str]:
    """How the totals of this model are to be understood."""
    model = case.system.model
    if case.branches:
        more = f" The first {MOST_BRANCHES} can be chosen." * (len(case.branches) > MOST_BRANCHES)
        yield f"Totals are weighted over {len(case.branches)} stochastic branches.{more}"
    if case.flows and not case.branches:
        points = case.flows[0].track.points
        modelled, counting = int(np.sum(points.end - points.start)), round(points.hours.sum() * points.duration_unit)
        if counting != modelled:
            yield f"In totals, the weights of the temporal blocks scale {length(modelled)} to {length(counting)}."
    elif case.flows and any(
        "weight" in block or "represents_year" in block for block in case.system.all("temporal_block")
    ):
        yield "Totals use the weights of the temporal blocks too."
    if "intertemporal_discount_rate" in model or model.peek("multiyear_economic_discounting") == "milestone_years":
        yield "Costs cover all years, discounted. Energy and emissions count each modelled year once."
    if "roll_forward" in model and case.flows:
        yield "The model was solved in rolling windows, and their look-ahead is left out."


def unit_rows(case: Case) -> Iterator[UnitRow]:
    """A row for each output and each flow that has a capacity. A unit with neither has its inputs."""
    rated = case.tracks("unit_capacity")
    keys: set[tuple[str, ...]] = {
        *rated,
        *(flow.name[1:] for flow in case.flows if flow.name.owner_class == "unit" and flow.is_output),
    }
    listed = {key[0] for key in keys if not case.is_emission(key[1])}
    keys |= {flow.name[1:] for flow in case.flows if flow.name.owner_class == "unit" and flow.name.owner not in listed}
    for unit, node, direction in sorted(keys, key=lambda key: (natural_order(key[0]), key[2] != "to_node", key[1])):
        if case.is_emission(node):
            continue
        parts = case.parts(FlowName("unit", unit, node, direction))
        used = [part for part in parts if case.is_reserve(node) or not case.is_reserve(part.name.node)]
        energy, capacity, factor = sum(part.energy for part in used), None, None
        if (track := rated.get((unit, node, direction))) and used and np.isfinite(track.values).all():
            points = used[0].track.points
            capacity, possible = (
                float(track.on(points.steps).max()),
                float(track.on(points.steps) @ points.hours_by_step),
            )
            factor = energy / possible if possible > 1e-9 else None
        starts = case.track("units_started_up", unit)
        flow = "throughput" if case.is_throughput(node) else f"{direction.removesuffix('_node')} {node}"
        yield UnitRow(
            unit,
            case.palette[unit],
            flow,
            energy,
            capacity,
            factor,
            _efficiency(case, unit),
            starts.events if starts else None,
        )


def _efficiency(case: Case, unit: str) -> float | None:
    flows = [flow for flow in case.flows_of.get(("unit", unit), ()) if case.carries_energy(flow.name.node)]
    given, taken = (sum(flow.energy for flow in flows if flow.is_output == side) for side in (True, False))
    return given / taken if min(given, taken) > 1e-6 else None
