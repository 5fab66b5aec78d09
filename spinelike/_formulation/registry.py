"""How a rule is declared, and what it may state."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Expr, Relation
from spinelike._timeline.grid import Grid


class Rows(NamedTuple):
    """A relation that holds on every slice of `t`. Its name is by default the parameter that set the rule off."""

    t: Grid
    relation: Relation
    name: str = ""
    # Whom the rows are named after, if not the entity that the rule was applied to.
    about: Component | None = None


class Balance(Rows):
    """Rows with a node's demand on the right side: their duals are its prices."""


class Cost(NamedTuple):
    """Money per duration unit, per slice (`event`), or per slice and discounted already (`investment`)."""

    cost_type: str
    # The price in it, set on the entity or on its unit, node or connection.
    parameter: str
    t: Grid
    amount: Expr
    per: Literal["time", "event", "investment"] = "time"


class Goal(Cost):
    """An amount per duration unit that is minimised in place of the costs."""


Statements = Iterator[Rows | Cost]
_Function = TypeVar("_Function", bound=Callable[[Any], Statements])


@dataclass(frozen=True)
class Rule:
    """Applies to the entities of `classes` on which any parameter of `when` is set; to all if it names none."""

    function: Callable[[Any], Statements]
    classes: tuple[str, ...]
    when: tuple[str, ...]

    @property
    def family(self) -> str:
        return self.function.__module__.rpartition(".")[2]


RULES: list[Rule] = []


def rule(*classes: str, when: str | Iterable[str] = ()) -> Callable[[_Function], _Function]:
    """Declare a rule. Its docstring, in words and then as an equation, is what `explain` and the manual show."""

    def register(function: _Function) -> _Function:
        RULES.append(Rule(function, classes, (when,) if isinstance(when, str) else tuple(when)))
        return function

    return register
