"""Names that the catalogue does not know, and references to what the file does not have."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from unicodedata import normalize

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Elements, ValueKey
from spinelike._errors import Mistake, did_you_mean, place
from spinelike._formats.spine.document import DIRECTION_CLASS, Document, and_more, place_of, spine_dimensions
from spinelike._formats.spine.names_1_0 import PARAMETER_NAMES
from spinelike._formats.spine.ratios import SIDES

# How alike two names are when one is taken for a misspelling of the other.
_MISSPELLING = 0.85


def _is_near(name: str, names: Iterable[str]) -> bool:
    return bool(get_close_matches(normalize("NFKC", name[:200]).strip().casefold(), names, n=1, cutoff=_MISSPELLING))


def drop_unknown_classes(document: Document) -> None:
    """A class that the file defines is its author's own. One that it only uses may be a slip."""
    document.drop_class(DIRECTION_CLASS)
    used = {
        *document.entities,
        *(key[0] for keys in (document.values, document.activity, document.groups) for key in keys),
    }
    for name in sorted(used - CLASSES.keys()):
        where, fix = f"class '{name}'", did_you_mean(name, CLASSES)
        if name not in document.dimensions and _is_near(name, CLASSES):
            document.mistakes.append(Mistake(where, "there is no such class", fix))
        else:
            cause = "SpineOpt has no such class, so its entities and their values are not imported"
            document.warnings.append(Mistake(where, cause, fix))
        document.drop_class(name)


def drop_unknown_parameters(document: Document, valid_names: Callable[[str], Iterable[str]]) -> None:
    """Likewise for parameters. `valid_names` gives a class's parameters in the file's vocabulary."""
    unknown: dict[tuple[str, str], list[ValueKey]] = defaultdict(list)
    for key in [key for key in document.values if key.parameter not in PARAMETERS[key.entity_class]]:
        del document.values[key]
        unknown[key.entity_class, key.parameter].append(key)
    for (entity_class, name), keys in unknown.items():
        keys.sort(key=lambda key: key.alternative in document.unused)
        where = and_more(place_of(keys[0]), len(keys))
        if older := PARAMETER_NAMES.get((entity_class, name)):
            known = f"That is SpineOpt 1.0's name for {older}, and the rest of the file is older."
        elif homes := [home for home, parameters in PARAMETERS.items() if name in parameters]:
            known = f"It belongs on class {' or '.join(homes)}."
        else:
            known = ""
        fix = known or did_you_mean(name, valid_names(entity_class))
        if (entity_class, name) not in document.defaults and (known or _is_near(name, valid_names(entity_class))):
            document.refuse(keys[0], Mistake(where, f"{entity_class} has no such parameter", fix))
        else:
            cause = f"SpineOpt has no such parameter of {entity_class}, so it is not imported"
            document.warnings.append(Mistake(where, cause, fix))


def add_stock_outputs(document: Document) -> None:
    """SpineOpt supplies the outputs itself, so a file may use one without listing it."""
    names = [key.elements for key in document.values if key.entity_class == "output"]
    for entity_class, members in document.entities.items():
        if "output" in CLASSES[entity_class].dimensions:
            names += [elements[1:2] for elements in members if elements[1:]]
    for name in names:
        document.add("output", name)


def check_entities(document: Document) -> None:
    for entity_class in document.entities:
        definition = CLASSES[entity_class]
        dimensions = spine_dimensions(definition)
        if (given := document.dimensions.get(entity_class, dimensions)) != dimensions:
            cause = f"the file gives it the dimensions ({', '.join(given)})"
            document.mistakes.append(Mistake(f"class '{entity_class}'", cause, f"It has ({', '.join(dimensions)})."))
            continue
        for elements in document.entities[entity_class]:
            where = place(entity_class, elements)
            if len(elements) != len(definition.columns):
                fix = f"Give {', '.join(definition.columns)}."
                document.mistakes.append(Mistake(where, f"it has {len(elements)} elements", fix))
                continue
            for dimension, name in zip(definition.dimensions, elements, strict=False):
                if dimension != "direction":
                    _require(document, dimension, (name,), where)
                elif name not in SIDES:
                    document.mistakes.append(
                        Mistake(where, f"'{name}' is not a direction", "Use to_node or from_node.")
                    )


def check_references(document: Document) -> None:
    for key in [key for key in document.values if not document.has(key.entity_class, key.elements)]:
        del document.values[key]
        document.refuse(key, _absent(document, key.entity_class, key.elements, place_of(key)))
    for entity_class, elements, alternative in document.activity:
        _require(document, entity_class, elements, f"entity_alternatives of '{alternative}'")
    for entity_class, group, member in document.groups:
        for name in (group, member):
            _require(document, entity_class, (name,), f"group '{group}'")


def _require(document: Document, entity_class: str, elements: Elements, where: str) -> None:
    if not document.has(entity_class, elements):
        document.mistakes.append(_absent(document, entity_class, elements, where))


def _absent(document: Document, entity_class: str, elements: Elements, where: str) -> Mistake:
    # Looking for the nearest name is slow, and a file with many such mistakes has one cause for them all.
    names = document.entities.get(entity_class, ()) if len(document.mistakes) + len(document.warnings) < 50 else ()
    fix = did_you_mean("__".join(elements), map("__".join, names)) or "Add it to the file's entities."
    return Mistake(where, f"there is no {place(entity_class, elements)}", fix)
