"""What a check finds, and what the checks share."""

from collections.abc import Iterator
from typing import NamedTuple

from spinelike._data.values import Map, Value
from spinelike._system.entities import Entity


class Flaw(NamedTuple):
    """A mistake in a value, or with no parameter in the entity itself. The loader leaves the culprit out.

    With no cause it only follows from a mistake that is already listed, and goes unsaid.
    """

    entity: Entity
    parameter: str
    cause: str = ""
    fix: str = ""


# The values that were set but have been left out, so that their absence is not taken for a second mistake.
LeftOut = set[tuple[Entity, str]]


def within(value: Value) -> Iterator[Value]:
    """The value and, for a map, all that it holds at any depth."""
    yield value
    if isinstance(value, Map):
        for inner in value.values:
            yield from within(inner)
