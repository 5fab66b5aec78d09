import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest
from linear_problems import INF, hours, make, random_problem, solver_or_skip

from spinelike._errors import InputError
from spinelike._linear.exchange import export
from spinelike._linear.exchange.export import write_model
from spinelike._linear.exchange.names import names
from spinelike._linear.exchange.pulp_model import PulpModel
from spinelike._linear.problem import Block

OWNERS = ["a-b", "a b", "a_b", "a.b", "1st", "oil_&_gas", "Süd", "Sud", "x__y", "n" * 300, "n" * 299 + "m", "北", "a_b"]
OWNERS += ["", "a,b", "a)@b", "x:\n\\*[/]+<=>'\"$"]


def awkward():
    """Column i, of an awkward name, is at least i."""
    keys = [("flow", (owner,)) for owner in OWNERS] + [("flow", ("a", "b")), ("flow", ("n" * 300,) * 6)]
    keys += [(name, ()) for name in ("inflow", "nan", "e1", "1st", "end", "free", "st")]
    count = 2 * len(keys)
    problem = make(np.ones(count), [(row, i, INF) for i, row in enumerate(np.eye(count))], offset=-0.25)
    problem.row_blocks = problem.column_blocks = [Block(*key, hours(2), 2 * i, 2) for i, key in enumerate(keys)]
    return problem, count * (count - 1) / 2 - 0.25


def read_with_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


def by_highs(path):
    highs = read_with_highs(path)
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    answer = path.with_suffix(".txt")
    flag = "--lp" if path.suffix == ".lp" else "--freemps"
    subprocess.run(["glpsol", flag, path, "-w", answer], check=True, capture_output=True)
    found = re.search(r"^s \w+ \d+ \d+ (?:f f|o) (\S+)", answer.read_text(), re.MULTILINE)
    return found and float(found[1])


@pytest.fixture(params=["model.lp", "model.mps"])
def path(request, tmp_path):
    return tmp_path / request.param


def test_names_are_readable():
    block = Block("fix_ratio_in_out_unit_flow", ("ccgt", "oil_&_gas", "Süd west"), hours(1), 0, 1)
    assert names([block, block]) == [
        "fix_ratio_in_out_unit_flow(ccgt,oil_&_gas,Sud.west)@1970_01_01T00_00",
        "fix_ratio_in_out_unit_flow(ccgt,oil_&_gas,Sud.west)#2@1970_01_01T00_00",
    ]


def test_awkward_names_stay_distinct_and_unchanged(path):
    problem, objective = awkward()
    expected = names(problem.column_blocks)
    assert len(set(expected)) == len(problem.cost)
    write_model(problem, path)
    read = read_with_highs(path).getLp()
    assert read.col_names_[:-1] == read.row_names_ == expected
    model = PulpModel(problem)
    assert [variable.name for variable in model.variables] == expected
    assert all(model.lp.get_constraint_by_name(name) is not None for name in expected)
    assert solver_or_skip().solve_pulp(model).objective == objective
    (model.lp.writeLP if path.suffix == ".lp" else model.lp.writeMPS)(str(path))
    assert sorted(read_with_highs(path).getLp().col_names_) == sorted(expected)


@pytest.mark.parametrize("read", [by_highs, by_glpk])
@pytest.mark.parametrize(
    ("problem", "objective"),
    [
        awkward(),
        (make([], offset=3), 3),
        (make([0, 0], [([1, 0], 1, INF), ([0, 0], -INF, 1), ([1, 1], -INF, INF)]), 0),
        (make([1], [([0], 1, INF)]), None),
        (make([1 / 3], [([1], 1e-7 + 1e6, INF)]), (1e-7 + 1e6) / 3),
        (make([1, -1], [([2, 0], 7, INF)], lower=[0, -INF], upper=[INF, -1.5], integer=True), 6),
    ],
)
def test_files_read_back(path, read, problem, objective):
    write_model(problem, path)
    assert read(path) == (objective and pytest.approx(objective, rel=1e-14))


@pytest.mark.parametrize("read", [by_highs, by_glpk])
def test_random_problems_read_back(path, read):
    for seed in range(12):
        problem = random_problem(seed, integer=seed % 2 == 1)
        write_model(problem, path)
        assert read(path) == pytest.approx(solver_or_skip(mip_gap=0).solve(problem).objective, abs=1e-5)


def test_crossed_bounds_are_written_as_they_are(path):
    write_model(make([1], upper=-1), path)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    assert (highs.getLp().col_lower_[0], highs.getLp().col_upper_[0]) == (0, -1)


@pytest.mark.parametrize(("name", "words"), [("model.txt", r"\.lp or \.mps"), ("none/model.lp", "cannot be written")])
def test_bad_paths(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write_model(make([1]), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_write_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def until_the_disk_is_full(_listing):
        yield "Minimize"
        raise OSError(28, "No space left on device")

    path = tmp_path / "model.lp"
    path.write_text("old")
    monkeypatch.setattr(export, "_lp_lines", until_the_disk_is_full)
    with pytest.raises(InputError, match="No space left"):
        write_model(make([1]), path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"model.lp": "old"}
