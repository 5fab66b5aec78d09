"""The catalogue as the class and parameter definitions of a Spine file."""

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._catalogue.definitions import SENSES, Parameter
from spinelike._formats.spine.document import DIRECTION_CLASS, Document, Json, spine_dimensions
from spinelike._formats.spine.typed import Typist

# A definition's default replaces SpineOpt's own, so those that the catalogue has no use for must be SpineOpt's.
_FOREIGN_DEFAULTS: dict[str, Json] = {
    "version": 21,
    "overwrite_results_on_rolling": True,
}
# Spine refuses to change the value list of a parameter that has values. With SpineOpt's own lists, the file can be
# loaded into a database that has the template.
_BOOLEANS_WITHOUT_LIST = ("upward_reserve", "downward_reserve", "is_longterm_storage")


def definitions(document: Document) -> dict[str, list[Json]]:
    """All that SpineOpt has and we use, and of the rest what the document uses."""
    used = {(key.entity_class, key.parameter) for key in document.values} | {("settings", "version")}
    classes = [each for each in CLASSES.values() if each.in_spineopt or document.entities.get(each.name)]
    parameters = [
        (each.name, parameter)
        for each in classes
        for parameter in PARAMETERS[each.name].values()
        if (parameter.in_spineopt and not parameter.inert) or (each.name, parameter.name) in used
    ]
    lists = {(name, value): None for _, each in parameters if (name := _list_name(each)) for value in _choices(each)}
    class_rows: list[Json] = [[each.name, spine_dimensions(each), each.description, None, True] for each in classes]
    if DIRECTION_CLASS in document.entities:
        class_rows.insert(0, [DIRECTION_CLASS, [], "The direction of a flow.", None, True])
    return {
        "entity_classes": class_rows,
        "parameter_value_lists": list(lists),
        "parameter_definitions": [_definition(entity_class, parameter) for entity_class, parameter in parameters],
    }


def _definition(entity_class: str, parameter: Parameter) -> list[Json]:
    row: list[Json] = [entity_class, parameter.name]
    if parameter.inert:
        return [*row, _FOREIGN_DEFAULTS[parameter.name]] if parameter.name in _FOREIGN_DEFAULTS else row
    if parameter.default is None:
        default = False if parameter.kind == "boolean" else None
    else:
        default = Typist().typed(parameter, parameter.default)
    return [*row, default, _list_name(parameter), parameter.description]


def _choices(parameter: Parameter) -> list[Json]:
    return [parameter.option_prefix + option for option in parameter.options] or [False, True]


def _list_name(parameter: Parameter) -> str | None:
    if parameter.kind == "boolean" and parameter.name not in _BOOLEANS_WITHOUT_LIST:
        return "boolean_value_list"
    if parameter.kind != "option":
        return None
    if parameter.options == SENSES:
        return "constraint_sense_list"
    if parameter.name == "multiyear_economic_discounting":
        return f"{parameter.name}_value_list"
    return f"{parameter.option_prefix.removesuffix('_') or parameter.name}_list"
