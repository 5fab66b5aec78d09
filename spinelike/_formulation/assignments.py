"""Which temporal blocks and stochastic structure each node, unit and investment has."""

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from spinelike._system.balances import pooled_nodes
from spinelike._system.entities import Entity, System
from spinelike._timeline.blocks import MAPPING
from spinelike._timeline.timeline import Timeline
from spinelike._timeline.windows import window_weights, windows_of

if TYPE_CHECKING:
    from spinelike._formulation.window_problem import WindowProblem

_BLOCK_USERS = (
    "model__default_temporal_block",
    "model__default_investment_temporal_block",
    "node__temporal_block",
    "units_on__temporal_block",
    "unit__investment_temporal_block",
    "node__investment_temporal_block",
    "connection__investment_temporal_block",
)


class Commitment(NamedTuple):
    """Whether a unit has variables for its starts and stops, and for the number online."""

    has_starts: bool
    has_status: bool


class Assignments:
    """Answers that hold in every window."""

    def __init__(self, system: System, master: "WindowProblem | None" = None, *, is_master: bool = False) -> None:
        # Under Benders, the problem that chooses the windows' investments; and whether this is that problem.
        self.master, self.is_master = master, is_master
        self._system = system
        self._links: dict[tuple[str, int], dict[str, list[Entity]]] = {}
        self._blocks: dict[tuple[str, ...], tuple[Entity, ...]] = {}
        self._holders: dict[tuple[str, tuple[str, ...]], list[int]] = {}
        # A unit works out its own once, from its values alone.
        self.commitment: dict[Entity, Commitment] = {}
        self.pooled_nodes = pooled_nodes(system)
        self._groups: dict[Entity, list[Entity]] = defaultdict(list)
        for entity_class in ("node", "unit", "connection"):
            for group in system.all(entity_class):
                for member in group.members:
                    self._groups[member].append(group)

    @cached_property
    def weighted_windows(self) -> list[tuple[Timeline, float]]:
        """Those that a Benders master plans for."""
        windows = windows_of(self._system.model) if self.is_master else []
        timelines = [Timeline(self._system, window, len(windows), {}) for window in windows]
        return list(zip(timelines, window_weights(self._system.model, len(windows)), strict=True)) if windows else []

    def links(self, entity_class: str, name: str, position: int = 0) -> list[Entity]:
        """The relationships of a class that have this name in that position."""
        if (entity_class, position) not in self._links:
            index = self._links[entity_class, position] = {}
            for link in self._system.all(entity_class):
                index.setdefault(link.elements[position], []).append(link)
        return self._links[entity_class, position].get(name, [])

    def holders(self, entity_class: str, parameters: tuple[str, ...]) -> list[int]:
        """The places in their class of the entities on which any of these parameters is set."""
        key = entity_class, parameters
        if key not in self._holders:
            wanted, entities = frozenset(parameters), enumerate(self._system.all(entity_class))
            self._holders[key] = [place for place, entity in entities if not wanted.isdisjoint(entity.values)]
        return self._holders[key]

    def groups(self, entity: Entity) -> list[Entity]:
        """The groups that have the entity as a direct member."""
        return self._groups.get(entity, [])

    def blocks(self, entity: Entity, link_class: str, default_class: str) -> tuple[Entity, ...]:
        """Its own blocks or else the model's default ones, with groups opened."""
        links = self.links(link_class, entity.name) or self._system.all(default_class)
        names = tuple(link.elements[1] for link in links)
        if names not in self._blocks:
            leaves = {leaf for name in names for leaf in self._system.get("temporal_block", name).leaves()}
            self._blocks[names] = tuple(sorted(leaves, key=lambda block: block.name))
        return self._blocks[names]

    def operating_blocks(self, entity: Entity, link_class: str) -> tuple[Entity, ...]:
        """Its blocks less those that representative periods stand for."""
        blocks = self.blocks(entity, link_class, "model__default_temporal_block")
        operating = tuple(block for block in blocks if MAPPING not in block)
        if blocks and not operating:
            cause = (
                f"its only temporal block, '{blocks[0].name}', is replaced by representative periods, "
                "so it has no slices"
            )
            raise entity.error("", cause, f"Give it the representative blocks too, in {link_class}.")
        return operating

    def spare_blocks(self, entity: Entity) -> tuple[Entity, ...]:
        """For an entity with no block: the one block that nothing names, if there is one."""
        if len(spare := self._spare) > 1:
            cause = (
                "it has no temporal block, and the model has several to choose from: "
                f"{', '.join(block.name for block in spare)}"
            )
            raise entity.error("", cause, "Name one in model__default_temporal_block or node__temporal_block.")
        return spare

    @cached_property
    def _spare(self) -> tuple[Entity, ...]:
        named = {link.elements[1] for name in _BLOCK_USERS for link in self._system.all(name)}
        taken = {leaf for name in named for leaf in self._system.get("temporal_block", name).leaves()}
        return tuple(block for block in self._system.all("temporal_block") if block not in taken and not block.members)

    def structure(self, entity: Entity, link_class: str, default_class: str) -> str | None:
        """Its own structure, a group's, or else the model's default one."""
        links = self.links(link_class, entity.name)
        links = links or [link for group in self.groups(entity) for link in self.links(link_class, group.name)]
        names = sorted({link.elements[1] for link in links or self._system.all(default_class)})
        if len(names) > 1:
            cause = f"it has the stochastic structures {' and '.join(names)}"
            raise entity.error("", cause, f"Keep one in {link_class if links else default_class}.")
        return names[0] if names else None
