"""Storage levels, prices and commitment over time."""

from collections.abc import Collection, Iterator

import numpy as np

from spinelike._data.dataset import Elements
from spinelike._data.values import Floats
from spinelike._report.case import Case
from spinelike._report.chart import DIGITS, Chart, Json, axis, held, name_axis, over_time
from spinelike._report.charts.assets import in_service
from spinelike._report.charts.dispatch import nodes_by_interest
from spinelike._report.colours import ACCENT, DEEP, in_turn, translucent
from spinelike._report.text import natural_order, plain
from spinelike._report.tracks import Branch, Steps, Track, finest, total

# More lines than this wait in the legend.
_MOST_LINES = 8
_MOST_ROWS = 120
_LEVELS = {
    "node_state": ("storage", "Storage levels"),
    "node_state_longterm": ("storage_longterm", "Long-term storage levels, through the represented periods"),
}
_METHODS = {
    "integers fixed": " Integer decisions were held fixed to find it.",
    "decomposition": " It comes from a decomposition, so it is right on average and can be off in single hours.",
}
_WAITING = " Click a name in the legend to show or hide its line."


def storage(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    for result, (kind, title) in _LEVELS.items():
        if not (tracks := case.tracks(result)):
            continue
        steps = finest(tracks.values()).at_most(most_steps)
        # A slope across a hole would show a change that was never modelled.
        shape = "vh" if len(steps.holes) else "linear"
        data: list[Json] = []
        relative = _relative(case, result)
        largest_first = sorted(tracks.items(), key=lambda item: -item[1].values.max())
        for number, (((node,), track), colour) in enumerate(zip(largest_first, in_turn(DEEP), strict=False)):
            look = {"type": "scatter", "legendgroup": str(number), "visible": number < _MOST_LINES or "legendonly"}
            filled = {"fill": "tozeroy", "fillcolor": translucent(colour, 0.1)} if len(tracks) == 1 else {}
            line = {
                "mode": "lines+markers" if len(steps) <= 48 else "lines",
                "line": {"color": colour, "width": 1.8, "shape": shape},
            }
            level = _level(track, steps, branch)
            data.append({**look, **filled, **line, "name": plain(node), "y": level, "marker": {"size": 5}})
            entity = case.system.find("node", node)
            each = case.value(entity, "node_state_cap", track.points).on(steps, branch)
            size = each * in_service(case, "storage", node, steps, branch)
            if np.isfinite(each).all() and size.any() and (node,) not in relative:
                line = {"mode": "lines", "line": {"color": colour, "width": 1, "dash": "dot", "shape": "vh"}}
                data.append({**look, **line, "name": f"size of {plain(node)}", "y": size, "showlegend": False})
        note = "Levels at the end of each step." + " A dotted line is the store's size." * (len(data) > len(tracks))
        if relative:
            note += (
                " A long-term store has here only its course within each period, and its true level in the next chart."
            )
        layout = {"yaxis": axis("Level (MWh)", hoverformat=DIGITS, rangemode="tozero"), "showlegend": True}
        chart = Chart(kind, title, data, layout, note + _WAITING * (len(tracks) > _MOST_LINES), tab="each store")
        yield over_time(chart, steps, at_ends=True)


def summed_storage(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    for result, (kind, title) in _LEVELS.items() if case.groups.is_overview else ():
        kinds: dict[str, list[Track]] = {}
        for key, track in case.tracks(result).items():
            if key not in _relative(case, result):
                kinds.setdefault(case.groups.network(key[0]), []).append(track)
        if any(len(own) > 1 for own in kinds.values()):
            note = "Levels at the end of each step, summed over the stores of a kind."
            note += " Long-term stores are in the next chart." * bool(_relative(case, result))
            yield _summed_levels(Chart(kind, title, [], {}, note, "kinds", tab="by kind"), kinds, branch, most_steps)


def _summed_levels(chart: Chart, kinds: dict[str, list[Track]], branch: Branch | None, most_steps: int) -> Chart:
    steps = finest(track for own in kinds.values() for track in own).at_most(most_steps)
    levels = {name: np.sum([_level(track, steps, branch) for track in own], axis=0) for name, own in kinds.items()}
    names = sorted(levels, key=lambda name: -np.nan_to_num(levels[name]).max())
    look = {"width": 1.8, "shape": "vh" if len(steps.holes) else "linear"}
    chart.data = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": plain(name),
            "y": levels[name],
            "line": {"color": colour, **look},
            "visible": name in names[:_MOST_LINES] or "legendonly",
        }
        for name, colour in zip(names, in_turn(DEEP), strict=False)
    ]
    chart.layout = {"yaxis": axis("Level (MWh)", hoverformat=DIGITS, rangemode="tozero"), "showlegend": True}
    chart.note += _WAITING * (len(names) > _MOST_LINES)
    return over_time(chart, steps, at_ends=True)


def _relative(case: Case, result: str) -> Collection[Elements]:
    """The stores for which this result is only the course within a representative period."""
    return case.tracks("node_state_longterm") if result == "node_state" else ()


