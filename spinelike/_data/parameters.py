"""What to say about a parameter that a class does not have."""

from spinelike._catalogue import PARAMETERS
from spinelike._data.scalars import refusal, shown
from spinelike._errors import InputError, did_you_mean


def where_it_belongs(name: str) -> str:
    """Nothing if no class has the parameter."""
    homes = [home for home, parameters in PARAMETERS.items() if name in parameters]
    return f"It belongs on class {' or '.join(homes)}." if homes else ""


def unknown_parameter(entity_class: str, name: str) -> InputError:
    fix = where_it_belongs(name) or did_you_mean(name, PARAMETERS[entity_class])
    fix = fix or "The view parameter_definitions lists those it has."
    return refusal(f"{entity_class} has no parameter {shown(name)}", fix)
