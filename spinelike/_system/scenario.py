"""What one scenario holds of a dataset: its active entities, their groups and the winning raw values."""

from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Elements, Raw, ValueKey
from spinelike._data.parsing import parse
from spinelike._data.values import UNSET, Value
from spinelike._errors import InputError, Mistake, did_you_mean, place
from spinelike._system.entities import Entity

Entities = dict[str, dict[Elements, Entity]]

_DIRECTIONS = ("from_node", "to_node")


def ranks_of(dataset: Dataset, scenario: str) -> dict[str, int]:
    """The scenario's alternatives; the highest number wins."""
    if scenario != BASE and scenario not in dataset.scenarios:
        if scenario in dataset.alternatives:
            fix = "That is an alternative: put it into a scenario, in scenario_alternatives."
        else:
            names = list(dict.fromkeys([BASE, *sorted(dataset.scenarios)]))
            fix = did_you_mean(scenario, names) or f"The scenarios are {', '.join(names[:20])}."
        raise InputError(Mistake(f"scenario '{scenario}'", "there is no such scenario", fix))
    return {name: rank for rank, name in enumerate(dataset.scenarios.get(scenario, ()), 1)} | {BASE: 0}


@cache
def _defaults(entity_class: str) -> dict[str, Value]:
    return {
        name: None if parameter.default is None else parse(parameter, parameter.default)
        for name, parameter in PARAMETERS[entity_class].items()
    }


def inactive_entities(dataset: Dataset, ranks: dict[str, int]) -> set[tuple[str, Elements]]:
    entries = sorted((ranks[key[2]], key[:2], active) for key, active in dataset.activity.items() if key[2] in ranks)
    winners = {entity: active for _, entity, active in entries}
    return {entity for entity, active in winners.items() if not active}


def model_value(dataset: Dataset, scenario: str, parameter: str) -> Raw:
    """A value of the scenario's model, without reading the rest."""
    ranks = ranks_of(dataset, scenario)
    keys = [
        key
        for model in dataset.entities.get("model", ())
        for alternative in sorted(ranks, key=ranks.__getitem__, reverse=True)
        if (key := ValueKey("model", model, parameter, alternative)) in dataset.values
    ]
    inactive = inactive_entities(dataset, ranks) if keys else set()
    return next((dataset.values[key] for key in keys if key[:2] not in inactive), UNSET)


def _unknown(dataset: Dataset, entity_class: str, name: str, where: str) -> Mistake:
    names = (elements[0] for elements in dataset.entities.get(entity_class, ()) if elements)
    return Mistake(where, f"there is no {entity_class} '{name}'", did_you_mean(name, names) or "Add it.")


def _element_mistakes(dataset: Dataset, entity_class: str, elements: Elements) -> Iterator[Mistake]:
    definition = CLASSES[entity_class]
    if len(elements) != (len(definition.dimensions) or 1):
        fix = f"Give {', '.join(definition.columns)}."
        yield Mistake(place(entity_class, elements), f"it has {len(elements)} elements", fix)
        return
    for dimension, name in zip(definition.dimensions, elements, strict=False):
        if dimension == "direction":
            if name not in _DIRECTIONS:
                fix = "Write to_node or from_node."
                yield Mistake(place(entity_class, elements), f"'{name}' is not a direction", fix)
        elif (name,) not in dataset.entities.get(dimension, ()):
            yield _unknown(dataset, dimension, name, place(entity_class, elements))


def _parts(entity_class: str, elements: Elements) -> Iterator[tuple[str, Elements]]:
    """The entity, and those without which it drops out."""
    yield entity_class, elements
    for dimension, name in zip(CLASSES[entity_class].dimensions, elements, strict=False):
        yield dimension, (name,)
    if entity_class == "unit_flow__unit_flow":
        yield f"unit__{elements[2]}", elements[:2]
        yield f"unit__{elements[5]}", elements[3:5]


def active_entities(dataset: Dataset, ranks: dict[str, int], mistakes: list[Mistake]) -> Entities:
    """The entities that take part, without their values. Every class has an entry."""
    for name in sorted(dataset.entities.keys() - CLASSES.keys()):
        mistakes.append(Mistake(f"class '{name}'", "there is no such class", did_you_mean(name, CLASSES)))
    inactive = inactive_entities(dataset, ranks)
    entities: Entities = {name: {} for name in CLASSES}
    for name in CLASSES:
        for elements in sorted(dataset.entities.get(name, ())):
            if wrong := list(_element_mistakes(dataset, name, elements)):
                mistakes += wrong
            elif not inactive or inactive.isdisjoint(_parts(name, elements)):
                entities[name][elements] = Entity(name, elements, _defaults(name))
    return entities


def join_groups(dataset: Dataset, entities: Entities, mistakes: list[Mistake]) -> bool:
    """Give groups their active members. False if a group contains itself."""
    graph: dict[Entity, list[Entity]] = {}
    for entity_class, group_name, member_name in sorted(dataset.groups):
        for name in (group_name, member_name):
            if (name,) not in dataset.entities.get(entity_class, ()):
                mistakes.append(_unknown(dataset, entity_class, name, f"group '{group_name}'"))
        group, member = (entities.get(entity_class, {}).get((name,)) for name in (group_name, member_name))
        if group is not None and member is not None:
            group.members.append(member)
            graph[group] = group.members
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle: list[Entity] = error.args[1][::-1]
        cause = f"the group contains itself ({' > '.join(entity.name for entity in cycle)})"
        mistakes.append(cycle[0].mistake("", cause, "Remove one of these from entity_groups."))
        return False
    return True


def winning_values(
    dataset: Dataset, ranks: dict[str, int], entities: Entities, mistakes: list[Mistake]
) -> dict[tuple[Entity, str], tuple[str, Raw]]:
    """For each parameter set on an active entity, the highest-ranking alternative that sets it and its value."""
    winners: dict[tuple[Entity, str], tuple[str, Raw]] = {}
    for (entity_class, elements, parameter, alternative), raw in dataset.values.items():
        if alternative not in ranks:
            continue
        if entity_class in entities and (entity := entities[entity_class].get(elements)) is not None:
            rival = winners.get((entity, parameter))
            if rival is None or ranks[rival[0]] < ranks[alternative]:
                winners[entity, parameter] = alternative, raw
        elif elements not in dataset.entities.get(entity_class, ()):
            mistakes.append(Mistake(place(entity_class, elements, parameter), "there is no such entity", "Add it."))
    return winners
