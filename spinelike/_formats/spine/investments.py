"""What the translations need to know about investments."""

from spinelike._formats.spine.document import Json

# The classes that can be invested in, with the noun in their parameters' names.
INVESTMENTS = {"unit": "unit", "node": "storage", "connection": "connection"}


def is_candidate(candidates: Json) -> bool:
    return candidates is not None and candidates != 0
