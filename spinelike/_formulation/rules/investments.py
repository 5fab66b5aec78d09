"""Adding and retiring units, stores and connections."""

from spinelike._catalogue.definitions import of_assets
from spinelike._formulation.discounting import investment_discount
from spinelike._formulation.parts.asset import Asset, capacity_grids
from spinelike._formulation.periods import share_paid, still_in_service
from spinelike._formulation.registry import Cost, Rows, Statements, check, rule
from spinelike._linear.expression import at_most

ASSETS = ("unit", "node", "connection")
_CAPACITIES = {"unit": "unit_capacity", "storage": "has_state and node_state_cap", "connection": "connection_capacity"}


@rule(*ASSETS, when=of_assets("candidate_{}s"), uses=of_assets("{}_investment_variable_type"))
def investments(asset: Asset) -> Statements:
    """What is in service changes by what is added and retired, and never exceeds the candidates.

    invested_available = invested_available before + invested − retired ≤ candidates
    """
    if investment := asset.investment:
        t, available = investment.grid, investment.available
        yield Rows(t, at_most(available(t), asset.limit(f"candidate_{asset.noun}s", t)))
        change = investment.added(t) - investment.retired(t)
        yield Rows(t, available(t) == available(t.before) + change, f"{asset.noun}s_invested_transition")
    elif f"number_of_{asset.noun}s" not in asset:
        cause = f"with no candidates, one {asset.noun} exists already, as number_of_{asset.noun}s is then 1 by default"
        asset.warn(f"candidate_{asset.noun}s", cause, f"Set number_of_{asset.noun}s: 0 for none, or 1.")


@check(*ASSETS, when=of_assets("candidate_{}s"))
def investment_serves(asset: Asset) -> None:
    if not (investment := asset.investment):
        return
    model, parameter = asset.model, f"candidate_{asset.noun}s"
    if not asset.has_capacity:
        if not model.links(f"{asset.entity.entity_class}__user_constraint", asset.name):
            cause = f"the {asset.noun} has no capacity, so it is unlimited whether or not anything is invested"
            asset.warn(parameter, cause, f"Set {_CAPACITIES[asset.noun]}.")
    elif (gap := model.timeline.first_gap(investment.grid, asset.grid)) is not None:
        cause = f"no investment slice covers {investment.grid.clock.text(gap)}, so nothing added is in service then"
        asset.warn(parameter, cause, "Extend its investment temporal block.")


@rule(*ASSETS, when=of_assets("{}_investment_tech_lifetime"), uses=of_assets("{}_investment_lifetime_sense"))
def lifetime(asset: Asset) -> Statements:
    """An investment stays in service for its technical lifetime: at least, exactly or at most.

    invested_available  (investment_lifetime_sense)  Σ invested within the last investment_tech_lifetime
    """
    if investment := asset.investment:
        t, added = investment.grid, investment.added
        sense = asset[f"{asset.noun}_investment_lifetime_sense"]
        # Under >=, free investments before the horizon would be 0. Leaving them out saves years of history.
        history_matters = sense != ">=" or added.fix_parameter in asset or added.initial_parameter in asset
        since = None if history_matters else asset.model.system.model["model_start"].seconds
        recent = added.sum_overlapping(t.last(asset[f"{asset.noun}_investment_tech_lifetime"], since))
        yield Rows(t, investment.available(t).compared(sense, recent))


@rule(*ASSETS, when=of_assets("{}_depreciation_years"), uses=of_assets("{}_service_share"))
def service_life(asset: Asset) -> Statements:
    """With intertemporal_discount_rate, an investment serves in the periods that it lasts through.

        invested_available = Σ invested in the periods that began at most depreciation_years before this one ends

    With a service_share below 1, lasting through that share of a period is enough. The last period may lack a year.
    """
    if asset.model.periods and (investment := asset.investment):
        t = investment.grid
        yield Rows(t, investment.available(t) == still_in_service(asset, investment.added(t), t))


@rule(*ASSETS, when=of_assets("min_total_{}s"))
def least_in_all(asset: Asset) -> Statements:
    """Enough is added to reach a total.

    existing + invested_available ≥ min_total
    """
    (t,) = capacity_grids([asset])
    yield Rows(t, asset.count(t) >= asset.value(f"min_total_{asset.noun}s", t))


@rule(*ASSETS, when=of_assets("{}_annual_cost"))
def annual_cost(asset: Asset) -> Statements:
    """All that exists or is added is paid for by the year.

    cost = annual_cost × (existing + invested_available) × Δ / year
    """
    t, parameter = asset.grid, f"{asset.noun}_annual_cost"
    price = asset.value(parameter, t) / asset.model.timeline.years.length(t)
    yield Cost("fixed_om_costs", parameter, t, price * asset.count(t))


@rule(
    *ASSETS,
    when=of_assets("{}_investment_cost"),
    uses=(
        *of_assets("{}_depreciation_years", "{}_interest_rate", "{}_investment_econ_lifetime"),
        *of_assets("{}_discount_rate_technology_specific", "{}_lead_time"),
        "multiyear_economic_discounting",
        "discount_rate",
        "discount_year",
        "intertemporal_discount_rate",
    ),
)
def investment_cost(asset: Asset) -> Statements:
    """An investment is paid in full when it is made, unless it is turned into annuities.

        cost = investment_cost × invested

    With depreciation_years n and interest_rate i, it is paid for each year that the horizon stands for, n at most:

        cost = investment_cost × invested × i / (1 − (1 + i)^−n) × years

    With multiyear_economic_discounting, the discounted annuities within the horizon are paid.
    """
    if investment := asset.investment:
        t, parameter = investment.grid, f"{asset.noun}_investment_cost"
        by_year = f"{asset.noun}_depreciation_years" in asset or asset.model.periods
        price = asset.value(parameter, t) * (share_paid if by_year else investment_discount)(asset, t)
        yield Cost(f"{parameter}s", parameter, t, price * investment.added(t), "investment")
