"""Many warnings stay readable: the serious ones first, a line for each kind, and all of them within reach."""

import re

import pytest

import spinelike
from spinelike._cli.commands import run
from spinelike._errors import Mistake
from spinelike._warnings import by_kind


@pytest.fixture
def path(tmp_path):
    """Six values without effect, and two stores that start full."""
    db = spinelike.create(tmp_path / "db.sqlite")
    db.add("model", "m", model_start="2030-01-01", model_end="2030-01-01T01:00")
    for number in range(6):
        db.add("unit", f"<b>{number}", units_invested_mga=True, unit_investment_cost=1)
    for name in ("lake", "o'hare"):
        db.add("node", name, has_state=True, node_state_cap=1, demand=1)
    return tmp_path / "db.sqlite"


def warned(capsys, *arguments):
    run(list(map(str, arguments)))
    return [line for line in capsys.readouterr().err.splitlines() if line.startswith("warning")]


@pytest.mark.parametrize("command", ["check", "solve"])
def test_the_terminal(capsys, path, command):
    first, *rest = warned(capsys, command, path)
    assert re.search("'lake'.* for free.*And 1 more like this: node 'o'hare', initial_node_state", first)
    assert len(rest) == 2
    assert all("no effect" in line and line.endswith("(And 5 more like this.)") for line in rest)
    assert len(warned(capsys, command, path, "--all-warnings")) == 14


def test_the_report(path):
    db = spinelike.open(path)
    db.solve()
    db.report(path.with_suffix(".html"))
    page = path.with_suffix(".html").read_text(encoding="utf-8")
    assert page.index("2 warnings may touch the answer") < page.index("12 warnings about inputs that have no effect")
    assert page.count("5 more like this") == 2
    assert page.count("unit &#39;&lt;b&gt;5&#39;, ") == 2


def test_details_do_not_make_a_new_kind_but_another_cause_does():
    warnings = [
        Mistake("a", "the series' row for 'x' at 2030-01-01T02:00 is late", "Mend it."),
        Mistake("b", "the level is below 0", "Mend it."),
        Mistake("c", "the series' row for 'y z' at 2031-01-01T03:00 is late, by 1e-05 h", "Mend it."),
    ]
    assert [[each.where for each in (kind.first, *kind.others)] for kind in by_kind(warnings)] == [["a", "c"], ["b"]]
