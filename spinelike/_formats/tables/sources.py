"""A path as grids of cells: one for each CSV file or sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from spinelike._errors import InputError, Mistake
from spinelike._formats.tables.shapes import ROWS_BEFORE_HEADER, is_known_column, is_output_name
from spinelike._formats.tables.time_columns import holds_date
from spinelike._formats.text import read_text
from spinelike._formats.workbook import Cell, is_workbook, read_workbook
from spinelike._limits import require_within

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
# Lines that start with #, quoted or not, and the empty lines among them.
_COMMENTS = re.compile(r'(?:[\r\n]*"?#[^\r\n]*(?:\r\n?|\n))*')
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
    # How many rows at the top start with #, and their text.
    comments: int = 0
    comment: str = ""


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


def _delimiter(text: str, last_comment: str) -> str:
    """The one that splits some early row into the most column names that we know, or else sets most dates apart."""
    if declared := _DECLARED_DELIMITER.match(text):
        return declared[1]

    def score(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_leniently(text[:_SAMPLE_CHARACTERS], delimiter), ROWS_BEFORE_HEADER))
        rows += [] if '"' in last_comment else _leniently(last_comment, delimiter)
        named = [(known, len(row)) for row in rows if (known := sum(map(is_known_column, row)))]
        return max(named) if named else (0, sum(len(row) > 1 and any(map(holds_date, row[:12])) for row in rows))

    return max(_DELIMITERS, key=score)


def _leniently(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _split(file: Path, text: str, delimiter: str, first_line: int) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line on which each starts."""
    # Strictly, because an unclosed quote would otherwise swallow the rest of the file.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], [first_line]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + first_line)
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
    comment = match[0] if (match := _COMMENTS.match(text)) else ""
    comments, body = re.split(r"\r\n?|\n", comment)[:-1], text[len(comment) :]
    # The last line with a # may be the header, and the only one to show the delimiter.
    delimiter = _delimiter(body, "".join(comments[-1:]))
    try:
        rows, lines = _split(file, body, delimiter, len(comments) + 1)
    except InputError:
        without_spaces_after_quotes = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', body)
        rows, lines = _split(file, without_spaces_after_quotes, delimiter, len(comments) + 1)
    if len(rows) > 1 and all(len(row) < 2 for row in rows) and ',"' in "".join(rows[0]):
        # A spreadsheet that expects semicolons has saved each line as one cell.
        rows = [next(_leniently("".join(row), delimiter := ","), []) for row in rows]
    rows[:0] = [next(_leniently(line, delimiter), []) for line in comments]
    lines[:0] = range(1, len(comments) + 1)

    def place(row: int, column: int) -> str:
        return f"{file}, line {lines[row]}, column {column + 1}"

    return Grid(file.stem, str(file), rows, place, delimiter, len(comments), comment)
