"""Representative periods as temporal blocks, which take part only in an alternative of their own."""

import json
import math
from collections.abc import Iterator

import numpy as np

from spinelike._clustering.chronology import Chronology
from spinelike._clustering.selection import Selection
from spinelike._data.dataset import BASE, Dataset, Elements, Raw, ValueKey
from spinelike._data.values import Duration, format_time
from spinelike._errors import InputError, Mistake, place
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.node import Node
from spinelike._system.entities import Entity
from spinelike._timeline.blocks import MAPPING
from spinelike._timeline.grid import Grid

_WEIGH = "weigh_cumulated_flows"
_DEFAULT, _OF_NODE, _OF_UNIT = "model__default_temporal_block", "node__temporal_block", "units_on__temporal_block"


class AlternativeWriter:
    def __init__(self, existing: Dataset, model: WindowModel, chronology: Chronology, name: str) -> None:
        self._existing, self._model, self._chronology, self._name = existing, model, chronology, name
        self._dataset = Dataset(alternatives=[BASE, name])
        self.warnings: list[Mistake] = []
        # Grids with the same slices in a period share its block: two blocks would multiply their weights.
        self._blocks: dict[tuple[int, ...], str] = {}
        self._groups: dict[tuple[str, ...], str] = {}

    def write(self, selections: list[Selection], alternatives: list[str]) -> Dataset:
        self._dataset.scenarios[self._name] = alternatives
        self._switch_off_chronology()
        grids = sorted(dict.fromkeys(self._chronology.grids.values()), key=lambda grid: -len(grid.slices))
        blocks = {grid: dict(self._representatives(grid, selections)) for grid in grids}
        groups = {grid: self._group("periods", tuple(own.values())) for grid, own in blocks.items()}
        # What is added later gets the finest grid.
        self._add(_DEFAULT, self._model.system.model.name, groups[grids[0]])
        for entity, grid in self._chronology.grids.items():
            is_node = entity.entity_class == "node"
            is_store = is_node and entity.peek("has_state")
            if is_store or groups[grid] != groups[grids[0]]:
                self._add(_OF_NODE if is_node else _OF_UNIT, entity.name, groups[grid])
            if is_store:
                self._carry_level(self._model.nodes[entity.name], blocks[grid], selections)
        self._weigh_cumulated_flows()
        return self._dataset

    def _weigh_cumulated_flows(self) -> None:
        """Such a limit counts each slice once, which would leave out the periods that are only represented."""
        study = self._model.system.model
        for origin in () if study.peek(_WEIGH) else self._model.origins:
            if origin.budget and _WEIGH in origin.rule.uses:
                if any(np.any(each.repeats != 1) for each in origin.budget.spent):
                    cause = (
                        "this limit ignores the weights of temporal blocks, "
                        "but with representative periods it must apply them"
                    )
                    fix = f"Set {_WEIGH} on the model, and give the limit for all the time that the blocks stand for."
                    raise origin.component.entity.error(origin.budget.parameter, cause, fix)
                self._set("model", study.elements, **{_WEIGH: "true"})

    def _switch_off_chronology(self) -> None:
        """Blocks of investments stay. Nothing else names the others, and their weights would still count."""
        system = self._model.system
        for link_class in (_DEFAULT, _OF_NODE, _OF_UNIT):
            for link in system.all(link_class):
                self._dataset.activity[link_class, link.elements, self._name] = False
        links = (
            link for name in system.entities if name.endswith("investment_temporal_block") for link in system.all(name)
        )
        named = [system.get("temporal_block", link.elements[1]) for link in links]
        kept = {*named, *(leaf for block in named for leaf in block.leaves())}
        for block in system.all("temporal_block"):
            if block not in kept:
                self._dataset.activity["temporal_block", block.elements, self._name] = False

    def _representatives(self, grid: Grid, selections: list[Selection]) -> Iterator[tuple[int, str]]:
        """The start and the block of each representative period in which the grid has slices."""
        for selection in selections:
            periods = selection.stretch.periods
            for chosen, repeats in zip(*np.unique(selection.representative, return_counts=True), strict=True):
                start, end = int(periods.start[chosen]), int(periods.end[chosen])
                if (first := grid.slices.holding(np.array([start]))[0]) >= 0:
                    inside = grid.slices.start[(start < grid.slices.start) & (grid.slices.start < end)]
                    yield start, self._block((start, *inside.tolist(), end), float(repeats * grid.slice_weights[first]))

    def _block(self, edges: tuple[int, ...], weight: float) -> str:
        if edges not in self._blocks:
            name = self._blocks[edges] = f"{self._name}_{len(self._blocks) + 1}"
            lengths = [str(Duration(seconds=int(seconds))) for seconds in np.diff(edges)]
            resolution = lengths[0] if len(set(lengths)) == 1 else json.dumps(lengths)
            span = self._span(edges[0], edges[-1])
            self._add("temporal_block", name, **span, resolution=resolution, weight=weight, has_free_start="true")
        return self._blocks[edges]

    def _carry_level(self, store: Node, blocks: dict[int, str], selections: list[Selection]) -> None:
        """Every store is followed through all periods, so the solver finds out which ones are seasonal."""
        if store.grid.branches_before(math.inf):
            self._set("node", store.key, is_cyclic="true")
            cause = "as its stochastic structure branches, this store carries nothing from one period to the next"
            self.warnings.append(store.entity.mistake("", cause, "Give it a structure with one branch."))
            return
        self._set("node", store.key, is_longterm_storage="true")
        mapped = {
            int(selection.stretch.periods.start[0]): self._mapping(selection, blocks)
            for selection in selections
            if int(selection.stretch.periods.start[selection.representative[0]]) in blocks
        }
        self._add(_OF_NODE, store.name, self._group("horizon", tuple(mapped.values())))
        for link in self._model.assignments.links(_OF_NODE, store.name):
            if link.peek("cyclic_condition"):
                cycle = self._group(
                    "horizon", tuple(name for start, name in mapped.items() if self._holds(link, start))
                )
                sense = link.peek("cyclic_condition_sense")
                self._add(_OF_NODE, store.name, cycle, cyclic_condition="true", cyclic_condition_sense=sense)

    def _holds(self, link: Entity, time: int) -> bool:
        blocks = self._model.system.get("temporal_block", link.elements[1]).leaves()
        return any(self._model.timeline.blocks.slices[block].holding(np.array([time]))[0] >= 0 for block in blocks)

    def _mapping(self, selection: Selection, blocks: dict[int, str]) -> str:
        periods = selection.stretch.periods
        names = tuple(blocks[start] for start in periods.start[selection.representative].tolist())
        key = (MAPPING, *names)
        if key not in self._groups:
            data = [[self._time(start), name] for start, name in zip(periods.start.tolist(), names, strict=True)]
            mapping = json.dumps({"type": "map", "index_type": "date_time", "data": data})
            name = self._groups[key] = self._free_name("mapping")
            self._add("temporal_block", name, **self._span(periods.start[0], periods.end[-1]), **{MAPPING: mapping})
        return self._groups[key]

    def _group(self, word: str, members: tuple[str, ...]) -> str:
        if len(members) == 1:
            return members[0]
        if members not in self._groups:
            name = self._groups[members] = self._free_name(word)
            self._add("temporal_block", name)
            self._dataset.groups.update(dict.fromkeys(("temporal_block", name, member) for member in members))
        return self._groups[members]

    def _free_name(self, word: str) -> str:
        stem = f"{self._name}_{word}"
        taken = sum(name.startswith(stem) for name in self._groups.values())
        return f"{stem}_{taken + 1}" if taken else stem

    def _span(self, start: int, end: int) -> dict[str, str]:
        return {"block_start": self._time(start), "block_end": self._time(end)}

    def _time(self, seconds: int) -> str:
        return format_time(seconds, self._model.system.utc_offset)

    def _add(self, entity_class: str, /, *elements: str, **values: Raw) -> None:
        """A link takes part wherever its block does."""
        if entity_class == "temporal_block":
            if elements in self._existing.entities.get(entity_class, ()):
                cause = "this name is needed for a representative period, and is taken"
                raise InputError(Mistake(place(entity_class, elements), cause, "Choose another --name."))
            self._dataset.activity.update(
                {(entity_class, elements, BASE): False, (entity_class, elements, self._name): True}
            )
        self._dataset.add(entity_class, *elements)
        self._set(entity_class, elements, **values)

    def _set(self, entity_class: str, elements: Elements, /, **values: Raw) -> None:
        for parameter, value in values.items():
            self._dataset.values[ValueKey(entity_class, elements, parameter, self._name)] = value
