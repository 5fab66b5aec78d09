"""What a name says of the kind of thing, once its place, number and size are taken out."""

import re
from collections.abc import Container, Iterable

_BRACKETS = re.compile(r"\([^()]*\)")
# A point or comma between digits is part of a number.
_SEPARATORS = re.compile(r"(?:[\s_:/|#]|(?<!\d)[.,]|[.,](?!\d))+")
# As in plant12, but not H2 or CO2.
_RUNNING_NUMBER = re.compile(r"(?<=[^\W\d]{3})-?\d+$|-\d+$")


def words(name: str) -> list[str]:
    """Without what is in brackets, running numbers, and sizes such as 80kW."""
    found = (_RUNNING_NUMBER.sub("", word) for word in _SEPARATORS.split(_BRACKETS.sub(" ", name)))
    return [word for word in found if not word[:1].isdigit() and any(letter.isalpha() for letter in word)]


def stem(name: str, places: Container[str]) -> str:
    """'Heat Pump' for 'Heat Pump (air 80kW)_north', if north is a place. It may be empty."""
    return " ".join(word for word in words(name) if word.casefold() not in places)


def without_letter(name: str) -> str:
    """Units are often told apart by a last letter, as in 'CCGT B'."""
    return re.sub(r" [A-Z]$", "", name)


def differing_words(names: Iterable[str]) -> set[str]:
    """Those that some of the names have, and not all. Among the nodes of a network, they name places."""
    each = _folded(names)
    return set.union(*each) - set.intersection(*each)


def common_words(names: Iterable[str]) -> set[str]:
    return set.intersection(*_folded(names))


def _folded(names: Iterable[str]) -> list[set[str]]:
    return [{word.casefold() for word in words(name)} for name in names] or [set()]
