"""How much there is of units, stores and connections, and how much of it was built."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import Case, is_visible
from spinelike._report.chart import DIGITS, Chart, Json, axis, held, name_axis, over_time
from spinelike._report.colours import ACCENT, MUTED, OTHERS, translucent
from spinelike._report.text import number, plain
from spinelike._report.tracks import Branch, Points, Steps
from spinelike._system.entities import Entity

MOST_BARS = 25
_MOST_LAYERS = 24
_CLASS_OF = {"unit": "unit", "storage": "node", "connection": "connection"}
# For each noun: the chart's key, its title, what the axis of names lists, and the unit of size.
_CHARTS = {
    "unit": ("capacity", "Capacity of units", "Unit", "MW"),
    "storage": ("storage_capacity", "Size of stores", "Store", "MWh"),
    "connection": ("connection_capacity", "Capacity of connections", "Connection", "MW"),
}


class Asset(NamedTuple):
    """Sizes are for each of the steps."""

    name: str
    # Which of its flows the size is that of.
    measured: str
    steps: Steps
    existing: Floats
    built: Floats


def _existing(case: Case, noun: str, name: str, steps: Steps, branch: Branch | None = None) -> Floats:
    """Less those that have retired."""
    entity = case.system.find(_CLASS_OF[noun], name)
    if entity and f"number_of_{noun}s" not in entity and entity.values.get(f"candidate_{noun}s", 0) != 0:
        return np.zeros(len(steps))
    retired = case.track(f"{noun}s_retired", name)
    given = case.value(entity, f"number_of_{noun}s", case.points_of(steps)).values
    return given - retired.on(steps, branch) if retired else given


def in_service(case: Case, noun: str, name: str, steps: Steps, branch: Branch | None = None) -> Floats:
    """How many units, storages or connections there are, existing and added."""
    added = case.track(f"{noun}s_invested_available", name)
    return _existing(case, noun, name, steps, branch) + (added.on(steps, branch) if added else 0.0)


def assets(case: Case, noun: str) -> list[Asset]:
    """Those of known size, the largest first. A unit or connection is measured by one flow, an output if possible."""
    found: dict[str, Asset] = {}
    for entity, measured, parameters in _rated(case, noun):
        name = entity.elements[0]
        added = case.track(f"{noun}s_invested_available", name)
        decided = added or case.track(f"{noun}s_retired", name)
        if name in found or not (points := decided.points if decided else _operating_points(case, noun, name)):
            continue
        steps = points.steps
        existing = np.nan_to_num(_existing(case, noun, name, steps))
        built = added.on(steps) if added else np.zeros(len(steps))
        each = np.prod([case.value(entity, parameter, points).on(steps) for parameter in parameters], axis=0)
        # The size that was solved with holds even if the inputs have changed since.
        if solved := case.track(f"{noun}_capacity", *entity.elements, entity.entity_class.partition("__")[2]):
            each = np.divide(solved.on(steps), existing + built, out=each, where=existing + built > 1e-9)
        if np.isfinite(each).all():
            each = each if decided else each.max()
            found[name] = Asset(name, measured, steps, each * existing, each * built)
    return sorted(found.values(), key=lambda asset: -(asset.existing[-1] + asset.built[-1]))


def _rated(case: Case, noun: str) -> Iterator[tuple[Entity, str, list[str]]]:
    """The entities that give a size, each with the parameters whose product that is."""
    if noun == "storage":
        yield from ((node, "", ["node_state_cap"]) for node in case.system.all("node") if "node_state_cap" in node)
        return
    flows = [flow for side in ("to", "from") for flow in case.system.all(f"{noun}__{side}_node")]
    for flow in sorted(flows, key=lambda flow: not case.carries_energy(flow.elements[1])):
        if f"{noun}_capacity" in flow:
            measured = case.flow_label(flow.elements[1], flow.entity_class.partition("__")[2])
            yield flow, measured, [f"{noun}_capacity", f"{noun}_conv_cap_to_flow"]


def _operating_points(case: Case, noun: str, name: str) -> Points | None:
    if noun == "storage":
        return track.points if (track := case.track("node_state", name)) else None
    return next((flow.track.points for flow in case.flows_of.get((noun, name), ())), None)


def capacity(case: Case) -> Iterator[Chart]:
    for noun, (kind, title, listed, unit) in _CHARTS.items():
        found = assets(case, noun)
        invests = bool(case.tracks(f"{noun}s_invested_available"))
        if not found or not (invests or noun == "unit"):
            continue
        note = "In service at the end of the horizon." + " Pale is existing, full colour is built." * invests
        note += " The weighted mean of the stochastic branches." * (invests and bool(case.branches))
        note += " Retired units are left out." * bool(case.tracks(f"{noun}s_retired"))
        shown = found
        if len(found) > MOST_BARS:
            shown = sorted(found, key=lambda asset: asset.built[-1] <= 0)[:MOST_BARS]
            note += f" These are {MOST_BARS} of {len(found):,}: {'what was built, then ' * invests}the largest."
        existing, built = np.array([(asset.existing[-1], asset.built[-1]) for asset in shown]).T
        colours = [case.palette[asset.name] if noun == "unit" else ACCENT for asset in shown]
        data = [_bars("existing", existing, shown, [translucent(each, 0.35 if invests else 1) for each in colours])]
        data += [_bars("built", built, shown, colours)] if invests else []

        sizes = existing + built
        # A stand-in of all but endless size would flatten the others.
        in_earnest = [size for asset, size in zip(shown, sizes, strict=True) if not _is_idle(case, noun, asset)]
        widest = max(in_earnest) if 0 < 5 * max(in_earnest, default=0) < sizes.max() else sizes.max()
        note += " Bars that leave the chart are of large units that stand almost idle." * bool(widest < sizes.max())
        labels = [f"  {_label(*pair)}" for pair in zip(existing, built, strict=True)]
        text = {"mode": "text", "text": labels, "textposition": "middle right", "textfont": {"color": MUTED}}
        data.append(
            {"type": "scatter", "x": np.minimum(sizes, widest), "hoverinfo": "skip", "cliponaxis": False, **text}
        )
        layout = {
            "height": 90 + 26 * len(shown),
            "barmode": "stack",
            "showlegend": False,
            "xaxis": axis(f"Capacity ({unit})", range=[0, 1.4 * float(widest) or 1]),
            "yaxis": name_axis(listed, [asset.name for asset in shown]),
        }
        yield Chart(kind, title, data, layout, note)


def _is_idle(case: Case, noun: str, asset: Asset) -> bool:
    if noun != "unit" or asset.built.any():
        return False
    return all(flow.track.values.max() < asset.existing[-1] / 100 for flow in case.flows_of.get((noun, asset.name), ()))


def _label(existing: float, built: float) -> str:
    if built < 1e-6:
        return number(existing)
    return f"{number(existing)} + <b>{number(built)}</b>" if existing else f"+ <b>{number(built)}</b>"


def _bars(name: str, sizes: Floats, shown: list[Asset], colours: list[str]) -> Json:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": sizes,
        "marker": {"color": colours},
        "customdata": [f"{plain(asset.name, 200)} {asset.measured}" for asset in shown],
        "hovertemplate": f"%{{customdata}}<br>%{{x:{DIGITS}}}",
    }


def build_out(case: Case, most_steps: int) -> Iterator[Chart]:
    """The added capacity of units over time, where investments have several steps."""
    built = [asset for asset in assets(case, "unit") if is_visible(asset.built, 1.0)]
    if not any(np.ptp(asset.built) > 1e-6 for asset in built):
        return
    steps = max((asset.steps for asset in built), key=len).at_most(most_steps)
    sizes = [asset.built[(np.searchsorted(asset.steps.start, steps.start, "right") - 1).clip(0)] for asset in built]
    layers = [(plain(asset.name), case.palette[asset.name], size) for asset, size in zip(built, sizes, strict=True)]
    if len(layers) > _MOST_LAYERS + 1:
        others = sizes[_MOST_LAYERS:]
        layers[_MOST_LAYERS:] = [(f"{len(others):,} other units", OTHERS, np.sum(others, axis=0))]
    look = {"type": "scatter", "stackgroup": "built", "mode": "lines"}
    data = [
        {
            **look,
            "name": name,
            "y": held(size),
            "line": {"shape": "hv", "width": 0, "color": colour},
            "fillcolor": colour,
        }
        for name, colour, size in layers
    ]
    layout = {"yaxis": axis("Added capacity (MW)", hoverformat=DIGITS), "showlegend": True, "margin": {}, "height": 280}
    chart = Chart(
        "capacity_over_time", "Added capacity in service", data, layout, "What has been built and not yet retired."
    )
    yield over_time(chart, steps)
