"""A database's whole input as it was typed: every alternative and scenario, nothing parsed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spinelike._data.plan import Plan

BASE = "Base"

Elements = tuple[str, ...]


@dataclass
class RawSeries:
    """The rows of `time_series` for one value. A value of None is "no value here"."""

    times: Sequence[str]
    values: Sequence[float | str | None]


# Lists, time patterns, maps and series with flags are JSON text.
Raw = float | int | str | RawSeries


class ValueKey(NamedTuple):
    entity_class: str
    elements: Elements
    parameter: str
    alternative: str = BASE


@dataclass
class Dataset:
    """Formats read and write these, the store keeps one, and a system is one scenario of it."""

    # By class, the elements of each entity: an object has one, its name. The inner dict is an ordered set.
    entities: dict[str, dict[Elements, None]] = field(default_factory=dict)
    values: dict[ValueKey, Raw] = field(default_factory=dict)
    # (class, group, member), as an ordered set.
    groups: dict[tuple[str, str, str], None] = field(default_factory=dict)
    alternatives: list[str] = field(default_factory=lambda: [BASE])
    # Each scenario's alternatives, lowest rank first. Base lies under all, listed or not.
    scenarios: dict[str, list[str]] = field(default_factory=dict)
    # (class, elements, alternative) to whether the entity takes part. With no entry it does.
    activity: dict[tuple[str, Elements, str], bool] = field(default_factory=dict)
    # Another run's investments, which a solve takes as given. They are not stored with the input.
    plan: Plan | None = None

    def add(self, entity_class: str, /, *elements: str, **values: Raw | None) -> None:
        """Add an entity if it is new, and set those of the Base values that are not None."""
        self.entities.setdefault(entity_class, {})[elements] = None
        for parameter, value in values.items():
            if value is not None:
                self.values[ValueKey(entity_class, elements, parameter)] = value
