"""Maps on parameters that take none of their own: they vary between the draws of a Monte Carlo run."""

from typing import Any

from spinelike._catalogue.definitions import Parameter
from spinelike._data.dataset import Raw
from spinelike._data.json_text import load_json
from spinelike._data.parsing import parse
from spinelike._data.shared_values import as_raw, pairs_of

_WITH_OWN_MAPS = ("number", "numbers", "mapping", "labels", "any")


def map_by_draw(parameter: Parameter, raw: Raw) -> Any:
    """The decoded map, if the value is one of these."""
    if parameter.kind in _WITH_OWN_MAPS or not (isinstance(raw, str) and raw.lstrip().startswith("{")):
        return None
    form = load_json(raw) if '"map"' in raw else None
    return form if form and pairs_of(form) and form.get("index_type") != "date_time" else None


def check_value(parameter: Parameter, raw: Raw, where: str = "") -> None:
    """Raise an InputError unless the value fits the parameter, in every draw."""
    if not (form := map_by_draw(parameter, raw)):
        parse(parameter, raw, where)
    for _, entry in pairs_of(form):
        if entry is not None:
            check_value(parameter, as_raw(entry), where)
