"""SpineOpt's own examples and the small cases derived from its equations."""

import json
import sqlite3
from contextlib import closing

import pytest
from spine_files import CASES
from support import new_database

import spinelike

EXPECTED = [
    pytest.param(path.parent, case, id=case["name"])
    for path in sorted(CASES.glob("*/expected.json"))
    for case in json.loads(path.read_text())
]


@pytest.mark.skipif(not CASES.is_dir(), reason="needs ../shared")
@pytest.mark.parametrize(("folder", "case"), EXPECTED)
def test_a_reference_case_agrees_on_both_back_ends(tmp_path, folder, case):
    path = new_database(tmp_path)
    db = spinelike.open(path)
    db.import_file(folder / case["file"])
    for backend in ("matrix", "pulp"):
        run = db.solve(backend=backend, mip_gap=0)
        assert run.status == "optimal"
        if case.get("objective") is not None:
            assert run.objective == pytest.approx(case["objective"], rel=1e-6, abs=1e-5)
        with closing(sqlite3.connect(path)) as connection:
            for check in case.get("checks", []):
                (found,) = connection.execute(check["sql"]).fetchone()
                assert found == pytest.approx(check["value"], rel=1e-5, abs=1e-5), (backend, check["sql"])
