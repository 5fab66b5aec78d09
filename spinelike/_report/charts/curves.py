"""Each unit's input-output and efficiency curves from its parameters, with the solved points on them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, Chart, Json, axis
from spinelike._report.charts.assets import in_service
from spinelike._report.charts.ratios import Law, is_product, laws
from spinelike._report.colours import INK, translucent
from spinelike._report.text import moment, natural_order, plain
from spinelike._report.tracks import Branch, Points, Steps, Track
from spinelike._system.flows import FlowName, Flows, Tie

# Of the points in one cell of a grid this fine, one is drawn. An outlier has a cell to itself.
_CELLS, _MOST_POINTS = 80, 200
_MOST_ROWS = 6
_ROW_PIXELS, _GAP_PIXELS = 230, 70
_LINE_NAMES = {"fix": "by the parameters", "min": "limit by the parameters", "max": "limit by the parameters"}


class _Solved(NamedTuple):
    """A unit's flows and commitment at its coarsest steps, on each branch in turn."""

    flows: dict[FlowName, Floats]
    online: Floats
    starting: Floats
    steps: Steps


def curves(case: Case) -> Iterator[Chart]:
    by_unit: dict[str, list[Tie]] = {}
    for tie in Flows(case.system).ties():
        if tie.parameter == tie.ratio:
            by_unit.setdefault(tie.first.owner, []).append(tie)
    for unit in sorted(by_unit, key=natural_order):
        yield from _Curves(case, unit, by_unit[unit]).chart()


def _solved(case: Case, unit: str, names: list[FlowName], points: Points) -> _Solved:
    steps, members = points.steps, case.leaves("unit", unit)
    branches: Sequence[Branch | None] = case.branches or [None]

    def total(tracks: list[Track]) -> Floats:
        nothing = np.zeros(len(steps))
        return np.concatenate([sum((track.on(steps, each) for track in tracks), nothing) for each in branches])

    def results(name: str) -> list[Track]:
        return [track for member in members if (track := case.track(name, member))]

    if results("units_on"):
        online = total(results("units_on"))
    else:
        unavailable = total([case.value(case.system.find("unit", unit), "units_unavailable", points)])
        online = np.concatenate([in_service(case, "unit", unit, steps, each) for each in branches]) - unavailable
    flows = {name: total([part.track for part in case.parts(name)]) for name in names}
    return _Solved(flows, online, total(results("units_started_up")), steps)


