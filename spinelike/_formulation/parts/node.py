"""A node, which may be a store or a group."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.variable import Bounds, Variable
from spinelike._linear.expression import Numbers, all_finite, finite_or
from spinelike._system.balances import is_balanced
from spinelike._system.entities import Entity
from spinelike._timeline.blocks import MAPPING
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel
    from spinelike._formulation.parts.flow import Flow

# The kinds of trade with the outside, each with its sign in the balance.
TRADES = {"stock": 1.0, "purchase": 1.0, "sale": -1.0}


class Node(Asset):
    noun = "storage"

    def __init__(self, model: "WindowModel", entity: Entity) -> None:
        super().__init__(model, entity)
        # The flows that have a variable at this very node.
        self.own_flows: list[Flow] = []

    @cached_property
    def structure(self) -> str | None:
        return self.model.assignments.structure(
            self.entity, "node__stochastic_structure", "model__default_stochastic_structure"
        )

    @cached_property
    def grid(self) -> Grid:
        assignments = self.model.assignments
        blocks = assignments.operating_blocks(self.entity, "node__temporal_block")
        if self.structure is None and self.own_flows and len(self.model.timeline.clock.tree.paths) > 1:
            cause = "it has no stochastic structure, so its flows are the same in every stochastic scenario"
            self.warn("", cause, "Name one in node__stochastic_structure or model__default_stochastic_structure.")
        return self.model.timeline.grid(blocks or assignments.spare_blocks(self.entity), self.structure)

    @cached_property
    def leaves(self) -> list["Node"]:
        return [self.model.nodes[leaf.name] for leaf in self.entity.leaves()]

    def flows(self, owner_class: str) -> list["Flow"]:
        """The flows of units or of connections at this node, or at a group's members."""
        return [
            flow for leaf in self.leaves for flow in leaf.own_flows if flow.owner.entity.entity_class == owner_class
        ]

    @cached_property
    def is_balanced(self) -> bool:
        return is_balanced(self.entity, self.model.assignments.pooled_nodes)

    @cached_property
    def trades(self) -> dict[str, Variable]:
        """What comes from outside or goes there, for each kind that has a price. The limit on its rate is its bound."""
        t = self.grid
        return {
            kind: Variable(self, f"node_{kind}", t, upper=self.limit(rate, t), upper_parameter=rate)
            for kind, rate in ((kind, f"max_{kind}_rate") for kind in TRADES)
            if f"{kind}_price" in self and self.is_balanced
        }

    @cached_property
    def shifts(self) -> tuple[Variable, Variable] | None:
        """The demand that shifting adds, and that it takes away."""
        if "dsm_delay" not in self or not self.is_balanced:
            return None
        t = self.grid
        up, down = (
            Variable(self, f"dsm_{way}", t, upper=self.limit(f"dsm_max_{way}", t), upper_parameter=f"dsm_max_{way}")
            for way in ("up", "down")
        )
        return up, down

    def demand(self, t: Grid) -> Numbers:
        """Its own demand and its share of its groups'."""
        demand = self.value("demand", t)
        if self.is_nonzero("fractional_demand"):
            for group in self.model.assignments.groups(self.entity):
                demand = demand + self.value("fractional_demand", t) * self.model.nodes[group.name].value("demand", t)
        return demand

    @cached_property
    def state(self) -> Variable | None:
        if not self["has_state"]:
            return None
        state = self._level("node_state", self.grid)
        if self.entity.peek("is_longterm_storage") and self.represented_blocks:
            start = min(self.model.timeline.blocks.slices[block].start[0] for block in self.represented_blocks)
            if self.grid.start[0] != start:
                # The initial level is that before the first period, and says nothing of a later block.
                state.initial_parameter = ""
        return state

    def highest_level(self, t: Points) -> Numbers:
        """Of one store. Infinite where it has no size."""
        size = self.limit("node_state_cap", t)
        usable = finite_or(size, 0.0) * self.value("node_availability_factor", t)
        return usable if all_finite(size) else usable + np.where(np.isfinite(size), 0.0, np.inf)

    @property
    def has_lowest_level(self) -> bool:
        has_share = "node_state_cap" in self and self.is_nonzero("node_state_min_factor")
        return has_share or self.is_nonzero("node_state_min")

    def lowest_level(self, t: Points) -> Numbers:
        """Of one store."""
        share = self.value("node_state_min_factor", t) if "node_state_cap" in self else 0.0
        return np.maximum(self.value("node_state_min", t), share * finite_or(self.limit("node_state_cap", t), 0.0))

    @property
    def has_capacity(self) -> bool:
        return self.is_nonzero("has_state") and "node_state_cap" in self

    @cached_property
    def represented_blocks(self) -> tuple[Entity, ...]:
        blocks = self.model.assignments.blocks(self.entity, "node__temporal_block", "model__default_temporal_block")
        return tuple(block for block in blocks if MAPPING in block)

    @cached_property
    def longterm_state(self) -> Variable | None:
        if not (self.state and self.represented_blocks and self["is_longterm_storage"]):
            return None
        grid = self.model.timeline.grid(self.represented_blocks, self.structure, unbroken=True)
        return self._level("node_state_longterm", grid)

    @cached_property
    def slack(self) -> tuple[Variable, Variable]:
        """What is missing from the balance, and what is spilt."""
        return Variable(self, "node_slack_pos", self.grid), Variable(self, "node_slack_neg", self.grid)

    @cached_property
    def pressure(self) -> Variable | None:
        return Variable(self, "node_pressure", self.grid) if self["has_pressure"] and not self.entity.members else None

    @cached_property
    def voltage_angle(self) -> Variable | None:
        return Variable(self, "node_voltage_angle", self.grid, lower=-np.inf) if self["has_voltage_angle"] else None

    @cached_property
    def ptdf_commodities(self) -> list[Entity]:
        """Its commodities that flow by power transfer distribution factors."""
        links = self.model.assignments.links("node__commodity", self.name)
        commodities = (self.model.system.get("commodity", link.elements[1]) for link in links)
        return [commodity for commodity in commodities if commodity.peek("commodity_physics") != "none"]

    @cached_property
    def injection(self) -> Variable:
        return Variable(self, "node_injection", self.grid, lower=-np.inf)

    def _level(self, name: str, grid: Grid) -> Variable:
        return Variable(self, name, grid, fixed_as="node_state", history_bounds=self._level_bounds)

    def _level_bounds(self, t: Points) -> Bounds:
        size = self.value_or_nan("node_state_cap", t)
        lowest = np.fmax(self.value_or_nan("node_state_min", t), self.value_or_nan("node_state_min_factor", t) * size)
        existing = self.value_or_nan("number_of_storages", t) if "number_of_storages" in self else self.existing(t)
        return lowest * existing, size * self.value_or_nan("node_availability_factor", t) * self.max_count(t)
