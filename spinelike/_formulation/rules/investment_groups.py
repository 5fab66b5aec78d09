"""Investments that are limited, or made, together."""

from collections.abc import Iterator
from itertools import pairwise

from spinelike._catalogue.definitions import ASSET_CLASSES
from spinelike._formulation.parts.asset import Asset, Investment, capacity_grids
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.registry import Rows, Statements, rule
from spinelike._linear.expression import Expr, at_most, total
from spinelike._timeline.grid import Grid


def _bounds(what: str) -> dict[str, str]:
    return {f"minimum_{what}_invested_available": ">=", f"maximum_{what}_invested_available": "<="}


@rule("investment_group", when="equal_investments")
def equal_investments(group: Component) -> Statements:
    """All members have the same number of investments in service.

    invested_available of one member = invested_available of the next
    """
    members = _members(group)
    if len(members) > 1 and group["equal_investments"]:
        for one, other in pairwise(members):
            t = group.model.timeline.finest([one.grid, other.grid])
            yield Rows(t, one.available(t) == other.available(t))


@rule("investment_group", when=_bounds("entities"))
def group_count(group: Component) -> Statements:
    """The number of the members' investments in service is bounded.

    minimum_entities_invested_available ≤ Σ invested_available ≤ maximum_entities_invested_available
    """
    if members := _members(group):
        t = group.model.timeline.finest(member.grid for member in members)
        yield from _bounded(group, "entities", t, total(member.available(t) for member in members))


@rule("investment_group", when=_bounds("capacity"))
def group_capacity(group: Component) -> Statements:
    """The invested capacity of the member flows is bounded.

    minimum_capacity_invested_available ≤ Σ capacity × invested_available ≤ maximum_capacity_invested_available
    """
    if members := [(flow, flow.owner.investment) for flow in _member_flows(group) if flow.owner.investment]:
        t = group.model.timeline.finest(investment.grid for _, investment in members)
        capacity = total(
            flow.finite(flow.limit(f"{flow.noun}_capacity", t), f"its place in '{group.name}'")
            * investment.available(t)
            for flow, investment in members
        )
        yield from _bounded(group, "capacity", t, capacity)


@rule("investment_group", when="equal_capacity")
def equal_capacity(group: Component) -> Statements:
    """The member flows have the same capacity, existing and added together.

    capacity × count of one member = capacity × count of the next
    """
    for one, other in pairwise(_member_flows(group)) if group.is_nonzero("equal_capacity") else ():
        t = group.model.timeline.finest(capacity_grids([one.owner, other.owner]))
        first, second = (
            flow.finite(flow.rating(t), f"its place in '{group.name}'") * flow.owner.count(t) for flow in (one, other)
        )
        yield Rows(t, (first == second).where(group["equal_capacity"]))


@rule("investment_group", when="max_area", uses="unit_area")
def area(group: Component) -> Statements:
    """The member units fit on the area.

    Σ unit_area × (number_of_units + units_invested_available) ≤ max_area
    """
    if units := [asset for asset in _assets(group) if "unit_area" in asset]:
        t = group.model.timeline.finest(capacity_grids(units))
        taken = total(unit.value("unit_area", t) * unit.count(t) for unit in units)
        yield Rows(t, at_most(taken, group.limit("max_area", t)))


def _bounded(group: Component, what: str, t: Grid, amount: Expr) -> Statements:
    for parameter, sense in _bounds(what).items():
        if parameter in group:
            yield Rows(t, amount.compared(sense, group.value(parameter, t)), parameter)


def _members(group: Component) -> list[Investment]:
    return [asset.investment for asset in _assets(group) if asset.investment]


def _assets(group: Component) -> list[Asset]:
    model = group.model
    assets = (
        model.asset(entity_class, leaf.name)
        for entity_class in ASSET_CLASSES
        for link in model.links(f"{entity_class}__investment_group", group.name, 1)
        for leaf in model.asset(entity_class, link.key[0]).entity.leaves()
    )
    return list(dict.fromkeys(assets))


def _member_flows(group: Component) -> Iterator[Flow]:
    model = group.model
    for owner in ("unit", "connection"):
        for direction in ("from_node", "to_node"):
            for link in model.links(f"{owner}__{direction}__investment_group", group.name, 2):
                yield model.flow(model.asset(owner, link.key[0]), link.key[1], direction)
