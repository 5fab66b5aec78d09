"""Parameters of nodes that come from urbs: trade with the outside, emissions, demand shifting."""

from spinelike._catalogue.definitions import BOUND, CEILING, NO_BALANCE, POSITIVE, Family, Parameter, added

_NO_EMISSION = "is_emission_node is not set"
_NO_SHIFTING = "it needs dsm_delay, and a node that has a balance of its own"


def _trade(kind: str, done: str) -> list[Parameter]:
    no_price = f"it needs {kind}_price, and a node that has a balance of its own"
    return [
        added(
            f"{kind}_price", "number", f"Lets energy be {done} at this price.", "money/MWh", unused_because=NO_BALANCE
        ),
        added(
            f"max_{kind}_rate",
            "number",
            f"The most that is {done} at any time.",
            "MW",
            range=CEILING,
            unused_because=no_price,
        ),
        added(
            f"max_annual_{kind}",
            "number",
            f"The most that is {done} in a year.",
            "MWh/year",
            range=CEILING,
            unused_because=no_price,
        ),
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
        added("emission_price", "number", "The price of the net emission.", "money/t", unused_because=_NO_EMISSION),
        added(
            "max_emission_rate",
            "number",
            "The largest net emission at any time.",
            "t/h",
            range=BOUND,
            unused_because=_NO_EMISSION,
        ),
        added(
            "max_annual_emission",
            "number",
            "The largest net emission in a year.",
            "t/year",
            range=BOUND,
            unused_because=_NO_EMISSION,
        ),
        added(
            "max_total_emission",
            "constant",
            "The largest net emission over the whole horizon, with each slice counted as often as its weight says.",
            "t",
            range=BOUND,
            unused_because=_NO_EMISSION,
        ),
        added(
            "minimise_emission",
            "boolean",
            "Whether the total emission here is the objective, in place of the costs.",
            default=False,
            unused_because=_NO_EMISSION,
        ),
        added(
            "dsm_delay",
            "duration",
            "Turns on demand-side management: demand can be shifted this far, earlier or later. It is rounded down to whole slices, but is at least one slice.",
            range=POSITIVE,
            unused_because=_NO_SHIFTING,
        ),
        added(
            "dsm_max_up",
            "number",
            "The most that shifting adds to the demand.",
            "MW",
            range=CEILING,
            unused_because=_NO_SHIFTING,
        ),
        added(
            "dsm_max_down",
            "number",
            "The most that shifting takes from the demand.",
            "MW",
            range=CEILING,
            unused_because=_NO_SHIFTING,
        ),
        added(
            "dsm_max_combined",
            "number",
            "The limit on upward plus downward shifting in one slice. The default is the larger of dsm_max_up and dsm_max_down.",
            "MW",
            range=CEILING,
            unused_because=_NO_SHIFTING,
        ),
        added(
            "dsm_efficiency",
            "number",
            "The efficiency of shifting. With 0.9, 10 MWh of extra demand at one time lowers the demand at another by 9 MWh.",
            "",
            1,
            POSITIVE,
            unused_because=_NO_SHIFTING,
        ),
        added(
            "dsm_recovery",
            "duration",
            "The recovery time of shifting. In any period of this length, at most dsm_max_up × dsm_delay of energy is added to the demand.",
            range=POSITIVE,
            unused_because=_NO_SHIFTING,
        ),
    ],
}
