"""How fast a flow may change."""

import numpy as np

from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, Numbers, at_most
from spinelike._timeline.grid import Grid


@rule(*UNIT_FLOWS, when=("ramp_up_limit", "start_up_limit"), uses="minimum_operating_point")
def ramp_up(flow: UnitFlow) -> Statements:
    """A flow rises no faster than its ramp allows, and a starting unit jumps at most to its start-up limit.

        flow − flow before + raising reserve ≤ capacity × [(start_up_limit − m) × units_started_up
            + m × (units_on − units_on before) + ramp_up_limit × (units_on before × Δ before + units_on × Δ) / 2]

    Here m is minimum_operating_point, and a limit that is not set is 1.
    """
    unit, t = flow.unit, flow.unit.grid
    rise = flow.energy(t) - flow.energy(t.before) + flow.reserve(t, raising=True)
    joined = unit.online(t) - unit.online(t.before)
    yield Rows(t, rise <= _allowance(flow, t, "ramp_up_limit", "start_up_limit", unit.started(t), joined))


@rule(*UNIT_FLOWS, when=("ramp_down_limit", "shut_down_limit"), uses="minimum_operating_point")
def ramp_down(flow: UnitFlow) -> Statements:
    """A flow falls no faster than its ramp allows, and a stopping unit drops at most from its shut-down limit.

        flow before − flow + lowering reserve ≤ capacity × [(shut_down_limit − m) × units_shut_down
            + m × (units_on before − units_on) + ramp_down_limit × (units_on before × Δ before + units_on × Δ) / 2]

    Here m is minimum_operating_point, and a limit that is not set is 1.
    """
    unit, t = flow.unit, flow.unit.grid
    fall = flow.energy(t.before) - flow.energy(t) + flow.reserve(t, raising=False)
    left = unit.online(t.before) - unit.online(t)
    yield Rows(t, fall <= _allowance(flow, t, "ramp_down_limit", "shut_down_limit", unit.stopped(t), left))


@rule(*UNIT_FLOWS, when=("max_gradient_up", "max_gradient_down"))
def gradient(flow: UnitFlow) -> Statements:
    """A flow changes by at most a share of the capacity of all units, online or not. A free start is not limited.

    −max_gradient_down × capacity × units × Δ ≤ flow − flow before ≤ max_gradient_up × capacity × units × Δ
    """
    t = flow.grid
    rise = flow.load(t) - flow.load(t.before)
    for parameter, change in (("max_gradient_up", rise), ("max_gradient_down", -rise)):
        if parameter in flow:
            installed = flow.finite(flow.rating(t), parameter) * flow.unit.count(t)
            limited = at_most(change, flow.limit(parameter, t) * t.duration, installed)
            yield Rows(t, limited.where(flow.parts[0].variable.known_before(t)), parameter)


def _allowance(flow: UnitFlow, t: Grid, ramp_name: str, jump_name: str, switched: Expr, change: Expr) -> Expr:
    unit = flow.unit
    minimum = flow.value("minimum_operating_point", t, default=0.0)
    ramp = flow.value(ramp_name, t, default=1.0)
    time_online = (unit.online(t.before) * t.before.duration + unit.online(t) * t.duration) / 2
    jump = _jump(flow, t, ramp_name, jump_name, minimum, ramp) if unit.switches else minimum
    capacity = flow.finite(flow.capacity(t), ramp_name if ramp_name in flow else jump_name)
    return capacity * ((jump - minimum) * switched + minimum * change + ramp * time_online)


def _jump(flow: UnitFlow, t: Grid, ramp_name: str, jump_name: str, minimum: Numbers, ramp: Numbers) -> Numbers:
    """A continuous unit can start and stop in the same slice, and so gain its jump without limit."""
    unit = flow.unit
    jump = flow.value(jump_name, t, default=1.0)
    if unit.is_discrete:
        return jump
    if jump_name not in flow and np.any(minimum + ramp < 1):
        # SpineOpt refuses this data. A jump to 1 would undo the one limit that was given.
        return minimum
    is_hindered = any(map(unit.is_nonzero, ("min_up_time", "min_down_time", "start_up_cost", "shut_down_cost")))
    if not is_hindered and np.any((jump > minimum) & (minimum + ramp * t.duration < 1)):
        cause = "as in SpineOpt, this linear unit gets round it by starting and stopping at once, for free"
        flow.warn(ramp_name, cause, "Make online_variable_type 'binary', 'integer' or 'none'.")
    return jump
