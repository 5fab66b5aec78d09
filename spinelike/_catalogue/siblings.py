"""Pairs of parameters that say nearly the same, one from SpineOpt and one from urbs."""

from collections.abc import Iterator
from typing import NamedTuple

from spinelike._catalogue.definitions import ASSET_NOUNS


class Siblings(NamedTuple):
    spineopt: str
    urbs: str
    # How they differ, and when to choose which.
    choice: str
    # What follows where both act. It is empty if that is refused, or if only one of them can act.
    together: str = ""
    # The model's parameter without which they do different jobs.
    overlap_under: str = ""


_ANNUITY = (
    "Both turn the investment cost into an annuity, but 1,000 at 7% over 20 years costs 94.39 in a model of one year"
    " with {noun}_depreciation_years, and 170.66 with {noun}_investment_econ_lifetime. The first is due at the end of"
    " each year that the horizon stands for. The second is due at the start of each calendar year, which makes it"
    " 88.22, and also in the year of model_end: a model that ends on 1 January pays 88.22 + 88.22 ÷ 1.07. Choose"
    " {noun}_depreciation_years for the cost of one typical year, and the other to get SpineOpt's numbers."
)


def _of_asset(noun: str) -> Iterator[Siblings]:
    depreciation = f"{noun}_depreciation_years"
    yield Siblings(f"{noun}_investment_econ_lifetime", depreciation, _ANNUITY.format(noun=noun))
    yield Siblings(
        f"{noun}_investment_tech_lifetime",
        depreciation,
        f"{noun}_investment_tech_lifetime limits the time in service in any model, and leaves the cost alone."
        f" {depreciation} spreads the cost, and ends the service only under intertemporal_discount_rate."
        " With that rate you need no technical lifetime. Without it, set one if what was built should retire.",
        "both decide how long an investment serves, and where they disagree it may not be built at all",
        "intertemporal_discount_rate",
    )
    yield Siblings(
        f"{noun}_discount_rate_technology_specific",
        f"{noun}_interest_rate",
        f"Each is the interest rate of an annuity. Choose {noun}_interest_rate with {depreciation}, where 0 means no"
        f" interest. Choose the other with {noun}_investment_econ_lifetime, where 0 means discount_rate.",
    )


def _of_ramp(way: str) -> Siblings:
    return Siblings(
        f"ramp_{way}_limit",
        f"max_gradient_{way}",
        f"ramp_{way}_limit is a share of the capacity that is online, and allows a jump at a start or stop."
        f" max_gradient_{way} is a share of all capacity, online or not, and needs no commitment variables."
        " Choose the first for a unit that starts and stops, and the second for a fleet in a planning model.",
        "both limit the ramp, and the tighter one decides",
    )


SIBLINGS = [
    Siblings(
        "fom_cost",
        "unit_annual_cost",
        "fom_cost is per MW and hour, and is charged for each flow that has a capacity. unit_annual_cost is per unit"
        " and year, and is charged once. Choose it for a figure from a cost table, and where several flows have a"
        " capacity: 8,760 a year for a unit of 1 MW is a fom_cost of 1.",
        "both fixed costs are charged",
    ),
    Siblings(
        "fixed_annual_cost",
        "connection_annual_cost",
        "fixed_annual_cost is per MW and calendar year, and is charged for each flow that has a capacity: four times on"
        " a lossless bidirectional connection. connection_annual_cost is per connection and year, and is charged once."
        " Choose it unless you need SpineOpt 1.0's numbers.",
        "both fixed costs are charged",
    ),
    Siblings(
        "storage_fixed_annual_cost",
        "storage_annual_cost",
        "storage_fixed_annual_cost is per MWh of usable size and calendar year. storage_annual_cost is per store and"
        " year. Choose the first for a cost that follows node_state_cap.",
        "both fixed costs are charged",
    ),
    Siblings(
        "frac_state_loss",
        "self_discharge",
        "frac_state_loss takes its share of the level at a slice's end, and self_discharge compounds on the level at"
        " its start. At 0.1, an idle store of 100 keeps 90.9 after an hour with the first, and 90 with the second."
        " Choose self_discharge for a loss that is the same at every resolution.",
        "the store loses both",
    ),
    *map(_of_ramp, ("up", "down")),
    Siblings(
        "tax_net_unit_flow",
        "emission_price",
        "Both price the net flow to a node. tax_net_unit_flow counts only units, at any node, and is listed under"
        " taxes. emission_price counts connections too, needs is_emission_node, and is listed under emission costs."
        " Choose it for emissions, which can then be capped as well.",
        "both are charged on the flows of units",
    ),
    Siblings(
        "discount_rate",
        "intertemporal_discount_rate",
        "discount_rate needs multiyear_economic_discounting, and discounts by calendar year to discount_year."
        " intertemporal_discount_rate discounts to model_start, and repeats each period's operation, emissions"
        " included, through its years. Choose it for a few support years under an emission budget.",
    ),
    Siblings(
        "initial_node_state",
        "initial_node_state_share",
        "initial_node_state is in MWh, and initial_node_state_share is a share of the size."
        " Choose the share for a store whose size is still to be decided.",
    ),
    Siblings(
        "weight",
        "represents_year",
        "weight is a number that you give. represents_year computes the weight that scales the block up to a year."
        " Choose weight for several blocks that share a year, and represents_year for one block.",
        "the two weights are multiplied",
    ),
    Siblings(
        "unit_availability_factor",
        "intermittent_supply",
        "unit_availability_factor is a ceiling, so the unit can be curtailed. intermittent_supply must be taken,"
        " unless intermittent_supply_sense is <=. Choose the first unless the weather's whole supply must flow.",
        "the two shares are multiplied",
    ),
    Siblings(
        "fuel_cost",
        "stock_price",
        "fuel_cost prices one unit's flow. stock_price makes a node a source for all its users, and can be limited"
        " by the hour and by the year. Choose it for a fuel that several units share.",
        "both are charged for what the unit draws from stock",
    ),
    *(pair for noun in ASSET_NOUNS for pair in _of_asset(noun)),
]


def siblings_of(parameter: str) -> Iterator[tuple[str, Siblings]]:
    """The name of each parameter that says nearly the same, with the pair."""
    for pair in SIBLINGS:
        if parameter in (pair.spineopt, pair.urbs):
            yield pair.urbs if parameter == pair.spineopt else pair.spineopt, pair
