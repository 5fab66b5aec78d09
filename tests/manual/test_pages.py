"""The README and the manual's written pages."""

import re

import pytest
from pages import run_page
from support import ROOT

import spinelike
from spinelike._catalogue.definitions import BOUND, Parameter
from spinelike._cli.commands import spinelike as commands
from spinelike._data.parsing import parse
from spinelike._limits import LIMITS

PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def words(page):
    return set(re.findall(r"[\w-]+", text(page)))


@pytest.mark.parametrize("page", [page for page in PAGES if re.search("```(console|sql|python)\n", text(page))])
def test_the_examples_run_and_print_what_is_shown(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"`(\S+)`:\n\n```csv\n(.*?)```", text(page), re.DOTALL):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    assert run_page(PAGES[page]) > 0


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if f"(docs/{page}.md)" not in text("README")] == ["README"]


def test_every_command_and_option_is_on_its_page():
    flags = {flag for command in commands.commands.values() for option in command.params for flag in option.opts}
    assert {*commands.commands, *(flag for flag in flags if flag.startswith("--"))} - words("commands") == set()


def test_every_public_name_is_on_its_page():
    methods = {name for name in dir(spinelike.Database) if not name.startswith("_")}
    assert {*spinelike.__all__, *methods} - words("python") == set()


def test_the_json_forms_shown_are_values():
    forms = re.findall(r'`(\{"type".*\})`', text("values"))
    kinds = [type(parse(Parameter("p", "number", "", range=BOUND), form)).__name__ for form in forms]
    assert kinds == ["Series", "TimePattern", "Map", "Map"]


def test_the_limits_shown_are_the_defaults():
    shown = dict(re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) \|", text("limits")))
    assert shown == {name: f"{limit.default:,}" for name, limit in LIMITS.items()}
