"""The cases beside this file, and SpineOpt's own examples where they are at hand. urbs's are in `tests/urbs`."""

import json
from pathlib import Path

import pytest
from spine_files import CASES
from support import cli, new_database, rows

FOLDERS = [
    *(Path(__file__).parent / name for name in ("spineopt", "advanced", "downloads", "untidy")),
    CASES / "examples",
]
EXPECTED = [
    pytest.param(folder, case, id=f"{folder.name}/{case['name']}")
    for folder in FOLDERS
    if folder.is_dir()
    for case in json.loads((folder / "expected.json").read_text(encoding="utf-8"))
]


def succeed(*arguments):
    done = cli(*arguments)
    assert done.status == 0, done.err
    return done.out


def assert_checks(path, case):
    for check in case.get("checks", []):
        assert rows(path, check["sql"])[0][0] == pytest.approx(check["value"], rel=1e-5, abs=1e-5), check["sql"]


@pytest.mark.parametrize(("folder", "case"), EXPECTED)
def test_a_case_agrees_on_both_back_ends(tmp_path, folder, case):
    path = new_database(tmp_path)
    *earlier, last = case["file"] if isinstance(case["file"], list) else [case["file"]]
    for file in earlier:
        succeed("import", path, folder / file)
    succeed("import", path, folder / last, *case.get("import_flags", []))
    if case.get("command") == "import":
        assert_checks(path, case)
        return
    flags = ["--scenario", case.get("scenario", "Base"), *case.get("solve_flags", ["--mip-gap", 0])]
    for backend in ("matrix", "pulp"):
        run = json.loads(succeed("solve", path, "--json", "--backend", backend, *flags).splitlines()[0])
        assert run["status"] == "optimal"
        if case.get("objective") is not None:
            assert run["objective"] == pytest.approx(case["objective"], rel=case.get("tolerance") or 1e-6, abs=1e-5)
        assert_checks(path, case)
