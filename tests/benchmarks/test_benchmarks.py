import json
import re
import subprocess
import sys

import pytest
from support import ROOT

import spinelike

WORKBOOK = ROOT.parent / "shared/cases/urbs/m01_expansion.xlsx"


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)


def benchmarks(*arguments):
    command = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["dispatch", "rolling", "expansion", "commitment"])
def test_pypsa_finds_the_same_cost(tmp_path, kind):
    pytest.importorskip("pypsa")
    from benchmarks import as_pypsa, as_spinelike, systems

    system = systems.System(3, 2, 48, kind)
    as_spinelike.write_database(system, tmp_path / "db.sqlite")
    ours = spinelike.open(tmp_path / "db.sqlite").solve(backend="matrix", mip_gap=0)
    tolerance = systems.MIP_GAP if kind == "commitment" else 1e-8
    assert ours.objective == pytest.approx(as_pypsa.solve(system), rel=tolerance)


@pytest.mark.skipif(sys.platform == "win32" or not WORKBOOK.exists(), reason="needs wait4 and the shared cases")
def test_the_command_prints_a_table():
    done = benchmarks("urbs", "--urbs", WORKBOOK, "--quick")
    assert done.returncode == 0, done.stderr
    assert re.search(r"\| 4 steps, end to end \| [\d.]+ s, \d+ MB \| [\d.]+ s \| [\d,]+ \|", done.stdout)
    assert "| 8 steps, to reach the solver |" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs wait4")
def test_a_shortcut_is_timed_against_a_solve_without_it(tmp_path, monkeypatch):
    from benchmarks import systems, tables

    monkeypatch.setattr(tables, "SHORTCUTS", {"reduction": [systems.System(3, 2, 240)]})
    assert "| reduction | 3 buses × 2 plants × 240 h, dispatch |" in tables.Bench(tmp_path).shortcuts()


@pytest.mark.parametrize(("theirs", "row"), [(100, "| 0.50 | 0.25 |"), (101, None)])
def test_shares_are_given_only_when_the_objectives_agree(tmp_path, monkeypatch, theirs, row):
    from benchmarks import tables

    ours = {"objective": 100, "nonzeros": 1, "seconds": dict.fromkeys(tables.PHASES, 0.1)}
    monkeypatch.setattr(tables.Bench, "_database", lambda *_: None)
    monkeypatch.setattr(tables.Bench, "_solve", lambda *_: tables.Measured(1, 1, 100, [ours]))
    monkeypatch.setattr(tables, "best_of", lambda *_: tables.Measured(2, 2, 400, [{"objective": theirs}]))
    if row:
        assert row in tables.Bench(tmp_path).compare(["tiny"])
    else:
        with pytest.raises(SystemExit, match="objectives differ"):
            tables.Bench(tmp_path).compare(["tiny"])


def test_the_real_systems_need_their_folder(tmp_path):
    done = benchmarks("scigrid", "--grids", tmp_path)
    assert (done.returncode, "a folder that holds scigrid_angles.json" in done.stderr) == (2, True)


def test_a_longer_scigrid_repeats_its_day_with_other_shares(tmp_path):
    from benchmarks import real

    day, week = tmp_path / "day.json", tmp_path / "week.json"
    end = ["model", "m", "model_end", {"data": "2011-01-02T00:00:00"}]
    day.write_text(
        json.dumps({"parameter_values": [end, ["node", "a", "demand", {"data": {"2011-01-01T00:00:00": 100}}]]})
    )
    real.write_variant(real.REAL["scigrid-week"], day, week)
    end, demand = (row[3]["data"] for row in json.loads(week.read_text())["parameter_values"])
    assert (end, len(demand), demand["2011-01-07T00:00:00"]) == ("2011-01-08T00:00:00", 7, pytest.approx(85))


def test_an_unknown_row_is_refused():
    done = benchmarks("huge")
    assert done.returncode == 2
    assert "no row 'huge'" in done.stderr
