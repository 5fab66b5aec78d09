"""Default values that a file's author has edited, written onto the entities that take them."""

from collections.abc import Callable

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.definitions import Parameter
from spinelike._data.parsing import parse
from spinelike._errors import InputError
from spinelike._formats.spine.alternatives import derive
from spinelike._formats.spine.document import Document, Json
from spinelike._formats.spine.investments import INVESTMENTS, is_candidate
from spinelike._formats.spine.raw import to_raw


def apply_defaults(document: Document) -> None:
    """Leaves in `document.defaults` only those of parameters that the catalogue does not know."""
    known = [key for key in document.defaults if key[1] in PARAMETERS.get(key[0], ())]
    # Whether an entity is a candidate must be settled before what depends on it.
    for entity_class, name in sorted(known, key=lambda key: not key[1].startswith("candidate_")):
        default = document.defaults.pop((entity_class, name))
        if _is_stock(PARAMETERS[entity_class][name], default):
            continue
        sources, rule = _rule(entity_class, name, default)
        for elements in document.entities.get(entity_class, ()):
            derive(document, entity_class, elements, name, sources, rule)


def _is_stock(parameter: Parameter, default: Json) -> bool:
    if default is None or parameter.inert:
        return True
    if parameter.default is None:
        return default is False
    try:
        return parse(parameter, to_raw(parameter, default)) == parse(parameter, parameter.default)
    except InputError:
        return False


def _rule(entity_class: str, name: str, default: Json) -> tuple[tuple[str, ...], Callable[..., Json]]:
    noun = INVESTMENTS.get(entity_class)
    with_candidates = (name, f"candidate_{noun}s")
    if name == f"number_of_{noun}s":
        return with_candidates, lambda own, candidates: _or(own, 0 if is_candidate(candidates) else default)
    if name == f"{noun}_investment_variable_type":
        return with_candidates, lambda own, candidates: _or(own, None if candidates is None else default)
    return (name,), lambda own: _or(own, default)


def _or(value: Json, default: Json) -> Json:
    return default if value is None else value
