"""The values, variables, equations and costs of one entity."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby

import numpy as np

from spinelike._catalogue import CLASSES
from spinelike._data.values import Ints
from spinelike._errors import InputError, Mistake, did_you_mean, place
from spinelike._explain.formulas import Formulas
from spinelike._explain.rule_text import WIDTH, lines_of, name_of, wrapped
from spinelike._explain.terms import Glossary, value_text, when
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.network import AfterOutage
from spinelike._formulation.registry import Rule
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.problem import Block
from spinelike._system.entities import Entity, System
from spinelike._timeline.points import Points

_LEGEND = """{…} names the parameters behind a number; defaults, slice lengths and weights are not named.
A variable is in the line's slice t unless it says otherwise. ×3 stands for three slices that read the same."""


def find_entities(system: System, name: str) -> list[Entity]:
    """All that have the name, in any class; `node:power` picks one class."""
    every = [entity for entities in system.entities.values() for entity in entities.values()]
    if found := [each for each in every if name in (each.name, f"{each.entity_class}:{each.name}")]:
        return found
    hint = did_you_mean(name.rpartition(":")[2], (entity.name for entity in every))
    fix = hint or "A relationship's name is its elements joined by __."
    raise InputError(Mistake("", f"scenario '{system.scenario}' has no entity '{name}'", fix))


def explain_entities(
    built: WindowProblem, entities: list[Entity], steps: int, since: int | None, master: WindowProblem | None = None
) -> str:
    """`steps` slices of each equation, from the one that holds the time `since`."""
    glossary = Glossary(built)
    formulas = Formulas(glossary)
    pages = ["\n".join(_Page(glossary, formulas, entity, steps, since).lines()) for entity in entities]
    for place_in_list, entity in enumerate(entities) if master else ():
        assert master
        own = Glossary(master)
        if rules := [*_Page(own, Formulas(own), entity, steps, since).rules()]:
            pages[place_in_list] += "\n".join(["\n\nIn the Benders master", *rules])
    return "\n\n\n".join(pages) + f"\n\n{_LEGEND}"


