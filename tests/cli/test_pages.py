"""The manual's pages on the database, results, commands and Python."""

import re

import pytest
from pages import run_page
from support import ROOT

import spinelike
from spinelike._cli.commands import spinelike as commands


@pytest.mark.parametrize("page", ["database", "results", "commands", "python"])
def test_the_examples_run_and_print_what_is_shown(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    assert run_page(ROOT / "docs" / f"{page}.md") >= 3


def words(page):
    return set(re.findall(r"[\w-]+", (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")))


def test_every_command_and_option_is_on_its_page():
    flags = {flag for command in commands.commands.values() for option in command.params for flag in option.opts}
    assert {*commands.commands, *(flag for flag in flags if flag.startswith("--"))} - words("commands") == set()


def test_every_public_name_is_on_its_page():
    methods = {name for name in dir(spinelike.Database) if not name.startswith("_")}
    assert {*spinelike.__all__, *methods} - words("python") == set()
