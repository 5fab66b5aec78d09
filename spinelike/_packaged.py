"""The repository's top-level folders that the wheel carries inside the package."""

from pathlib import Path


def packaged_folder(in_wheel: str, in_checkout: str) -> Path:
    package = Path(__file__).parent
    return package / in_wheel if (package / in_wheel).is_dir() else package.parent / in_checkout
