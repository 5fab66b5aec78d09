"""Which entities take part in a run."""

from collections import defaultdict

from spinelike._data.dataset import BASE, Elements
from spinelike._errors import Mistake, place
from spinelike._formats.spine.alternatives import combine, in_force
from spinelike._formats.spine.document import Document, excerpt, place_of

_IS_ACTIVE = "is_active"
_FILTERED = "without_inactive"
_TRUTH = {"true": True, "yes": True, "1": True, "1.0": True, "false": False, "no": False, "0": False, "0.0": False}


def apply_default_activity(document: Document) -> None:
    """Switch off what is inactive by default, as here an entity with no entry takes part."""
    layers: dict[tuple[str, Elements], dict[str, bool]] = defaultdict(dict)
    for (entity_class, elements, alternative), active in document.activity.items():
        layers[entity_class, elements][alternative] = active
    # A class's active_by_default counts only under Spine's scenario filter, and most stock files have it false.
    inactive = document.inactive_by_default if _runs_under_a_filter(document, layers) else set()
    inactive |= {
        name for (name, parameter), value in document.defaults.items() if (parameter, value) == (_IS_ACTIVE, False)
    }
    entities = [(name, elements) for name in sorted(inactive) for elements in document.entities.get(name, ())]
    # A part of a study runs under the scenarios of another file. What it switches on somewhere is off elsewhere.
    if not document.scenarios and (document.existing.scenarios or not document.known("model")):
        entities += [entity for entity in layers if entity[0] in document.inactive_by_default]
    for entity in entities:
        for alternative, active in combine(document, [layers[entity]], bool).items():
            document.activity[*entity, alternative] = active


def adopt_is_active(document: Document) -> None:
    """Turn the values of the old parameter into activity."""
    for key in [key for key in document.values if key.parameter == _IS_ACTIVE]:
        value = document.values.pop(key)
        if (active := _TRUTH.get(str(value).strip().lower())) is not None:
            document.activity[key.entity_class, key.elements, key.alternative] = active
        elif value is not None:
            document.refuse(
                key, Mistake(place_of(key), f"{excerpt(value)} is not true or false", "Write true or false.")
            )


def _runs_under_a_filter(document: Document, layers: dict[tuple[str, Elements], dict[str, bool]]) -> bool:
    if not document.scenarios:
        return False
    if "model" not in document.inactive_by_default or any(
        in_force(layers["model", model], alternatives)
        for model in document.entities.get("model", ())
        for alternatives in document.scenarios.values()
    ):
        return True
    cause = "no scenario activates the model, so Spine's scenario filter would leave nothing to run"
    document.warnings.append(
        Mistake("active_by_default", cause, "Entities are imported as active unless switched off.")
    )
    return False


def keep_unfiltered(document: Document) -> None:
    """Activity counts only under Spine's scenario filter, so a model without scenarios runs with all its entities."""
    inactive = [key[:2] for key, active in document.activity.items() if key[2] == BASE and not active]
    if document.scenarios or document.existing.scenarios or not inactive or not document.entities.get("model"):
        return
    document.alternatives[_FILTERED] = None
    document.scenarios[_FILTERED] = [BASE, _FILTERED]
    for entity in inactive:
        document.activity[*entity, _FILTERED] = document.activity.pop((*entity, BASE))
        cause = "it is marked inactive, but takes part as it does in SpineOpt, because the file has no scenario"
        document.warn(place(*entity), cause, f"To leave it out, solve with --scenario {_FILTERED}.")
