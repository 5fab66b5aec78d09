"""What is wrong with a table is said at its cell, and nothing is imported."""

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, new_database
from table_files import NODES, import_text, inputs, write_book

from spinelike._errors import InputError
from spinelike._formats.tables import TableOptions, read_tables
from spinelike._formats.workbook import Sheet


@pytest.mark.parametrize(
    ("name", "content", "parts"),
    [
        ("node", "name,demand\na,12 MW\n", ["line 2, column 2 (demand)", "'12 MW' is not a number"]),
        ("node", "name,demnad\na,1\n", ["line 1, column 2", "Did you mean 'demand'?"]),
        ("node", "name,unit_capacity\na,1\n", ["belongs on class unit__from_node or unit__to_node"]),
        ("node", "name,demand\na,1,5\n", ["line 2", "3 cells and the header has 2"]),
        ("node", "name,demand\na,1\na,2\n", ["line 3", "given twice, as 1 and as 2"]),
        ("node", "name,demand,Demand\na,1,2\n", ["'demand' appears twice"]),
        ("node", "name,demand\n,1\n", ["the name is missing"]),
        ("node", "demand,balance_type\n1,none\n2,node\n3,node\n", ["needs the columns name"]),
        ("node", 'name,demand\n"a,1\nb,2\n', ["line 2", "quotes do not match"]),
        ("node", "name,demand\n", ["no input"]),
        ("unit__to_node", "unit,node\nplant,powr\n", ["there is no unit 'plant'"]),
        ("demand", "time,powr\n2030-01-01,1\n", ["no node 'powr'", "Did you mean 'power'?"]),
        ("demand", "time,power\n2030-01-01,1\n2030-01-01,2\n", ["line 3", "has the time 2030-01-01 already"]),
        ("demand", "time,power\n2030-01-01,1\n2030-01-02T00:00Z,2\n", ["node 'power', demand", "offset"]),
        ("demand", "time,power\n47484.25,1\n", ["format the column as dates"]),
        ("demand", "time,power\n2030-02-30,1\n", ["not a day of the calendar"]),
        ("demand", "time,power\n13/01/2030,1\n01/14/2030,2\n", ["line 3", "not a date in the order dmy"]),
        ("demand", "time;power\n2030-01-01;0.5\n2030-01-02;0,5\n2030-01-03;1,234\n", ["line 4", "--decimal"]),
        ("demand", "date,time,power\n2030-01-01,1,5\n", ["is not a date"]),
        ("node_state_cap", "time,power\n2030-01-01,-1\n", ["at 2030-01-01T00:00:00", "-1 is out of range"]),
        ("time_series", "parameter,time,value\ndemand,2030-01-01,1\n", ["the columns entity, parameter"]),
        ("demand", "time,elsewhere\n2030-01-01,1\n", ["an entity that exists"]),
        ("time_series", "entity,parameter,time,value\npower,,2030-01-01,1\n", ["the parameter is missing"]),
    ],
)
def test_a_mistake_is_placed(tmp_path, name, content, parts):
    db, done = import_text(tmp_path, f"{name}.csv", content)
    assert done.status == 2
    assert [part for part in [f"{name}.csv", *parts] if part not in done.err] == []
    assert inputs(db) == inputs(new_database(tmp_path, NODES, "untouched.sqlite"))


@pytest.mark.parametrize(
    ("name", "content", "part"),
    [
        ("node", "name,demand,remark\na,1,checked\n", "the column 'remark' was not used"),
        ("node", "name,demand\na,1\nb,2\nTotal,3\n", "a node called 'Total'"),
        ("node", "name,demand\nPOWER,1\n", "'POWER' was read as the node 'power'"),
        ("demand", "time,power,Süd\n2030-01-01,1,\n", "the column 'Süd' was not used. It is empty"),
    ],
)
def test_what_is_passed_over_or_guessed_is_a_warning(tmp_path, name, content, part):
    _, done = import_text(tmp_path, f"{name}.csv", content)
    assert done.status == 0
    assert part in done.err


def test_a_workbooks_mistakes_come_at_once_and_create_no_database(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("node")
        sheet.write_column(0, 0, ["name", "a", "b", "c", "d", "e"])
        sheet.write_column(0, 1, ["demand", "lots"])
        sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B4", "=1+1", None, "")
        sheet.write_formula("B5", "=1+1")
        sheet.write_formula("B6", "=1+1", None, 2)
    done = cli("import", tmp_path / "db.sqlite", tmp_path / "book.xlsx")
    assert done.status == 2
    assert "sheet 'node', cell B2 (demand): 'lots'" in done.err
    assert "cell B3 (demand): the cell holds #DIV/0!" in done.err
    assert "cell B4 (demand): the cell holds a formula with no stored result" in done.err
    assert "cell B5 (demand): the cell holds a formula with no stored result" in done.err
    assert "B6" not in done.err
    assert not (tmp_path / "db.sqlite").exists()


def test_a_workbook_cut_short_is_refused(tmp_path):
    whole = write_book(tmp_path / "whole.xlsx", node=[["name"], ["a"]]).read_bytes()
    _, done = import_text(tmp_path, "book.xlsx", whole[: len(whole) // 2])
    assert done.status == 2
    assert "damaged" in done.err


def test_cells_are_named_as_in_a_spreadsheet():
    places = [Sheet("f", "s", []).place(4, column).split()[-1] for column in (0, 25, 26, 701, 702, 16383)]
    assert places == ["A5", "Z5", "AA5", "ZZ5", "AAA5", "XFD5"]


HEADERS = [
    "name,demand,alternative",
    "date,time,power.demand",
    "class,entity,parameter,value",
    "scenario,alternative,rank",
]
WORDS = ["node", "power", "demand", "", "1,5", "1.5", "nan", "inf", "2030-01-01", "1/2/30", "[1]", '["a"]', "{", "9:00"]
CELLS = st.sampled_from([*WORDS, "(time series)", "(not set)"]) | st.text(st.characters(codec="utf-8"), max_size=4)


@settings(max_examples=200)
@given(st.sampled_from(HEADERS), st.lists(st.lists(CELLS, min_size=3, max_size=4), max_size=3))
def test_whatever_the_cells_a_table_is_read_or_refused_at_its_place(tmp_path, header, body):
    (tmp_path / "node.csv").write_text("name\npower\n")
    (tmp_path / "data.csv").write_text("\n".join([header.replace(",", ";"), *map(";".join, body)]), encoding="utf-8")
    try:
        dataset, _ = read_tables(tmp_path, TableOptions(), None)
    except InputError as error:
        assert all("data.csv" in mistake.where for mistake in error.mistakes)
    else:
        assert ("power",) in dataset.entities["node"]
