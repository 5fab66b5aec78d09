"""What a Spine file says, in its own vocabulary and with its values still as JSON."""

import json
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from spinelike._catalogue.definitions import EntityClass
from spinelike._data.dataset import BASE, Elements, ValueKey
from spinelike._errors import InputError, Mistake, place

Json: TypeAlias = Any

# Spine's dimensions are classes, so the directions in our unit_flow__unit_flow need one. SpineOpt owns "direction".
DIRECTION_CLASS = "flow_direction"
LARGEST_EXACT_INTEGER = 2**53


@dataclass
class Document:
    """The fields are those of a Dataset, and what a file defines besides."""

    entities: dict[str, dict[Elements, None]] = field(default_factory=dict)
    values: dict[ValueKey, Json] = field(default_factory=dict)
    groups: dict[tuple[str, str, str], None] = field(default_factory=dict)
    alternatives: dict[str, None] = field(default_factory=lambda: {BASE: None})
    scenarios: dict[str, list[str]] = field(default_factory=dict)
    activity: dict[tuple[str, Elements, str], bool] = field(default_factory=dict)
    dimensions: dict[str, tuple[str, ...]] = field(default_factory=dict)
    inactive_by_default: set[str] = field(default_factory=set)
    # By class and parameter.
    defaults: dict[tuple[str, str], Json] = field(default_factory=dict)
    mistakes: list[Mistake] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)

    @property
    def version(self) -> int | None:
        """SpineOpt's data version, if the file states it."""
        try:
            return round(float(self.defaults["settings", "version"]))
        except (KeyError, TypeError, ValueError, OverflowError):
            return None

    def add(self, entity_class: str, elements: Elements) -> None:
        self.entities.setdefault(entity_class, {})[elements] = None

    def has(self, entity_class: str, elements: Elements) -> bool:
        return elements in self.entities.get(entity_class, ())

    def keys_of(self, entity_class: str, *parameters: str) -> list[ValueKey]:
        return [key for key in self.values if key.entity_class == entity_class and key.parameter in parameters]

    def drop_class(self, entity_class: str) -> None:
        self.entities.pop(entity_class, None)
        self.values = {key: value for key, value in self.values.items() if key.entity_class != entity_class}
        self.activity = {key: active for key, active in self.activity.items() if key[0] != entity_class}
        self.groups = {key: None for key in self.groups if key[0] != entity_class}

    def rename_options(self, names: dict[str, dict[str, str]]) -> None:
        """`names` has, by parameter, the new name of each option."""

        def renamed(parameter: str, value: Json) -> Json:
            return names.get(parameter, {}).get(value, value) if isinstance(value, str) else value

        self.values = {key: renamed(key.parameter, value) for key, value in self.values.items()}
        self.defaults = {key: renamed(key[1], value) for key, value in self.defaults.items()}

    def stop_if_wrong(self) -> None:
        if self.mistakes:
            raise InputError(*dict.fromkeys(self.mistakes))


def spine_dimensions(entity_class: EntityClass) -> tuple[str, ...]:
    return tuple(DIRECTION_CLASS if name == "direction" else name for name in entity_class.dimensions)


def place_of(key: ValueKey) -> str:
    where = place(key.entity_class, key.elements, key.parameter)
    return where if key.alternative == BASE else f"{where} in alternative '{key.alternative}'"


def compact(value: Json) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def excerpt(value: Json) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:77]}..."
