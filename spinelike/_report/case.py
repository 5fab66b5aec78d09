"""One scenario as the charts see it: its system and its results together."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from spinelike._data.dataset import Elements
from spinelike._data.values import HOUR, Floats
from spinelike._errors import InputError
from spinelike._report.colours import Palette
from spinelike._report.groups import Groups
from spinelike._report.stored import Run, Tracks
from spinelike._report.text import plain
from spinelike._report.tracks import Branch, Points, Steps, Track
from spinelike._system.balances import is_balanced, pooled_nodes
from spinelike._system.entities import Entity, System
from spinelike._system.flows import FlowName
from spinelike._timeline import points as model_points
from spinelike._timeline.sampling import sample
from spinelike._timeline.tree import Tree
from spinelike._timeline.windows import Window

# A solver's noise, as a share of the largest value beside it.
NOISE = 1e-7
# What enters a node's balance from outside the system: each result with its sign and its label.
OUTSIDE = {
    "node_stock": (1.0, "from stock"),
    "node_purchase": (1.0, "bought"),
    "node_sale": (-1.0, "sold"),
    "node_slack_pos": (1.0, "unserved (slack)"),
    "node_slack_neg": (-1.0, "spilt (slack)"),
}

_Given = ParamSpec("_Given")
_Made = TypeVar("_Made")


class Flow(NamedTuple):
    """A solved flow of a unit or a connection."""

    name: FlowName
    track: Track
    energy: float

    @property
    def is_output(self) -> bool:
        return self.name.direction == "to_node"

    @property
    def sign(self) -> float:
        """+1 for a flow into the node."""
        return 1.0 if self.is_output else -1.0

    @property
    def signed(self) -> Track:
        return Track(self.track.points, self.sign * self.track.values)


class Case:
    """Results may be older than the system, so either may name an entity that the other lacks."""

    def __init__(self, system: System, groups: Groups, run: Run | None, tracks: Tracks, palette: Palette) -> None:
        self.system = system
        self.groups = groups
        self.price_method = run.row["price_method"] if run else None
        self.palette = palette
        self._tracks = tracks
        self.flows = [
            Flow(FlowName(owner_class, *key), track, track.energy)
            for owner_class in ("unit", "connection")
            for key, track in self.tracks(f"{owner_class}_flow").items()
        ]
        self.flows_at: dict[str, list[Flow]] = {}
        self.flows_of: dict[tuple[str, str], list[Flow]] = {}
        for flow in self.flows:
            self.flows_at.setdefault(flow.name.node, []).append(flow)
            self.flows_of.setdefault(flow.name[:2], []).append(flow)

    def tracks(self, result: str) -> dict[Elements, Track]:
        return self._tracks.get(result, {})

    def track(self, result: str, *key: str) -> Track | None:
        return self.tracks(result).get(key)

    def node_value(self, node: str, parameter: str) -> Any:
        entity = self.system.find("node", node)
        return entity.peek(parameter) if entity else None

    def is_emission(self, node: str) -> bool:
        return bool(self.node_value(node, "is_emission_node"))

    def is_reserve(self, node: str) -> bool:
        return bool(self.node_value(node, "is_reserve_node"))

    def is_store(self, node: str) -> bool:
        return bool(self.node_value(node, "has_state"))

    def is_throughput(self, node: str) -> bool:
        return bool(self.node_value(node, "is_throughput_node"))

    def carries_energy(self, node: str) -> bool:
        return not (self.is_emission(node) or self.is_reserve(node) or self.is_throughput(node))

    def technology_colour(self, technology: str) -> str:
        return (self.palette.technologies if self.groups.joins_units else self.palette)[technology]

    def flow_label(self, node: str, direction: str) -> str:
        """For a chart."""
        if self.is_throughput(node):
            return "throughput"
        return f"{'output to' if direction == 'to_node' else 'input from'} {plain(node, 22)}"

    def demand(self, node: str) -> float:
        """The energy demanded, after shifting."""
        signs = {"node_demand": 1, "dsm_up": 1, "dsm_down": -1}
        return sum(sign * track.energy for result, sign in signs.items() if (track := self.track(result, node)))

    def leaves(self, entity_class: str, name: str) -> list[str]:
        entity = self.system.find(entity_class, name)
        return [leaf.name for leaf in entity.leaves()] if entity else [name]

    def parts(self, name: FlowName) -> list[Flow]:
        """The solved flows that this one is the sum of: itself, unless it names a group."""
        nodes = set(self.leaves("node", name.node))
        return [
            flow
            for owner in self.leaves(name.owner_class, name.owner)
            for flow in self.flows_of.get((name.owner_class, owner), ())
            if flow.name.node in nodes and flow.name.direction == name.direction
        ]

    def is_balanced(self, node: str) -> bool:
        entity = self.system.find("node", node)
        return entity is not None and is_balanced(entity, self.pooled_nodes)

    def networks(self) -> list[tuple[str, list[str]]]:
        """Those that carry energy and sum several nodes or units. Those with most demand come first, stores last."""

        def joins_units(node: str) -> bool:
            units = {flow.name.owner for flow in self.flows_at.get(node, ()) if flow.name.owner_class == "unit"}
            return len(set(map(self.groups.technology, units))) < len(units)

        def rank(nodes: list[str]) -> tuple[float, bool, bool]:
            return -sum(max(self.demand(node), 0) for node in nodes), self.is_store(nodes[0]), not self.balances(nodes)

        found = (
            (name, nodes)
            for name, nodes in self.groups.networks.items()
            if self.carries_energy(nodes[0]) and (len(nodes) > 1 or joins_units(nodes[0]))
        )
        return sorted(found, key=lambda network: rank(network[1]))

    def balances(self, nodes: list[str]) -> bool:
        return any(map(self.is_balanced, nodes))

    @cached_property
    def pooled_nodes(self) -> set[str]:
        return pooled_nodes(self.system)

    @cached_property
    def branches(self) -> list[Branch]:
        """The paths on which the results differ, named after their last scenario. None in a deterministic run."""
        grids = {track.points for tracks in self._tracks.values() for track in tracks.values()}
        if self._clock is None or all(len(points.steps) == len(points.start) for points in grids):
            return []
        tree, solved = self._clock.tree, {str(name) for points in grids for name in np.unique(points.scenario)}
        paths = [tuple(tree.names[number] for number in path if tree.names[number] in solved) for path in tree.paths]
        paths = list(dict.fromkeys(filter(None, paths)))
        ends_differ = len({path[-1] for path in paths}) == len(paths)
        return [Branch(path[-1] if ends_differ else " → ".join(path), path) for path in paths]

    @cached_property
    def _clock(self) -> model_points.Clock | None:
        start, end = int(self.horizon.start[0]), int(self.horizon.end[0])
        try:
            return model_points.Clock(Window(start, end), Tree(self.system, start), HOUR, self.system.utc_offset)
        except InputError:
            return None

    def value(self, entity: Entity | None, parameter: str, points: Points, segment: int = 0) -> Track:
        """A parameter or its default at the points of a result. NaN where it has no value."""
        value = entity.peek(parameter) if entity else None
        numbers: Any = value if isinstance(value, float) else np.nan
        if self._clock and not isinstance(value, float | None):
            scenario = np.zeros(len(points.start), np.int64)
            for number, name in enumerate(self._clock.tree.names[1:], 1):
                scenario[points.scenario == name] = number
            numbers = sample(value, model_points.Points(self._clock, points.start, points.end, scenario), segment)
        return Track(points, np.broadcast_to(numbers, points.start.shape))

    def points_of(self, steps: Steps) -> Points:
        """Points for reading a parameter that does not depend on the stochastic scenario."""
        return Points(steps.start, steps.end, np.full(len(steps), ""), np.ones(len(steps)))

    @cached_property
    def horizon(self) -> Points:
        """One point for all the time, for reading parameters where there are no results."""
        start, end = (np.array([self.system.model.peek(name).seconds]) for name in ("model_start", "model_end"))
        return self.points_of(Steps(start, end))


def once_per_case(work: Callable[Concatenate[Case, _Given], _Made]) -> Callable[Concatenate[Case, _Given], _Made]:
    """Keeps a result that several charts need, for as long as its case lives. Callers must not change it."""
    made: WeakKeyDictionary[Case, dict[object, _Made]] = WeakKeyDictionary()

    @wraps(work)
    def kept(case: Case, /, *args: _Given.args, **kwargs: _Given.kwargs) -> _Made:
        own, key = made.setdefault(case, {}), (args, tuple(kwargs.items()))
        if key not in own:
            own[key] = work(case, *args, **kwargs)
        return own[key]

    return kept


def is_visible(values: Floats, scale: float) -> bool:
    return bool(np.any(np.abs(values) > NOISE * max(scale, 1e-3)))
