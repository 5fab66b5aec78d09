"""Rows, costs and bounds written out with their numbers, each followed by the parameters that it comes from."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Duration
from spinelike._explain.sources import Behind, Sources, terms_of
from spinelike._explain.terms import Glossary, Setting, number, value_text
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
        columns, coefficients = glossary.entries(row)
        sign, side = glossary.side(row)
        point = glossary.row(row)[0].point
        terms = [*self._terms(dict(zip(columns.tolist(), coefficients.tolist(), strict=True)), behind, point)]
        if side or behind.constant:
            terms.append(_Term(-side, _amount(abs(side), behind.constant)))
        left = [_Term(1, term.text) for term in terms if term.sign > 0]
        right = [_Term(1, term.text) for term in terms if term.sign <= 0]
        first, *rest = _sum(right)
        return [*_sum(left), f"{sign} {first}", *rest, *_remarks(behind)]

    def cost(self, charge: Charge, index: int) -> list[str]:
        behind, (coefficients, constant) = self._sources.of_cost(charge, index), terms_of(charge.cost.amount, index)
        terms = [*self._terms(coefficients, behind, charge.cost.t.select(np.array([index])))]
        if constant or behind.constant:
            terms.append(_Term(constant, _amount(abs(constant), behind.constant)))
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

    def _terms(self, coefficients: dict[int, float], behind: Behind, point: Points) -> Iterator[_Term]:
        alike: dict[tuple[str, bool], list[int]] = {}
        for column, coefficient in coefficients.items():
            alike.setdefault((self._glossary.name(column), coefficient > 0), []).append(column)
        for (name, _), columns in alike.items():
            columns.sort(key=lambda column: self._glossary.column(column)[0].start)
            for group in [columns] if len(columns) > _MOST_SLICES else [[column] for column in columns]:
                sizes = [abs(coefficients[column]) for column in group]
                settings = list(dict.fromkeys(each for column in group for each in behind.columns.get(column, ())))
                variable = name + self._slices(group, point)
                if math.isclose(min(sizes), max(sizes)):
                    factor = f"{_amount(sizes[0], settings)} × " if settings or number(sizes[0]) != "1" else ""
                    text = f"{factor}{'Σ ' * (len(group) > 1)}{variable}"
                else:
                    names = f" {{{', '.join(each.parameter for each in settings)}}}" if settings else ""
                    text = f"Σ ({number(min(sizes))} to {number(max(sizes))}){names} × {variable}"
                yield _Term(coefficients[group[0]], text)

    def _slices(self, columns: list[int], point: Points) -> str:
        """Nothing for the row's own slice, and otherwise `(t−1h)` or `(t … t+23h)`."""
        first, last = (self._glossary.column(columns[end])[0].start - int(point.start[0]) for end in (0, -1))
        if len(columns) > 1:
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


def _remarks(behind: Behind) -> list[str]:
    shown = [each for each in behind.others if isinstance(each.value, float | Duration)]
    return [f" with {', '.join(map(_pair, shown))}"] if shown else []


def _sum(terms: list[_Term]) -> list[str]:
    pieces = [f"{'−' if term.sign < 0 else '+'} {term.text}" for term in terms] or ["0"]
    return [pieces[0].removeprefix("+ ").replace("− ", "−", pieces[0].startswith("−")), *pieces[1:]]
