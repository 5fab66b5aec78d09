"""Parameters of investments, which units, stores and connections share but for their names."""

from spinelike._catalogue.definitions import (
    CEILING,
    NO_CANDIDATES,
    NON_NEGATIVE,
    POSITIVE,
    SENSES,
    Family,
    Parameter,
    added,
    fixed_and_initial,
)

_NO_ANNUITY = "it needs an economic lifetime and multiyear_economic_discounting"
_NO_MEMBER = "the group has no member with candidates"
_NO_DISCOUNTING = "it needs multiyear_economic_discounting, and a cost to discount"


def _candidate(noun: str, variable_type: str) -> list[Parameter]:
    return [
        Parameter(
            f"candidate_{noun}s",
            "number",
            f"The maximum number of {noun}s that can be built, on top of those that exist.",
            range=CEILING,
        ),
        Parameter(
            f"{noun}_investment_cost",
            "number",
            f"The cost of adding one {noun}.",
            "money",
            unused_because=NO_CANDIDATES,
        ),
        Parameter(
            f"{noun}_investment_variable_type",
            "option",
            f"Whether any fraction of a {noun} can be built (continuous), or only whole ones (integer).",
            default=variable_type,
            options=("continuous", "integer"),
            option_prefix=f"{noun}_investment_variable_type_",
            unused_because=NO_CANDIDATES,
        ),
        Parameter(
            f"{noun}_investment_tech_lifetime",
            "duration",
            f"How long an added {noun} lasts.",
            range=POSITIVE,
            unused_because=NO_CANDIDATES,
        ),
        Parameter(
            f"{noun}_investment_lifetime_sense",
            "option",
            "How the technical lifetime binds. With >= an investment stays in service at least that long and never has to retire, with == it retires exactly then, and with <= then at the latest.",
            default=">=",
            options=SENSES,
            unused_because=NO_CANDIDATES,
        ),
        Parameter(
            f"{noun}_investment_econ_lifetime",
            "duration",
            "The economic lifetime: with multiyear_economic_discounting, the investment cost is paid as an annuity over this many years.",
            range=POSITIVE,
            unused_because="it needs candidates, an investment cost and multiyear_economic_discounting",
        ),
        Parameter(
            f"{noun}_lead_time",
            "duration",
            f"This is not a construction delay: the {noun} can be used as soon as it is invested in. It only spreads the payments under multiyear_economic_discounting. With 2Y, half of the cost is paid off from the year of the investment, and half from the year after.",
            default="0h",
            range=NON_NEGATIVE,
            unused_because=_NO_ANNUITY,
        ),
        Parameter(
            f"{noun}_discount_rate_technology_specific",
            "number",
            "The interest rate of this investment's annuity under multiyear_economic_discounting. With 0, the model's discount_rate is used.",
            "1/year",
            0,
            NON_NEGATIVE,
            unused_because=_NO_ANNUITY,
        ),
        *fixed_and_initial(
            f"{noun}s_invested",
            f"the number of {noun}s added in a slice",
            "",
            NON_NEGATIVE,
            no_variable=NO_CANDIDATES,
            no_history="it needs candidates and a technical lifetime",
        ),
        *fixed_and_initial(
            f"{noun}s_invested_available",
            f"the number of added {noun}s in service",
            "",
            NON_NEGATIVE,
            no_variable=NO_CANDIDATES,
        ),
    ]


_RETIREMENT = [
    added(
        "retirable_units",
        "number",
        "How many of the existing units may be retired to save their fixed cost. A unit retires at the start of an investment slice.",
        range=CEILING,
    ),
    added(
        "unit_retirement_variable_type",
        "option",
        "Whether any fraction of an existing unit can retire (continuous), or only whole ones (integer).",
        default="integer",
        options=("continuous", "integer"),
        unused_because="it needs retirable_units",
    ),
    added(
        "unit_retirement_cost",
        "number",
        "The cost of closing one existing unit, paid once.",
        "money",
        range=NON_NEGATIVE,
        unused_because="it needs retirable_units",
    ),
]

PARAMETERS: Family = {
    ("unit",): [*_candidate("unit", "continuous"), *_RETIREMENT],
    ("node",): _candidate("storage", "integer"),
    ("connection",): _candidate("connection", "integer"),
    ("investment_group",): [
        Parameter(
            "equal_investments",
            "boolean",
            "Whether all members have the same number of investments in service.",
            default=False,
            unused_because="the group has fewer than two members with candidates",
        ),
        Parameter(
            "minimum_entities_invested_available",
            "number",
            "The minimum number of added units, stores and connections in service, summed over the group's members.",
            range=NON_NEGATIVE,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "maximum_entities_invested_available",
            "number",
            "The maximum number of added units, stores and connections in service, summed over the group's members.",
            range=CEILING,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "minimum_capacity_invested_available",
            "number",
            "The minimum added capacity in service, summed over the group's member flows.",
            "MW",
            range=NON_NEGATIVE,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "maximum_capacity_invested_available",
            "number",
            "The maximum added capacity in service, summed over the group's member flows.",
            "MW",
            range=CEILING,
            unused_because=_NO_MEMBER,
        ),
    ],
    ("model",): [
        Parameter(
            "multiyear_economic_discounting",
            "option",
            "Turns on discounting in SpineOpt's convention: all costs are discounted, and an investment with an economic lifetime is paid as an annuity. With consecutive_years, operating costs count once. With milestone_years, one modelled year of operation counts for every year of its investment slice.",
            options=("consecutive_years", "milestone_years"),
            unused_because="there is no cost to discount",
        ),
        Parameter(
            "discount_rate",
            "number",
            "The discount rate under multiyear_economic_discounting. With 0.05, a cost of 105 one year after discount_year counts as 100.",
            "1/year",
            0,
            NON_NEGATIVE,
            unused_because=_NO_DISCOUNTING,
        ),
        Parameter(
            "discount_year",
            "date_time",
            "The year that costs are discounted to; by default model_start's.",
            unused_because=_NO_DISCOUNTING,
        ),
    ],
}
