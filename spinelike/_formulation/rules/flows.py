"""Limits on the flows of units."""

import numpy as np

from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._formulation.economics.discounting import period_weight
from spinelike._formulation.model import Derived
from spinelike._formulation.parts.flow import Flow, UnitFlow
from spinelike._formulation.registry import Budget, Rows, Spending, Statements, declaration, rule
from spinelike._linear.expression import at_most, finite_or, total

_CUMULATED = {
    f"{bound}_total_cumulated_unit_flow_{direction}": sense
    for bound, sense in (("max", "<="), ("min", ">="))
    for direction in ("from_node", "to_node")
}


@declaration(*UNIT_FLOWS, *CONNECTION_FLOWS)
def flow_variable(flow: Flow) -> None:
    """A flow has a result even if no equation needs it."""
    flow.rate(flow.grid)


@rule(
    *UNIT_FLOWS,
    when="unit_capacity",
    uses=(
        "unit_availability_factor",
        "unit_conv_cap_to_flow",
        "number_of_units",
        "is_reserve_node",
        "upward_reserve",
        "downward_reserve",
    ),
)
def capacity(flow: UnitFlow) -> Statements:
    """A flow, with the reserve that could raise it, stays within the capacity of the units online.

    flow + raising reserve ≤ unit_capacity × unit_availability_factor × unit_conv_cap_to_flow × units_on
    """
    unit = flow.unit
    _report_capacity(flow)
    if not (flow.is_group or unit.on or unit.count_grids or unit.out_of_service):
        yield Rows(flow.grid, at_most(flow.rate(flow.grid), flow.capacity(flow.grid), unit.online(flow.grid)))
        return
    t = flow.model.timeline.finest([flow.grid, unit.grid])
    t = t if unit.on else unit.cut_at_investments(t)
    load = flow.online_load(t) + flow.reserve(t, raising=True)
    if not load.terms:
        if not (flow.non_spinning(raising=True) or flow.non_spinning(raising=False)):
            flow.warn("unit_capacity", "it limits nothing: this reserve cannot raise the flow", "Remove it.")
        return
    if unit.on and (gap := flow.model.timeline.first_gap(unit.grid, flow.grid)) is not None:
        cause = f"its commitment has no slice at {t.clock.text(gap)}, so it is offline then"
        unit.warn("", cause, "Give it blocks in units_on__temporal_block that cover those of its nodes.")
    yield Rows(t, at_most(load, flow.capacity(t), unit.online(t)))


def _report_capacity(flow: UnitFlow) -> None:
    unit = flow.unit
    values = (
        flow.entity.peek("unit_capacity"),
        flow.entity.peek("unit_conv_cap_to_flow"),
        unit.entity.peek("number_of_units"),
    )
    t = flow.grid
    if all(isinstance(value, float) for value in values):
        t = flow.model.timeline.finest(unit.count_grids or [t.whole])
    installed = unit.count(t) * finite_or(flow.rating(t), np.nan)
    flow.model.derived.append(Derived("unit_capacity", flow.key, t, installed))


@rule(*UNIT_FLOWS, when="minimum_operating_point", uses=("unit_capacity", "unit_conv_cap_to_flow"))
def minimum_load(flow: UnitFlow) -> Statements:
    """An online unit runs at this share of its capacity or more, even if its reserve is called on.

    flow − lowering reserve ≥ minimum_operating_point × unit_capacity × unit_conv_cap_to_flow
        × (units_on − nonspin_units_shut_down)
    """
    if flow.is_nonzero("minimum_operating_point") and not flow.is_non_spinning:
        unit = flow.unit
        t = flow.model.timeline.refined(flow.grid, unit.grid) if unit.on else unit.cut_at_investments(flow.grid)
        minimum = flow.value("minimum_operating_point", t) * flow.finite(flow.rating(t), "minimum_operating_point")
        offers = flow.non_spinning(raising=False)
        left = flow.online_load(t) - flow.reserve(t, raising=False) - total(offer.rate(t) for offer in offers)
        yield Rows(t, left >= minimum * (flow.unit.online(t) - total(offer.standing_by(t) for offer in offers)))


@rule(*UNIT_FLOWS, when="intermittent_supply", uses="intermittent_supply_sense")
def intermittent_supply(flow: UnitFlow) -> Statements:
    """A flow follows a capacity factor. The capacity is the flow's own, or else that of the unit's other flows.

    flow  (intermittent_supply_sense)  intermittent_supply × capacity × units available
    """
    rated, t = flow if "unit_capacity" in flow else flow.unit.rated_flow("intermittent_supply"), flow.grid
    offered = flow.value("intermittent_supply", t) * rated.finite(rated.capacity(t), "intermittent_supply")
    yield Rows(t, flow.rate(t).compared(flow["intermittent_supply_sense"], offered * flow.unit.available(t)))


@rule(*UNIT_FLOWS, when=("min_unit_flow", "fix_unit_flow"))
def group_flow_bounds(flow: UnitFlow) -> Statements:
    """At a node group, these bounds apply to the sum of the members' flows. At a single node, to the flow itself.

    flow ≥ min_unit_flow,  flow = fix_unit_flow
    """
    t = flow.grid
    if flow.is_group and "min_unit_flow" in flow:
        yield Rows(t, flow.rate(t) >= flow.value("min_unit_flow", t), "min_unit_flow")
    if flow.is_group and "fix_unit_flow" in flow:
        fixed = flow.value_or_nan("fix_unit_flow", t)
        yield Rows(t, (flow.rate(t) == finite_or(fixed, 0.0)).where(np.isfinite(fixed)), "fix_unit_flow")


@rule(*UNIT_FLOWS, when=_CUMULATED, uses="weigh_cumulated_flows")
def cumulated_flow(flow: UnitFlow) -> Statements:
    """The energy of a flow over the horizon is bounded, on each branch of the scenario tree.

    min_total_cumulated_unit_flow ≤ Σ flow × Δ × scenario weight ≤ max_total_cumulated_unit_flow

    With weigh_cumulated_flows, each slice also counts times its block's weight.
    """
    for parameter, sense in _CUMULATED.items():
        if parameter not in flow:
            continue
        if any((grid.probability != 1).any() for grid in flow.grids):
            cause = "as in SpineOpt, the flow on each branch counts times its stochastic scenario's weight"
            flow.warn(
                parameter,
                cause,
                "To limit each branch's unweighted total, model the limit as a store that the flow draws from.",
            )
        yield Budget(parameter, flow.grid, [_energy(part) for part in flow.parts], sense)


def _energy(flow: Flow) -> Spending:
    t = flow.grid
    repeats = t.on_every_path(t.slice_weights) * period_weight(flow, t)
    energy = flow.rate(t) * (t.duration * t.probability)
    if flow.model.system.model["weigh_cumulated_flows"]:
        return Spending(t, energy * repeats)
    return Spending(t, energy, repeats=repeats)
