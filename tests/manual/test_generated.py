import pytest
from support import ROOT

from spinelike._catalogue import PARAMETERS
from spinelike._manual.pages import COMMAND, pages

PAGES = pages()


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_up_to_date(name):
    is_current = (ROOT / "docs" / name).read_text(encoding="utf-8") == PAGES[name]
    assert is_current, f"docs/{name} is stale. Run `{COMMAND}` at the top of the repository."


def test_every_parameter_is_on_the_right_page():
    for parameters in PARAMETERS.values():
        for name, parameter in parameters.items():
            if not parameter.inert:
                assert f"| `{name}`" in PAGES["parameters.md"]
            if parameter.in_spineopt:
                heading = "Without effect" if parameter.inert else "Supported"
                assert f"`{name}`" in PAGES["spineopt-support.md"].split(f"## {heading}")[1].split("\n## ")[0]
