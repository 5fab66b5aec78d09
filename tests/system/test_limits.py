"""Each limit refuses by name, and can be raised."""

import json
import tracemalloc

import pytest
import xlsxwriter
from support import DEMO, cli, new_database

import spinelike
from spinelike._limits import LIMITS, variable_for

MINUTES = "INSERT INTO temporal_block (name, resolution) VALUES ('fine', '1m');"
TWO_DRAWS = """
UPDATE model SET model_algorithm = 'monte_carlo_algorithm', monte_carlo_scenarios = '{"weather": ["calm", "windy"]}';
"""
FOREVER = "DELETE FROM time_series; UPDATE model SET model_end = '9000-01-01';"


def refusal(name, *arguments):
    """What the command says. It may not take the memory that the limit guards."""
    cli(*arguments)  # So that what it imports is not counted.
    tracemalloc.start()
    try:
        done = cli(*arguments)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert done.status == 2
    assert f"--limit {name}=N" in done.err
    assert peak < 50e6
    return done.err


@pytest.mark.parametrize(
    "script",
    [
        FOREVER + MINUTES,
        FOREVER + "UPDATE model SET roll_forward = '1h';",
        MINUTES + "UPDATE temporal_block SET block_end = '5000Y';",
        "UPDATE unit SET min_up_time = '900Y', fix_units_on = 1;",
    ],
)
def test_endless_time_is_refused(tmp_path, script):
    assert "above the limit time_slices" in refusal("time_slices", "solve", new_database(tmp_path, DEMO + script))


def test_a_minimum_time_of_a_century_costs_no_more_than_one_of_a_month(tmp_path):
    db, runs = new_database(tmp_path, DEMO), []
    for length in ("100Y", "1M"):
        spinelike.open(db).set("unit", "ccgt", min_up_time=length, min_down_time=length)
        runs.append(spinelike.open(db).solve())
    assert (runs[0].nonzeros, runs[0].objective) == (runs[1].nonzeros, pytest.approx(runs[1].objective))


def test_a_problem_that_the_memory_cannot_hold_is_refused_early(tmp_path, monkeypatch):
    monkeypatch.setattr("spinelike._limits._memory", lambda: 2e7)
    db = new_database(tmp_path, DEMO + "DELETE FROM time_series; UPDATE model SET model_end = '2033-01-01';")
    assert "what 0.02 GB of memory can solve" in refusal("problem_size", "check", db)
    assert cli("check", db, "--limit", "problem_size=1e9").status == 0


def test_a_sum_over_too_many_slices_is_refused(tmp_path):
    script = "DELETE FROM time_series; UPDATE model SET model_end = '2033-01-01'; UPDATE unit SET min_up_time = '2Y';"
    assert "above the limit" in refusal("problem_size", "solve", new_database(tmp_path, DEMO + script))


@pytest.mark.parametrize("start", [b"{", b"name\n", b"PK\x03\x04", b"SQLite format 3\0"])
def test_a_huge_file_is_refused_unread(tmp_path, start):
    with (tmp_path / "huge").open("wb") as file:
        file.write(start)
        file.truncate(2 * 10**9)
    assert "2,000 megabytes" in refusal("file_mb", "import", tmp_path / "db.sqlite", tmp_path / "huge")
    (tmp_path / "huge").unlink()
    assert not (tmp_path / "db.sqlite").exists()


def test_the_files_of_a_folder_count_together(tmp_path):
    (folder := tmp_path / "tables").mkdir()
    for name in ("node", "unit"):
        (folder / f"{name}.csv").write_text(f"name\n{'x' * 600}\n")
    refusal("file_mb", "import", tmp_path / "db.sqlite", folder, "--limit", "file_mb=0.001")


def test_endless_nesting_is_refused_in_a_file_and_in_a_value(tmp_path):
    (tmp_path / "deep.json").write_text('{"entities": ' + "[" * 100_000 + "]" * 100_000 + "}")
    assert "100,001 levels" in refusal("json_depth", "import", tmp_path / "new.sqlite", tmp_path / "deep.json")
    db = new_database(tmp_path, DEMO + f"UPDATE unit SET start_up_cost = '{'[' * 5000}{']' * 5000}';")
    assert "unit 'ccgt', start_up_cost" in refusal("json_depth", "check", db)
    assert cli("check", db, "--limit", "json_depth=1e9").status == 2
    assert cli("import", tmp_path / "new.sqlite", tmp_path / "deep.json", "--limit", "json_depth=1e9").status == 2


def workbook(path, last_cell):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("node")
        sheet.write_column(0, 0, ["name", "a"])
        sheet.write(last_cell, "b")
    return path


def test_a_stray_cell_far_out_in_a_sheet_is_refused(tmp_path):
    path = workbook(tmp_path / "book.xlsx", "XFD1048576")
    assert "reaches to cell XFD1048576" in refusal("unpacked_mb", "import", tmp_path / "db.sqlite", path)


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_can_be_lowered_and_raised(tmp_path, monkeypatch, name):
    db = new_database(tmp_path, DEMO + (TWO_DRAWS if name == "draws" else ""))
    (tmp_path / "model.json").write_text(json.dumps({"entities": [["node", "a"]]}))
    command = {
        "file_mb": ["import", db, tmp_path / "model.json"],
        "json_depth": ["import", db, tmp_path / "model.json"],
        "unpacked_mb": ["import", db, workbook(tmp_path / "book.xlsx", "A3")],
    }.get(name, ["solve", db])
    monkeypatch.setenv(variable_for(name), "1e-6")
    assert f"above the limit {name} of 1e-06" in cli(*command).err
    assert cli(*command, "--limit", f"{name}=1000").status == 0


def test_a_limit_must_be_a_positive_number(tmp_path, monkeypatch):
    monkeypatch.setenv("SPINELIKE_MAX_TIME_SLICES", "many")
    done = cli("solve", new_database(tmp_path, DEMO))
    assert done.status == 2
    assert "SPINELIKE_MAX_TIME_SLICES: 'many' is not a positive number" in done.err
