"""The report command, and the size of what it writes."""

import os
from pathlib import Path

import numpy as np
import pytest
from report_models import DEAR_GAS, PLANTS, WEIGHTED, model, series, solved
from support import cli, execute, new_database

from spinelike._report.contents import read_contents
from spinelike._report.packing import fit, size_of
from spinelike._report.tracks import Points, Steps, Track


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("db"), WEIGHTED + DEAR_GAS, "--scenario", "Base", "--scenario", "dear_gas")


def test_it_replaces_an_earlier_page_and_leaves_the_database_alone(database, tmp_path):
    target, before = tmp_path / "out.html", database.read_bytes()
    target.write_text("old")
    done = cli("report", database, target)
    assert (done.status, database.read_bytes()) == (0, before)
    assert target.read_text().startswith("<!doctype html>")
    assert list(tmp_path.iterdir()) == [target]


def test_a_scenario_can_be_chosen(database, tmp_path):
    assert cli("report", database, tmp_path / "out.html", "--scenario", "dear_gas").status == 0
    page = (tmp_path / "out.html").read_text()
    assert "Scenario <b>dear_gas</b>" in page and "Scenario <b>Base</b>" not in page


@pytest.mark.parametrize("make", [os.symlink, os.link])
def test_it_never_writes_over_the_database(database, tmp_path, make):
    make(database, tmp_path / "alias.html")
    before = database.read_bytes()
    for target in (database, tmp_path / "alias.html"):
        done = cli("report", database, target)
        assert (done.status, "this is a database" in done.err) == (2, True)
    assert database.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("notes.txt", "End its name in .html"), ("nowhere/out.html", "does not exist"), (".", "this is a folder")],
)
def test_a_bad_target_is_refused(database, tmp_path, name, complaint):
    done = cli("report", database, tmp_path / name)
    assert (done.status, complaint in done.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_failed_write_keeps_the_earlier_page(database, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    target = tmp_path / "out.html"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    done = cli("report", database, target)
    assert (done.status, "No space left" in done.err) == (2, True)
    assert (target.read_text(), list(tmp_path.iterdir())) == ("old", [target])


@pytest.mark.parametrize(
    ("script", "said"),
    [("", "model: there is none"), (WEIGHTED, "There are no results yet")],
    ids=["empty", "unsolved"],
)
def test_a_database_without_results_has_a_page(tmp_path, script, said):
    done = cli("report", new_database(tmp_path, script), tmp_path / "out.html")
    assert (done.status, "has not been solved" in done.err) == (0, True)
    assert said in (tmp_path / "out.html").read_text()


def test_results_outlive_broken_inputs(tmp_path):
    path = solved(tmp_path, WEIGHTED)
    execute(path, "DELETE FROM model")
    done = cli("report", path, tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    assert "the inputs have changed" in done.err
    assert all(text in page for text in ("25,800", "The inputs have errors", 'data-key="costs"'))


def test_charts_are_averaged_and_then_left_out_to_fit(tmp_path):
    demand = series("node", "power", "demand", [30, 80] * 1000)
    (scenario,) = read_contents(Path(solved(tmp_path, model(2000) + PLANTS + demand))).scenarios.values()
    fitted = fit(scenario, 40_000)
    dispatch = next(each.chart for each in fitted.charts if each.chart.key == "dispatch/power")
    assert size_of(fitted.charts) <= 40_000 and not fitted.left_out
    assert "Values are means over" in dispatch.note
    seconds = dispatch.time.steps.end - dispatch.time.steps.start
    assert dispatch.data[-1]["y"][:-1] @ seconds / 3600 == pytest.approx(110 * 1000)
    tight = fit(scenario, 10_000)
    assert size_of(tight.charts) <= 10_000
    assert len(tight.charts) + tight.left_out.total() == len(fitted.charts)


def test_averaging_weighs_by_length_and_spans_no_hole():
    start, end = 3600 * np.array([0, 1, 5, 6]), 3600 * np.array([1, 4, 6, 7])
    track = Track(Points(start, end, np.full(4, "only"), np.ones(4)), np.array([8.0, 4, 1, 3]))
    steps = Steps(start, end).at_most(2)
    assert (steps.start / 3600).tolist() == [0, 5]
    assert track.on(steps).tolist() == [5, 2]
