"""Gas networks: pressures, and the flows and stored gas that they allow."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.economics.conventions import study_of
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import ConnectionFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Rows, Statements, check, rule
from spinelike._linear.expression import Expr, Numbers, at_most, finite_or, total
from spinelike._system.flaws import within
from spinelike._timeline.grid import Grid
from spinelike._timeline.sampling import sample

_UPSTREAM, _DOWNSTREAM = "fixed_pressure_constant_1", "fixed_pressure_constant_0"
_LINEPACK = "connection_linepack_constant"
_BOUNDS = ("min_node_pressure", "max_node_pressure")
# A switched-off row keeps this much room, so that it never shares a pressure bound's shadow price.
_ROOM = 1.1


@rule("node", when=("has_pressure", *_BOUNDS))
def pressure_bounds(node: Node) -> Statements:
    """A pressure stays within its bounds. A group's bounds hold for each of its members.

    min_node_pressure ≤ node_pressure ≤ max_node_pressure
    """
    for leaf in node.leaves:
        t = leaf.grid
        if leaf.pressure and "min_node_pressure" in node:
            yield Rows(t, leaf.pressure(t) >= node.value("min_node_pressure", t), "min_node_pressure")
        if leaf.pressure and "max_node_pressure" in node:
            yield Rows(t, at_most(leaf.pressure(t), node.limit("max_node_pressure", t)), "max_node_pressure")
    if node.entity.members and node.is_nonzero("has_pressure") and not any(leaf.pressure for leaf in node.leaves):
        node.warn("has_pressure", "a group has no pressure of its own", "Set it on the members.")


@rule("connection__node__node", when=_UPSTREAM, uses=(_DOWNSTREAM, "has_binary_gas_flow", "big_m"))
def pipe_flow(link: Component) -> Statements:
    """The pressures limit the gas flow from node1 to node2, by one constraint for each tangent to the Weymouth curve.

        flow ≤ fixed_pressure_constant_1 × node_pressure at node1 − fixed_pressure_constant_0 × node_pressure at node2
            + big_m × (1 − y)
        flow ≤ big_m × y,  y + y of the other direction = 1

    The flow is the mean of what leaves node1 and what reaches node2. With has_binary_gas_flow, y is
    binary_gas_connection_flow at node2, which is 0 or 1. Without it, y is 1. For a single candidate pipe, the two
    directions add up to the number built. A smaller number takes the place of big_m where the pressure bounds allow.
    """
    pipe, start, end = _parts(link)
    model = link.model
    leaving, arriving = model.flow(pipe, start.name, "from_node"), model.flow(pipe, end.name, "to_node")
    t = model.timeline.coarsest([*leaving.grids, *arriving.grids])
    flow = (leaving.rate(t) + arriving.rate(t)) / 2
    tangents = _tangents(link, t)
    upstream, downstream = (_pressure(link, _UPSTREAM, node, t) if tangents else Expr() for node in (start, end))
    reverse = model.system.find("connection__node__node", pipe.name, end.name, start.name)
    is_two_way = reverse is not None and _UPSTREAM in reverse
    if pipe["has_binary_gas_flow"]:
        forward = _direction(pipe, end, t)
        # Each direction would state the same row.
        if not is_two_way or start.name < end.name:
            yield Rows(t, forward + _direction(pipe, start, t) == _built(pipe, t), "has_binary_gas_flow")
    elif is_two_way:
        cause = f"the pipe has {_UPSTREAM} for both directions, and the two cannot hold at once"
        raise pipe.entity.error("has_binary_gas_flow", cause, "Set it to true, so that the pipe chooses one.")
    else:
        forward = _built(pipe, t)
    if not forward.terms:
        if not tangents:
            link.warn(
                _UPSTREAM, "it has no effect, as it is 0 throughout", "Give tangents, or set has_binary_gas_flow."
            )
        for high, low in tangents:
            yield Rows(t, (flow <= high * upstream - low * downstream).where(np.not_equal(high, 0)), _UPSTREAM)
        return
    big_m, most = study_of(link).constant("big_m"), np.full(t.size, np.inf)
    capped = []
    for high, low in tangents:
        least, greatest = _span(t, (high, start), (-low, end))
        acts = np.not_equal(high, 0)
        most = np.where(acts, np.minimum(most, greatest), most)
        allowed = high * upstream - low * downstream + _big(link, -least) * (1 - forward)
        yield Rows(t, (flow <= allowed).where(acts), _UPSTREAM)
        capped.append(np.where(acts & (-least > big_m), 1.0, 0.0) * (low * downstream - high * upstream))
    yield Rows(t, flow <= _big(link, most) * forward, "big_m")
    model.inspections.append(partial(_big_m_reached, link, t, [flow, *capped]))


def _tangents(link: Component, t: Grid) -> list[tuple[Numbers, Numbers]]:
    if _DOWNSTREAM not in link:
        if link[_UPSTREAM] == 0 or (isinstance(link[_UPSTREAM], tuple) and not any(link[_UPSTREAM])):
            return []
        raise link.entity.error(_DOWNSTREAM, f"it is not set, and {_UPSTREAM} needs it", "Give both lists.")
    high, low = (
        {len(each) for each in within(link[name]) if isinstance(each, tuple)} or {1}
        for name in (_UPSTREAM, _DOWNSTREAM)
    )
    # SpineOpt goes by the first list, and passes over the rest of a longer second one.
    if len(high) > 1 or min(low) < max(high):
        cause = f"it has {min(high | low)} tangents in one list and {max(high | low)} in another"
        raise link.entity.error(_UPSTREAM, cause, f"Give it and {_DOWNSTREAM} one item for each tangent.")
    if low != high:
        cause = f"it has {max(low)} items and {_UPSTREAM} has {max(high)}, so the last ones have no effect"
        link.warn(_DOWNSTREAM, cause, "Give both one item for each tangent.")
    pairs = ((link.value(_UPSTREAM, t, segment=i), link.value(_DOWNSTREAM, t, segment=i)) for i in range(max(high)))
    return [pair for pair in pairs if np.any(pair[0])]


def _direction(pipe: Connection, node: Node, t: Grid) -> Expr:
    """1 where gas flows towards the node. A pipe that has no flow to it never does."""
    flows = (pipe.model.flows.get(("connection__to_node", (pipe.name, leaf.name))) for leaf in node.leaves)
    directions = [flow.gas_direction(t) for flow in flows if isinstance(flow, ConnectionFlow)]
    return total(directions) / max(len(directions), 1)


def _big_m_reached(link: Component, t: Grid, amounts: list[Expr], values: Floats) -> Iterator[Mistake]:
    big_m = study_of(link).constant("big_m")
    reached = np.any([amount.evaluate(values, t.size) >= big_m * (1 - 1e-6) for amount in amounts], axis=0)
    if reached.any():
        cause = (
            f"{big_m:g} limits the flow or the pressures of '{link.key[0]}' in {reached.sum()} of {t.size} slices, "
            f"first at {t.clock.text(t.start[np.argmax(reached)])}"
        )
        yield study_of(link).entity.mistake("big_m", cause, "Raise it.")


@rule("connection__node__node", when="compression_factor")
def compression(link: Component) -> Statements:
    """A compressor raises the pressure by this factor at most, whether gas flows or not. It uses no energy.

    node_pressure at node2 ≤ compression_factor × node_pressure at node1
    """
    compressor, inlet, outlet = _parts(link)
    t = link.model.timeline.coarsest(leaf.grid for leaf in (*inlet.leaves, *outlet.leaves))
    factor = link.value("compression_factor", t)
    before, after = (_pressure(link, "compression_factor", node, t) for node in (inlet, outlet))
    yield Rows(t, after <= factor * before + _unless_built(link, compressor, t, (1.0, outlet), (-factor, inlet)))


@rule("connection__node__node", when=_LINEPACK)
def linepack(link: Component) -> Statements:
    """The gas in a pipe, which is the level of the store node1, follows the mean pressure of its ends in node2.

    node_state = connection_linepack_constant × Σ node_pressure of the two ends / 2
    """
    pipe, store, ends = _parts(link)
    t = link.model.timeline.coarsest(leaf.grid for leaf in (*store.leaves, *ends.leaves))
    if not (states := [leaf.state for leaf in store.leaves if leaf.state]):
        fix = "Set has_state on it. The order is the connection, its store, and the group of its two ends."
        raise link.entity.error(_LINEPACK, f"node1 must be a store, and '{store.name}' is not", fix)
    if (count := len(ends.leaves)) != 2:
        cause = (
            "the mean pressure is the sum over node2's members divided by 2, "
            f"but '{ends.name}' has {count} and not 2 nodes"
        )
        link.warn(_LINEPACK, cause, "Name a group of the pipe's two ends.")
    share = link.value(_LINEPACK, t) / 2
    held, packed = total(state(t) for state in states), share * _pressure(link, _LINEPACK, ends, t)
    if not _built(pipe, t).terms:
        yield Rows(t, held == packed)
        return
    yield Rows(t, held <= packed + study_of(link).constant("big_m") * (1 - _built(pipe, t)))
    yield Rows(t, held >= packed - _unless_built(link, pipe, t, (share, ends)))


@check("connection__node__node", when=(_UPSTREAM, "compression_factor", _LINEPACK))
def pipe_not_built(link: Component) -> None:
    pipe = link.model.connections[link.key[0]]
    if pipe.investment and not _is_single_candidate(pipe) and np.any(pipe.existing(pipe.grid) == 0):
        cause = (
            "as in SpineOpt, it ties the pressures at its ends whether or not it is built, and however many are built"
        )
        fix = (
            "Make each pipe or compressor a connection of its own, with a connection_capacity and 1 integer candidate."
        )
        pipe.warn("candidate_connections", cause, fix)


def _parts(link: Component) -> tuple[Connection, Node, Node]:
    connection, first, second = link.key
    return link.model.connections[connection], link.model.nodes[first], link.model.nodes[second]


def _pressure(link: Component, parameter: str, node: Node, t: Grid) -> Expr:
    """That of a group is the sum of its members'."""
    for leaf in (leaf for leaf in node.leaves if not leaf.pressure):
        cause = f"node '{leaf.name}' has no pressure, which as in SpineOpt counts as a pressure of 0"
        link.warn(parameter, cause, f"Set has_pressure on '{leaf.name}'.")
    return total(leaf.pressure(t) for leaf in node.leaves if leaf.pressure)


