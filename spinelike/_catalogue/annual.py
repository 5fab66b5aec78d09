"""Parameters of planning by the year, as urbs does it: annuities, annual costs, support years."""

from spinelike._catalogue.definitions import BOUND, CEILING, NON_NEGATIVE, POSITIVE, SHARE, Family, Parameter, added


def _asset(noun: str) -> list[Parameter]:
    return [
        added(f"min_total_{noun}s", "number", f"The fewest {noun}s, existing and added together.", range=NON_NEGATIVE),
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
            "The interest rate of that annuity.",
            "1/year",
            0,
            NON_NEGATIVE,
            unused_because="it needs candidates, an investment cost and depreciation years",
        ),
        added(
            f"{noun}_service_share",
            "constant",
            f"With intertemporal_discount_rate, the share of a period that an added {noun} must last through to count in it.",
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
            "Whether the block stands for a year: its slices then weigh hours_per_year ÷ its length.",
            default=False,
            unused_because="no node or unit has this block",
        ),
        added(
            "hours_per_year",
            "constant",
            "With represents_year, the hours of operation in that year. Annuities and annual costs are paid once, whatever it is.",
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
            "Makes each slice of the default investment block a period through which its operation repeats, discounted at this rate.",
            "1/year",
            range=NON_NEGATIVE,
            unused_because="there is no cost to discount",
        ),
        added(
            "max_total_cost",
            "constant",
            "The most that all costs may add up to, for use with minimise_emission.",
            "money",
            range=BOUND,
        ),
        added(
            "cost_type_names",
            "option",
            "Whose names the cost types in result_cost have.",
            default="spineopt",
            options=("spineopt", "urbs", "urbs_0_7"),
        ),
    ],
}
