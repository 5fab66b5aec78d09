"""For every format: no flag is ignored in silence, and an import says what it did to the model."""

import json

import pytest
from support import DEMO, cli, new_database
from table_files import NODES, complaints, import_text, write_book

import spinelike
from spinelike._cli.commands import import_
from spinelike._formats.detect import READERS

SPINE = json.dumps({"entities": [["node", "east"]]})


def test_each_flag_of_the_command_has_a_reader_that_uses_it():
    flags = {flag for option in import_.params for flag in option.opts if flag.startswith("--")}
    assert flags - {"--limit", "--all-warnings"} == {flag for reader in READERS for flag in reader.flags}


@pytest.mark.parametrize(
    ("source", "flag", "status", "said"),
    [
        ("model.json", ["--decimal", ","], 0, "--decimal has no effect on a Spine JSON file"),
        ("model.json", ["--timezone", "UTC"], 2, "--timezone is for tables"),
        ("book.xlsx", ["--encoding", "cp1252"], 0, "--encoding has no effect on a workbook"),
        ("book.xlsx", ["--steps", 3], 2, "--steps is for an urbs workbook"),
        ("node.csv", ["--encoding", "cp1252"], 0, "the file shows that it is UTF-8"),
        ("other.sqlite", ["--steps", 3], 0, "--steps has no effect on a spinelike database"),
        ("other.sqlite", ["--map", "a=b.demand"], 2, "--map is for tables"),
    ],
)
def test_a_flag_that_the_format_does_not_use(tmp_path, source, flag, status, said):
    (tmp_path / "model.json").write_text(SPINE)
    (tmp_path / "node.csv").write_text("name\neast\n", "utf-8-sig")
    write_book(tmp_path / "book.xlsx", node=[["name"], ["east"]])
    new_database(tmp_path, NODES, "other.sqlite")
    done = cli("import", new_database(tmp_path), tmp_path / source, *flag)
    assert done.status == status
    assert said in done.err


@pytest.mark.parametrize("target", ["model.json", "model.xlsx", "tables", "other.sqlite"])
def test_edits_that_an_import_replaces_are_listed(tmp_path, target):
    other = new_database(tmp_path, DEMO, "other.sqlite")
    assert target == other.name or cli("export", other, tmp_path / target).status == 0
    edits = """
    UPDATE unit__to_node SET unit_capacity = 120; UPDATE unit__from_node SET fuel_cost = NULL;
    UPDATE time_series SET value = 85 WHERE value = 80;
    """
    done = cli("import", new_database(tmp_path, DEMO + edits), tmp_path / target)
    assert "added unit__from_node 'ccgt__gas', fuel_cost: 30" in done.out
    assert "unit_capacity: 120 was replaced by 100" in done.out
    assert done.out.count("replaced") == 2, done.out


def test_a_series_that_changes_names_its_first_row(tmp_path):
    _, done = import_text(tmp_path, "demand.csv", "time,power\n2030-01-01,1\n2030-01-02,2\n")
    assert "added node 'power', demand: a series of 2 rows from 2030-01-01 to 2030-01-02" in done.out
    (tmp_path / "demand.csv").write_text("time,power\n2030-01-01,1\n2030-01-02,3\n")
    done = cli("import", tmp_path / "db.sqlite", tmp_path / "demand.csv")
    assert ("2 was replaced by 3 at 2030-01-02" in done.out, complaints(done)) == (True, [])


def test_python_returns_what_was_replaced(tmp_path):
    (tmp_path / "load.csv").write_text("Zeit,Last\n2030-01-01 00:00,1\n")
    db = spinelike.open(new_database(tmp_path, f"{NODES} UPDATE node SET demand = 5;"))
    (replaced,) = db.import_file(tmp_path / "load.csv", map={"Last": "power.demand"}, timezone="UTC")
    assert str(replaced) == "node 'power', demand: 5 was replaced by a series of 1 row, at 2030-01-01T00:00:00+00:00"
