"""From an urbs workbook, or a folder with one for each support year, to a dataset."""

from pathlib import Path

from spinelike._data.dataset import BASE, Dataset
from spinelike._data.scalars import DecimalMark
from spinelike._errors import InputError, Mistake, place
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.urbs.assumptions import note_release
from spinelike._formats.urbs.book import Book, is_urbs
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.limits import add_limits
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._formats.urbs.processes import Processes
from spinelike._formats.urbs.releases import Release, parse_release
from spinelike._formats.urbs.sheets import Notes
from spinelike._formats.urbs.storages import add_storages
from spinelike._formats.urbs.timing import DEFAULT_YEAR
from spinelike._formats.urbs.translation import Translation
from spinelike._formats.urbs.transmission import add_transmission
from spinelike._formats.workbook import Sheet, read_workbook


def read_urbs(
    path: Path, options: UrbsOptions, existing: Dataset | None, text: TableOptions
) -> tuple[Dataset, list[Mistake]] | None:
    """The dataset and the warnings; None if the source is not urbs's."""
    workbooks = {file: read_workbook(file) for file in _files(path)}
    if not any(map(is_urbs, workbooks.values())):
        return None
    if options.objective not in (None, "cost", "co2"):
        raise InputError(Mistake("--objective", f"'{options.objective}' is not an objective", "Give cost or co2."))
    notes, release = Notes(), parse_release(options.version)
    try:
        dataset = _translate(_books(workbooks, notes, release, text.decimal), options, notes, release)
    except InputError as error:
        notes.mistakes += error.mistakes
    if notes.mistakes:
        raise InputError(*dict.fromkeys(notes.mistakes))
    if existing and existing.entities.get("model"):
        _refuse_leftovers(existing, dataset, path)
    return dataset, list(dict.fromkeys(notes.warnings))


def _files(path: Path) -> list[Path]:
    """Spreadsheet programs leave lock files beside a workbook that is open."""
    if not path.is_dir():
        return [path]
    files = (file for file in path.iterdir() if file.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"))
    return sorted(file for file in files if file.is_file() and not file.name.startswith(("~$", ".")))


def _books(
    workbooks: dict[Path, list[Sheet]], notes: Notes, release: Release | None, decimal: DecimalMark | None
) -> dict[int, Book]:
    books: dict[int, Book] = {}
    for file, sheets in workbooks.items():
        if not is_urbs(sheets):
            raise InputError(
                Mistake(str(file), "this is not an urbs workbook, and the others are", "Move it elsewhere.")
            )
        book = Book(sheets, notes, release, decimal)
        year = _year(book, is_needed=len(workbooks) > 1)
        if (other := books.setdefault(year, book)) is not book:
            raise InputError(Mistake(book.file, f"{other.file} is for {year} too", "Correct its 'Support timeframe'."))
    first = books[min(books)]
    for book in books.values():
        if book.dialect != first.dialect:
            cause = f"it was made for another version of urbs than {first.file}"
            raise InputError(Mistake(book.file, cause, "Give all years the same sheets and columns."))
        book.drop_unused(has_lifetimes=len(books) > 1)
    # Rows that could not be read would make unknown names of all that they define.
    if notes.mistakes:
        raise InputError
    return dict(sorted(books.items()))


def _year(book: Book, *, is_needed: bool) -> int:
    if row := book.setting("Support timeframe"):
        if not (year := row.finite("value", 1, 8000)).is_integer():
            row.refuse("value", f"{year:g} is not a year", "Give a whole number.")
        return int(year)
    if is_needed:
        cause = "each workbook of a folder needs a row 'Support timeframe' with its year"
        raise InputError(Mistake(book["Global"].sheet.place(), cause, "Add it, or import one workbook alone."))
    return DEFAULT_YEAR


def _translate(books: dict[int, Book], options: UrbsOptions, notes: Notes, release: Release | None) -> Dataset:
    translation = Translation(books, options, notes)
    note_release(translation, release)
    commodities = Commodities(translation)
    Processes(translation, commodities)
    add_storages(translation, commodities)
    add_transmission(translation, commodities)
    add_limits(translation, commodities, options.objective or "cost")
    for book in books.values():
        book.note_unread_settings()
    return translation.dataset


def _refuse_leftovers(existing: Dataset, dataset: Dataset, path: Path) -> None:
    """A workbook is a whole model. Merged with another, it would give a number that is neither's."""
    entities = (
        place(name, elements)
        for name, own in existing.entities.items()
        for elements in own
        if elements not in dataset.entities.get(name, {})
    )
    values = (place(*key[:3]) for key in existing.values if key.alternative == BASE and key not in dataset.values)
    if leftover := next(entities, None) or next(values, None):
        cause = f"the database holds a model already, of which {leftover} would stay and change the answer"
        raise InputError(Mistake(str(path), cause, "Import it into a new database."))
