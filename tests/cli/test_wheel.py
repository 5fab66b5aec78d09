"""The built wheel, away from the checkout."""

import subprocess
import sys
import zipfile

import pytest
from support import ROOT, column

PROGRAM = """
import sys
from importlib.metadata import Distribution
import spinelike
from spinelike._cli.commands import run

assert spinelike.__file__.startswith(sys.argv[1]), spinelike.__file__
assert run(["init", "db.sqlite", "--sample", "gas_turbine"]) == 0
(script,) = next(iter(Distribution.discover(name="spinelike", path=[sys.argv[1]]))).entry_points
script.load()(["solve", "db.sqlite"])
"""


def test_the_wheel_carries_all_that_init_and_solve_need(tmp_path, monkeypatch):
    backend = pytest.importorskip("hatchling.build")
    site = tmp_path / "site"
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / backend.build_wheel(str(tmp_path))) as wheel:
        wheel.extractall(site)
    sources = {path.relative_to(ROOT) for path in (ROOT / "spinelike").rglob("*.*") if path.suffix != ".pyc"}
    assert [path for path in sources if not (site / path).exists()] == []
    monkeypatch.setenv("PYTHONPATH", str(site))
    subprocess.run([sys.executable, "-c", PROGRAM, site], cwd=tmp_path, check=True)
    assert column(tmp_path / "db.sqlite", "SELECT status FROM run") == ["optimal"]
