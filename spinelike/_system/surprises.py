"""Warnings about data that is valid but seldom meant."""

from collections.abc import Iterator

from spinelike._data.dataset import BASE, Dataset
from spinelike._data.shared_values import SHARED_VALUES, SharedValues
from spinelike._data.values import DAY, Duration, Series, Value
from spinelike._errors import Mistake, did_you_mean
from spinelike._system.entities import Entity, System
from spinelike._system.flaws import LeftOut, within
from spinelike._system.flows import FlowName, Flows, terms

_NOT_ENERGY = ("is_reserve_node", "is_throughput_node")


def outranking_base(dataset: Dataset, scenario: str) -> Iterator[Mistake]:
    """In Spine, Base is an alternative like any other."""
    if BASE in (alternatives := dataset.scenarios.get(scenario, []))[1:]:
        cause = f"it ranks {BASE} above '{alternatives[0]}', but here every other alternative always overrides {BASE}"
        yield Mistake(f"scenario '{scenario}'", cause, "Put values that should win into an alternative of their own.")


def empty_alternatives(dataset: Dataset, scenario: str) -> Iterator[Mistake]:
    """Naming an alternative creates it, so a misspelt one would give Base's numbers."""
    if listed := [name for name in dataset.scenarios.get(scenario, ()) if name != BASE]:
        filled = {key.alternative for key in dataset.values} | {key[2] for key in dataset.activity}
        for name in (name for name in listed if name not in filled):
            fix = did_you_mean(name, sorted(filled)) or "Give it values, or take it out of scenario_alternatives."
            yield Mistake(f"scenario '{scenario}'", f"its alternative '{name}' sets nothing", fix)


def unused_shared_values(dataset: Dataset, model: Entity, shared: SharedValues) -> Iterator[Mistake]:
    texts = {raw for key, raw in dataset.values.items() if isinstance(raw, str) and key.parameter != SHARED_VALUES}
    if unused := sorted(set(shared.entries).difference(*map(shared.names_in, texts))):
        more = f" or {len(unused) - 1} more of its names" if unused[1:] else ""
        cause = f"no value of any alternative refers to '{unused[0]}'{more}"
        yield model.mistake(SHARED_VALUES, cause, "Give the name as a parameter's value, or remove it.")


def short_repeats(entity: Entity, parameter: str, value: Value) -> Iterator[Mistake]:
    for series in within(value):
        if isinstance(series, Series) and series.repeat:
            period, step = int(series.times[-1] - series.times[0]), int(series.times[-1] - series.times[-2])
            if period != DAY and (meant := {DAY: "day", 7 * DAY: "week"}.get(period + step)):
                yield entity.mistake(
                    parameter,
                    f"the series repeats every {Duration(seconds=period)}, not every {meant}: "
                    "its last point only marks where the repeat begins",
                    f"Add a point one {meant} after the first.",
                )
                return


def untied_inputs(system: System, flows: Flows, left_out: LeftOut) -> Iterator[Mistake]:
    named = [flow for tie in flows.ties() if tie.parameter == tie.ratio for flow in (tie.first, tie.second)]
    named += [
        flow for term, flow in terms(system, "unit", "user_constraint") if term.peek("unit_flow_coefficient") != 0
    ]
    tied = {flow for name in named if name.direction == "from_node" for flow in flows.under(name)}
    # A ratio that was left out would make its input look untied.
    doubtful = {name for entity, _ in left_out if len(entity.elements) > 2 for name in entity.elements}
    not_energy = {node.name for node in system.all("node") if any(map(node.peek, _NOT_ENERGY))}
    producers = {flow.elements[0] for flow in system.all("unit__to_node") if flow.elements[1] not in not_energy}
    for flow in system.all("unit__from_node"):
        unit, node = flow.elements
        if flow in tied or unit not in producers or unit in doubtful or node in not_energy:
            continue
        # A group's flow is the sum of its members', which are judged one by one.
        if "intermittent_supply" not in flow and len(flows.under(FlowName("unit", unit, node, "from_node"))) == 1:
            yield flow.mistake(
                "",
                f"nothing ties this input to the other flows of unit '{unit}', which can run without it",
                "Give a ratio on unit__node__node, such as fix_ratio_out_in_unit_flow.",
            )
