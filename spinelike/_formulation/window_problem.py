"""A window that is ready to be solved."""

from copy import copy
from dataclasses import dataclass, replace

from spinelike._data.values import Ints
from spinelike._errors import Mistake
from spinelike._formulation.lazy_rows import WindowLazyRows
from spinelike._formulation.model import WindowModel
from spinelike._linear.parts import with_rows
from spinelike._linear.problem import Problem


@dataclass
class WindowProblem:
    """The arrays, and the model that says what each row and column means."""

    model: WindowModel
    problem: Problem
    warnings: list[Mistake]

    def whole(self) -> "WindowProblem":
        """With all its lazy rows stated."""
        return self.including([self.problem.lazy.every()]) if self.problem.lazy else self

    def including(self, numbers: list[Ints]) -> "WindowProblem":
        """With these lazy rows after its own, and without the others."""
        added = [WindowLazyRows(self.model).stated(each) for each in numbers]
        problem = replace(with_rows(self.problem, [rows for rows, _ in added]), lazy=None)
        model = copy(self.model)
        model.builder = copy(model.builder)
        model.builder.row_blocks = problem.row_blocks
        model.origins = [*model.origins, *(origin for _, origins in added for origin in origins)]
        return replace(self, model=model, problem=problem)
