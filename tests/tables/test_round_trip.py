"""Export, then import."""

import csv
import json
import re
import zipfile

import pytest
from spine_files import CASES, meaning
from support import DEMO, cli, column, new_database, rows
from table_files import copy_through, inputs

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._data.dataset import Dataset
from spinelike._formats.tables import write_tables, xlsx
from spinelike._formats.workbook import read_workbook
from spinelike._store import files
from spinelike._store.merge import merge

TABLES = ["model.xlsx", "folder"]
FORMATS = [*TABLES, "model.json"]


def objective(db, *flags):
    done = cli("solve", db, "--json", "--mip-gap", 0, *flags)
    assert done.status == 0, done.err
    return json.loads(done.out)["objective"]


@pytest.mark.parametrize("target", FORMATS)
def test_a_solved_model_comes_back(tmp_path, target):
    db = new_database(tmp_path, DEMO)
    objective(db)
    copy, _ = copy_through(db, target)
    assert objective(copy) == pytest.approx(6720)


@pytest.mark.skipif(not CASES.is_dir(), reason="needs ../shared")
@pytest.mark.parametrize("target", FORMATS)
@pytest.mark.parametrize("name", ["v0.11/stochastic", "v1.0/representative_periods"])
def test_a_reference_case_keeps_its_published_objective(tmp_path, name, target):
    case = next(case for case in json.loads((CASES / "examples/expected.json").read_text()) if case["name"] == name)
    db = new_database(tmp_path)
    assert cli("import", db, CASES / "examples" / case["file"]).status == 0
    assert objective(copy_through(db, target)[0]) == pytest.approx(case["objective"])


def test_results_are_exported(tmp_path):
    db = new_database(tmp_path, DEMO)
    objective(db)
    assert [cli("export", db, tmp_path / target).status for target in TABLES] == [0, 0]
    with (tmp_path / "folder/result_unit_flow.csv").open(encoding="utf-8-sig") as file:
        in_csv = list(csv.DictReader(file))
    header, *body = next(
        each.rows for each in read_workbook(tmp_path / "model.xlsx") if each.name == "result_unit_flow"
    )
    for table in (in_csv, [dict(zip(header, row, strict=True)) for row in body]):
        assert [float(row["value"]) for row in table if row["node"] == "gas"] == pytest.approx([74, 150, 0])


NAMES = ["=1+1", "+49", "-x", "@home", "'=a", '="b"', "007", "1.0", "1e5", "TRUE", "null", "#N/A", "2030-01-01", "name"]
NAMES += ["a,b;c", 'say "hi"', "two\nlines", "x__y", "x", "X", "Süd", "_x0041_", "<r>a</r>", "[1]", "n" * 300]


@pytest.mark.parametrize("target", FORMATS)
def test_names_stay_text(tmp_path, target):
    dataset = Dataset()
    dataset.add("unit", "x")
    for number, name in enumerate(NAMES):
        dataset.add("node", name, demand=number + 0.1 + 0.2)
        dataset.add("unit__to_node", "x", name, vom_cost=number)
    with files.writing(db := new_database(tmp_path)) as connection:
        merge(connection, dataset)
    copy, _ = copy_through(db, target)
    for query in ("SELECT name, demand FROM node", "SELECT unit, node, vom_cost FROM unit__to_node"):
        assert sorted(rows(copy, query)) == sorted(rows(db, query))


def test_a_spreadsheet_finds_no_formula(tmp_path):
    db = new_database(tmp_path, "INSERT INTO node (name, demand) VALUES ('=1+1', -5);")
    assert [cli("export", db, tmp_path / target).status for target in TABLES] == [0, 0]
    assert (tmp_path / "folder/node.csv").read_text("utf-8-sig").splitlines()[1].startswith("'=1+1,-5")
    with zipfile.ZipFile(tmp_path / "model.xlsx") as book:
        xml = b"".join(map(book.read, book.namelist()))
    assert b"<t>=1+1</t>" in xml
    assert b"<f>" not in xml


ALTERNATIVES = """
UPDATE unit SET fix_units_on = 1;
UPDATE unit__to_node SET fix_unit_flow = 100;
UPDATE node SET nodal_balance_sense = '>=' WHERE name = 'power';
INSERT INTO parameter_values (class, entity, parameter, alternative, value) VALUES
  ('unit__to_node', 'ccgt__power', 'fix_unit_flow', 'free flow', 'null'),
  ('unit', 'ccgt', 'fix_units_on', 'free unit', 'NaN');
INSERT INTO scenario_alternatives VALUES ('on', 'free flow', 1), ('free', 'free flow', 1), ('free', 'free unit', 2);
"""


