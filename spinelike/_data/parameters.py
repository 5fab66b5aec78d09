"""What to say about a parameter that a class does not have."""

from spinelike._catalogue import PARAMETERS
from spinelike._data.scalars import refusal, shown
from spinelike._errors import InputError, did_you_mean


def unknown_parameter(entity_class: str, name: str) -> InputError:
    if homes := [home for home, parameters in PARAMETERS.items() if name in parameters]:
        fix = f"It belongs on class {' or '.join(homes)}."
    else:
        fix = did_you_mean(name, PARAMETERS[entity_class]) or "The view parameter_definitions lists those it has."
    return refusal(f"{entity_class} has no parameter {shown(name)}", fix)
