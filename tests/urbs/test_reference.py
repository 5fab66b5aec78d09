"""Objectives and costs that urbs itself gave."""

import json

import pytest
from support import ROOT

from spinelike._formats.tables.options import TableOptions
from spinelike._formats.urbs.options import UrbsOptions
from spinelike._formats.urbs.reader import read_urbs
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import run_scenario

FOLDER = ROOT / "tests" / "reference" / "urbs"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("backend", ["matrix", "pulp"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_agrees_with_urbs(case, backend):
    options = UrbsOptions(case["first_step"], case["steps"], case["dt"], case["objective_kind"])
    dataset, _ = read_urbs(FOLDER / case["file"], options, None, TableOptions())
    outcome = run_scenario(dataset, "Base", SolveOptions(mip_gap=0, backend=backend))
    assert outcome.objective == pytest.approx(case["objective"], rel=1e-6)
    assert outcome.warnings == []
    if case.get("costs_unique"):
        costs = {name: outcome.costs[name] for name in case["costs"]}
        assert costs == pytest.approx(case["costs"], abs=1e-6 * sum(case["costs"].values()))
