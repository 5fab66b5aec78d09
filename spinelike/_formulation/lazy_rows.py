"""The lazy rows of all a window's rules, under one numbering."""

from collections.abc import Iterator

import numpy as np

from spinelike._data.values import Floats, Ints
from spinelike._formulation.model import RowOrigin, WindowModel
from spinelike._formulation.registry import NumberedRows, Rule
from spinelike._limits import require_within
from spinelike._linear.builder import Builder
from spinelike._linear.problem import Problem


class WindowLazyRows:
    def __init__(self, model: WindowModel) -> None:
        self._model = model

    def _families(self) -> Iterator[tuple[int, Rule, NumberedRows]]:
        first = 0
        for rule, family in self._model.lazy:
            yield first, rule, family
            first += family.size

    def broken(self, values: Floats) -> Ints:
        return np.concatenate([first + family.broken(values) for first, _, family in self._families()])

    def every(self) -> Ints:
        terms = sum(family.lazy_terms for _, _, family in self._families())
        require_within("problem_size", terms, "the model with every limit after every outage")
        return np.concatenate([first + family.lazy_numbers() for first, _, family in self._families()])

    def rows(self, numbers: Ints) -> Problem:
        return self.stated(numbers)[0]

    def stated(self, numbers: Ints) -> tuple[Problem, list[RowOrigin]]:
        """A problem that has only these rows, and where each block of them comes from."""
        builder, origins = Builder(), []
        builder.columns = self._model.builder.columns
        for first, rule, family in self._families():
            for rows in family.statements(numbers[(first <= numbers) & (numbers < first + family.size)] - first):
                keep = np.broadcast_to(rows.relation.holds, rows.t.size)
                if (points := np.flatnonzero(keep)).size:
                    assert rows.about
                    builder.add_rows(rows.name, rows.about.key, rows.t.select(points), rows.relation, keep)
                    origins.append(RowOrigin(rule, rows.about, rows.t, points, is_balance=False, budget=None))
        return builder.finish(()), origins
