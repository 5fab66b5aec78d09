"""Parameters of nodes that come from urbs: trade with the outside, emissions, demand shifting."""

from spinelike._catalogue.definitions import BOUND, CEILING, POSITIVE, Family, Parameter, added


def _trade(kind: str, done: str) -> list[Parameter]:
    return [
        added(f"{kind}_price", "number", f"Lets energy be {done} at this price.", "money/MWh"),
        added(f"max_{kind}_rate", "number", f"The most that is {done} at any time.", "MW", range=CEILING),
        added(f"max_annual_{kind}", "number", f"The most that is {done} in a year.", "MWh/year", range=CEILING),
    ]


PARAMETERS: Family = {
    ("node",): [
        *_trade("stock", "drawn from stock"),
        *_trade("purchase", "bought"),
        *_trade("sale", "sold"),
        added(
            "is_emission_node",
            "boolean",
            "Whether the net flow to the node, or to a group's members, is an emission. The node then has no balance unless balance_type is set.",
            default=False,
        ),
        added("emission_price", "number", "The price of the net emission.", "money/t"),
        added("max_emission_rate", "number", "The largest net emission at any time.", "t/h", range=BOUND),
        added("max_annual_emission", "number", "The largest net emission in a year.", "t/year", range=BOUND),
        added(
            "max_total_emission",
            "constant",
            "The largest net emission over all the time that the horizon stands for.",
            "t",
            range=BOUND,
        ),
        added(
            "minimise_emission",
            "boolean",
            "Whether the total emission here is the objective, in place of the costs.",
            default=False,
        ),
        added(
            "dsm_delay",
            "duration",
            "Lets demand be shifted this far, earlier or later: whole slices, and at least one.",
            range=POSITIVE,
        ),
        added("dsm_max_up", "number", "The most that shifting adds to the demand.", "MW", range=CEILING),
        added("dsm_max_down", "number", "The most that shifting takes from the demand.", "MW", range=CEILING),
        added(
            "dsm_max_combined",
            "number",
            "The most that is added and taken in one slice together; by default the larger of dsm_max_up and dsm_max_down.",
            "MW",
            range=CEILING,
        ),
        added(
            "dsm_efficiency",
            "number",
            "The demand that is spared for each unit added at another time.",
            "",
            1,
            POSITIVE,
        ),
        added(
            "dsm_recovery",
            "duration",
            "Within any time of this length, at most dsm_max_up × dsm_delay is added.",
            range=POSITIVE,
        ),
    ],
}
