"""The grids of one window, each made once."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any
from weakref import WeakSet

import numpy as np

from spinelike._data.values import HOUR, Floats
from spinelike._errors import InputError, Mistake
from spinelike._linear.expression import Expr
from spinelike._system.entities import Entity, System
from spinelike._timeline.blocks import Blocks, Slices
from spinelike._timeline.grid import Grid
from spinelike._timeline.mapping import How, Mapping, map_between
from spinelike._timeline.points import Clock
from spinelike._timeline.tree import Tree
from spinelike._timeline.windows import Window
from spinelike._timeline.years import Years


class Timeline:
    def __init__(self, system: System, window: Window, windows: int, past: dict[Hashable, Slices]) -> None:
        tree = Tree(system, window.start)
        unit = HOUR if system.model["duration_unit"] == "hour" else 60
        self.clock = Clock(window, tree, unit, system.utc_offset, past)
        self.blocks = Blocks(system, window, windows * len(tree.paths))
        self.years = Years(system.model["model_start"].seconds, self.blocks)
        self.warnings = self.blocks.warnings
        self._system = system
        # By time, a warning for each restart that the modeller did not ask for. It matters once a rule looks back.
        self.unasked_restarts: dict[int, Mistake] = {}
        self._gaps: dict[tuple[Grid, Grid], int | None] = {}
        self._grids: dict[Hashable, Grid] = {}
        self._recipes: dict[Grid, Callable[[Timeline], Grid]] = {}
        self._mappings: dict[tuple[Grid, Grid, How], Mapping] = {}
        self._most_movables = 0

    def make_movable(self) -> None:
        """To be called before any grid is made."""
        self.clock.movables = WeakSet()

    def move_to(self, later: "Timeline") -> bool:
        """Move every grid to the later window, if its slices and those solved before it lie just as these do."""
        clock, movables = self.clock, self.clock.movables
        now, then = clock.window, later.clock.window
        seconds = then.start - now.start
        assert movables is not None and now.keep_until is not None
        self._most_movables = self._most_movables or 2 * len(movables) + 100
        pairs = (self.blocks.slices, later.blocks.slices), (clock.past, later.clock.past)
        if (
            (now.is_first, now.end + seconds, now.keep_until + seconds) != (False, then.end, then.keep_until)
            or not all(_are_moved(old, new, seconds) for old, new in pairs)
            # Grids that rules make anew each time would pile up among the mappings.
            or len(movables) > self._most_movables
        ):
            return False
        for movable in list(movables):
            movable.move(seconds)
        clock.window, clock.tree, clock.past = then, later.clock.tree, later.clock.past
        self.blocks, self.years, self.warnings = later.blocks, later.years, later.warnings
        self.unasked_restarts = {time + seconds: warning for time, warning in self.unasked_restarts.items()}
        self._gaps = {grids: gap if gap is None else gap + seconds for grids, gap in self._gaps.items()}
        return True

    def grid(
        self, blocks: tuple[Entity, ...], structure: str | None, *, unbroken: bool = False, cuts: tuple[int, ...] = ()
    ) -> Grid:
        """The slices of these blocks. With none: hours, or for an unbroken grid the whole window as one slice.

        An unbroken grid carries on across holes and free starts, as investments must. A slice that holds one of
        the times `cuts` is split there.
        """
        key = (blocks, structure, unbroken, cuts)
        if key not in self._grids:
            if blocks:
                slices = self._joined(blocks)
            elif unbroken:
                slices = self.blocks.whole()
            else:
                slices = self.blocks.hourly()
            restarts = () if unbroken else self._restarts(blocks, slices)
            weights = self.blocks.weights(slices) if blocks else None
            if cuts:
                whole, times = slices, np.array(cuts)
                start = np.union1d(whole.start, times[whole.holding(times) >= 0])
                owner = whole.holding(start)
                slices = Slices(start, np.minimum(np.append(start[1:], whole.end[-1]), whole.end[owner]))
                weights = None if weights is None else weights[owner]
            grid = Grid(self.clock, slices, (structure,), key=key, weights=weights, restarts=restarts)
            self._add(grid, lambda other: other.grid(blocks, structure, unbroken=unbroken, cuts=cuts))
            self._check_probabilities(grid, structure)
        return self._grids[key]

    def following(self, plan: Grid | None, structure: str | None) -> Grid:
        """The window, cut where its look-ahead begins and wherever a grid of the whole horizon is."""
        key = ("following", plan.key if plan else None, structure)
        if key not in self._grids:
            (start,), (end,) = self.blocks.whole().start, self.blocks.whole().end
            cuts = [start, self.clock.window.keep_until or start]
            starts = np.unique([*cuts, *plan.slices.start, *plan.slices.end] if plan else cuts)
            slices = Slices.between(starts[(starts >= start) & (starts < end)], end)
            weights = np.append(plan.slice_weights, 0.0)[plan.slices_at(slices.start)] if plan else None
            grid = Grid(self.clock, slices, (structure,), key=key, weights=weights)
            self._add(grid, lambda other: other.following(plan, structure))
        return self._grids[key]

    def restructured(self, grid: Grid, structures: tuple[str | None, ...]) -> Grid:
        """The same slices under other stochastic structures."""
        if structures == grid.structures:
            return grid
        key = (grid.key, structures)
        if key not in self._grids:
            self._add(
                Grid(self.clock, grid.slices, structures, key=key, weights=grid.slice_weights, restarts=grid.restarts),
                lambda other: other.restructured(self._recipes[grid](other), structures),
            )
        return self._grids[key]

    def finest(self, grids: Iterable[Grid]) -> Grid:
        """The grid that is cut wherever one of these is."""
        return self._combined(tuple(dict.fromkeys(grids)), _finest)

    def coarsest(self, grids: Iterable[Grid]) -> Grid:
        """The grid that cuts through no slice of these."""
        return self._combined(tuple(dict.fromkeys(grids)), _coarsest)

    def refined(self, grid: Grid, other: Grid) -> Grid:
        """The grid's own time, also cut wherever the other is. It is the grid itself if that cuts no slice."""
        assert grid.key is not None and other.key is not None, "a derived grid has no key to be remembered by"
        key = ("refined", grid.key, other.key)
        if key not in self._grids:
            cut = _finest([grid.slices, other.slices])
            own = grid.slices.holding(cut.start)
            inside = own >= 0
            if inside.sum() == len(grid.slices):
                self._grids[key] = grid
            else:
                slices, weights = Slices(cut.start[inside], cut.end[inside]), grid.slice_weights[own[inside]]
                self._add(
                    Grid(self.clock, slices, grid.structures, key=key, weights=weights, restarts=grid.restarts),
                    lambda later: later.refined(self._recipes[grid](later), self._recipes[other](later)),
                )
        return self._grids[key]

    def counterpart(self, grid: Grid, other: "Timeline") -> Grid | None:
        """The same grid in another window; None for one that is derived from a grid."""
        return self._recipes[grid](other) if grid in self._recipes else None

    def mapping(self, source: Grid, target: Grid, how: How) -> Mapping:
        key = (source, target, how)
        if key not in self._mappings:
            self._mappings[key] = map_between(source, target, how)
        return self._mappings[key]

    def moved(self, expression: Expr, source: Grid, target: Grid, how: How = "mean") -> Expr:
        """An expression on one grid as an expression on another, within the window."""
        if source is target:
            return expression
        return expression.combined(*self.mapping(source, target, how).window, target.size)

    def first_gap(self, source: Grid, target: Grid) -> int | None:
        """The start of the target's first slice that the source does not wholly cover."""
        if (source, target) not in self._gaps:
            gaps = np.flatnonzero(self.moved(Expr(constant=1.0), source, target).constant < 1 - 1e-9)
            self._gaps[source, target] = int(target.start[gaps[0]]) if len(gaps) else None
        return self._gaps[source, target]

    def _check_probabilities(self, grid: Grid, structure: str | None) -> None:
        if structure is None or grid.paths == 1:
            return
        slices = np.searchsorted(grid.slices.start, grid.decisions.start)
        sums = np.bincount(slices, grid.per_decision(grid.probability))
        if (wrong := np.flatnonzero(np.abs(sums - 1) > 1e-3)).size:
            time = self.clock.text(grid.slices.start[wrong[0]])
            cause = (
                f"the weights of its scenarios add up to {sums[wrong[0]]:g} at {time}, "
                "so the costs are multiplied by that"
            )
            fix = "Make the weight_relative_to_parents of each scenario's children add up to 1."
            self.warnings.append(self._system.get("stochastic_structure", structure).mistake("", cause, fix))

    def _add(self, grid: Grid, recipe: Callable[["Timeline"], Grid]) -> None:
        self._grids[grid.key] = grid
        self._recipes[grid] = recipe

    def _joined(self, blocks: tuple[Entity, ...]) -> Slices:
        parts = [self.blocks.slices[block] for block in blocks]
        if len(parts) == 1:
            return parts[0]
        start, end = np.unique(np.concatenate([np.stack([part.start, part.end]) for part in parts], axis=1), axis=1)
        if (overlapping := start[1:] < end[:-1]).any():
            time = start[1:][overlapping][:1]
            first, second, *_ = (block for block in blocks if self.blocks.slices[block].holding(time)[0] >= 0)
            cause = f"it overlaps '{second.name}' at {self.clock.text(time[0])}, and one node or unit has both"
            raise InputError(first.mistake("", cause, "Set block_start and block_end so that one follows the other."))
        return Slices(start, end)

    def _restarts(self, blocks: tuple[Entity, ...], slices: Slices) -> tuple[int, ...]:
        by_start = {int(self.blocks.slices[block].start[0]): block for block in blocks}
        restarts = {int(self.blocks.slices[block].start[0]) for block in blocks if block["has_free_start"]}
        for hole in np.flatnonzero(slices.end[:-1] < slices.start[1:]):
            start, end = int(slices.end[hole]), int(slices.start[hole + 1])
            if self.blocks.has_representatives:
                restarts.add(end)
            elif end not in restarts and self.blocks.cover(start, end):
                restarts.add(end)
                cause = (
                    "a node or unit of this block has no slices just before it, though another block has, "
                    "so storage levels and commitment do not carry over into it"
                )
                fix = "SpineOpt leaves this block's first slice unbalanced. Set has_free_start if this is meant."
                self.unasked_restarts[end] = by_start[end].mistake("block_start", cause, fix)
        return tuple(sorted(restarts))

    def _combined(self, grids: tuple[Grid, ...], cut: Callable[[list[Slices]], Slices]) -> Grid:
        if len(grids) == 1:
            return grids[0]
        key = (cut, tuple(grid.key for grid in grids))
        if key not in self._grids:
            slices = cut([grid.slices for grid in grids])
            weights = _weights(slices, grids)
            structures = tuple(dict.fromkeys(structure for grid in grids for structure in grid.structures))
            restarts = tuple(sorted({time for grid in grids for time in grid.restarts if time <= slices.start[-1]}))
            parts = grids if cut is _finest else ()
            self._add(
                Grid(self.clock, slices, structures, key=key, weights=weights, restarts=restarts, finest_of=parts),
                lambda other: other._combined(tuple(self._recipes[grid](other) for grid in grids), cut),
            )
        return self._grids[key]


