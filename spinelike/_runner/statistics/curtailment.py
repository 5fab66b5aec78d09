"""What the weather offered each unit, and how much of that was left unused."""

import numpy as np

from spinelike._data.outcome import TotalKey
from spinelike._formulation.parts.component import structural
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.unit import Unit
from spinelike._linear.expression import Numbers, all_finite
from spinelike._runner.statistics.accounts import Totals
from spinelike._runner.statistics.solved import SolvedWindow


def curtailment(solved: SolvedWindow) -> Totals:
    for unit in solved.model.units.values():
        for flow in _curtailable(unit):
            if all_finite(offered := _offered(flow)):
                t, values, hours = flow.grid, solved.values, solved.hours(flow.grid)
                available = offered * unit.available(t).evaluate(values, t.size)
                unused = np.maximum(available - flow.energy(t).evaluate(values, t.size), 0.0)
                for measure, rate in (("available", available), ("curtailed", unused)):
                    yield TotalKey("curtailment", "unit__to_node", flow.entity.elements, measure), float(rate @ hours)


def _offered(flow: UnitFlow) -> Numbers:
    """What one unit could give."""
    unit, t = flow.unit, flow.grid
    if "intermittent_supply" in flow:
        rated = flow if "unit_capacity" in flow else unit.rated_flow("intermittent_supply")
        return flow.value("intermittent_supply", t) * rated.capacity(t)
    return flow.capacity(t)


@structural
def _curtailable(unit: Unit) -> list[UnitFlow]:
    return [flow for flow in unit.flows if "intermittent_supply" in flow or _is_lost_unless_used(flow)]


def _is_lost_unless_used(flow: UnitFlow) -> bool:
    unit = flow.unit
    if "unit_capacity" not in flow or not flow.is_product or flow.node.is_nonzero("is_reserve_node"):
        return False
    varies = "unit_availability_factor" in unit or not isinstance(flow.entity.peek("unit_capacity"), float)
    return "curtailment_cost" in unit or (varies and not _needs_fuel(unit))


def _needs_fuel(unit: Unit) -> bool:
    return any(
        flow.is_nonzero("fuel_cost")
        or (flow.direction == "from_node" and (flow.node.is_balanced or flow.is_nonzero("vom_cost")))
        for flow in unit.flows
    )
