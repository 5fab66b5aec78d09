"""What runs away in an unbounded problem, and the cost that rewards it."""

import numpy as np

from spinelike._data.outcome import Finding
from spinelike._explain.sources import Sources
from spinelike._explain.terms import Setting, listed, title
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.variable import Variable
from spinelike._linear.conflicts import runaway
from spinelike._linear.deadline import Deadline

_MOST_NAMED = 4


def runaways(sources: Sources, deadline: Deadline) -> list[Finding]:
    glossary = sources.glossary
    ray = runaway(glossary.problem, deadline.remaining)
    if ray is None:
        return []
    moving = np.flatnonzero(ray)
    # The variable that earns most comes first.
    columns: dict[Variable, int] = {}
    for column in moving[np.argsort(glossary.problem.cost[moving] * ray[moving], kind="stable")].tolist():
        columns.setdefault(glossary.column(column)[1], column)
    costs = {variable: costs_on(sources, column) for variable, column in list(columns.items())[:_MOST_NAMED]}
    first, *others = columns
    place, _ = glossary.column(columns[first])
    way = "grow" if ray[columns[first]] > 0 else "fall"
    parts = [f"{_name(first)} can {way} without limit at {place.when}, and earns by its {_joined(costs[first])}"]
    if others:
        paid = (_name(each) + (f" ({_joined(costs[each])})" if costs.get(each) else "") for each in others)
        parts.append(f"so can {listed(list(paid), _MOST_NAMED)}")
    limits = dict.fromkeys(filter(None, map(_limit_of, columns)))
    parts.append(f"set a finite {' or '.join(limits)}, or correct the cost" if limits else "correct the cost")
    entity, parameter = (costs[first][0].entity, costs[first][0].parameter) if costs[first] else (first.owner, "")
    return [Finding("unbounded", "; ".join(parts), entity.name, parameter, place.time)]


def _name(variable: Variable) -> str:
    owner = variable.owner
    is_flow = isinstance(owner, Flow) and variable is owner.variable
    return f"{'the flow' if is_flow else variable.name} of {title(owner)}"


def _joined(costs: list[Setting]) -> str:
    return listed([str(each) for each in costs], _MOST_NAMED) or "cost"


def costs_on(sources: Sources, column: int) -> list[Setting]:
    """The prices on a column, the lowest first."""
    model = sources.glossary.model
    found: list[tuple[float, Setting]] = []
    for charge in model.goals or model.charges:
        for term in charge.cost.amount.terms:
            for entry in np.flatnonzero(term.columns == column)[:1].tolist():
                price = float(np.broadcast_to(term.coefficient, term.columns.shape)[entry])
                settings = sources.of_cost(charge, int(term.row_indices()[entry])).columns.get(column, [])
                found += [(price, each) for each in settings if each.parameter == charge.cost.parameter and price]
    return list(dict.fromkeys(setting for _, setting in sorted(found, key=lambda pair: pair[0])))


def _limit_of(variable: Variable) -> str:
    """The parameter that would bound it."""
    owner = variable.owner
    if variable.upper_parameter:
        return variable.upper_parameter
    if "_invested" in variable.name and owner.asset:
        return f"candidate_{owner.asset.noun}s"
    if isinstance(owner, Flow):
        return "" if owner.owner.investment and f"{owner.noun}_capacity" in owner else f"{owner.noun}_capacity"
    return "node_state_cap" if variable.name.startswith("node_state") else ""
