"""Scenarios side by side."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, Chart, Json, axis, name_axis
from spinelike._report.charts.assets import assets
from spinelike._report.charts.totals import cost_label, emitted
from spinelike._report.colours import DEEP, INK, OTHERS, Palette, in_turn
from spinelike._report.text import plain

_MOST_PARTS = 15

# By part, such as a unit or a cost type.
Amounts = dict[str, float]


def summarise(case: Case, group_of: Callable[[str], str]) -> dict[str, Amounts]:
    """What is compared of a scenario, by the key of its chart."""
    supplied: Amounts = defaultdict(float)
    outputs = [flow for flow in case.flows if flow.name.owner_class == "unit" and flow.is_output]
    for flow in outputs:
        if case.carries_energy(flow.name.node) and not case.is_store(flow.name.node):
            supplied[group_of(flow.name.owner)] += flow.energy
    emissions: Amounts = defaultdict(float)
    for by_unit in emitted(case).values():
        for unit, amount in by_unit.items():
            emissions[group_of(unit)] += amount
    built: Amounts = defaultdict(float)
    for asset in assets(case, "unit"):
        built[group_of(asset.name)] += float(asset.built[-1])
    return {"output": supplied, "capacity": built, "emissions": emissions}


def comparison(costs: dict[str, Amounts], cases: dict[str, Case], palette: Palette) -> Iterator[Chart]:
    """Both are by scenario."""
    if len(costs) < 2:
        return
    labelled = {name: {cost_label(part): cost for part, cost in own.items()} for name, own in costs.items()}
    colours = dict(zip(sorted({part for own in labelled.values() for part in own}), in_turn(DEEP), strict=False))
    yield from _stacked("costs", "Cost by type", "Cost (money)", labelled, colours.__getitem__, "")
    # All are grouped alike, so that a unit is the same part in each.
    grouped = [case.groups for case in cases.values() if case.groups.joins_units]
    technology = {
        unit: name for groups in reversed(grouped) for name, units in groups.technologies.items() for unit in units
    }
    summaries = {name: summarise(case, lambda unit: technology.get(unit, unit)) for name, case in cases.items()}
    part, palette = ("technology", palette.technologies) if grouped else ("unit", palette)
    for subject, title, quantity, note in (
        ("output", f"Output by {part}", "Energy (MWh)", "All outputs but those to stores, emissions and reserves."),
        ("capacity", "Capacity built", "Capacity (MW)", "Added units in service at the end of the horizon."),
        ("emissions", f"Emissions by {part}", "Net emission (t)", "Summed over all emission nodes."),
    ):
        amounts = {name: summary[subject] for name, summary in summaries.items()}
        yield from _stacked(subject, title, quantity, amounts, palette.__getitem__, note)


def _stacked(
    subject: str, title: str, quantity: str, amounts: dict[str, Amounts], colour: Callable[[str], str], note: str
) -> Iterator[Chart]:
    sizes: Amounts = defaultdict(float)
    for own in amounts.values():
        for part, amount in own.items():
            sizes[part] += abs(amount)
    parts = sorted((part for part in sizes if sizes[part] > 1e-6), key=lambda part: -sizes[part])
    if not parts or len(amounts) < 2:
        return
    groups = [(plain(part), colour(part), [part]) for part in parts]
    if len(parts) > _MOST_PARTS + 1:
        groups[_MOST_PARTS:] = [(f"{len(parts) - _MOST_PARTS:,} others", OTHERS, parts[_MOST_PARTS:])]
    data: list[Json] = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": [sum(own.get(part, 0.0) for part in members) for own in amounts.values()],
            "marker": {"color": fill},
            "hovertemplate": f"%{{x:{DIGITS}}}",
        }
        for name, fill, members in groups
    ]
    if any(value < 0 for trace in data for value in trace["x"]):
        totals = [sum(own.values()) for own in amounts.values()]
        marker = {"symbol": "diamond", "size": 10, "color": INK, "line": {"color": "#fff", "width": 1.5}}
        data.append({"type": "scatter", "mode": "markers", "name": "total", "x": totals, "marker": marker})
    layout = {
        "height": 90 + max((34 if len(amounts) <= 12 else 18) * len(amounts), 19 * len(data)),
        "barmode": "relative",
        "bargap": 0.35,
        "showlegend": True,
        "legend": {"traceorder": "normal"},
        "xaxis": axis(quantity),
        "yaxis": name_axis("Scenario", list(amounts)),
    }
    yield Chart("comparison", title, data, layout, note, subject)
