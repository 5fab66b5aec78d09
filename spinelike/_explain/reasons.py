"""The reasons why there is no solution, and how they are joined into a sentence."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from spinelike._data.outcome import Finding
from spinelike._explain.terms import Glossary, Setting, listed, subject
from spinelike._system.entities import Entity

_MOST_CLAUSES, _MOST_WITH_LINKS = 6, 4


class Members(NamedTuple):
    """Rows, and columns with whether it is their upper bound that counts. The nearest to the trouble come first."""

    rows: list[int]
    bounds: list[tuple[int, bool]]


class Miss(NamedTuple):
    """A balance, and what it lacks; a surplus is negative."""

    row: int
    amount: float


class Rank(IntEnum):
    # A budget comes before the limits of single plants, which it drives to their ends.
    DEAD_END, BUDGET, LIMIT, DEMAND, LINK = range(5)


class Reason(NamedTuple):
    rank: Rank
    text: str
    entity: Entity
    parameter: str
    time: str
    # Other values in the same equation.
    besides: tuple[Setting, ...] = ()

    @property
    def finding(self) -> Finding:
        return Finding("limit", self.text, self.entity.name, self.parameter, self.time)


def clauses(reasons: list[Reason]) -> list[str]:
    """The limits that one entity has reached share a clause. Ratios are left out if there is enough to say."""
    by_lead: dict[str, list[str]] = {}
    for rank, text in dict.fromkeys((each.rank, each.text) for each in reasons):
        if rank != Rank.LINK or len(by_lead) < _MOST_WITH_LINKS:
            lead, phrase, rest = text.partition(" is at its " if " is at its " in text else " are at their ")
            by_lead.setdefault(lead + phrase, []).append(rest)
    texts = [lead + listed(rests, len(rests)) for lead, rests in by_lead.items()]
    more = len(texts) - _MOST_CLAUSES + 1
    return texts if more < 2 else [*texts[: _MOST_CLAUSES - 1], f"and {more} more"]


def whole_numbers(glossary: Glossary, members: Members) -> str:
    """Whose variables among these are whole numbers."""
    problem = glossary.problem
    in_rows = problem.matrix[np.array(members.rows, dtype=np.int64)].indices
    columns = np.union1d(in_rows, np.array([column for column, _ in members.bounds], dtype=np.int64))
    # An entity's first variable is the one that its others follow from, as starts and stops do from units_on.
    first: dict[str, str] = {}
    for column in columns[problem.integer[columns]].tolist():
        place, variable = glossary.column(column)
        first.setdefault(subject(place.component), variable.name)
    names = listed(list(dict.fromkeys(first.values())))
    return f"{names} of {listed(list(first))} must be whole" if first else ""
