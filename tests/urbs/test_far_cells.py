"""A workbook is measured before it is read, as one far cell makes a rectangle that fills the memory."""

import zipfile

import openpyxl
import pytest

from spinelike._errors import InputError
from spinelike._formats.workbook import read_workbook

FILLED = '<table:table-cell office:value-type="float" office:value="1"{}/>'


def gap(columns):
    return f'<table:table-cell table:number-columns-repeated="{columns}"/>'


def row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(path, *rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = f'<table:table table:name="Demand">{"".join(rows)}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


ONE = FILLED.format("")


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([row(ONE), row(gap(1024), 1048574), row(gap(1023) + ONE)], "cell AMJ1048576:"),
        ([row(gap(25) + ONE), row(gap(1), 999998), row(ONE)], "cell A1000000 and cell Z1:"),
        ([row(FILLED.format(' table:number-columns-repeated="26"'), 1000000)], "cell Z1000000:"),
    ],
)
def test_a_far_cell_in_an_ods_is_named(tmp_path, rows, named):
    with pytest.raises(InputError, match=f"sheet 'Demand', which reaches to {named}.*unpacked_mb"):
        read_workbook(ods(tmp_path / "book.ods", *rows))


def test_the_empty_rows_and_columns_that_end_an_ods_do_not_count(tmp_path):
    (sheet,) = read_workbook(ods(tmp_path / "book.ods", row(ONE + gap(1023), 2), row(gap(1024), 1048574)))
    assert sheet.rows == [[1.0], [1.0]]


@pytest.mark.parametrize(("sheets", "cell"), [(1, "AX1048576"), (3, "J1000000")])
def test_far_cells_in_an_xlsx_count_over_all_sheets(tmp_path, sheets, cell):
    workbook = openpyxl.Workbook()
    for number in range(sheets):
        workbook.create_sheet(f"s{number}")[cell] = 1
    workbook.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=f"sheet 's0', which reaches to cell {cell}:"):
        read_workbook(tmp_path / "book.xlsx")
