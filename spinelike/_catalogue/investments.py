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
        Parameter(f"candidate_{noun}s", "number", f"The most {noun}s that can be added.", range=CEILING),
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
            f"Whether part of a {noun} can be added.",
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
            "With >= an investment stays at least its lifetime, with == exactly, and with <= at most.",
            default=">=",
            options=SENSES,
            unused_because=NO_CANDIDATES,
        ),
        Parameter(
            f"{noun}_investment_econ_lifetime",
            "duration",
            "Over how long the investment is paid off.",
            range=POSITIVE,
            unused_because="it needs candidates, an investment cost and multiyear_economic_discounting",
        ),
        Parameter(
            f"{noun}_lead_time",
            "duration",
            f"Under multi-year discounting, the annuities start in equal parts over this many years from the investment. It does not delay the {noun}.",
            default="0h",
            range=NON_NEGATIVE,
            unused_because=_NO_ANNUITY,
        ),
        Parameter(
            f"{noun}_discount_rate_technology_specific",
            "number",
            "The interest rate of this investment, where it differs from discount_rate.",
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
        "The most of the existing units that can retire, at the start of an investment slice, to save their fixed cost.",
        range=CEILING,
    ),
    added(
        "unit_retirement_variable_type",
        "option",
        "Whether part of an existing unit can retire.",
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
            "The fewest investments in service over the members.",
            range=NON_NEGATIVE,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "maximum_entities_invested_available",
            "number",
            "The most investments in service over the members.",
            range=CEILING,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "minimum_capacity_invested_available",
            "number",
            "The least invested capacity over the member flows.",
            "MW",
            range=NON_NEGATIVE,
            unused_because=_NO_MEMBER,
        ),
        Parameter(
            "maximum_capacity_invested_available",
            "number",
            "The most invested capacity over the member flows.",
            "MW",
            range=CEILING,
            unused_because=_NO_MEMBER,
        ),
    ],
    ("model",): [
        Parameter(
            "multiyear_economic_discounting",
            "option",
            "Discounts all costs and turns investments into annuities. With milestone_years, a year of operation stands for all years of its investment slice.",
            options=("consecutive_years", "milestone_years"),
            unused_because="there is no cost to discount",
        ),
        Parameter(
            "discount_rate",
            "number",
            "The rate at which later costs count less.",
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
