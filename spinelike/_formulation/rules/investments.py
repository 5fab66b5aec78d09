"""Adding and retiring units, stores and connections."""

from spinelike._catalogue.definitions import ASSET_CLASSES, of_assets
from spinelike._formulation.economics.annuities import rolling_rent, share_paid
from spinelike._formulation.economics.lifetimes import lifetimes
from spinelike._formulation.parts.asset import Asset, capacity_grids
from spinelike._formulation.registry import Cost, Rows, Statements, check, rule
from spinelike._linear.expression import at_most

_CAPACITIES = {"unit": "unit_capacity", "storage": "has_state and node_state_cap", "connection": "connection_capacity"}


@rule(*ASSET_CLASSES, when=of_assets("candidate_{}s"), uses=of_assets("{}_investment_variable_type"))
def investments(asset: Asset) -> Statements:
    """What is in service changes by what is added and retired, and never exceeds the candidates.

    invested_available = invested_available before + invested − retired ≤ candidates
    """
    if investment := asset.investment:
        t, available = investment.grid, investment.available
        most = asset.limit(f"candidate_{asset.noun}s", t)
        # A given investment is no choice, so its limit must not get a shadow price.
        if not investment.planned:
            yield Rows(t, at_most(available(t), most))
        change = investment.added(t) - investment.retired(t)
        yield Rows(t, available(t) == available(t.before) + change, f"{asset.noun}s_invested_transition")
    elif f"number_of_{asset.noun}s" not in asset:
        cause = (
            f"with no candidates, one {asset.noun} exists already, because number_of_{asset.noun}s then defaults to 1"
        )
        asset.warn(f"candidate_{asset.noun}s", cause, f"Set number_of_{asset.noun}s: 0 for none, or 1.")


@check(*ASSET_CLASSES, when=of_assets("candidate_{}s"))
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


@rule(
    *ASSET_CLASSES,
    when=of_assets("{}_investment_tech_lifetime", "{}_depreciation_years"),
    uses=of_assets("{}_investment_lifetime_sense", "{}_service_share"),
)
def lifetime(asset: Asset) -> Statements:
    """An investment stays in service for its technical lifetime: at least, exactly or at most.

        invested_available  (investment_lifetime_sense)  Σ invested within the last investment_tech_lifetime

    With intertemporal_discount_rate, it is in service in each investment period that its depreciation_years cover:

        invested_available = Σ invested in the periods that began at most depreciation_years before this one ends

    With a service_share of 0.5, covering half of a period is enough. In the last period, it may fall one year short.
    """
    if investment := asset.investment:
        t = investment.grid
        for parameter, sense, surviving in lifetimes(asset, investment):
            yield Rows(t, investment.available(t).compared(sense, surviving), parameter)


@rule(*ASSET_CLASSES, when=of_assets("min_total_{}s"))
def least_in_all(asset: Asset) -> Statements:
    """The existing and added units, stores or connections together reach a minimum number.

    existing + invested_available ≥ min_total
    """
    t = asset.model.timeline.finest(capacity_grids([asset]))
    yield Rows(t, asset.count(t) >= asset.value(f"min_total_{asset.noun}s", t))


@rule(
    *ASSET_CLASSES,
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

    With multiyear_economic_discounting and investment_econ_lifetime n, the annuity is due at the start of each
    calendar year up to and including that of model_end. Here i is discount_rate_technology_specific, or else
    discount_rate:

        cost = investment_cost × invested × i / (1 − (1 + i)^−n) / (1 + i)
            × Σ (1 + discount_rate)^−(year − discount_year)
    """
    if investment := asset.investment:
        t, parameter = investment.grid, f"{asset.noun}_investment_cost"
        if investment.planned and (rent := rolling_rent(asset, steps := asset.grid)) is not None:
            price = asset.value(parameter, steps) * rent
            yield Cost(f"{parameter}s", parameter, steps, price * investment.available(steps))
            return
        price = asset.value(parameter, t) * share_paid(asset, t)
        yield Cost(f"{parameter}s", parameter, t, price * investment.added(t), "investment")
