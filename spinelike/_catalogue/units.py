"""Parameters of units and their flows."""

from itertools import product

from spinelike._catalogue.definitions import (
    CEILING,
    NO_COMMITMENT,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    UNIT_FLOWS,
    Family,
    Parameter,
    Range,
    added,
    fixed_and_initial,
)

_NO_RATIO = "the ratio that it belongs to is not set"
_NO_CAPACITY = "no flow of the unit has a unit_capacity"

_SIGNS = {"fix": "=", "min": "≥", "max": "≤"}
_SIDES = {"in": "input from", "out": "output to"}


def _ratios() -> list[Parameter]:
    parameters = []
    for (sense, sign), first, second in product(_SIGNS.items(), _SIDES, _SIDES):
        ratio = f"{sense}_ratio_{first}_{second}_unit_flow"
        equation = f"The {_SIDES[first]} node1 {sign} this × the {_SIDES[second]} node2."
        parameters += [
            Parameter(
                ratio, "numbers", f"{equation} A list has an incremental ratio for each operating point at node2."
            ),
            Parameter(
                f"{sense}_units_on_coefficient_{first}_{second}",
                "number",
                f"Added to the right side of {ratio} for each unit online.",
                "MW",
                0,
                unused_because=_NO_RATIO,
            ),
        ]
    return parameters


def _flow_ratios() -> list[Parameter]:
    parameters = []
    for sense, sign in _SIGNS.items():
        parameters += [
            Parameter(
                f"{sense}_ratio",
                "numbers",
                f"Flow 1 {sign} this × flow 2. A list has an incremental ratio for each operating point of flow 2.",
                in_spineopt=False,
            ),
            Parameter(
                f"{sense}_units_on_coefficient",
                "number",
                f"Added to the right side of {sense}_ratio for each unit of unit1 online.",
                "MW",
                0,
                in_spineopt=False,
                unused_because=_NO_RATIO,
            ),
        ]
    return parameters


def _cumulated(side: str) -> list[Parameter]:
    return [
        Parameter(
            f"{sense}_total_cumulated_unit_flow_{side}",
            "constant",
            f"The {word} energy of this flow over the horizon.",
            "MWh",
            range=allowed,
        )
        for sense, word, allowed in (("max", "most", CEILING), ("min", "least", NON_NEGATIVE))
    ]


