"""Warnings about data that is valid but seldom meant."""

from collections.abc import Iterator

from spinelike._data.dataset import BASE, Dataset
from spinelike._data.values import DAY, Duration, Series, Value
from spinelike._errors import Mistake
from spinelike._system.entities import Entity, System
from spinelike._system.flaws import within
from spinelike._system.flows import FlowName, Flows, terms, ties


def outranking_base(dataset: Dataset, scenario: str) -> Iterator[Mistake]:
    """In Spine, Base is an alternative like any other."""
    if BASE in (alternatives := dataset.scenarios.get(scenario, []))[1:]:
        cause = f"it ranks {BASE} above '{alternatives[0]}', but {BASE} always lies under all"
        yield Mistake(f"scenario '{scenario}'", cause, "Put values that should win into an alternative of their own.")


def short_repeats(entity: Entity, parameter: str, value: Value) -> Iterator[Mistake]:
    for series in within(value):
        if isinstance(series, Series) and series.repeat:
            period, step = int(series.times[-1] - series.times[0]), int(series.times[-1] - series.times[-2])
            if period != DAY and (meant := {DAY: "day", 7 * DAY: "week"}.get(period + step)):
                yield entity.mistake(
                    parameter,
                    f"the series repeats every {Duration(seconds=period)}, not every {meant}: "
                    "its last point only closes the period",
                    f"Add a point one {meant} after the first.",
                )
                return


def untied_inputs(system: System, flows: Flows) -> Iterator[Mistake]:
    named = [flow for tie in ties(system) if tie.parameter == tie.ratio for flow in (tie.first, tie.second)]
    named += [
        flow for term, flow in terms(system, "unit", "user_constraint") if term.peek("unit_flow_coefficient") != 0
    ]
    tied = {flow for name in set(named) if name.direction == "from_node" for flow in flows.under(name)}

    def is_energy(flow: Entity) -> bool:
        return not system.get("node", flow.elements[1]).peek("is_reserve_node")

    producers = {flow.elements[0] for flow in system.all("unit__to_node") if is_energy(flow)}
    for flow in system.all("unit__from_node"):
        unit, node = flow.elements
        if flow in tied or unit not in producers or not is_energy(flow):
            continue
        # A group's flow is the sum of its members', which are judged one by one.
        if len(flows.under(FlowName("unit", unit, node, "from_node"))) == 1:
            yield flow.mistake(
                "",
                f"nothing ties this input to the other flows of unit '{unit}', which can run without it",
                "Give a ratio on unit__node__node, such as fix_ratio_out_in_unit_flow.",
            )
