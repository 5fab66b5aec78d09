"""Adding up numbers by variable, and by groups of variables, for all entities at once."""

from collections.abc import Iterable, Sequence

import numpy as np

from spinelike._data.values import Floats
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.expression import sums_by


class Variables:
    """A model's variables, each with a number. A moved window has the same."""

    def __init__(self, model: WindowModel) -> None:
        self.numbers = {variable: number for number, variable in enumerate(dict.fromkeys(model.column_variables))}
        of_block = np.array([self.numbers[variable] for variable in model.column_variables], np.int32)
        self._of_column = of_block.repeat([block.size for block in model.builder.column_blocks])

    def sums(self, by_column: Floats) -> Floats:
        """A variable's columns include those before the window."""
        return sums_by(self._of_column, by_column[: len(self._of_column)], len(self.numbers))


class Groups:
    """Sets of variables, such as each unit's outputs."""

    def __init__(self, variables: Variables, groups: Sequence[Iterable[Variable]]) -> None:
        pairs = [(number, variables.numbers[each]) for number, group in enumerate(groups) for each in group]
        self._groups, self._members = np.array(pairs, np.int64).reshape(-1, 2).T
        self._count = len(groups)

    def sums(self, by_variable: Floats) -> Floats:
        return sums_by(self._groups, by_variable[self._members], self._count)
