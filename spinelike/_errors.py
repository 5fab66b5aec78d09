"""What goes wrong, said in the modeller's terms."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Mistake:
    """One thing wrong with, or surprising in, the input."""

    where: str
    cause: str
    fix: str = ""

    def __str__(self) -> str:
        text = f"{self.where}: {self.cause}" if self.where else self.cause
        return f"{text}. {self.fix}" if self.fix else text


class SpinelikeError(Exception):
    """The base of every error that a user can mend."""


class InputError(SpinelikeError):
    """The data, a file or an option is wrong. `mistakes` lists all that were found."""

    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__(*mistakes)
        self.mistakes = mistakes
        # What was found surprising on the way.
        self.warnings: list[Mistake] = []

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))


def place(entity_class: str, elements: Iterable[str], parameter: str = "") -> str:
    """The `where` of a mistake in an entity or in one of its values."""
    entity = f"{entity_class} '{'__'.join(elements)}'"
    return f"{entity}, {parameter}" if parameter else entity


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A question that offers the nearest choice, or nothing when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold()[:200], by_folded, n=1)
    return f"Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
