"""How large a network's flows can be: the big M of the rows that take a line out of it."""

import numpy as np
from scipy.sparse import csr_array

from spinelike._data.values import Floats
from spinelike._formulation.parts.line import Line
from spinelike._formulation.parts.network import Network
from spinelike._timeline.grid import Grid

# Stands for the capacity of a line that has none, as in SpineOpt.
_UNLIMITED = 1e6


class FlowBounds:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._susceptances = np.array([line.susceptance for line in network.lines])
        capacities = np.array([_capacity(line, network.grid) for line in network.lines])
        # A line carries no more than is injected, and balanced nodes inject no more than the lines can take.
        is_bounded = np.isfinite(capacities).all() and all(node.is_balanced for node in network.nodes)
        # For each line: whether its capacity limits the flow that the physics give it, and the most that can be.
        self.is_rated = network.is_monitored & np.isfinite(capacities)
        self.flows: Floats = np.where(self.is_rated, capacities, capacities.sum() if is_bounded else _UNLIMITED)

    def flows_after(self, outage: int) -> Floats:
        """No line gains more than the one that is out carried."""
        return np.asarray(self.flows + self.flows[outage])

    def bypassed(self, outage: int | None = None) -> dict[int, float]:
        """For each candidate, the most that its angles could drive: along no path can they differ by more."""
        from scipy.sparse.csgraph import dijkstra

        network = self._network
        starts, ends, count = network.starts, network.ends, len(network.nodes)
        spans = (self.flows if outage is None else self.flows_after(outage)) / self._susceptances
        is_sure = np.asarray(network.topologies.all(axis=0))
        is_sure[[*network.candidates, *([] if outage is None else [outage])]] = False
        # Of parallel lines, the one that allows the least.
        order = np.flatnonzero(is_sure)[np.argsort(spans[is_sure])]
        kept = order[np.unique(starts[order] * count + ends[order], return_index=True)[1]]
        graph = csr_array((spans[kept], (starts[kept], ends[kept])), shape=(count, count))
        distances = dijkstra(graph, directed=False, indices=starts[network.candidates])
        return {
            number: float(self._susceptances[number] * min(own[ends[number]], spans.sum()))
            for number, own in zip(network.candidates, distances, strict=True)
        }


def _capacity(line: Line, t: Grid) -> float:
    """The most that its own flows can be, either way and at any time."""
    count = line.connection.max_count(t)
    ends = [np.max(np.nan_to_num(flow.capacity(t) * count, posinf=np.inf)) for flow in line.flows]
    return float(max(min(ends[:2]), min(ends[2:])))
