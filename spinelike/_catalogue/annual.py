"""Parameters of planning by the year, as urbs does it: annuities, annual costs, support years."""

from spinelike._catalogue.definitions import BOUND, CEILING, NON_NEGATIVE, POSITIVE, SHARE, Family, Parameter, added


def _asset(noun: str) -> list[Parameter]:
    return [
        added(
            f"min_total_{noun}s",
            "number",
            f"The minimum number of {noun}s, existing and added together.",
            range=NON_NEGATIVE,
        ),
        added(f"{noun}_annual_cost", "number", f"The fixed cost of one existing or added {noun}.", "money/year"),
        added(
            f"{noun}_depreciation_years",
            "number",
            f"Turns {noun}_investment_cost into an annuity over this many years. With intertemporal_discount_rate it is also the service life.",
            "years",
            range=POSITIVE,
            unused_because="it needs candidates and an investment cost",
        ),
        added(
            f"{noun}_interest_rate",
            "number",
            f"The interest rate of the annuity over {noun}_depreciation_years. 0.07 is 7%.",
            "1/year",
            0,
            NON_NEGATIVE,
            unused_because="it needs candidates, an investment cost and depreciation years",
        ),
        added(
            f"{noun}_service_share",
            "constant",
            f"With intertemporal_discount_rate, the share of an investment period that an added {noun}'s lifetime must cover for it to be in service in that period. With 0.5, 5 years of a 10-year period are enough.",
            "",
            1,
            SHARE,
            unused_because="it needs candidates, depreciation years and intertemporal_discount_rate",
        ),
    ]


PARAMETERS: Family = {
    ("unit",): [
        *_asset("unit"),
        added(
            "unit_area",
            "number",
            "The area that one unit takes up in its investment groups.",
            "m²",
            range=NON_NEGATIVE,
            unused_because="the unit is in no investment group with a max_area",
        ),
    ],
    ("node",): [
        *_asset("storage"),
        added(
            "storage_fixed_annual_cost",
            "number",
            "The fixed cost of the usable size of existing and added stores, as in SpineOpt 1.0.",
            "money/MWh/year",
            unused_because="the node has no node_state_cap",
        ),
    ],
    ("connection",): [
        *_asset("connection"),
        added(
            "fixed_annual_cost",
            "number",
            "The fixed cost of existing and added capacity, for each flow that has a connection_capacity, as in SpineOpt 1.0.",
            "money/MW/year",
            unused_because="no flow of the connection has a connection_capacity",
        ),
    ],
    ("investment_group",): [
        added(
            "equal_capacity",
            "boolean",
            "Whether the member flows have the same capacity, existing and added together.",
            default=False,
            unused_because="the group has fewer than two member flows",
        ),
        added(
            "max_area",
            "number",
            "The area that the member units, existing and added, may take up.",
            "m²",
            range=CEILING,
            unused_because="no member unit has a unit_area",
        ),
    ],
    ("temporal_block",): [
        added(
            "represents_year",
            "boolean",
            "Whether the block is scaled up to a year. Each slice then has the weight hours_per_year ÷ the block's length, which is 52.14 for one week.",
            default=False,
            unused_because="no node or unit has this block",
        ),
        added(
            "hours_per_year",
            "constant",
            "With represents_year, the hours of operation in that year. It does not scale annuities or annual costs, which are paid once a year.",
            "hours",
            8760,
            POSITIVE,
            unused_because="it needs represents_year, on a block that a node or unit has",
        ),
    ],
    ("model",): [
        added(
            "intertemporal_discount_rate",
            "constant",
            "The discount rate of a multi-year plan in urbs's convention. Each slice of the default investment block becomes an investment period, such as 2030 to 2040, and the operation modelled in it repeats in each of its years.",
            "1/year",
            range=NON_NEGATIVE,
            unused_because="there is no cost to discount",
        ),
        added(
            "max_total_cost",
            "constant",
            "An upper limit on the total cost, for use with minimise_emission.",
            "money",
            range=BOUND,
        ),
        added(
            "cost_type_names",
            "option",
            "Whether result_cost names the cost types as SpineOpt does, or as urbs does.",
            default="spineopt",
            options=("spineopt", "urbs", "urbs_0_7"),
        ),
    ],
}
