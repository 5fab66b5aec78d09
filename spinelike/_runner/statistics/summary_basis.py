"""What the summary views must know of a model, beside its series, to add them up."""

from collections.abc import Iterator

from spinelike._data.outcome import FINEST_PART, PART, THROUGHPUT, TotalKey
from spinelike._formulation.model import WindowModel


def summary_basis(model: WindowModel) -> Iterator[TotalKey]:
    """The nodes whose flows are no energy, and the flows that share the capacity of a group."""
    for node in model.nodes.values():
        if node.entity.peek("is_throughput_node"):
            yield TotalKey(THROUGHPUT, "node", node.key, THROUGHPUT)
    for flow in model.flows.values():
        if flow.is_group and "unit_capacity" in flow.entity:
            # What is only held in reserve is no output.
            parts = [part for part in flow.parts if not part.node.entity.peek("is_reserve_node")] or flow.parts
            finest = max(parts, key=lambda part: part.grid.size)
            for part in parts:
                measure = FINEST_PART if part is finest else PART
                yield TotalKey(PART, "unit_flow__unit_flow", (*flow.key, *part.key), measure)
