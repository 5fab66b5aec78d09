"""Warnings of investments that serve for longer, or are paid for more often, than a modeller would expect."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spinelike._catalogue.definitions import ASSET_CLASSES, of_assets
from spinelike._data.values import Floats
from spinelike._errors import Mistake
from spinelike._formulation.economics.annuities import share_paid
from spinelike._formulation.economics.conventions import SPINEOPT
from spinelike._formulation.parts.asset import Asset, Investment
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.given import masters_variable
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import check
from spinelike._linear.expression import Expr, Numbers
from spinelike._timeline.calendar import shift
from spinelike._timeline.grid import Grid

# A share of the largest count.
_NOISE = 1e-6


@check(*ASSET_CLASSES, when=of_assets("{}_investment_tech_lifetime"))
def lifetime_ends_the_service(asset: Asset) -> None:
    if asset.investment and not (asset.investment.planned or asset.model.assignments.is_master):
        asset.model.inspections.append(partial(_outlived, asset, asset.investment))


def _outlived(asset: Asset, investment: Investment, values: Floats) -> Iterator[Mistake]:
    """What is in service past its lifetime matters only if it is used then."""
    noise = _NOISE * investment.available.solved(values).max()
    if not noise or _overdue(asset, investment, asset.grid, values).max() <= noise:
        return
    parameter, sense = f"{asset.noun}_investment_tech_lifetime", f"{asset.noun}_investment_lifetime_sense"
    for t, load, capacity in _uses(asset):
        needed = load.evaluate(values, t.size) / np.where(capacity > 0, capacity, np.inf)
        spare = asset.count(t).evaluate(values, t.size) - needed
        overdue = _overdue(asset, investment, t, values) - np.maximum(spare, 0.0)
        if (points := np.flatnonzero(overdue > noise)).size:
            first = t.clock.text(t.start[points].min())
            cause = (
                f"the investment outlives its lifetime of {asset.entity.peek(parameter)}: up to {overdue.max():.7g} "
                f"{asset.noun}s are still in use after it, first in the slice from {first}"
            )
            if asset.entity.peek(sense) == ">=":
                fix = f"As in SpineOpt, nothing has to retire by default. Set {sense} to '=='."
            else:
                fix = "Give an investment block whose slices are of one length, which divides the lifetime."
            yield asset.entity.mistake(parameter, cause, fix)
            return


def _uses(asset: Asset) -> list[tuple[Grid, Expr, Numbers]]:
    """Each load with the capacity that one unit, store or connection has for it. With none, all count as in use."""
    flows = (flow for flow in asset.model.flows.values() if flow.owner is asset)
    uses = [
        (flow.grid, flow.rate(flow.grid), flow.capacity(flow.grid))
        for flow in flows
        if not isinstance(flow, UnitFlow) or "unit_capacity" in flow
    ]
    if isinstance(asset, Node) and asset.state:
        uses.append((asset.grid, asset.state(asset.grid), asset.limit("node_state_cap", asset.grid)))
    return uses or [(asset.grid, asset.count(asset.grid), 1.0)]


def _overdue(asset: Asset, investment: Investment, t: Grid, values: Floats) -> Floats:
    """For each point that is kept, how many are in service though their lifetime ends before the slice does."""
    carry, variable, chosen = asset.model.carry, investment.added, values
    earlier = carry.history.get((variable.name, variable.key), np.zeros(0))
    if (masters := masters_variable(asset, variable.name)) and carry.master_values is not None:
        # Under Benders, the master has all that was added, also between the windows.
        variable, chosen, earlier = masters, carry.master_values, earlier[:0]
    own = variable.grid
    past = carry.slices[own.key].start[-len(earlier) :] if len(earlier) else own.start[:0]
    starts = np.append(past, own.slices.start)
    ends = shift(starts, asset.entity.peek(f"{asset.noun}_investment_tech_lifetime"))
    added = variable(own).evaluate(chosen, own.size).reshape(own.paths, -1)
    running = np.cumsum(np.hstack([np.tile(np.append(0.0, earlier), (own.paths, 1)), added]), axis=1)
    window = t.clock.window
    until = np.minimum(t.slices.end, window.keep_until or asset.model.horizon_end)
    alive = running[:, np.searchsorted(starts, until)] - running[:, np.searchsorted(ends, until)]
    # The age of those that were in service before the horizon is not known.
    initial = asset.entity.peek(investment.available.initial_parameter)
    of_unknown_age = initial if isinstance(initial, float) else 0.0 if initial is None else np.inf
    overdue = investment.available(t).evaluate(values, t.size) - alive.ravel() - np.nan_to_num(of_unknown_age)
    return np.where(t.on_every_path(t.slices.start < until), overdue, 0.0)


@check(*ASSET_CLASSES, when=of_assets("{}_investment_cost"))
def investment_is_paid_once(asset: Asset) -> None:
    model, parameter = asset.model, f"{asset.noun}_investment_cost"
    if not (investment := asset.investment) or model.goals or (investment.planned and model.is_rolling):
        return
    if model.assignments.master:
        return  # The master pays, and has this check too.
    t, weights = investment.grid, investment.grid.on_every_path(investment.grid.slice_weights)
    has_annuity = (payback_time := SPINEOPT.payback_time.format(asset.noun)) in asset
    if not has_annuity and (weights == 1).all():
        return
    cost, share = asset.value(parameter, t) * t.probability, share_paid(asset, t)
    if np.any(extra := cost * share * (weights - 1)):
        cause = (
            f"an investment slice has the weight {weights[np.argmax(extra != 0)]:.7g}, "
            "so the investment cost counts that many times"
        )
        fix = "Give the investments a temporal block of their own, which shares no slice with a weighted block."
        doubt = asset.entity.mistake(parameter, cause, fix)
        model.marginal_inspections.append(partial(_with_stake, asset, investment, doubt, extra))
    if has_annuity and np.any(extra := cost * weights * (share - share_paid(asset, t, only_years_begun=True))):
        cause = (
            "as in SpineOpt, an annuity is also due in the calendar year of model_end, "
            "so one more annuity is paid than the horizon has years"
        )
        fix = f"End the model on 31 December, or use {asset.noun}_depreciation_years."
        doubt = asset.entity.mistake(payback_time, cause, fix)
        model.marginal_inspections.append(partial(_with_stake, asset, investment, doubt, extra))


def _with_stake(
    asset: Asset, investment: Investment, doubt: Mistake, extra: Floats, values: Floats, reduced_costs: Floats | None
) -> Iterator[Mistake]:
    """The warning, if the extra cost of each one added was paid, or may be the reason that none was added."""
    t = investment.grid
    each, added = np.asarray(t.per_decision(extra)), investment.added.solved(values)
    if abs(paid := float(each @ added)) > _NOISE**2 * np.abs(each).max():
        yield Mistake(doubt.where, f"{doubt.cause}. That changes the objective by {paid:+.7g}", doubt.fix)
    elif not investment.planned and not added.any():
        could_pay = (each > 0) & (t.per_decision(asset.limit(f"candidate_{asset.noun}s", t)) > 0)
        if reduced_costs is not None:
            could_pay &= _net_cost(investment, reduced_costs) < each
        if could_pay.any():
            stake = f"That costs {each[could_pay].max():.7g} more for each {asset.noun}, and may be why none is added"
            yield Mistake(doubt.where, f"{doubt.cause}. {stake}", doubt.fix)


def _net_cost(investment: Investment, reduced_costs: Floats) -> Floats:
    """What one more would add to the objective at the solution's prices, if it served as long as that pays."""
    t = investment.grid
    adding, serving = (
        reduced_costs[variable.first + t.decision].reshape(t.paths, -1)
        for variable in (investment.added, investment.available)
    )
    running = np.cumsum(serving, axis=1)
    at_best = np.minimum.accumulate(running[:, ::-1], axis=1)[:, ::-1] - running + serving
    return np.asarray(t.per_decision((adding + at_best).ravel()))
