"""Linear constraints of the modeller's own."""

from collections.abc import Iterator
from typing import NamedTuple

from spinelike._catalogue.definitions import of_assets
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Rows, Statements, rule
from spinelike._formulation.rules.segments import weighted
from spinelike._linear.expression import Expr, total
from spinelike._timeline.grid import Grid
from spinelike._timeline.mapping import How

_PENALTY = "user_constraint_slack_penalty"
_COEFFICIENTS = (
    *(f"{term}_coefficient" for term in ("unit_flow", "connection_flow", "units_on", "units_started_up")),
    "node_state_coefficient",
    "demand_coefficient",
    *of_assets("{}s_invested_coefficient", "{}s_invested_available_coefficient"),
)


class _Term(NamedTuple):
    grid: Grid
    expression: Expr
    how: How = "mean"


@rule("user_constraint", uses=("constraint_sense", "right_hand_side", "user_constraint_slack_penalty", *_COEFFICIENTS))
def user_constraint(constraint: Component) -> Statements:
    """The sum of the terms is compared with the right-hand side, on the coarsest slices of any term.

        Σ coefficient × term + slack  (constraint_sense)  right_hand_side

    Each term is its mean over the slice, except for new investments, which are summed. In a rolling run, that sum
    includes what earlier windows built in the same investment period.
    """
    timeline = constraint.model.timeline
    terms = [*_flow_terms(constraint), *_asset_terms(constraint)]
    if not terms:
        constraint.warn("", "it has no term, so it has no effect", "Add one, as in unit__to_node__user_constraint.")
        return
    t = timeline.coarsest(term.grid for term in terms)
    left = total(timeline.moved(term.expression, term.grid, t, term.how) for term in terms)
    if _PENALTY in constraint:
        added, taken = (Variable(constraint, f"user_constraint_slack_{sign}", t)(t) for sign in ("pos", "neg"))
        left += added - taken
        yield Cost("objective_penalties", _PENALTY, t, constraint.value(_PENALTY, t) * (added + taken))
    yield Rows(t, left.compared(constraint["constraint_sense"], constraint.value("right_hand_side", t)))


def _flow_terms(constraint: Component) -> Iterator[_Term]:
    model = constraint.model
    for owner in ("unit", "connection"):
        for direction in ("from_node", "to_node"):
            for link in model.links(f"{owner}__{direction}__user_constraint", constraint.name, 2):
                flow = model.flow(model.asset(owner, link.key[0]), link.key[1], direction)
                for part in [flow] if isinstance(flow, UnitFlow) and flow.segments else flow.parts:
                    t = part.grid
                    if isinstance(part, UnitFlow):
                        yield _Term(t, weighted(part, link, "unit_flow_coefficient", t))
                    else:
                        yield _Term(t, link.value("connection_flow_coefficient", t) * part.rate(t))


def _asset_terms(constraint: Component) -> Iterator[_Term]:
    model = constraint.model
    for entity_class in ("unit", "node", "connection"):
        for link in model.links(f"{entity_class}__user_constraint", constraint.name, 1):
            asset = model.asset(entity_class, link.key[0])
            yield from _operating_terms(link, asset)
            for leaf in asset.entity.leaves():
                yield from _investment_terms(link, model.asset(entity_class, leaf.name))


def _operating_terms(link: Component, asset: Asset) -> Iterator[_Term]:
    if isinstance(asset, Unit) and (asset.on or link.is_nonzero("units_on_coefficient")):
        t = asset.grid
        yield _Term(t, link.value("units_on_coefficient", t) * asset.online(t))
        if asset.switches:
            yield _Term(t, link.value("units_started_up_coefficient", t) * asset.started(t))
    if isinstance(asset, Node):
        t = asset.grid
        if link.is_nonzero("demand_coefficient"):
            yield _Term(t, Expr(constant=link.value("demand_coefficient", t) * asset.value("demand", t)))
        if asset.state and link.is_nonzero("node_state_coefficient"):
            yield _Term(t, link.value("node_state_coefficient", t) * asset.state(t))


def _investment_terms(link: Component, asset: Asset) -> Iterator[_Term]:
    if investment := asset.investment:
        t = investment.grid
        yield _Term(t, link.value(f"{asset.noun}s_invested_available_coefficient", t) * investment.available(t))
        added = investment.added(t) + investment.added_earlier
        yield _Term(t, link.value(f"{asset.noun}s_invested_coefficient", t) * added, "sum_starting_in")
