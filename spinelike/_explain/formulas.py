"""Rows, costs and bounds written out with their numbers, each followed by the parameters that it comes from."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Duration, Floats, Ints
from spinelike._explain.sources import ParameterAttribution, Sources
from spinelike._explain.terms import Glossary, Setting, Terms, number, value_text
from spinelike._formulation.model import Charge
from spinelike._timeline.points import Points

# A variable in more slices than this is written as a sum.
_MOST_SLICES = 3
_MOST_SETTINGS = 6


class _Term(NamedTuple):
    sign: float
    text: str


class Formulas:
    """Each formula is a list of pieces, between which a line may break."""

    def __init__(self, glossary: Glossary) -> None:
        self._glossary = glossary
        self._sources = Sources(glossary)

    def row(self, row: int) -> list[str]:
        """Every term stands on the side where it is positive."""
        glossary, behind = self._glossary, self._sources.of_row(row)
        sign, _ = glossary.side(row)
        terms = [*self._terms(glossary.terms(row), behind, glossary.row(row)[0].point)]
        left = [_Term(1, term.text) for term in terms if term.sign > 0]
        right = [_Term(1, term.text) for term in terms if term.sign <= 0]
        first, *rest = _sum(right)
        return [*_sum(left), f"{sign} {first}", *rest, *_remarks(behind)]

    def cost(self, charge: Charge, index: int) -> list[str]:
        behind, point = self._sources.of_cost(charge, index), charge.cost.t.select(np.array([index]))
        terms = [*self._terms(Terms.of(charge.cost.amount, index), behind, point)]
        pieces, weight = _sum(terms), float(charge.weights[index])
        if weight != 1:
            if len(pieces) > 1:
                pieces = [f"({pieces[0]}", *pieces[1:-1], f"{pieces[-1]})"]
            duration = float(charge.cost.t.duration[index]) if charge.cost.per == "time" else 1.0
            pieces += [f"× {number(duration)} {{Δ}}"] * (duration != 1)
            pieces += [f"× {number(weight / duration)} {{weights, discount}}"] * (weight != duration)
        return [*pieces, *_remarks(behind)]

    def bounds(self, column: int) -> list[str]:
        glossary, name = self._glossary, self._glossary.name(column)
        low, high = glossary.problem.lower[column], glossary.problem.upper[column]
        if glossary.is_carried(column):
            return [f"{name} is what the window before solved"]

        def bound(value: float, *, upper: bool) -> str:
            parameter = glossary.bound_parameter(column, upper=upper)
            return f"{number(value)} {{{parameter}}}" if parameter else number(value)

        if low == high:
            return [f"{name} = {bound(low, upper=False)}"]
        if np.isfinite(high):
            text = f"{bound(low, upper=False)} ≤ " * bool(np.isfinite(low)) + f"{name} ≤ {bound(high, upper=True)}"
        else:
            text = f"{name} ≥ {bound(low, upper=False)}" if np.isfinite(low) else f"{name} has either sign"
        return [text + ", a whole number" * bool(glossary.problem.integer[column])]

    def _terms(self, terms: Terms, behind: ParameterAttribution, point: Points) -> Iterator[_Term]:
        """The terms of each variable in order of time, and then the constant."""
        glossary = self._glossary
        blocks = np.searchsorted([block.first for block in glossary.problem.column_blocks], terms.columns, "right")
        alike: dict[tuple[str, bool], list[Ints]] = {}
        for run in np.split(np.arange(len(blocks)), np.flatnonzero(np.diff(blocks)) + 1) if len(blocks) else ():
            for is_positive in (True, False):
                if (signed := run[(terms.coefficients[run] > 0) == is_positive]).size:
                    alike.setdefault((glossary.name(terms.columns[run[0]]), is_positive), []).append(signed)
        for (name, is_positive), runs in alike.items():
            entries = np.concatenate(runs)
            entries = entries[np.argsort(glossary.column_starts[terms.columns[entries]], kind="stable")]
            for group in [entries] if len(entries) > _MOST_SLICES else entries[:, None]:
                columns, sizes = terms.columns[group], np.abs(terms.coefficients[group])
                traced = np.intersect1d(columns, list(behind.columns)).astype(int).tolist()
                settings = list(dict.fromkeys(each for column in traced for each in behind.columns[column]))
                variable = name + _slices(glossary.column_starts[columns] - point.start[0])
                yield _Term(1 if is_positive else -1, _product(sizes, settings, variable))
        if terms.constant or behind.constant:
            yield _Term(terms.constant, _amount(abs(terms.constant), behind.constant))


def _product(sizes: Floats, settings: list[Setting], variable: str) -> str:
    if math.isclose(sizes.min(), sizes.max()):
        factor = f"{_amount(sizes[0], settings)} × " if settings or number(sizes[0]) != "1" else ""
        return f"{factor}{'Σ ' * (len(sizes) > 1)}{variable}"
    names = f" {{{', '.join(each.parameter for each in settings)}}}" if settings else ""
    return f"Σ ({number(sizes.min())} to {number(sizes.max())}){names} × {variable}"


def _slices(offsets: Ints) -> str:
    """Nothing for the row's own slice, and otherwise `(t−1h)` or `(t … t+23h)`."""
    first, last = int(offsets[0]), int(offsets[-1])
    if len(offsets) > 1:
        return f"({_shifted(first)} … {_shifted(last)})"
    return f"({_shifted(first)})" if first else ""


def _shifted(seconds: int) -> str:
    return f"t{'+' if seconds > 0 else '−'}{Duration(seconds=abs(seconds))}" if seconds else "t"


def _amount(size: float, settings: list[Setting]) -> str:
    """`100 {unit_capacity}`; where the number is not the value itself, `50 {unit_capacity 100, …}`."""
    text = number(size)
    if len(settings) == 1:
        value = settings[0].value
        if text in map(value_text, value if isinstance(value, tuple) else [value]):
            return f"{text} {{{settings[0].parameter}}}"
    names = [each.parameter for each in settings]
    pairs = [f"{each.entity.name}'s " * (names.count(each.parameter) > 1) + _pair(each) for each in settings]
    return (
        f"{text} {{{', '.join(pairs[:_MOST_SETTINGS])}{', …' * (len(pairs) > _MOST_SETTINGS)}}}" if settings else text
    )


def _pair(setting: Setting) -> str:
    return f"{setting.parameter} {value_text(setting.value)}"


def _remarks(behind: ParameterAttribution) -> list[str]:
    shown = [each for each in behind.others if isinstance(each.value, float | Duration)]
    return [f" with {', '.join(map(_pair, shown))}"] if shown else []


def _sum(terms: list[_Term]) -> list[str]:
    pieces = [f"{'−' if term.sign < 0 else '+'} {term.text}" for term in terms] or ["0"]
    return [pieces[0].removeprefix("+ ").replace("− ", "−", pieces[0].startswith("−")), *pieces[1:]]
