"""An energy-system optimiser whose model and results live in one SQLite file."""

from importlib import import_module
from typing import TYPE_CHECKING

from spinelike._version import __version__ as __version__

if TYPE_CHECKING:
    from spinelike._api.database import Database, create
    from spinelike._api.database import open as open
    from spinelike._api.solving import Run
    from spinelike._data.outcome import Finding
    from spinelike._errors import InputError, Mistake, SpinelikeError

# `open` is left out, so that a star import does not hide the built-in.
__all__ = ["Database", "Finding", "InputError", "Mistake", "Run", "SpinelikeError", "create"]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    **dict.fromkeys(("Database", "create", "open"), "_api.database"),
    "Run": "_api.solving",
    "Finding": "_data.outcome",
    **dict.fromkeys(("InputError", "Mistake", "SpinelikeError"), "_errors"),
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'spinelike' has no attribute {name!r}")
    return getattr(import_module(f"spinelike.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
