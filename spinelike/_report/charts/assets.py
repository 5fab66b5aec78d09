"""How much there is of units, stores and connections, and how much of it was built."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._report.case import Case, is_visible, once_per_case
from spinelike._report.chart import DIGITS, Chart, Json, axis, held, on_side, over_time
from spinelike._report.colours import ACCENT, MUTED, OTHERS, translucent
from spinelike._report.text import number, plain
from spinelike._report.tracks import Branch, Points, Steps
from spinelike._system.entities import Entity

MOST_BARS = 25
_MOST_LAYERS = 24
_CLASS_OF = {"unit": "unit", "storage": "node", "connection": "connection"}
# For each noun: the chart's key, its title, what the axis of names lists, and the unit of size.
NOUNS = {
    "unit": ("capacity", "Capacity of units", "Unit", "MW"),
    "storage": ("storage_capacity", "Size of stores", "Store", "MWh"),
    "connection": ("connection_capacity", "Capacity of connections", "Connection", "MW"),
}


class Asset(NamedTuple):
    """Sizes are for each of the steps."""

    name: str
    # Which of its flows the size is that of.
    measured: str
    # The node of that flow, or the store itself.
    node: str
    steps: Steps
    existing: Floats
    built: Floats
    retired: Floats
    # Whether it could be built or retired.
    is_decided: bool


class Size(NamedTuple):
    """What there is of an asset or a group of them at the end of the horizon."""

    name: str
    detail: str
    colour: str
    existing: float
    built: float
    retired: float
    is_idle: bool

    @property
    def in_service(self) -> float:
        return self.existing + self.built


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


@once_per_case
def assets(case: Case, noun: str) -> list[Asset]:
    """Those of known size, the largest first. A unit or connection is measured by one flow, an output if possible."""
    found: dict[str, Asset] = {}
    for entity, measured, parameters in _rated(case, noun):
        name = entity.elements[0]
        added = case.track(f"{noun}s_invested_available", name)
        closed = case.track(f"{noun}s_retired", name)
        decided = added or closed
        if name in found or not (points := decided.points if decided else _operating_points(case, noun, name)):
            continue
        steps = points.steps
        existing = np.nan_to_num(_existing(case, noun, name, steps))
        built = added.on(steps) if added else np.zeros(len(steps))
        each = np.prod([case.value(entity, parameter, points).on(steps) for parameter in parameters], axis=0)
        # The size that was solved with holds even if the inputs have changed since.
        if solved := case.track(f"{noun}_capacity", *entity.elements, entity.entity_class.partition("__")[2]):
            whole = solved.where_known(steps)
            each = np.divide(whole, existing + built, out=each, where=(existing + built > 1e-9) & ~np.isnan(whole))
        if np.isfinite(each).all():
            each = each if decided else each.max()
            sizes = each * existing, each * built, each * (closed.on(steps) if closed else np.zeros(len(steps)))
            found[name] = Asset(name, measured, entity.elements[-1], steps, *sizes, is_decided=decided is not None)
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


def size_of(case: Case, noun: str, asset: Asset) -> Size:
    colour = case.palette[asset.name] if noun == "unit" else ACCENT
    existing, built, retired = (float(sizes[-1]) for sizes in (asset.existing, asset.built, asset.retired))
    return Size(asset.name, asset.measured, colour, existing, built, retired, _is_idle(case, noun, asset))


def capacity(case: Case) -> Iterator[Chart]:
    for noun, (kind, title, listed, _) in NOUNS.items():
        if noun != "unit" and not case.tracks(f"{noun}s_invested_available"):
            continue
        if sizes := [size_of(case, noun, asset) for asset in assets(case, noun)]:
            yield capacity_chart(case, noun, Chart(kind, title, [], {}, tab="all"), listed, sizes)
        for technology, units in case.groups.technologies.items() if noun == "unit" else ():
            if len(units) > 1 and (own := [size for size in sizes if case.groups.technology(size.name) == technology]):
                yield capacity_chart(
                    case, noun, Chart(kind, f"{title}: {technology}", [], {}, "", technology), listed, own
                )


def capacity_chart(
    case: Case, noun: str, chart: Chart, listed: str, found: list[Size], keys: dict[str, str] | None = None
) -> Chart:
    """`keys` are those of the charts that a click on a bar opens, by its name."""
    invests, retires = bool(case.tracks(f"{noun}s_invested_available")), any(size.retired > 1e-6 for size in found)
    note = "In service at the end of the horizon." + " Pale is existing, full colour is built." * invests
    note += " An empty bar is what has retired." * retires
    note += " The weighted mean of the stochastic branches." * ((invests or retires) and bool(case.branches))
    shown = found
    if len(found) > MOST_BARS:
        shown = sorted(found, key=lambda size: size.built + size.retired <= 1e-6)[:MOST_BARS]
        first = "what was built or retired, then " if retires else "what was built, then " * invests
        note += f" These are {MOST_BARS} of {len(found):,}: {first}the largest."
    existing, built, retired = np.array([(size.existing, size.built, size.retired) for size in shown]).T
    colours = [size.colour for size in shown]
    data = [
        _bars("existing", existing, shown, {"color": [translucent(each, 0.35 if invests else 1) for each in colours]})
    ]
    data += [_bars("built", built, shown, {"color": colours})] * invests
    data += [_bars("retired", retired, shown, {"color": "#fff", "line": {"color": colours, "width": 1}})] * retires
    if keys:
        chart.leads_to = {trace: [keys[size.name] for size in shown] for trace in range(len(data))}

    lengths = existing + built + retired
    # A stand-in of all but endless size would flatten the others.
    in_earnest = [length for size, length in zip(shown, lengths, strict=True) if not size.is_idle]
    widest = max(in_earnest) if 0 < 5 * max(in_earnest, default=0) < lengths.max() else lengths.max()
    note += " Bars that leave the chart are large and stand almost idle." * bool(widest < lengths.max())
    text = {
        "text": [f"  {_label(size)}" for size in shown],
        "textposition": "middle right",
        "textfont": {"color": MUTED},
    }
    data.append(
        {
            "type": "scatter",
            "mode": "text",
            "x": np.minimum(lengths, widest),
            "hoverinfo": "skip",
            "cliponaxis": False,
            **text,
        }
    )
    xaxis = axis(f"Capacity ({NOUNS[noun][3]})", range=[0, (1.7 if retires else 1.4) * float(widest) or 1])
    chart.data, chart.note = data, note + chart.note
    chart.layout = {**on_side([size.name for size in shown], listed, xaxis), "barmode": "stack", "showlegend": False}
    return chart


def _is_idle(case: Case, noun: str, asset: Asset) -> bool:
    if noun == "storage" or asset.built.any() or asset.retired.any():
        return False
    return all(flow.track.values.max() < asset.existing[-1] / 100 for flow in case.flows_of.get((noun, asset.name), ()))


def _label(size: Size) -> str:
    parts = [number(size.existing)] if size.existing or size.built < 1e-6 else []
    parts += [f"+ <b>{number(size.built)}</b>"] * (size.built >= 1e-6)
    parts += [f"({number(size.retired)} retired)"] * (size.retired >= 1e-6)
    return " ".join(parts)


def _bars(name: str, sizes: Floats, shown: list[Size], marker: Json) -> Json:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": sizes,
        "marker": marker,
        "customdata": [f"{plain(size.name, 200)} {size.detail}" for size in shown],
        "hovertemplate": f"%{{customdata}}<br>%{{x:{DIGITS}}}",
    }


def build_out(case: Case, most_steps: int) -> Iterator[Chart]:
    """The added capacity of units over time, where investments have several steps."""
    built = [asset for asset in assets(case, "unit") if is_visible(asset.built, 1.0)]
    if not any(np.ptp(asset.built) > 1e-6 for asset in built):
        return
    steps = max((asset.steps for asset in built), key=len).at_most(most_steps)
    summed: dict[str, Floats] = {}
    for asset in built:
        name = case.groups.technology(asset.name)
        size = asset.built[(np.searchsorted(asset.steps.start, steps.start, "right") - 1).clip(0)]
        summed[name] = summed.get(name, 0.0) + size
    layers = [(plain(name), case.technology_colour(name), size) for name, size in summed.items()]
    if len(layers) > _MOST_LAYERS + 1:
        others = [size for *_, size in layers[_MOST_LAYERS:]]
        layers[_MOST_LAYERS:] = [(f"{len(others):,} others", OTHERS, np.sum(others, axis=0))]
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
