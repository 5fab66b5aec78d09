"""What the rules say of themselves, and which rules a name occurs in."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from spinelike._formulation import rules
from spinelike._formulation.registry import Rule

WIDTH = 110


class Paragraph(NamedTuple):
    text: str
    is_equation: bool


def name_of(rule: Rule) -> str:
    return rule.function.__name__


def paragraphs(rule: Rule) -> list[Paragraph]:
    """Its docstring. Words end in a full stop or a colon, and an equation does not; the first paragraph is words."""
    parts = [textwrap.dedent(part) for part in (inspect.getdoc(rule.function) or "").split("\n\n")]
    return [
        Paragraph(part, True)
        if position and not part.endswith((".", ":"))
        else Paragraph(" ".join(part.split()), False)
        for position, part in enumerate(parts)
    ]


def wrapped(text: str, indent: str) -> list[str]:
    lines = textwrap.wrap(text, WIDTH - len(indent), break_long_words=False, break_on_hyphens=False)
    return [indent + line for line in lines]


def lines_of(rule: Rule, indent: str) -> Iterator[str]:
    for text, is_equation in paragraphs(rule):
        yield from textwrap.indent(text, indent + "    ").splitlines() if is_equation else wrapped(text, indent)


def rules_naming(result: str) -> list[Rule]:
    """Those whose words or equation have the result's name in them."""
    return [rule for rule in rules.with_equations() if result in re.findall(r"\w+", rule.function.__doc__ or "")]


def rules_using(parameter: str) -> list[Rule]:
    return [rule for rule in rules.with_equations() if parameter in rule.when or parameter in rule.uses]
