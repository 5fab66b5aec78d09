"""A unit and its commitment."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from spinelike._formulation.assignments import Commitment
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.variable import Bounds, Variable
from spinelike._linear.expression import Expr
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel
    from spinelike._formulation.parts.flow import UnitFlow

_NEED_STARTS = frozenset(
    {
        "min_up_time",
        "min_down_time",
        "start_up_cost",
        "shut_down_cost",
        "start_up_offline_costs",
        "start_up_offline_times",
    }
)
_FLOWS_NEED_STARTS = frozenset({"ramp_up_limit", "ramp_down_limit", "start_up_limit", "shut_down_limit"})
_NEED_STATUS = frozenset({"units_on_cost", "fix_units_on", "units_on_non_anticipativity_time"})
_NEED_OUTAGES = frozenset({"scheduled_outage_duration", "fix_units_out_of_service"})


class Unit(Asset):
    """Commitment variables exist only when something calls for them; otherwise every unit counts as online."""

    noun = "unit"
    retired_as = "mothballed"

    def __init__(self, model: "WindowModel", entity: Entity) -> None:
        super().__init__(model, entity)
        self.flows: list[UnitFlow] = []

    @cached_property
    def grid(self) -> Grid:
        """The slices of its commitment. Lacking blocks or a stochastic structure, it takes the finest of its flows."""
        model, timeline = self.model, self.model.timeline
        blocks = model.assignments.operating_blocks(self.entity, "units_on__temporal_block")
        structure = model.assignments.structure(
            self.entity, "units_on__stochastic_structure", "model__default_stochastic_structure"
        )
        if not self.flows or (blocks and structure):
            return timeline.grid(blocks or model.assignments.spare_blocks(self.entity), structure)
        finest = timeline.finest(flow.grid for flow in self.flows)
        grid = timeline.grid(blocks, None) if blocks else finest
        return timeline.restructured(grid, (structure,) if structure else finest.structures)

    @cached_property
    def is_discrete(self) -> bool:
        return self["online_variable_type"] in ("integer", "binary")

    @property
    def has_capacity(self) -> bool:
        return any("unit_capacity" in flow for flow in self.flows) or self._has_ratio_by_units_on()

    @property
    def switches(self) -> bool:
        """Whether starts and stops are counted."""
        return self._commitment.has_starts

    @cached_property
    def on(self) -> Variable | None:
        return self._status("units_on", self._online_before) if self._commitment.has_status else None

    @property
    def _commitment(self) -> Commitment:
        known = self.model.assignments.commitment
        if self.entity not in known:
            is_allowed = self["online_variable_type"] != "none"
            switches = is_allowed and self._needs_starts()
            known[self.entity] = Commitment(switches, has_status=switches or (is_allowed and self._needs_status()))
        return known[self.entity]

    def _needs_starts(self) -> bool:
        return (
            self.is_discrete
            or not _NEED_STARTS.isdisjoint(self.entity.values)
            or any(not _FLOWS_NEED_STARTS.isdisjoint(flow.entity.values) for flow in self.flows)
            or self._is_linked_by("unit__node__node", "unit_start_flow")
            or self._is_linked_by("unit_flow__unit_flow", "start_flow")
            or self._is_linked_by("unit__user_constraint", "units_started_up_coefficient")
            or self._is_handed_down("units_started_up", "units_shut_down")
        )

    def _needs_status(self) -> bool:
        return (
            not _NEED_STATUS.isdisjoint(self.entity.values)
            or self.is_nonzero("units_switch_together")
            or self._has_outages
            or self._is_handed_down("units_on")
            or any(flow.is_non_spinning for flow in self.flows)
            or any(flow.is_nonzero("minimum_operating_point") for flow in self.flows)
            or self._is_linked_by("unit__user_constraint", "units_on_coefficient")
            or (self.investment is not None and self._gains_from_going_off())
        )

    @cached_property
    def _starts_and_stops(self) -> tuple[Variable, Variable]:
        return self._status("units_started_up"), self._status("units_shut_down")

    @property
    def starts(self) -> Variable | None:
        return self._starts_and_stops[0] if self.switches else None

    @property
    def stops(self) -> Variable | None:
        return self._starts_and_stops[1] if self.switches else None

    @property
    def _has_outages(self) -> bool:
        if self.entity.peek("outage_variable_type") == "none":
            return False
        return not _NEED_OUTAGES.isdisjoint(self.entity.values) or self._is_handed_down("units_out_of_service")

    def _is_handed_down(self, *variables: str) -> bool:
        """Whether a stage names one of these variables, for this unit or for all."""
        links = [
            *self.model.system.all("stage__output"),
            *self.model.assignments.links("stage__output__unit", self.name, 2),
        ]
        return any(link.elements[1] in variables for link in links)

    @cached_property
    def out_of_service(self) -> Variable | None:
        if not self._has_outages:
            return None
        kind = self["outage_variable_type"]
        upper = 1.0 if kind == "binary" else np.inf
        return Variable(self, "units_out_of_service", self.grid, upper=upper, integer=kind != "linear")

    def non_spinning(self, *, raising: bool) -> list["UnitFlow"]:
        """Its offers of non-spinning reserve that units would start for, or stop for."""
        return [flow for flow in self.flows if flow.is_non_spinning and flow.would_raise == raising]

    def whole_units(self, name: str, t: Grid, owner: Component | None = None) -> Variable:
        """A number of its units, of the same type as units_on."""
        upper = 1.0 if self["online_variable_type"] == "binary" else np.inf
        return Variable(owner or self, name, t, upper=upper, integer=self.is_discrete)

    def rated_flow(self, parameter: str) -> "UnitFlow":
        """The flow whose capacity is the unit's, as this parameter needs one."""
        rated = [flow for flow in self.flows if "unit_capacity" in flow]
        if len({(flow.entity.peek("unit_capacity"), flow.entity.peek("unit_conv_cap_to_flow")) for flow in rated}) != 1:
            found = "its flows have different ones" if rated else "none of its flows has one"
            cause = f"{parameter} needs the unit's capacity, and {found}"
            raise self.entity.error("", cause, "Set unit_capacity on the flow that has this parameter.")
        return rated[0]

    @cached_property
    def starting_flow(self) -> "UnitFlow | None":
        """The flow whose load the starting phase is measured by."""
        if not self["has_starting_phase"]:
            return None
        loaded = [flow for flow in self.flows if flow.is_nonzero("minimum_operating_point") and "unit_capacity" in flow]
        if len(loaded) != 1 or loaded[0].is_group or any("operating_points" in flow for flow in self.flows):
            cause = (
                "it needs one flow with both unit_capacity and minimum_operating_point, "
                "at a single node and not at a node group"
            )
            raise self.entity.error("has_starting_phase", cause, "Set both on just one flow, and no operating_points.")
        if not (self.is_discrete or self.is_nonzero("units_switch_together")) or not self.on:
            fix = "Make online_variable_type 'binary' or 'integer', or set units_switch_together."
            raise self.entity.error("has_starting_phase", "it needs a unit that is either on or off", fix)
        return loaded[0]

    def available(self, t: Grid) -> Expr:
        """How many units can be online."""
        unavailable = self.value("units_unavailable", t)
        available = self.count(t) - unavailable
        if self.retirement and np.any(unavailable):
            # Retired units take their share of the outages with them. Otherwise a plant with one could never close.
            existing = np.maximum(self.existing(t), unavailable)
            available += self.retirement.retired(t) * (np.ones(t.size) * unavailable / np.where(existing, existing, 1))
        if not self.out_of_service:
            return available
        return available - self.out_of_service(t) * np.where(unavailable, 0.0, np.ones(t.size))

    def has_integer_count(self, t: Points) -> bool:
        unavailable = self.value("units_unavailable", t)
        if self.retirement and np.any((unavailable > 0) & (unavailable < self.existing(t))):
            return False
        is_whole = not self.out_of_service or self.out_of_service.integer
        return is_whole and super().has_integer_count(t) and bool(np.all(unavailable == np.round(unavailable)))

    def online(self, t: Grid) -> Expr:
        return self.on(t) if self.on else self.available(t)

    def started(self, t: Grid) -> Expr:
        return self.starts.sum_starting_in(t) if self.starts else Expr()

    def stopped(self, t: Grid) -> Expr:
        return self.stops.sum_starting_in(t) if self.stops else Expr()

    def _status(self, name: str, history_bounds: Callable[[Points], Bounds] | None = None) -> Variable:
        upper = 1.0 if self["online_variable_type"] == "binary" else np.inf
        make = partial(Variable, upper=upper, integer=self.is_discrete, history_bounds=history_bounds)
        return make(self, name, self.grid, is_status=name == "units_on")

    def _online_before(self, _: Points) -> Bounds:
        """No more units were online than can exist, since each of them raises the ramp limit of the first slice."""
        return 0.0, 1.0 if self["online_variable_type"] == "binary" else float(np.max(self.max_count(self.grid)))

    def _is_linked_by(self, entity_class: str, parameter: str) -> bool:
        links = self.model.assignments.links(entity_class, self.name)
        return any(link.values.get(parameter, 0) != 0 for link in links)

    def _gains_from_going_off(self) -> bool:
        """A candidate may keep units offline. Unless that can pay, the variable would only slow the solver."""
        has_segments = any("operating_points" in flow for flow in self.flows)
        return "curtailment_cost" in self or has_segments or self._has_ratio_by_units_on()

    def _has_ratio_by_units_on(self) -> bool:
        links = self.model.assignments.links
        ratios = links("unit__node__node", self.name) + links("unit_flow__unit_flow", self.name)
        return any("units_on_coefficient" in parameter for ratio in ratios for parameter in ratio.values)