def _level(track: Track, steps: Steps, branch: Branch | None) -> Floats:
    if steps.averaged_to:
        return track.on(steps, branch, np.nan)
    # A level is known at the ends of its own steps, and moves evenly between them.
    own = track.points.steps
    return np.asarray(np.interp(steps.end, own.end, track.on(own, branch), left=np.nan, right=np.nan))


def network_prices(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    for name, nodes in case.networks() if case.groups.is_overview else ():
        found = ((node, case.track("node_price", node)) for node in nodes if not case.is_store(node))
        tracks = {node: track for node, track in found if track and np.isfinite(track.values).any()}
        if len(tracks) < 2:
            continue
        steps = finest(tracks.values()).at_most(most_steps)
        by_node = np.ma.masked_invalid([track.on(steps, branch, np.nan) for track in tracks.values()])
        demands = np.array([total(filter(None, [case.track("node_demand", node)]), steps, branch) for node in tracks])
        weights = np.where(demands.max(axis=0) > 0, demands.clip(min=0), 1.0)
        edge = {"line": {"shape": "hv", "width": 0.5, "color": ACCENT}}
        lines = (
            ("highest", by_node.max(axis=0), edge),
            ("lowest", by_node.min(axis=0), {**edge, "fill": "tonexty", "fillcolor": translucent(ACCENT, 0.18)}),
            ("mean", np.ma.average(by_node, 0, weights), {"line": {"shape": "hv", "width": 2, "color": DEEP[0]}}),
        )
        data = [
            {"type": "scatter", "mode": "lines", "name": label, "y": held(np.ma.filled(values, np.nan)), **look}
            for label, values, look in lines
        ]
        note = f"The range over {len(tracks):,} nodes, and their mean, weighted by demand while there is any."
        layout = {"yaxis": axis("Price (money/MWh)", hoverformat=DIGITS, rangemode="tozero"), "showlegend": True}
        note += _METHODS.get(case.price_method or "", "")
        yield over_time(Chart("prices", f"Prices in {name}", data, layout, note, name), steps)


def prices(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    found = ((node, case.track("node_price", node)) for node in nodes_by_interest(case))
    tracks = {node: track for node, track in found if track and np.isfinite(track.values).any()}
    if not tracks:
        return
    steps = finest(tracks.values()).at_most(most_steps)
    shown = ([node for node in tracks if case.demand(node) > 0] or list(tracks))[:_MOST_LINES]
    data = [
        {
            "type": "scatter",
            "name": plain(node),
            "y": held(track.on(steps, branch, np.nan)),
            "mode": "lines",
            "line": {"shape": "hv", "color": colour, "width": 1.6},
            "visible": node in shown or "legendonly",
        }
        for (node, track), colour in zip(tracks.items(), in_turn(DEEP), strict=False)
    ]
    note = "The cost of one more MWh demanded at the node."
    note += _METHODS.get(case.price_method or "", "") + _WAITING * (len(shown) < len(tracks))
    layout = {"yaxis": axis("Price (money/MWh)", hoverformat=DIGITS, rangemode="tozero"), "showlegend": True}
    yield over_time(Chart("prices", "Prices", data, layout, note, tab="each node"), steps)


def commitment(case: Case, branch: Branch | None, most_steps: int) -> Iterator[Chart]:
    tracks = {key[0]: track for result in ("units_on", "unit_status") for key, track in case.tracks(result).items()}
    # A candidate has units_on without any commitment. If it stays as it is, there is nothing to see.
    idle = {key[0] for key in case.tracks("units_invested").keys() - case.tracks("units_started_up").keys()}
    tracks = {unit: track for unit, track in tracks.items() if unit not in idle or np.ptp(track.values) > 0}
    if not tracks:
        return
    units = sorted(tracks, key=natural_order)[:_MOST_ROWS]
    steps = finest(tracks[unit] for unit in units).at_most(most_steps)
    data = [
        {
            "type": "heatmap",
            "name": plain(unit),
            "y": [row - 0.38, row + 0.38],
            "z": tracks[unit].on(steps, branch, np.nan)[np.newaxis],
            "zmin": 0,
            "zmax": max(float(tracks[unit].values.max()), 1.0),
            "colorscale": [[0, "#f3f5f7"], [1, case.palette[unit]]],
            "showscale": False,
            "hovertemplate": "%{x}<br>%{z:,.3~f} online",
        }
        for row, unit in enumerate(units)
    ]
    note = "Full colour is the most of that unit that is ever online, and pale grey is off."
    if len(units) < len(tracks):
        note += f" These are the first {len(units)} of {len(tracks):,} units; result_units_on has all."
    row_pixels = 30 if len(units) <= 10 else 17
    layout = {
        "height": 100 + row_pixels * len(units),
        "yaxis": name_axis("Unit", units, side="right"),
        "hovermode": "closest",
    }
    yield over_time(Chart("commitment", "Commitment", data, layout, note), steps)
