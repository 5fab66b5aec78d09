"""The shapes of the catalogue's entries."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

# number: also a time series, a time pattern, or a map of these. numbers: likewise, or a list with one for each segment.
# constant: one plain number. durations: one or a list. moment: a date_time, or a duration from the window's start.
# mapping: a map from date_time to a list of numbers or to a name. labels: a map from names to lists of names.
# any: kept as it is.
Kind = Literal[
    "number",
    "numbers",
    "constant",
    "boolean",
    "duration",
    "durations",
    "date_time",
    "moment",
    "option",
    "text",
    "mapping",
    "labels",
    "any",
]


@dataclass(frozen=True)
class Range:
    low: float = -math.inf
    high: float = math.inf
    excludes_low: bool = False
    # Whether infinity may stand for "no limit".
    allows_infinity: bool = False


ANY = Range()
NON_NEGATIVE = Range(0)
POSITIVE = Range(0, excludes_low=True)
SHARE = Range(0, 1)
CEILING = Range(0, allows_infinity=True)
BOUND = Range(allows_infinity=True)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    description: str
    unit: str = ""
    # As a person would type it.
    default: float | bool | str | None = None
    # For a duration, the range of its length.
    range: Range = ANY
    # Parsed options are the short spellings; `option_prefix` in front gives SpineOpt 0.11's.
    options: tuple[str, ...] = ()
    option_prefix: str = ""
    # Why the value never changes the answer.
    inert: str = ""
    # Completes "it has no effect, as …" where it is set and no rule reads it.
    unused_because: str = "no equation of this model uses it"
    # False for a parameter that SpineOpt does not have.
    in_spineopt: bool = True
    # Whether it only describes the entity, so that editing it leaves results up to date.
    is_label: bool = False


# Declares a parameter that SpineOpt does not have.
added = partial(Parameter, in_spineopt=False)


@dataclass(frozen=True)
class EntityClass:
    name: str
    description: str
    # A relationship's dimensions: object classes, or "direction" for the text to_node or from_node.
    dimensions: tuple[str, ...] = ()
    in_spineopt: bool = True

    @property
    def columns(self) -> tuple[str, ...]:
        """The key columns of the class's view; a repeated dimension is numbered."""
        dimensions = self.dimensions
        numbered = (
            f"{name}{dimensions[: position + 1].count(name)}" if dimensions.count(name) > 1 else name
            for position, name in enumerate(dimensions)
        )
        return tuple(numbered) or ("name",)


@dataclass(frozen=True)
class Result:
    """A view `result_<name>` with these key columns, then time and value."""

    name: str
    keys: tuple[str, ...]
    unit: str
    description: str


# The classes that share a list of parameters.
Family = dict[tuple[str, ...], list[Parameter]]

SENSES = ("<=", "==", ">=")
UNIT_FLOWS = ("unit__from_node", "unit__to_node")
CONNECTION_FLOWS = ("connection__from_node", "connection__to_node")
# The words for what can be invested in, as in candidate_units and storage_investment_cost.
ASSET_NOUNS = ("unit", "storage", "connection")
ASSET_CLASSES = ("unit", "node", "connection")

NO_BALANCE = "the node has no balance of its own: see its balance_type and that of its groups"
NO_STORE = "the node is not a store: has_state is not set"
NO_COMMITMENT = "the unit has no commitment: its online_variable_type is 'none', or it is 'linear' and no other parameter needs the number of units online"
NO_CANDIDATES = "there are no candidates to invest in"


def of_assets(*patterns: str) -> tuple[str, ...]:
    """The names that these patterns, such as "candidate_{}s", give for units, stores and connections."""
    return tuple(pattern.format(noun) for pattern in patterns for noun in ASSET_NOUNS)


def fixed_and_initial(
    variable: str,
    noun: str,
    unit: str,
    allowed: Range,
    kind: Kind = "number",
    *,
    no_variable: str = Parameter.unused_because,
    no_history: str = "",
) -> list[Parameter]:
    """They are unused where there is `no_variable`, and the initial value also where there is `no_history`."""
    parameter = partial(Parameter, kind=kind, unit=unit, range=allowed)
    return [
        parameter(f"fix_{variable}", description=f"Fixes {noun} wherever it has a value.", unused_because=no_variable),
        parameter(
            f"initial_{variable}",
            description=f"Fixes {noun} just before the first step.",
            unused_because=no_history or no_variable,
        ),
    ]
