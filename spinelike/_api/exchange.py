"""Importing a file into a database, and exporting a database to one."""

from pathlib import Path
from typing import NamedTuple

from spinelike._api.changes import Changes, changes, clock_mismatch
from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formats.detect import read_source
from spinelike._formats.flags import HINTS, URBS_FLAGS, given_flags, unused_flags
from spinelike._formats.tables import TableOptions
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._store import files
from spinelike._store.connection import explaining_errors
from spinelike._store.inputs import read_snapshot
from spinelike._store.merge import merge
from spinelike._store.rescue import adopt_results
from spinelike._store.results import filled_views, outdated_results


class Imported(NamedTuple):
    dataset: Dataset
    warnings: list[Mistake]
    # The scenarios whose results came from a file in which a solve had saved them.
    results: list[str]
    # None if the database held no model yet.
    changes: Changes | None = None


def import_source(path: Path, source: Path, tables: TableOptions, urbs: UrbsOptions) -> Imported:
    """Merge the source into the database, which is created if need be. On an error nothing changes."""
    existing = None if files.is_vacant(path) else _read_inputs(path)
    if existing is not None and source.exists() and source.samefile(path):
        raise InputError(Mistake(str(source), "this is the database itself", "Name another file to import."))
    open_target = files.creating if existing is None else files.writing
    if files.is_ours(source):
        # Scripts may rely on such an import to succeed with any flag but --map and --timezone.
        warnings = unused_flags(source, "a spinelike database", given_flags(tables, urbs), (*HINTS, *URBS_FLAGS))
        if not (dataset := _read_inputs(source, untouched=True)).entities:
            with files.reading(source, untouched=True) as saved, open_target(path) as connection:
                return Imported(dataset, warnings, adopt_results(connection, saved))
    else:
        dataset, warnings = read_source(source, tables, existing, urbs)
    with open_target(path) as connection:
        merge(connection, dataset)
    warnings += clock_mismatch(existing or Dataset(), dataset)
    return Imported(dataset, warnings, [], changes(existing, dataset) if existing and existing.entities else None)


def _read_inputs(path: Path, *, untouched: bool = False) -> Dataset:
    with files.reading(path, untouched=untouched) as connection:
        return read_snapshot(connection).dataset


def export_target(path: Path, target: Path) -> list[Mistake]:
    """Write Spine JSON, a workbook or a folder of CSV files, and return the warnings."""
    suffix = "" if target.is_dir() else target.suffix.lower()
    if suffix not in (".json", ".xlsx", ""):
        fix = "End the name in .json or .xlsx, or give a folder, without extension, for CSV files."
        raise InputError(Mistake(str(target), f"the extension {suffix} is not a format that can be exported", fix))
    with files.reading(path) as connection:
        if target.exists() and target.samefile(path):
            raise InputError(Mistake(str(target), "this is the database itself", "Name another file."))
        dataset = read_snapshot(connection).dataset
        if suffix == ".json":
            from spinelike._formats.spine import write_spine

            with explaining_errors(target):
                return write_spine(dataset, target)
        from spinelike._formats.tables import write_tables

        with explaining_errors(target):
            write_tables(dataset, filled_views(connection), target)
        return outdated_results(connection)
