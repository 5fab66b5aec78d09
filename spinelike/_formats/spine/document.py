"""What a Spine file says, in its own vocabulary and with its values still as JSON."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from spinelike._catalogue.definitions import EntityClass
from spinelike._data.dataset import BASE, Dataset, Elements, ValueKey
from spinelike._errors import InputError, Mistake, place

Json: TypeAlias = Any

# Spine's dimensions are classes, so the directions in our unit_flow__unit_flow need one. SpineOpt owns "direction".
DIRECTION_CLASS = "flow_direction"
LARGEST_EXACT_INTEGER = 2**53
_IN_FIRST_TEMPLATES = {("model", "duration_unit"), ("node", "has_state"), ("unit", "number_of_units")}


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
    # What the database holds already, as a study may come in several files.
    existing: Dataset = field(default_factory=Dataset)
    # The alternatives that no run would see.
    unused: set[str] = field(default_factory=set)
    mistakes: list[Mistake] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)

    # Cached, as the defaults are used up on the way.
    @cached_property
    def version(self) -> int | None:
        """SpineOpt's data version, if the file states it."""
        try:
            return round(float(self.defaults["settings", "version"]))
        except (KeyError, TypeError, ValueError, OverflowError):
            return None

    @cached_property
    def written_for(self) -> float:
        """The data version whose meanings the author had. A file that states none shows its age by its template."""
        if self.version is not None:
            return self.version
        is_early = self.defaults.keys() >= _IN_FIRST_TEMPLATES and ("node", "initial_node_state") not in self.defaults
        return 1 if is_early else math.inf

    def add(self, entity_class: str, elements: Elements) -> None:
        self.entities.setdefault(entity_class, {})[elements] = None

    def has(self, entity_class: str, elements: Elements) -> bool:
        return elements in self.entities.get(entity_class, ())

    def known(self, entity_class: str) -> dict[Elements, None]:
        """The entities of the file and of the database that it goes into."""
        return self.entities.get(entity_class, {}) | self.existing.entities.get(entity_class, {})

    def members(self, entity_class: str) -> dict[str, list[str]]:
        """Each group's members at any depth."""
        direct: dict[str, list[str]] = {}
        for own_class, group, member in self.groups | self.existing.groups:
            if own_class == entity_class:
                direct.setdefault(group, []).append(member)
        for found in direct.values():
            for member in found:
                found += [inner for inner in direct.get(member, ()) if inner not in found]
        return direct

    def keys_of(self, entity_class: str, *parameters: str) -> list[ValueKey]:
        return [key for key in self.values if key.entity_class == entity_class and key.parameter in parameters]

    def drop(self, is_dropped: Callable[[str, Elements], bool]) -> None:
        """Remove entities with all that is said of them, but not their relationships."""
        for name, members in self.entities.items():
            self.entities[name] = {elements: None for elements in members if not is_dropped(name, elements)}
        self.values = {key: value for key, value in self.values.items() if not is_dropped(*key[:2])}
        self.activity = {key: active for key, active in self.activity.items() if not is_dropped(*key[:2])}
        self.groups = {key: None for key in self.groups if not is_dropped(key[0], key[1:2])}

    def drop_class(self, entity_class: str) -> None:
        self.drop(lambda name, _: name == entity_class)
        self.entities.pop(entity_class, None)

    def rename_options(self, names: dict[str, dict[str, str]]) -> None:
        """`names` has, by parameter, the new name of each option."""

        def renamed(parameter: str, value: Json) -> Json:
            return names.get(parameter, {}).get(value, value) if isinstance(value, str) else value

        self.values = {key: renamed(key.parameter, value) for key, value in self.values.items()}
        self.defaults = {key: renamed(key[1], value) for key, value in self.defaults.items()}

    def warn(self, where: str, cause: str, fix: str = "") -> None:
        self.warnings.append(Mistake(where, cause, fix))

    def refuse(self, key: ValueKey, mistake: Mistake) -> None:
        """A mistake in a value, which the caller leaves out. It stops the import only if a run would see it."""
        if key.alternative in self.unused:
            cause = f"{mistake.cause}; no scenario uses that alternative, so the value is left out"
            self.warn(mistake.where, cause, mistake.fix)
        else:
            self.mistakes.append(mistake)

    def stop_if_wrong(self) -> None:
        if self.mistakes:
            raise InputError(*dict.fromkeys(self.mistakes))


def spine_dimensions(entity_class: EntityClass) -> tuple[str, ...]:
    return tuple(DIRECTION_CLASS if name == "direction" else name for name in entity_class.dimensions)


def place_of(key: ValueKey) -> str:
    where = place(key.entity_class, key.elements, key.parameter)
    return where if key.alternative == BASE else f"{where} in alternative '{key.alternative}'"


def and_more(where: str, count: int) -> str:
    """The place of the first of so many."""
    return f"{where} (and {count - 1} more)" if count > 1 else where


def compact(value: Json) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def excerpt(value: Json) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:77]}..."
