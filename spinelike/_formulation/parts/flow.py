"""The flows of units and connections."""

from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from spinelike._catalogue.definitions import CONNECTION_FLOWS
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Bounds, Variable
from spinelike._linear.expression import Expr, Numbers, all_finite, total
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel

TIGHT = "use_tight_compact_formulations"


class Flow(Component):
    """A flow with a group on either side has no variable, and stands for the sum of its members' flows."""

    # The word in its parameters' names: unit_capacity, connection_availability_factor.
    noun: ClassVar[str]

    def __init__(self, model: "WindowModel", entity: Entity, owner: Asset) -> None:
        super().__init__(model, entity)
        self.owner = owner
        self.node: Node = model.nodes[entity.elements[1]]
        self.direction = entity.entity_class.partition("__")[2]
        self.key = (*entity.elements, self.direction)
        self.is_group = bool(owner.entity.members or self.node.entity.members)
        # +1 for a flow into the node.
        self.sign = 1.0 if self.direction == "to_node" else -1.0

    @property
    def asset(self) -> Asset:
        return self.owner

    @cached_property
    def parts(self) -> list["Flow"]:
        """The flows with variables that it adds up."""
        if not self.is_group:
            return [self]
        flows, entity_class = self.model.flows, self.entity.entity_class
        keys = (
            (entity_class, (owner.name, node.name)) for owner in self.owner.entity.leaves() for node in self.node.leaves
        )
        parts = [flows[key] for key in keys if key in flows]
        if not parts:
            fix = f"Give each member that takes part its own row in {entity_class}."
            raise self.entity.error(
                "",
                "it is a flow at a node group, which is the sum of the flows at the members, "
                "but no member has such a flow",
                fix,
            )
        return parts

    @cached_property
    def grid(self) -> Grid:
        return self.model.timeline.finest(part.grid for part in self.parts) if self.is_group else self.node.grid

    @property
    def grids(self) -> list[Grid]:
        return [part.grid for part in self.parts]

    @cached_property
    def variable(self) -> Variable:
        return Variable(self, f"{self.noun}_flow", self.grid, history_bounds=self._history_bounds)

    def rate(self, t: Grid) -> Expr:
        return total(part.variable(t) for part in self.parts) if self.is_group else self.variable(t)

    def rating(self, t: Points) -> Numbers:
        """The largest flow of one unit or connection, availability aside."""
        return _product(self.limit(f"{self.noun}_capacity", t), self.value(f"{self.noun}_conv_cap_to_flow", t))

    def capacity(self, t: Points) -> Numbers:
        """The largest flow of one unit or connection. Infinite where there is no limit."""
        return _product(self.rating(t), self.owner.value(f"{self.noun}_availability_factor", t))

    def finite(self, capacity: Numbers, parameter: str) -> Numbers:
        """A capacity that the parameter is a share of, and so cannot do without."""
        if not all_finite(capacity):
            cause = f"it needs a finite {self.noun}_capacity on this flow at all times"
            raise self.entity.error(parameter, cause, f"Set {self.noun}_capacity, or remove {parameter}.")
        return capacity

    def _history_bounds(self, t: Points) -> Bounds:
        capacity = f"{self.noun}_capacity"
        if capacity not in self or self.owner.investment:
            return 0.0, np.inf
        factor = self.value_or_nan(f"{self.noun}_conv_cap_to_flow", t) * self.owner.value_or_nan(
            f"{self.noun}_availability_factor", t
        )
        return 0.0, self.value_or_nan(capacity, t) * factor * self.owner.max_count(t)


class ConnectionFlow(Flow):
    noun = "connection"
    owner: Connection

    @cached_property
    def rated_by(self) -> Flow | None:
        """The flow whose capacity limits this one: itself, or any of a lossless bidirectional connection."""
        if "connection_capacity" in self:
            return self
        ends = self.owner.ends if self.owner.is_two_way else ()
        flows = (self.model.flow(self.owner, node, side) for side in ("from_node", "to_node") for node in ends)
        return next((flow for flow in flows if "connection_capacity" in flow), None)

    @cached_property
    def sharing_with(self) -> "ConnectionFlow | None":
        """The flow in the other direction at its node, if the two share their capacity."""
        study = self.model.system.model
        if not (study.peek(TIGHT) and (self.is_group or self.owner.investment) and self.rated_by):
            return None
        (opposite,) = {*CONNECTION_FLOWS} - {self.entity.entity_class}
        other = self.model.flows.get((opposite, self.entity.elements))
        return other if isinstance(other, ConnectionFlow) and other.rated_by and study[TIGHT] else None

    @cached_property
    def gas_direction(self) -> Variable:
        """1 where a pipe's gas may flow towards this flow's node."""
        return Variable(self, "binary_gas_connection_flow", self.grid, upper=1.0, integer=True)

    def rating(self, t: Points) -> Numbers:
        if self.owner.is_two_way and self.rated_by:
            return self.rated_by.limit("connection_capacity", t)
        return super().rating(t)

    def _history_bounds(self, t: Points) -> Bounds:
        return Flow._history_bounds(self.rated_by or self, t)


