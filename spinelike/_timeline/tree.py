"""The stochastic scenarios of a window, and the paths through them."""

import math
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from spinelike._data.values import Floats, Ints, format_time
from spinelike._errors import InputError, Mistake
from spinelike._limits import require_within
from spinelike._system.entities import Entity, System
from spinelike._timeline.calendar import after

_PARENTAGE = "parent_stochastic_scenario__child_stochastic_scenario"
_MEMBERSHIP = "stochastic_structure__stochastic_scenario"
_USERS = (
    "model__default_stochastic_structure",
    "model__default_investment_stochastic_structure",
    "node__stochastic_structure",
    "units_on__stochastic_structure",
    "unit__investment_stochastic_structure",
    "node__investment_stochastic_structure",
    "connection__investment_stochastic_structure",
)


@dataclass(frozen=True)
class Span:
    """When a stochastic scenario is in force within one structure, and how much it weighs."""

    start: float
    end: float
    weight: float


class Tree:
    """Every equation is written once for each path from a root to a leaf.

    Scenarios are numbered parents first. The structure None has one decision that all paths share.
    """

    def __init__(self, system: System, window_start: int) -> None:
        self._system = system
        self._window_start = window_start
        self._parents: dict[str, list[str]] = {each.name: [] for each in system.all("stochastic_scenario")}
        for link in system.all(_PARENTAGE):
            self._parents[link.elements[1]].append(link.elements[0])
        order = self._parents_first()
        used = sorted({link.elements[1] for name in _USERS for link in system.all(name)})
        self._spans = {name: self._spans_of(system.get("stochastic_structure", name), order) for name in used}
        active = [name for name in order if any(name in spans for spans in self._spans.values())]
        self.names = active or order[:1] or ["realization"]
        self.paths = self._paths()

    def scenarios(self, structure: str | None, starts: Ints) -> tuple[Ints, Floats]:
        """The scenario in force at each time, path after path, and its weight."""
        scenario = np.full((len(self.paths), len(starts)), 0 if structure is None else -1)
        if structure is None:
            return scenario.ravel(), np.ones(scenario.size)
        spans = self._spans[structure]
        starts = np.maximum(starts, self._window_start)
        for row, path in zip(scenario, self.paths, strict=True):
            found = np.zeros(len(starts), dtype=int)
            for number in path:
                if span := spans.get(self.names[number]):
                    within = (span.start <= starts) & (starts < span.end)
                    row[within] = number
                    found += within
            if (found != 1).any():
                first = np.argmax(found != 1)
                raise self._uncovered(structure, path, int(starts[first]), int(found[first]))
        weights = np.array([spans[name].weight if name in spans else 0.0 for name in self.names])
        return scenario.ravel(), weights[scenario.ravel()]

    def path_weights(self) -> Floats:
        """Each path's probability, by the structure that tells most scenarios apart."""
        weights = np.ones(len(self.names))
        for structure, spans in sorted(self._spans.items(), key=lambda item: len(item[1])):
            for name in spans:
                link = self._system.get(_MEMBERSHIP, structure, name)
                weights[self.names.index(name)] = link["weight_relative_to_parents"]
        return np.array([weights[list(path)].prod() for path in self.paths])

    def _parents_first(self) -> list[str]:
        try:
            return list(TopologicalSorter(self._parents).static_order())
        except CycleError as error:
            cause = f"the stochastic scenarios form a loop: {' → '.join(error.args[1])}"
            raise InputError(Mistake(_PARENTAGE, cause, "Delete one of these links.")) from None

    def _spans_of(self, structure: Entity, order: list[str]) -> dict[str, Span]:
        members = {name: link for name in order if (link := self._system.find(_MEMBERSHIP, structure.name, name))}
        if not members:
            raise structure.error("", "it has no stochastic scenario", f"Add one in {_MEMBERSHIP}.")
        spans: dict[str, Span] = {}
        for name, link in members.items():
            parents = [parent for parent in self._parents[name] if parent in members]
            ended = [spans[parent] for parent in parents if parent in spans and spans[parent].end < math.inf]
            if parents and not ended:
                continue
            # A model's only scenario has nothing to give way to.
            length = link["stochastic_scenario_end"] if len(order) > 1 else None
            spans[name] = Span(
                min((parent.end for parent in ended), default=self._window_start),
                math.inf if length is None else after(self._window_start, length),
                link["weight_relative_to_parents"] * (sum(parent.weight for parent in ended) if ended else 1.0),
            )
        return spans

    def _paths(self) -> list[tuple[int, ...]]:
        number = {name: position for position, name in enumerate(self.names)}
        parents = [[number[each] for each in self._parents.get(name, ()) if each in number] for name in self.names]
        counts: list[int] = []
        for mine in parents:
            counts.append(sum(counts[parent] for parent in mine) or 1)
        require_within("time_slices", sum(counts), _PARENTAGE)
        leading_to: list[list[tuple[int, ...]]] = []
        for child, mine in enumerate(parents):
            leading_to.append([(*path, child) for parent in mine for path in leading_to[parent]] or [(child,)])
        inner = {parent for mine in parents for parent in mine}
        return sorted(path for leaf, paths in enumerate(leading_to) if leaf not in inner for path in paths)

    def _uncovered(self, structure: str, path: tuple[int, ...], time: int, found: int) -> InputError:
        branch = " → ".join(self.names[number] for number in path)
        when = format_time(time, self._system.utc_offset)
        if found:
            cause = f"{found} of its stochastic scenarios are in force at {when} on the branch {branch}"
            fix = "Give the parents of a shared child the same stochastic_scenario_end."
        else:
            cause = f"none of its stochastic scenarios is in force at {when} on the branch {branch}"
            fix = (
                "Add a stochastic scenario of that branch to the structure, "
                "or remove the last one's stochastic_scenario_end."
            )
        return self._system.get("stochastic_structure", structure).error("", cause, fix)