def _are_moved(old: dict[Any, Slices], new: dict[Any, Slices], seconds: int) -> bool:
    return old.keys() == new.keys() and all(own.moved(seconds).equals(new[key]) for key, own in old.items())


def _weights(slices: Slices, grids: tuple[Grid, ...]) -> Floats:
    """A slice weighs what it does in the first grid that has it, or else in the first that holds its start."""
    weights = np.ones(len(slices))
    holding = [(grid, grid.slices.holding(slices.start)) for grid in grids]
    matching = [(grid, grid.slices.matching(slices)) for grid in grids]
    for grid, index in reversed(matching + holding):
        weights = np.where(index >= 0, grid.slice_weights[index], weights)
    return weights


def _finest(parts: list[Slices]) -> Slices:
    edges = np.unique(np.concatenate([edge for part in parts for edge in (part.start, part.end)]))
    covered = np.any([part.holding(edges[:-1]) >= 0 for part in parts], axis=0)
    return Slices(edges[:-1][covered], edges[1:][covered])


def _coarsest(parts: list[Slices]) -> Slices:
    start = np.concatenate([part.start for part in parts])
    order = np.argsort(start, kind="stable")
    start, end = start[order], np.maximum.accumulate(np.concatenate([part.end for part in parts])[order])
    cuts = np.flatnonzero(start[1:] >= end[:-1])
    return Slices(start[np.append(0, cuts + 1)], end[np.append(cuts, -1)])
