"""The range of capacities over a scenario's several solutions, and the bounds of a decomposition closing."""

from collections.abc import Iterator, Sequence

import numpy as np

from spinelike._data.outcome import Iteration
from spinelike._errors import counted
from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, LEGEND_ABOVE, Chart, Json, axis, on_side
from spinelike._report.charts.assets import MOST_BARS, NOUNS, Size, assets, size_of
from spinelike._report.charts.technologies import named_apart, summed_sizes
from spinelike._report.colours import ACCENT, DEEP, INK, MUTED, translucent
from spinelike._report.text import number, plain

# The results that tell how much there is of each thing.
SIZING = frozenset({"unit_capacity", "units_retired", *(f"{noun}s_invested_available" for noun in NOUNS)})
# Of more solutions, only the range and the mean are drawn.
_MOST_DOTS = 200

# By noun, then by name.
Plan = dict[str, dict[str, Size]]


def plan_of(case: Case) -> Plan:
    """The sizes that were decided. A technology is summed before its range is taken, as its units may swap."""
    plan: Plan = {}
    for noun in NOUNS:
        decided = [asset for asset in assets(case, noun) if asset.is_decided]
        sizes = [size_of(case, noun, asset) for asset in decided]
        if case.groups.is_overview and noun != "connection":
            sizes = list(named_apart(summed_sizes(case, noun, decided)).values())
        plan[noun] = {size.name: size for size in sizes}
    return plan


def ranges(scenario: str, plans: dict[str, Plan], *, is_grouped: bool) -> Iterator[Chart]:
    """`plans` are by solution. One that has the scenario's own name is the least-cost solution of MGA."""
    for noun, (kind, title, listed, unit) in NOUNS.items() if len(plans) > 1 else ():
        found = {name: size for plan in plans.values() for name, size in plan[noun].items()}
        if not found:
            continue
        table = {
            name: [plan[noun][name].in_service if name in plan[noun] else 0.0 for plan in plans.values()]
            for name in found
        }
        names = sorted(table, key=lambda name: (-np.ptp(table[name]), -max(table[name])))[:MOST_BARS]
        sizes = np.array([table[name] for name in names])
        low, high = sizes.min(axis=1), sizes.max(axis=1)
        colours = [found[name].colour for name in names]
        labels = [
            number(a) if number(a) == number(b) else f"{number(a)} to {number(b)}"
            for a, b in zip(low, high, strict=True)
        ]
        bars = {"base": low, "x": high - low, "marker": {"color": [translucent(each, 0.45) for each in colours]}}
        quiet = {"hoverinfo": "skip", "showlegend": False}
        data: list[Json] = [{"type": "bar", "orientation": "h", "name": "range", "width": 0.6, **bars, **quiet}]
        points = {"type": "scatter", "mode": "markers", "cliponaxis": False}
        if len(plans) <= _MOST_DOTS:
            dots = {"x": sizes.ravel(), "y": np.repeat(np.arange(len(names)), len(plans)), "name": "a solution"}
            hover = {"customdata": [plain(name, 80) for name in plans] * len(names)}
            marker = {"symbol": "line-ns", "size": 12, "line": {"color": MUTED, "width": 1.5}}
            template = f"%{{customdata}}<br>%{{x:{DIGITS}}}<extra></extra>"
            data.append({**points, **dots, **hover, "marker": marker, "hovertemplate": template})
        name, middle = (
            ("least cost", sizes[:, list(plans).index(scenario)]) if scenario in plans else ("mean", sizes.mean(axis=1))
        )
        marker = {"symbol": "diamond", "size": 10, "color": INK, "line": {"color": "#fff", "width": 1}}
        data.append({**points, "name": name, "x": middle, "marker": marker, "hovertemplate": f"%{{x:{DIGITS}}}"})
        text = {"text": [f"   {each}" for each in labels], "textposition": "middle right", "textfont": {"color": MUTED}}
        data.append({**points, "mode": "text", "x": high, **text, **quiet})
        note = f"In service at the end of the horizon, over the {counted(len(plans), 'solution')} of {scenario}."
        note += " Only what may be built or retired is counted."
        note += " It is the range of the solutions found, and the whole may be wider." * (scenario in plans)
        note += f" These are the {MOST_BARS} widest of {len(found):,}." * (len(found) > MOST_BARS)
        xaxis = axis(f"Capacity ({unit})", range=[0, 1.45 * float(high.max()) or 1])
        layout = on_side(names, "Technology" if is_grouped and noun == "unit" else listed, xaxis)
        layout |= {"legend": LEGEND_ABOVE, "showlegend": True, "height": layout["height"] + 30}
        yield Chart(f"{kind}_range", f"{title}: range over the solutions", data, layout, note)


def bounds(iterations: Sequence[Iteration]) -> Iterator[Chart]:
    if not iterations:
        return
    numbers, lower, upper, seconds = np.array(iterations, dtype=float).T
    gap = 100 * np.abs(upper - lower) / np.where(upper != 0, np.abs(upper), np.nan)
    times = {"customdata": [number(each, 2) for each in seconds], "hovertemplate": "%{y:,.7~r} after %{customdata} s"}
    look = {"type": "scatter", "mode": "lines+markers", "x": numbers, "marker": {"size": 5}, **times}
    data: list[Json] = [
        {**look, "name": "upper bound", "y": upper, "line": {"color": DEEP[1]}},
        {**look, "name": "lower bound", "y": lower, "line": {"color": ACCENT}},
        # A gap of zero has no place on a logarithmic axis.
        {
            **look,
            "name": "gap",
            "y": np.where(gap > 1e-9, gap, np.nan),
            "line": {"color": INK},
            "xaxis": "x2",
            "yaxis": "y2",
        },
    ]
    note = "The upper bound is the cost of a plan that works, and the lower bound is what the master expects at best."
    if np.isfinite(gap[-1]):
        last = number(gap[-1] * (gap[-1] > 1e-9), 2)
        note += f" After {counted(len(numbers), 'iteration')}, the gap between them is {last}% of the upper bound."
    yaxis, known = axis("Cost (money)"), np.concatenate([lower, upper])
    known = known[np.isfinite(known)]
    # The first plans may cost many times the last, and would flatten the rest.
    reach = max(abs(upper[-1]), 2 * (upper[-1] - lower[-1]))
    if len(known) and 0 < len(near := known[np.abs(known - upper[-1]) <= 2 * reach]) < len(known):
        yaxis["range"] = [near.min() - 0.1 * reach, near.max() + 0.1 * reach]
        note += " The first bounds lie outside the chart."
    whole = {"dtick": 1} if len(numbers) <= 12 else {}
    layout = {
        "height": 330,
        "margin": {"t": 40},
        "hovermode": "x unified",
        "legend": LEGEND_ABOVE,
        "xaxis": axis("Iteration", domain=[0, 0.45], **whole),
        "yaxis": yaxis,
        "xaxis2": axis("Iteration", domain=[0.55, 1], anchor="y2", matches="x", **whole),
        "yaxis2": axis("Gap (%)", type="log", anchor="x2"),
    }
    yield Chart("bounds", "The bounds closing", data, layout, note)
