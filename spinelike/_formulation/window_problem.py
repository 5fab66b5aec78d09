"""A window that is ready to be solved."""

from dataclasses import dataclass

from spinelike._errors import Mistake
from spinelike._formulation.model import WindowModel
from spinelike._linear.problem import Problem


@dataclass
class WindowProblem:
    """The arrays, and the model that says what each row and column means."""

    model: WindowModel
    problem: Problem
    warnings: list[Mistake]
