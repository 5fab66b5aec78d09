"""Finding the entities, alternatives and scenarios that cells name."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from spinelike._catalogue import CLASSES
from spinelike._data.dataset import Dataset, Elements
from spinelike._data.scalars import refusal
from spinelike._errors import InputError, did_you_mean

# Looking for the nearest name is slow among thousands, and nobody reads more suggestions than this.
_MOST_SUGGESTIONS = 20


def loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """By kind (a class, "alternative" or "scenario"), what the database has and what the tables have added."""

    def __init__(self, existing: Dataset) -> None:
        self._exact: dict[tuple[str, str], dict[Elements, None]] = defaultdict(dict)
        self._loose: dict[tuple[str, str], dict[Elements, None]] = defaultdict(dict)
        self._suggestions_left = _MOST_SUGGESTIONS
        for entity_class, members in existing.entities.items():
            for elements in members:
                self.add(entity_class, elements)
        for kind, names in (("alternative", existing.alternatives), ("scenario", existing.scenarios)):
            for name in names:
                self.add(kind, (name,))

    def add(self, kind: str, elements: Elements) -> None:
        name = "__".join(elements)
        self._exact[kind, name][elements] = None
        self._loose[kind, loosely(name)][elements] = None

    def all(self, kinds: Iterable[str]) -> list[str]:
        wanted = set(kinds)
        return [name for kind, name in self._exact if kind in wanted]

    def matches(self, kind: str, name: str) -> list[Elements]:
        """Those of exactly this name; failing that, those that differ from it only in letter case and spaces."""
        if found := self._exact.get((kind, name)) or self._loose.get((kind, loosely(name))):
            return list(found)
        # Where joining with __ is ambiguous, the elements are a JSON list.
        with suppress(ValueError, TypeError, RecursionError):
            elements = tuple(json.loads(name)) if name.startswith("[") else ()
            if elements in self._exact.get((kind, "__".join(elements)), ()):
                return [elements]
        return []

    def find(self, classes: Iterable[str], name: str) -> tuple[str, Elements]:
        """The one entity of this name in any of the classes."""
        classes = list(classes)
        found = [(entity_class, elements) for entity_class in classes for elements in self.matches(entity_class, name)]
        if len(found) == 1:
            return found[0]
        if not found:
            raise self._unknown(classes, name)
        if len(homes := list(dict.fromkeys(entity_class for entity_class, _ in found))) > 1:
            raise refusal(f"'{name}' is both a {' and a '.join(homes)}", "Give its class.")
        spellings = (json.dumps(e, ensure_ascii=False) if len(e) > 1 else f"'{e[0]}'" for _, e in found)
        raise refusal(f"'{name}' names more than one {homes[0]}", f"Write {' or '.join(spellings)}.")

    def _unknown(self, classes: list[str], name: str) -> InputError:
        kind = "entity" if len(classes) == len(CLASSES) else " or ".join(classes)
        if not name:
            return refusal(f"the {kind} is missing", "Name it, or remove the row.")
        self._suggestions_left -= 1
        nearest = did_you_mean(name, self.all(classes)) if self._suggestions_left >= 0 else ""
        return refusal(f"there is no {kind} '{name}'", nearest or "Add it to its class's table, or to the database.")

    def find_or_add(self, kind: str, name: str) -> str:
        if len(found := self.matches(kind, name)) == 1:
            return found[0][0]
        self.add(kind, (name,))
        return name
