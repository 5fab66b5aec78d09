"""Keeping many warnings readable: those that can touch the answer first, and each kind once.

It goes by their words, so that it also serves the warnings stored with a run.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from spinelike._errors import Mistake

_PARTICULARS = re.compile(r"(?<!\w)'.*?'(?!\w)|-?\d+(?:[.,:T+e-]+\d+)*")
_HARMLESS = re.compile(r"it has no (?:\w+, so it has no )?effect")
_OPENING_WORDS = 5
_MOST_PLACES = 3


class Kind(NamedTuple):
    """Warnings that say the same of different entities, values or times."""

    first: Mistake
    others: list[Mistake]

    def __str__(self) -> str:
        if not self.others:
            return str(self.first)
        places = dict.fromkeys(other.where for other in self.others if other.where not in ("", self.first.where))
        named = f": {'; '.join(places)}" if 0 < len(places) <= _MOST_PLACES else ""
        text = str(self.first)
        return f"{text}{'' if text.endswith(('.', '?')) else '.'} (And {len(self.others):,} more like this{named}.)"


def without_particulars(text: str) -> str:
    """The text less its names in quotes, its numbers and its times."""
    return _PARTICULARS.sub("", text)


def is_harmless(warning: Mistake) -> bool:
    """Whether it only says that something has no effect, so that the answer would be the same without that."""
    return _HARMLESS.match(warning.cause) is not None


def by_kind(warnings: Iterable[Mistake]) -> list[Kind]:
    """In the order given, except that the harmless ones come last."""
    kinds: dict[tuple[str, str], list[Mistake]] = {}
    for warning in sorted(dict.fromkeys(warnings), key=is_harmless):
        words = without_particulars(warning.cause).split()
        # A cause may go on with details that only some have. Its opening and the fix tell the kind.
        opening = words[:_OPENING_WORDS] if warning.fix and not is_harmless(warning) else words
        kinds.setdefault((" ".join(opening), without_particulars(warning.fix)), []).append(warning)
    return [Kind(first, others) for first, *others in kinds.values()]
