"""The flags of the import command, and what is said of those that a reader does not use."""

from collections.abc import Collection, Sequence
from dataclasses import fields
from pathlib import Path

from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.urbs.options import UrbsOptions


def _flag(field: str) -> str:
    return "--urbs-version" if field == "version" else f"--{field.replace('_', '-')}"


URBS_FLAGS = tuple(_flag(field.name) for field in fields(UrbsOptions))
TABLE_FLAGS = ("--decimal", "--date-order", "--timezone", "--map")
# These only say how to read what is unclear, and scripts give them with every file. The others ask for a change.
HINTS = ("--encoding", "--decimal", "--date-order")


def given_flags(*options: TableOptions | UrbsOptions) -> list[str]:
    return [
        _flag(field.name) for each in options for field in fields(each) if getattr(each, field.name) != field.default
    ]


def unused_flags(path: Path, kind: str, flags: Sequence[str], tolerated: Collection[str] = HINTS) -> list[Mistake]:
    """Refuse these flags, which the reader of this `kind` of source does not use, or warn of the tolerated ones."""
    if refused := [flag for flag in flags if flag not in tolerated]:
        use = "an urbs workbook, and this is" if refused[0] in URBS_FLAGS else "tables, and this is"
        raise InputError(Mistake(str(path), f"{refused[0]} is for {use} {kind}", f"Leave out {', '.join(refused)}."))
    return [Mistake(str(path), f"{flag} has no effect on {kind}", "Leave it out.") for flag in flags]
