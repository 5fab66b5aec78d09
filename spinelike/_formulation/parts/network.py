"""The lossless two-way lines between the nodes of a commodity that flows by distribution factors."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.line import lossless_lines
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.expression import Expr, Numbers, total
from spinelike._timeline.calendar import after
from spinelike._timeline.grid import Grid

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel

Flags = NDArray[np.bool_]
# A smaller distribution factor is what rounding leaves of 0.
NOISE = 1e-9


class AfterOutage(Component):
    """A line or one of its flows, while another line is out."""

    def __init__(self, subject: Connection | Flow, outage: Connection) -> None:
        super().__init__(subject.model, subject.entity)
        self.subject, self.outage = subject, outage
        self.key = (subject.asset.name, "without", outage.name)

    @property
    def asset(self) -> Connection:
        return self.model.connections[self.key[0]]


class Network:
    """Lines and nodes are known by their positions. A topology is a set of lines that are in service together."""

    def __init__(self, commodity: Component) -> None:
        self.commodity = commodity
        self.model: WindowModel = commodity.model
        nodes = (node for node in self.model.nodes.values() if commodity.entity in node.ptdf_commodities)
        self.nodes = [node for node in nodes if not node.entity.members]
        position = {node: number for number, node in enumerate(self.nodes)}
        self.lines = [line for line in lossless_lines(self.model) if line.start in position and line.end in position]
        self.starts = np.array([position[line.start] for line in self.lines], dtype=np.int64)
        self.ends = np.array([position[line.end] for line in self.lines], dtype=np.int64)
        self.is_monitored = np.array([line.connection["connection_monitored"] for line in self.lines], dtype=bool)

    @classmethod
    def of(cls, commodity: Component) -> "Network | None":
        """None unless a monitored line follows the commodity's physics."""
        networks = commodity.model.networks
        if commodity.name not in networks:
            networks[commodity.name] = cls(commodity)
        network = networks[commodity.name]
        return network if network.is_monitored.any() and commodity["commodity_physics"] != "none" else None

    @cached_property
    def grid(self) -> Grid:
        return self.model.timeline.coarsest(node.grid for node in self.nodes)

    @cached_property
    def holds(self) -> Flags:
        """The slices in which the physics hold."""
        t, length = self.grid, self.commodity["commodity_physics_duration"]
        return np.ones(t.size, dtype=bool) if length is None else t.end <= after(t.clock.window.start, length)

    @cached_property
    def in_service(self) -> Flags:
        """By line and slice. A candidate counts as built."""
        t, flags = self.grid, np.empty((len(self.lines), self.grid.size), dtype=bool)
        for number, (connection, _, _) in enumerate(self.lines):
            exists = bool(connection.investment) | (connection.existing(t) > 0)
            flags[number] = exists & (connection.value("connection_availability_factor", t) > 0)
        return flags

    @cached_property
    def _topologies(self) -> tuple[Flags, Ints]:
        varying = self.in_service[self.in_service.any(axis=1) & ~self.in_service.all(axis=1)]
        if not len(varying):
            return self.in_service[:, :1].T, np.zeros(self.grid.size, dtype=np.int64)
        _, first, at = np.unique(varying, axis=1, return_index=True, return_inverse=True)
        return self.in_service[:, first].T, at.ravel()

    @property
    def topologies(self) -> Flags:
        """By topology and line."""
        return self._topologies[0]

    @property
    def topology_at(self) -> Ints:
        return self._topologies[1]

    def over_time(self, by_topology: Floats) -> Numbers:
        return float(by_topology[0]) if len(by_topology) == 1 else by_topology[self.topology_at]

    def islands(self, lines: Flags) -> Ints:
        """For each node, the number of the island that these lines join it to."""
        from scipy.sparse.csgraph import connected_components

        links = np.ones(np.count_nonzero(lines)), (self.starts[lines], self.ends[lines])
        return np.asarray(connected_components(csr_array(links, shape=(len(self.nodes),) * 2), directed=False)[1])

    @cached_property
    def is_reference(self) -> Flags:
        """By topology and node. Each island has one reference, which takes what the others inject."""
        order = np.argsort([node["node_opf_type"] != "reference" for node in self.nodes], kind="stable")
        flags = np.zeros((len(self.topologies), len(self.nodes)), dtype=bool)
        for own, lines in zip(flags, self.topologies, strict=True):
            own[order[np.unique(self.islands(lines)[order], return_index=True)[1]]] = True
        return flags

    def injection(self, number: int) -> Expr:
        """What a node gives to the lines: its own injection, and its net flow from other connections."""
        node, t = self.nodes[number], self.grid
        others = (flow for flow in node.flows("connection") if flow.owner not in self._connections)
        return node.injection(t) + total(flow.sign * flow.rate(t) for flow in others)

    @cached_property
    def _connections(self) -> set[Connection]:
        return {line.connection for line in self.lines}

    def factors(self, injections: csr_array) -> Floats:
        """By topology, line and column: the flows that follow from each column of injections at the nodes."""
        from scipy.sparse.linalg import splu

        incidence, susceptances = self._incidence, np.array([line.susceptance for line in self.lines])
        flows = np.zeros((len(self.topologies), len(self.lines), injections.shape[1]))
        for own, lines, is_reference in zip(flows, self.topologies, self.is_reference, strict=True):
            if not is_reference.all():
                free = incidence[:, ~is_reference]
                by_angle = csr_array(free.multiply((susceptances * lines)[:, None]))
                own[:] = by_angle @ splu((free.T @ by_angle).tocsc()).solve(injections[~is_reference].toarray())
        flows[np.abs(flows) <= NOISE] = 0.0
        return flows

    def bypass_factors(self, lines: Ints) -> Floats:
        """By topology, line and each of these lines: the change of flow when one MW less passes through that one.

        Its ends keep their injections, so the MW spreads over all paths between them, the line itself included.
        """
        factors = self.factors(csr_array(self._incidence[lines].T))
        factors[:, lines, np.arange(len(lines))] -= 1
        factors[np.abs(factors) <= NOISE] = 0.0
        return np.asarray(factors * self.topologies[:, None, lines])

    @cached_property
    def _incidence(self) -> csr_array:
        lines = np.tile(np.arange(len(self.lines)), 2)
        entries = np.repeat([1.0, -1.0], len(self.lines)), (lines, np.append(self.starts, self.ends))
        return csr_array(entries, shape=(len(self.lines), len(self.nodes)))

    @cached_property
    def angles(self) -> list[Variable]:
        """They stand in for the factors, of which there is one for each pair of a line and a node."""
        is_zero = self.is_reference[self.topology_at].T | ~self.holds
        limits = np.where(is_zero, 0.0, np.inf)
        return [
            Variable(node, "node_ptdf_angle", self.grid, lower=0.0 - limit, upper=limit)
            for node, limit in zip(self.nodes, limits, strict=True)
        ]

    @cached_property
    def candidates(self) -> list[int]:
        """The lines that are in the network only if they are built."""
        t, connections = self.grid, (line.connection for line in self.lines)
        new = [number for number, each in enumerate(connections) if each.investment and np.any(each.existing(t) == 0)]
        return new if new and self.model.system.model["use_connection_intact_flow"] else []

    @cached_property
    def bypassed(self) -> dict[int, Variable]:
        """For each candidate, the flow that its angles would drive, and that it does not carry as it is not built."""
        return {
            number: Variable(self.lines[number].connection, "connection_bypassed_flow", self.grid, lower=-np.inf)
            for number in self.candidates
        }

    def is_built(self, number: int) -> Expr:
        """1 where a candidate is in the network, and 0 where it is not."""
        connection, t = self.lines[number].connection, self.grid
        is_new = 1.0 * (connection.existing(t) == 0)
        return self.switches[number](t) * is_new + (1 - is_new)

    @cached_property
    def switches(self) -> dict[int, Variable]:
        """For each candidate, a binary for whether any of it is built: the count itself, where that is one."""
        switches = {}
        for number in self.candidates:
            connection = self.lines[number].connection
            investment = connection.investment
            assert investment
            if investment.integer and np.all(connection.limit("candidate_connections", investment.grid) <= 1):
                switches[number] = investment.available
            else:
                switches[number] = Variable(
                    connection, "connection_is_built", investment.grid, upper=1.0, integer=True, is_investment=True
                )
        return switches

    def physical_flow(self, number: int) -> Expr:
        """The net flow that the physics give a line, monitored or not."""
        t = self.grid
        if self.thinned_factors is not None:
            own = self.thinned_factors[:, number]
            return total(self.over_time(own[:, i]) * self._injections[i] for i in np.flatnonzero(own.any(axis=0)))
        flow: Expr = self.angles[self.starts[number]](t) - self.angles[self.ends[number]](t)
        flow *= self.lines[number].susceptance
        if number in self.bypassed:
            flow -= self.bypassed[number](t)
        return flow * self.over_time(self.topologies[:, number].astype(np.float64))

    def net_flow(self, number: int) -> Expr:
        """The same, in the line's own flows where they follow the physics."""
        return self.lines[number].net_flow(self.grid) if self.is_monitored[number] else self.physical_flow(number)

    @cached_property
    def _injections(self) -> list[Expr]:
        return [self.injection(number) for number in range(len(self.nodes))]

    @cached_property
    def thinned_factors(self) -> Floats | None:
        """By topology, line and node, without those up to the threshold. None if all factors are kept."""
        from scipy.sparse import eye_array

        commodity = self.commodity
        if commodity.entity.peek("commodity_ptdf_threshold") > NOISE and (self.candidates or self._has_monitored_cut):
            return None
        if (threshold := commodity["commodity_ptdf_threshold"]) <= NOISE:
            return None
        factors = self.factors(eye_array(len(self.nodes), format="csr"))
        is_small = (np.abs(factors) <= threshold) & (factors != 0)
        return np.where(is_small, 0.0, factors) if is_small[:, self.is_monitored].any() else None

    @property
    def _has_monitored_cut(self) -> bool:
        """Whether only monitored lines leave some balanced nodes. Rounded flows would contradict their balances."""
        part = self.islands(~self.is_monitored)
        has_slack = np.bincount(part, [not node.is_balanced for node in self.nodes]) > 0
        starts, ends = part[self.starts], part[self.ends]
        return bool(np.any((starts != ends) & ~(has_slack[starts] & has_slack[ends])))
