"""The manual's pages on values, tables and limits."""

import re

import pytest
from pages import run_page
from support import ROOT

from spinelike._catalogue.definitions import BOUND, Parameter
from spinelike._data.parsing import parse
from spinelike._limits import LIMITS


def text(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["values", "tables", "limits"])
def test_the_examples_run_and_print_what_is_shown(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"`(\S+)`:\n\n```csv\n(.*?)```", text(page), re.DOTALL):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    assert run_page(ROOT / "docs" / f"{page}.md") >= 2


def test_the_json_forms_shown_are_values():
    forms = re.findall(r'`(\{"type".*\})`', text("values"))
    kinds = [type(parse(Parameter("p", "number", "", range=BOUND), form)).__name__ for form in forms]
    assert kinds == ["Series", "TimePattern", "Map", "Map"]


def test_the_limits_shown_are_the_defaults():
    shown = dict(re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) \|", text("limits")))
    assert shown == {name: f"{limit.default:,}" for name, limit in LIMITS.items()}