PARAMETERS: Family = {
    ("unit",): [
        Parameter(
            "number_of_units",
            "number",
            "How many identical units exist. With candidate_units the default is 0.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "unit_availability_factor",
            "number",
            "The share of capacity that can be used.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "units_unavailable",
            "number",
            "How many of the units cannot be online.",
            "",
            0,
            NON_NEGATIVE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "online_variable_type",
            "option",
            "The kind of unit commitment. The number of units online is continuous (linear), a whole number (integer), or 0 or 1 (binary). With none, all units are always online.",
            default="linear",
            options=("linear", "integer", "binary", "none"),
            option_prefix="unit_online_variable_type_",
        ),
        Parameter(
            "min_up_time",
            "duration",
            "How long a unit stays online once started.",
            range=NON_NEGATIVE,
            unused_because=NO_COMMITMENT,
        ),
        Parameter(
            "min_down_time",
            "duration",
            "How long a unit stays offline once stopped.",
            range=NON_NEGATIVE,
            unused_because=NO_COMMITMENT,
        ),
        Parameter(
            "start_up_cost",
            "number",
            "The cost of starting one unit; with start_up_offline_costs, of a hot start.",
            "money",
            unused_because=NO_COMMITMENT,
        ),
        Parameter("shut_down_cost", "number", "The cost of stopping one unit.", "money", unused_because=NO_COMMITMENT),
        Parameter(
            "units_on_cost", "number", "The cost of keeping one unit online.", "money/h", unused_because=NO_COMMITMENT
        ),
        Parameter(
            "fom_cost",
            "number",
            "The fixed cost of existing and invested capacity, for each flow that has a unit_capacity.",
            "money/MW/h",
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "curtailment_cost",
            "number",
            "The cost of available output capacity left unused.",
            "money/MWh",
            unused_because=_NO_CAPACITY,
        ),
        *fixed_and_initial(
            "units_on",
            "the number of units online",
            "",
            NON_NEGATIVE,
            no_variable=NO_COMMITMENT,
            no_history="the unit's starts are not counted: make its online_variable_type 'binary' or 'integer'",
        ),
    ],
    UNIT_FLOWS: [
        Parameter("unit_capacity", "number", "The largest flow of one unit.", "MW", range=CEILING),
        Parameter(
            "unit_conv_cap_to_flow",
            "number",
            "A factor that converts unit_capacity into the flow's unit of measurement.",
            "",
            1,
            NON_NEGATIVE,
            unused_because="the flow has no unit_capacity",
        ),
        Parameter(
            "min_unit_flow",
            "number",
            "A lower limit on the flow that holds whether or not the unit is online, as for a must-run plant.",
            "MW",
            0,
        ),
        Parameter(
            "minimum_operating_point",
            "number",
            "The minimum load of an online unit, as a share of its capacity.",
            range=SHARE,
        ),
        Parameter(
            "operating_points",
            "numbers",
            "Splits the flow into segments, for a piecewise linear efficiency. Each point is the share of capacity at which a segment ends, so [0.5, 1] gives two equal segments.",
            range=NON_NEGATIVE,
        ),
        Parameter(
            "ordered_unit_flow_op",
            "boolean",
            "Whether a segment must be full before the next is used. When not set, segments are ordered if their curve is not convex.",
            unused_because="the flow has no operating_points",
        ),
        Parameter(
            "ramp_up_limit", "number", "The largest rise of the flow, as a share of capacity.", "1/h", range=POSITIVE
        ),
        Parameter(
            "ramp_down_limit", "number", "The largest fall of the flow, as a share of capacity.", "1/h", range=POSITIVE
        ),
        Parameter(
            "start_up_limit",
            "number",
            "The share of capacity that a unit can jump to as it starts. As in SpineOpt, half a slice's ramp is allowed on top: 0.4 with a ramp_up_limit of 0.2 allows 0.5 in the first hour. A ramp_up_limit that is not set counts as 1. Set use_tight_compact_formulations to make it a hard limit.",
            range=SHARE,
            unused_because=NO_COMMITMENT,
        ),
        Parameter(
            "shut_down_limit",
            "number",
            "The share of capacity that a unit can drop from as it stops. As in SpineOpt, half a slice's ramp is allowed on top: 0.4 with a ramp_down_limit of 0.2 allows 0.5 in the last hour. A ramp_down_limit that is not set counts as 1. Set use_tight_compact_formulations to make it a hard limit.",
            range=SHARE,
            unused_because=NO_COMMITMENT,
        ),
        Parameter("fuel_cost", "number", "The price of the energy in this flow.", "money/MWh"),
        Parameter("vom_cost", "number", "The variable operating cost of this flow.", "money/MWh"),
        Parameter("reserve_procurement_cost", "number", "The cost of holding this flow as reserve.", "money/MW/h"),
        *fixed_and_initial(
            "unit_flow",
            "the flow",
            "MW",
            Range(),
            no_history="only a ramp limit uses the flow before the first slice, and this flow has none",
        ),
        *fixed_and_initial(
            "unit_flow_op",
            "each segment of the flow",
            "MW",
            NON_NEGATIVE,
            "numbers",
            no_variable="the flow has no operating_points",
            no_history="only a ramp limit uses the flow before the first slice, and this flow has none",
        ),
    ],
    ("model",): [
        added(
            "weigh_cumulated_flows",
            "boolean",
            "Whether the max_ and min_total_cumulated_unit_flow limits apply the weights of temporal blocks, as costs do. If true, 10 MWh in a block of weight 4 count as 40 MWh. If false, they count as 10 MWh, as in SpineOpt.",
            default=False,
            unused_because="no flow has a limit on its cumulated total",
        ),
    ],
    ("unit__from_node",): _cumulated("from_node"),
    ("unit__to_node",): _cumulated("to_node"),
    ("unit__node__node",): [
        *_ratios(),
        Parameter(
            "unit_start_flow",
            "number",
            "Energy used by each start: added to the input under fix_ratio_in_out_unit_flow, taken from the output under fix_ratio_out_in_unit_flow.",
            "MWh",
            0,
            unused_because="it needs fix_ratio_in_out_unit_flow or fix_ratio_out_in_unit_flow, and a unit that can start",
        ),
    ],
    ("unit_flow__unit_flow",): [
        *_flow_ratios(),
        Parameter(
            "start_flow",
            "number",
            "Energy used by each start of unit1, under fix_ratio: added to flow 1 if that is an input, taken from it if it is an output.",
            "MWh",
            0,
            in_spineopt=False,
            unused_because="it needs fix_ratio, and a unit that can start",
        ),
    ],
}
