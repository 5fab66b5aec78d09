"""What units earn against what they cost, and how much wind and sun was left unused."""

from collections.abc import Iterator

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.accounts import Account, summed
from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, LEGEND_ABOVE, Chart, Json, axis, on_side
from spinelike._report.charts.assets import MOST_BARS
from spinelike._report.colours import ACCENT, MUTED, OTHERS, translucent
from spinelike._report.stored import Accounts
from spinelike._report.text import brief, percent, plain


def earnings(case: Case, accounts: Accounts) -> Iterator[Chart]:
    totals = summed(((unit, own) for (unit,), own in accounts["unit"].items()), case.groups.technology)
    shown, note = _largest({name: abs(own["revenue"]) + abs(own["cost"]) for name, own in totals.items()})
    if shown:
        revenue, cost, profit = (_column(totals, shown, measure) for measure in ("revenue", "cost", "profit"))
        data = [_bars("revenue", revenue, shown, ACCENT), _bars("cost", cost, shown, OTHERS)]
        ends = np.maximum(np.maximum(revenue, cost), 0)
        data.append(_labels(ends, [f"{'+' * bool(each > 0)}{brief(each)}" for each in profit]))
        low = min(revenue.min(), cost.min(), 0)
        layout = _layout(case, shown, axis("Money", range=[low, low + 1.25 * (ends.max() - low)]))
        note = "Revenue and inputs are at node prices. The number is the profit." + note
        yield Chart("earnings", "Revenue and cost", data, {**layout, "barmode": "group", "bargap": 0.25}, note)


def curtailment(case: Case, accounts: Accounts) -> Iterator[Chart]:
    totals = summed(((unit, own) for (unit, _), own in accounts["curtailment"].items()), case.groups.technology)
    shown, note = _largest({name: own["available"] for name, own in totals.items()})
    if shown:
        available, curtailed = (_column(totals, shown, measure) for measure in ("available", "curtailed"))
        colours = [case.technology_colour(name) for name in shown]
        data = [
            _bars("used", available - curtailed, shown, colours),
            _bars("curtailed", curtailed, shown, [translucent(colour, 0.35) for colour in colours]),
            _labels(available, [percent(share) for share in curtailed / available]),
        ]
        layout = _layout(case, shown, axis("Energy on offer (MWh)", range=[0, 1.25 * available.max()]))
        note = "Full colour was used, and pale was curtailed. The number is the share curtailed." + note
        yield Chart("curtailment", "Curtailment", data, {**layout, "barmode": "stack", "showlegend": False}, note)


def _column(totals: dict[str, Account], names: list[str], measure: str) -> Floats:
    return np.array([totals[name][measure] for name in names])


def _largest(sizes: dict[str, float]) -> tuple[list[str], str]:
    ranked = sorted((name for name in sizes if sizes[name] > 1e-6), key=lambda name: -sizes[name])
    return ranked[:MOST_BARS], f" These are the {MOST_BARS} largest of {len(ranked):,}." * (len(ranked) > MOST_BARS)


def _bars(name: str, values: Floats, names: list[str], colour: str | list[str]) -> Json:
    hover = {"customdata": [plain(each, 200) for each in names], "hovertemplate": f"%{{customdata}}<br>%{{x:{DIGITS}}}"}
    return {"type": "bar", "orientation": "h", "name": name, "x": values, "marker": {"color": colour}, **hover}


def _labels(ends: Floats, labels: list[str]) -> Json:
    text = {"text": [f"  {label}" for label in labels], "textposition": "middle right", "textfont": {"color": MUTED}}
    return {"type": "scatter", "mode": "text", "x": ends, "hoverinfo": "skip", "showlegend": False, **text}


def _layout(case: Case, names: list[str], xaxis: Json) -> Json:
    return {**on_side(names, "Technology" if case.groups.joins_units else "Unit", xaxis), "legend": LEGEND_ABOVE}
