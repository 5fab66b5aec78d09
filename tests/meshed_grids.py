"""Random meshed grids, each as a `Case` and as an independent linear program with a power flow for each outage."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from cases import Case, series
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

SHEDDING = 500.0


@dataclass
class MeshedGrid:
    ends: list
    reactance: np.ndarray
    capacity: np.ndarray
    # By bus and hour.
    demand: np.ndarray
    # Each bus has a plant, and can shed its demand.
    cost: np.ndarray
    size: np.ndarray
    emergency: float | None = None
    # The investment cost of each line that is a candidate.
    candidates: dict = field(default_factory=dict)
    # The hours in which a line is not available.
    absent: dict = field(default_factory=dict)

    @classmethod
    def random(cls, seed, buses=6, chords=3, hours=2, **more):
        """A ring with chords, which come last."""
        random = np.random.default_rng(seed)
        ends = [(bus, (bus + 1) % buses) for bus in range(buses)]
        ends += [tuple(random.choice(buses, 2, replace=False).tolist()) for _ in range(chords)]
        lines = random.uniform(0.05, 0.3, len(ends)), random.uniform(20, 60, len(ends))
        plants = random.uniform(5, 90, buses), random.uniform(0, 150, buses)
        return cls(ends, *lines, random.uniform(5, 60, (buses, hours)), *plants, **more)

    def case(self, physics="ptdf", **model):
        hours = self.demand.shape[1]
        case = Case(hours, **model)
        if physics != "angles":
            case.add("commodity", "ac", commodity_physics="lodf" if self.emergency else "ptdf")
        for bus, demand in enumerate(self.demand.tolist()):
            node = f"n{bus}"
            case.node(node, demand=series(*demand)).output(f"shed{bus}", node, vom_cost=SHEDDING)
            case.output(f"plant{bus}", node, vom_cost=float(self.cost[bus]), unit_capacity=float(self.size[bus]))
            if physics == "angles":
                case.node(node, has_voltage_angle=True)
            else:
                case.add("node__commodity", node, "ac")
        for line, (start, end) in enumerate(self.ends):
            name, capacity = f"l{line}", float(self.capacity[line])
            values = {"connection_reactance": float(self.reactance[line]), "connection_monitored": physics != "angles"}
            case.two_way(name, f"n{start}", f"n{end}", capacity, **values)
            if self.emergency:
                case.add("connection", name, connection_contingency=True)
                case.add(
                    "connection__to_node", name, f"n{end}", connection_emergency_capacity=self.emergency * capacity
                )
            if line in self.candidates:
                case.investment_block(resolution="1Y")
                case.add("connection", name, candidate_connections=1, connection_investment_cost=self.candidates[line])
            if line in self.absent:
                shares = (float(hour not in self.absent[line]) for hour in range(hours))
                case.add("connection", name, connection_availability_factor=series(*shares))
        return case

    def _incidence(self, lines):
        incidence = np.zeros((len(lines), len(self.cost)))
        for row, line in enumerate(lines):
            incidence[row, list(self.ends[line])] = 1, -1
        return incidence

    def power_flow(self, lines):
        """By line and bus: the flows on these lines that follow from balanced injections."""
        incidence = self._incidence(lines)
        by_angle = incidence / self.reactance[lines, None]
        return by_angle @ np.linalg.pinv(incidence.T @ by_angle)

    def islands(self, lines):
        incidence = self._incidence(lines)
        return connected_components(incidence.T @ incidence != 0)

    def states(self, lines):
        """The lines in service and their limits, with none out, and with each out that splits nothing."""
        yield lines, self.capacity[lines]
        for out in lines if self.emergency else ():
            rest = [line for line in lines if line != out]
            if self.islands(rest)[0] == self.islands(lines)[0]:
                yield rest, self.emergency * self.capacity[rest]

    def dispatch(self, hour, unbuilt=()):
        lines = [
            line for line in range(len(self.ends)) if line not in unbuilt and hour not in self.absent.get(line, ())
        ]
        factors, limits = zip(*((self.power_flow(own), limit) for own, limit in self.states(lines)), strict=True)
        factors, limits, demand = np.vstack(factors), np.concatenate(limits), self.demand[:, hour]
        factors, limits = np.vstack([factors, -factors]), np.tile(limits, 2)
        count, island = self.islands(lines)
        sums = 1.0 * (island == np.arange(count)[:, None])
        bounds = [(0, size) for size in self.size] + [(0, None)] * len(demand)
        cost = np.append(self.cost, np.full(len(demand), SHEDDING))
        return linprog(
            cost, np.tile(factors, 2), limits + factors @ demand, np.tile(sums, 2), sums @ demand, bounds
        ).fun

    def least_cost(self):
        """Over every choice of candidates."""
        choices = (each for count in range(len(self.candidates) + 1) for each in combinations(self.candidates, count))
        return min(
            sum(cost for line, cost in self.candidates.items() if line not in unbuilt)
            + sum(self.dispatch(hour, unbuilt) for hour in range(self.demand.shape[1]))
            for unbuilt in choices
        )

    def injections(self, solved):
        """By bus and hour."""
        units = (
            np.add(*(solved.output(f"{kind}{bus}", f"n{bus}") for kind in ("plant", "shed")))
            for bus in range(len(self.cost))
        )
        return np.array(list(units)) - self.demand

    def flows(self, solved, result="connection_flow"):
        """By line and hour."""
        sides = "to_node", "from_node"
        arriving = (
            [solved(result, f"l{line}", f"n{end}", side) for side in sides] for line, (_, end) in enumerate(self.ends)
        )
        return np.array([np.subtract(*pair) for pair in arriving])
