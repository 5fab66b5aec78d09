"""Costs by type, and emissions by unit."""

from collections import defaultdict
from collections.abc import Iterator

from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, Chart, Json, axis, on_side
from spinelike._report.charts.assets import MOST_BARS
from spinelike._report.colours import ACCENT, ALARM, MUTED, OTHERS
from spinelike._report.text import brief, number, plain

_PENALTIES = "objective_penalties"


def cost_label(cost_type: str) -> str:
    return cost_type.replace("_om_", " O&M ").replace("start_up", "start-up").replace("_", " ")


def costs(by_type: dict[str, float]) -> Iterator[Chart]:
    ranked = sorted(by_type.items(), key=lambda item: -item[1])
    if bars := [(cost_label(name), cost, ALARM if name == _PENALTIES else ACCENT) for name, cost in ranked]:
        note = f"They add up to {number(sum(by_type.values()), 6)}." + " A negative cost is an income." * (
            ranked[-1][1] < 0
        )
        yield Chart("costs", "Cost by type", *_ranking(bars, "Cost type", "Cost (money)"), note)


def emitted(case: Case) -> dict[str, dict[str, float]]:
    """For each emission node, each unit's net flow to it over the horizon."""
    totals: dict[str, dict[str, float]] = {}
    for flow in case.flows:
        if flow.name.owner_class == "unit" and case.is_emission(flow.name.node):
            totals.setdefault(flow.name.node, defaultdict(float))[flow.name.owner] += flow.sign * flow.energy
    return totals


def emissions(case: Case) -> Iterator[Chart]:
    for node, by_unit in emitted(case).items():
        ranked = sorted(by_unit.items(), key=lambda item: -abs(item[1]))
        bars = [(unit, amount, case.palette[unit]) for unit, amount in ranked]
        if len(bars) > MOST_BARS + 1:
            bars[MOST_BARS:] = [
                (f"{len(bars) - MOST_BARS:,} other units", sum(bar[1] for bar in bars[MOST_BARS:]), OTHERS)
            ]
        note = f"They add up to {number(sum(by_unit.values()), 6)} t."
        yield Chart("emissions", f"Emissions to {node}", *_ranking(bars, "Unit", "Net emission (t)"), note, node)


def _ranking(bars: list[tuple[str, float, str]], listed: str, quantity: str) -> tuple[list[Json], Json]:
    names, values, colours = map(list, zip(*bars, strict=True))
    low, high = min(*values, 0), max(*values, 0)
    room = 0.3 * (high - low) or 1
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "marker": {"color": colours},
        "text": [brief(value) for value in values],
        "textposition": "outside",
        "textfont": {"color": MUTED},
        "cliponaxis": False,
        "customdata": [plain(name, 200) for name in names],
        "hovertemplate": f"%{{customdata}}<br>%{{x:{DIGITS}}}<extra></extra>",
    }
    xaxis = axis(quantity, range=[low - room * (low < 0), high + room])
    return [trace], on_side(names, listed, xaxis)
