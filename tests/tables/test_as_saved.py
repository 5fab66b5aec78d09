"""A file as people and spreadsheets save it gives what a clean file gives."""

from datetime import datetime, time

import pytest
from support import cli, column, new_database, rows
from table_files import NODES, complaints, import_text, write_book

CLEAN = "time,Süd,power\n2030-01-13T00:00:00,1234.5,7\n2030-02-01T13:30:00,-0.25,12000\n"
POINTS = [
    ("Süd", "2030-01-13T00:00:00", 1234.5),
    ("Süd", "2030-02-01T13:30:00", -0.25),
    ("power", "2030-01-13T00:00:00", 7),
    ("power", "2030-02-01T13:30:00", 12000),
]


def points(db):
    return rows(db, "SELECT entity, strftime('%Y-%m-%dT%H:%M:%S', time), value FROM time_series ORDER BY 1, 2")


def with_dates(first, second):
    return CLEAN.replace("2030-01-13T00:00:00", first).replace("2030-02-01T13:30:00", second)


SPELLINGS = {
    "clean": CLEAN,
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands points": "time;Süd;power\n13.01.2030 00:00;1.234,5;7\n01.02.2030 13:30;-0,25;12.000\n",
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("12000", '"12,000"'),
    "typography": CLEAN.replace("12000", "12\u00a0000").replace("-0.25", "−0.25"),
    "title": "Demand in 2030, by region\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "letter case": CLEAN.replace("time,Süd,power", "Time,SÜD,Power"),
    "stray spaces": CLEAN.replace(",", " , "),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "full headers": CLEAN.replace("Süd,power", "node.Süd.demand,power.demand (MW)"),
    "date and time apart": "date,time,Süd,power\n2030-01-13,0:00,1234.5,7\n2030-02-01,13:30,-0.25,12000\n",
    "day first": with_dates("13/01/2030", "01/02/2030 13:30"),
    "month first": with_dates("1/13/2030 12:00 AM", "2/1/2030 1:30 PM"),
    "month names": with_dates("13 Jan 2030", '"February 1, 2030 13:30"'),
    "long": "Entity;Parameter;Time;Value\n" + "".join(f"{name};demand;{at};{value}\n" for name, at, value in POINTS),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_csv(tmp_path, spelling):
    db, done = import_text(tmp_path, "demand.csv", SPELLINGS[spelling])
    assert (done.status, complaints(done)) == (0, [])
    assert points(db) == POINTS


BOOKS = {
    "typed": [
        ["time", "Süd", "power"],
        [datetime(2030, 1, 13), 1234.5, 7],
        [datetime(2030, 2, 1, 13, 30), -0.25, 12e3],
    ],
    "text under a title": [
        ["Demand"],
        [],
        [None, "Time ", "süd", "power"],
        [None, "13.1.2030", "1.234,5", " 7"],
        [],
        [None, "1.2.2030 13:30", "-0,25", "12 000"],
    ],
    "filled down, and apart": [
        ["date", "time", "Süd", "power"],
        [datetime(2030, 1, 13), "00:00", 1234.5, 7],
        [datetime(2030, 2, 1), time(13, 29, 59, 999000), -0.25, 12000],
    ],
}


@pytest.mark.parametrize("spelling", BOOKS)
def test_workbook(tmp_path, spelling):
    db = new_database(tmp_path, NODES)
    done = cli("import", db, write_book(tmp_path / "book.dat", demand=BOOKS[spelling]))
    assert (done.status, complaints(done)) == (0, [])
    assert points(db) == POINTS


@pytest.mark.parametrize(
    ("content", "flag", "setting", "point"),
    [
        ("time,Süd\n2030-02-01,5\n".encode("cp1252"), "--encoding", "cp1252", ("2030-02-01", 5)),
        ("time,Süd\n01/02/2030,5\n", "--date-order", "dmy", ("2030-02-01", 5)),
        ("time,Süd\n01/02/2030,5\n", "--date-order", "mdy", ("2030-01-02", 5)),
        ("time;Süd\n2030-02-01;1,234\n", "--decimal", ",", ("2030-02-01", 1.234)),
        ("time;Süd\n2030-02-01;1,234\n", "--decimal", ".", ("2030-02-01", 1234)),
        ("time;Süd\n2030-02-01;1.234\n", "--decimal", ",", ("2030-02-01", 1234)),
        ('time,Süd\n2030-02-01,"1,234"\n', "--decimal", ".", ("2030-02-01", 1234)),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(tmp_path, content, flag, setting, point):
    db, done = import_text(tmp_path, "demand.csv", content)
    assert done.status == 2
    assert flag in done.err
    assert "demand.csv, line" in done.err
    assert not points(db)
    assert cli("import", db, tmp_path / "demand.csv", flag, setting).status == 0
    assert rows(db, "SELECT date(time), value FROM time_series") == [point]


def test_an_entity_table_as_a_german_spreadsheet_saves_it(tmp_path):
    content = "Speicher\nNode;Has State;node_state_cap [MWh];frac_state_loss\n tank ;WAHR;1.500,5;2%\n;;;\nsea;;;\n"
    db, done = import_text(tmp_path, "Stores.csv", content.encode("utf-16"), script="")
    assert (done.status, complaints(done)) == (0, [])
    found = rows(db, "SELECT name, has_state, node_state_cap, frac_state_loss FROM node ORDER BY name")
    assert found == [("sea", None, None, None), ("tank", "WAHR", 1500.5, 0.02)]


def test_times_with_offsets_keep_the_hour_that_repeats(tmp_path):
    stamps = ["2030-10-27T02:00+02:00", "2030-10-27T02:00+01:00"]
    db, done = import_text(tmp_path, "demand.csv", f"time,power\n{stamps[0]},1\n{stamps[1]},2\n")
    assert done.status == 0
    assert column(db, "SELECT time FROM time_series ORDER BY value") == stamps


def test_a_folder_may_mix_a_code_page_with_utf_8(tmp_path):
    (folder := tmp_path / "tables").mkdir()
    (folder / "node.csv").write_text("name\nSüd\n", "utf-8")
    (folder / "unit.csv").write_text("name\nMühle\n", "cp1252")
    assert cli("import", db := new_database(tmp_path), folder, "--encoding", "cp1252").status == 0
    assert column(db, "SELECT name FROM node UNION ALL SELECT name FROM unit") == ["Süd", "Mühle"]