def _is_single_candidate(pipe: Connection) -> bool:
    if not (pipe.investment and pipe.investment.integer and pipe.has_capacity):
        return False
    t = pipe.grid
    return bool(np.all(pipe.existing(t) == 0) and np.all(pipe.limit("candidate_connections", t) <= 1))


def _built(pipe: Connection, t: Grid) -> Expr:
    """1 where the connection is there to tie pressures."""
    return pipe.count(t) if _is_single_candidate(pipe) else Expr(constant=1.0)


def _unless_built(link: Component, pipe: Connection, t: Grid, *terms: tuple[Numbers, Node]) -> Expr:
    """Room for this sum of pressures where the connection is not built."""
    built = _built(pipe, t)
    return _big(link, _span(t, *terms)[1]) * (1 - built) if built.terms else Expr()


def _big(link: Component, needed: Floats) -> Floats:
    """No more than is needed, as a solver's tolerance on a binary lets a share of it leak."""
    return np.clip(_ROOM * needed, 0.0, study_of(link).constant("big_m"))


def _span(t: Grid, *terms: tuple[Numbers, Node]) -> tuple[Floats, Floats]:
    """The least and the greatest that a sum of factors times pressures can be."""
    least, greatest = np.zeros(t.size), np.zeros(t.size)
    for factor, leaf in ((factor, leaf) for factor, node in terms for leaf in node.leaves if leaf.pressure):
        low, high = (_extreme(leaf, name) for name in _BOUNDS)
        ends = factor * finite_or(low, 0.0), np.where(np.equal(factor, 0), 0.0, factor * finite_or(high, np.inf))
        least, greatest = least + np.minimum(*ends), greatest + np.maximum(*ends)
    return least, greatest


def _extreme(node: Node, parameter: str) -> float:
    """The loosest that a bound is in any slice; NaN if it is missing in one."""
    bound = sample(node[parameter], node.grid)
    return float(np.min(bound) if parameter == "min_node_pressure" else np.max(bound))
