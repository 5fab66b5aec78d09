"""What the rules say of themselves, and which rules a name occurs in."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from spinelike._catalogue import CLASSES, PARAMETERS, RESULTS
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


def _words(rule: Rule) -> set[str]:
    return set(re.findall(r"\w+", rule.function.__doc__ or ""))


@cache
def _literals(function: Callable[..., object]) -> frozenset[str]:
    """The texts in its code, and in the constants and helpers of its module that the code names."""
    source = inspect.getsource(function).replace(function.__doc__ or "\0", "")
    found = set(re.findall(r'"(\w+)"', source))
    for name in set(re.findall(r"\b_\w+", source)) - {function.__name__}:
        value = function.__globals__.get(name)
        if inspect.isfunction(value):
            found.update(re.findall(r'"(\w+)"', inspect.getsource(value)))
        elif isinstance(value, str):
            found.add(value)
    return frozenset(found)


def rules_naming(name: str) -> list[Rule]:
    return [rule for rule in rules.with_equations() if name in _words(rule)]


def rules_using(entity_class: str, parameter: str) -> list[Rule]:
    """Those that the parameter sets off, or that name it: in full, or else by the part that its family shares."""
    every, dimensions = rules.with_equations(), CLASSES[entity_class].dimensions
    own = [rule for rule in every if entity_class in rule.classes]
    # A relationship without rules of its own is read by those of the entity that it ends in.
    near = own or [rule for rule in every if set(dimensions[-1:]).intersection(rule.classes)]
    named = near if "_" not in parameter or (dimensions and not own) else every
    found = [rule for rule in named if parameter in _words(rule) | _literals(rule.function).union(rule.when)]
    words = {rule: _words(rule) - PARAMETERS[entity_class].keys() for rule in near}
    return found or [rule for rule in near if any(_abridges(word, parameter) for word in words[rule])]


def _abridges(word: str, parameter: str) -> bool:
    """As `investment_lifetime_sense` does `unit_investment_lifetime_sense`, or `coefficient` any that ends so."""
    if any(result.endswith(word) for result in RESULTS):
        return False
    return f"_{word}_" in f"_{parameter}_" if "_" in word else word == "coefficient" and parameter.endswith(word)
