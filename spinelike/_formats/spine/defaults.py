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

# Older templates had other defaults for these, which would draw a warning on each entity that cannot use them.
_ACTS_ONLY_WITH = {"state_coeff": "has_state", "commodity_ptdf_threshold": "commodity_physics"}


def apply_defaults(document: Document) -> None:
    """Leaves in `document.defaults` only those of parameters that the catalogue does not know."""
    known = [key for key in document.defaults if key[1] in PARAMETERS.get(key[0], ())]
    # What other defaults depend on is settled first.
    for entity_class, name in sorted(
        known, key=lambda key: not key[1].startswith(("candidate_", *_ACTS_ONLY_WITH.values()))
    ):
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
        return default is False or (default == 0 and parameter.name.startswith("tax_"))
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
    if name == "commodity_lodf_tolerance":
        return (name, "commodity_physics"), lambda own, physics: _or(own, default if "lodf" in str(physics) else None)
    if switch := _ACTS_ONLY_WITH.get(name):
        return (name, switch), lambda own, is_on: _or(own, default if is_on else None)
    return (name,), lambda own: _or(own, default)


def _or(value: Json, default: Json) -> Json:
    return default if value is None else value
