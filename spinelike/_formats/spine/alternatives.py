"""Values that follow from others, right in every scenario whichever alternatives set their inputs."""

from collections.abc import Callable, Mapping, Sequence

from spinelike._data.dataset import BASE, Elements, ValueKey
from spinelike._formats.spine.document import Document, Json, compact

# One parameter of one entity, by alternative.
Layers = Mapping[str, Json]


def in_force(layers: Layers, alternatives: Sequence[str]) -> Json:
    """The value under these alternatives, which are listed lowest rank first."""
    return next((layers[name] for name in reversed(alternatives) if name in layers), layers.get(BASE))


def top_alternative(document: Document, scenario: str) -> str:
    """An alternative above all others that this scenario alone has."""
    name = f"{scenario} (combined)"
    document.alternatives[name] = None
    document.scenarios[scenario] = [*(other for other in document.scenarios[scenario] if other != name), name]
    return name


def put_base_first(document: Document) -> None:
    """Base lies under all here. Where a scenario ranks it higher, what it wins there is repeated on top."""
    for scenario, ranked in document.scenarios.items():
        if BASE not in ranked[1:]:
            continue
        below, above = ranked[: ranked.index(BASE)], ranked[ranked.index(BASE) + 1 :]
        document.scenarios[scenario] = [BASE, *below, *above]
        for key, value in list(document.values.items()):
            setters = {name for name in ranked if key._replace(alternative=name) in document.values}
            if key.alternative == BASE and setters.intersection(below) and setters.isdisjoint(above):
                document.values[key._replace(alternative=top_alternative(document, scenario))] = value
        for (entity_class, elements, alternative), active in list(document.activity.items()):
            setters = {name for name in ranked if (entity_class, elements, name) in document.activity}
            if alternative == BASE and setters.intersection(below) and setters.isdisjoint(above):
                document.activity[entity_class, elements, top_alternative(document, scenario)] = active


def layers_of(document: Document, entity_class: str, elements: Elements, parameter: str) -> dict[str, Json]:
    keys = (ValueKey(entity_class, elements, parameter, name) for name in document.alternatives)
    return {key.alternative: document.values[key] for key in keys if key in document.values}


def activity_of(document: Document, entity_class: str, elements: Elements) -> dict[str, bool]:
    keys = ((entity_class, elements, name) for name in document.alternatives)
    return {key[2]: document.activity[key] for key in keys if key in document.activity}


def combine(document: Document, inputs: Sequence[Layers], rule: Callable[..., Json]) -> dict[str, Json]:
    """The rule's result by alternative. An input that is not set comes as None.

    Where stacking those results would give a scenario something else, it gets a top alternative of its own.
    """

    def under(alternatives: Sequence[str]) -> Json:
        return rule(*(in_force(layers, alternatives) for layers in inputs))

    result = {name: under([name]) for layers in inputs for name in layers if name != BASE}
    if (base := under([])) is not None:
        result[BASE] = base
    elif all(value is None for value in result.values()):
        result = {}
    for scenario, alternatives in document.scenarios.items():
        wanted, stacked = under(alternatives), in_force(result, alternatives)
        if wanted is not stacked and compact(wanted) != compact(stacked):
            result[top_alternative(document, scenario)] = wanted
    return result


def store(document: Document, entity_class: str, elements: Elements, parameter: str, layers: Layers) -> None:
    """Replace the parameter's values in all alternatives."""
    for name in document.alternatives:
        key = ValueKey(entity_class, elements, parameter, name)
        if name in layers:
            document.values[key] = layers[name]
        else:
            document.values.pop(key, None)


def derive(
    document: Document,
    entity_class: str,
    elements: Elements,
    parameter: str,
    sources: Sequence[str],
    rule: Callable[..., Json],
) -> None:
    """Set a parameter from others of the same entity."""
    inputs = [layers_of(document, entity_class, elements, source) for source in sources]
    store(document, entity_class, elements, parameter, combine(document, inputs, rule))


def switch_off(
    document: Document, entity_class: str, elements: Elements, inputs: Sequence[Layers], is_off: Callable[..., bool]
) -> bool:
    """Make the entity inactive wherever `is_off` holds of the inputs. Returns whether that changed anything."""
    own = activity_of(document, entity_class, elements)
    changes = False

    def is_active(active: bool | None, *given: Json) -> bool:
        nonlocal changes
        changes |= active is not False and is_off(*given)
        return active is not False and not is_off(*given)

    layers = combine(document, [own, *inputs], is_active)
    if changes:
        document.activity.update({(entity_class, elements, name): active for name, active in layers.items()})
    return changes
