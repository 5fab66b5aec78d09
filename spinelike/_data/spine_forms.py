"""The shapes of Spine's JSON values. Imported only when one turns up, as pydantic's models are slow to load."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, StrictInt, StrictStr, ValidationError

from spinelike._data.scalars import refusal, shown
from spinelike._errors import InputError, did_you_mean


class Form(BaseModel):
    # A misspelt key such as "repeats" would otherwise change the numbers in silence.
    model_config = ConfigDict(extra="forbid", defer_build=True)


class TypedForm(Form):
    type: str
    index_name: str | None = None


class DateTimeForm(TypedForm):
    data: StrictStr


class DurationForm(TypedForm):
    data: StrictStr | StrictInt | list[StrictStr | StrictInt]


class ArrayForm(TypedForm):
    value_type: Literal["float", "str", "duration", "date_time"] = "float"
    data: list[Any]


class SeriesIndex(Form):
    start: StrictStr | None = None
    resolution: StrictStr | StrictInt | list[StrictStr | StrictInt] = "1h"
    ignore_year: bool | None = None
    repeat: bool | None = None


class SeriesForm(TypedForm):
    index: SeriesIndex | None = None
    data: dict[str, Any] | list[Any]


class PatternForm(TypedForm):
    data: dict[str, Any]


class MapForm(TypedForm):
    index_type: Literal["str", "date_time", "duration", "float"] = "str"
    rank: int | None = None
    data: dict[str, Any] | list[tuple[Any, Any]]


_FORMS: dict[str, type[TypedForm]] = {
    "date_time": DateTimeForm,
    "duration": DurationForm,
    "array": ArrayForm,
    "time_series": SeriesForm,
    "time_pattern": PatternForm,
    "map": MapForm,
}
_KEYS = {key for form in _FORMS.values() for key in form.model_fields} | SeriesIndex.model_fields.keys()


def _explained(type_name: str, error: ValidationError) -> InputError:
    detail = max(error.errors(), key=lambda detail: detail["type"] == "extra_forbidden")
    key = next((part for part in reversed(detail["loc"]) if part in _KEYS), "data")
    if detail["type"] == "extra_forbidden":
        unknown = str(detail["loc"][-1])
        misplaced = unknown in SeriesIndex.model_fields and type_name == "time_series"
        fix = 'Put it inside "index".' if misplaced else did_you_mean(unknown, _KEYS - {unknown}) or "Remove it."
        return refusal(f"a {type_name} has no key {shown(unknown)} here", fix)
    if detail["type"] == "missing" and len(detail["loc"]) == 1:
        return refusal(f'the {type_name} has no "{key}"', "Add it.")
    return refusal(f'the "{key}" of the {type_name} cannot be {shown(detail["input"])}', f"{detail['msg']}.")


def validate(value: dict[str, Any]) -> TypedForm:
    type_name = value.get("type")
    if not isinstance(type_name, str) or type_name not in _FORMS:
        cause = 'the JSON object has no "type"' if type_name is None else f"{shown(type_name)} is not a type of value"
        raise refusal(cause, f"{did_you_mean(str(type_name), _FORMS)} The types are {', '.join(_FORMS)}.".strip())
    try:
        return _FORMS[type_name].model_validate(value)
    except ValidationError as error:
        raise _explained(type_name, error) from None