class Curve(NamedTuple):
    """A ratio whose answer depends on the order in which a flow's segments fill."""

    link: Component
    parameter: str
    is_convex: bool


class UnitFlow(Flow):
    noun = "unit"
    owner: Unit

    def __init__(self, model: "WindowModel", entity: Entity, owner: Unit) -> None:
        super().__init__(model, entity, owner)
        self.unit = owner
        # Filled in the phase DECLARE, in no set order.
        self.curves: list[Curve] = []

    @cached_property
    def variable(self) -> Variable:
        lower = self.value("min_unit_flow", self.grid)
        return Variable(
            self,
            "unit_flow",
            self.grid,
            lower=lower,
            history_bounds=self._history_bounds,
            lower_parameter="min_unit_flow",
        )

    @cached_property
    def segments(self) -> list[Variable]:
        """The parts of the flow between its operating points."""
        points = self["operating_points"]
        if points is None:
            return []
        if not isinstance(points, tuple | float):
            raise self.entity.error(
                "operating_points",
                "they vary with time or by scenario, but must be constant",
                "Give one list, such as [0.5, 1].",
            )
        count = len(points) if isinstance(points, tuple) else 1
        return [Variable(self, "unit_flow_op", self.grid, segment=segment) for segment in range(count)]

    @property
    def is_product(self) -> bool:
        """Whether it is an output that is wanted: neither an emission nor a measure of throughput."""
        kinds = ("is_emission_node", "is_throughput_node")
        return self.direction == "to_node" and not all(any(map(leaf.is_nonzero, kinds)) for leaf in self.node.leaves)

    @cached_property
    def starting(self) -> Variable | None:
        """The load of the units in their starting phase, if this flow measures it."""
        return Variable(self, "unit_starting_flow", self.grid) if self.unit.starting_flow is self else None

    def running(self, t: Grid) -> Expr:
        """The rate of the units online. That of an input or an emission leaves out the starting phase."""
        return self.rate(t) - self.starting(t) if self.starting and not self.is_product else self.rate(t)

    def online_load(self, t: Grid) -> Expr:
        """What the capacity and the minimum load of the units online apply to."""
        return self.running(t) if self.starting else self.energy(t)

    def load(self, t: Grid) -> Expr:
        """The energy, and the starting phase also where this flow yields nothing in it."""
        return self.energy(t) + self.starting(t) if self.starting and self.is_product else self.energy(t)

    def energy(self, t: Grid) -> Expr:
        """The rate less what is only held in reserve."""
        return total(part.variable(t) for part in self.parts if not part.node["is_reserve_node"])

    def reserve(self, t: Grid, *, raising: bool) -> Expr:
        """The spinning reserve that would raise this flow if called on, or lower it."""
        kind = "upward_reserve" if raising == (self.direction == "to_node") else "downward_reserve"
        parts = (part for part in self.parts if part.node["is_reserve_node"] and part.node[kind])
        return total(part.variable(t) for part in parts if not part.node["is_non_spinning"])

    @cached_property
    def is_non_spinning(self) -> bool:
        """Whether it is an offer of reserve from units that would start or stop."""
        node = self.node
        is_reserve = node.is_nonzero("is_non_spinning") and node["is_reserve_node"]
        return bool(is_reserve and not self.is_group and node["is_non_spinning"])

    @property
    def would_raise(self) -> bool:
        """Whether calling on this offer raises the unit's flow. A reserve that names no direction is upward."""
        is_upward = bool(self.node["upward_reserve"] or not self.node["downward_reserve"])
        return is_upward == (self.direction == "to_node")

    def non_spinning(self, *, raising: bool) -> list["UnitFlow"]:
        """The offers of non-spinning reserve among its parts."""
        if not (self.is_group or self.is_non_spinning):
            return []
        offers = (part for part in self.parts if isinstance(part, UnitFlow) and part.is_non_spinning)
        return [offer for offer in offers if offer.would_raise == raising]

    @cached_property
    def standing_by(self) -> Variable:
        """The units that would start, or stop, to deliver this non-spinning offer."""
        name = "nonspin_units_started_up" if self.would_raise else "nonspin_units_shut_down"
        return self.unit.whole_units(name, self.grid, self)

    def _history_bounds(self, t: Points) -> Bounds:
        return self.value_or_nan("min_unit_flow", t), np.inf if self.unit.on else super()._history_bounds(t)[1]


def _product(limit: Numbers, factor: Numbers) -> Numbers:
    """limit × factor, where no limit times zero is zero."""
    if isinstance(factor, float):
        return limit * factor if factor else 0.0
    return np.where(factor == 0, 0.0, limit) * factor
