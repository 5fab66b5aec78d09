"""A path as grids of cells: one for each CSV file or sheet."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.shapes import ROWS_BEFORE_HEADER, is_known_column, is_output_name
from spinelike._formats.text import read_text
from spinelike._formats.workbook import Cell, is_workbook, read_workbook
from spinelike._limits import require_within

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
_TEXT_SUFFIXES = (".csv", ".tsv")
_SAMPLE_CHARACTERS = 1_000_000


class Grid(NamedTuple):
    name: str
    where: str
    rows: Sequence[Sequence[Cell]]
    # The `where` of the cell at a row and a column.
    place: Callable[[int, int], str]
    # None for a sheet.
    delimiter: str | None = None


def read_grids(path: Path, encoding: str | None, mistakes: list[Mistake], warnings: list[Mistake]) -> list[Grid]:
    if is_workbook(path):
        sheets = read_workbook(path)
        if not all(sheet.shows_errors for sheet in sheets):
            cause = "in this format, a cell with an error such as #DIV/0! is read as empty"
            warnings.append(Mistake(str(path), cause, "Save it as .xlsx to have them found."))
        return [Grid(sheet.name, sheet.place(), sheet.rows, sheet.place) for sheet in sheets]
    grids = []
    for file in _text_files(path, warnings) if path.is_dir() else [path]:
        try:
            grids.append(_read_csv(file, _text(file, encoding, is_alone=file == path)))
        except InputError as error:
            mistakes += error.mistakes
    return grids


def _text_files(folder: Path, warnings: list[Mistake]) -> list[Path]:
    try:
        # Editors and file managers leave hidden files and lock files behind.
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(Mistake(str(folder), f"the folder cannot be read ({error.strerror})")) from None
    files = [entry for entry in entries if entry.suffix.lower() in _TEXT_SUFFIXES]
    cause = "it was not read, because only a folder's .csv and .tsv files are"
    warnings += [Mistake(str(entry), cause) for entry in entries if entry not in files]
    inputs = [file for file in files if not is_output_name(file.stem)]
    require_within("file_mb", sum(file.stat().st_size for file in inputs if file.is_file()) / 1e6, str(folder))
    return inputs


def _delimiter(text: str) -> str:
    """The one that splits some early row into the most column names that we know."""
    if declared := _DECLARED_DELIMITER.match(text):
        return declared[1]

    def score(delimiter: str) -> tuple[int, int]:
        lines = io.StringIO(text[:_SAMPLE_CHARACTERS], newline="")
        rows = islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), ROWS_BEFORE_HEADER)
        return max(((known, len(row)) for row in rows if (known := sum(map(is_known_column, row)))), default=(0, 0))

    return max(_DELIMITERS, key=score)


def _split(file: Path, text: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line on which each starts."""
    # Strictly, because an unclosed quote would otherwise swallow the rest of the file.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        fix = 'Close each quoted cell, and double the quotes inside it: "a ""b"" c".'
        raise InputError(Mistake(f"{file}, line {lines[-1]}", f"the quotes do not match ({error})", fix)) from None
    return rows, lines


def _text(file: Path, encoding: str | None, is_alone: bool) -> str:
    if encoding and not is_alone:
        with suppress(InputError):  # The flag is for those of a folder's files that are not UTF-8.
            return read_text(file)
    return read_text(file, encoding)


def _read_csv(file: Path, text: str) -> Grid:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    delimiter = _delimiter(text)
    try:
        rows, lines = _split(file, text, delimiter)
    except InputError:
        without_spaces_after_quotes = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
        rows, lines = _split(file, without_spaces_after_quotes, delimiter)
    return Grid(
        file.stem, str(file), rows, lambda row, column: f"{file}, line {lines[row]}, column {column + 1}", delimiter
    )
