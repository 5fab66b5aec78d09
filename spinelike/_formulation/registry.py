"""How a rule is declared, and what it may state."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import wraps
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.component import Component
from spinelike._linear.expression import Expr, Numbers, Relation
from spinelike._timeline.grid import Grid


class Rows(NamedTuple):
    """A relation that holds on every slice of `t`. Its name is by default the parameter that set the rule off."""

    t: Grid
    relation: Relation
    name: str = ""
    # Whom the rows are named after, if not the entity that the rule was applied to.
    about: Component | None = None
    # The budget that they state, if any.
    budget: "Budget | None" = None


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


class Penalty(Cost):
    """An amount for each decision that steers the solve, and is not counted among the costs."""


class Spending(NamedTuple):
    """What each slice of `t` takes from a budget, with its duration and all weights that count in it."""

    t: Grid
    amount: Expr
    # Whether it is all spent at the slice's start, as on an investment.
    is_at_start: bool = False
    # How often the slice happens, where the amount does not count that.
    repeats: Numbers = 1.0


class Budget(NamedTuple):
    """A bound on a sum over the horizon, or over each year of it. `budgets.py` turns it into rows."""

    # The limit, set on the entity.
    parameter: str
    # Slices that span the time and the branches that it holds on.
    t: Grid
    spent: Sequence[Spending]
    sense: str = "<="
    # It holds for the horizon or each year on each branch, or for the sum over all branches (`expected`).
    over: Literal["horizon", "year", "expected"] = "horizon"


class NumberedRows(Protocol):
    """Inequalities with numbers below `size`, of which the lazy ones are stated only when they are needed."""

    @property
    def size(self) -> int: ...

    @property
    def lazy_terms(self) -> int: ...

    def lazy_numbers(self) -> Ints: ...

    def broken(self, values: Floats) -> Ints: ...

    def statements(self, numbers: Ints) -> Iterator[Rows]: ...


class Lazy(NamedTuple):
    """Rows that are too many to state. The solver adds those that a solution breaks."""

    rows: NumberedRows


Statements = Iterator[Rows | Cost | Budget | Lazy]
_Function = TypeVar("_Function", bound=Callable[[Any], Statements])
_Step = TypeVar("_Step", bound=Callable[[Any], None])
Names = str | Iterable[str]


class Phase(IntEnum):
    """A rule may use what earlier phases left on the model, and nothing that its own phase leaves there."""

    # Notes on the components that the rules of other entities need.
    DECLARE = 1
    # Rows and costs.
    CONSTRAIN = 2
    # Rows about all that has been stated, such as a limit on the sum of the costs.
    AGGREGATE = 3
    # Warnings and refusals that depend on what has been stated.
    CHECK = 4


@dataclass(frozen=True)
class Rule:
    """Applies to the entities of `classes` on which any parameter of `when` is set; to all if it names none."""

    function: Callable[[Any], Statements]
    classes: tuple[str, ...]
    when: tuple[str, ...]
    # The other parameters in its equation, of any class. `describe` shows the rule for these too.
    uses: tuple[str, ...]
    phase: Phase

    @property
    def family(self) -> str:
        return self.function.__module__.rpartition(".")[2]

    @property
    def has_equation(self) -> bool:
        return self.phase in (Phase.CONSTRAIN, Phase.AGGREGATE)


RULES: list[Rule] = []


def rule(
    *classes: str, when: Names = (), uses: Names = (), phase: Phase = Phase.CONSTRAIN
) -> Callable[[_Function], _Function]:
    """Register a rule. Its docstring, in words and then as an equation, is what `explain` and the manual show."""

    def register(function: _Function) -> _Function:
        RULES.append(Rule(function, classes, _names(when), _names(uses), phase))
        return function

    return register


def declaration(*classes: str, when: Names = ()) -> Callable[[_Step], _Step]:
    """Register a function that runs before any row is stated."""
    return _without_statements(classes, when, Phase.DECLARE)


def check(*classes: str, when: Names = ()) -> Callable[[_Step], _Step]:
    """Register a function that warns or refuses once all rows are stated."""
    return _without_statements(classes, when, Phase.CHECK)


def _without_statements(classes: tuple[str, ...], when: Names, phase: Phase) -> Callable[[_Step], _Step]:
    def register(function: _Step) -> _Step:
        @wraps(function)
        def stating_nothing(component: Component) -> Statements:
            function(component)
            return iter(())

        rule(*classes, when=when, phase=phase)(stating_nothing)
        return function

    return register


def _names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