@pytest.mark.parametrize("target", FORMATS)
def test_an_alternative_that_unsets_a_value_still_does(tmp_path, target):
    copy, _ = copy_through(new_database(tmp_path, DEMO + ALTERNATIVES), target)
    found = [objective(copy, "--scenario", name) for name in ("Base", "on", "free")]
    assert found == pytest.approx([3 * 190 * 30, 6720 + 10 * 30, 6720])


EXAMPLES = {
    "boolean": "true",
    "duration": "2h",
    "durations": "[1h, 2h]",
    "moment": "3h",
    "date_time": "2030-01-01",
    "labels": '{"weather": ["calm", "windy"]}',
}


def every_parameter():
    dataset = Dataset()
    for name, definition in CLASSES.items():
        elements = [{"direction": "to_node"}.get(each, f"a {each}") for each in definition.dimensions or [name]]
        values = {
            parameter.name: parameter.options[-1] if parameter.options else EXAMPLES.get(parameter.kind, 0.75)
            for parameter in PARAMETERS[name].values()
            if parameter.kind != "mapping" and parameter.name != "shared_values"
        }
        lists = {"operating_points": "[0.5, 1]"} if "operating_points" in values else {}
        dataset.add(name, *elements, **values | lists)
    return dataset


@pytest.mark.parametrize("target", FORMATS)
def test_every_parameter_comes_back(tmp_path, target):
    with files.writing(db := new_database(tmp_path)) as connection:
        merge(connection, every_parameter())
    copy, warnings = copy_through(db, target)
    assert meaning(inputs(copy))[2] == meaning(every_parameter())[2]
    if target.endswith(".json"):
        ours = {each.name for each in PARAMETERS["unit"].values() if not each.in_spineopt}
        assert {name for name in PARAMETERS["unit"] if re.search(rf"\b{name}\b", warnings)} == ours


@pytest.mark.parametrize("target", TABLES)
def test_groups_activity_and_long_values_come_back(tmp_path, target):
    series = {"type": "time_series", "index": {"repeat": True}, "data": [hour / 7 for hour in range(3000)]}
    script = f"""
    INSERT INTO node (name, demand) VALUES ('all', '{json.dumps(series)}');
    INSERT INTO entity_groups VALUES ('node', 'all', 'gas'), ('node', 'all', 'power');
    INSERT INTO entity_alternatives (class, entity, alternative, active) VALUES ('unit', 'ccgt', 'closed', 0);
    INSERT INTO scenario_alternatives VALUES ('closure', 'closed', 1);
    INSERT INTO time_series VALUES ('node', 'gas', 'demand', 'closed', '2030-01-01T00:00', NULL);
    """
    db = new_database(tmp_path, DEMO + script)
    assert inputs(copy_through(db, target)[0]) == inputs(db)


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "ROWS_IN_A_SHEET", 3)
    copy, _ = copy_through(new_database(tmp_path, DEMO), "model.xlsx")
    assert "time_series (2)" in [sheet.name for sheet in read_workbook(tmp_path / "model.xlsx")]
    assert column(copy, "SELECT value FROM time_series ORDER BY time") == [40, 80, 0]


def test_a_folder_is_replaced_only_if_it_is_an_export(tmp_path):
    db, folder = new_database(tmp_path, DEMO), tmp_path / "folder"
    objective(db)
    assert cli("export", db, folder).status == 0
    small = new_database(tmp_path, "INSERT INTO node (name) VALUES ('a');", "small.sqlite")
    assert cli("export", small, folder).status == 0
    assert sorted(file.name for file in folder.iterdir()) == ["contents.csv", "node.csv"]
    (folder / "unit.csv").write_text("mine")
    done = cli("export", db, folder)
    assert done.status == 2
    assert "unit.csv" in done.err
    assert sorted(file.name for file in folder.iterdir()) == ["contents.csv", "node.csv", "unit.csv"]


def test_an_interrupted_export_leaves_the_earlier_file(tmp_path):
    def results():
        raise KeyboardInterrupt
        yield

    (tmp_path / "model.xlsx").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_tables(every_parameter(), results(), tmp_path / "model.xlsx")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