class _Page:
    def __init__(self, glossary: Glossary, formulas: Formulas, entity: Entity, steps: int, since: int | None) -> None:
        self._model, self._problem = glossary.model, glossary.problem
        self._glossary, self._formulas = glossary, formulas
        self._entity, self._steps, self._since = entity, steps, since
        self._links = [
            link
            for links in self._model.system.entities.values()
            for link in links.values()
            if link is not entity and self._owns(link)
        ]

    def _owns(self, other: Entity) -> bool:
        """An entity owns itself and the relationships that begin with it, as a unit does its flows and ratios."""
        entity = self._entity
        if (other.entity_class, other.elements) == (entity.entity_class, entity.elements):
            return True
        dimensions = _dimensions(other)
        if entity.entity_class == "user_constraint":
            return dimensions[-1:] == ("user_constraint",) and other.elements[-1] == entity.name
        pairs = zip(dimensions, other.elements, strict=False)
        owners = [each for position, each in enumerate(pairs) if position == 0 or each[0] == dimensions[0] != "node"]
        return (entity.entity_class, entity.name) in owners

    def lines(self) -> Iterator[str]:
        yield from self._values()
        variables, rules = [*self._variables()], [*self.rules()]
        yield from ["", "Variables", *variables] if variables else ()
        yield from rules
        if not (variables or rules):
            yield from ("", "It has no variable, equation or cost of its own.")

    def _values(self) -> Iterator[str]:
        for entity in (self._entity, *self._links):
            indent = "" if entity is self._entity else "  "
            yield indent + place(entity.entity_class, entity.elements)
            if entity.members:
                yield from wrapped(f"a group of {', '.join(each.name for each in entity.members)}", indent + "  ")
            for name, value in sorted(entity.values.items()):
                is_idle = name not in entity.read and value != entity.defaults[name]
                yield f"{indent}  {name} = {value_text(value)}{'  (no effect)' * is_idle}"

    def _variables(self) -> Iterator[str]:
        blocks = zip(self._problem.column_blocks, self._model.column_variables, strict=True)
        own = [(variable, block) for block, variable in blocks if self._owns(variable.owner.entity)]
        for variable, block in sorted(own, key=lambda pair: (pair[0].name, pair[0].key)):
            points = _points(block)
            if block.first == variable.first:
                chosen = self._chosen(points)
            elif self._since is None or self._since < variable.grid.end[0]:
                chosen = np.argsort(points.start)[-self._steps :]
            else:
                continue
            yield from _by_slice(points, chosen, partial(_in_block, self._formulas.bounds, block))

    def rules(self) -> Iterator[str]:
        parts: dict[Rule, list[str]] = {}
        for block, origin in zip(self._problem.row_blocks, self._model.origins, strict=True):
            if self._owns(origin.component.entity) or self._is_term_of(origin.component):
                rows = _by_slice(
                    _points(block), self._chosen(_points(block)), partial(_in_block, self._formulas.row, block)
                )
                parts.setdefault(origin.rule, []).extend([_heading(block.name, origin.component), *rows])
        for charge in (*self._model.charges, *self._model.goals, *self._model.penalties):
            if self._owns(charge.component.entity):
                cost = charge.cost
                chosen = self._chosen(cost.t, np.flatnonzero(charge.weights))
                heading = f"{_heading(cost.parameter, charge.component)}, in {cost.cost_type}"
                amounts = _by_slice(cost.t, chosen, partial(self._formulas.cost, charge))
                parts.setdefault(charge.rule, []).extend([heading, *amounts])
        for rule, lines in parts.items():
            yield from ("", f"Rule {name_of(rule)}", *lines_of(rule, "  "))
            heading = ""
            for line in lines:
                is_heading = not line.startswith("   ")
                if not (is_heading and line == heading):
                    yield line
                heading = line if is_heading else heading

    def _is_term_of(self, component: Component) -> bool:
        """Whether a relationship of the entity's ends in the component, as one that joins a user constraint does."""
        if component.entity.entity_class == "node" and len(self._entity.elements) != 2:
            return False  # A node's balance goes with a flow, but would bury a unit's own equations.
        end = component.entity.entity_class, component.name
        return any((*_dimensions(each)[-1:], each.elements[-1]) == end for each in (self._entity, *self._links))

    def _chosen(self, points: Points, among: Ints | None = None) -> Ints:
        """The points of the first few slices, in every stochastic scenario."""
        among = np.arange(points.size) if among is None else among
        if self._since is not None:
            among = among[points.end[among] > self._since]
        among = among[np.isin(points.start[among], np.unique(points.start[among])[: self._steps])]
        return among[np.lexsort((points.start[among], points.scenario[among]))]


def _dimensions(entity: Entity) -> tuple[str, ...]:
    return CLASSES[entity.entity_class].dimensions


def _points(block: Block) -> Points:
    assert isinstance(block.labels, Points)
    return block.labels


def _in_block(write: Callable[[int], list[str]], block: Block, position: int) -> list[str]:
    return write(block.first + position)


def _heading(name: str, component: Component) -> str:
    outage = f", after the outage of {component.outage.name}" if isinstance(component, AfterOutage) else ""
    return f"  {name} of {place(component.entity.entity_class, component.entity.elements)}{outage}"


def _by_slice(points: Points, chosen: Ints, write: Callable[[int], list[str]]) -> Iterator[str]:
    """A line for each point, or one for a run of points that read the same."""
    for (pieces, _), run in groupby(chosen.tolist(), lambda index: (write(index), points.scenario[index])):
        first, *rest = run
        count = f" ×{len(rest) + 1}" if rest else ""
        yield from _flowed(f"    {when(points.select(np.array([first])))}{count:<3} ", pieces)


def _flowed(lead: str, pieces: Iterable[str]) -> Iterator[str]:
    line, is_fresh = lead, True
    for piece in pieces:
        if not is_fresh and len(line) + 1 + len(piece) > WIDTH:
            yield line
            line = " " * (len(lead) + 2)
        line, is_fresh = f"{line} {piece}", False
    yield line
