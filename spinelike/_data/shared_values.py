"""Values that the model names once, in `shared_values`, and that other values then refer to by name."""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from spinelike._catalogue.definitions import Parameter
from spinelike._data.dataset import Dataset, Raw
from spinelike._data.json_text import load_json
from spinelike._data.parsing import parse
from spinelike._data.scalars import placed, refusal, shown
from spinelike._data.values import UNSET, Value
from spinelike._errors import InputError, Mistake, did_you_mean

SHARED_VALUES = "shared_values"
_EXAMPLE = 'Give a map from names to values, such as {"gas_price": 48}.'


class SharedValues:
    def __init__(self, entries: dict[str, Any] | None = None) -> None:
        # By name, each value as decoded JSON.
        self.entries = entries or {}
        self._parsed: dict[tuple[Parameter, str], Value] = {}

    @classmethod
    def read(cls, raw: Raw) -> "SharedValues":
        """From Spine's map, or from a plain JSON object."""
        if raw == UNSET:
            return cls()
        form = load_json(raw) if isinstance(raw, str) and raw.lstrip().startswith("{") else None
        is_spine_form = isinstance(form, dict) and "type" in form and "data" in form
        pairs = pairs_of(form) if is_spine_form else form and list(form.items())
        if not pairs or not all(isinstance(name, str) for name, _ in pairs):
            raise refusal("it is not a map from names to values", _EXAMPLE)
        names = [name for name, _ in pairs]
        if len(set(names)) < len(names):
            repeated = next(name for name in names if names.count(name) > 1)
            raise refusal(f"the name {shown(repeated)} appears twice", "Keep one of them.")
        return cls(dict(pairs))

    @classmethod
    def of_any(cls, raws: Iterable[Raw]) -> "SharedValues":
        """The names of several alternatives together. A map that is wrong is left to `check`."""
        entries: dict[str, Any] = {}
        for raw in raws:
            with suppress(InputError):
                entries |= cls.read(raw).entries
        return cls(entries)

    def names_in(self, raw: object) -> set[str]:
        """Those that a value refers to, as a whole or in the leaves of a map."""
        found: set[str] = set()
        if self.entries and isinstance(raw, str):
            self._replaced(_decoded(raw), found)
        return found

    def parse(self, parameter: Parameter, raw: Raw) -> Value:
        """The value with the names in it replaced."""
        if not self.entries or not isinstance(raw, str):
            return parse(parameter, raw)
        if (parameter, raw) not in self._parsed:
            found: set[str] = set()
            value = self._replaced(_decoded(raw), found)
            try:
                self._parsed[parameter, raw] = parse(parameter, as_raw(value) if found else raw)
            except InputError as error:
                if found:
                    raise placed(error, f"from {SHARED_VALUES} {', '.join(map(shown, sorted(found)))}") from None
                if nearest := did_you_mean(raw[:200], self.entries):
                    raise InputError(Mistake("", f"{SHARED_VALUES} has no {shown(raw)}", nearest)) from None
                raise
        return self._parsed[parameter, raw]

    def replaced(self, value: Any) -> Any:
        """Decoded JSON with the names in it replaced."""
        return self._replaced(value, set())

    def _replaced(self, value: Any, found: set[str]) -> Any:
        if isinstance(value, str) and value in self.entries:
            found.add(value)
            return self.entries[value]
        if pairs := pairs_of(value):
            return value | {"data": [[key, self._replaced(item, found)] for key, item in pairs]}
        return value


def maps_in(*datasets: Dataset) -> list[Raw]:
    """The shared_values of every model and alternative."""
    return [raw for dataset in datasets for key, raw in dataset.values.items() if key.parameter == SHARED_VALUES]


def as_raw(value: Any) -> Raw:
    return value if isinstance(value, str | int | float) and not isinstance(value, bool) else json.dumps(value)


def _decoded(text: str) -> Any:
    if text.lstrip().startswith("{") and '"map"' in text:
        with suppress(InputError):
            return load_json(text)
    return text.strip()


def pairs_of(form: Any) -> list[Any]:
    """The keys and values of one of Spine's maps. None of anything else."""
    data = form.get("data") if isinstance(form, dict) and form.get("type") == "map" else None
    if isinstance(data, dict):
        return list(data.items())
    return data if isinstance(data, list) and all(isinstance(row, list) and len(row) == 2 for row in data) else []
