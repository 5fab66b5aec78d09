"""Holding a rolling window to what the one before it planned."""

import numpy as np

from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import ConnectionFlow, Flow
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Phase, Rows, Statements, rule
from spinelike._linear.expression import finite_or
from spinelike._timeline.calendar import after

_VARIABLES = ("units_on", "unit_flow", "connection_flow", "connection_intact_flow")


@rule(
    "unit",
    *UNIT_FLOWS,
    *CONNECTION_FLOWS,
    when=[f"{name}_non_anticipativity_time" for name in _VARIABLES],
    uses=[f"{name}_non_anticipativity_margin" for name in _VARIABLES],
    # A line's intact flow is made by another rule.
    phase=Phase.AGGREGATE,
)
def non_anticipativity(owner: Component) -> Statements:
    """From the second window on, the slices that start within the non_anticipativity_time keep to the plan.

        plan − non_anticipativity_margin ≤ units_on, or a flow ≤ plan + non_anticipativity_margin

    The plan is what the window before found for that time, in its look-ahead and in the same stochastic scenario.
    Slices beyond that look-ahead are not restricted. All other limits still hold.
    """
    if not owner.model.is_rolling:
        return
    for name in _VARIABLES:
        if f"{name}_non_anticipativity_time" in owner and (variable := _variable(owner, name)):
            yield from _held(owner, variable)
            if isinstance(owner, ConnectionFlow) and owner.owner.is_two_way:
                _check_counterflow(owner, f"{name}_non_anticipativity_time")


def _check_counterflow(flow: ConnectionFlow, parameter: str) -> None:
    line, (other_side,) = flow.owner, {"from_node", "to_node"} - {flow.direction}
    # The way back leaves where this flow arrives, or arrives where it leaves.
    back = (flow.model.flow(line, end, other_side if end == flow.node.name else flow.direction) for end in line.ends)
    if not any(parameter in each for each in back):
        cause = "the other direction of this lossless connection is not fixed, so a counterflow can undo the plan"
        flow.warn(parameter, cause, f"Set it on connection__{other_side} at '{flow.node.name}' too.")


def _variable(owner: Component, name: str) -> Variable | None:
    if isinstance(owner, Unit):
        return owner.on
    assert isinstance(owner, Flow)
    if name == "connection_intact_flow":
        return next((each for each in owner.model.variables if each.owner is owner and each.name == name), None)
    return None if owner.is_group else owner.variable


def _held(owner: Component, variable: Variable) -> Statements:
    t, window = variable.grid, variable.grid.clock.window
    time, margin_name = (f"{variable.name}_non_anticipativity_{part}" for part in ("time", "margin"))
    length, margin = owner[time], owner.limit(margin_name, t) if margin_name in owner else 0.0
    if window.is_first and length and t.kept is None:
        cause = "it has no effect, as no window looks ahead into the next"
        owner.warn(time, cause, "Make block_end, or window_duration, longer than roll_forward.")
    if (plan := owner.model.carry.plans.get((variable.name, variable.key))) is None:
        return
    planned, is_due = plan.mean_over(t), t.start < after(window.start, length)
    if (missed := is_due & np.isnan(planned) & (t.start < plan.end.max(initial=window.start))).any():
        when = t.clock.text(t.start[np.argmax(missed)])
        cause = (
            f"as in SpineOpt, it fixes nothing at {when}, "
            "because the previous window planned that time in other stochastic scenarios"
        )
        owner.warn(time, cause, "Make the first stochastic_scenario_end at least roll_forward plus this duration.")
    holds = is_due & ~np.isnan(planned) & np.isfinite(margin)
    low = high = finite_or(planned, 0.0)
    if variable.integer:
        # The mean of a finer plan need not be whole.
        low, high = np.floor(low + 1e-9), np.ceil(high - 1e-9)
    room = finite_or(margin, 0.0)
    is_fixed = np.equal(low - room, high + room)
    yield Rows(t, (variable(t) == low).where(holds & is_fixed), time)
    yield Rows(t, (variable(t) >= low - room).where(holds & ~is_fixed), time)
    yield Rows(t, (variable(t) <= high + room).where(holds & ~is_fixed), time)
