"""The file that the page is written to."""

import os
import tempfile
from pathlib import Path

from spinelike._errors import InputError, Mistake

_SQLITE_HEADER = b"SQLite format 3\0"


def require_page(target: Path) -> None:
    """A slip of the arguments must not replace a database or any other work."""
    try:
        if target.is_dir():
            raise InputError(
                Mistake(str(target), "this is a folder", f"Name the page, such as {target / 'report.html'}.")
            )
        if target.is_file():
            with target.open("rb") as file:
                if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                    raise InputError(Mistake(str(target), "this is a database", "Name another file for the page."))
        elif target.exists():
            raise InputError(Mistake(str(target), "this is no ordinary file", "Name a file for the page."))
        if not target.parent.is_dir():
            raise InputError(Mistake(str(target), f"the folder {target.parent} does not exist", "Create it first."))
    except OSError as error:
        raise _unwritable(target, error) from None
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(Mistake(str(target), "the report is a web page", "End its name in .html."))


def replace_page(target: Path, page: str) -> None:
    """The page appears whole or not at all."""
    real = Path(os.path.realpath(target))
    try:
        with tempfile.TemporaryDirectory(prefix=".spinelike-", dir=real.parent) as scratch:
            draft = Path(scratch, "page")
            with draft.open("w", encoding="utf-8", errors="replace") as file:
                file.write(page)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(real)
    except OSError as error:
        raise _unwritable(target, error) from None


def _unwritable(target: Path, error: OSError) -> InputError:
    return InputError(
        Mistake(str(target), f"it cannot be written ({error.strerror})", "Choose another name or folder.")
    )
