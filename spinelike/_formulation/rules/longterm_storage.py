"""Representative periods: levels and capacities in the periods that they stand for."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from spinelike._catalogue.definitions import ASSET_CLASSES, CONNECTION_FLOWS, of_assets
from spinelike._data.values import Floats, Ints
from spinelike._formulation.parts.asset import Asset, Investment
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import ConnectionFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.unit import Unit
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Rows, Statements, rule
from spinelike._formulation.representation import mix_of_period, shares_of_periods
from spinelike._linear.expression import Expr, Numbers, at_most, finite_or, total
from spinelike._system.entities import Entity
from spinelike._timeline.blocks import MAPPING
from spinelike._timeline.grid import Grid

_LOSSES = ("frac_state_loss", "self_discharge", "state_coeff")


@rule("temporal_block", when=MAPPING, uses="representative_period_index")
def represented_periods(block: Component) -> Statements:
    """A represented block has no flows or costs. Each of its periods is a mix of representative blocks.

    Σ weights of a period = 1
    """
    block.refuse_rolling(MAPPING)
    for start, mix in zip(block[MAPPING].keys, block[MAPPING].values, strict=True):
        mix_of_period(block.model.system, block.entity, start, mix)
    yield from ()


@rule("node", when="is_longterm_storage", uses=_LOSSES)
def longterm_level(node: Node) -> Statements:
    """Over each represented period, a long-term store's level changes as it does over the blocks that represent it.

        state_longterm = Σ weight × (last state of the block + k × (state_longterm before − state before the block))

    Here k is the share of its level that an idle store keeps over the block.
    """
    if (longterm := node.longterm_state) is None:
        return
    t, levels = longterm.grid, []
    for course in _courses(node):
        shares, kept = t.on_every_path(course.shares), float(course.kept[-1])
        levels.append(shares * (_on_each(course.change_at_end(), t) + kept * longterm(t.before)))
    yield Rows(t, longterm(t) == total(levels))


@rule("node", when="is_longterm_storage", uses=_LOSSES)
def level_within_periods(node: Node) -> Statements:
    """A long-term store neither overflows nor runs dry in the course of a represented period.

        state_longterm before + Σ weight × the block's highest rise ≤ highest level × stores
        state_longterm before − Σ weight × the block's deepest fall ≥ lowest level × stores

    The rise and the fall are counted from the level before the block.
    """
    if (longterm := node.longterm_state) is None:
        return
    courses = _courses(node)
    if "node_state_cap" in node:
        yield from _within_bound(node, longterm, courses, node.highest_level, 1.0, "node_state_cap")
    lowest = node.lowest_level if node.has_lowest_level else lambda _: 0.0
    yield from _within_bound(node, longterm, courses, lowest, -1.0, "is_longterm_storage")


@rule("node", when="node_state_cost", uses=("is_longterm_storage", *_LOSSES))
def longterm_holding_cost(node: Node) -> Statements:
    """A long-term store's holding cost is corrected from its level in the block to that in the represented periods.

    cost = node_state_cost × k × (mean state_longterm before the block's periods − state before the block) × Δ
    """
    if (longterm := node.longterm_state) is None:
        return
    periods = longterm.grid
    for course in _courses(node):
        mean = periods.sum(longterm(periods.before) * periods.on_every_path(course.shares / course.shares.sum()))
        t = course.t
        more = _on_each(mean - course.start, t) * t.on_every_path(course.kept)
        yield Cost("variable_om_costs", "node_state_cost", t, more * node.value("node_state_cost", t))


class _Course:
    """A store's level over one representative block."""

    def __init__(self, node: Node, block: Entity, shares: Floats) -> None:
        assert node.state
        grid = node.grid
        self.own = grid.slices.matching(node.model.timeline.blocks.slices[block])
        if (self.own < 0).any():
            cause = f"the representative block '{block.name}' is not one of this node's"
            raise node.entity.error("is_longterm_storage", cause, "Add it in node__temporal_block.")
        self.shares = shares
        self.t = grid.part(self.own)
        # The share of the level before the block that an idle store still has after each slice.
        self.kept: Floats = np.cumprod(_kept_in_slices(node)[self.own], dtype=np.float64)
        self._state = node.state
        self.start = node.state(grid.before_slices(self.own[:1]))

    def change(self) -> Expr:
        """What the level would be after each slice, had it started at 0."""
        return self._state(self.t) - _on_each(self.start, self.t) * self.t.on_every_path(self.kept)

    def change_at_end(self) -> Expr:
        return self._state(self._state.grid.part(self.own[-1:])) - float(self.kept[-1]) * self.start


def _courses(node: Node) -> list[_Course]:
    assert node.longterm_state
    if node.grid.branches_before(math.inf):
        cause = "it cannot be combined with a branching stochastic structure"
        raise node.entity.error("is_longterm_storage", cause, "Give the node a structure with one branch.")
    shares = shares_of_periods(node.model.system, node.represented_blocks, node.longterm_state.grid.slices)
    return [_Course(node, block, own) for block, own in shares.items()]


def _kept_in_slices(node: Node) -> Floats:
    t = node.grid
    before = (1 - node.value("self_discharge", t, default=0.0)) ** t.duration * node.value("state_coeff", t.before)
    after = node.value("state_coeff", t) + node.value("frac_state_loss", t) * t.duration
    return np.divide(before, after, out=np.ones(t.size), where=after > 0)


def _within_bound(
    node: Node, longterm: Variable, courses: list[_Course], bound: Callable[[Grid], Numbers], sign: float, name: str
) -> Statements:
    """One variable for each block does the work of a row for each slice of each period."""
    periods = longterm.grid
    starts = node.grid.part(_firsts(courses))
    reach = Variable(node, "node_state_rise" if sign > 0 else "node_state_fall", starts, lower=-np.inf)
    reached = []
    for course in courses:
        t, limit = course.t, bound(course.t)
        own = reach(node.grid.part(course.own[:1]))
        # Without losses, a constant bound drops out of these rows, and the count with it.
        counts_matter = np.any(limit) and (np.any(course.kept != 1) or np.ptp(finite_or(limit, 0.0)) > 0)
        for count in islice(_counts(node, course, periods), None if counts_matter else 1):
            room = finite_or(limit, 0.0) * count
            # A period has the mean of a bound that varies, so its shape over the block goes into the rise or fall.
            mean_room = _on_each(node.model.timeline.moved(room, t, t.whole), t)
            covered = (_on_each(own, t) - sign * mean_room) * t.on_every_path(course.kept)
            yield Rows(t, (covered >= sign * (course.change() - room)).where(np.isfinite(limit)), name)
        reached.append(periods.on_every_path(course.shares) * _on_each(own, periods))
    t = node.cut_at_investments(periods)
    extreme = node.model.timeline.moved(sign * longterm(periods.before) + total(reached), periods, t)
    limit = node.model.timeline.moved(Expr(constant=bound(periods)), periods, t).constant
    yield Rows(t, at_most(extreme, sign * limit, node.count(t)), name)


def _counts(node: Node, course: _Course, periods: Grid) -> Iterator[Expr]:
    """Each number of stores that a period of the block can have, as an amount over the block."""
    served = periods.part(np.flatnonzero(course.shares > 0))
    existing = np.broadcast_to(node.existing(served), served.size)
    cut = node.cut_at_investments(periods).slices.start
    starts = cut[served.slices.holding(cut) >= 0]
    for number in sorted({existing.min(), existing.max()}):
        fixed = Expr(constant=np.full(course.t.size, number))
        if not (investment := node.investment):
            yield fixed
            continue
        for index in np.unique(investment.grid.slices.holding(starts)):
            yield _in_service(investment, index, course.t) + fixed if index >= 0 else fixed


def _in_service(investment: Investment, index: int, t: Grid) -> Expr:
    """What is in service in one investment slice, as an amount over other slices."""
    return _on_each(investment.available(investment.grid.part(np.array([index]))), t)


def _firsts(courses: list[_Course]) -> Ints:
    return np.unique([course.own[0] for course in courses])


def _on_each(one_for_each_path: Expr, t: Grid) -> Expr:
    points = np.arange(t.size)
    return one_for_each_path.combined(points, points // len(t.slices), np.ones(t.size), t.size)


@rule(*ASSET_CLASSES, when=of_assets("candidate_{}s"))
def capacity_in_represented_periods(asset: Asset) -> Statements:
    """A representative block uses only what is in service in every period that it stands for.

    flow, units_on or state in the block ≤ capacity × (existing + invested_available in the period)
    """
    investment, model = asset.investment, asset.model
    if not (investment and model.timeline.blocks.has_representatives and len(investment.grid.slices) > 1):
        return
    for block, others in _other_investment_slices(asset, investment.grid):
        span = model.timeline.blocks.slices[block]
        for grid, amount, capacity in _capacities(asset):
            t = grid.part(np.flatnonzero(span.holding(grid.slices.start) >= 0))
            for other in others if t.size else ():
                added = _in_service(investment, other, t)
                existing = asset.available(t).constant if isinstance(asset, Unit) else asset.existing(t)
                yield Rows(t, at_most(amount(t), capacity(t), added + existing))


def _other_investment_slices(asset: Asset, investing: Grid) -> Iterator[tuple[Entity, list[int]]]:
    """Each representative block, with the investment slices of its periods that it has no part in itself."""
    system, slices, own = asset.model.system, asset.model.timeline.blocks.slices, investing.slices
    for represented in (block for block in slices if MAPPING in block):
        periods = slices[represented]
        for block, shares in shares_of_periods(system, [represented], periods).items():
            start, end = periods.start[shares > 0, None], periods.end[shares > 0, None]
            touched = ((own.start < end) & (start < own.end)).any(axis=0)
            holds_block = (own.start < slices[block].end[-1]) & (slices[block].start[0] < own.end)
            # A block that spans a border, and stands only for itself, has each slice's own capacity already.
            stands_for_others = len(start) > 1 or start[0, 0] != slices[block].start[0]
            others = touched & (~holds_block | (stands_for_others and holds_block.sum() > 1))
            yield block, np.flatnonzero(others).tolist()


def _capacities(asset: Asset) -> Iterator[tuple[Grid, Callable[[Grid], Expr], Callable[[Grid], Numbers]]]:
    """What the count of an asset limits: its slices, its amount, and the limit for one."""
    if isinstance(asset, Node):
        if asset.state and "node_state_cap" in asset and not asset.longterm_state:
            yield asset.grid, asset.state, asset.highest_level
    elif isinstance(asset, Unit) and asset.on:
        yield asset.grid, asset.on, lambda _: 1.0
    elif isinstance(asset, Unit):
        yield from ((flow.grid, flow.rate, flow.capacity) for flow in asset.flows if "unit_capacity" in flow)
    else:
        for flow in (each for name in CONNECTION_FLOWS for each in asset.model.components(name)):
            if isinstance(flow, ConnectionFlow) and flow.owner is asset and flow.rated_by:
                yield flow.grid, flow.rate, flow.capacity
