"""New databases, empty or filled by one of the sample scripts."""

from pathlib import Path

from spinelike._errors import InputError, Mistake
from spinelike._packaged import packaged_folder


def sample_scripts() -> dict[str, Path]:
    return {script.stem: script for script in sorted(packaged_folder("_samples", "sample_db").glob("*.sql"))}


def create_database(path: Path, sample: str | None = None) -> None:
    from spinelike._store import files
    from spinelike._store.connection import driver

    scripts = sample_scripts()
    if sample is not None and sample not in scripts:
        raise InputError(Mistake("", f"there is no sample '{sample}'", f"The samples are {', '.join(scripts)}."))
    with files.creating(path) as connection:
        if sample is not None:
            driver(connection).executescript(scripts[sample].read_text(encoding="utf-8"))
