"""Writing inputs and results as tables, whole or not at all."""

import csv
import os
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._data.scalars import placed, refusal
from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.conventions import CONTENTS, guarded
from spinelike._formats.tables.layout import Rows, input_tables

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods")
_FILE = "exported_file"
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


def write_tables(dataset: Dataset, results: Iterable[Rows], path: str | Path) -> None:
    """Write a workbook if the path ends in .xlsx, and else a folder of CSV files. An earlier export is replaced."""
    from spinelike._formats.tables.xlsx import write_workbook  # XlsxWriter is slow to import.

    target = Path(os.path.realpath(path))
    is_workbook = Path(path).suffix.lower() == ".xlsx"
    try:
        if not is_workbook:
            _require_folder(target)
        with tempfile.TemporaryDirectory(prefix=".spinelike-", dir=target.parent) as scratch:
            draft = Path(scratch, "new")
            (write_workbook if is_workbook else _write_folder)(chain(input_tables(dataset), results), draft)
            for file in [draft] if is_workbook else draft.iterdir():
                with file.open("r+b") as written:
                    os.fsync(written.fileno())
            _move_into_place(draft, target)
    except InputError as error:
        raise placed(error, str(path)) from None
    except OSError as error:
        fix = "Check that its folder exists and has room, and that no program has it open."
        raise InputError(Mistake(str(path), f"it cannot be written ({error.strerror})", fix)) from None


def _require_folder(target: Path) -> None:
    if target.suffix.lower() in _FILE_SUFFIXES or target.is_file():
        raise refusal("a model is several tables, which this file cannot hold", "Give a folder, or an .xlsx file.")
    if target == Path.cwd():
        raise refusal("an export replaces its folder, and this is the current one", "Give a folder inside it.")


def _require_earlier_export(target: Path) -> None:
    """A folder is replaced as a whole, so that no stale table is imported with the new ones."""
    ours = {*_listed(target), *_LEFT_BY_FILE_MANAGERS}
    if others := sorted(entry.name for entry in target.iterdir() if entry.name not in ours or not entry.is_file()):
        raise refusal(f"the folder holds {others[0]}, which no export wrote", "Give a new or an empty folder.")


def _listed(folder: Path) -> list[str]:
    """The files that an earlier export wrote."""
    contents = folder / f"{CONTENTS}.csv"
    header, *files = (contents.is_file() and contents.read_text("utf-8-sig", "replace").splitlines()) or [""]
    return [contents.name, *files] if header == _FILE else []


def _write_folder(tables: Iterable[Rows], folder: Path) -> None:
    folder.mkdir()
    for table in tables:
        _write_csv(folder, *table)
    _write_csv(folder, CONTENTS, [_FILE], sorted([file.name] for file in folder.iterdir()))


def _write_csv(folder: Path, name: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    with (folder / f"{name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows([_csv_cell(cell) for cell in row] for row in rows)


def _csv_cell(cell: object) -> object:
    return guarded(cell) if isinstance(cell, str) else cell


def _move_into_place(draft: Path, target: Path) -> None:
    if not (draft.is_dir() and target.exists()):
        draft.replace(target)
        return
    _require_earlier_export(target)
    earlier = target.rename(draft.with_name("earlier"))
    try:
        draft.rename(target)
    except BaseException:
        earlier.rename(target)
        raise
