"""The starting phase, in which a unit uses inputs and emits but yields nothing."""

from collections.abc import Iterator

import numpy as np

from spinelike._formulation.part_load import AT_MINIMUM, efficiency
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.ramping import follows_known
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._formulation.rules.ratios import fixed_ratios
from spinelike._linear.expression import Numbers, finite_or
from spinelike._timeline.calendar import shift
from spinelike._timeline.grid import Grid


@rule("unit", when="has_starting_phase", uses="minimum_operating_point")
def starting_phase(unit: Unit) -> Statements:
    """Offline units can run up to their minimum load. Inputs and emissions follow this load; outputs do not.

    starting flow ≤ minimum_operating_point × capacity × (units available − units_on)
    """
    if (flow := unit.starting_flow) and flow.starting:
        t = unit.cut_at_investments(unit.model.timeline.finest([flow.grid, unit.grid]))
        yield Rows(t, flow.starting(t) <= _minimum_load(flow, t) * (unit.available(t) - unit.online(t)))


@rule("unit", when="start_time", uses=("max_gradient_up", "minimum_operating_point"))
def start_time(unit: Unit) -> Statements:
    """An offline unit needs start_time to reach its minimum load. An online one follows max_gradient_up, if set.

        load − load before ≤ capacity × Δ × [minimum_operating_point / start_time × (units − units_on before)
            + max_gradient_up × units_on before]

    The first slice is not limited if the load before it is not given.
    """
    if flow := unit.starting_flow:
        t = flow.grid
        was_on, share_of_start = (
            unit.online(t.before),
            (t.end - t.start) / (shift(t.start, unit["start_time"]) - t.start),
        )
        running = finite_or(flow.limit("max_gradient_up", t) * t.duration, 1.0) * flow.rating(t) * was_on
        starting = _minimum_load(flow, t) * share_of_start * (unit.count(t) - was_on)
        rise = flow.load(t) - flow.load(t.before)
        yield Rows(t, (rise <= running + starting).where(follows_known(flow, t)))


@rule("unit", when="has_output_ramp", uses=("max_gradient_up", "minimum_operating_point", "ratio_at_minimum_load"))
def output_ramp(unit: Unit) -> Statements:
    """An output cannot jump by more than its value in the first slice after the starting phase.

        output − output before ≤ ⌈m / (g × Δ)⌉ × g × Δ × capacity × units × ratio at minimum load × efficiency_factor

    Here m is minimum_operating_point and g is max_gradient_up. With m = 0.5 and g × Δ = 0.2, the load passes its
    minimum at 0.6 of capacity, so the output rises by at most its value at that load. This is urbs's case I where g × Δ
    divides m, case II where it is smaller than m, and case III where it is larger.
    """
    flow = unit.starting_flow
    if not (flow and "max_gradient_up" in flow and unit.is_nonzero("has_output_ramp")):
        return
    t = flow.grid
    step = flow.limit("max_gradient_up", t) * t.duration
    # The tolerance keeps 0.5 / 0.1 at five steps, whatever floating point makes of it.
    steps = np.maximum(np.ceil(flow.value("minimum_operating_point", t) / np.where(step > 0, step, np.inf) - 1e-9), 1)
    reached = finite_or(steps * step, 0.0) * flow.rating(t) * unit.count(t)
    for output, ratio in _outputs(unit, flow, t):
        limited = output.rate(t) - output.rate(t.before) <= ratio * efficiency(output, t) * reached
        holds = unit["has_output_ramp"] & np.isfinite(step) & follows_known(output, t)
        yield Rows(t, limited.where(holds), about=output)


def _minimum_load(flow: UnitFlow, t: Grid) -> Numbers:
    return flow.value("minimum_operating_point", t) * flow.finite(flow.rating(t), "has_starting_phase")


def _outputs(unit: Unit, loaded: UnitFlow, t: Grid) -> Iterator[tuple[UnitFlow, Numbers]]:
    """The outputs that follow the load, each with its ratio to it at minimum load."""
    if loaded.is_product:
        yield loaded, 1.0
    for link, ratio, first, second in fixed_ratios(unit):
        lowest = link.value(AT_MINIMUM if AT_MINIMUM in link else ratio, t)
        if second is loaded and first.is_product:
            yield first, lowest
        elif first is loaded and second.is_product and np.all(lowest > 0):
            yield second, 1 / lowest