class _Curves:
    def __init__(self, case: Case, unit: str, own: list[Tie]) -> None:
        self._case, self._unit = case, unit
        parts = {flow: case.parts(flow) for tie in own for flow in (tie.first, tie.second)}
        grids = [part.track.points for flows in parts.values() for part in flows]
        points = min(grids, key=lambda each: len(each.steps)) if grids else case.horizon
        self._solved = _solved(case, unit, list(parts), points)
        self._count = float(np.nanmax(in_service(case, "unit", unit, points.steps), initial=0.0)) or 1.0
        sizes = {
            flow: float(np.max(values, initial=0.0)) / self._count or 1.0 for flow, values in self._solved.flows.items()
        }
        self._pairs: dict[tuple[FlowName, FlowName], list[Law]] = {}
        for law in laws(case, own, points, sizes):
            # A ratio of zero, as for a fuel that emits nothing, has no curve to look at.
            if len(law.corners) == 2 and all(np.nan_to_num(values).any() for values in law.corners.values()):
                self._pairs.setdefault(self._axes(*law.corners), []).append(law)
        self._notes: dict[str, None] = {}
        self._named: set[str] = set()

    def _axes(self, first: FlowName, second: FlowName) -> tuple[FlowName, FlowName]:
        """x and y. An input is drawn against the output that it makes, whichever way the ratio is written."""
        return (first, second) if self._is_conversion(first, second) else (second, first)

    def _is_conversion(self, x: FlowName, y: FlowName) -> bool:
        is_fuel = y.direction == "from_node" and self._case.carries_energy(y.node)
        return x.owner == y.owner and is_product(self._case, x) and is_fuel

    def chart(self) -> Iterator[Chart]:
        pairs = sorted(self._pairs, key=lambda pair: not self._is_conversion(*pair))[:_MOST_ROWS]
        if not pairs:
            return
        height = len(pairs) * (_ROW_PIXELS + _GAP_PIXELS) - _GAP_PIXELS
        data: list[Json] = []
        layout: Json = {"height": height + 100, "hovermode": "closest", "showlegend": True, "margin": {"t": 40}}
        layout["legend"] = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
        for row, pair in enumerate(pairs):
            top = 1 - row * (_ROW_PIXELS + _GAP_PIXELS) / height
            data += self._row(row, *pair, layout, [max(top - _ROW_PIXELS / height, 0), top])
        if len(pairs) < len(self._pairs):
            self._notes[f"These are {len(pairs)} of its {len(self._pairs)} pairs of flows."] = None
        yield Chart("curve", f"Curves of {self._unit}", data, layout, " ".join(self._notes), self._unit)

    def _row(self, row: int, x: FlowName, y: FlowName, layout: Json, domain: list[float]) -> Iterator[Json]:
        own, solved = self._pairs[x, y], self._solved
        units, scale, basis = self._basis(own)
        converts = self._is_conversion(x, y)
        ratio_title = "Ratio of the two flows"
        if converts:
            has_more_inputs = any(
                other[0] == x and other[1] != y and self._is_conversion(*other) for other in self._pairs
            )
            ratio_title = "Output ÷ this input (%)" if has_more_inputs else "Efficiency (%)"
        x_title, y_title = (self._title(flow, basis) for flow in (x, y))
        panels = [str(number) if number > 1 else "" for number in (2 * row + 1, 2 * row + 2)]
        for panel, across, title in zip(panels, ([0, 0.45], [0.55, 1]), (y_title, ratio_title), strict=True):
            look = {"rangemode": "tozero", "hoverformat": DIGITS}
            layout[f"xaxis{panel}"] = axis(x_title, domain=across, anchor=f"y{panel}", **look)
            layout[f"yaxis{panel}"] = axis(title, domain=domain, anchor=f"x{panel}", **look)

        def both_panels(name: str, xs: Floats, ys: Floats, look: Json) -> Iterator[Json]:
            above, below = (100 * xs, ys) if converts else (ys, xs)
            ratio = above / np.where(np.abs(below) > 1e-6 * np.abs(below).max(), below, np.nan)
            for panel, values in zip(panels, (ys, ratio), strict=True):
                place = {
                    "xaxis": f"x{panel}",
                    "yaxis": f"y{panel}",
                    "legendgroup": name,
                    "showlegend": name not in self._named,
                }
                self._named.add(name)
                yield {"type": "scatter", "name": name, "x": xs, "y": values, "cliponaxis": False, **place, **look}

        for law in own:
            line = {"color": INK, "width": 1.5, "dash": "solid" if law.sense == "fix" else "dash"}
            for xs, ys in self._extremes(law.corners[x] * units, law.corners[y] * units):
                yield from both_panels(_LINE_NAMES[law.sense], xs, ys, {"mode": "lines", "line": line})

        xs, ys = solved.flows[x] * scale, solved.flows[y] * scale
        runs = np.isfinite(scale) & (np.abs(xs) + np.abs(ys) > 1e-6)
        starts = (solved.starting > 1e-6) & any(law.has_start_flow for law in own)
        if not runs.any() and self._case.parts(x):
            self._notes["It never runs, so there are no solved points."] = None
        colour = self._case.palette[self._unit]
        for name, chosen, marker in (
            (
                "solved",
                runs & ~starts,
                {"size": 8, "color": translucent(colour, 0.75), "line": {"color": "#fff", "width": 0.5}},
            ),
            (
                "solved, with start fuel",
                runs & starts,
                {"size": 9, "color": colour, "symbol": "diamond-open", "line": {"width": 2}},
            ),
        ):
            if len(kept := self._thinned(xs, ys, np.flatnonzero(chosen))):
                times = [moment(time) for time in solved.steps.start[kept % len(solved.steps)]]
                dots = {"mode": "markers", "marker": marker, "text": times, "hoverinfo": "x+y+text"}
                yield from both_panels(name, xs[kept], ys[kept], dots)

    def _basis(self, own: list[Law]) -> tuple[float, Floats, str]:
        """How many units the curve is drawn for, what brings each solved point to that many, and how to say so."""
        online = self._solved.online
        if not any(law.needs_commitment for law in own):
            return self._count, np.ones(len(online)), ""
        entity = self._case.system.get("unit", self._unit)
        is_cluster = entity.peek("online_variable_type") in ("integer", "binary") and not entity.peek(
            "units_switch_together"
        )
        units = 1.0 if is_cluster else self._count
        scale = units / np.where(online > 1e-4 * units, online, np.nan)
        if not np.any(np.abs(scale - 1) > 1e-6):
            return units, scale, ""
        if units == 1:
            return units, scale, " per unit online"
        self._notes["Where only a part of it is online, the solved point is scaled up to the whole."] = None
        return units, scale, ""

    def _title(self, flow: FlowName, basis: str) -> str:
        label = self._case.flow_label(flow.node, flow.direction)
        owner = "" if flow.owner == self._unit else f"{plain(flow.owner, 16)}: "
        return f"{owner}{label[0].upper()}{label[1:]} ({'t/h' if self._case.is_emission(flow.node) else 'MW'}{basis})"

    def _extremes(self, xs: Floats, ys: Floats) -> Iterator[tuple[Floats, Floats]]:
        """The curve, or if its parameters vary the lowest and the highest, with enough points to bend smoothly."""
        known = np.flatnonzero(np.isfinite(xs + ys).all(axis=0) & (xs.any(axis=0) | ys.any(axis=0)))
        if not len(known):
            return
        slope = np.arctan2(ys[:, known].sum(axis=0), xs[:, known].sum(axis=0)).round(9)
        order = known[np.lexsort((xs[-1, known], slope))]
        is_same_line = np.ptp(slope) == 0 and (len(xs) == 2 or np.ptp(xs[-1, known]) == 0)
        if not is_same_line:
            self._notes["Its parameters vary over time: the lowest and the highest curve are drawn."] = None
        corners = np.arange(len(xs))
        dense = np.linspace(0, len(xs) - 1, 16 * (len(xs) - 1) + 1)
        # Efficiency has no value at zero itself.
        dense = np.insert(dense, 1, 1e-3)
        for time in [order[-1]] if is_same_line else [order[0], order[-1]]:
            yield np.interp(dense, corners, xs[:, time]), np.interp(dense, corners, ys[:, time])

    def _thinned(self, xs: Floats, ys: Floats, chosen: Ints) -> Ints:
        def one_a_cell(cells: float) -> Ints:
            x, y = (np.rint(cells * each[chosen] / (np.abs(each[chosen]).max(initial=0) or 1)) for each in (xs, ys))
            return chosen[np.unique(x * 4 * cells + y, return_index=True)[1]]

        kept, cells = one_a_cell(1e6), float(_CELLS)
        while len(kept) > _MOST_POINTS:
            kept, cells = one_a_cell(cells), cells // 1.5
            self._notes["Of solved points that lie almost on each other, one is drawn."] = None
        return kept
