"""What can be said: each class, parameter and result once."""

from spinelike._catalogue import (
    algorithms,
    annual,
    classes,
    commitment,
    commodities,
    gas,
    investments,
    labels,
    networks,
    nodes,
    processes,
    results,
    shared_values,
    time,
    units,
    user_constraints,
    without_equations,
)
from spinelike._catalogue.definitions import EntityClass, Parameter, Result

CLASSES: dict[str, EntityClass] = {entity_class.name: entity_class for entity_class in classes.ALL}
RESULTS: dict[str, Result] = {result.name: result for result in results.ALL}


def _parameters_by_class() -> dict[str, dict[str, Parameter]]:
    by_class: dict[str, dict[str, Parameter]] = {name: {} for name in CLASSES}
    for family in (
        time,
        nodes,
        units,
        commitment,
        networks,
        gas,
        investments,
        user_constraints,
        processes,
        commodities,
        annual,
        shared_values,
        algorithms,
        without_equations,
        labels,
    ):
        for class_names, parameters in family.PARAMETERS.items():
            for name in class_names:
                by_class[name].update((parameter.name, parameter) for parameter in parameters)
    return by_class


PARAMETERS = _parameters_by_class()
