"""The lists of a Spine JSON file, in either layout, gathered into a Document."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from spinelike._data.dataset import BASE, Elements, ValueKey
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._formats.spine.document import Document, Json, compact, excerpt, place_of

# Each list's leading fields. A question mark allows null, or the row's end; later fields are of no use here.
_VALUE = "class entity parameter value alternative?"
_FIELDS = {
    "entity_classes": "class dimensions? description? icon? active_by_default?",
    "object_classes": "class description? icon? active_by_default?",
    "relationship_classes": "class dimensions description? icon? active_by_default?",
    **dict.fromkeys(("entities", "objects", "relationships"), "class entity"),
    **dict.fromkeys(("entity_groups", "object_groups"), "class group member"),
    **dict.fromkeys(
        ("parameter_definitions", "object_parameters", "relationship_parameters"), "class parameter value?"
    ),
    **dict.fromkeys(("parameter_values", "object_parameter_values", "relationship_parameter_values"), _VALUE),
    "entity_alternatives": "class entity alternative active",
    "alternatives": "alternative",
    "scenarios": "scenario",
    "scenario_alternatives": "scenario alternative before_alternative?",
}
_NOT_MODEL_DATA = (
    *("parameter_value_lists", "parameter_types", "parameter_groups", "superclass_subclasses"),
    *("display_modes", "entity_class_display_modes", "tools", "features", "tool_features", "tool_feature_methods"),
)


class _Field(NamedTuple):
    accepts: Callable[[Json], bool]
    expected: str


def _is_name(value: Json) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _is_entity(value: Json) -> bool:
    return bool(value) and all(map(_is_entity, value)) if isinstance(value, list) else _is_name(value)


_NAME = _Field(_is_name, "a name in quotes")
_TYPES = {
    "entity": _Field(_is_entity, "a name or a list of names"),
    "dimensions": _Field(lambda value: isinstance(value, list) and all(map(_is_name, value)), "a list of classes"),
    **dict.fromkeys(("active", "active_by_default"), _Field(lambda value: value in (True, False), "true or false")),
    **dict.fromkeys(("value", "description", "icon"), _Field(lambda _: True, "")),
}


def gather(content: Json) -> Document:
    """Raises InputError when the content is not shaped like a Spine file."""
    if not isinstance(content, dict) or not content.keys() & _FIELDS.keys():
        fix = "Spine JSON is an object with lists such as 'entities' and 'parameter_values'."
        raise InputError(Mistake("", "this is JSON, but not a Spine data file", fix))
    document = Document()

    def rows(*sections: str) -> Iterator[list[Json]]:
        for section in sections:
            yield from _rows(document, content.get(section), section)

    for name, dimensions, _, _, active in (
        *rows("entity_classes", "relationship_classes"),
        *([name, (), *rest] for name, *rest in rows("object_classes")),
    ):
        document.dimensions[name] = tuple(dimensions or ())
        if active is not None and not active:
            document.inactive_by_default.add(name)
    for name, entity in rows("entities", "objects", "relationships"):
        document.add(name, _elements(entity))
    for name, group, member in rows("entity_groups", "object_groups"):
        document.groups[name, group, member] = None
    for name, parameter, default in rows("parameter_definitions", "object_parameters", "relationship_parameters"):
        document.defaults[name, parameter] = default
    for name, entity, parameter, value, alternative in rows(
        "parameter_values", "object_parameter_values", "relationship_parameter_values"
    ):
        _set_once(document, ValueKey(name, _elements(entity), parameter, alternative or BASE), value)
    for name, entity, alternative, active in rows("entity_alternatives"):
        document.activity[name, _elements(entity), alternative] = bool(active)
    document.scenarios = {name: [] for (name,) in rows("scenarios")}
    _rank_alternatives(document, list(rows("scenario_alternatives")))
    for names in (
        (name for (name,) in rows("alternatives")),
        (key.alternative for key in document.values),
        (key[2] for key in document.activity),
        *document.scenarios.values(),
    ):
        document.alternatives.update(dict.fromkeys(names))
    _report_other_sections(document, content)
    document.stop_if_wrong()
    return document


def _rows(document: Document, rows: Json, section: str) -> Iterator[list[Json]]:
    """The well-formed rows, each as long as its fields."""
    fields = _FIELDS[section].split()
    fix = f"A row of {section} is [{', '.join(name.rstrip('?') for name in fields)}]."
    if not isinstance(rows, list | None):
        document.mistakes.append(Mistake(section, f"{excerpt(rows)} is not a list of rows", fix))
        return
    for number, given in enumerate(rows or (), 1):
        row = [given] if isinstance(given, str) else given
        if fault := _fault(row, fields):
            document.mistakes.append(Mistake(f"{section}, row {number}", f"{excerpt(given)} {fault}", fix))
        else:
            yield [*row, *[None] * len(fields)][: len(fields)]


def _fault(row: Json, fields: list[str]) -> str:
    if not isinstance(row, list):
        return "is not a list"
    for position, name in enumerate(fields):
        if name.endswith("?") and (position >= len(row) or row[position] is None):
            continue
        name = name.rstrip("?")
        if position >= len(row):
            return f"has no {name}"
        if not (field := _TYPES.get(name, _NAME)).accepts(row[position]):
            return f"has {excerpt(row[position])} for its {name}, which must be {field.expected}"
    return ""


def _elements(entity: Json) -> Elements:
    return (entity,) if isinstance(entity, str) else tuple(name for part in entity for name in _elements(part))


def _set_once(document: Document, key: ValueKey, value: Json) -> None:
    first = document.values.setdefault(key, value)
    if first is not value and first != value and compact(first) != compact(value):
        cause = f"it is given twice, as {excerpt(first)} and as {excerpt(value)}"
        document.mistakes.append(Mistake(place_of(key), cause, "Remove one."))


def _rank_alternatives(document: Document, rows: list[list[Json]]) -> None:
    """Each row puts an alternative just before another, or last."""
    waiting = {(scenario, alternative): before for scenario, alternative, before in rows}
    while waiting:
        count = len(waiting)
        for (scenario, alternative), before in list(waiting.items()):
            ranked = document.scenarios.setdefault(scenario, [])
            if before is None or before in ranked:
                ranked.insert(len(ranked) if before is None else ranked.index(before), alternative)
                del waiting[scenario, alternative]
        if len(waiting) == count:
            break
    for (scenario, alternative), before in waiting.items():
        cause = f"alternative '{alternative}' is to come before '{before}', which has no place in the scenario"
        fix = "In scenario_alternatives, each row names the next alternative, and the last has null."
        document.mistakes.append(Mistake(f"scenario '{scenario}'", cause, fix))


def _report_other_sections(document: Document, content: dict[str, Json]) -> None:
    for section, rows in content.items():
        if rows and section not in _FIELDS and section not in _NOT_MODEL_DATA:
            fix = "" if section.endswith("metadata") else did_you_mean(section, _FIELDS)
            document.warnings.append(Mistake(section, "this part of the file is not imported", fix))
