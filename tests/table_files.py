"""CSV files and workbooks for tests, and what importing them leaves in a database."""

import xlsxwriter
from support import cli, new_database

from spinelike._store import files
from spinelike._store.inputs import read_snapshot

NODES = "INSERT INTO node (name) VALUES ('Süd'), ('power');"


def inputs(db):
    with files.reading(db) as connection:
        return read_snapshot(connection).dataset


def complaints(done):
    """Standard error without the progress lines of a slow machine."""
    return [line for line in done.err.splitlines() if not line.startswith("[")]


def write_book(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for position, row in enumerate(rows):
                sheet.write_row(position, 0, row)
    return path


def import_text(folder, name, content, *flags, script=NODES):
    """The database, and what the command said."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    db = new_database(folder, script)
    return db, cli("import", db, folder / name, *flags)


def copy_through(db, target):
    """A new database made from an export, and the export's warnings."""
    exported = cli("export", db, db.parent / target, "--all-warnings")
    assert exported.status == 0, exported.err
    copy = new_database(db.parent, name="copy.sqlite")
    imported = cli("import", copy, db.parent / target)
    assert (imported.status, complaints(imported)) == (0, [])
    return copy, exported.err
