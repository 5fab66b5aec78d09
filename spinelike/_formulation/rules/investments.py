"""Adding and retiring units, stores and connections."""

from spinelike._formulation.discounting import investment_discount
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.registry import Cost, Rows, Statements, rule
from spinelike._linear.expression import at_most

ASSETS = ("unit", "node", "connection")
_NOUNS = ("unit", "storage", "connection")


@rule(*ASSETS, when=(f"candidate_{noun}s" for noun in _NOUNS))
def investments(asset: Asset) -> Statements:
    """What is in service changes by what is added and retired, and never exceeds the candidates.

    invested_available = invested_available before + invested − retired ≤ candidates
    """
    if investment := asset.investment:
        t, available = investment.grid, investment.available
        yield Rows(t, at_most(available(t), asset.limit(f"candidate_{asset.noun}s", t)))
        change = investment.added(t) - investment.retired(t)
        yield Rows(t, available(t) == available(t.before) + change, f"{asset.noun}s_invested_transition")


@rule(*ASSETS, when=(f"{noun}_investment_tech_lifetime" for noun in _NOUNS))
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
        recent = added.touched(t.last(asset[f"{asset.noun}_investment_tech_lifetime"], since))
        yield Rows(t, investment.available(t).compared(sense, recent))


@rule(*ASSETS, when=(f"{noun}_investment_cost" for noun in _NOUNS))
def investment_cost(asset: Asset) -> Statements:
    """An investment is paid in full when it is made. With multi-year discounting, its annuities within the horizon are.

    cost = investment_cost × invested
    """
    if investment := asset.investment:
        t, parameter = investment.grid, f"{asset.noun}_investment_cost"
        price = asset.value(parameter, t) * investment_discount(asset, t)
        yield Cost(f"{parameter}s", parameter, t, price * investment.added(t), "investment")
